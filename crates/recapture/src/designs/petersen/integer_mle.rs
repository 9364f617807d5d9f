//! The whole N with the largest likelihood: ⌊MC/R⌋, in integer arithmetic. It shares Petersen's
//! variance.

use super::{INTERVALS, Run, lincoln};
use crate::method::Estimator;
use crate::study::TwoSample;
use crate::{Method, words};

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "integer-mle",
        description: "The most likely whole number: Petersen's estimate rounded down",
        citation: "Chapman (1951)",
        intervals: INTERVALS,
        by_default: false,
    },
    run: Run {
        estimate,
        variance: lincoln::variance,
    },
};

fn product(study: &TwoSample) -> u128 {
    u128::from(study.marked()) * u128::from(study.caught())
}

fn estimate(study: &TwoSample) -> f64 {
    product(study)
        .checked_div(study.recaptured().into())
        .map_or(f64::INFINITY, |size| size as f64)
}

/// When MC/R is whole, the number below it is exactly as likely, if it is possible.
pub(super) fn tie(study: &TwoSample) -> Option<String> {
    let size = estimate(study);
    let ties = product(study).checked_rem(study.recaptured().into()) == Some(0)
        && size > study.seen() as f64;
    ties.then(|| {
        format!(
            "integer-mle is a tie: {} is exactly as likely as {}.",
            words::size(size - 1.0),
            words::size(size)
        )
    })
}
