//! The rows of results of each method.

use super::darroch::Fit;
use super::groups::Groups;
use super::pooling::Choice;
use super::solution::Solution;
use super::{DARROCH, SCHAEFER, schaefer};
use crate::designs::petersen;
use crate::interval::{Level, Limits};
use crate::numeric::special::logistic;
use crate::study::{Recoveries, Strata, TwoSample};
use crate::task::Task;
use crate::{Estimate, Interval, Quantity, Result, Status};

const AT_ONE: &str = "its capture probability is stuck at 1";

/// The row of the two-sample method that `method` names after `pooled-`.
pub(super) fn pooled(method: &str, totals: TwoSample, task: &Task) -> Result<Option<Estimate>> {
    let name = method.trim_start_matches("pooled-");
    let line = petersen::ESTIMATORS
        .iter()
        .find(|line| line.method.name == name);
    let row = line
        .map(|line| petersen::row(line, &totals, task))
        .transpose()?;
    Ok(row.map(|row| Estimate {
        method: method.to_owned(),
        ..row
    }))
}

pub(super) fn schaefer(table: &Recoveries, task: &Task) -> Estimate {
    let Some((size, se)) = schaefer::estimate(table) else {
        let why = "no marked animal was recaptured";
        return Estimate::not_estimable(SCHAEFER.name, Quantity::Size, why);
    };
    let row = Estimate::size(SCHAEFER.name, size).with_se(se);
    let kind = task.interval_for(&SCHAEFER).unwrap_or(Interval::LogNormal);
    with_wald_limits(row, kind, table.totals().seen() as f64, task.level)
}

/// Log-normal limits if they are asked for and exist, or else normal ones.
fn with_wald_limits(row: Estimate, kind: Interval, seen: f64, level: Level) -> Estimate {
    let (Some(size), Some(se)) = (row.estimate, row.se) else {
        return row;
    };
    let skewed = Limits::log_normal(size, se, seen, level);
    if kind != Interval::Normal && skewed.exist() {
        return row.with_limits(Interval::LogNormal, level, skewed);
    }
    row.with_limits(
        Interval::Normal,
        level,
        Limits::normal(size, se, level).at_least(seen),
    )
}

/// The total, then each stratum's size, then each group's probability of capture.
pub(super) fn darroch(
    solution: &Solution,
    study: &Strata,
    choice: &Choice,
    task: &Task,
) -> Result<Vec<Estimate>> {
    let fit = match &solution.chosen.attempt {
        Ok(fit) => fit,
        Err(failure) => {
            return Ok(vec![Estimate::not_estimable(
                DARROCH.name,
                Quantity::Size,
                failure.reason(),
            )]);
        }
    };
    let kind = task.interval_for(&DARROCH).unwrap_or(Interval::Likelihood);
    let limits = solution.limits(kind, study.counts(), choice, task)?;
    let mut total = Estimate::size(DARROCH.name, fit.size).with_se(fit.se);
    if fit.is_at_boundary() {
        total = total.with_status(Status::Boundary, "a capture probability is stuck at 1");
    }
    let mut rows = vec![total.with_limits(kind, task.level, limits)];
    if !task.is_replicate() {
        rows.extend(by_stratum(solution, fit, study, choice, kind, task.level));
    }
    Ok(rows)
}

fn by_stratum(
    solution: &Solution,
    fit: &Fit,
    study: &Strata,
    choice: &Choice,
    kind: Interval,
    level: Level,
) -> Vec<Estimate> {
    let counts = study.counts();
    let used = solution.chosen.pooling.in_use(counts);
    let (groups, labels, caught): (&Groups, _, _) = if solution.is_swapped {
        (&used.columns, study.recovery_labels(), &counts.examined)
    } else {
        (&used.rows, study.release_labels(), &counts.released)
    };
    let (mut sizes, mut chances) = (Vec::new(), Vec::new());
    for (index, (members, label)) in groups.iter().zip(groups.labels(labels)).enumerate() {
        let group = Group {
            caught: solution.table.released[index],
            odds: fit.odds[index],
            variance: fit.odds_variance(index),
        };
        let size = |caught: f64| with_wald_limits(group.size(caught), kind, caught, level);
        if choice.is_logical && !solution.is_swapped {
            let members = members.iter().filter(|&&member| caught[member] > 0.0);
            sizes.extend(members.map(|&member| size(caught[member]).at(&labels[member])));
        } else {
            sizes.push(size(group.caught).at(&label));
        }
        chances.push(group.chance(level).at(label));
    }
    sizes.append(&mut chances);
    sizes
}

/// Strata that share one probability of capture.
struct Group {
    caught: f64,
    odds: f64,
    /// Of the estimated odds.
    variance: f64,
}

impl Group {
    /// The size of the part of the group in which `caught` were caught.
    fn size(&self, caught: f64) -> Estimate {
        // The estimated odds follow the group's own unmarked animals, which takes some error away.
        let scatter = caught * self.odds * (1.0 + self.odds) * (1.0 - 2.0 * caught / self.caught);
        let se = (caught * caught * self.variance + scatter).sqrt();
        self.flagged(Estimate::size(DARROCH.name, caught * (1.0 + self.odds)).with_se(se))
    }

    fn chance(&self, level: Level) -> Estimate {
        let (chance, se) = (1.0 / (1.0 + self.odds), self.variance.sqrt());
        let log_odds = Limits::normal(-self.odds.ln(), se / self.odds, level);
        let limits = Limits::new(logistic(log_odds.lower), logistic(log_odds.upper));
        let row = Estimate::new(DARROCH.name, Quantity::Capture, chance);
        self.flagged(
            row.with_se(se * chance * chance)
                .with_limits(Interval::Logit, level, limits),
        )
    }

    fn flagged(&self, row: Estimate) -> Estimate {
        if self.odds == 0.0 {
            row.with_status(Status::Boundary, AT_ONE)
        } else {
            row
        }
    }
}
