//! From studies to an [`Analysis`]: the steps that are the same for every design.

mod total;

use crate::analysis::SCHEMA;
use crate::definition::{Definition, Total};
use crate::study::Group;
use crate::task::{Task, on_threads};
use crate::{
    Analysis, Error, ErrorKind, Estimate, Options, Outcome, Quantity, Result, parallel, recorded,
    simulator,
};

/// The most replicates of a bootstrap or a stress test, which keep every draw in memory.
const MAX_REPLICATES: u64 = 1_000_000;

pub(crate) fn analyse(
    definition: &Definition,
    groups: &[Group],
    options: &Options,
) -> Result<Analysis> {
    options.whole("replicates", 1..=MAX_REPLICATES)?;
    let task = definition.task(options)?;
    task.monitor().add_steps(groups.len() as u64);
    let attempt = |group| attempt(definition, group, &task);
    let attempts = on_threads(options, || Ok(parallel::map(groups, attempt)))?;
    task.monitor().check()?;

    let errors = || attempts.iter().filter_map(|attempt| attempt.as_ref().err());
    if let Some(error) = errors().find(|error| error.kind() != ErrorKind::Data) {
        return Err(error.clone());
    }
    if attempts.iter().all(Result::is_err) {
        return Err(errors()
            .next()
            .cloned()
            .unwrap_or_else(|| Error::data("there are no data")));
    }
    let results: Vec<Outcome> = (attempts.into_iter().zip(groups))
        .map(|(attempt, group)| {
            let mut outcome = attempt.unwrap_or_else(|error| impossible(&error, &task));
            outcome.group.clone_from(&group.name);
            outcome
                .warnings
                .splice(0..0, group.warnings.iter().cloned());
            outcome
        })
        .collect();
    let has_total = !matches!(definition.total, Total::None) && results.len() > 1;
    let mut total = has_total.then(|| total::total(&results, task.level));
    if let (Some(total), Total::Reviewed(review)) = (&mut total, &definition.total) {
        review(total, groups, &results, &task)?;
    }
    Ok(Analysis {
        schema: SCHEMA,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        design: definition.design,
        reading: Vec::new(),
        options: recorded(options),
        seed: task.seed,
        total,
        subtotals: Vec::new(),
        changes: Vec::new(),
        by: Vec::new(),
        time: None,
        per: None,
        notes: Vec::new(),
        results,
    })
}

fn attempt(definition: &Definition, group: &Group, task: &Task) -> Result<Outcome> {
    task.monitor().check()?;
    let study = group.study.as_ref().map_err(Error::clone)?;
    let mut outcome = (definition.analyse)(study, task)?;
    if !outcome
        .estimates
        .iter()
        .any(|row| row.method == outcome.recommended)
        && let Some(first) = outcome.estimates.first()
    {
        outcome.recommended = first.method.clone();
        outcome.recommendation = None;
    }
    if task.stress {
        simulator::stress(definition, study, task, &mut outcome)?;
    }
    if let Some(area) = group.area {
        add_densities(&mut outcome, area)?;
    }
    task.monitor().advance(1);
    Ok(outcome)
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

fn add_densities(outcome: &mut Outcome, area: f64) -> Result<()> {
    if !(1e-100..=1e100).contains(&area) {
        return Err(Error::data(format!(
            "the area is {area}, but it must be a number above 0"
        )));
    }
    let by_stratum = outcome.population().is_some();
    let per_area = |value: Option<f64>| value.map(|value| value / area);
    let densities: Vec<Estimate> = (outcome.estimates.iter())
        .filter(|row| row.quantity == Quantity::Size && !(by_stratum && row.at.is_some()))
        .map(|row| Estimate {
            quantity: Quantity::Density,
            estimate: per_area(row.estimate),
            se: per_area(row.se),
            lower: per_area(row.lower),
            upper: per_area(row.upper),
            ..row.clone()
        })
        .collect();
    outcome.estimates.extend(densities);
    Ok(())
}
