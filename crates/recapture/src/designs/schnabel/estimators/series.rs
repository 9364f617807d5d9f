//! Schnabel's series for the binomial maximum, cut after k terms (Qin's estimator 1), and the
//! bound that allows for the rest (1b).
//!
//! ```text
//! series:  Σ D (x + x² + … + xᵏ) = ΣR                             with x = M/N
//! bound:   Σ D (x + x² + … + xᵏ) + M*/(N − M*) · Σ D xᵏ = ΣR
//! ```

use super::binomial_mle::solve;
use super::{RESAMPLED, Run};
use crate::designs::schnabel::{Census, Tuning};
use crate::method::Estimator;
use crate::{Method, words};

/// Up to this many terms, the samples are summed once for each power and never again.
const FEW_TERMS: usize = 8;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "schnabel-series",
        description: "The first --terms terms of a series for binomial-mle, which it never exceeds",
        citation: "Schnabel (1938)",
        intervals: RESAMPLED,
        by_default: false,
    },
    run: Run {
        note,
        ..Run::of(series)
    },
};

pub(super) const BOUND: Estimator<Run> = Estimator {
    method: Method {
        name: "schnabel-bound",
        description: "An upper bound on binomial-mle from the same terms",
        citation: "Schnabel (1938)",
        intervals: RESAMPLED,
        by_default: false,
    },
    run: Run::of(bound),
};

fn series(census: &Census, tuning: &Tuning) -> f64 {
    let sums = sums(census, tuning.terms);
    solve(census, 0.0, |size| sums(size).0)
}

fn bound(census: &Census, tuning: &Tuning) -> f64 {
    let sums = sums(census, tuning.terms);
    solve(census, census.most_marked, |size| {
        let (all, last) = sums(size);
        if last == 0.0 {
            all
        } else {
            all + last * census.most_marked / (size - census.most_marked)
        }
    })
}

/// Σ D (x + … + xᵏ) and Σ D xᵏ, as a function of N.
fn sums(census: &Census, terms: u32) -> impl Fn(f64) -> (f64, f64) {
    let mut by_power = [0.0; FEW_TERMS];
    for sample in census.informative() {
        let (marked, caught, recaptured) = sample.counts();
        let mut term = caught - recaptured;
        for sum in &mut by_power {
            term *= marked;
            *sum += term;
        }
    }
    move |size| match by_power.get(..terms as usize) {
        None => by_doubling(census, size, terms),
        Some(by_power) => {
            let (mut all, mut last, mut power) = (0.0, 0.0, 1.0);
            for sum in by_power {
                power *= 1.0 / size;
                last = sum * power;
                all += last;
            }
            (all, last)
        }
    }
}

/// The same sums in about log₂ k steps a sample.
fn by_doubling(census: &Census, size: f64, terms: u32) -> (f64, f64) {
    let (mut all, mut last) = (0.0, 0.0);
    for sample in census
        .informative()
        .filter(|sample| sample.recaptured() < sample.caught())
    {
        let (marked, caught, recaptured) = sample.counts();
        let share = marked / size;
        let (mut sum, mut power) = (share, share);
        for bit in (0..terms.ilog2()).rev() {
            (sum, power) = (sum + sum * power, power * power);
            if terms >> bit & 1 == 1 {
                power *= share;
                sum += power;
            }
        }
        all += (caught - recaptured) * sum;
        last += (caught - recaptured) * power;
    }
    (all, last)
}

fn note(census: &Census, tuning: &Tuning, size: f64) -> Option<String> {
    let gap = 1.0 - size / bound(census, tuning);
    (gap > 0.01).then(|| {
        let (terms, gap) = (
            words::counted(tuning.terms.into(), "term"),
            words::percent(gap),
        );
        format!(
            "schnabel-series with {terms} may be up to {gap} short of its limit; raise --terms."
        )
    })
}
