//! Efron's (1987) bias-corrected and accelerated (BCa) bootstrap limits.
//!
//! A replicate resamples the whole estimated population, those on no list included, so the number
//! seen varies as it would in a new study. A limit is the replicates' quantile at
//!
//! ```text
//! Φ(b + (b + z)/(1 − a(b + z)))
//! ```
//!
//! where z is the normal quantile, Φ(b) the share of replicates below the estimate, and a a sixth
//! of the skewness of the estimate, found by leaving out one person at a time.

use super::Job;
use crate::interval::{Level, Limits};
use crate::numeric::distributions::{normal_cdf, normal_quantile};
use crate::numeric::mean_and_sd;
use crate::numeric::random::Stream;
use crate::{Estimate, Interval, Result};

/// The jackknife leaves out one person of each pattern, or of about this many evenly spaced ones.
const MOST_LEFT_OUT: usize = 200;

/// Patterns with their people, of whom there may be none.
pub(super) type Patterns = [(usize, u64)];

/// The number of replicates when none is asked for: each list more doubles the time of one, and
/// `--stress` makes a bootstrap in each of its own replicates.
pub(super) fn default_replicates(lists: usize, is_stress: bool) -> usize {
    if lists > 12 || is_stress { 200 } else { 1000 }
}

/// `row` with the bootstrap's limits and standard error. A replicate in which `estimator` has no
/// value counts as infinitely large.
pub(super) fn with_limits(
    row: Estimate,
    job: &Job,
    estimator: impl Fn(&Patterns) -> f64 + Sync,
) -> Result<Estimate> {
    let Some(size) = row.estimate else {
        return Ok(row);
    };
    let (task, seen) = (job.task, job.study.seen() as f64);
    let estimate = |patterns: &Patterns| {
        task.monitor().check()?;
        let size = estimator(patterns);
        job.advance();
        Ok(if size.is_nan() { f64::INFINITY } else { size })
    };
    let is_stress = task.is_replicate() && task.stress;
    let count = (task.replicates).unwrap_or(default_replicates(job.cells.lists, is_stress));
    let left_out = left_out(job);
    job.expect_steps(count + left_out.len());
    let replicate = |number: usize| {
        let mut stream = Stream::new(task.seed, number as u64);
        estimate(&resample(job, size, &mut stream))
    };
    let mut replicates: Vec<f64> = crate::parallel::try_map(0..count, replicate)?;
    let without_one = |(place, people): (usize, f64)| {
        let mut patterns = job.study.patterns().to_vec();
        patterns[place].1 -= 1;
        Ok((size - estimate(&patterns)?, people))
    };
    let mut influences: Vec<(f64, f64)> = crate::parallel::try_map(left_out, without_one)?;
    influences.retain(|(influence, _)| influence.is_finite());
    influences.push((0.0, size - seen));
    let se = mean_and_sd(&replicates).1;
    let limits = match job.interval {
        Some(Interval::LogNormal) if se.is_finite() && size > seen => {
            let limits = Limits::log_normal(size, se, seen, task.level);
            return Ok(row
                .with_se(se)
                .with_limits(Interval::LogNormal, task.level, limits));
        }
        _ => corrected(&mut replicates, size, acceleration(&influences), task.level),
    };
    let limits = Limits::new(limits.lower.min(size), limits.upper.max(size)).at_least(seen);
    Ok(row
        .with_se(se)
        .with_limits(Interval::Bootstrap, task.level, limits))
}

fn resample(job: &Job, size: f64, stream: &mut Stream) -> Vec<(usize, u64)> {
    let mut patterns = job.study.patterns().to_vec();
    let mut observed = job.study.seen();
    let size = size.round();
    let mut left = stream.binomial(size as u64, observed as f64 / (size as u64) as f64);
    for (_, people) in &mut patterns {
        let drawn = stream.binomial(left, *people as f64 / observed as f64);
        (left, observed) = (left - drawn, observed - *people);
        *people = drawn;
    }
    patterns
}

/// The places of the patterns from which to leave somebody out, with the people each stands for.
fn left_out(job: &Job) -> Vec<(usize, f64)> {
    let people = (job.study.patterns().iter()).map(|&(_, people)| people as f64);
    if people.len() <= MOST_LEFT_OUT {
        return people.enumerate().collect();
    }
    let spacing = job.cells.seen / MOST_LEFT_OUT as f64;
    let mut passed = 0.0;
    let stands_for = |people: f64| {
        let before = (passed / spacing).round();
        passed += people;
        ((passed / spacing).round() - before) * spacing
    };
    let chosen = people.map(stands_for).enumerate();
    chosen.filter(|&(_, people)| people > 0.0).collect()
}

/// From each influence, with the number of people who have it.
fn acceleration(influences: &[(f64, f64)]) -> f64 {
    let moment = |about: f64, power: i32| -> f64 {
        let parts = influences.iter();
        parts
            .map(|(value, people)| people * (value - about).powi(power))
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

fn corrected(replicates: &mut [f64], size: f64, acceleration: f64, level: Level) -> Limits {
    replicates.sort_unstable_by(f64::total_cmp);
    let count = replicates.len() as f64;
    let below = |bound: f64| replicates.partition_point(|&replicate| replicate < bound) as f64;
    // Replicates that equal the estimate count half.
    let below = (below(size * (1.0 - 1e-9)) + below(size * (1.0 + 1e-9))) / 2.0;
    let bias = normal_quantile((below + 0.5) / (count + 1.0));
    let place = |z: f64| {
        let stretch = (1.0 - acceleration * (bias + z)).max(f64::MIN_POSITIVE);
        normal_cdf(bias + (bias + z) / stretch) * (count + 1.0)
    };
    let at = |place: f64| replicates[place.clamp(1.0, count) as usize - 1];
    Limits::new(at(place(-level.z()).floor()), at(place(level.z()).ceil()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::lists::testing::estimate;
    use crate::numeric::assert_close;

    #[test]
    fn with_no_bias_or_skew_the_limits_are_percentiles() {
        let mut replicates: Vec<f64> = (1..=999).map(f64::from).collect();
        let plain = corrected(&mut replicates, 500.0, 0.0, Level::new(0.951));
        assert_eq!(plain, Limits::new(24.0, 976.0));
        // Φ(z/(1 − 0.1z)) at z = ∓1.96 is 0.0506 and 0.9926.
        let skewed = corrected(&mut replicates, 500.0, 0.1, Level::new(0.95));
        assert_eq!(skewed, Limits::new(50.0, 993.0));
    }

    #[test]
    fn the_acceleration_of_a_share_is_a_sixth_of_the_binomial_skewness() {
        let skewness = (1.0 - 2.0 * 0.1) / (100.0 * 0.1 * 0.9f64).sqrt();
        assert_close(
            acceleration(&[(1.0, 10.0), (0.0, 90.0)]),
            skewness / 6.0,
            1e-12,
        );
    }

    #[test]
    fn the_standard_error_counts_the_chance_in_how_many_are_seen() {
        // Nine in ten are on each list, so nearly all the error is in the number seen.
        let people = [900, 900, 8100];
        let resampled = estimate("sparse", &people, &[]).se.unwrap();
        assert_close(
            resampled,
            estimate("loglinear", &people, &[]).se.unwrap(),
            0.08,
        );
    }
}
