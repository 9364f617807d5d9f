//! The posterior mean of Qin's Poisson–gamma model (her estimator 7), in closed form.
//!
//! N is Poisson with mean G/p. After the data, a sample's expected size G is gamma with shape
//! s = s₀ + ΣC and rate r = r₀ + n, and an animal's chance p of being in it is beta with
//! a = a₀ + ΣR and b = b₀ + Σ(M − R). So
//!
//! ```text
//! E(N) = s/r · (a + b − 1)/(a − 1)        E(G²/p²) = E(N) · (s + 1)/r · (a + b − 2)/(a − 2)
//! ```

use super::Run;
use crate::Interval::{Bootstrap, Credible, Exact, Jackknife, Likelihood, MidP};
use crate::designs::schnabel::uncertainty::Context;
use crate::designs::schnabel::{Census, Tuning};
use crate::interval::Limits;
use crate::method::Estimator;
use crate::numeric::random::Stream;
use crate::{Method, words};

/// The posterior draws behind the credible limits.
const DRAWS: usize = 10_000;

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "poisson-gamma",
        description: "The posterior mean for equal effort in every sample, with --prior",
        citation: "Qin (2024)",
        intervals: &[Credible, Bootstrap, Jackknife, Exact, MidP, Likelihood],
        by_default: false,
    },
    run: Run {
        se: Some(standard_deviation),
        own_limits: |kind, on| (kind == Credible).then(|| credible(on)),
        note,
        ..Run::of(mean)
    },
};

/// The posterior's s, r, a and b.
fn parameters(census: &Census, Tuning { prior, .. }: &Tuning) -> [f64; 4] {
    let missed = census.sum(|marked, _, recaptured| marked - recaptured);
    [
        prior.s0 + census.caught,
        prior.r0 + census.samples as f64,
        prior.a0 + census.recaptured,
        prior.b0 + missed,
    ]
}

fn mean(census: &Census, tuning: &Tuning) -> f64 {
    let [shape, rate, a, b] = parameters(census, tuning);
    if a <= 1.0 {
        f64::INFINITY
    } else {
        shape / rate * (a + b - 1.0) / (a - 1.0)
    }
}

fn standard_deviation(census: &Census, tuning: &Tuning, mean: f64) -> f64 {
    let [shape, _, a, b] = parameters(census, tuning);
    if a <= 2.0 {
        return f64::NAN;
    }
    let (of_catch, of_chance) = (1.0 / shape, b / ((a + b - 1.0) * (a - 2.0)));
    (mean + mean * mean * (of_catch + of_chance + of_catch * of_chance)).sqrt()
}

fn credible(on: &Context) -> Limits {
    let [shape, rate, a, b] = parameters(on.census, on.tuning);
    let mut stream = Stream::new(on.seed, 0);
    let mut draw = |_| {
        let expected = stream.gamma(shape) / rate * (1.0 + stream.gamma(b) / stream.gamma(a));
        if expected < 1e15 {
            stream.poisson(expected) as f64
        } else {
            expected
        }
    };
    let mut draws: Vec<f64> = (0..DRAWS).map(&mut draw).collect();
    draws.sort_unstable_by(f64::total_cmp);
    Limits::percentile(&draws, on.level)
}

fn note(census: &Census, tuning: &Tuning, _: f64) -> Option<String> {
    let [shape, rate, ..] = parameters(census, tuning);
    let shift = shape / rate / (census.caught / census.samples as f64) - 1.0;
    (shift.abs() > 0.01).then(|| {
        let (amount, direction) = (words::percent(shift.abs()), if shift < 0.0 { "lowers" } else { "raises" });
        format!("The prior on the catch {direction} poisson-gamma by {amount}; --prior s0=0,r0=0 removes it.")
    })
}
