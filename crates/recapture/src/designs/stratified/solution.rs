//! Darroch's model on the pooling that was asked for or found, and the intervals for its total.

use super::darroch::{self, Fit, Search};
use super::pooling::{self, Choice, Step};
use crate::interval::Limits;
use crate::numeric::random::Stream;
use crate::study::Recoveries;
use crate::task::Task;
use crate::{Interval, Monitor, Result};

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

    pub fn fit(&self) -> Option<&Fit> {
        self.chosen.attempt.as_ref().ok()
    }

    /// The interval for the total, which holds the estimate.
    pub fn limits(
        &self,
        kind: Interval,
        counts: &Recoveries,
        choice: &Choice,
        task: &Task,
    ) -> Result<Limits> {
        let Some(fit) = self.fit().filter(|_| task.wants_limits()) else {
            return Ok(Limits::NONE);
        };
        let seen = counts.totals().seen() as f64;
        let limits = match kind {
            Interval::Likelihood => self.profile(counts, choice, task)?,
            Interval::Bootstrap => bootstrap(fit.size.max(seen), counts, choice, task)?,
            Interval::LogNormal => Limits::log_normal(fit.size, fit.se, seen, task.level),
            _ => Limits::normal(fit.size, fit.se, task.level),
        };
        if !limits.exist() {
            return Ok(Limits::NONE);
        }
        Ok(Limits::new(limits.lower.min(fit.size), limits.upper.max(fit.size)).at_least(seen))
    }

    /// After automatic pooling the limits also take in the profile of a finer table, so that they
    /// do not rest on the strata that were joined to get a regular fit being alike.
    fn profile(&self, counts: &Recoveries, choice: &Choice, task: &Task) -> Result<Limits> {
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
fn bootstrap(size: f64, counts: &Recoveries, choice: &Choice, task: &Task) -> Result<Limits> {
    let replicates = task.replicates.unwrap_or(BOOTSTRAP_REPLICATES);
    let estimate = |replicate: usize| {
        task.monitor().check()?;
        let mut stream = Stream::new(task.seed, replicate as u64);
        let study = counts.draw(size.round() as u64, &mut stream);
        let solution = Solution::new(&study, choice, task.monitor())?;
        Ok(solution.fit().map(|fit| fit.size))
    };
    let sizes = crate::parallel::try_map(0..replicates, estimate)?;
    let mut sizes: Vec<f64> = sizes.into_iter().flatten().collect();
    if 2 * sizes.len() < replicates {
        return Ok(Limits::NONE);
    }
    Ok(Limits::percentile(&mut sizes, task.level))
}
