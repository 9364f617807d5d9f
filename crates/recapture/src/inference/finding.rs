//! One estimated quantity, and the row of results that it becomes.

use std::collections::BTreeMap;

use super::{Failure, IntervalChoice, IntervalEstimate, Value};
use crate::interval::{Level, Limits};
use crate::{Estimate, Interval, Quantity, Result, Status};

/// The scale on which an estimate is taken to be normal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    /// Its own: a coefficient.
    Linear,
    /// The log odds: a probability.
    Logit,
    /// The logarithm of the excess over the animals `known`, with the estimate's variance. That
    /// keeps the upper limit sane for an excess near 0 (Chao 1987).
    LogNormal { known: f64 },
    /// The same logarithm where it is itself a coefficient, so that the delta method is exact.
    LogLinear { known: f64 },
}

impl Scale {
    /// The interval that is symmetric on it.
    fn interval(self) -> Interval {
        match self {
            Self::Linear => Interval::Normal,
            Self::Logit => Interval::Logit,
            Self::LogNormal { .. } | Self::LogLinear { .. } => Interval::LogNormal,
        }
    }
}

/// A [`Value`], with what it is a value of.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Finding {
    pub quantity: Quantity,
    pub value: Value,
    pub scale: Scale,
    /// The least that a limit may be.
    pub floor: f64,
    /// The occasion's number from 1, the stratum's label or the coefficient's name.
    pub at: Option<String>,
    /// For a coefficient, the parameter whose formula holds it.
    pub parameter: Option<&'static str>,
    /// The covariates' values for which it holds.
    pub given: BTreeMap<String, String>,
}

impl Finding {
    pub fn new(quantity: Quantity, value: Value, scale: Scale) -> Self {
        Self {
            quantity,
            value,
            scale,
            floor: match scale {
                Scale::Linear => f64::NEG_INFINITY,
                Scale::Logit => 0.0,
                Scale::LogNormal { known } | Scale::LogLinear { known } => known,
            },
            at: None,
            parameter: None,
            given: BTreeMap::new(),
        }
    }

    /// The size of a population of which `seen` were seen.
    pub fn size(value: Value, seen: f64) -> Self {
        Self::new(Quantity::Size, value, Scale::LogNormal { known: seen })
    }

    pub fn probability(quantity: Quantity, value: Value) -> Self {
        Self::new(quantity, value, Scale::Logit)
    }

    pub fn at(mut self, at: impl ToString) -> Self {
        self.at = Some(at.to_string());
        self
    }

    /// The limits that follow from the standard error: the normal ones, and those of its scale.
    /// There are none of any other kind.
    pub fn wald(&self, kind: Interval, level: Level) -> Limits {
        let Some((estimate, se)) = self.value.estimate().zip(self.value.se()) else {
            return Limits::NONE;
        };
        match (kind, self.scale) {
            (Interval::Normal, Scale::Logit) => Limits::normal(estimate, se, level).at_most(1.0),
            (Interval::Normal, _) => Limits::normal(estimate, se, level),
            (Interval::Logit, Scale::Logit) => Limits::logit(estimate, se, level),
            (Interval::LogNormal, Scale::LogNormal { known }) => {
                Limits::log_normal(estimate, se, known, level)
            }
            (Interval::LogNormal, Scale::LogLinear { known }) => {
                Limits::log_linear(estimate, se, known, level)
            }
            _ => Limits::NONE,
        }
    }

    /// The first interval of `choice` that exists, raised to the floor. `limits` computes a kind
    /// from the method's profile, bootstrap or formula, and leaves the rest to [`Self::wald`]. An
    /// unbounded finding may have a lower limit; any other failure has none.
    pub fn interval(
        &self,
        choice: IntervalChoice,
        mut limits: impl FnMut(Interval) -> Result<Limits>,
    ) -> Result<Option<IntervalEstimate>> {
        match self.value.extended() {
            Some(_) => choice.first(|kind| Ok(limits(kind)?.at_least(self.floor))),
            None => Ok(None),
        }
    }

    /// Its row, with the [interval](Self::interval) that `choice` and `limits` give.
    pub fn row_with(
        self,
        method: &str,
        choice: IntervalChoice,
        mut limits: impl FnMut(&Self, Interval) -> Result<Limits>,
    ) -> Result<Estimate> {
        let interval = self.interval(choice, |kind| limits(&self, kind))?;
        Ok(self.row(method, interval))
    }

    /// Its row, with the normal interval if that is `asked` for, and else the one of its scale.
    pub fn wald_row(self, method: &str, asked: Option<Interval>, level: Level) -> Estimate {
        let kind = asked.filter(|&kind| kind == Interval::Normal);
        let kind = kind.unwrap_or(self.scale.interval());
        let limits = self.wald(kind, level).at_least(self.floor);
        self.row(method, IntervalEstimate::new(kind, level, limits))
    }

    pub fn row(self, method: &str, interval: Option<IntervalEstimate>) -> Estimate {
        let (status, reason) = match self.value {
            Value::Known { .. } => (Status::Ok, None),
            Value::Boundary { reason, .. } => (Status::Boundary, Some(reason)),
            Value::Missing(Failure::Unbounded(reason)) => (Status::Unbounded, Some(reason)),
            Value::Missing(Failure::NotEstimable(reason) | Failure::NotConverged(reason)) => {
                (Status::NotEstimable, Some(reason))
            }
        };
        let finite = |number: &f64| number.is_finite();
        Estimate {
            method: method.to_owned(),
            model: None,
            quantity: self.quantity,
            at: self.at,
            parameter: self.parameter.map(str::to_owned),
            given: self.given,
            estimate: self.value.estimate().filter(finite),
            se: self.value.se().filter(finite),
            lower: interval.map(|found| found.limits.lower),
            upper: interval.map(|found| found.limits.upper).filter(finite),
            interval: interval.map(|found| found.kind),
            level: interval.map(|found| found.level.share()),
            status,
            reason: reason.map(str::to_owned),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn row(finding: Finding, asked: Option<Interval>) -> Estimate {
        finding.wald_row("method", asked, Level::new(0.95))
    }

    #[test]
    fn a_size_is_log_normal_above_the_animals_seen() {
        let finding = Finding::size(Value::new(120.0, 400.0), 100.0);
        // The unseen 20 have a CV of 1, so the factor is exp(1.96 √ln 2).
        let skewed = row(finding.clone(), None);
        assert_close(skewed.upper.unwrap(), 100.0 + 20.0 * 5.112_8, 1e-4);
        assert_eq!(row(finding, Some(Interval::Normal)).lower, Some(100.0));
    }

    #[test]
    fn the_limits_of_a_probability_stay_between_0_and_1() {
        let finding = Finding::probability(Quantity::Capture, Value::new(0.5, 0.09));
        let logit = row(finding.clone(), None);
        assert_close(logit.upper.unwrap(), 0.913_1, 1e-4);
        let normal = row(finding, Some(Interval::Normal));
        assert_eq!((normal.lower, normal.upper), (Some(0.0), Some(1.0)));
    }

    #[test]
    fn each_failure_has_its_status_and_reason_and_no_numbers() {
        for (failure, status) in [
            (Failure::Unbounded("why"), Status::Unbounded),
            (Failure::NotEstimable("why"), Status::NotEstimable),
            (Failure::NotConverged("why"), Status::NotEstimable),
        ] {
            let row = row(Finding::size(failure.into(), 10.0), None);
            assert_eq!((row.status, row.reason.as_deref()), (status, Some("why")));
            assert_eq!([row.estimate, row.se, row.lower, row.upper], [None; 4]);
        }
    }
}
