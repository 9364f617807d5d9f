//! What an estimator finds, before it is given an interval and written as rows.

use super::classes::Class;
use super::curve::Curve;
use crate::interval::{Level, Limits};
use crate::numeric::special::{logistic, logit};
use crate::{Estimate, Interval, ModelFit, Quantity, Status, Table};

pub(super) const NO_RECAPTURES: &str = "no animal was caught twice";
pub(super) const NOT_CONVERGED: &str = "the fit did not converge";

/// Differences in log-likelihood under this are put down to where the climbs stopped.
pub(super) const TIE: f64 = 1e-6;

/// A probability this near 0 or 1 is taken to lie there.
const EDGE: f64 = 1e-7;

/// One method's result.
#[derive(Default)]
pub(super) struct Fit {
    /// Infinite if it is unbounded, and NaN if the method does not apply.
    pub size: f64,
    pub se: f64,
    /// Why the size is not finite.
    pub reason: String,
    /// The model or variant.
    pub label: Option<String>,
    pub model: Option<ModelFit>,
    pub curve: Option<Curve>,
    /// Estimates of other quantities.
    pub rows: Vec<Estimate>,
    pub table: Option<Table>,
    /// The population as the model sees it; empty for a method with no such model.
    pub classes: Vec<Class>,
    /// The animals expected to be caught once, twice and so on, where `classes` cannot say.
    pub expected: Vec<f64>,
}

impl Fit {
    pub fn new(size: f64, variance: f64) -> Self {
        Self {
            size,
            se: variance.sqrt(),
            ..Self::default()
        }
    }

    pub fn unbounded(reason: &str) -> Self {
        Self {
            reason: reason.to_owned(),
            ..Self::new(f64::INFINITY, f64::NAN)
        }
    }

    pub fn not_estimable(reason: &str) -> Self {
        Self {
            size: f64::NAN,
            ..Self::unbounded(reason)
        }
    }

    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// NaN if there is none.
    pub fn log_likelihood(&self) -> f64 {
        let value = self.model.as_ref().and_then(|model| model.log_likelihood);
        value.unwrap_or(f64::NAN)
    }

    /// The row for the population's size, without limits.
    pub fn row(&self, method: &str, seen: f64) -> Estimate {
        let mut row = if self.size.is_nan() {
            Estimate::not_estimable(method, Quantity::Size, &self.reason)
        } else if self.size.is_infinite() {
            Estimate::unbounded(method, Quantity::Size, &self.reason)
        } else if self.size <= seen {
            let row = Estimate::size(method, seen).with_se(self.se);
            row.with_status(Status::Boundary, "no more than the animals seen")
        } else {
            Estimate::size(method, self.size).with_se(self.se)
        };
        row.model.clone_from(&self.label);
        row
    }
}

/// The row of a probability, with limits that are symmetric in its log odds.
pub(super) fn chance_row(
    method: &str,
    quantity: Quantity,
    (chance, se): (f64, f64),
    level: Level,
) -> Estimate {
    if !(EDGE..=1.0 - EDGE).contains(&chance) && (se.is_nan() || se >= chance.min(1.0 - chance)) {
        let row = Estimate::new(method, quantity, chance.round());
        return match row.estimate {
            Some(_) => row.with_status(Status::Boundary, "at the edge of what is possible"),
            None => row,
        };
    }
    let odds = Limits::normal(logit(chance), se / (chance * (1.0 - chance)), level);
    let limits = Limits::new(logistic(odds.lower), logistic(odds.upper));
    let row = Estimate::new(method, quantity, chance).with_se(se);
    row.with_limits(Interval::Logit, level, limits)
}
