//! The profile likelihood of the population's size.

use std::cell::{Cell, OnceCell};

use crate::interval::{Level, Limits};
use crate::numeric::roots;

/// A climb gives up at this multiple of its start, and the size then counts as infinite.
const REACH: f64 = 1e3;
/// A limit is found when the log-likelihood is this near its target.
const NEAR: f64 = 1e-8;

/// A log-likelihood of N, maximised over the other parameters. NaN where that fails.
pub(super) struct Curve {
    height: Box<dyn Fn(f64) -> f64>,
    /// The least N possible.
    pub floor: f64,
    /// A size that the peak does not pass.
    ceiling: f64,
    /// Heights beyond this size are taken to be the same as here.
    horizon: f64,
    peak: OnceCell<(f64, f64)>,
}

impl Curve {
    /// A curve that is highest at `best`, which may be infinite.
    pub fn new(height: impl Fn(f64) -> f64 + 'static, floor: f64, best: f64) -> Self {
        let best = if best.is_finite() { best } else { far(floor) };
        let top = height(best);
        Self {
            peak: OnceCell::from((best, top)),
            ..Self::peaking_below(height, floor, best)
        }
    }

    /// A curve whose peak is searched for when it is needed.
    pub fn peaking_below(height: impl Fn(f64) -> f64 + 'static, floor: f64, ceiling: f64) -> Self {
        Self {
            height: Box::new(height),
            floor,
            ceiling,
            horizon: far(floor).max(REACH * ceiling),
            peak: OnceCell::new(),
        }
    }

    /// Follows `profile`, which gives a height and its slope, uphill from `start`. Gives the curve,
    /// the best size (infinite if there is none) and its variance, or nothing if `profile` fails.
    pub fn climb(
        profile: impl Fn(f64) -> (f64, f64) + 'static,
        floor: f64,
        start: f64,
    ) -> Option<(Self, f64, f64)> {
        let (slope, horizon) = (|size: f64| profile(size).1, REACH * start);
        let best = uphill(slope, floor, start, horizon)?;
        let variance = if floor < best && best < horizon {
            let step = 1e-3 * (best - floor);
            2.0 * step / (slope(best - step) - slope(best + step))
        } else {
            f64::NAN
        };
        let curve = Self {
            horizon,
            ..Self::new(move |size| profile(size).0, floor, best)
        };
        let size = if best < horizon { best } else { f64::INFINITY };
        curve
            .peak()
            .1
            .is_finite()
            .then_some((curve, size, variance))
    }

    pub fn height(&self, size: f64) -> f64 {
        (self.height)(size.min(self.horizon))
    }

    /// Where it is highest, and how high.
    pub fn peak(&self) -> (f64, f64) {
        *self.peak.get_or_init(|| {
            let tolerance = 1e-4 * (self.ceiling - self.floor).sqrt();
            roots::maximum(&self.height, self.floor, self.ceiling, tolerance)
        })
    }

    /// Whether the likelihood interval reaches up to `size`, which may be infinite.
    pub fn reaches(&self, size: f64, level: Level) -> bool {
        let (best, top) = self.peak();
        size <= best || self.height(size) > top - level.drop()
    }

    pub fn limits(&self, level: Level) -> Limits {
        let (best, top) = self.peak();
        let target = top - level.drop();
        let (at_horizon, has_failed) = (OnceCell::new(), Cell::new(false));
        let height = |size: f64| {
            let height = match size {
                _ if size == best => top,
                _ if size < self.horizon => self.height(size),
                _ => *at_horizon.get_or_init(|| self.height(size)),
            };
            has_failed.set(has_failed.get() || height.is_nan());
            if (height - target).abs() < NEAR {
                target
            } else {
                height
            }
        };
        let limits = Limits::profile(height, self.floor, best, top, level);
        if has_failed.get() {
            Limits::NONE
        } else {
            limits
        }
    }
}

/// The first place from `start` at which `slope` changes sign, or else `floor` or `horizon`.
fn uphill(slope: impl Fn(f64) -> f64, floor: f64, start: f64, horizon: f64) -> Option<f64> {
    let at = |size: f64| (size, slope(size));
    let mut point = at(start.max(floor * (1.0 + 1e-9) + 0.01));
    let is_rising = point.1 > 0.0;
    loop {
        let unseen = point.0 - floor;
        if point.1.is_nan() {
            return None;
        } else if point.0 >= horizon {
            return Some(horizon);
        } else if unseen < 1e-3 + 1e-12 * floor {
            return Some(floor);
        }
        let next = at(match is_rising {
            true => horizon.min(floor + 2.0 * unseen + 1.0),
            false => floor + unseen / 4.0,
        });
        if (next.1 > 0.0) != is_rising {
            return roots::bracketed(slope, point, next, 1e-6 * unseen);
        }
        point = next;
    }
}

/// A size at which a likelihood that rises for ever has all but reached its limit.
pub(super) fn far(seen: f64) -> f64 {
    (1e5 * seen).max(1e3 * seen * seen)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_climb_finds_a_peak_an_edge_or_no_end() {
        let parabola = |n: f64| (-(n - 100.0).powi(2) / 50.0, (100.0 - n) / 25.0);
        for start in [50.0, 400.0] {
            let (curve, best, variance) = Curve::climb(parabola, 50.0, start).unwrap();
            assert_close(best, 100.0, 1e-5);
            assert_close(variance, 25.0, 1e-6);
            assert_close(curve.limits(Level::new(0.95)).upper, 109.799_82, 1e-6);
        }
        assert_eq!(Curve::climb(parabola, 120.0, 130.0).unwrap().1, 120.0);
        let (curve, best, _) = Curve::climb(|n| (-50.0 / n, 50.0 / n / n), 5.0, 9.0).unwrap();
        assert_eq!(
            [best, curve.limits(Level::new(0.95)).upper],
            [f64::INFINITY; 2]
        );
        assert!(Curve::climb(|_| (f64::NAN, f64::NAN), 5.0, 9.0).is_none());
    }
}
