//! From studies to an [`Analysis`]: the steps that are the same for every design.

mod total;

use rayon::prelude::*;

use crate::analysis::SCHEMA;
use crate::study::Study;
use crate::task::{self, Task, on_threads};
use crate::{
    Analysis, Design, Error, ErrorKind, Estimate, Options, Outcome, Quantity, Result, Warning,
};

/// The most replicates of a bootstrap or a stress test, which keep every draw in memory.
const MAX_REPLICATES: u64 = 1_000_000;

/// One site, species or year of a study that has several.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Group {
    /// Its name; `None` if it is the only one.
    pub name: Option<String>,
    /// Its data, or why they cannot be true.
    pub study: Result<Study>,
    /// Its area, to give densities as well as sizes.
    pub area: Option<f64>,
    /// Warnings from reading it, which its outcome carries on.
    pub warnings: Vec<Warning>,
}

impl Group {
    /// A group with no area and no warnings.
    pub fn new(name: Option<String>, study: Result<Study>) -> Self {
        Self {
            name,
            study,
            area: None,
            warnings: Vec::new(),
        }
    }
}

/// Estimates the population of one study.
///
/// # Errors
///
/// If an option is wrong, or the study is not of a kind that `design` takes.
pub fn analyse(design: Design, study: &Study, options: &Options) -> Result<Analysis> {
    analyse_groups(design, &[Group::new(None, Ok(study.clone()))], options)
}

/// Estimates each group's population, in parallel. A group with impossible data gets
/// `not-estimable` rows and the warning `impossible-data`, and the others carry on.
///
/// # Errors
///
/// As [`analyse`], and if no group has possible data.
pub fn analyse_groups(design: Design, groups: &[Group], options: &Options) -> Result<Analysis> {
    options.check_names(&design.settings(), design.name())?;
    options.whole("replicates", 1..=MAX_REPLICATES)?;
    let task = Task::new(design, options)?;
    let stress = options.is_on("stress")?;
    task.monitor().add_steps(groups.len() as u64);
    let attempt = |group| attempt(group, &task, stress);
    // Starting threads takes longer than a simple estimate does.
    let attempts: Vec<Result<Outcome>> = match groups {
        [group] if !stress && !(design.definition().is_parallel)(&task) => {
            task::threads(options)?;
            vec![attempt(group)]
        }
        _ => on_threads(options, || Ok(groups.par_iter().map(attempt).collect()))?,
    };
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
    let has_total = design.definition().has_total && results.len() > 1;
    let mut total = has_total.then(|| total::total(&results, task.level));
    if let Some(total) = total.as_mut().filter(|_| design == Design::Lists) {
        crate::lists::review_total(total, groups, &results, &task)?;
    }
    Ok(Analysis {
        schema: SCHEMA,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        design,
        reading: Vec::new(),
        options: recorded(options),
        seed: task.seed,
        total,
        results,
    })
}

/// The options that a result records: all but the number of threads, which changes nothing.
#[doc(hidden)]
pub fn recorded(options: &Options) -> std::collections::BTreeMap<String, String> {
    let kept = options.iter().filter(|(name, _)| *name != "threads");
    kept.map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}

fn attempt(group: &Group, task: &Task, stress: bool) -> Result<Outcome> {
    task.monitor().check()?;
    let study = group.study.as_ref().map_err(Error::clone)?;
    let mut outcome = (task.design.definition().analyse)(study, task)?;
    if !outcome
        .estimates
        .iter()
        .any(|row| row.method == outcome.recommended)
        && let Some(first) = outcome.estimates.first()
    {
        outcome.recommended = first.method.clone();
        outcome.recommendation = None;
    }
    if stress {
        crate::simulate::stress(study, task, &mut outcome)?;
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
