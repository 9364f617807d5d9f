//! Model M0: one chance of capture for every animal and occasion.
//!
//! ```text
//! p = n / (tN)        var N = N / [(1 − p)⁻ᵗ − t/(1 − p) + t − 1]
//! ```
//!
//! n is `captures` and t is `trials`. Source: Otis et al. (1978).

use super::binomials::{Binomials, Block};
use super::classes::Class;
use super::data::Data;
use super::estimation::{Estimation, NO_RECAPTURES};
use super::methods::M0;
use super::tally::Tally;
use crate::numeric::special::divergence;
use crate::{Quantity, Result};

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let mut fit = of_tally(&data.all);
    if let Some(size) = fit.size.estimate() {
        let block = block(&data.all);
        fit.classes = vec![Class::new(size, vec![block.chance(size)])];
        if data.all.occasion_count.is_some() {
            fit.rows = vec![block.row(M0, Quantity::Capture, fit.size, data.task.level)];
        }
    }
    Ok(fit)
}

fn block(tally: &Tally) -> Block {
    Block {
        hits: tally.captures,
        per_animal: tally.trials(),
        less: tally.total(|at| at.lost_before),
    }
}

pub(super) fn of_tally(tally: &Tally) -> Estimation {
    let block = block(tally);
    let model = Binomials {
        seen: tally.seen,
        blocks: vec![block],
    };
    let best = match tally.recaptures() > 0.0 || block.less > 0.0 {
        true => model.best(),
        false => f64::INFINITY,
    };
    model.fit(best, || variance(block, best), NO_RECAPTURES)
}

fn variance(block: Block, size: f64) -> f64 {
    let (chance, trials) = (block.chance(size), block.per_animal);
    let (odds, hazard) = (chance / (1.0 - chance), -trials * (-chance).ln_1p());
    // (1 − p)⁻ᵗ − 1 − t·odds, as two parts that do not cancel when p is small.
    let repeats = divergence(1.0, hazard.exp()) - trials * divergence(1.0, 1.0 + odds);
    size / (repeats - trials * odds * block.less / block.trials(size))
}
