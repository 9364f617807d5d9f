//! The bootstrap, with percentile limits or Efron's (1987) bias-corrected and accelerated (BCa)
//! ones. A BCa limit is the replicates' quantile at
//!
//! ```text
//! Φ(b + (b + z)/(1 − a(b + z)))
//! ```
//!
//! where z is the normal quantile, Φ(b) the share of replicates below the estimate, and a a sixth
//! of the skewness of the estimate.

use super::Value;
use crate::interval::{Level, Limits};
use crate::numeric::distributions::{normal_cdf, normal_quantile};
use crate::numeric::mean_and_sd;
use crate::numeric::random::Stream;
use crate::{Monitor, Result, parallel};

/// Replicate i draws its study from stream i of `seed`, so threads cannot change the result.
///
/// An unbounded replicate counts as infinite. Any other with no estimate is dropped, and there are
/// no limits if most are.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bootstrap<'a> {
    pub replicates: usize,
    pub seed: u64,
    pub monitor: &'a Monitor,
}

impl Bootstrap<'_> {
    /// `replicate` draws a study and estimates from it.
    pub fn run(
        self,
        replicate: impl Fn(&mut Stream) -> Result<Value> + Sync,
    ) -> Result<Replicates> {
        let estimates =
            parallel::try_map(0..self.replicates, |number| self.one(number, &replicate));
        Ok(self.gather(estimates?))
    }

    /// The same on one thread, for replicates so cheap that they must share a buffer.
    pub fn run_serially(
        self,
        mut replicate: impl FnMut(&mut Stream) -> Result<Value>,
    ) -> Result<Replicates> {
        let estimates = (0..self.replicates).map(|number| self.one(number, &mut replicate));
        Ok(self.gather(estimates.collect::<Result<_>>()?))
    }

    fn one(
        self,
        number: usize,
        replicate: impl FnOnce(&mut Stream) -> Result<Value>,
    ) -> Result<Option<f64>> {
        self.monitor.check()?;
        Ok(replicate(&mut Stream::new(self.seed, number as u64))?.extended())
    }

    fn gather(self, estimates: Vec<Option<f64>>) -> Replicates {
        let mut estimates: Vec<f64> = estimates.into_iter().flatten().collect();
        if 2 * estimates.len() < self.replicates {
            estimates.clear();
        }
        estimates.sort_unstable_by(f64::total_cmp);
        Replicates(estimates)
    }
}

/// The replicates' estimates in rising order. The last may be infinite.
#[derive(Debug, Clone, Default)]
pub(crate) struct Replicates(Vec<f64>);

impl Replicates {
    /// Their standard deviation, unless one is infinite.
    pub fn se(&self) -> Option<f64> {
        standard_deviation(&self.0)
    }

    /// The standard deviation of the finite ones.
    pub fn se_of_finite(&self) -> Option<f64> {
        standard_deviation(&self.0[..self.0.partition_point(|size| size.is_finite())])
    }

    pub fn percentile(&self, level: Level) -> Limits {
        Limits::percentile(&self.0, level)
    }

    pub fn bca(&self, estimate: f64, acceleration: f64, level: Level) -> Limits {
        if self.0.is_empty() {
            return Limits::NONE;
        }
        let count = self.0.len() as f64;
        let below = |bound: f64| self.0.partition_point(|&replicate| replicate < bound) as f64;
        // Replicates that equal the estimate count half.
        let below = (below(estimate * (1.0 - 1e-9)) + below(estimate * (1.0 + 1e-9))) / 2.0;
        let bias = normal_quantile((below + 0.5) / (count + 1.0));
        let place = |z: f64| {
            let stretch = (1.0 - acceleration * (bias + z)).max(f64::MIN_POSITIVE);
            normal_cdf(bias + (bias + z) / stretch) * (count + 1.0)
        };
        let at = |place: f64| self.0[place.clamp(1.0, count) as usize - 1];
        Limits::new(at(place(-level.z()).floor()), at(place(level.z()).ceil()))
    }
}

fn standard_deviation(estimates: &[f64]) -> Option<f64> {
    Some(mean_and_sd(estimates).1).filter(|sd| estimates.len() > 1 && sd.is_finite())
}

/// BCa's acceleration, from each jackknife influence with the number of individuals that have it.
pub(crate) fn acceleration(influences: &[(f64, f64)]) -> f64 {
    let moment = |about: f64, power: i32| -> f64 {
        let parts = influences.iter();
        parts
            .map(|(value, count)| count * (value - about).powi(power))
            .sum()
    };
    let mean = moment(0.0, 1) / moment(0.0, 0);
    let acceleration = moment(mean, 3) / (6.0 * moment(mean, 2).powf(1.5));
    if acceleration.is_finite() {
        acceleration
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    /// The limits of 100 replicates, of which the first `failures` give `failure`.
    fn with_failures(failure: Value, failures: u32) -> Limits {
        let bootstrap = Bootstrap {
            replicates: 100,
            seed: 1,
            monitor: &Monitor::new(),
        };
        let mut number = 0;
        let replicates = bootstrap.run_serially(|_| {
            number += 1;
            Ok(if number <= failures {
                failure
            } else {
                Value::point(number.into())
            })
        });
        replicates.unwrap().percentile(Level::new(0.95))
    }

    #[test]
    fn unbounded_replicates_are_infinite_and_other_failures_are_dropped_unless_most_fail() {
        assert_eq!(
            with_failures(Value::unbounded(""), 10),
            Limits::new(12.0, f64::INFINITY)
        );
        assert_eq!(
            with_failures(Value::not_estimable(""), 10),
            Limits::new(12.0, 99.0)
        );
        assert!(!with_failures(Value::not_estimable(""), 51).exist());
    }

    #[test]
    fn with_no_bias_or_skew_the_limits_are_percentiles() {
        let replicates = Replicates((1..=999).map(f64::from).collect());
        let plain = replicates.bca(500.0, 0.0, Level::new(0.951));
        assert_eq!(plain, Limits::new(24.0, 976.0));
        // Φ(z/(1 − 0.1z)) at z = ∓1.96 is 0.0506 and 0.9926.
        let skewed = replicates.bca(500.0, 0.1, Level::new(0.95));
        assert_eq!(skewed, Limits::new(50.0, 993.0));
    }

    #[test]
    fn the_acceleration_of_a_share_is_a_sixth_of_the_binomial_skewness() {
        let skewness = (1.0 - 2.0 * 0.1) / (100.0 * 0.1 * 0.9f64).sqrt();
        let found = acceleration(&[(1.0, 10.0), (0.0, 90.0)]);
        assert_close(found, skewness / 6.0, 1e-12);
    }
}
