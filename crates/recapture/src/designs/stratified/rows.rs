//! The rows of results of each method.

use super::darroch::{Mle, NO_RECAPTURES};
use super::data::Data;
use super::schaefer;
use super::solution::{Solution, bootstrap};
use crate::designs::petersen;
use crate::inference::{Finding, IntervalChoice, Value};
use crate::method::Estimator;
use crate::task::Task;
use crate::{Estimate, Interval, Method, Quantity, Result};

const AT_ONE: &str = "its capture probability is stuck at 1";

/// The row of a two-sample estimator on the totals.
pub(super) fn pooled(
    line: &Estimator<petersen::Run>,
    method: &Method,
    data: &Data,
) -> Result<Vec<Estimate>> {
    let totals = data.study.counts().totals();
    Ok(vec![petersen::row(line, method.name, &totals, data.task)?])
}

pub(super) fn schaefer(method: &Method, data: &Data) -> Result<Vec<Estimate>> {
    let value = match schaefer::estimate(&data.table) {
        Some((size, se)) => Value::point(size).with_se(se),
        None => NO_RECAPTURES.into(),
    };
    let size = Finding::size(value, data.table.totals().seen() as f64);
    Ok(vec![from_se(size, method, data.task)?])
}

/// The row of a size whose limits follow from its standard error.
fn from_se(size: Finding, method: &Method, task: &Task) -> Result<Estimate> {
    let choice = IntervalChoice::new(task, &[Interval::LogNormal, Interval::Normal]);
    size.row_with(method.name, choice, |size, kind| {
        Ok(size.wald(kind, task.level))
    })
}

/// The total, then each stratum's size, then each group's probability of capture.
pub(super) fn darroch(method: &Method, data: &Data) -> Result<Vec<Estimate>> {
    let (solution, counts, task) = (data.solution()?, data.study.counts(), data.task);
    let total = Finding::size(solution.value(), counts.totals().seen() as f64);
    let Some(fit) = solution.fit() else {
        return Ok(vec![total.row(method.name, None)]);
    };
    let choice = IntervalChoice::new(task, method.intervals);
    let mut rows = vec![total.row_with(method.name, choice, |total, kind| {
        let limits = match kind {
            Interval::Likelihood => solution.profile(counts, &data.choice, task)?,
            Interval::Bootstrap => {
                bootstrap(fit.size.max(total.floor), counts, &data.choice, task)?
            }
            _ => total.wald(kind, task.level),
        };
        Ok(limits.holding(fit.size))
    })?];
    if !task.is_replicate() {
        rows.extend(by_stratum(solution, fit, method, data)?);
    }
    Ok(rows)
}

fn by_stratum(
    solution: &Solution,
    fit: &Mle,
    method: &Method,
    data: &Data,
) -> Result<Vec<Estimate>> {
    let (study, counts) = (data.study, data.study.counts());
    let used = solution.chosen.pooling.in_use(counts);
    let (groups, labels, caught) = if solution.is_swapped {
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
        if data.choice.is_logical && !solution.is_swapped {
            let members = members.iter().filter(|&&member| caught[member] > 0.0);
            sizes.extend(members.map(|&member| group.size(caught[member]).at(&labels[member])));
        } else {
            sizes.push(group.size(group.caught).at(&label));
        }
        chances.push(group.chance().at(label));
    }
    let sizes = sizes
        .into_iter()
        .map(|size| from_se(size, method, data.task));
    let chance = |chance: Finding| Ok(chance.wald_row(method.name, None, data.task.level));
    sizes.chain(chances.into_iter().map(chance)).collect()
}

/// Strata that share one probability of capture.
struct Group {
    caught: f64,
    odds: f64,
    /// Of the estimated odds.
    variance: Option<f64>,
}

impl Group {
    /// The size of the part of the group in which `caught` were caught.
    fn size(&self, caught: f64) -> Finding {
        // The estimated odds follow the group's own unmarked animals, which takes some error away.
        let scatter = caught * self.odds * (1.0 + self.odds) * (1.0 - 2.0 * caught / self.caught);
        let se = self
            .variance
            .map(|variance| (caught * caught * variance + scatter).sqrt());
        Finding::size(self.value(caught * (1.0 + self.odds), se), caught)
    }

    fn chance(&self) -> Finding {
        let chance = 1.0 / (1.0 + self.odds);
        let se = self
            .variance
            .map(|variance| variance.sqrt() * chance * chance);
        Finding::probability(Quantity::Capture, self.value(chance, se))
    }

    fn value(&self, estimate: f64, se: Option<f64>) -> Value {
        let value = Value::point(estimate).with_se(se);
        if self.odds == 0.0 {
            value.at_boundary(AT_ONE)
        } else {
            value
        }
    }
}
