//! The four goodness-of-fit tests of an open population.
//!
//! Each asks whether two sets of marked animals, which the models take to be alike, were caught
//! again alike. It is a sum of χ² over one table for each occasion, and no formula enters it.
//! Their total over its degrees of freedom is ĉ. Burnham et al. (1987); Pradel (1993); Pradel,
//! Hines, Lebreton and Nichols (1997).

use std::collections::VecDeque;

use super::m_array::MArray;
use crate::model::contingency::pearson;
use crate::numeric::distributions::{chi_square_tail, normal_quantile};
use crate::numeric::mass::Hypergeometric;
use crate::{Check, Outcome, Table, words};

/// A table is thin if a cell expects fewer than this.
const LEAST_EXPECTED: f64 = 2.0;
/// A thin table's rarest cell expects under 2, so no larger count has a chance that a float holds.
const MOST_IN_THIN_CELL: f64 = 250.0;

/// One column of a table with two rows.
type Column = [f64; 2];

/// One test, summed over the occasions.
#[derive(Debug, Clone, Copy, Default)]
struct Sum {
    statistic: f64,
    df: f64,
    /// The count in the first row and column, less what is expected.
    excess: f64,
}

impl Sum {
    fn add(&mut self, columns: impl IntoIterator<Item = Column>) {
        let columns = pooled(columns.into_iter().collect());
        let rows = [0, 1].map(|row| columns.iter().map(|column| column[row]).sum::<f64>());
        let empty = |column: &Column| total(column) == 0.0;
        if columns.len() < 2 || rows.contains(&0.0) || columns.iter().any(empty) {
            return;
        }
        self.statistic += match is_thin(columns.iter(), rows) {
            true => fisher(columns[0], columns[1]),
            false => pearson(&columns).statistic,
        };
        self.df += columns.len() as f64 - 1.0;
        self.excess += columns[0][0] - rows[0] * total(&columns[0]) / total(&rows);
    }

    fn check(self, name: &str, passed: &str, failed: &str) -> Option<Check> {
        (self.df > 0.0).then(|| {
            let p = chi_square_tail(self.statistic, self.df);
            Check::new(name, self.statistic, Some(self.df), p, passed, failed)
        })
    }
}

fn total(column: &Column) -> f64 {
    column[0] + column[1]
}

fn is_thin<'a>(mut columns: impl Iterator<Item = &'a Column>, rows: Column) -> bool {
    columns.any(|column| rows[0].min(rows[1]) * total(column) < LEAST_EXPECTED * total(&rows))
}

/// Merges outer columns while the table is thin, from the right and then from the lighter end.
fn pooled(mut columns: VecDeque<Column>) -> Vec<Column> {
    let rows = [0, 1].map(|row| columns.iter().map(|column| column[row]).sum());
    let mut at_right = true;
    while columns.len() > 2 && is_thin(columns.iter(), rows) {
        let last = columns.len() - 2;
        let (outer, merged, far) = match at_right {
            true => (columns.pop_back(), last, 0),
            false => (columns.pop_front(), 0, last),
        };
        for (sum, count) in columns[merged].iter_mut().zip(outer.unwrap_or_default()) {
            *sum += count;
        }
        at_right ^= total(&columns[far]) < total(&columns[merged]);
    }
    columns.into()
}

/// The χ² on one degree of freedom whose tail is the two-sided p of Fisher's exact test.
fn fisher(left: Column, right: Column) -> f64 {
    let mut table = [left, right].map(|column| column.map(f64::round));
    table.sort_by(|a, b| total(a).total_cmp(&total(b)));
    let rows = [0, 1].map(|row| table[0][row] + table[1][row]);
    let row = usize::from(rows[1] < rows[0]);
    if rows[row] == 0.0 || total(&table[0]) == 0.0 {
        return 0.0;
    }
    let cell = Hypergeometric {
        population: total(&rows),
        marked: rows[row],
        caught: total(&table[0]),
    };
    let (least, most) = cell.support();
    let bound = cell.ln_mass(table[0][row]) + 1e-7_f64.ln_1p();
    let p: f64 = (least as u64..=most.min(MOST_IN_THIN_CELL) as u64)
        .map(|count| cell.ln_mass(count as f64))
        .filter(|&ln_mass| ln_mass <= bound)
        .map(f64::exp)
        .sum();
    if p > 1.0 - 1e-12 {
        return 0.0;
    }
    normal_quantile(p.max(1e-300) / 2.0).powi(2)
}

/// The four tests of one study.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tests {
    /// 3.SR: whether new and old animals are ever caught again.
    return_at_all: Sum,
    /// 3.Sm: when they are.
    return_when: Sum,
    /// 2.CT: whether those just caught and those just missed are caught next time.
    catch_next: Sum,
    /// 2.CL: when they are, if not.
    catch_later: Sum,
}

