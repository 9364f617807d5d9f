//! Recaptures that vary more than a binomial count does, as when animals are caught in schools.
//!
//! R is beta-binomial with parameters π/θ and (1 − π)/θ, where π = M/N. Two animals of one sample
//! then have the correlation θ/(1 + θ) in being marked.

use super::Run;
use crate::Interval::{Likelihood, Normal};
use crate::designs::schnabel::Census;
use crate::designs::schnabel::dispersion::{Dispersion, Plain};
use crate::method::Estimator;
use crate::numeric::roots;
use crate::numeric::special::{ln_choose, ln_falling, ln_falling_slope, ln_gamma};
use crate::{Method, words};

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "beta-binomial",
        description: "Maximum likelihood with extra variation between samples",
        citation: "Qin (2024)",
        intervals: &[Likelihood, Normal],
        by_default: false,
    },
    run: Run {
        note: |census, _, size| {
            let spread = BetaBinomial::extra(census, size);
            let correlation = words::number(spread / (1.0 + spread));
            (spread > 0.0).then(|| {
                format!("beta-binomial finds a correlation of {correlation} within samples.")
            })
        },
        ..Run::of_dispersion::<BetaBinomial>()
    },
};

/// A θ at which a sample is all but certain to be wholly marked or wholly unmarked.
const WIDEST: f64 = 1e6;

pub(in crate::designs::schnabel) struct BetaBinomial;

impl Dispersion for BetaBinomial {
    fn extra(census: &Census, size: f64) -> f64 {
        let slope = |log_spread: f64| {
            let total = (-log_spread).exp();
            census.sum(|marked, caught, recaptured| {
                let (a, b) = shapes(marked, size, total);
                elasticity(total, caught)
                    - elasticity(a, recaptured)
                    - elasticity(b, caught - recaptured)
            })
        };
        // Below this, θ adds under a ten-thousandth to the variance of an average sample.
        let narrowest = (1e-4 * census.samples as f64 / census.caught).ln();
        let (low, high) = (
            (narrowest, slope(narrowest)),
            (WIDEST.ln(), slope(WIDEST.ln())),
        );
        if low.1 <= 0.0 {
            0.0
        } else {
            roots::bracketed(slope, low, high, 1e-9).map_or(WIDEST, f64::exp)
        }
    }

    fn log_likelihood(census: &Census, size: f64, spread: f64) -> f64 {
        if spread == 0.0 {
            return Plain::log_likelihood(census, size, 0.0);
        }
        census.sum(|marked, caught, recaptured| {
            let (a, b) = shapes(marked, size, 1.0 / spread);
            ln_choose(caught, recaptured)
                + ln_rising(a, recaptured)
                + ln_rising(b, caught - recaptured)
                - ln_rising(a + b, caught)
        })
    }

    fn slope(census: &Census, size: f64, spread: f64) -> f64 {
        if spread == 0.0 {
            return Plain::slope(census, size, 0.0);
        }
        census.sum(|marked, caught, recaptured| {
            let (a, b) = shapes(marked, size, 1.0 / spread);
            let unmarked = if caught == recaptured {
                0.0
            } else {
                elasticity(b, caught - recaptured) * a / b
            };
            unmarked - elasticity(a, recaptured)
        })
    }
}

fn shapes(marked: f64, size: f64, total: f64) -> (f64, f64) {
    (total * marked / size, total * (size - marked) / size)
}

/// ln a(a + 1)…(a + k − 1).
fn ln_rising(a: f64, k: f64) -> f64 {
    match k {
        0.0 => 0.0,
        _ if a < 1.0 => ln_gamma(a + k) - ln_gamma(a),
        _ => ln_falling(a + k - 1.0, k),
    }
}

/// The derivative of [`ln_rising`] in ln a: Σ a/(a + j) for j < k.
fn elasticity(a: f64, k: f64) -> f64 {
    if k <= 1.0 {
        k
    } else {
        1.0 + a * ln_falling_slope(a + k - 1.0, k - 1.0)
    }
}
