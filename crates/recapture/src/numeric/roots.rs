//! Root finding and one-dimensional maxima. Searches widen until they succeed, so no range can
//! cut an answer off.

/// Beyond this a search for a population's size gives up, and the size counts as infinite.
pub(crate) const HORIZON: f64 = 1e30;

/// A root of `f` between two points at which its signs differ, to nearly the last digit.
pub(crate) fn between(mut f: impl FnMut(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    let (at_low, at_high) = (f(low), f(high));
    bracketed(f, (low, at_low), (high, at_high), 0.0)
}

/// The first root of `f` above `start` that steps of `step`, four times that, ... bracket.
pub(crate) fn above(mut f: impl FnMut(f64) -> f64, start: f64, mut step: f64) -> Option<f64> {
    let mut low = (start, f(start));
    while low.0 < HORIZON && step > 0.0 {
        let high = (low.0 + step, f(low.0 + step));
        if low.1 == 0.0 || (low.1 > 0.0) != (high.1 > 0.0) {
            return bracketed(f, low, high, 0.0);
        }
        low = high;
        step *= 4.0;
    }
    None
}

/// Chandrupatla's (1997) method, from two points `(x, f(x))` whose signs differ: inverse quadratic
/// steps where they are safe, bisection elsewhere. Stops within `tolerance` of the root.
pub(crate) fn bracketed(
    mut f: impl FnMut(f64) -> f64,
    mut newest: (f64, f64),
    mut other: (f64, f64),
    tolerance: f64,
) -> Option<f64> {
    if newest.1 == 0.0 || other.1 == 0.0 {
        return Some(if newest.1 == 0.0 { newest.0 } else { other.0 });
    }
    if newest.1.is_nan() || other.1.is_nan() || (newest.1 > 0.0) == (other.1 > 0.0) {
        return None;
    }
    let mut share = 0.5;
    for _ in 0..2200 {
        let x = newest.0 + share * (other.0 - newest.0);
        let point = (x, f(x));
        if point.1.is_nan() {
            return None;
        }
        let dropped = if (point.1 > 0.0) == (newest.1 > 0.0) {
            newest
        } else {
            std::mem::replace(&mut other, newest)
        };
        newest = point;
        let best = if newest.1.abs() < other.1.abs() {
            newest
        } else {
            other
        };
        let precision = tolerance
            .max(2.0 * f64::EPSILON * best.0.abs())
            .max(f64::MIN_POSITIVE);
        let least = precision / (other.0 - newest.0).abs();
        if best.1 == 0.0 || least >= 0.5 {
            return Some(best.0);
        }
        let ((xa, fa), (xb, fb), (xc, fc)) = (newest, other, dropped);
        let (along, up) = ((xa - xb) / (xc - xb), (fa - fb) / (fc - fb));
        share = if up * up < along && (1.0 - up).powi(2) < 1.0 - along {
            fa / (fb - fa) * fc / (fb - fc)
                + (xc - xa) / (xb - xa) * fa / (fc - fa) * fb / (fc - fb)
        } else {
            0.5
        };
        share = if share.is_nan() {
            0.5
        } else {
            share.clamp(least, 1.0 - least)
        };
    }
    None
}

/// The smallest whole number from `floor` up at which `holds` is true, given that it stays true
/// from there on. The search starts at `guess`, and takes fewer steps the nearer that is.
pub(crate) fn first_whole(
    mut holds: impl FnMut(f64) -> bool,
    floor: f64,
    guess: f64,
) -> Option<f64> {
    let start = guess.floor().clamp(floor, HORIZON.max(floor));
    let start = if start.is_nan() { floor } else { start };
    let mut step = (start * f64::EPSILON).ceil().max(1.0);
    let (mut fails, mut passes) = (start, start);
    if holds(start) {
        loop {
            if passes <= floor {
                return Some(floor);
            }
            fails = (passes - step).max(floor);
            if !holds(fails) {
                break;
            }
            passes = fails;
            step *= 2.0;
        }
    } else {
        loop {
            passes = fails + step;
            if passes > HORIZON {
                return None;
            }
            if holds(passes) {
                break;
            }
            fails = passes;
            step *= 2.0;
        }
    }
    loop {
        let middle = (fails + (passes - fails) / 2.0).floor();
        if middle <= fails || middle >= passes {
            return Some(passes);
        }
        *(if holds(middle) {
            &mut passes
        } else {
            &mut fails
        }) = middle;
    }
}

/// Where `f` is largest between `low` and `high`, to within `tolerance`, and its value there, by
/// golden sections. `f` must have one peak, which may be at an end.
pub(crate) fn maximum(
    mut f: impl FnMut(f64) -> f64,
    mut low: f64,
    mut high: f64,
    tolerance: f64,
) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105_1;
    let mut at = |x: f64| (x, f(x));
    let mut left = at(low + GOLDEN * (high - low));
    let mut right = at(high - GOLDEN * (high - low));
    while high - low > tolerance && left.0 < right.0 {
        if left.1 < right.1 {
            (low, left) = (left.0, right);
            right = at(high - GOLDEN * (high - low));
        } else {
            (high, right) = (right.0, left);
            left = at(low + GOLDEN * (high - low));
        }
    }
    if left.1 < right.1 { right } else { left }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_far_root_is_found() {
        assert_close(
            above(|x| 1e20 / x - 3.0, 1.0, 1.0).unwrap(),
            1e20 / 3.0,
            1e-14,
        );
        assert_close(
            between(|x| x * x - 2.0, 0.0, 9.0).unwrap(),
            2f64.sqrt(),
            1e-15,
        );
        assert_close(between(f64::ln, 0.0, 9.0).unwrap(), 1.0, 1e-15);
    }

    #[test]
    fn no_root_is_none() {
        assert_eq!(above(|x| 1.0 / x, 1.0, 1.0), None);
        assert_eq!(between(|_| f64::NAN, 0.0, 1.0), None);
        assert_eq!(first_whole(|_| false, 0.0, 5.0), None);
    }

    #[test]
    fn the_first_whole_number_does_not_depend_on_the_guess() {
        for guess in [f64::NAN, 0.0, 36.0, 37.0, 38.0, 1e25, f64::INFINITY] {
            assert_eq!(first_whole(|n| n > 36.5, 3.0, guess), Some(37.0));
            assert_eq!(first_whole(|_| true, 3.0, guess), Some(3.0));
        }
    }

    #[test]
    fn a_peak_is_found() {
        assert_close(
            maximum(|x| -(x - 2.0).powi(2), -10.0, 50.0, 1e-8).0,
            2.0,
            1e-7,
        );
    }
}
