//! A number, or the reason that there is none. Nothing here allocates, so the simulator can afford
//! it in every replicate.

/// Why there is no number. Reasons are phrases in lower case. Work that was cancelled is none of
/// these: it is an [`Error`](crate::Error).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Failure {
    /// The larger the number, the better it explains the data.
    Unbounded(&'static str),
    /// The method does not apply, or the data cannot tell.
    NotEstimable(&'static str),
    /// There may be an estimate, but the search for it did not end.
    NotConverged(&'static str),
}

impl Failure {
    pub const NOT_CONVERGED: Self = Self::NotConverged("the fit did not converge");

    pub fn reason(self) -> &'static str {
        match self {
            Self::Unbounded(reason) | Self::NotEstimable(reason) | Self::NotConverged(reason) => {
                reason
            }
        }
    }

    pub fn is_unbounded(self) -> bool {
        matches!(self, Self::Unbounded(_))
    }
}

/// A condition of a method, without which it is not estimable.
pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Failure> {
    holds.then_some(()).ok_or(Failure::NotEstimable(otherwise))
}

/// What the data say of a number. An estimate is always finite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value {
    Known {
        estimate: f64,
        variance: Option<f64>,
    },
    /// At the edge of what is possible, in itself or in a parameter behind it.
    Boundary {
        estimate: f64,
        variance: Option<f64>,
        reason: &'static str,
    },
    Missing(Failure),
}

impl Value {
    /// What a pair of formulas gave. A variance that is negative or undefined is left out.
    pub fn new(estimate: f64, variance: f64) -> Self {
        Self::point(estimate).with_variance(variance)
    }

    /// An estimate with no variance.
    pub fn point(estimate: f64) -> Self {
        match estimate.is_finite() {
            true => Self::Known {
                estimate,
                variance: None,
            },
            false => Self::not_estimable("the formula has no value for these data"),
        }
    }

    /// An estimate at the edge, with no variance.
    pub fn boundary(estimate: f64, reason: &'static str) -> Self {
        Self::point(estimate).at_boundary(reason)
    }

    pub const fn unbounded(reason: &'static str) -> Self {
        Self::Missing(Failure::Unbounded(reason))
    }

    pub const fn not_estimable(reason: &'static str) -> Self {
        Self::Missing(Failure::NotEstimable(reason))
    }

    pub fn with_variance(mut self, given: f64) -> Self {
        if let Self::Known { variance, .. } | Self::Boundary { variance, .. } = &mut self {
            *variance = (given >= 0.0).then_some(given);
        }
        self
    }

    pub fn with_se(self, se: impl Into<Option<f64>>) -> Self {
        self.with_variance(se.into().map_or(f64::NAN, |se| se * se))
    }

    /// With its variance multiplied by ĉ, for overdispersion.
    pub fn inflated(self, c_hat: f64) -> Self {
        (self.variance()).map_or(self, |variance| self.with_variance(c_hat * variance))
    }

    /// The same estimate and variance, marked as lying at the edge.
    pub fn at_boundary(self, reason: &'static str) -> Self {
        self.estimate().map_or(self, |estimate| Self::Boundary {
            estimate,
            variance: self.variance(),
            reason,
        })
    }

    /// An estimate of `floor` or less becomes `floor`, at the boundary.
    pub fn at_least(self, floor: f64, reason: &'static str) -> Self {
        match self.estimate() {
            Some(estimate) if estimate <= floor => Self::Boundary {
                estimate: floor,
                variance: self.variance(),
                reason,
            },
            _ => self,
        }
    }

    /// The estimate, or why there is none.
    pub fn result(self) -> Result<f64, Failure> {
        match self {
            Self::Known { estimate, .. } | Self::Boundary { estimate, .. } => Ok(estimate),
            Self::Missing(failure) => Err(failure),
        }
    }

    pub fn estimate(self) -> Option<f64> {
        self.result().ok()
    }

    /// The estimate, or infinity if it is unbounded: for ordering and comparing.
    pub fn extended(self) -> Option<f64> {
        (self.estimate()).or(self.is_unbounded().then_some(f64::INFINITY))
    }

    pub fn variance(self) -> Option<f64> {
        match self {
            Self::Known { variance, .. } | Self::Boundary { variance, .. } => variance,
            Self::Missing(_) => None,
        }
    }

    pub fn se(self) -> Option<f64> {
        self.variance().map(f64::sqrt)
    }

    pub fn is_boundary(self) -> bool {
        matches!(self, Self::Boundary { .. })
    }

    pub fn is_unbounded(self) -> bool {
        self.result().is_err_and(Failure::is_unbounded)
    }
}

impl From<Failure> for Value {
    fn from(failure: Failure) -> Self {
        Self::Missing(failure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_formula_cannot_give_is_left_out() {
        for estimate in [f64::NAN, f64::INFINITY] {
            assert_eq!(Value::new(estimate, 1.0).extended(), None);
        }
        for variance in [f64::NAN, -1.0] {
            assert_eq!(Value::new(3.0, variance), Value::point(3.0));
        }
    }

    #[test]
    fn only_an_unbounded_failure_counts_as_infinite() {
        assert_eq!(Value::unbounded("").extended(), Some(f64::INFINITY));
        assert_eq!(Value::not_estimable("").extended(), None);
        assert_eq!(Value::from(Failure::NOT_CONVERGED).extended(), None);
    }

    #[test]
    fn an_estimate_under_the_floor_is_raised_and_keeps_its_variance() {
        let raised = Value::new(8.0, 4.0).at_least(10.0, "");
        assert!(raised.is_boundary());
        assert_eq!((raised.estimate(), raised.se()), (Some(10.0), Some(2.0)));
        assert!(!Value::new(11.0, 4.0).at_least(10.0, "").is_boundary());
    }
}
