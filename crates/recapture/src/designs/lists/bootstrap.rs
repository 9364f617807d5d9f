//! The BCa bootstrap of a table of lists.
//!
//! A replicate resamples the whole estimated population, those on no list included, so the number
//! seen varies as it would in a new study. The acceleration comes from leaving out one person at a
//! time.

use super::Job;
use crate::inference::{Bootstrap, Finding, Value, acceleration};
use crate::numeric::random::Stream;
use crate::{Estimate, Interval, Result, parallel};

/// The jackknife leaves out one person of each pattern, or of about this many evenly spaced ones.
const MOST_LEFT_OUT: usize = 200;

/// Patterns with their people, of whom there may be none.
pub(super) type Patterns = [(usize, u64)];

/// The number of replicates when none is asked for: each list more doubles the time of one, and
/// `--stress` makes a bootstrap in each of its own replicates.
pub(super) fn default_replicates(lists: usize, is_stress: bool) -> usize {
    if lists > 12 || is_stress { 200 } else { 1000 }
}

/// The row of `value`, with the bootstrap's standard error and limits.
pub(super) fn row(
    method: &str,
    value: Value,
    job: &Job,
    estimator: impl Fn(&Patterns) -> Value + Sync,
) -> Result<Estimate> {
    let (task, seen) = (job.task, job.study.seen() as f64);
    let Some(size) = value.estimate() else {
        return Ok(Finding::size(value, seen).row(method, None));
    };
    let estimate = |patterns: &Patterns| {
        let value = estimator(patterns);
        job.advance();
        value
    };
    let is_stress = task.is_replicate() && task.stress;
    let bootstrap = Bootstrap {
        replicates: (task.replicates).unwrap_or(default_replicates(job.cells.lists, is_stress)),
        seed: task.seed,
        monitor: task.monitor(),
    };
    let left_out = left_out(job);
    job.expect_steps(bootstrap.replicates + left_out.len());
    let replicates = bootstrap.run(|stream| Ok(estimate(&resample(job, size, stream))))?;
    let influence = |(place, people): (usize, f64)| {
        task.monitor().check()?;
        let mut patterns = job.study.patterns().to_vec();
        patterns[place].1 -= 1;
        Ok((estimate(&patterns).estimate()).map(|without| (size - without, people)))
    };
    let influences = parallel::try_map(left_out, influence)?
        .into_iter()
        .flatten();
    let influences: Vec<(f64, f64)> = influences.chain([(0.0, size - seen)]).collect();
    let finding = Finding::size(value.with_se(replicates.se()), seen);
    finding.row_with(method, job.intervals, |finding, kind| {
        Ok(match kind {
            Interval::Bootstrap => replicates
                .bca(size, acceleration(&influences), task.level)
                .holding(size),
            _ => finding.wald(kind, task.level),
        })
    })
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

#[cfg(test)]
mod tests {
    use crate::designs::lists::testing::estimate;
    use crate::numeric::assert_close;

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
