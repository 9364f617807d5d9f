//! Standard errors and limits for estimators that have no formula for them.

use super::{Census, likelihood};
use crate::Result;
use crate::inference::{Bootstrap, Value};
use crate::interval::{Level, Limits};
use crate::numeric::distributions::t_critical;
use crate::numeric::mean_and_sd;
use crate::study::TwoSample;
use crate::task::Task;

/// The most samples that are left out one at a time; longer series lose a block at a time.
const MAX_BLOCKS: usize = 500;

/// The parametric bootstrap: the same catches are drawn again from a population of the maximum
/// likelihood size. Marks follow the simulated catches if every animal was marked, and are
/// otherwise kept as observed. Gives the standard deviation of the finite estimates, and the
/// percentile limits of them all.
pub(crate) fn bootstrap(
    census: &Census,
    estimate: impl Fn(&Census) -> Value,
    task: &Task,
    seed: u64,
) -> Result<(Option<f64>, Limits)> {
    let population = likelihood::maximum(census);
    if population > 1e18 {
        return Ok((None, Limits::NONE));
    }
    let affordable = (200_000 / census.samples.max(1)).clamp(200, 2000);
    let bootstrap = Bootstrap {
        replicates: task.replicates.unwrap_or(affordable),
        seed,
        monitor: task.monitor(),
    };
    let marks_follow = census.is_complete();
    let mut samples: Vec<TwoSample> = Vec::new();
    let replicates = bootstrap.run_serially(|stream| {
        samples.clear();
        for sample in census.informative() {
            let marked = samples
                .last()
                .filter(|_| marks_follow)
                .map_or(sample.marked(), TwoSample::seen);
            let recaptured = stream.hypergeometric(population as u64, marked, sample.caught());
            samples.push(TwoSample::trusted(marked, sample.caught(), recaptured));
        }
        Ok(estimate(&Census::new(&samples)))
    })?;
    Ok((replicates.se_of_finite(), replicates.percentile(task.level)))
}

/// The jackknife over samples. It works on 1/N, which is nearly linear in the recaptures and stays
/// finite when the only sample with any is left out.
pub(super) fn jackknife(
    census: &Census,
    size: f64,
    estimate: impl Fn(&Census) -> Value,
    task: &Task,
) -> Result<(Option<f64>, Limits)> {
    let samples: Vec<TwoSample> = census.informative().copied().collect();
    let blocks = samples.len().min(MAX_BLOCKS);
    let mut reciprocals = Vec::new();
    for block in 0..blocks {
        task.monitor().check()?;
        let kept = samples
            .iter()
            .enumerate()
            .filter(|(index, _)| index % blocks != block);
        let kept: Vec<TwoSample> = kept.map(|(_, sample)| *sample).collect();
        let Some(without) = estimate(&Census::new(&kept)).extended() else {
            return Ok((None, Limits::NONE));
        };
        reciprocals.push(1.0 / without);
    }
    let count = blocks as f64;
    let se = mean_and_sd(&reciprocals).1 * (count - 1.0) / count.sqrt() * size * size;
    Ok((Some(se), reciprocal_t(size, se, count - 1.0, task.level)))
}

/// 1/N ± t·se(1/N), inverted, with se(1/N) = `se`/N².
pub(super) fn reciprocal_t(size: f64, se: f64, df: f64, level: Level) -> Limits {
    Limits::around(1.0 / size, se / (size * size), t_critical(level.tail(), df)).dividing(1.0)
}
