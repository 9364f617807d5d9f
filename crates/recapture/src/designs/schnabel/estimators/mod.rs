//! The method table for a series: a file an estimator.

mod bayes;
mod beta_binomial;
mod binomial_mle;
mod constant;
mod hypergeometric_mle;
mod min_chi_square;
mod poisson_gamma;
mod ratio;
mod schnabel;
mod schumacher_eschmeyer;
mod series;
mod zero_inflated;

use super::dispersion::Dispersion;
use super::uncertainty::Context;
use super::{Census, Tuning, status};
use crate::Interval::{self, Bootstrap, Exact, Jackknife, Likelihood, MidP};
use crate::inference::{Failure, Value, require};
use crate::interval::Limits;
use crate::method::Estimator;
pub(super) use beta_binomial::BetaBinomial;
pub(super) use zero_inflated::ZeroInflated;

pub(crate) static ESTIMATORS: [Estimator<Run>; 14] = [
    hypergeometric_mle::ESTIMATOR,
    schnabel::ESTIMATOR,
    schnabel::CHAPMAN,
    schumacher_eschmeyer::ESTIMATOR,
    series::ESTIMATOR,
    series::BOUND,
    constant::ESTIMATOR,
    min_chi_square::ESTIMATOR,
    binomial_mle::ESTIMATOR,
    poisson_gamma::ESTIMATOR,
    ratio::ESTIMATOR,
    bayes::ESTIMATOR,
    beta_binomial::ESTIMATOR,
    zero_inflated::ESTIMATOR,
];

/// The intervals of an estimator that has no formula for its variance.
const RESAMPLED: &[Interval] = &[Bootstrap, Jackknife, Exact, MidP, Likelihood];

/// The code of one estimator. `size` is always its estimate.
pub(crate) struct Run {
    /// Infinite if it is unbounded.
    estimate: fn(&Census, &Tuning) -> f64,
    /// What it needs of the data.
    condition: fn(&Census) -> Result<(), Failure>,
    /// Its standard error, if it has a formula for one; else the bootstrap gives it.
    pub(super) se: Option<fn(&Census, &Tuning, f64) -> f64>,
    /// Its own version of a kind of interval; `None` leaves that kind to `uncertainty`.
    pub(super) own_limits: fn(Interval, &Context) -> Option<Limits>,
    /// A remark when it is used outside its conditions.
    pub(super) note: fn(&Census, &Tuning, f64) -> Option<String>,
}

impl Run {
    const fn of(estimate: fn(&Census, &Tuning) -> f64) -> Self {
        Self {
            estimate,
            condition: |_| Ok(()),
            se: None,
            own_limits: |_, _| None,
            note: |_, _, _| None,
        }
    }

    /// The maximum of a likelihood with an extra parameter, and its profile interval.
    const fn of_dispersion<M: Dispersion>() -> Self {
        Self {
            condition: |census| {
                let otherwise = "it needs at least two samples taken with marks at large";
                require(census.samples >= 2, otherwise)
            },
            se: Some(|census, _, size| M::standard_error(census, size)),
            own_limits: |kind, on| {
                (kind == Likelihood).then(|| M::limits(on.census, on.size, on.level))
            },
            ..Self::of(|census, _| M::maximum(census))
        }
    }

    /// The estimate, without its standard error.
    pub fn value(&self, census: &Census, tuning: &Tuning) -> Value {
        status::value(census, || {
            (self.condition)(census).map(|()| (self.estimate)(census, tuning))
        })
    }
}
