//! Schnabel's estimate, ΣCM / ΣR (Qin's estimator 2), and Chapman's correction, ΣCM / (ΣR + 1).
//!
//! For both, se(1/N) = √ΣR / ΣCM.

use super::Run;
use crate::Interval::{
    self, Bootstrap, Exact, Jackknife, Likelihood, MidP, Normal, Poisson, PoissonQuantile, T,
};
use crate::Method;
use crate::designs::schnabel::{Census, Tuning};
use crate::method::Estimator;
use crate::words;

const INTERVALS: &[Interval] = &[
    Poisson,
    T,
    PoissonQuantile,
    Normal,
    Bootstrap,
    Jackknife,
    Exact,
    MidP,
    Likelihood,
];

/// The share marked up to which the recaptures are nearly Poisson, as the formula assumes.
const SMALL_SHARE: f64 = 0.1;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "schnabel",
        description: "The textbook estimate, for a small share marked",
        citation: "Schnabel (1938)",
        intervals: INTERVALS,
        by_default: true,
    },
    run: Run {
        se: Some(standard_error),
        note: |census, _, size| share_note("schnabel", census, size),
        ..Run::of(|census, _| census.caught_by_marked / census.recaptured)
    },
};

pub(super) const CHAPMAN: Estimator<Run> = Estimator {
    method: Method {
        name: "schnabel-chapman",
        description: "Schnabel's estimate with less bias when recaptures are few",
        citation: "Chapman (1954)",
        intervals: INTERVALS,
        by_default: false,
    },
    run: Run {
        se: Some(standard_error),
        note: |census, _, size| share_note("schnabel-chapman", census, size),
        ..Run::of(|census, _| census.caught_by_marked / (census.recaptured + 1.0))
    },
};

fn standard_error(census: &Census, _: &Tuning, size: f64) -> f64 {
    if census.recaptured == 0.0 {
        return f64::NAN;
    }
    size * size * census.recaptured.sqrt() / census.caught_by_marked
}

fn share_note(method: &str, census: &Census, size: f64) -> Option<String> {
    let share = (census.most_marked / size).min(1.0);
    (share > SMALL_SHARE).then(|| {
        let share = words::percent(share);
        format!("{method} assumes that under a tenth of the population is marked, but {share} is, so its interval is wider than it need be.")
    })
}