impl Tests {
    pub fn new(array: &MArray) -> Self {
        let occasions = array.vanished.len();
        let mut tests = Self::default();
        // When the animals released before the occasion in hand were next caught.
        let mut earlier = array.row(0);
        for occasion in 1..occasions - 1 {
            let (new, old) = (&array.new[occasion], &array.old[occasion]);
            let returned = [new.iter().sum(), old.iter().sum()];
            (tests.return_at_all).add([returned, array.vanished[occasion]]);
            let later = occasion + 1..occasions;
            (tests.return_when).add(later.clone().map(|next| [new[next], old[next]]));
            let caught = array.row(occasion);
            let columns: Vec<Column> = later.map(|next| [caught[next], earlier[next]]).collect();
            let rest = [0, 1].map(|row| columns[1..].iter().map(|column| column[row]).sum());
            tests.catch_next.add([columns[0], rest]);
            tests.catch_later.add(columns[1..].iter().copied());
            for (sum, count) in earlier.iter_mut().zip(caught) {
                *sum += count;
            }
        }
        tests
    }

    fn overall(&self) -> Sum {
        let parts = [
            self.return_at_all,
            self.return_when,
            self.catch_next,
            self.catch_later,
        ];
        Sum {
            statistic: parts.iter().map(|part| part.statistic).sum(),
            df: parts.iter().map(|part| part.df).sum(),
            excess: 0.0,
        }
    }

    /// How many times the variance is that of independent animals that are alike.
    pub fn c_hat(&self) -> Option<f64> {
        let overall = self.overall();
        (overall.df > 0.0).then(|| overall.statistic / overall.df)
    }

    /// `is_inflated` says whether the intervals already allow for a ĉ.
    pub fn report(&self, is_inflated: bool, outcome: &mut Outcome) {
        let Some(c_hat) = self.c_hat() else {
            let note = "There are too few occasions or recaptures to test the assumptions.";
            outcome.notes.push(note.to_owned());
            return;
        };
        let spread = format!("c-hat is {}, where 1 is ideal", words::number(c_hat));
        let overall = self.overall().check(
            "goodness-of-fit",
            &format!("Taken together, the tests find no lack of fit: {spread}"),
            &format!("Taken together, the tests find a lack of fit: {spread}"),
        );
        if !is_inflated && overall.as_ref().is_some_and(Check::failed) {
            let message = format!(
                "The marked animals do not all behave alike (see the checks), so the estimates \
                 may be biased and the intervals too narrow. Analyse unlike groups apart with \
                 --by, or widen the intervals with --c-hat {:.2}; that mends no bias.",
                c_hat
            );
            outcome.warn("lack-of-fit", message);
        }
        outcome.checks.extend(self.parts().into_iter().flatten());
        outcome.checks.extend(overall);
        outcome.tables.push(table(&outcome.checks));
    }

    fn parts(&self) -> [Option<Check>; 4] {
        [
            self.return_at_all.check(
                "test-3sr",
                "No sign of transients: newly marked animals return as often as others",
                if self.return_at_all.excess < 0.0 {
                    "Newly marked animals return less often than others: some may be transients, \
                     or young, or harmed by marking, which makes survival run low"
                } else {
                    "Newly and earlier marked animals differ in how often they return: survival \
                     may depend on age, or tags may wear out"
                },
            ),
            self.return_when.check(
                "test-3sm",
                "Newly marked animals that return do so as soon as others",
                "Newly and earlier marked animals differ in how soon they return: some may be \
                 easier to catch than others",
            ),
            self.catch_next.check(
                "test-2ct",
                "No sign of trap response: being caught does not change the next chance of capture",
                if self.catch_next.excess > 0.0 {
                    "Animals just caught are more often caught next time: they may be trap-happy, \
                     or some may be easier to catch than others, which makes sizes run low"
                } else {
                    "Animals just caught are less often caught next time: they may be trap-shy, \
                     which makes sizes run high"
                },
            ),
            self.catch_later.check(
                "test-2cl",
                "Being caught has no lasting effect on when an animal is next caught",
                "Being caught is linked to when an animal is caught long after: a trap response \
                 may last, or animals may leave for a while and come back",
            ),
        ]
    }
}

fn table(checks: &[Check]) -> Table {
    let mut table = Table::new("fit", ["test", "chi_square", "df", "p", "c_hat"]);
    for check in checks {
        let ratio = check.statistic.zip(check.df).map(|(sum, df)| sum / df);
        let figures = [check.statistic, check.df, check.p, ratio].map(Into::into);
        table.push([check.name.as_str().into()].into_iter().chain(figures));
    }
    table.in_detail("Goodness of fit")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn fishers_tea_taster_has_p_of_two_in_seventy() {
        let p = |left, right| chi_square_tail(fisher(left, right), 1.0);
        assert_close(p([4.0, 0.0], [0.0, 4.0]), 2.0 / 70.0, 1e-9);
        assert_close(p([3.0, 1.0], [1.0, 3.0]), 34.0 / 70.0, 1e-9);
        assert_eq!(fisher([2.0, 2.0], [2.0, 2.0]), 0.0);
        assert!(fisher([1e6, 0.0], [0.0, 1e12]).is_finite());
    }

    #[test]
    fn pooling_moves_to_the_lighter_end() {
        let columns = [[1.0, 0.0], [9.0, 9.0], [8.0, 8.0], [4.0, 4.0], [0.0, 1.0]];
        let wanted = [[10.0, 9.0], [8.0, 8.0], [4.0, 5.0]];
        assert_eq!(pooled(columns.into()), wanted);
    }
}
