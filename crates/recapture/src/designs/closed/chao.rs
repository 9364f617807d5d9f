//! Chao's lower bound, from the animals caught once and twice.
//!
//! ```text
//! N = S + A f₁² / (2f₂)        A = (t − 1)/t
//! ```
//!
//! With no animal caught twice, f₁(f₁ − 1)/2 takes the ratio's place. Source: Chao (1987).

use super::data::Data;
use super::estimation::Estimation;
use crate::Result;

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let tally = data.kept();
    let (once, twice) = (tally.caught(1), tally.caught(2));
    let factor = (tally.occasion_count).map_or(1.0, |count| 1.0 - 1.0 / count as f64);
    let (unseen, variance) = if twice > 0.0 {
        let ratio = once / twice;
        let unseen = factor * once * ratio / 2.0;
        let spread = twice * factor * factor * ratio.powi(3) * (1.0 + ratio / 4.0);
        (unseen, unseen + spread)
    } else {
        let unseen = factor * once * (once - 1.0) / 2.0;
        let spread = once * (2.0 * once - 1.0).powi(2) - once.powi(4) / (tally.seen + unseen);
        (unseen, unseen + factor * factor * spread / 4.0)
    };
    Ok(Estimation::new(data.all.seen + unseen, variance))
}
