//! What an estimator finds, before it is given an interval and written as rows.

use super::classes::Class;
use crate::inference::{Failure, Finding, Profile, Value};
use crate::interval::Level;
use crate::{Estimate, ModelFit, Quantity, Table};

pub(super) const NO_RECAPTURES: &str = "no animal was caught twice";

/// Differences in log-likelihood under this are put down to where the optimiser stopped.
pub(super) const TIE: f64 = 1e-6;

/// A probability this near 0 or 1 is taken to lie there.
const EDGE: f64 = 1e-7;

/// All that one method makes of the study.
pub(super) struct Estimation {
    /// As its formula gives it, which may be under the animals seen.
    pub size: Value,
    /// The model or variant.
    pub label: Option<String>,
    pub model: Option<ModelFit>,
    pub profile: Option<Profile>,
    /// Estimates of other quantities.
    pub rows: Vec<Estimate>,
    pub tables: Vec<Table>,
    /// The population as the model sees it; empty for a method with no such model.
    pub classes: Vec<Class>,
    /// The animals expected to be caught once, twice and so on, where `classes` cannot say.
    pub expected: Vec<f64>,
}

impl From<Value> for Estimation {
    fn from(size: Value) -> Self {
        Self {
            size,
            label: None,
            model: None,
            profile: None,
            rows: vec![],
            tables: vec![],
            classes: vec![],
            expected: vec![],
        }
    }
}

impl From<Failure> for Estimation {
    fn from(failure: Failure) -> Self {
        Value::from(failure).into()
    }
}

impl Estimation {
    pub fn new(size: f64, variance: f64) -> Self {
        Value::new(size, variance).into()
    }

    pub fn unbounded(reason: &'static str) -> Self {
        Value::unbounded(reason).into()
    }

    pub fn not_estimable(reason: &'static str) -> Self {
        Value::not_estimable(reason).into()
    }

    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Whether the size is either estimated or unbounded.
    pub fn applies(&self) -> bool {
        self.size.extended().is_some()
    }

    pub fn log_likelihood(&self) -> Option<f64> {
        self.model.as_ref()?.log_likelihood
    }

    pub fn finding(&self, seen: f64) -> Finding {
        Finding::size(
            self.size.at_least(seen, "no more than the animals seen"),
            seen,
        )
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
        let value = Value::boundary(chance.round(), "at the edge of what is possible");
        return Finding::probability(quantity, value).row(method, None);
    }
    Finding::probability(quantity, Value::point(chance).with_se(se)).wald_row(method, None, level)
}
