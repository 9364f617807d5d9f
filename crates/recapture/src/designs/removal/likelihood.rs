//! The full likelihood of the catches, with the catchability profiled out.
//!
//! ```text
//! ln L = ln N!/(N − T)! + Σ cᵢ ln(1 − exp(−q eᵢ)) − q Σ eᵢ (N − Kᵢ)
//! ```
//!
//! Pass i catches cᵢ with effort eᵢ, Kᵢ is the catch up to and including it, T is the whole catch
//! and q the catchability. Sources: Moran (1951) for equal effort; Gould and Pollock (1997).
//!
//! With small catches this leans towards small N, and its interval is too often below the truth.
//! The adjusted form puts n ln n − n for each ln n!, which removes the lean. Its peak is Zippin's
//! estimate.

use super::depletion::NO_DEPLETION;
use crate::inference::{Failure, Profile};
use crate::interval::{Level, Limits};
use crate::numeric::roots;
use crate::numeric::special::{divergence, ln_falling_share, ln_falling_slope, x_ln_y};
use crate::study::{Pass, Passes};

/// The likelihood of counts, of which there is at least one.
pub(super) struct Likelihood<'a> {
    passes: &'a Passes,
    is_equal: bool,
    is_adjusted: bool,
    total: f64,
    whole_effort: f64,
    /// Σ eᵢ (T − Kᵢ): the effort withstood by animals that a later pass caught.
    withstood: f64,
    /// Σ cᵢ eᵢ.
    successful: f64,
}

impl<'a> Likelihood<'a> {
    /// With every pass counted as one unit of effort.
    pub fn equal_effort(passes: &'a Passes) -> Self {
        Self::new(passes, true)
    }

    pub fn with_effort(passes: &'a Passes) -> Self {
        Self::new(passes, false)
    }

    pub fn adjusted(mut self) -> Self {
        self.is_adjusted = true;
        self
    }

    fn new(passes: &'a Passes, is_equal: bool) -> Self {
        let mut likelihood = Self {
            passes,
            is_equal,
            is_adjusted: false,
            total: passes.total(),
            whole_effort: 0.0,
            withstood: 0.0,
            successful: 0.0,
        };
        for pass in passes.iter() {
            let effort = likelihood.effort(pass);
            likelihood.whole_effort += effort;
            likelihood.withstood += effort * (likelihood.total - pass.caught_before - pass.caught);
            likelihood.successful += effort * pass.caught;
        }
        likelihood
    }

    fn effort(&self, pass: Pass) -> f64 {
        if self.is_equal { 1.0 } else { pass.effort }
    }

    /// Σ eᵢ (N − Kᵢ).
    fn escapes(&self, size: f64) -> f64 {
        self.withstood + (size - self.total) * self.whole_effort
    }

    /// The likeliest catchability for `size`; infinite if no animal ever escaped.
    pub fn catchability(&self, size: f64) -> f64 {
        let escapes = self.escapes(size);
        if self.is_equal || escapes == 0.0 {
            return (self.total / escapes).ln_1p();
        }
        let score = |rate: f64| {
            let gain = |pass: Pass| pass.caught * pass.effort / (rate * pass.effort).exp_m1();
            self.passes.iter().map(gain).sum::<f64>() - escapes
        };
        let least = self.total / (escapes + self.successful / 2.0);
        roots::between(score, least, self.total / escapes).unwrap_or(least)
    }

    /// The log-likelihood of `size`, less its limit for an endless population.
    pub fn at(&self, size: f64) -> f64 {
        let (rate, escapes) = (self.catchability(size), self.escapes(size));
        let scale = size * self.whole_effort / self.total;
        let per_effort = |effort: f64| -(-rate * effort).exp_m1() / effort * scale;
        let captures = if self.is_equal {
            x_ln_y(self.total, per_effort(1.0))
        } else {
            let term = |pass: Pass| x_ln_y(pass.caught, per_effort(pass.effort));
            self.passes.iter().map(term).sum()
        };
        let misses = if escapes > 0.0 { rate * escapes } else { 0.0 };
        let orders = if self.is_adjusted {
            -divergence(size - self.total, size)
        } else {
            ln_falling_share(size, self.total)
        };
        orders + captures + (self.total - misses)
    }

