//! Chao and Tsay's (1998) sample-coverage estimators.
//!
//! Of K lists with n people in all, list i has nᵢ, and Sᵢ of them are on no other. Bᵢⱼ are on both
//! i and j, and Zᵢⱼ on those two alone.
//!
//! ```text
//! D = n − ΣSᵢ/K      C = 1 − Σ(Sᵢ/nᵢ)/K      Aᵢⱼ = Sᵢ + Sⱼ + 2Zᵢⱼ      Rᵢⱼ = Bᵢⱼ/(nᵢnⱼ)
//! g(N) = D/C + Σ Aᵢⱼ(N·Rᵢⱼ − 1)/(KC)
//! independent = D/C        dependent = the N with g(N) = N        one-step = g(g(D/C))
//! ```

use super::bootstrap::{self, Patterns};
use super::cells::members;
use super::{Job, Results};
use crate::inference::{Finding, Value};
use crate::study::{Lists, MAX_LISTS};
use crate::{Result, words};

pub(super) const NAME: &str = "sample-coverage";

/// Below this coverage the dependent estimate is unstable, and the one-step one is read instead.
const ENOUGH_COVERAGE: f64 = 0.55;

const TOO_FEW: &str = "the overlaps are too few to measure dependence";

type Variant = (&'static str, fn(&Overlaps) -> f64);
const INDEPENDENT: Variant = ("independent", Overlaps::independent);
const DEPENDENT: Variant = ("dependent", Overlaps::dependent);
const ONE_STEP: Variant = ("one-step", Overlaps::one_step);

/// The one to read comes first.
fn variants(lists: usize, overlaps: &Overlaps) -> [Variant; 3] {
    if lists == 2 {
        [INDEPENDENT, DEPENDENT, ONE_STEP]
    } else if overlaps.coverage >= ENOUGH_COVERAGE && overlaps.dependent().is_finite() {
        [DEPENDENT, ONE_STEP, INDEPENDENT]
    } else {
        [ONE_STEP, DEPENDENT, INDEPENDENT]
    }
}

/// The estimate to read, without limits.
pub(super) fn size(study: &Lists) -> f64 {
    let lists = study.names().len();
    let overlaps = Overlaps::new(lists, study.patterns());
    variants(lists, &overlaps)[0].1(&overlaps)
}

pub(super) fn run(job: &Job, results: &mut Results) -> Result<()> {
    let (lists, seen) = (job.cells.lists, job.cells.seen);
    let overlaps = Overlaps::new(lists, job.study.patterns());
    let variants = variants(lists, &overlaps);
    for (name, formula) in variants {
        let size = formula(&overlaps);
        let value = if job.study.overlap() == 0 {
            Value::unbounded("the lists share nobody")
        } else if size.is_nan() {
            Value::not_estimable(TOO_FEW)
        } else if size < seen {
            Value::boundary(seen, "the formula gives fewer than were seen")
        } else {
            Value::point(size)
        };
        // A simulation reads only the first row.
        let is_read = name == variants[0].0 || !job.task.is_replicate();
        let row = if is_read && job.task.wants_limits() {
            bootstrap::row(NAME, value, job, |patterns| {
                let overlaps = Overlaps::new(lists, patterns);
                // The formulas grow without end as their denominators fall to 0.
                match formula(&overlaps).clamp(overlaps.seen, f64::INFINITY) {
                    size if size.is_finite() => Value::point(size),
                    _ => Value::unbounded(TOO_FEW),
                }
            })?
        } else {
            Finding::size(value, seen).row(NAME, None)
        };
        results.add(row.with_model(name));
    }
    results.outcome.notes.push(format!(
        "The sample coverage is {}; of the {NAME} rows, read \"{}\".",
        words::percent(overlaps.coverage),
        variants[0].0
    ));
    Ok(())
}

/// The sums that the three estimates are made of.
struct Overlaps {
    seen: f64,
    /// C.
    coverage: f64,
    /// D.
    distinct: f64,
    /// ΣA/K.
    alone: f64,
    /// ΣAR/K.
    shared: f64,
}

impl Overlaps {
    /// Lists that nobody is on are left out.
    fn new(lists: usize, patterns: &Patterns) -> Self {
        // The diagonals hold the lists' sizes, and the people on one list alone.
        let mut both = [[0.0; MAX_LISTS]; MAX_LISTS];
        let mut only = both;
        for &(pattern, people) in patterns {
            for first in members(pattern) {
                for second in members(pattern >> first << first) {
                    both[first][second] += people as f64;
                    if pattern == 1 << first | 1 << second {
                        only[first][second] += people as f64;
                    }
                }
            }
        }
        let occupied = (0..lists).filter(|&list| both[list][list] > 0.0);
        let count = occupied.clone().count() as f64;
        let seen = patterns.iter().map(|&(_, people)| people as f64).sum();
        let [mut singles, mut single_shares, mut alone, mut shared] = [0.0; 4];
        for i in occupied.clone() {
            singles += only[i][i];
            single_shares += only[i][i] / both[i][i];
            for j in occupied.clone().filter(|&j| j > i) {
                let apart = only[i][i] + only[j][j] + 2.0 * only[i][j];
                alone += apart;
                shared += apart * both[i][j] / (both[i][i] * both[j][j]);
            }
        }
        Self {
            seen,
            coverage: 1.0 - single_shares / count,
            distinct: seen - singles / count,
            alone: alone / count,
            shared: shared / count,
        }
    }

    fn independent(&self) -> f64 {
        self.distinct / self.coverage
    }

    fn dependent(&self) -> f64 {
        // With two lists the denominator is 0 but for rounding.
        match self.coverage - self.shared {
            denominator @ 1e-13.. => (self.distinct - self.alone) / denominator,
            _ => f64::NAN,
        }
    }

    fn one_step(&self) -> f64 {
        let step = |size: f64| (self.distinct - self.alone + size * self.shared) / self.coverage;
        step(step(self.independent()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Status;
    use crate::designs::lists::testing::{outcome, study};
    use crate::numeric::assert_close;

    #[test]
    fn a_symmetric_table_gives_the_fractions_worked_by_hand() {
        // Each list has 50, so D = 80, C = 0.6, A = 60 and R = 20/2500.
        let overlaps = Overlaps::new(3, study(&[20, 20, 10, 20, 10, 10, 10]).patterns());
        assert_close(overlaps.independent(), 400.0 / 3.0, 1e-12);
        assert_close(overlaps.dependent(), 500.0 / 3.0, 1e-12);
        assert_close(overlaps.one_step(), 436.0 / 3.0, 1e-12);
    }

    #[test]
    fn two_lists_cannot_measure_dependence() {
        let rows = outcome(&[61, 37, 13], &[("method", NAME)]).estimates;
        assert_close(rows[0].estimate.unwrap(), 74.0 * 50.0 / 13.0, 1e-12);
        assert_eq!(
            (rows[1].model.as_deref(), rows[1].status),
            (Some("dependent"), Status::NotEstimable)
        );
    }
}
