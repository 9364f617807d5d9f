//! Standard errors and limits for estimators that have no formula for them.

use super::{Census, likelihood};
use crate::Result;
use crate::interval::{Level, Limits};
use crate::numeric::distributions::t_critical;
use crate::numeric::mean_and_sd;
use crate::numeric::random::Stream;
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
    estimate: impl Fn(&Census) -> f64,
    task: &Task,
    seed: u64,
) -> Result<(f64, Limits)> {
    let population = likelihood::maximum(census);
    if population > 1e18 {
        return Ok((f64::NAN, Limits::NONE));
    }
    let replicates = task
        .replicates
        .unwrap_or((200_000 / census.samples.max(1)).clamp(200, 2000));
    let marks_follow = census.is_complete();
    let mut samples: Vec<TwoSample> = Vec::new();
    let mut draws = Vec::new();
    for replicate in 0..replicates {
        task.monitor().check()?;
        let mut stream = Stream::new(seed, replicate as u64);
        samples.clear();
        for sample in census.informative() {
            let marked = samples
                .last()
                .filter(|_| marks_follow)
                .map_or(sample.marked(), TwoSample::seen);
            let recaptured = stream.hypergeometric(population as u64, marked, sample.caught());
            samples.push(TwoSample::trusted(marked, sample.caught(), recaptured));
        }
        draws.extend(Some(estimate(&Census::new(&samples))).filter(|draw| !draw.is_nan()));
    }
    let limits = Limits::percentile(&mut draws, task.level);
    draws.retain(|draw| draw.is_finite());
    Ok((mean_and_sd(&draws).1, limits))
}

/// The jackknife over samples. It works on 1/N, which is nearly linear in the recaptures and stays
/// finite when the only sample with any is left out.
pub(super) fn jackknife(
    census: &Census,
    estimate: impl Fn(&Census) -> f64,
    task: &Task,
) -> Result<(f64, Limits)> {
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
        reciprocals.push(if kept.is_empty() {
            f64::NAN
        } else {
            1.0 / estimate(&Census::new(&kept))
        });
    }
    let (count, size) = (blocks as f64, estimate(census));
    let se = mean_and_sd(&reciprocals).1 * (count - 1.0) / count.sqrt() * size * size;
    Ok((se, reciprocal_t(size, se, count - 1.0, task.level)))
}

/// 1/N ± t·se(1/N), inverted, with se(1/N) = `se`/N².
pub(super) fn reciprocal_t(size: f64, se: f64, df: f64, level: Level) -> Limits {
    Limits::around(1.0 / size, se / (size * size), t_critical(level.tail(), df)).dividing(1.0)
}
