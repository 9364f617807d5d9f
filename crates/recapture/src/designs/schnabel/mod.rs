//! A series of samples from a closed population, with counts only.
//!
//! The likelihood, the exact interval, the posterior and the bootstrap also serve `petersen`,
//! whose study is a series with one informative sample.

mod census;
mod checks;
mod dispersion;
mod estimators;
pub(crate) mod exact;
pub(crate) mod likelihood;
pub(crate) mod marking;
pub(crate) mod plan;
pub(crate) mod posterior;
pub(crate) mod resample;
mod running;
mod simulate;
pub(crate) mod status;
#[cfg(test)]
mod tests;
mod tuning;
pub(crate) mod uncertainty;

use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};

use crate::study::{Series, Study};
use crate::task::{Checked, Task};
use crate::{Design, Outcome, Result, words};
pub(crate) use census::Census;
pub(crate) use estimators::{ESTIMATORS, Run};
pub(crate) use tuning::Tuning;
pub(crate) use uncertainty::limits;

pub(crate) const RECOMMENDED: &str = "hypergeometric-mle";

pub(crate) const ASSUMPTIONS: &[&str] = &[
    "The population is closed: no animal is born, arrives, dies or leaves during the study.",
    "Within each sample, every animal has the same chance of being caught, independently of the others.",
    "Marking changes neither an animal's survival nor its chance of being caught again.",
    "No mark is lost or overlooked.",
];

pub(crate) const GAZEY_AND_STALEY: &str = "Gazey and Staley (1986). Population estimation from mark-recapture experiments using a sequential Bayes algorithm. Ecology 67: 941–951.";

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Schnabel,
    title: "Schnabel census",
    assumptions: ASSUMPTIONS,
    references: &[
        "Chapman (1954). The estimation of biological populations. Annals of Mathematical Statistics 25: 1–15.",
        "Darroch (1958). The multiple-recapture census I: estimation of a closed population. Biometrika 45: 343–359.",
        GAZEY_AND_STALEY,
        "Qin (2024). An exploration of Schnabel (1938)'s capture-recapture estimators. Course project.",
        "Schnabel (1938). The estimation of the total fish population of a lake. American Mathematical Monthly 45: 348–352.",
        "Schumacher and Eschmeyer (1943). The estimation of fish populations in lakes or ponds. Journal of the Tennessee Academy of Science 18: 228–249.",
    ],
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: tuning::SETTINGS,
    check: |options| Tuning::new(options).map(Checked::new),
    analyse,
    total: Total::OnRequest,
    generator: &simulate::GENERATOR,
    planning: Planning::By(&plan::PLANNER),
    interface: Interface {
        files: Files::One,
        inputs: &[],
        counts: None,
        columns: &["marked", "caught", "recaptured", "newly_marked", "released"],
        bare: Bare::None,
        examples: &[
            example!(
                "sunfish",
                None,
                "Sunfish in an Indiana stream (Gerking 1953)"
            ),
            example!(
                "beans",
                None,
                "1,872 beans in a jar, as simulated by Qin (2024) after Schnabel (1938)"
            ),
        ],
        calls: &["recapture example sunfish | recapture schnabel - --method all"],
    },
};

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let series = series_of(study)?;
    let tuning = task.own::<Tuning>();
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
        let row = uncertainty::row(line, &census, tuning, task)?;
        if let Some(size) = row.estimate {
            outcome.notes.extend((line.run.note)(&census, tuning, size));
        }
        outcome.estimates.push(row);
    }
    status::warn(&mut outcome, &census);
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
        _ => Err(study.refused_by(Design::Schnabel, "the counts of a series of samples")),
    }
}
