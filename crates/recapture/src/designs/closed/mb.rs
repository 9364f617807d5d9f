//! Model Mb: one chance of first capture, and another of recapture.
//!
//! ```text
//! p = S / (tN − M)        c = m / M
//! ```
//!
//! S is `seen`, m is `recaptures`, and M adds up the animals marked before each occasion. Only the
//! fall in first captures tells of N, so the variance is that of a removal study. Source: Otis et
//! al. (1978).

use super::binomials::{Binomials, Block};
use super::classes::Class;
use super::data::Data;
use super::estimation::Estimation;
use super::methods::MB;
use crate::designs::removal::variance::size_variance;
use crate::{Quantity, Result};

pub(super) const NO_FALL: &str = "the number of new animals did not fall";

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let (tally, level) = (&data.all, data.task.level);
    let first = Block {
        hits: tally.seen,
        per_animal: tally.trials(),
        less: tally.total(|at| at.seen_before),
    };
    let marked = tally.total(|at| at.marked());
    let again = Block::fixed(tally.recaptures(), marked);
    let model = Binomials {
        seen: tally.seen,
        blocks: vec![first, again],
    };
    let best = model.best();
    let variance = || size_variance(best, first.chance(best), tally.trials());
    let mut fit = model.fit(best, variance, NO_FALL);
    if best.is_finite() {
        let class = Class::new(best, vec![first.chance(best)]);
        fit.classes = vec![class.responding(vec![again.chance(best)])];
        fit.rows = vec![
            first.row(MB, Quantity::Capture, fit.size, level),
            again.row(MB, Quantity::Recapture, fit.size, level),
        ];
    }
    Ok(fit)
}
