//! The size that maximises the full [likelihood](super::likelihood) when effort varies.
//!
//! ```text
//! var N = N I / D        var q = R / (N D)        D = R I − E²
//! I = Σ eᵢ² Qᵢ / pᵢ      R = (1 − Q)/Q
//! ```
//!
//! Pass i catches a share pᵢ = 1 − exp(−q eᵢ), Qᵢ is the share left after it and Q after the last,
//! and E is the whole effort. With equal effort these are Zippin's variances. Source: Gould and
//! Pollock (1997).

use super::depletion::{Attempt, Depletion, require_counts};
use super::likelihood::Likelihood;
use crate::Quantity;
use crate::study::{Pass, Passes};

pub(super) fn estimate(passes: &Passes) -> Attempt {
    require_counts(passes)?;
    let likelihood = Likelihood::with_effort(passes);
    let size = likelihood.peak()?;
    let rate = likelihood.catchability(size);
    let whole_effort: f64 = passes.efforts().iter().sum();
    let term = |pass: Pass| {
        pass.effort.powi(2) * (-rate * pass.effort_before).exp() / (rate * pass.effort).exp_m1()
    };
    let information: f64 = passes.iter().map(term).sum();
    let odds = (rate * whole_effort).exp_m1();
    let divisor = odds * information - whole_effort * whole_effort;
    Ok(Depletion {
        size,
        se: (size * information / divisor).sqrt(),
        quantity: Quantity::Catchability,
        rate,
        rate_se: (odds / (size * divisor)).sqrt(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::removal::moran;
    use crate::numeric::assert_close;

    #[test]
    fn equal_effort_gives_morans_estimate_and_zippins_variances() {
        let passes = Passes::with_effort(&[(52.0, 4.0), (31.0, 4.0), (10.0, 4.0)]).unwrap();
        let (fit, equal) = (
            estimate(&passes).unwrap(),
            moran::estimate(&passes).unwrap(),
        );
        assert_close(fit.size, equal.size, 1e-10);
        assert_close(fit.se, equal.se, 1e-9);
        assert_close(fit.rate_se * 4.0 * (1.0 - equal.rate), equal.rate_se, 1e-9);
    }
}
