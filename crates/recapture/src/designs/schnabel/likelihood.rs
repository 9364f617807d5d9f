//! The hypergeometric likelihood of a series, its maximum and its interval.
//!
//! ```text
//! L(N) ∝ Π (N − M)! (N − C)! / (N! (N − M − D)!)
//! L(N) / L(N − 1) = Π [1 + (MC − NR) / (N (N − M − D))]
//! ```
//!
//! The second form has no cancellation, so the maximum is the right whole number even at N = 1e15.

use super::Census;
use crate::Table;
use crate::inference::Profile;
use crate::interval::{Level, Limits};
use crate::numeric::mass::Hypergeometric;
use crate::numeric::roots;
use crate::numeric::special::ln_falling_share;

/// ln L(N) for real N ≥ the number seen, up to a constant. With no recaptures it rises to 0.
pub(crate) fn log_likelihood(census: &Census, size: f64) -> f64 {
    let shares = census.sum(|marked, caught, recaptured| {
        let unmarked = caught - recaptured;
        let missing_marks = if unmarked == 0.0 {
            0.0
        } else {
            unmarked * (-marked / size).ln_1p() + ln_falling_share(size - marked, unmarked)
        };
        missing_marks - ln_falling_share(size, caught)
    });
    shares - census.recaptured * (size / census.seen).ln()
}

/// ln L(N) − ln L(N − 1). Factors near 1 are multiplied, less that 1, and share a logarithm.
fn rise(census: &Census, size: f64) -> f64 {
    let (mut sum, mut gain) = (0.0, 0.0);
    for sample in census.informative() {
        let (marked, caught, recaptured) = sample.counts();
        let unseen = size - (marked + caught - recaptured);
        let term = (marked * caught - size * recaptured) / (size * unseen);
        let product = gain * (1.0 + term) + term;
        if product.abs() < 0.5 {
            gain = product;
        } else {
            sum += term.max(-1.0).ln_1p();
        }
    }
    sum + f64::ln_1p(gain)
}

/// The whole N with the largest likelihood, the larger of two that tie; infinite with no
/// recaptures.
pub(crate) fn maximum(census: &Census) -> f64 {
    if census.recaptured == 0.0 {
        return f64::INFINITY;
    }
    if let (1, Some(only)) = (census.samples, census.informative().next()) {
        let product = u128::from(only.marked()) * u128::from(only.caught());
        return ((product / u128::from(only.recaptured())) as f64).max(census.seen);
    }
    // Scaled so that it is nearly a straight line in N, which the solver crosses in a few steps.
    let at = |size: f64| (size, size * size * rise(census, size));
    let schnabel = census.caught_by_marked / census.recaptured;
    let low = at((schnabel - census.most_marked).max(census.seen + 1.0));
    let high = at(schnabel + census.seen + 1.0);
    let near = roots::bracketed(|size| at(size).1, low, high, 0.25).unwrap_or(low.0);
    let falls = |size: f64| rise(census, size + 1.0) < 0.0;
    roots::first_whole(falls, census.seen, near).unwrap_or(f64::INFINITY)
}

/// The standard error from the expected information, Σ E(R)² / (N² var R).
pub(crate) fn standard_error(census: &Census, size: f64) -> f64 {
    let information = census.sum(|marked, caught, _| {
        let urn = Hypergeometric {
            population: size,
            marked,
            caught,
        };
        urn.mean().powi(2) / urn.variance()
    });
    size / information.sqrt()
}

/// The likelihood, given its [`maximum`].
fn profile(census: &Census, best: f64) -> Profile<impl Fn(f64) -> f64> {
    let asymptote = if best.is_finite() {
        f64::NEG_INFINITY
    } else {
        0.0
    };
    Profile::exact(
        |size| log_likelihood(census, size),
        census.seen,
        best,
        asymptote,
    )
}

/// Every whole N whose log-likelihood is within half the χ²₁ quantile of the largest.
pub(crate) fn limits(census: &Census, level: Level) -> Limits {
    limits_around(census, maximum(census), level)
}

/// As [`limits`], given the [`maximum`].
pub(super) fn limits_around(census: &Census, best: f64, level: Level) -> Limits {
    let real = profile(census, best).limits(level);
    Limits::new(real.lower.ceil(), real.upper.floor())
}

pub(crate) fn curve(census: &Census, level: Level) -> Table {
    let best = maximum(census);
    profile(census, best).table(limits_around(census, best, level))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::designs::schnabel::tests::{any_series, sunfish};
    use crate::numeric::{assert_close, seeded};
    use crate::study::Series;

    fn by_probabilities(census: &Census, population: f64) -> f64 {
        census.sum(|marked, caught, r| {
            Hypergeometric {
                population,
                marked,
                caught,
            }
            .ln_mass(r)
        })
    }

    #[test]
    fn it_is_the_product_of_hypergeometric_probabilities() {
        let lake = Series::new(&[(1e9 as u64, 0), (1e9 as u64, 990), (1e9 as u64, 2040)]).unwrap();
        for (series, one, other) in [(sunfish(), 135.0, 700.5), (lake, 9e14, 1e15)] {
            let census = Census::new(series.samples());
            assert_close(
                log_likelihood(&census, one) - log_likelihood(&census, other),
                by_probabilities(&census, one) - by_probabilities(&census, other),
                1e-9,
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn no_whole_number_beats_the_maximum(series in any_series()) {
            let census = Census::new(series.samples());
            prop_assume!(census.recaptured > 0.0);
            let top = by_probabilities(&census, maximum(&census));
            for extra in 0..400 {
                prop_assert!(by_probabilities(&census, census.seen + f64::from(extra)) <= top + 1e-10);
            }
        }
    }
}
