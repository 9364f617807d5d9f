//! Confidence levels, limits, and the intervals that several designs share.

mod kind;

use crate::numeric::distributions::{beta_quantile, gamma_quantile, normal_quantile};
use crate::numeric::special::{logistic, logit};
use crate::{Options, Result};
pub use kind::Interval;

/// A confidence level, with the normal quantile that goes with it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Level {
    share: f64,
    z: f64,
}

impl Level {
    pub fn new(share: f64) -> Self {
        Self {
            share,
            z: -normal_quantile((1.0 - share) / 2.0),
        }
    }

    /// Reads `--level` as `0.95`, `95` or `95%`.
    pub fn from_options(options: &Options) -> Result<Self> {
        let wanted = "between 50% and 99.9999%, written as 0.95, 95 or 95%";
        let share = options.parse("level", wanted, |text| {
            let digits = text.trim_end_matches('%').trim();
            let value: f64 = digits.parse().ok()?;
            // Moving the decimal point in the text makes 99.9 exactly the same number as 0.999.
            let is_percent = value > 1.0 || text.ends_with('%');
            let share = if is_percent {
                format!("{digits}e-2").parse().ok()?
            } else {
                value
            };
            (0.5..=0.999_999).contains(&share).then_some(share)
        })?;
        Ok(Self::new(share.unwrap_or(0.95)))
    }

    /// The level itself: 0.95.
    pub fn share(self) -> f64 {
        self.share
    }

    /// The probability left in each tail: 0.025.
    pub fn tail(self) -> f64 {
        (1.0 - self.share) / 2.0
    }

    /// The normal quantile: 1.96.
    pub fn z(self) -> f64 {
        self.z
    }

    /// How far a log-likelihood falls from its top at the limits: half the χ²₁ quantile.
    pub fn drop(self) -> f64 {
        self.z * self.z / 2.0
    }
}

/// The ends of an interval. An infinite `upper` means no upper limit, and NaN no interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    pub lower: f64,
    pub upper: f64,
}

impl Limits {
    pub const NONE: Self = Self {
        lower: f64::NAN,
        upper: f64::NAN,
    };

    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    pub fn exist(self) -> bool {
        self.lower.is_finite() && self.lower <= self.upper
    }

    /// Raises both ends to `floor`, such as the number of animals seen.
    pub fn at_least(self, floor: f64) -> Self {
        let raise = |limit: f64| if limit < floor { floor } else { limit };
        Self::new(raise(self.lower), raise(self.upper))
    }

    /// Lowers both ends to `ceiling`.
    pub fn at_most(self, ceiling: f64) -> Self {
        let lower = |limit: f64| if limit > ceiling { ceiling } else { limit };
        Self::new(lower(self.lower), lower(self.upper))
    }

    /// Stretches limits that exist until they hold `estimate`.
    pub fn holding(self, estimate: f64) -> Self {
        match self.exist() {
            true => Self::new(self.lower.min(estimate), self.upper.max(estimate)),
            false => Self::NONE,
        }
    }

    /// Moves both ends out to whole numbers, since the truth is one.
    pub fn widened_to_whole(self) -> Self {
        Self::new(self.lower.floor(), self.upper.ceil())
    }

    /// `estimate` ± `multiple` · `se`.
    pub fn around(estimate: f64, se: f64, multiple: f64) -> Self {
        Self::new(estimate - multiple * se, estimate + multiple * se)
    }

    /// `estimate` ± z·`se`.
    pub fn normal(estimate: f64, se: f64, level: Level) -> Self {
        Self::around(estimate, se, level.z())
    }

    /// Limits that are symmetric in the logarithm of the number never seen (Chao 1987).
    pub fn log_normal(estimate: f64, se: f64, seen: f64, level: Level) -> Self {
        let unseen = estimate - seen;
        if unseen <= 0.0 {
            return Self::NONE;
        }
        let factor = (level.z() * (se / unseen).powi(2).ln_1p().sqrt()).exp();
        Self::new(seen + unseen / factor, seen + unseen * factor)
    }

    /// The same, where that logarithm is a coefficient whose standard error gave `se`.
    pub fn log_linear(estimate: f64, se: f64, seen: f64, level: Level) -> Self {
        let unseen = estimate - seen;
        let factor = (level.z() * (se / unseen)).exp();
        Self::new(seen + unseen / factor, seen + unseen * factor)
    }

    /// Limits for a probability that are symmetric in its log odds.
    pub fn logit(estimate: f64, se: f64, level: Level) -> Self {
        let log_odds = Self::normal(logit(estimate), se / (estimate * (1.0 - estimate)), level);
        let lower = logistic(log_odds.lower);
        // Near 0 or 1 the log odds' error is huge, and a limit such as 4e-60 means 0.
        let is_lost = lower < 1e-9 * estimate;
        Self::new(if is_lost { 0.0 } else { lower }, logistic(log_odds.upper))
    }

    /// Garwood's limits for the mean of a Poisson count.
    pub fn garwood(count: f64, level: Level) -> Self {
        let lower = if count > 0.0 {
            gamma_quantile(level.tail(), count)
        } else {
            0.0
        };
        Self::new(lower, gamma_quantile(1.0 - level.tail(), count + 1.0))
    }

    /// Clopper and Pearson's limits for the chance behind `count` successes in `trials`.
    pub fn clopper_pearson(count: f64, trials: f64, level: Level) -> Self {
        let failures = trials - count;
        let lower = if count > 0.0 {
            beta_quantile(level.tail(), count, failures + 1.0)
        } else {
            0.0
        };
        let upper = if failures > 0.0 {
            beta_quantile(1.0 - level.tail(), count + 1.0, failures)
        } else {
            1.0
        };
        Self::new(lower, upper)
    }

    /// Limits for `numerator / x` from these limits for a positive x.
    pub fn dividing(self, numerator: f64) -> Self {
        let upper = if self.lower <= 0.0 {
            f64::INFINITY
        } else {
            numerator / self.lower
        };
        Self::new(numerator / self.upper, upper)
    }

    /// The equal-tailed limits of bootstrap or posterior draws, in rising order.
    pub fn percentile(draws: &[f64], level: Level) -> Self {
        if draws.is_empty() {
            return Self::NONE;
        }

        let outside = ((draws.len() + 1) as f64 * level.tail()) as usize;
        let skipped = outside.saturating_sub(1);
        Self::new(draws[skipped], draws[draws.len() - 1 - skipped])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn level(text: &str) -> Result<f64> {
        Level::from_options(&Options::new().set("level", text)).map(Level::share)
    }

    #[test]
    fn a_level_may_be_a_share_or_a_percentage() {
        assert_eq!(
            ["0.999", "99.9", "99.9%"].map(|text| level(text).unwrap()),
            [0.999; 3]
        );
        assert!(
            ["1", "100", "0.95%", "0.05", "NaN", ""]
                .iter()
                .all(|text| level(text).is_err())
        );
    }

    #[test]
    fn garwood_limits_match_the_tables() {
        let limits = Limits::garwood(6.0, Level::new(0.95));
        assert_close(limits.lower, 2.2019, 1e-4);
        assert_close(limits.upper, 13.0595, 1e-4);
    }
}
