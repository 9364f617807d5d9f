//! The errors of a weighted sum of the groups' sizes.
//!
//! Independent estimates combine their own limits, by the method of variance estimates recovery
//! (Zou and Donner 2008), which keeps their skew:
//!
//! ```text
//! lower = ΣN − √Σ(N − lower)²        upper = ΣN + √Σ(upper − N)²
//! ```
//!
//! Estimates that share parameters have a variance that allows for it, and their sum's limits are
//! symmetric in the logarithm of the number never seen.

use crate::definition::JointErrors;
use crate::inference::{Finding, IntervalEstimate, Scale, Value};
use crate::interval::{Level, Limits};
use crate::{Estimate, Interval, Outcome, Quantity, Status};

/// Groups by their places, each with its weight.
pub(super) type Terms = [(usize, f64)];

/// One group's recommended size.
#[derive(Debug, Clone, Copy)]
pub(super) struct Size {
    /// The estimate. A group with no finite one still adds its lower limit to a sum's.
    pub value: f64,
    pub is_finite: bool,
    variance: Option<f64>,
    /// How far its limits lie from the value.
    below: f64,
    pub above: f64,
}

pub(super) struct Sizes<'a> {
    /// `None` for a group with no estimate.
    sizes: Vec<Option<Size>>,
    joint: Option<&'a dyn JointErrors>,
    pub level: Level,
}

/// The errors of one weighted sum.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Errors {
    /// How far the middle of its interval lies above the sum of the estimates.
    pub shift: f64,
    /// The squares of the limits' distances from there, from the errors that no groups share.
    pub below: f64,
    pub above: f64,
    /// The variance of those errors, and that which shared parameters add.
    pub own_variance: Option<f64>,
    pub shared_variance: f64,
    pub is_joint: bool,
}

impl Errors {
    pub fn variance(&self) -> Option<f64> {
        self.own_variance.map(|own| own + self.shared_variance)
    }

    /// The limits' distances below and above the middle.
    pub fn distances(&self, level: Level) -> (f64, f64) {
        let shared = level.z().powi(2) * self.shared_variance;
        ((self.below + shared).sqrt(), (self.above + shared).sqrt())
    }
}

impl<'a> Sizes<'a> {
    pub fn new(results: &[Outcome], joint: Option<&'a dyn JointErrors>, level: Level) -> Self {
        let size = |outcome: &Outcome| {
            if is_empty(outcome) {
                return Some(Size {
                    value: 0.0,
                    is_finite: true,
                    variance: Some(0.0),
                    below: 0.0,
                    above: 0.0,
                });
            }
            let row = (outcome.population()).filter(|row| row.status != Status::NotEstimable)?;
            let value = row.estimate.or(row.lower).unwrap_or(0.0);
            Some(Size {
                value,
                is_finite: row.estimate.is_some(),
                variance: row.se.map(|se| se * se),
                below: (value - row.lower.unwrap_or(0.0)).max(0.0),
                above: (row.upper.unwrap_or(f64::INFINITY) - value).max(0.0),
            })
        };
        Self {
            sizes: results.iter().map(size).collect(),
            joint,
            level,
        }
    }

    pub fn get(&self, group: usize) -> Option<Size> {
        self.sizes[group]
    }

    fn weighted(&self, terms: &Terms) -> impl Iterator<Item = (Size, f64)> {
        let terms = terms.iter().filter(|(_, weight)| *weight != 0.0);
        terms.filter_map(|&(group, weight)| Some((self.sizes[group]?, weight)))
    }

    /// Σ weight × size.
    pub fn value(&self, terms: &Terms) -> f64 {
        (self.weighted(terms)).fold(0.0, |sum, (size, weight)| sum + weight * size.value)
    }

    pub fn errors(&self, terms: &Terms) -> Errors {
        // Where nothing was caught there is no variance, and only the groups' limits say anything.
        let has_variance = self.weighted(terms).all(|(size, _)| size.above.is_finite())
            && self.weighted(terms).any(|(size, _)| size.value > 0.0);
        let Some(joint) = self.joint.filter(|_| has_variance) else {
            return self.independent_errors(terms);
        };
        let (mut centre, mut own) = (0.0, 0.0);
        for &(group, weight) in terms {
            centre += weight * joint.centre(group);
            own += weight * weight * joint.own_variance(group);
        }
        let square = self.level.z().powi(2) * own;
        Errors {
            shift: centre - self.value(terms),
            below: square,
            above: square,
            own_variance: Some(own),
            shared_variance: joint.shared_variance(terms),
            is_joint: true,
        }
    }

    /// The errors as the groups' own limits give them.
    pub fn independent_errors(&self, terms: &Terms) -> Errors {
        let mut errors = Errors {
            own_variance: Some(0.0),
            ..Errors::default()
        };
        for (size, weight) in self.weighted(terms) {
            let (down, up) = match weight > 0.0 {
                true => (size.below, size.above),
                false => (size.above, size.below),
            };
            errors.below += (weight * down).powi(2);
            errors.above += (weight * up).powi(2);
            let variances = errors.own_variance.zip(size.variance);
            errors.own_variance = variances.map(|(sum, own)| sum + weight * weight * own);
        }
        errors
    }

    /// The row of a sum with these `errors`, which cannot be less than `known`.
    pub fn row(
        &self,
        method: &str,
        quantity: Quantity,
        terms: &Terms,
        errors: &Errors,
        known: f64,
    ) -> Estimate {
        let sum = self.value(terms);
        let (middle, (below, above)) = (sum + errors.shift, errors.distances(self.level));
        let se = errors.variance().map(f64::sqrt);
        let (kind, limits) = match se.filter(|_| errors.is_joint && middle > known) {
            Some(se) => {
                let limits = Limits::log_normal(middle, se, known, self.level);
                let is_count = quantity.is_count();
                (
                    Interval::LogNormal,
                    if is_count {
                        limits.widened_to_whole()
                    } else {
                        limits
                    },
                )
            }
            None => (
                Interval::Combined,
                Limits::new(middle - below, middle + above),
            ),
        };
        let value = match self.weighted(terms).all(|(size, _)| size.is_finite) {
            _ if terms.is_empty() => Value::not_estimable("no group has an estimate"),
            true => Value::point(sum).with_se(se),
            false => Value::unbounded("a group has no finite estimate"),
        };
        let interval = IntervalEstimate::new(kind, self.level, limits.holding(sum).at_least(known));
        Finding::new(quantity, value, Scale::Linear)
            .row(method, interval.filter(|_| !terms.is_empty()))
    }
}

/// Each of these groups, with a weight of 1.
pub(super) fn plain(members: &[usize]) -> Vec<(usize, f64)> {
    members.iter().map(|&member| (member, 1.0)).collect()
}

/// Whether nothing was caught, and the method can make nothing of that. Such a group counts as 0:
/// leaving it out would make densities too high.
pub(super) fn is_empty(outcome: &Outcome) -> bool {
    let has_no_estimate = |row: &Estimate| row.status == Status::NotEstimable;
    outcome.seen == Some(0.0) && outcome.population().is_some_and(has_no_estimate)
}
