//! DeLury's regression of the logarithm of catch per effort on the effort already spent.
//!
//! ```text
//! ln(cᵢ/eᵢ) = ln(qN) − q·x        var N = s²N² [1/k + (x̄ − 1/q)²/Σ(x − x̄)²]
//! ```
//!
//! Pass i of k catches cᵢ with effort eᵢ, and x is the effort up to its middle. Sources: DeLury
//! (1947); Ricker (1975) for the half of eᵢ, without which N is too low.

use super::depletion::{Attempt, require_catch};
use super::line::Line;
use crate::inference::{Failure, require};
use crate::interval::{Level, Limits};
use crate::study::Passes;

fn line(passes: &Passes) -> Result<Line, Failure> {
    require_catch(passes)?;
    let all_caught = passes.catches().iter().all(|&caught| caught > 0.0);
    require(all_caught, "a catch of 0 has no logarithm")?;
    Line::new(passes, |pass| {
        let middle = pass.effort_before + pass.effort / 2.0;
        (middle, (pass.caught / pass.effort).ln())
    })
}

fn size(line: &Line, height: f64, fall: f64) -> f64 {
    (height + fall * line.mean_x).exp() / fall
}

pub(super) fn estimate(passes: &Passes) -> Attempt {
    let line = line(passes)?;
    let size = size(&line, line.mean_y, line.fall);
    line.depletion(size, size * line.variance_at(1.0 / line.fall).sqrt())
}

pub(super) fn limits(passes: &Passes, level: Level) -> Limits {
    line(passes).map_or(Limits::NONE, |line| {
        line.limits(level, |height, fall| size(&line, height, fall))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::removal::depletion::NO_DEPLETION;
    use crate::numeric::assert_close;

    #[test]
    fn halving_catches_give_the_area_under_the_curve() {
        let fit = estimate(&Passes::new(&[64, 32, 16, 8]).unwrap()).unwrap();
        assert_close(fit.rate, 2f64.ln(), 1e-12);
        assert_close(fit.size, 64.0 * 2f64.sqrt() / 2f64.ln(), 1e-12);
    }

    #[test]
    fn with_little_scatter_the_limits_are_the_t_interval() {
        let passes = Passes::new(&[100_000, 90_010, 80_990, 72_905, 65_610]).unwrap();
        let (fit, limits) = (
            estimate(&passes).unwrap(),
            limits(&passes, Level::new(0.95)),
        );
        assert_close(limits.upper - limits.lower, 2.0 * 3.182_446 * fit.se, 1e-4);
    }

    #[test]
    fn level_catches_get_no_slope_from_rounding() {
        let passes = Passes::with_effort(&[(7.0, 0.1), (3.0, 0.1), (7.0, 0.1)]).unwrap();
        assert_eq!(estimate(&passes), Err(NO_DEPLETION));
    }
}
