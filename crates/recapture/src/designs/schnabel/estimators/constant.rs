//! M·ΣC / ΣR, for animals that were marked once and for all (Qin's estimator 3).
//!
//! The samples then pool into one binomial count: var N = M²·ΣC·ΣD / (ΣR)³.

use super::Run;
use crate::Interval::{Binomial, Bootstrap, Exact, Jackknife, Likelihood, MidP, Normal, Poisson};
use crate::Method;
use crate::designs::schnabel::{Census, Tuning};
use crate::inference::{Failure, require};
use crate::method::Estimator;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "schnabel-constant",
        description: "For the same marks at large in every sample",
        citation: "Schnabel (1938)",
        intervals: &[
            Binomial, Poisson, Normal, Bootstrap, Jackknife, Exact, MidP, Likelihood,
        ],
        by_default: false,
    },
    run: Run {
        condition,
        se: Some(|census, _, size| size * (1.0 / census.recaptured - 1.0 / census.caught).sqrt()),
        ..Run::of(size)
    },
};

fn condition(census: &Census) -> Result<(), Failure> {
    let mut samples = census.informative();
    let is_constant = samples.all(|sample| sample.marked() as f64 == census.most_marked);
    require(
        is_constant,
        "it needs the same marks at large in every sample",
    )
}

fn size(census: &Census, _: &Tuning) -> f64 {
    census.most_marked * census.caught / census.recaptured
}
