//! The profile likelihood of a population's size: its peak, its limits and its curve.

use std::cell::{Cell, OnceCell};

use crate::Table;
use crate::interval::{Level, Limits};
use crate::numeric::roots;

/// A search for the peak gives up at this multiple of its start, and the size counts as infinite.
const SEARCH_RANGE: f64 = 1e3;
/// Where each value takes a fit, a limit is found when the log-likelihood is this near its target.
const FITTED_TOLERANCE: f64 = 1e-8;
/// The steps in the curve that figures draw.
const CURVE_STEPS: u32 = 80;

/// A size at which a likelihood that rises for ever has all but reached its limit. It is
/// within about n²/N of that, with n seen.
pub(crate) fn horizon(seen: f64) -> f64 {
    (1e6 * seen * seen).min(1e26)
}

/// Where the maximum lies.
#[derive(Debug, Clone, Copy)]
enum Peak {
    /// Infinite if the likelihood rises for ever.
    At(f64),
    /// It is searched for when it is needed, to within `tolerance`.
    Below { ceiling: f64, tolerance: f64 },
}

/// A log-likelihood of N, maximised over the other parameters. The function gives NaN where that
/// maximum cannot be found, and there is then no interval.
pub(crate) struct Profile<F = Box<dyn Fn(f64) -> f64>> {
    log_likelihood: F,
    /// The least N possible.
    floor: f64,
    peak: Peak,
    /// Beyond this size the log-likelihood is taken to be the same as here.
    horizon: f64,
    /// Its limit as N grows without end, where a formula gives that.
    asymptote: Option<f64>,
    maximum: OnceCell<(f64, f64)>,
}

impl<F: Fn(f64) -> f64> Profile<F> {
    /// A profile that takes a fit at each size, and is highest at `best`, which may be infinite.
    pub fn fitted(log_likelihood: F, floor: f64, best: f64) -> Self {
        let far = Some(SEARCH_RANGE * best).filter(|far| far.is_finite());
        Self {
            log_likelihood,
            floor,
            peak: Peak::At(best),
            horizon: horizon(floor).max(far.unwrap_or(0.0)),
            asymptote: None,
            maximum: OnceCell::new(),
        }
    }

    /// The same, where all that is known of the peak is that it does not pass `ceiling`.
    pub fn peaking_below(log_likelihood: F, floor: f64, ceiling: f64, tolerance: f64) -> Self {
        Self {
            peak: Peak::Below { ceiling, tolerance },
            ..Self::fitted(log_likelihood, floor, ceiling)
        }
    }

    /// A profile that is accurate at any size, and tends to `asymptote`, which may be −∞. Its
    /// limits are found to the last digit.
    pub fn exact(log_likelihood: F, floor: f64, best: f64, asymptote: f64) -> Self {
        Self {
            horizon: f64::INFINITY,
            asymptote: Some(asymptote),
            ..Self::fitted(log_likelihood, floor, best)
        }
    }

    pub fn boxed(self) -> Profile
    where
        F: 'static,
    {
        Profile {
            log_likelihood: Box::new(self.log_likelihood),
            floor: self.floor,
            peak: self.peak,
            horizon: self.horizon,
            asymptote: self.asymptote,
            maximum: self.maximum,
        }
    }

    pub fn at(&self, size: f64) -> f64 {
        match self.asymptote {
            Some(asymptote) if size.is_infinite() => asymptote,
            _ => (self.log_likelihood)(size.min(self.horizon)),
        }
    }

    /// The likeliest size, and its log-likelihood.
    fn maximum(&self) -> (f64, f64) {
        *self.maximum.get_or_init(|| match self.peak {
            Peak::At(best) => (best, self.at(best)),
            Peak::Below { ceiling, tolerance } => {
                roots::maximum(&self.log_likelihood, self.floor, ceiling, tolerance)
            }
        })
    }

    /// The largest log-likelihood, which may only be approached.
    pub fn supremum(&self) -> f64 {
        self.maximum().1
    }

    /// Whether the likelihood interval reaches up to `size`, which may be infinite.
    pub fn reaches(&self, size: f64, level: Level) -> bool {
        let (best, supremum) = self.maximum();
        size <= best || self.at(size) > supremum - level.drop()
    }

    /// Every real N whose log-likelihood is within [`Level::drop`] of the largest. An unbounded
    /// estimate still has a lower limit.
    pub fn limits(&self, level: Level) -> Limits {
        let (best, supremum) = self.maximum();
        let target = supremum - level.drop();
        let tolerance = self.asymptote.map_or(FITTED_TOLERANCE, |_| 0.0);
        let (at_horizon, has_failed) = (OnceCell::new(), Cell::new(false));
        let margin = |size: f64| {
            let margin = match size {
                _ if size == best => supremum,
                _ if size < self.horizon => self.at(size),
                _ => *at_horizon.get_or_init(|| self.at(size)),
            } - target;
            has_failed.set(has_failed.get() || margin.is_nan());
            if margin.abs() < tolerance {
                0.0
            } else {
                margin
            }
        };
        let at_floor = margin(self.floor);
        let lower = if at_floor >= 0.0 {
            Some(self.floor)
        } else if best.is_finite() {
            roots::bracketed(margin, (self.floor, at_floor), (best, margin(best)), 0.0)
        } else {
            roots::above(margin, self.floor, self.floor)
        };
        let Some(lower) = lower else {
            return Limits::NONE;
        };
        let may_fall = best.is_finite() && self.asymptote.is_none_or(|end| end < target);
        let upper = may_fall.then(|| roots::above(margin, best, (best - lower).max(1.0)));
        match has_failed.get() {
            true => Limits::NONE,
            false => Limits::new(lower, upper.flatten().unwrap_or(f64::INFINITY)),
        }
    }

