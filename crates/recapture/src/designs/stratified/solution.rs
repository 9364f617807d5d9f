//! Darroch's model on the pooling that was asked for or found, and the intervals for its total.

use super::darroch::{self, Mle, Search};
use super::pooling::{self, Choice, Step};
use crate::inference::{Bootstrap, Value};
use crate::interval::Limits;
use crate::study::Recoveries;
use crate::task::Task;
use crate::{Monitor, Result};

const BOOTSTRAP_REPLICATES: usize = 1000;

pub(super) struct Solution {
    /// The pooling used, and its fit.
    pub chosen: Step,
    /// The poolings that the search passed over, finest first.
    pub finer: Vec<Step>,
    /// The table that was fitted.
    pub table: Recoveries,
    /// Whether that table's rows are the recovery strata, since the release strata were too many.
    pub is_swapped: bool,
}

impl Solution {
    pub fn new(counts: &Recoveries, choice: &Choice, monitor: &Monitor) -> Result<Self> {
        let mut finer = Vec::new();
        if choice.is_automatic {
            finer = pooling::search(counts, monitor)?;
        }
        if let Some(chosen) = finer.pop() {
            return Ok(Self {
                table: chosen.pooling.table(counts),
                chosen,
                finer,
                is_swapped: false,
            });
        }
        let pooling = choice.by_hand.clone();
        let table = pooling.table(counts);
        let is_swapped = table.rows() > table.columns();
        let table = if is_swapped { table.swapped() } else { table };
        let attempt = darroch::fit(&table, Search::Thorough, monitor)?;
        Ok(Self {
            chosen: Step { pooling, attempt },
            finer,
            table,
            is_swapped,
        })
    }

    pub fn fit(&self) -> Option<&Mle> {
        self.chosen.attempt.as_ref().ok()
    }

    /// The estimate of the total.
    pub fn value(&self) -> Value {
        (self.chosen.attempt.as_ref()).map_or_else(|&failure| failure.into(), Mle::value)
    }

    /// After automatic pooling the limits also take in the profile of a finer table, so that they
    /// do not rest on the strata that were joined to get a regular fit being alike.
    pub fn profile(&self, counts: &Recoveries, choice: &Choice, task: &Task) -> Result<Limits> {
        let of = |table: &Recoveries| darroch::limits(table, task.level, task.monitor());
        let own = of(&self.table)?;
        let finest = choice.is_automatic.then(|| pooling::finest(counts));
        let Some(finest) = finest.filter(|finest| *finest != self.chosen.pooling) else {
            return Ok(own);
        };
        let wider = of(&finest.table(counts))?;
        Ok(Limits::new(
            own.lower.min(wider.lower),
            own.upper.max(wider.upper),
        ))
    }
}

/// Percentiles of the estimates from studies drawn like this one, each pooled afresh. There are
/// none if most of those studies have no estimate.
pub(super) fn bootstrap(
    size: f64,
    counts: &Recoveries,
    choice: &Choice,
    task: &Task,
) -> Result<Limits> {
    let bootstrap = Bootstrap {
        replicates: task.replicates.unwrap_or(BOOTSTRAP_REPLICATES),
        seed: task.seed,
        monitor: task.monitor(),
    };
    let replicates = bootstrap.run(|stream| {
        let study = counts.draw(size.round() as u64, stream);
        if study.totals().recaptured() == 0 {
            return Ok(Value::unbounded(darroch::NO_RECAPTURES.reason()));
        }
        Ok(Solution::new(&study, choice, task.monitor())?.value())
    })?;
    Ok(replicates.percentile(task.level))
}
