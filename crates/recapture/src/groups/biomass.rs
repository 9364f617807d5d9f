//! The population's weight: its size times the mean weight of the animals weighed.
//!
//! With n of N weighed, the others' weight has the variance s²·N(N − n)/n, which is added to that
//! from the size. A few weights say little of their own spread, so a group's coefficient of
//! variation is drawn towards that of its class at all places and times.

use super::layout::{divide, key_columns};
use super::sum::Errors;
use super::total::Totals;
use crate::study::Group;
use crate::study::group::{Dimension, Weights};
use crate::{Estimate, Quantity, Warning};

/// The class's coefficient of variation counts as this many degrees of freedom in a group's.
const BORROWED: f64 = 4.0;

/// The squared coefficient of variation where no group has two weights: that of an exponential.
const UNKNOWN_SPREAD: f64 = 1.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct MeanWeight {
    mean: f64,
    /// Of one animal's weight.
    variance: f64,
    /// The group's own weights. If it has none, the mean is its class's.
    weighed: Weights,
}

/// The sum of squares about the mean, over the mean squared; and its degrees of freedom.
fn spread(weights: Weights) -> (f64, f64) {
    if weights.count < 2.0 || weights.sum <= 0.0 {
        return (0.0, 0.0);
    }
    let mean = weights.sum / weights.count;
    let squares = weights.squares / (mean * mean) - weights.count;
    (squares.max(0.0), weights.count - 1.0)
}

/// For each group; `None` if biomass was not asked for, or nothing of its class was weighed.
pub(super) fn mean_weights(groups: &[Group]) -> Vec<Option<MeanWeight>> {
    let mut means = vec![None; groups.len()];
    if groups.iter().all(|group| group.weights.is_none()) {
        return means;
    }
    let classes = key_columns(groups, |key| key == Dimension::Class);
    for class in divide(groups, 0..groups.len(), &classes) {
        let own = |member: &usize| groups[*member].weights.unwrap_or_default();
        let total = |of: fn(Weights) -> f64| class.members.iter().map(own).map(of).sum::<f64>();
        let (count, df) = (total(|all| all.count), total(|all| spread(all).1));
        if count == 0.0 {
            continue;
        }
        let usual_mean = total(|all| all.sum) / count;
        let usual_spread = if df > 0.0 {
            total(|all| spread(all).0) / df
        } else {
            UNKNOWN_SPREAD
        };
        for member in &class.members {
            let weighed = own(member);
            let (squares, df) = spread(weighed);
            let mean = if weighed.count > 0.0 {
                weighed.sum / weighed.count
            } else {
                usual_mean
            };
            means[*member] = Some(MeanWeight {
                mean,
                variance: mean * mean * (squares + BORROWED * usual_spread) / (df + BORROWED),
                weighed,
            });
        }
    }
    means
}

impl MeanWeight {
    /// The variance of the weight of those not weighed, if there are `size` in all. A mean that was
    /// borrowed counts as one animal's.
    fn variance_of(&self, size: f64) -> f64 {
        let count = self.weighed.count;
        self.variance * size * (size - count).max(0.0) / count.max(1.0)
    }
}

/// The biomass of `members`, which all have sizes; `None` if it was not asked for.
pub(super) fn of_sum(method: &str, members: &[usize], totals: &Totals) -> Option<Estimate> {
    totals.groups[*members.first()?].weights?;
    let mut weighed = Vec::new();
    for &member in members {
        let size = totals.sizes.get(member)?;
        match totals.mean_weights[member] {
            Some(mean) => weighed.push((member, size, mean)),
            None if size.value == 0.0 && members.len() > 1 => {}
            None => {
                let reason = "no animal of some kind was weighed";
                return Some(Estimate::not_estimable(method, Quantity::Biomass, reason));
            }
        }
    }
    let terms = Vec::from_iter(weighed.iter().map(|(member, _, mean)| (*member, mean.mean)));
    // One group's own limits are better than any that its variance gives.
    let mut errors: Errors = match members {
        [_] => totals.sizes.independent_errors(&terms),
        _ => totals.sizes.errors(&terms),
    };
    let (z, mut known) = (totals.sizes.level.z(), 0.0);
    for (_, size, mean) in &weighed {
        let variance = mean.variance_of(size.value);
        errors.own_variance = errors.own_variance.map(|own| own + variance);
        errors.below += z * z * variance;
        if size.above.is_finite() {
            errors.above += z * z * mean.variance_of(size.value + size.above);
        }
        known += mean.weighed.sum.min(size.value * mean.mean);
    }
    Some((totals.sizes).row(method, Quantity::Biomass, &terms, &errors, known))
}

/// One group's rows, and a warning if its mean weight is not its own.
pub(super) fn of_group(group: usize, totals: &Totals) -> (Vec<Estimate>, Option<Warning>) {
    let outcome = &totals.results[group];
    let Some(row) = of_sum(&outcome.recommended, &[group], totals) else {
        return (Vec::new(), None);
    };
    let density = |area| totals.areas.density(&row, Quantity::BiomassDensity, area);
    let density = totals.groups[group].area.map(density);
    let is_borrowed = totals.mean_weights[group].is_some_and(|mean| mean.weighed.count == 0.0);
    let warning = (is_borrowed && outcome.seen > Some(0.0)).then(|| {
        let message =
            "No animal was weighed, so the biomass uses the mean weight in the other groups.";
        Warning::new("not-weighed", message)
    });
    ([row].into_iter().chain(density).collect(), warning)
}
