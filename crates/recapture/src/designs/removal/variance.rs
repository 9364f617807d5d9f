//! Zippin's large-sample variances, which all the equal-effort methods share.
//!
//! ```text
//! var N = N qᵏ (1 − qᵏ) / D        var p = q p² (1 − qᵏ) / (N D)
//! D = (1 − qᵏ)² − (kp)² qᵏ⁻¹
//! ```
//!
//! N is `size`, p is `chance`, q = 1 − p, and k is `passes`. Source: Zippin (1956).

/// The variance of the estimated size.
pub(crate) fn size_variance(size: f64, chance: f64, passes: f64) -> f64 {
    let (caught, divisor) = terms(chance, passes);
    size * (1.0 - chance).powf(passes) * caught / divisor
}

/// The variance of the estimated chance of capture on one pass.
pub(crate) fn chance_variance(size: f64, chance: f64, passes: f64) -> f64 {
    let (caught, divisor) = terms(chance, passes);
    (1.0 - chance) * chance * chance * caught / (size * divisor)
}

/// 1 − qᵏ and D.
fn terms(chance: f64, passes: f64) -> (f64, f64) {
    let hazard = -(-chance).ln_1p();
    let caught = -(-passes * hazard).exp_m1();
    // When hardly any are caught the two parts of D cancel, and its leading term is nearer.
    let divisor = if caught < 1e-3 {
        (1.0 - caught) * passes * passes * (passes * passes - 1.0) * hazard.powi(4) / 12.0
    } else {
        caught * caught - (passes * chance).powi(2) * (1.0 - chance).powf(passes - 1.0)
    };
    (caught, divisor)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn two_passes_give_seber_and_le_crens_variances() {
        for (first, second) in [(45.0f64, 11.0), (1e6, 1e6 - 1.0)] {
            let (fall, total) = (first - second, first + second);
            let (size, chance) = (first * first / fall, fall / first);
            let wanted = (first * second).powi(2) * total / fall.powi(4);
            assert_close(size_variance(size, chance, 2.0), wanted, 1e-9);
            let wanted = second * total / first.powi(3);
            assert_close(chance_variance(size, chance, 2.0), wanted, 1e-9);
        }
    }

    #[test]
    fn certain_capture_has_no_variance() {
        assert_eq!(size_variance(32.0, 1.0, 3.0), 0.0);
    }
}
