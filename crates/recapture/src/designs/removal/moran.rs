//! The sizes that maximise the full [likelihood](super::likelihood) with equal effort: Moran's
//! (1951) real one, and Burnham's whole one, as in MicroFish (Van Deventer and Platts 1983).

use super::depletion::{Attempt, Depletion, require_equal_effort};
use super::likelihood::Likelihood;
use crate::study::Passes;

pub(super) fn estimate(passes: &Passes) -> Attempt {
    require_equal_effort(passes)?;
    let size = Likelihood::equal_effort(passes).peak()?;
    Ok(Depletion::at_size(passes, size))
}

pub(super) fn burnham(passes: &Passes) -> Attempt {
    require_equal_effort(passes)?;
    let likelihood = Likelihood::equal_effort(passes);
    let below = likelihood.peak()?.floor();
    let rises = likelihood.at(below + 1.0) > likelihood.at(below);
    Ok(Depletion::at_size(
        passes,
        below + f64::from(u8::from(rises)),
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::seeded;
    use crate::numeric::special::{ln_falling, x_ln_y};

    fn log_likelihood([first, second, third]: [u64; 3], size: f64) -> f64 {
        let total = (first + second + third) as f64;
        let exposed = 3.0 * size - (2 * first + second) as f64;
        let chance = total / exposed;
        ln_falling(size, total) + x_ln_y(total, chance) + x_ln_y(exposed - total, 1.0 - chance)
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn no_size_is_likelier(catches in [12..40u64, 0..20u64, 0..10u64]) {
            let passes = Passes::new(&catches).unwrap();
            let real = log_likelihood(catches, estimate(&passes).unwrap().size);
            let whole = log_likelihood(catches, burnham(&passes).unwrap().size);
            let best = (0..600).map(|more| log_likelihood(catches, passes.total() + f64::from(more)));
            let best = best.fold(f64::NEG_INFINITY, f64::max);
            prop_assert!((whole - best).abs() < 1e-10 && real >= best - 1e-10);
        }
    }

    #[test]
    fn the_estimate_is_finite_just_when_the_catches_fall_enough() {
        // 2X > (T − 1)(k − 1) − 1.
        assert!(estimate(&Passes::new(&[5, 9, 6]).unwrap()).is_ok());
        assert!(estimate(&Passes::new(&[5, 9, 7]).unwrap()).is_err());
    }
}
