//! What a total over many strata must allow for, and no one stratum shows.
//!
//! Chance errors cancel in a sum, but errors that the strata share add up. There are two. An
//! estimate from few overlaps runs high, by about N·σ², where σ is the standard error of log N. And
//! a dependence too weak to be found in any stratum is left out of them all.

use super::cells::{Cells, pairs};
use super::order::Order;
use super::terms::{Hierarchy, named};
use super::{lists_of, loglinear, sparse};
use crate::task::Task;
use crate::{Group, Outcome, Result, words};

/// The excess is worth a warning once it is this share of the distance to the lower limit.
const NOTABLE_EXCESS: f64 = 0.5;
/// The chance of a false warning of dependence is at most this, over all the pairs.
const SIGNIFICANCE: f64 = 0.05;
/// A pair that is within this share of its fitted number is passed over, however many the people.
const SLIGHT: f64 = 0.05;

/// Widens the lower limit of `total`, and adds its warnings.
pub(crate) fn review_total(
    total: &mut Outcome,
    strata: &[(&Group, &Outcome)],
    task: &Task,
) -> Result<()> {
    allow_for_excess(total, strata, task);
    warn_of_dependence(total, strata, task)
}

fn allow_for_excess(total: &mut Outcome, strata: &[(&Group, &Outcome)], task: &Task) {
    let excess = |(_, outcome): &(&Group, &Outcome)| {
        let row = outcome.population()?;
        let (size, lower) = (row.estimate?, row.lower?);
        Some(size * ((size / lower).ln() / task.level.z()).powi(2))
    };
    let excess: f64 = strata.iter().filter_map(excess).sum();
    let (seen, row) = (total.seen.unwrap_or(0.0), &mut total.estimates[0]);
    let Some(lower) = row.lower else {
        return;
    };
    row.lower = Some((lower - excess).max(seen));
    if (row.estimate).is_some_and(|size| excess > NOTABLE_EXCESS * (size - lower)) {
        total.warn(
            "small-groups",
            "An estimate from few overlaps runs a little high, and over these groups that adds up. \
             The lower limit allows for it, but the total does not. Fewer and larger groups would \
             give a better one.",
        );
    }
}

/// Judges each pair as `sparse` does, on the sums of its observed and fitted numbers.
fn warn_of_dependence(
    total: &mut Outcome,
    strata: &[(&Group, &Outcome)],
    task: &Task,
) -> Result<()> {
    let mut names = Vec::new();
    let mut sums: Vec<(usize, f64, f64)> = Vec::new();
    for (group, outcome) in strata {
        task.monitor().check()?;
        let is_fitted = [sparse::NAME, loglinear::NAME].contains(&outcome.recommended.as_str());
        let Some(Ok(study)) = (group.study.as_ref().ok().filter(|_| is_fitted)).map(lists_of)
        else {
            continue;
        };
        if names.is_empty() {
            names = study.names().to_vec();
            sums = pairs(names.len()).map(|pair| (pair, 0.0, 0.0)).collect();
        }
        if study.names() != names || study.overlap() == 0 {
            continue;
        }
        let order = Order::canonical(&study);
        let study = order.study(&study)?;
        let cells = Cells::new(names.len(), study.patterns());
        let fit = super::fit_of(&outcome.recommended, study.names(), &cells, task.own())?.fit;
        for (pair, observed, fitted) in sums.iter_mut().filter(|_| fit.converged) {
            *observed += cells.totals[order.set(*pair)];
            *fitted += fit.totals[order.set(*pair)];
        }
    }
    let threshold = SIGNIFICANCE / (2 * sums.len()) as f64;
    let distance =
        |&(_, observed, fitted): &(usize, f64, f64)| (observed - fitted).abs() / fitted.sqrt();
    let striking = (sums.into_iter())
        .filter(|&(_, observed, fitted)| (observed - fitted).abs() > SLIGHT * fitted)
        .filter(|&(_, observed, fitted)| sparse::tail_under(threshold, observed, fitted).is_some())
        .max_by(|a, b| distance(a).total_cmp(&distance(b)));
    if let Some((pair, observed, fitted)) = striking {
        let message = format!(
            "Over all the groups, {} people are on both {}, where the groups' models expect {}. The \
             total leaves out this dependence, and is probably too {}. To allow for it in every \
             group, add it to --model: \"{}\".",
            words::size(observed),
            named(pair, &names),
            words::size(fitted),
            if observed > fitted { "low" } else { "high" },
            Hierarchy::new(names.len(), [pair]).formula(&names),
        );
        total.warn("shared-dependence", message);
    }
    Ok(())
}
