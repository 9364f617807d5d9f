//! Model Mbh as a generalised removal: the first occasion, which takes the animals easiest to
//! catch, has its own chance of first capture, and the rest share another.
//!
//! ```text
//! p₁ = u₁ / N        p = (S − u₁) / ((t − 1)N − M)
//! ```
//!
//! u₁ is the first catch, and the rest is as in `mb`. Recaptures play no part, so its likelihood
//! cannot be ranked against those of whole histories. Source: Otis et al. (1978).

use super::binomials::{Binomials, Block};
use super::classes::Class;
use super::data::Data;
use super::estimation::Estimation;
use super::mb::NO_FALL;
use super::methods::MBH;
use crate::designs::removal::variance::size_variance;
use crate::{Quantity, Result};

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let (tally, level) = (&data.all, data.task.level);
    let opening = Block {
        hits: tally.occasions[0].first,
        per_animal: 1.0,
        less: 0.0,
    };
    let later = Block {
        hits: tally.seen - opening.hits,
        per_animal: tally.trials() - 1.0,
        less: tally.total(|at| at.seen_before),
    };
    let model = Binomials {
        seen: tally.seen,
        blocks: vec![opening, later],
    };
    let best = model.best();
    let variance = || size_variance(best - opening.hits, later.chance(best), later.per_animal);
    let mut fit = model.fit(best, variance, NO_FALL);
    if best.is_finite() {
        let again = Block::fixed(tally.recaptures(), tally.total(|at| at.marked()));
        let class = Class::new(best, vec![opening.chance(best), later.chance(best)]);
        fit.classes = vec![class.responding(vec![again.chance(best)])];
        fit.rows = vec![
            opening.row(MBH, Quantity::Capture, fit.size, level).at(1),
            later.row(MBH, Quantity::Capture, fit.size, level),
        ];
    }
    Ok(fit)
}
