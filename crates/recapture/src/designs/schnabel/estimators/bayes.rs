//! The median of the posterior, with its standard deviation and equal-tailed limits.

use super::Run;
use crate::Interval::Credible;
use crate::Method;
use crate::designs::schnabel::posterior::SummedPosterior;
use crate::inference::Posterior;
use crate::interval::Limits;
use crate::method::Estimator;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "bayes",
        description: "The median of the posterior, with a prior proportional to 1/N",
        citation: "Gazey and Staley (1986)",
        intervals: &[Credible],
        by_default: false,
    },
    run: Run {
        se: Some(|census, _, _| {
            let variance = SummedPosterior::new(census).and_then(|posterior| posterior.variance());
            variance.map_or(f64::NAN, f64::sqrt)
        }),
        own_limits: |kind, on| {
            let limits = || {
                SummedPosterior::new(on.census)
                    .map_or(Limits::NONE, |posterior| posterior.limits(on.level))
            };
            (kind == Credible).then(limits)
        },
        ..Run::of(|census, _| {
            SummedPosterior::new(census).map_or(f64::INFINITY, |posterior| posterior.quantile(0.5))
        })
    },
};
