//! The maximum of the binomial likelihood (Qin's estimator 6): the root of Σ DM/(N − M) = ΣR.
//!
//! Its standard error is the sandwich one, which holds even if the recaptures vary more than a
//! binomial count does. With ψ = DM/(N − M) − R for each of the n samples:
//!
//! ```text
//! var N = n/(n − 1) · Σψ² / (Σ DM/(N − M)²)²
//! ```

use super::Run;
use crate::Interval::{Bootstrap, Exact, Jackknife, Likelihood, MidP, Normal, T};
use crate::Method;
use crate::designs::schnabel::dispersion::{Dispersion, Plain, binomial_slope};
use crate::designs::schnabel::resample::reciprocal_t;
use crate::designs::schnabel::{Census, Tuning};
use crate::method::Estimator;
use crate::numeric::roots;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "binomial-mle",
        description: "Maximum likelihood for samples drawn with replacement, with a sandwich variance",
        citation: "Schnabel (1938)",
        intervals: &[Likelihood, T, Normal, Bootstrap, Jackknife, Exact, MidP],
        by_default: false,
    },
    run: Run {
        se: Some(standard_error),
        own_limits: |kind, on| match kind {
            Likelihood => Some(Plain::limits(on.census, on.size, on.level)),
            T => {
                let se = standard_error(on.census, on.tuning, on.size);
                Some(reciprocal_t(
                    on.size,
                    se,
                    on.census.samples as f64 - 1.0,
                    on.level,
                ))
            }
            _ => None,
        },
        ..Run::of(|census, _| {
            solve(census, census.most_marked, |size| {
                Plain::slope(census, size, 0.0) + census.recaptured
            })
        })
    },
};

/// The N ≥ `floor` at which `left_side`, some part of the series Σ D (x + x² + …) with x = M/N,
/// equals ΣR. The first term alone gives ΣDM/ΣR, and the whole series at most M* more.
pub(super) fn solve(census: &Census, floor: f64, left_side: impl Fn(f64) -> f64) -> f64 {
    let one_term =
        census.sum(|marked, caught, recaptured| (caught - recaptured) * marked) / census.recaptured;
    if one_term == 0.0 || one_term.is_infinite() {
        return one_term.max(census.most_marked);
    }
    // The reciprocal is nearly a straight line in N, which the solver crosses in a few steps.
    let at = |size: f64| (size, census.recaptured / left_side(size) - 1.0);
    let (low, high) = (at(one_term.max(floor)), at(one_term + census.most_marked));
    roots::bracketed(|size| at(size).1, low, high, 0.0).unwrap_or(if low.1 >= 0.0 {
        low.0
    } else {
        high.0
    })
}

fn standard_error(census: &Census, _: &Tuning, size: f64) -> f64 {
    if census.samples == 1 {
        // One sample shows no scatter, so the binomial variance must serve.
        return Plain::standard_error(census, size);
    }
    let count = census.samples as f64;
    let scatter = census
        .sum(|marked, caught, recaptured| binomial_slope(marked, caught, recaptured, size).powi(2));
    let steepness = census
        .sum(|marked, caught, recaptured| (caught - recaptured) * marked / (size - marked).powi(2));
    (count / (count - 1.0) * scatter).sqrt() / steepness
}
