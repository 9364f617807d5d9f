//! The mean catch over the mean share of the marks caught (Qin's estimator 8): ΣC / Σ(R/M).

use super::{RESAMPLED, Run};
use crate::Method;
use crate::method::Estimator;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "ratio",
        description: "The catch over the share of the marks caught; noisy while marks are few",
        citation: "Qin (2024)",
        intervals: RESAMPLED,
        by_default: false,
    },
    run: Run::of(|census, _| {
        census.caught / census.sum(|marked, _, recaptured| recaptured / marked)
    }),
};
