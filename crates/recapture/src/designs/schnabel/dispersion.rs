//! Binomial likelihoods for the recaptures, plain or with one extra parameter, maximised over real
//! N by finding the root of the profile's slope.

use super::Census;
use crate::inference::Profile;
use crate::interval::{Level, Limits};
use crate::numeric::mass::ln_binomial;
use crate::numeric::roots;

/// A likelihood in N and one extra parameter, which is 0 in the plain binomial model.
pub(super) trait Dispersion {
    /// The best value of the extra parameter for this N.
    fn extra(census: &Census, size: f64) -> f64;
    fn log_likelihood(census: &Census, size: f64, extra: f64) -> f64;
    /// The derivative of the log-likelihood in ln N.
    fn slope(census: &Census, size: f64, extra: f64) -> f64;

    fn profile(census: &Census, size: f64) -> f64 {
        Self::log_likelihood(census, size, Self::extra(census, size))
    }

    /// At the best extra parameter, the partial slope is the profile's.
    fn profile_slope(census: &Census, size: f64) -> f64 {
        Self::slope(census, size, Self::extra(census, size))
    }

    /// The N with the largest likelihood: at least M*, and infinite with no recaptures.
    fn maximum(census: &Census) -> f64 {
        if census.recaptured == 0.0 {
            return f64::INFINITY;
        }
        let slope = |size: f64| Self::profile_slope(census, size);
        let floor = census.most_marked * (1.0 + 1e-14);
        let start = (census.caught_by_marked / census.recaptured).max(floor);
        if slope(start) > 0.0 {
            roots::above(slope, start, start / 8.0).unwrap_or(f64::INFINITY)
        } else {
            roots::between(slope, floor, start).unwrap_or(census.most_marked)
        }
    }

    /// From the curvature of the profile.
    fn standard_error(census: &Census, size: f64) -> f64 {
        let step = 1e-4 * (size - census.most_marked);
        let fall =
            Self::profile_slope(census, size - step) - Self::profile_slope(census, size + step);
        (2.0 * step * size / fall).sqrt()
    }

    fn limits(census: &Census, size: f64, level: Level) -> Limits {
        if size.is_infinite() {
            return Limits::NONE;
        }
        let profile = |size: f64| Self::profile(census, size);
        Profile::exact(profile, census.most_marked, size, f64::NEG_INFINITY).limits(level)
    }
}

/// Each sample's recaptures are binomial with chance M/N.
pub(super) struct Plain;

impl Dispersion for Plain {
    fn extra(_: &Census, _: f64) -> f64 {
        0.0
    }

    fn log_likelihood(census: &Census, size: f64, _: f64) -> f64 {
        census.sum(|marked, caught, recaptured| ln_binomial(recaptured, caught, marked / size))
    }

    fn slope(census: &Census, size: f64, _: f64) -> f64 {
        census.sum(|marked, caught, recaptured| binomial_slope(marked, caught, recaptured, size))
    }
}

/// One sample's term of the plain slope: DM/(N − M) − R.
pub(super) fn binomial_slope(marked: f64, caught: f64, recaptured: f64, size: f64) -> f64 {
    let unmarked = caught - recaptured;
    if unmarked == 0.0 {
        -recaptured
    } else {
        unmarked * marked / (size - marked) - recaptured
    }
}
