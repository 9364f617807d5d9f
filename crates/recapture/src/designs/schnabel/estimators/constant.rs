//! M·ΣC / ΣR, for animals that were marked once and for all (Qin's estimator 3).
//!
//! The samples then pool into one binomial count: var N = M²·ΣC·ΣD / (ΣR)³.

use super::Run;
use crate::Interval::{Binomial, Bootstrap, Exact, Jackknife, Likelihood, MidP, Normal, Poisson};
use crate::Method;
use crate::designs::schnabel::{Census, Tuning};
use crate::interval::Limits;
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
        needs: "the same marks at large in every sample",
        se: Some(|census, _, size| size * (1.0 / census.recaptured - 1.0 / census.caught).sqrt()),
        own_limits: |kind, on| {
            let share =
                || Limits::clopper_pearson(on.census.recaptured, on.census.caught, on.level);
            (kind == Binomial).then(|| share().dividing(on.census.most_marked))
        },
        ..Run::of(size)
    },
};

fn size(census: &Census, _: &Tuning) -> f64 {
    if census
        .informative()
        .any(|sample| sample.marked() as f64 != census.most_marked)
    {
        return f64::NAN;
    }
    census.most_marked * census.caught / census.recaptured
}