    /// The `likelihood` table, from a little below `limits` to a little above.
    pub fn table(&self, limits: Limits) -> Table {
        let lower = limits.lower.max(1.0);
        let upper = if limits.upper.is_finite() {
            limits.upper.max(lower + 2.0)
        } else {
            12.0 * lower
        };
        let margin = (upper / lower).powf(0.2).min(1.3);
        let (from, to) = ((lower / margin).max(self.floor), upper * margin);
        // Even steps in ln N put more points on the steep left side.
        self.table_along(|share| from * (to / from).powf(share))
    }

    /// The log-likelihood less its largest value, at the sizes that `size` gives from 0 to 1.
    pub fn table_along(&self, size: impl Fn(f64) -> f64) -> Table {
        let mut table = Table::new("likelihood", ["population", "log_likelihood"]);
        let supremum = self.supremum();
        for step in 0..=CURVE_STEPS {
            let size = size(f64::from(step) / f64::from(CURVE_STEPS));
            let relative = self.at(size) - supremum;
            if relative.is_finite() && size.is_finite() {
                table.push([size.into(), relative.into()]);
            }
        }
        table
    }
}

impl Profile {
    /// Maximises `with_slope`, a log-likelihood and its slope, from `start`. Gives the profile, the
    /// likeliest size (infinite if there is none) and its variance, or nothing if a fit fails.
    pub fn maximise(
        with_slope: impl Fn(f64) -> (f64, f64) + 'static,
        floor: f64,
        start: f64,
    ) -> Option<(Self, f64, f64)> {
        let (slope, horizon) = (|size: f64| with_slope(size).1, SEARCH_RANGE * start);
        let best = turning_point(slope, floor, start, horizon)?;
        let variance = if floor < best && best < horizon {
            let step = 1e-3 * (best - floor);
            2.0 * step / (slope(best - step) - slope(best + step))
        } else {
            f64::NAN
        };
        let best = if best < horizon { best } else { f64::INFINITY };
        let profile = Profile::fitted(move |size| with_slope(size).0, floor, best);
        let profile = Profile { horizon, ..profile }.boxed();
        (profile.supremum().is_finite()).then_some((profile, best, variance))
    }
}

/// The first place from `start` at which `slope` changes sign, or else `floor` or `horizon`.
fn turning_point(slope: impl Fn(f64) -> f64, floor: f64, start: f64, horizon: f64) -> Option<f64> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn parabola(size: f64) -> f64 {
        -(size - 100.0).powi(2) / 50.0
    }

    #[test]
    fn the_profile_of_a_parabola_is_the_normal_interval() {
        let level = Level::new(0.95);
        for limits in [
            Profile::exact(parabola, 0.0, 100.0, f64::NEG_INFINITY).limits(level),
            Profile::fitted(parabola, 50.0, 100.0).limits(level),
            Profile::peaking_below(parabola, 50.0, 300.0, 1e-4).limits(level),
        ] {
            assert_close(limits.lower, 90.200_18, 1e-6);
            assert_close(limits.upper, 109.799_82, 1e-6);
        }
    }

    #[test]
    fn a_likelihood_that_rises_for_ever_has_only_a_lower_limit() {
        let (rising, level) = (|size: f64| -50.0 / size, Level::new(0.95));
        for limits in [
            Profile::exact(rising, 5.0, f64::INFINITY, 0.0).limits(level),
            Profile::fitted(rising, 5.0, f64::INFINITY).limits(level),
        ] {
            assert_close(limits.lower, 50.0 / level.drop(), 1e-4);
            assert_eq!(limits.upper, f64::INFINITY);
        }
    }

    #[test]
    fn a_fit_that_fails_on_the_way_gives_no_limits_rather_than_an_endless_one() {
        let failing = |size| {
            if size < 105.0 {
                parabola(size)
            } else {
                f64::NAN
            }
        };
        let limits = Profile::fitted(failing, 50.0, 100.0).limits(Level::new(0.95));
        assert!(!limits.exist());
    }

    #[test]
    fn maximising_finds_a_peak_an_edge_or_no_end() {
        let with_slope = |size: f64| (parabola(size), (100.0 - size) / 25.0);
        for start in [50.0, 400.0] {
            let (_, best, variance) = Profile::maximise(with_slope, 50.0, start).unwrap();
            assert_close(best, 100.0, 1e-5);
            assert_close(variance, 25.0, 1e-6);
        }
        assert_eq!(
            Profile::maximise(with_slope, 120.0, 130.0).unwrap().1,
            120.0
        );
        let rising = |size: f64| (-50.0 / size, 50.0 / size / size);
        let (profile, best, _) = Profile::maximise(rising, 5.0, 9.0).unwrap();
        let upper = profile.limits(Level::new(0.95)).upper;
        assert_eq!([best, upper], [f64::INFINITY; 2]);
        assert!(Profile::maximise(|_| (f64::NAN, f64::NAN), 5.0, 9.0).is_none());
    }
}
