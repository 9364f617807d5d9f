//! The whole N with the largest product of hypergeometric probabilities: Qin's estimator 5.

use super::Run;
use crate::Interval::{Bootstrap, Exact, Jackknife, Likelihood, LogNormal, MidP, Normal};
use crate::Method;
use crate::designs::schnabel::likelihood;
use crate::method::Estimator;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "hypergeometric-mle",
        description: "Maximum likelihood for samples drawn without replacement (recommended)",
        citation: "Darroch (1958)",
        intervals: &[
            Exact, MidP, Likelihood, LogNormal, Normal, Bootstrap, Jackknife,
        ],
        by_default: true,
    },
    run: Run {
        se: Some(|census, _, size| likelihood::standard_error(census, size)),
        ..Run::of(|census, _| likelihood::maximum(census))
    },
};
