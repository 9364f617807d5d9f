//! The test of a log-linear model's fit.
//!
//! With many lists most patterns are expected less than once, and the deviance over all of them is
//! far from χ². The rare patterns are therefore added up by the number of lists that they have,
//! which is also where unequal people show: too many of them are on three lists or more.

use super::cells::Cells;
use super::mle::PoissonMle;
use crate::numeric::special::divergence;

/// Up to this many lists every pattern counts by itself.
const MOST_UNPOOLED: usize = 4;
/// A pattern with fewer fitted people than this is rare, unless it is a term of the model.
const RARE: f64 = 5.0;
/// A sum with fewer fitted people than this joins that of the patterns with one list less.
const SMALLEST_SUM: f64 = 0.5;

/// The deviance and its degrees of freedom, which may be 0 or fewer.
pub(super) fn deviance(fit: &PoissonMle, cells: &Cells) -> (f64, f64) {
    if cells.lists <= MOST_UNPOOLED {
        return (fit.deviance(cells), fit.df(cells));
    }
    let terms = &fit.support.columns;
    let mut classes: Vec<(f64, f64)> = Vec::new();
    let mut sums = vec![(0.0, 0.0); cells.lists + 1];
    for (pattern, (&people, &mean)) in cells.people.iter().zip(&fit.means).enumerate() {
        if mean >= RARE || (mean > 0.0 && terms.contains(&pattern)) {
            classes.push((people, mean));
        } else {
            let sum = &mut sums[pattern.count_ones() as usize];
            *sum = (sum.0 + people, sum.1 + mean);
        }
    }
    let mut open = (0.0, 0.0);
    for (people, mean) in sums.into_iter().rev() {
        open = (open.0 + people, open.1 + mean);
        if open.1 >= SMALLEST_SUM {
            classes.push(std::mem::take(&mut open));
        }
    }
    classes.extend(Some(open).filter(|open| open.1 > 0.0));
    let parts = classes
        .iter()
        .map(|&(people, mean)| divergence(people, mean));
    (
        2.0 * parts.sum::<f64>(),
        classes.len() as f64 - terms.len() as f64,
    )
}

#[cfg(test)]
mod tests {
    use crate::designs::lists::testing::outcome;

    /// Ten lists: 50 people on each alone, one on each two, two on three, and `on_five` on five.
    fn fits(on_five: u64) -> bool {
        let people = |pattern: u32| match pattern.count_ones() {
            1 => 50,
            2 => 1,
            3 => u64::from(pattern == 0b111 || pattern == 0b111 << 7),
            _ if pattern == 0b11111 => on_five,
            _ => 0,
        };
        let people: Vec<u64> = (1..1024).map(people).collect();
        !outcome(&people, &[("method", "loglinear")]).checks[0].failed()
    }

    #[test]
    fn a_thousand_empty_patterns_do_not_hide_people_who_are_on_many_lists() {
        assert!(fits(0));
        assert!(!fits(6));
    }
}
