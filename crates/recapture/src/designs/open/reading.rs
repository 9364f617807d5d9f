//! One number read from a model, and its row with an interval.

use std::collections::BTreeMap;

use super::Precision;
use crate::interval::Limits;
use crate::numeric::special::{logistic, logit};
use crate::{Estimate, Interval, Quantity, Status};

/// What the data say of a number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Value {
    /// With its variance before any allowance for overdispersion.
    Known {
        estimate: f64,
        variance: f64,
    },
    Boundary(f64),
    Unbounded,
    /// With the reason.
    Unknown(&'static str),
}

impl Value {
    pub const CONFOUNDED: Self = Self::Unknown("the data cannot separate it from other parameters");

    /// The estimate and its variance, if there is one.
    pub fn moments(self) -> Option<(f64, f64)> {
        match self {
            Self::Known { estimate, variance } => Some((estimate, variance)),
            Self::Boundary(estimate) => Some((estimate, 0.0)),
            Self::Unbounded | Self::Unknown(_) => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub quantity: Quantity,
    /// From 0; `None` for the whole study.
    pub occasion: Option<usize>,
    pub given: BTreeMap<String, String>,
    /// Animals known for certain, to which `value` adds.
    pub known: f64,
    /// The least that a limit may be, unless the estimate is less.
    pub floor: f64,
    /// Whether the logarithm of `value` is a coefficient, and so is taken to be normal.
    pub is_log_linear: bool,
    pub value: Value,
}

impl Reading {
    pub fn new(quantity: Quantity, occasion: Option<usize>, value: Value) -> Self {
        Self {
            quantity,
            occasion,
            given: BTreeMap::new(),
            known: 0.0,
            floor: 0.0,
            is_log_linear: false,
            value,
        }
    }

    /// With a normal interval if that is `asked` for, and else the best for the quantity.
    pub fn row(self, method: &str, asked: Option<Interval>, precision: Precision) -> Estimate {
        let quantity = self.quantity;
        let mut row = match self.value {
            Value::Known { estimate, variance } => {
                let se = precision.se(variance);
                let (kind, limits) = self.limits(estimate, se, asked, precision);
                let row = Estimate::new(method, quantity, self.known + estimate).with_se(se);
                row.with_limits(kind, precision.level, limits)
            }
            Value::Boundary(estimate) => {
                let reason = match quantity {
                    Quantity::Size | Quantity::SuperPopulation => "no more than those known of",
                    _ if estimate == 0.0 => "the likelihood is greatest at 0",
                    _ => "the likelihood is greatest at 1",
                };
                let row = Estimate::new(method, quantity, self.known + estimate);
                row.with_status(Status::Boundary, reason)
            }
            Value::Unbounded => {
                let reason = match quantity {
                    Quantity::Coefficient => "it is infinite, because a probability is at 0 or 1",
                    _ => "too few recaptures to put a limit on it",
                };
                Estimate::unbounded(method, quantity, reason)
            }
            Value::Unknown(reason) => Estimate::not_estimable(method, quantity, reason),
        };
        row.at = self.occasion.map(|index| (index + 1).to_string());
        row.given = self.given;
        row
    }

    fn limits(
        &self,
        estimate: f64,
        se: f64,
        asked: Option<Interval>,
        precision: Precision,
    ) -> (Interval, Limits) {
        let level = precision.level;
        let normal = Limits::normal(self.known + estimate, se, level);
        let is_normal = asked == Some(Interval::Normal);
        let (kind, limits) = match self.quantity {
            Quantity::Coefficient => return (Interval::Normal, normal),
            Quantity::Survival | Quantity::Capture | Quantity::Entry if is_normal => {
                let upper = normal.upper.min(1.0);
                (Interval::Normal, Limits::new(normal.lower, upper))
            }
            Quantity::Survival | Quantity::Capture | Quantity::Entry => {
                let on_link = se / (estimate * (1.0 - estimate));
                let link = Limits::normal(logit(estimate), on_link, level);
                let limits = Limits::new(logistic(link.lower), logistic(link.upper));
                // Near 0 or 1 the link's error is huge, and a limit such as 4e-60 means 0.
                let is_lost = limits.lower < 1e-9 * estimate;
                let limits = Limits::new(if is_lost { 0.0 } else { limits.lower }, limits.upper);
                (Interval::Logit, limits)
            }
            _ if is_normal => (Interval::Normal, normal),
            _ => {
                // Matching the moments keeps the upper limit sane for a number near 0.
                let spread = match self.is_log_linear {
                    true => se / estimate,
                    false => (se / estimate).powi(2).ln_1p().sqrt(),
                };
                let factor = (level.z() * spread).exp();
                let (lower, upper) = (estimate / factor, estimate * factor);
                let limits = Limits::new(self.known + lower, self.known + upper);
                (Interval::LogNormal, limits)
            }
        };
        let floor = self.floor.min(self.known + estimate).max(self.known);
        (kind, limits.at_least(floor))
    }
}
