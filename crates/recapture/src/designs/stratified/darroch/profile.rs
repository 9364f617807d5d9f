//! The profile likelihood interval for the total.
//!
//! The number never seen has the mean Σ ψᵢβᵢ, whose limits are where the lowest deviance that allows
//! it has risen by the χ²₁ quantile. Its scatter about that mean is then added, in quadrature on the
//! log scale. No Hessian is needed, so this holds at the boundary and for singular tables too.

use super::deviance::Deviance;
use super::newton::{Minimum, Objective, Slopes, descend, dot};
use super::{Search, lowest, restart, scatter};
use crate::interval::{Level, Limits};
use crate::numeric::roots;
use crate::study::Recoveries;
use crate::{Monitor, Result};

/// How many times a limit may move outwards to another peak's ridge.
const MAX_RIDGES: usize = 4;

/// The deviance with a spring that pulls ln(1 + Σ ψᵢβᵢ) to a target. Wherever it comes to rest, it
/// is on the profile.
struct Pulled<'a> {
    deviance: &'a Deviance,
    unrecovered: &'a [f64],
    weights: &'a [f64],
    stiffness: f64,
    target: f64,
}

impl Pulled<'_> {
    fn position(&self, odds: &[f64]) -> f64 {
        dot(self.unrecovered, odds).ln_1p()
    }

    fn spring(&self, odds: &[f64]) -> f64 {
        self.stiffness * (self.position(odds) - self.target).powi(2) / 2.0
    }

    /// Moves `point` to the rest for `target`, and gives half its deviance.
    fn settle(&mut self, point: &mut Minimum, target: f64) -> f64 {
        self.target = target;
        let unseen = dot(self.unrecovered, &point.odds);
        let start = point
            .odds
            .iter()
            .map(|odds| match target.exp_m1() / unseen {
                ratio if ratio > 0.0 && ratio.is_finite() => odds * ratio,
                _ => *odds,
            });
        *point = descend(self, start.collect(), self.weights);
        point.value - self.spring(&point.odds)
    }

    /// Walks from `point` in steps that start at `step` until half the deviance is `ceiling`.
    fn walk(&mut self, point: &mut Minimum, mut step: f64, ceiling: f64) {
        let (start, tolerance) = (self.position(&point.odds), 1e-5 * step.abs());
        let mut near = (start, self.settle(point, start) - ceiling);
        while near.0 > -1.0 && near.0 < roots::HORIZON.ln() {
            let far = (near.0 + step, self.settle(point, near.0 + step) - ceiling);
            if far.1 >= 0.0 {
                let excess = |target| self.settle(point, target) - ceiling;
                roots::bracketed(excess, near, far, tolerance);
                return;
            }
            (near, step) = (far, 1.5 * step);
        }
    }
}

impl Objective for Pulled<'_> {
    fn evaluate(&self, odds: &[f64], slopes: &mut Slopes) -> f64 {
        let value = self.deviance.evaluate(odds, slopes);
        let (whole, gap) = (
            1.0 + dot(self.unrecovered, odds),
            self.position(odds) - self.target,
        );
        for (row, count) in self.unrecovered.iter().enumerate() {
            let pull = self.stiffness * count / whole;
            slopes.gradient[row] += pull * gap;
            for (other, second) in self.unrecovered[..=row].iter().enumerate() {
                slopes.add(row, other, pull * (1.0 - gap) * second / whole);
            }
        }
        value + self.spring(odds)
    }
}

/// The limits for a table in which every row has recaptures.
pub(in crate::designs::stratified) fn limits(
    table: &Recoveries,
    level: Level,
    monitor: &Monitor,
) -> Result<Limits> {
    let (deviance, totals) = (Deviance::new(table), table.totals());
    let best = lowest(table, &deviance, Search::Thorough, monitor)?;
    let (unrecovered, weights) = (table.unrecovered(), table.row_sums());
    let (_, examined, recaptured) = totals.counts();
    let least_variance = 1.0 / recaptured + 1.0 / (examined - recaptured).max(1.0);
    let mut pulled = Pulled {
        deviance: &deviance,
        unrecovered: &unrecovered,
        weights: &weights,
        stiffness: 10.0 / least_variance,
        target: 0.0,
    };
    let centre = pulled.position(&best.odds);
    let blur = level.z() * scatter(&unrecovered, &best.odds).sqrt() / centre.exp();
    let mut limit = |side: f64| -> Result<f64> {
        let mut point = best.clone();
        for _ in 0..MAX_RIDGES {
            let step = side * 1.3 * level.z() * least_variance.sqrt();
            pulled.walk(&mut point, step, best.value + level.drop());
            let other = restart(&pulled, point.clone(), &point.odds, &weights, monitor)?;
            if other.value > point.value - 1e-3 {
                break;
            }
            point = other;
        }
        let distance = (pulled.position(&point.odds) - centre).hypot(blur);
        Ok(totals.seen() as f64 + (centre + side * distance).exp_m1().max(0.0))
    };
    Ok(Limits::new(limit(-1.0)?, limit(1.0)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::stratified::darroch::fit;
    use crate::designs::stratified::tests::table;
    use crate::numeric::assert_close;

    #[test]
    fn with_huge_counts_it_is_the_normal_interval() {
        let rows = [[3_000_000, 1_000_000], [500_000, 2_000_000]];
        let table = table(&[20_000_000, 10_000_000], &[20_000_000, 25_000_000], &rows);
        let (level, monitor) = (Level::new(0.95), Monitor::new());
        let fit = fit(&table, Search::Thorough, &monitor).unwrap().unwrap();
        let limits = limits(&table, level, &monitor).unwrap();
        assert_close(limits.upper - fit.size, level.z() * fit.se, 2e-3);
        assert_close(fit.size - limits.lower, level.z() * fit.se, 2e-3);
    }

    #[test]
    fn proportional_rows_span_all_that_either_row_could_explain() {
        // The 3,600 unmarked come from the first row's odds of 90, or the second's of 180.
        let table = table(&[200, 1000], &[2745, 915], &[[30, 10], [15, 5]]);
        let limits = limits(&table, Level::new(0.95), &Monitor::new()).unwrap();
        assert!(limits.lower < 1200.0 + 200.0 * 90.0 && limits.lower > 10_000.0);
        assert!(limits.upper > 1200.0 + 1000.0 * 180.0 && limits.upper < 400_000.0);
    }
}
