//! Chapman's estimate, which is finite with no recaptures and all but unbiased with seven or more.
//!
//! ```text
//! N = (M + 1)(C + 1)/(R + 1) − 1        var N = (M + 1)(C + 1)(M − R)(C − R) / ((R + 1)²(R + 2))
//! ```

use super::{INTERVALS, Run};
use crate::Method;
use crate::method::Estimator;
use crate::study::TwoSample;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "chapman",
        description: "Petersen's estimate with its bias taken out (recommended)",
        citation: "Chapman (1951)",
        intervals: INTERVALS,
        by_default: true,
    },
    run: Run { estimate, variance },
};

fn estimate(study: &TwoSample) -> f64 {
    let (marked, caught, recaptured) = study.counts();
    (marked + 1.0) * (caught + 1.0) / (recaptured + 1.0) - 1.0
}

fn variance(study: &TwoSample) -> f64 {
    let (marked, caught, recaptured) = study.counts();
    (marked + 1.0) * (caught + 1.0) * (marked - recaptured) * (caught - recaptured)
        / ((recaptured + 1.0).powi(2) * (recaptured + 2.0))
}
