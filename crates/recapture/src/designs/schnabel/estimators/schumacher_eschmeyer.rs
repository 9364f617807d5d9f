//! The line through the origin of R/C against M, weighted by C, whose slope is 1/N.
//!
//! ```text
//! N = ΣCM² / ΣRM        se(1/N)² = ΣC(R/C − M/N)² / ((n − 1) ΣCM²)
//! ```

use super::Run;
use crate::Interval::{Bootstrap, Exact, Jackknife, Likelihood, MidP, Normal, T};
use crate::Method;
use crate::designs::schnabel::resample::reciprocal_t;
use crate::designs::schnabel::{Census, Tuning};
use crate::method::Estimator;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "schumacher-eschmeyer",
        description: "Regression of the share marked on the marks at large",
        citation: "Schumacher and Eschmeyer (1943)",
        intervals: &[T, Normal, Bootstrap, Jackknife, Exact, MidP, Likelihood],
        by_default: true,
    },
    run: Run {
        se: Some(standard_error),
        own_limits: |kind, on| {
            let se = standard_error(on.census, on.tuning, on.size);
            (kind == T).then(|| reciprocal_t(on.size, se, degrees_of_freedom(on.census), on.level))
        },
        ..Run::of(|census, _| {
            squares(census) / census.sum(|marked, _, recaptured| recaptured * marked)
        })
    },
};

fn squares(census: &Census) -> f64 {
    census.sum(|marked, caught, _| caught * marked * marked)
}

fn degrees_of_freedom(census: &Census) -> f64 {
    census.samples as f64 - 1.0
}

fn standard_error(census: &Census, _: &Tuning, size: f64) -> f64 {
    let residual = census
        .sum(|marked, caught, recaptured| caught * (recaptured / caught - marked / size).powi(2));
    size * size * (residual / (degrees_of_freedom(census) * squares(census))).sqrt()
}
