//! The profile likelihood interval for the total.
//!
//! The number never seen has the mean Σ ψᵢβᵢ, whose limits are where the lowest deviance that allows
//! it has risen by the χ²₁ quantile. Its scatter about that mean is then added, in quadrature on the
//! log scale. No Hessian is needed, so this holds at the boundary and for singular tables too.

use super::deviance::Deviance;
use super::{Search, lowest, restart, scatter};
use crate::interval::{Level, Limits};
use crate::numeric::dot;
use crate::numeric::nonnegative::{Derivatives, Minimum, Objective, minimise};
use crate::numeric::roots;
use crate::study::Recoveries;
use crate::{Monitor, Result};

/// How many times a limit may move outwards to another peak's ridge.
const MAX_RIDGES: usize = 4;

/// The deviance with a quadratic penalty on the distance of ln(1 + Σ ψᵢβᵢ) from a target. Its
/// minimum lies on the profile.
struct Penalised<'a> {
    deviance: &'a Deviance,
    unrecovered: &'a [f64],
    weights: &'a [f64],
    strength: f64,
    target: f64,
}

impl Penalised<'_> {
    fn position(&self, odds: &[f64]) -> f64 {
        dot(self.unrecovered, odds).ln_1p()
    }

    fn penalty(&self, odds: &[f64]) -> f64 {
        self.strength * (self.position(odds) - self.target).powi(2) / 2.0
    }

    /// Moves `point` to the minimum for `target`, and gives half its deviance.
    fn minimise_at(&mut self, point: &mut Minimum, target: f64) -> f64 {
        self.target = target;
        let unseen = dot(self.unrecovered, &point.at);
        let start = point.at.iter().map(|odds| match target.exp_m1() / unseen {
            ratio if ratio > 0.0 && ratio.is_finite() => odds * ratio,
            _ => *odds,
        });
        *point = minimise(self, start.collect(), self.weights);
        point.value - self.penalty(&point.at)
    }

    /// Walks from `point` in steps that start at `step` until half the deviance is `ceiling`.
    fn walk(&mut self, point: &mut Minimum, mut step: f64, ceiling: f64) {
        let (start, tolerance) = (self.position(&point.at), 1e-5 * step.abs());
        let mut near = (start, self.minimise_at(point, start) - ceiling);
        while near.0 > -1.0 && near.0 < roots::HORIZON.ln() {
            let far = (
                near.0 + step,
                self.minimise_at(point, near.0 + step) - ceiling,
            );
            if far.1 >= 0.0 {
                let excess = |target| self.minimise_at(point, target) - ceiling;
                roots::bracketed(excess, near, far, tolerance);
                return;
            }
            (near, step) = (far, 1.5 * step);
        }
    }
}

impl Objective for Penalised<'_> {
    fn evaluate(&self, odds: &[f64], derivatives: &mut Derivatives) -> f64 {
        let value = self.deviance.evaluate(odds, derivatives);
        let (whole, gap) = (
            1.0 + dot(self.unrecovered, odds),
            self.position(odds) - self.target,
        );
        for (row, count) in self.unrecovered.iter().enumerate() {
            let pull = self.strength * count / whole;
            derivatives.gradient[row] += pull * gap;
            for (other, second) in self.unrecovered[..=row].iter().enumerate() {
                derivatives.add(row, other, pull * (1.0 - gap) * second / whole);
            }
        }
        value + self.penalty(odds)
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
    let mut penalised = Penalised {
        deviance: &deviance,
        unrecovered: &unrecovered,
        weights: &weights,
        strength: 10.0 / least_variance,
        target: 0.0,
    };
    let centre = penalised.position(&best.at);
    let blur = level.z() * scatter(&unrecovered, &best.at).sqrt() / centre.exp();
    let mut limit = |side: f64| -> Result<f64> {
        let mut point = best.clone();
        for _ in 0..MAX_RIDGES {
            let step = side * 1.3 * level.z() * least_variance.sqrt();
            penalised.walk(&mut point, step, best.value + level.drop());
            let other = restart(&penalised, point.clone(), &point.at, &weights, monitor)?;
            if other.value > point.value - 1e-3 {
                break;
            }
            point = other;
        }
        let distance = (penalised.position(&point.at) - centre).hypot(blur);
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
        assert_close(limits.upper - fit.size, level.z() * fit.se.unwrap(), 2e-3);
        assert_close(fit.size - limits.lower, level.z() * fit.se.unwrap(), 2e-3);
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
