//! The N with the least Pearson χ² (Qin's estimator 4): √(ΣCM / Σ(R²/(CM))).

use super::{RESAMPLED, Run};
use crate::designs::schnabel::{Census, Tuning};
use crate::method::Estimator;
use crate::{Method, words};

/// The mean recaptures a sample below which it runs over 5% low; its bias is about −1/(2·mean).
const ENOUGH: f64 = 10.0;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "min-chi-square",
        description: "The best fit by Pearson's χ², for many recaptures in every sample",
        citation: "Schnabel (1938)",
        intervals: RESAMPLED,
        by_default: false,
    },
    run: Run {
        note,
        ..Run::of(size)
    },
};

fn size(census: &Census, _: &Tuning) -> f64 {
    let squares =
        census.sum(|marked, caught, recaptured| recaptured * recaptured / (caught * marked));
    (census.caught_by_marked / squares).sqrt()
}

fn note(census: &Census, _: &Tuning, _: f64) -> Option<String> {
    let mean = census.recaptured / census.samples as f64;
    (mean < ENOUGH).then(|| {
        format!("min-chi-square needs many recaptures in every sample, and runs low with these {} a sample.", words::number(mean))
    })
}
