//! Two samples, each split into strata by time or place.

mod advice;
mod approximations;
mod checks;
mod darroch;
mod data;
mod fitted;
mod groups;
mod methods;
mod pooling;
mod recoveries;
mod rows;
mod schaefer;
mod settings;
mod simulate;
mod solution;
mod tables;
#[cfg(test)]
mod tests;

use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};
use crate::study::{Strata, Study};
use crate::task::{Checked, Task};
use crate::{Design, Outcome, Result, words};
pub use approximations::Heterogeneity;
use data::Data;
pub(crate) use fitted::fitted_table;
use methods::{DARROCH, ESTIMATORS};
use settings::Settings;

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Stratified,
    title: "Stratified study",
    assumptions: &[
        "Every animal passes through a release stratum, and none joins later.",
        "Within a release stratum, every animal is equally likely to be marked.",
        "Marked and unmarked animals of a release stratum move, survive and are recovered alike.",
        "No mark is lost or overlooked, and each tells its release stratum.",
        "For the pooled and Schaefer estimates: the chance of being marked is unrelated to the chance of being recovered.",
    ],
    references: &[
        "Arnason, Kirby, Schwarz and Irvine (1996). Computer analysis of data from stratified mark-recovery experiments for estimation of salmon escapements and other populations. Canadian Technical Report of Fisheries and Aquatic Sciences 2106.",
        "Chapman (1951). Some properties of the hypergeometric distribution with applications to zoological sample censuses. University of California Publications in Statistics 1, 131–160.",
        "Darroch (1961). The two-sample capture-recapture census when tagging and sampling are stratified. Biometrika 48, 241–260.",
        "Petersen (1896). The yearly immigration of young plaice into the Limfjord from the German Sea. Report of the Danish Biological Station 6, 1–48.",
        "Plante, Rivest and Tremblay (1998). Stratified capture-recapture estimation of the size of a closed population. Biometrics 54, 47–60.",
        "Schaefer (1951). Estimation of the size of animal populations by marking experiments. Fishery Bulletin 69, 191–203.",
    ],
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: settings::SETTINGS,
    check: |options| Settings::new(options).map(Checked::new),
    analyse,
    total: Total::Sum,
    generator: &simulate::GENERATOR,
    planning: Planning::BySimulation(Some("Plan its totals as petersen")),
    interface: Interface {
        files: Files::One,
        inputs: &[],
        counts: None,
        columns: &[],
        bare: Bare::Matrix,
        examples: &[example!(
            "sockeye",
            None,
            "A sockeye salmon run, week by week (Schaefer 1951)"
        )],
        calls: &["recapture example sockeye | recapture stratified -"],
    },
};

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let Study::Strata(study) = study else {
        return Err(study.refused_by(Design::Stratified, "releases and recoveries by stratum"));
    };
    let data = Data::new(study, task)?;
    let (choice, table) = (&data.choice, &data.table);
    let tests = checks::pooling_tests(table);
    let solution = task
        .wants(DARROCH.name)
        .then(|| data.solution())
        .transpose()?;
    let (recommended, why) = advice::recommend(&tests, solution);

    let mut outcome = Outcome::new(summary(study), study.seen() as f64, recommended);
    outcome.recommendation = why.map(str::to_owned);
    for line in task.select(ESTIMATORS) {
        outcome.estimates.extend((line.run)(&line.method, &data)?);
    }
    advice::on_table(table, &tests, solution, task, &mut outcome);
    outcome.checks = tests;
    if task.is_replicate() {
        return Ok(outcome);
    }
    if let Some(solution) = solution {
        outcome
            .checks
            .extend(solution.fit().and_then(checks::goodness_of_fit));
        advice::on_darroch(solution, study, choice, &mut outcome);
        outcome
            .tables
            .extend(tables::poolings(solution, study, choice, task.monitor())?);
    }
    outcome.tables.push(tables::recoveries(study));
    Ok(outcome)
}

fn summary(study: &Strata) -> String {
    let (counts, totals) = (study.counts(), study.counts().totals());
    format!(
        "{} by {} strata, {} released, {} examined, {} recaptured",
        counts.rows(),
        counts.columns(),
        words::count(totals.marked()),
        words::count(totals.caught()),
        words::count(totals.recaptured()),
    )
}
