//! Zippin's estimate, from how the catch is shared among the passes, and its two-pass form.
//!
//! ```text
//! q/p − k qᵏ/(1 − qᵏ) = Σ(i − 1)cᵢ / T        N = T/(1 − qᵏ)
//! ```
//!
//! Pass i of k catches cᵢ, T is their total, p is the chance of capture and q = 1 − p. With two
//! passes, N = c₁²/(c₁ − c₂). Sources: Zippin (1956); Seber and Le Cren (1967).

use super::depletion::{Attempt, Depletion, NO_DEPLETION, require_equal_effort};
use crate::inference::require;
use crate::numeric::roots;
use crate::study::{Pass, Passes};

pub(super) fn estimate(passes: &Passes) -> Attempt {
    require_equal_effort(passes)?;
    let as_equal = passes.iter().zip(0..).map(|(pass, before)| Pass {
        effort: 1.0,
        effort_before: f64::from(before),
        ..pass
    });
    let hazard = catchability(as_equal).ok_or(NO_DEPLETION)?;
    let caught_within = |count: f64| -(-count * hazard).exp_m1();
    let size = passes.total() / caught_within(passes.count());
    Ok(Depletion::equal_effort(passes, size, caught_within(1.0)))
}

pub(super) fn two_pass(passes: &Passes) -> Attempt {
    require_equal_effort(passes)?;
    require(passes.count() == 2.0, "it needs exactly two passes")?;
    let (first, second) = (passes.catches()[0], passes.catches()[1]);
    if second >= first {
        return Err(NO_DEPLETION);
    }
    let fall = first - second;
    Ok(Depletion::equal_effort(
        passes,
        first * first / fall,
        fall / first,
    ))
}

/// The hazard of capture for a unit of effort that best explains the passes' shares of the catch.
/// It is infinite if the first pass took everything, and there is none without depletion.
pub(super) fn catchability(passes: impl Iterator<Item = Pass> + Clone) -> Option<f64> {
    let whole_effort: f64 = passes.clone().map(|pass| pass.effort).sum();
    if passes.clone().skip(1).all(|pass| pass.caught == 0.0) {
        return Some(f64::INFINITY);
    }
    // The effort that an animal should withstand before it is caught, less what it did withstand.
    let score = |hazard: f64| {
        let withstood = |effort: f64| effort * mean_wait(hazard * effort);
        let expected = withstood(whole_effort);
        (passes.clone())
            .map(|pass| pass.caught * (expected - pass.effort_before - withstood(pass.effort)))
            .sum::<f64>()
    };
    (score(0.0) > 0.0)
        .then(|| roots::above(score, 0.0, 1.0 / whole_effort))
        .flatten()
}

/// The mean of an exponential wait of rate `rate`, given that it is under 1.
fn mean_wait(rate: f64) -> f64 {
    if rate < 0.01 {
        0.5 - rate / 12.0 + rate.powi(3) / 720.0
    } else {
        1.0 / rate - 1.0 / rate.exp_m1()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn passes(catches: &[u64]) -> Passes {
        Passes::new(catches).unwrap()
    }

    #[test]
    fn catches_that_fall_exactly_give_the_truth() {
        let fit = estimate(&passes(&[400, 240, 144])).unwrap();
        assert_close(fit.size, 1000.0, 1e-12);
        assert_close(fit.rate, 0.4, 1e-12);
    }

    #[test]
    fn two_passes_have_the_closed_form() {
        for catches in [[45, 11], [1_000_000, 999_999], [7, 0]] {
            let (solved, closed) = (estimate(&passes(&catches)), two_pass(&passes(&catches)));
            assert_close(solved.unwrap().size, closed.unwrap().size, 1e-8);
        }
    }

    #[test]
    fn level_catches_have_no_estimate() {
        assert_eq!(estimate(&passes(&[5, 9, 5])), Err(NO_DEPLETION));
        assert_eq!(two_pass(&passes(&[5, 5])), Err(NO_DEPLETION));
    }
}
