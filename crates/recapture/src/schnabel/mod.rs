//! A series of samples from a closed population, with counts only.
//!
//! The likelihood, the exact interval, the posterior and the bootstrap also serve `petersen`,
//! whose study is a series with one informative sample.

mod census;
mod checks;
mod dispersion;
mod estimators;
pub(crate) mod exact;
pub(crate) mod findings;
pub(crate) mod likelihood;
pub(crate) mod posterior;
pub(crate) mod resample;
mod running;
#[cfg(test)]
mod tests;
mod tuning;
pub(crate) mod uncertainty;

use crate::design::Definition;
use crate::method::Estimator;
use crate::study::{Series, Study};
use crate::task::Task;
use crate::{Design, Estimate, Outcome, Result, words};
pub(crate) use census::Census;
pub(crate) use estimators::{ESTIMATORS, Run};
pub(crate) use tuning::Tuning;
pub(crate) use uncertainty::limits;

pub(crate) const RECOMMENDED: &str = "hypergeometric-mle";

pub(crate) static DEFINITION: Definition = Definition {
    name: "schnabel",
    title: "Schnabel census",
    about: "A series of samples, counts only",
    assumptions: crate::petersen::ASSUMPTIONS,
    references: &[
        "Chapman (1954). The estimation of biological populations. Annals of Mathematical Statistics 25: 1–15.",
        "Darroch (1958). The multiple-recapture census I: estimation of a closed population. Biometrika 45: 343–359.",
        crate::petersen::GAZEY_AND_STALEY,
        "Qin (2024). An exploration of Schnabel (1938)'s capture-recapture estimators. Course project.",
        "Schnabel (1938). The estimation of the total fish population of a lake. American Mathematical Monthly 45: 348–352.",
        "Schumacher and Eschmeyer (1943). The estimation of fish populations in lakes or ponds. Journal of the Tennessee Academy of Science 18: 228–249.",
    ],
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: tuning::SETTINGS,
    has_total: false,
    is_parallel: |_| false,
    analyse,
};

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let series = series_of(study)?;
    let tuning = Tuning::from_options(&task.options)?;
    let census = Census::new(series.samples());
    let caught: u64 = series.samples().iter().map(|sample| sample.caught()).sum();
    let summary = format!(
        "{}, {} caught, {} recaptured",
        words::counted(series.samples().len() as u64, "sample"),
        words::count(caught),
        words::size(census.recaptured)
    );
    let mut outcome = Outcome::new(summary, census.seen, RECOMMENDED);
    for line in task.select(&ESTIMATORS) {
        task.monitor().check()?;
        let row = row(line, &census, &tuning, task)?;
        if let Some(size) = row.estimate {
            outcome
                .notes
                .extend((line.run.note)(&census, &tuning, size));
        }
        outcome.estimates.push(row);
    }
    findings::warn(&mut outcome, &census);
    if census.samples > 0 {
        outcome.tables.push(running::table(series.samples(), task)?);
        outcome.tables.push(likelihood::curve(&census, task.level));
    }
    if census.recaptured > 0.0 {
        checks::add(&mut outcome, &census, task);
    }
    Ok(outcome)
}

/// The study's counts by sample.
pub(crate) fn series_of(study: &Study) -> Result<Series> {
    match study {
        Study::Series(series) => Ok(series.clone()),
        Study::TwoSample(study) => Ok((*study).into()),
        Study::Histories(histories) => histories.to_series(),
        _ => Err(Design::Schnabel.refuse(study, "the counts of a series of samples")),
    }
}

fn row(line: &Estimator<Run>, census: &Census, tuning: &Tuning, task: &Task) -> Result<Estimate> {
    let size = line.run.size(census, tuning);
    let row = findings::row(line.method.name, size, census, line.run.needs);
    if size.is_nan() {
        return Ok(row);
    }
    let (se, kind, limits) = uncertainty::of(line, census, tuning, task)?;
    Ok(row.with_se(se).with_limits(kind, task.level, limits))
}
