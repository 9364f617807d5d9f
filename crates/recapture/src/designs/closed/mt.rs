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
use super::estimation::{Estimation, NO_RECAPTURES};
use super::methods::MT;
use super::tally::{Occasion, Tally};
use crate::{Quantity, Result};

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let mut fit = of_tally(&data.all);
    if let Some(size) = fit.size.estimate() {
        let blocks = model(&data.all).blocks;
        let chances = blocks.iter().map(|block| block.chance(size));
        fit.classes = vec![Class::new(size, chances.collect())];
        let row = |block: &Block| block.row(MT, Quantity::Capture, fit.size, data.task.level);
        let numbered = blocks.iter().map(row).zip(1..);
        fit.rows = numbered.map(|(row, occasion)| row.at(occasion)).collect();
    }
    Ok(fit)
}

/// The most likely size, which may be infinite.
pub(super) fn size(tally: &Tally) -> f64 {
    match tally.recaptures() > 0.0 {
        true => model(tally).best(),
        false => f64::INFINITY,
    }
}

pub(super) fn of_tally(tally: &Tally) -> Estimation {
    let (model, best) = (model(tally), size(tally));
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
