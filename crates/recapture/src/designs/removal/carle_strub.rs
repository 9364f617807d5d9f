//! Carle and Strub's estimate, which averages the likelihood over a uniform chance of capture and
//! so is always finite. It is the smallest whole N ≥ T with
//!
//! ```text
//! (N + 1)/(N − T + 1) · Πⱼ (kN − X − T + j)/(kN − X + 1 + j) ≤ 1        j = 1 … k
//! ```
//!
//! T is the total of k catches cᵢ, and X = Σ(k − i)cᵢ. Source: Carle and Strub (1978).

use super::depletion::{Attempt, Depletion, NO_DEPLETION, exposures, require_equal_effort};
use crate::numeric::roots;
use crate::study::Passes;

pub(super) fn estimate(passes: &Passes) -> Attempt {
    require_equal_effort(passes)?;
    let total = passes.total();
    let is_past_peak = |size: f64| {
        let exposed = exposures(passes, size);
        let gain = (total / (size - total + 1.0)).ln_1p();
        let loss: f64 = (1..=passes.catches().len())
            .map(|pass| ((total + 1.0) / (exposed - total + pass as f64)).ln_1p())
            .sum();
        // A product of exactly 1 must not be lost to rounding.
        gain <= loss * (1.0 + 4.0 * f64::EPSILON)
    };
    let size = roots::first_whole(is_past_peak, total, total).ok_or(NO_DEPLETION)?;
    Ok(Depletion::at_size(passes, size))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::seeded;

    /// The definition, stepped through in whole numbers.
    fn by_steps(catches: [u64; 3]) -> f64 {
        let [first, second, third] = catches.map(u128::from);
        let (total, early) = (first + second + third, 2 * first + second);
        let holds = |&size: &u128| {
            let product = |from: u128| (from + 1) * (from + 2) * (from + 3);
            (size + 1) * product(3 * size - early - total)
                <= (size - total + 1) * product(3 * size - early + 1)
        };
        (total..).find(holds).unwrap() as f64
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_search_finds_the_smallest_whole_size(catches in [1..40u64, 0..30u64, 0..20u64]) {
            let fit = estimate(&Passes::new(&catches).unwrap()).unwrap();
            prop_assert_eq!(fit.size, by_steps(catches));
        }
    }
}
