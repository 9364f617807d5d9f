//! Model Mt: a chance of capture for each occasion, the same for every animal.
//!
//! ```text
//! pⱼ = nⱼ / N        var N = N / [1/Π(1 − pⱼ) − Σ 1/(1 − pⱼ) + t − 1]
//! ```
//!
//! nⱼ is the catch of occasion j. With two occasions this is Petersen's study. Source: Darroch
//! (1958).

use super::binomials::{Binomials, Block, repeat_odds};
use super::classes::Class;
use super::data::Data;
use super::fit::{Fit, NO_RECAPTURES};
use super::tally::{Occasion, Tally};
use crate::{Quantity, Result};

pub(super) fn fit(data: &Data) -> Result<Fit> {
    let mut fit = of_tally(&data.all);
    if fit.size.is_finite() {
        let blocks = model(&data.all).blocks;
        let chances = blocks.iter().map(|block| block.chance(fit.size));
        fit.classes = vec![Class::new(fit.size, chances.collect())];
        let row = |block: &Block| block.row("mt", Quantity::Capture, &fit, data.task.level);
        let numbered = blocks.iter().map(row).zip(1..);
        fit.rows = numbered.map(|(row, occasion)| row.at(occasion)).collect();
    }
    Ok(fit)
}

pub(super) fn of_tally(tally: &Tally) -> Fit {
    let model = model(tally);
    let best = match tally.recaptures() > 0.0 {
        true => model.best(),
        false => f64::INFINITY,
    };
    let variance = variance(&model.blocks, best);
    model.fit(best, || variance, NO_RECAPTURES)
}

fn model(tally: &Tally) -> Binomials {
    let block = |at: &Occasion| Block {
        hits: at.caught,
        per_animal: 1.0,
        less: at.lost_before,
    };
    Binomials {
        seen: tally.seen,
        blocks: tally.occasions.iter().map(block).collect(),
    }
}

fn variance(blocks: &[Block], size: f64) -> f64 {
    let odds = |block: &Block| block.chance(size) / (1.0 - block.chance(size));
    let for_losses = |block: &Block| odds(block) * block.less / block.trials(size);
    size / (repeat_odds(blocks.iter().map(odds)) - blocks.iter().map(for_losses).sum::<f64>())
}
