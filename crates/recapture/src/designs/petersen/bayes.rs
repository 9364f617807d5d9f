//! The median of the posterior over whole N, with its variance and equal-tailed limits.

use super::Run;
use crate::designs::schnabel::Census;
use crate::designs::schnabel::posterior::SummedPosterior;
use crate::inference::Posterior;
use crate::method::Estimator;
use crate::study::TwoSample;
use crate::{Interval, Method};

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "bayes",
        description: "The median of the posterior, with a prior proportional to 1/N",
        citation: "Gazey and Staley (1986)",
        intervals: &[Interval::Credible],
        by_default: true,
    },
    run: Run {
        estimate: |study| {
            with_posterior(study, |posterior| posterior.quantile(0.5)).unwrap_or(f64::INFINITY)
        },
        variance: |study| {
            with_posterior(study, |posterior| posterior.variance())
                .flatten()
                .unwrap_or(f64::NAN)
        },
    },
};

/// `None` with no recaptures, when there is no posterior.
pub(super) fn with_posterior<T>(
    study: &TwoSample,
    read: impl FnOnce(&SummedPosterior) -> T,
) -> Option<T> {
    SummedPosterior::new(&Census::new(std::slice::from_ref(study)))
        .map(|posterior| read(&posterior))
}
