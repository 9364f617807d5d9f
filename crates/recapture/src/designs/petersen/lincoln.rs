//! The Lincoln–Petersen estimate: the share marked in the sample is taken for that in the
//! population.
//!
//! ```text
//! N = MC/R        var N = M²C(C − R)/R³
//! ```

use super::{INTERVALS, Run};
use crate::Method;
use crate::method::Estimator;
use crate::study::TwoSample;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "petersen",
        description: "The classic marked × caught / recaptured; too high when recaptures are few",
        citation: "Petersen (1896)",
        intervals: INTERVALS,
        by_default: true,
    },
    run: Run { estimate, variance },
};

fn estimate(study: &TwoSample) -> f64 {
    let (marked, caught, recaptured) = study.counts();
    marked * caught / recaptured
}

pub(super) fn variance(study: &TwoSample) -> f64 {
    let (marked, caught, recaptured) = study.counts();
    marked * marked * caught * (caught - recaptured) / recaptured.powi(3)
}
