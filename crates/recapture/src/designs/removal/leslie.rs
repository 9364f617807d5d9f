//! Leslie's regression of catch per effort on the catch already removed.
//!
//! ```text
//! cᵢ/eᵢ = q (N − x)        var N = (s²/q²) [1/k + (N − x̄)²/Σ(x − x̄)²]
//! ```
//!
//! Pass i of k catches cᵢ with effort eᵢ, and x is the catch before it. Source: Leslie and Davis
//! (1939).

use super::depletion::Attempt;
use super::line::Line;
use crate::inference::Failure;
use crate::interval::{Level, Limits};
use crate::study::Passes;

pub(super) fn line(passes: &Passes) -> Result<Line, Failure> {
    Line::new(passes, |pass| {
        (pass.caught_before, pass.caught / pass.effort)
    })
}

fn size(line: &Line, height: f64, fall: f64) -> f64 {
    line.mean_x + height / fall
}

pub(super) fn estimate(passes: &Passes) -> Attempt {
    let line = line(passes)?;
    let size = size(&line, line.mean_y, line.fall);
    line.depletion(size, line.variance_at(size).sqrt() / line.fall)
}

pub(super) fn limits(passes: &Passes, level: Level) -> Limits {
    line(passes).map_or(Limits::NONE, |line| {
        line.limits(level, |height, fall| size(&line, height, fall))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::distributions::t_critical;

    #[test]
    fn catches_on_a_line_give_the_truth() {
        let passes = Passes::with_effort(&[(200.0, 2.0), (80.0, 1.0), (216.0, 3.0)]).unwrap();
        let fit = estimate(&passes).unwrap();
        assert_close(fit.size, 1000.0, 1e-12);
        assert_close(fit.rate, 0.1, 1e-12);
    }

    #[test]
    fn the_limits_are_fiellers() {
        let passes = Passes::new(&[90, 71, 44, 41, 22, 19]).unwrap();
        let (line, limits) = (line(&passes).unwrap(), limits(&passes, Level::new(0.95)));
        for limit in [limits.lower, limits.upper] {
            let statistic = line.at(limit).abs() / line.variance_at(limit).sqrt();
            assert_close(statistic, t_critical(0.025, 4.0), 1e-9);
        }
        assert!(limits.lower < limits.upper);
    }
}
