//! The sample-coverage estimator, for animals that differ and occasions that differ.
//!
//! ```text
//! N = (S + f₁γ²) / C        C = 1 − f₁/n        γ² = (S/C) Σk(k − 1)fₖ / (n² − Σnⱼ²) − 1
//! ```
//!
//! C is `coverage`, and γ², the squared coefficient of variation of the animals' chances, is
//! `spread`, which is cut off at 0. Source: Chao, Lee and Jeng (1992), their first estimator.

use super::data::{Data, kept};
use super::estimation::{Estimation, NO_RECAPTURES};
use crate::Result;
use crate::study::Record;

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let tally = data.kept();
    if tally.recaptures() == 0.0 {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    }
    let (seen, captures, once) = (tally.seen, tally.captures, tally.caught(1));
    let coverage = (captures - once) / captures;
    let pairs = tally.sum(|times| times * (times - 1.0));
    let crossings = tally.total(|at| at.caught * (captures - at.caught));
    let spread = (seen / coverage * pairs / crossings - 1.0).max(0.0);
    let size = (seen + once * spread) / coverage;

    // The derivative of N in the number of animals with this history.
    let influence = |record: Record| {
        let add = |(times, sum), index: usize| (times + 1.0, sum + tally.occasions[index].caught);
        let (times, company) = record.captures().fold((0.0, 0.0), add);
        let is_single = f64::from(times == 1.0);
        let on_coverage = (once * times / captures - is_single) / captures / coverage;
        let on_ratio = 1.0 / seen - on_coverage + times * (times - 1.0) / pairs
            - 2.0 * (captures * times - company) / crossings;
        let on_spread = f64::from(spread > 0.0) * (spread + 1.0) * on_ratio;
        (1.0 + is_single * spread + once * on_spread) / coverage - size * on_coverage
    };
    let records = data.histories.into_iter().flat_map(kept);
    let squares = records.map(|record| record.count() * influence(record).powi(2));
    Ok(Estimation::new(
        size + data.lost(),
        squares.sum::<f64>() - size,
    ))
}
