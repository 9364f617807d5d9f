//! From studies to an [`Analysis`]: the steps that are the same for every design.
//!
//! Each group is analysed, alone or with the others, and gains its [`density`] and [`biomass`].
//! [`sum`] holds the arithmetic of errors, from which come the [`total`]s, their [`expansion`] and
//! their [`change`]; [`layout`] says which groups go together.

mod biomass;
mod change;
mod density;
mod expansion;
mod layout;
mod sum;
#[cfg(test)]
mod tests;
mod total;

use crate::analysis::SCHEMA;
use crate::definition::{Definition, JointAnalysis, Total};
use crate::study::Group;
use crate::task::{Task, on_threads};
use crate::{
    Analysis, Error, ErrorKind, Estimate, Options, Outcome, Quantity, Result, parallel, recorded,
    simulator,
};
use density::Areas;
use layout::Layout;
use sum::Sizes;
use total::Totals;

/// The most replicates of a bootstrap or a stress test, which keep every draw in memory.
const MAX_REPLICATES: u64 = 1_000_000;

pub(crate) fn analyse(
    definition: &Definition,
    groups: &[Group],
    options: &Options,
) -> Result<Analysis> {
    options.whole("replicates", 1..=MAX_REPLICATES)?;
    let task = definition.task(options)?;
    let layout = Layout::new(definition, groups, &task.programme)?;
    let areas = Areas::new(groups, &task.programme)?;
    task.monitor().add_steps(groups.len() as u64);
    let joint = on_threads(options, || attempt_all(definition, groups, &areas, &task))?;
    task.monitor().check()?;
    let mut results = outcomes(joint.outcomes, groups, &task)?;

    let mean_weights = biomass::mean_weights(groups);
    let sizes = Sizes::new(&results, joint.errors.as_deref(), task.level);
    let totals = Totals {
        definition,
        task: &task,
        groups,
        results: &results,
        sizes: &sizes,
        areas: &areas,
        mean_weights: &mean_weights,
    };
    let has_total = match definition.total {
        Total::None => false,
        Total::OnRequest => task.programme.sum_option().is_some(),
        Total::Sum | Total::Reviewed(_) | Total::Joint(_) => true,
    };
    let has_total = has_total && (results.len() > 1 || areas.whole.is_some());
    let all: Vec<usize> = (0..groups.len()).collect();
    let total = has_total.then(|| totals.of(&all, layout.time.is_none()));
    let mut total = total.transpose()?;
    let subtotals = (layout.subtotals().into_iter())
        .map(|part| Ok(part.label(totals.of(&part.members, true)?)))
        .collect::<Result<_>>()?;
    let changes = (layout.series().into_iter())
        .map(|(part, time)| part.label(change::of(&part.members, time, &totals)))
        .collect();
    let biomasses: Vec<_> = (all.iter())
        .map(|&group| biomass::of_group(group, &totals))
        .collect();
    for (outcome, (rows, warning)) in results.iter_mut().zip(biomasses) {
        outcome.estimates.extend(rows);
        outcome.warnings.extend(warning);
    }
    if let Some(outcome) = total.as_mut().or(results.first_mut()) {
        outcome.estimates.extend(joint.common);
    }
    Ok(Analysis {
        schema: SCHEMA,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        design: definition.design,
        reading: Vec::new(),
        options: recorded(options),
        seed: task.seed,
        total,
        results,
        subtotals,
        changes,
        by: layout.keys(),
        time: layout.time.map(|column| layout.name(column)),
        per: areas.per.clone(),
        notes: [joint.notes, layout.notes, areas.notes].concat(),
    })
}

/// Analyses the groups together if the design does so, or else each alone.
fn attempt_all(
    definition: &Definition,
    groups: &[Group],
    areas: &Areas,
    task: &Task,
) -> Result<JointAnalysis> {
    let joint = match &definition.total {
        Total::Joint(joint) => (joint.analyse)(groups, task)?,
        _ => None,
    };
    let mut joint = joint.unwrap_or(JointAnalysis {
        outcomes: Vec::new(),
        errors: None,
        common: Vec::new(),
        notes: Vec::new(),
    });
    let mut made = joint.outcomes.into_iter();
    let started = (groups.iter().enumerate()).map(|(place, group)| (place, group, made.next()));
    joint.outcomes = parallel::map(started, |(place, group, made)| {
        task.monitor().check()?;
        let study = group.study.as_ref().map_err(Error::clone)?;
        let mut outcome = made.unwrap_or_else(|| (definition.analyse)(study, task))?;
        recommend_what_was_run(&mut outcome);
        if task.stress {
            simulator::stress(definition, study, task, &mut outcome)?;
        }
        if task.programme.is_large(groups.len()) {
            // The points of curves, which no figure of so many groups draws.
            outcome.tables.retain(|table| table.title.is_some());
        }
        areas.add_densities(place, &mut outcome)?;
        task.monitor().advance(1);
        Ok(outcome)
    });
    Ok(joint)
}

fn recommend_what_was_run(outcome: &mut Outcome) {
    let was_run = (outcome.estimates.iter()).any(|row| row.method == outcome.recommended);
    if let Some(first) = outcome.estimates.first().filter(|_| !was_run) {
        outcome.recommended = first.method.clone();
        outcome.recommendation = None;
    }
}

/// Each group's outcome under its name, unless the call was wrong or no group has possible data.
fn outcomes(attempts: Vec<Result<Outcome>>, groups: &[Group], task: &Task) -> Result<Vec<Outcome>> {
    let errors = || attempts.iter().filter_map(|attempt| attempt.as_ref().err());
    if let Some(error) = errors().find(|error| error.kind() != ErrorKind::Data) {
        return Err(error.clone());
    }
    if attempts.iter().all(Result::is_err) {
        let first = errors().next().cloned();
        return Err(first.unwrap_or_else(|| Error::data("there are no data")));
    }
    let named = |(attempt, group): (Result<Outcome>, &Group)| {
        let mut outcome = attempt.unwrap_or_else(|error| impossible(&error, task));
        outcome.group.clone_from(&group.name);
        outcome.keys = layout::by_name(group.traits.iter().filter(|own| own.key.is_some()));
        (outcome.warnings).splice(0..0, group.warnings.iter().cloned());
        outcome
    };
    Ok(attempts.into_iter().zip(groups).map(named).collect())
}

fn impossible(error: &Error, task: &Task) -> Outcome {
    let first = task.methods.first().copied().unwrap_or_default();
    let mut outcome = Outcome::new("the data cannot be used", f64::NAN, first);
    let row = |method: &&str| Estimate::not_estimable(method, Quantity::Size, error.message());
    outcome.estimates = task.methods.iter().map(row).collect();
    let message = format!(
        "{}. {}",
        error.headline(),
        error.remedy().unwrap_or_default()
    );
    outcome.warn("impossible-data", message.trim_end());
    outcome
}