    /// The likeliest real size, which is at least the catch.
    pub fn peak(&self) -> Result<f64, Failure> {
        let lean = if self.is_adjusted { 0.0 } else { 1.0 };
        if 2.0 * self.withstood + self.successful >= (self.total + lean) * self.whole_effort {
            return Err(NO_DEPLETION);
        }
        let slope = |size: f64| {
            let gain = if self.is_adjusted {
                (self.total / (size - self.total)).ln_1p()
            } else {
                ln_falling_slope(size, self.total)
            };
            gain - self.catchability(size) * self.whole_effort
        };
        if self.withstood == 0.0 || slope(self.total) <= 0.0 {
            return Ok(self.total);
        }
        roots::above(slope, self.total, self.total / 4.0).ok_or(NO_DEPLETION)
    }

    pub fn profile(&self) -> Profile<impl Fn(f64) -> f64> {
        let best = self.peak().unwrap_or(f64::INFINITY);
        Profile::exact(|size| self.at(size), self.total, best, 0.0)
    }

    /// The profile likelihood interval. Without depletion it still has a lower limit.
    pub fn limits(&self, level: Level) -> Limits {
        let limits = self.profile().limits(level);
        // Rounding is a correction for continuity, which matters when few animals are left.
        if self.is_adjusted {
            Limits::new(limits.lower.round(), limits.upper.round())
        } else {
            limits
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::mass::ln_binomial;

    #[test]
    fn it_is_a_chain_of_binomials() {
        let passes = Passes::with_effort(&[(30.0, 2.0), (6.0, 1.0), (11.0, 3.5)]).unwrap();
        let likelihood = Likelihood::with_effort(&passes);
        let chain = |size: f64, rate: f64| -> f64 {
            let step = |pass: Pass| {
                let chance = 1.0 - (-rate * pass.effort).exp();
                ln_binomial(pass.caught, size - pass.caught_before, chance)
            };
            passes.iter().map(step).sum()
        };
        let profile = |size: f64| roots::maximum(|rate| chain(size, rate), 1e-3, 3.0, 1e-9).1;
        for size in [47.0, 55.5, 400.0] {
            let fall = likelihood.at(size) - likelihood.at(50.0);
            assert_close(fall, profile(size) - profile(50.0), 1e-9);
        }
        assert!(likelihood.at(1e12).abs() < 1e-8);
    }

    #[test]
    fn the_adjusted_peak_is_zippins_estimate() {
        let passes = Passes::new(&[9, 4, 3]).unwrap();
        let peak = Likelihood::equal_effort(&passes).adjusted().peak().unwrap();
        assert_close(
            peak,
            crate::designs::removal::zippin::estimate(&passes)
                .unwrap()
                .size,
            1e-12,
        );
    }

    #[test]
    fn level_efforts_change_nothing() {
        let passes = Passes::with_effort(&[(30.0, 7.0), (16.0, 7.0), (11.0, 7.0)]).unwrap();
        let level = Level::new(0.95);
        let (equal, given) = (
            Likelihood::equal_effort(&passes).limits(level),
            Likelihood::with_effort(&passes).limits(level),
        );
        assert_close(given.lower, equal.lower, 1e-9);
        assert_close(given.upper, equal.upper, 1e-9);
    }

    #[test]
    fn rising_catches_have_only_a_lower_limit() {
        let (passes, level) = (Passes::new(&[100, 75, 240]).unwrap(), Level::new(0.95));
        let likelihood = Likelihood::equal_effort(&passes);
        let limits = likelihood.limits(level);
        assert_eq!(limits.upper, f64::INFINITY);
        assert_close(likelihood.at(limits.lower), -level.drop(), 1e-9);
    }
}
