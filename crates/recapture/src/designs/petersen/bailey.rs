//! Bailey's estimate, for a second sample in which one animal can be counted twice.
//!
//! ```text
//! N = M(C + 1)/(R + 1)        var N = M²(C + 1)(C − R) / ((R + 1)²(R + 2))
//! ```

use super::{INTERVALS, Run};
use crate::Method;
use crate::method::Estimator;
use crate::study::TwoSample;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "bailey",
        description: "For a second sample taken with replacement, such as sightings",
        citation: "Bailey (1951)",
        intervals: INTERVALS,
        by_default: false,
    },
    run: Run { estimate, variance },
};

fn estimate(study: &TwoSample) -> f64 {
    let (marked, caught, recaptured) = study.counts();
    marked * (caught + 1.0) / (recaptured + 1.0)
}

fn variance(study: &TwoSample) -> f64 {
    let (marked, caught, recaptured) = study.counts();
    marked * marked * (caught + 1.0) * (caught - recaptured)
        / ((recaptured + 1.0).powi(2) * (recaptured + 2.0))
}
