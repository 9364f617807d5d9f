//! Individual capture histories from a closed population.
//!
//! [`Data`] reduces a study to its sufficient statistics and makes each method's fit at most once.
//! [`selection`] tests for effects of time, behaviour and heterogeneity and so chooses the method
//! to report, and [`ranking`] compares and averages the models.

mod binomials;
mod chao;
mod classes;
mod closure;
mod coverage;
mod data;
mod effects;
mod estimation;
mod huggins;
mod jackknife;
mod loglinear;
mod m0;
mod mb;
mod mbh;
mod methods;
mod mixture;
mod mt;
mod mtb;
mod normal;
mod ranking;
mod rows;
mod selection;
mod settings;
mod simulate;
mod tables;
mod tally;
pub(crate) mod turnover;
mod warnings;

use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};
use crate::study::Study;
use crate::task::{Checked, Task};
use crate::{Design, Outcome, Result, words};
use data::Data;
use methods::ESTIMATORS;
use selection::Selection;
use settings::Settings;

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Closed,
    title: "Closed population",
    assumptions: &[
        "No animal is born, arrives, dies or leaves during the study, except those lost on capture.",
        "No tag is lost or misread.",
        "The chance of capture varies only as the model allows: by occasion, by earlier capture, or between animals.",
        "Every animal can be caught, and is caught independently of the others.",
    ],
    references: &[
        "Burnham and Anderson (2002). Model Selection and Multimodel Inference, 2nd edition. Springer.",
        "Burnham and Overton (1979). Robust estimation of population size when capture probabilities vary among animals. Ecology 60, 927–936.",
        "Chao (1987). Estimating the population size for capture-recapture data with unequal catchability. Biometrics 43, 783–791.",
        "Chao, Chu and Hsu (2000). Capture-recapture when time and behavioral response affect capture probabilities. Biometrics 56, 427–433.",
        "Chao, Lee and Jeng (1992). Estimating population size for capture-recapture data when capture probabilities vary by time and individual animal. Biometrics 48, 201–216.",
        "Coull and Agresti (1999). The use of mixed logit models to reflect heterogeneity in capture-recapture studies. Biometrics 55, 294–301.",
        "Darroch (1958). The multiple-recapture census: I. Estimation of a closed population. Biometrika 45, 343–359.",
        "Huggins (1991). Some practical aspects of a conditional likelihood approach to capture experiments. Biometrics 47, 725–732.",
        "Otis, Burnham, White and Anderson (1978). Statistical inference from capture data on closed animal populations. Wildlife Monographs 62, 3–135.",
        "Pledger (2000). Unified maximum likelihood estimates for closed capture-recapture models using mixtures. Biometrics 56, 434–442.",
        "Rivest and Baillargeon (2007). Applications and extensions of Chao's moment estimator for the size of a closed population. Biometrics 63, 999–1006.",
    ],
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: settings::SETTINGS,
    check: |options| Settings::new(options).map(Checked::new),
    analyse,
    total: Total::Sum,
    generator: &simulate::GENERATOR,
    planning: Planning::BySimulation(Some(
        "Plan it as schnabel if all animals are equally catchable",
    )),
    interface: Interface {
        files: Files::One,
        inputs: &[],
        counts: None,
        columns: &["ch", "freq", "times_caught", "animals"],
        bare: Bare::None,
        examples: &[
            example!(
                "voles",
                None,
                "Histories of 200 voles that differ in catchability (simulated)"
            ),
            example!(
                "perch",
                None,
                "A tag log with dates, from 300 perch (simulated)"
            ),
        ],
        calls: &["recapture example voles | recapture closed -"],
    },
};

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let data = Data::new(study, task)?;
    if task.is_replicate() && task.methods_chosen {
        let mut outcome = Outcome::new("", data.all.seen, task.methods[0]);
        for method in &task.methods {
            outcome.estimates.push(rows::size(&data, method)?);
        }
        warnings::of_counts(&data, &mut outcome);
        return Ok(outcome);
    }
    let mut selection = Selection::new(&data)?;
    let closure = closure::test(&data, &selection);
    closure.restrain(&data, &mut selection)?;
    let recommended = recommend(&data, &selection)?;
    let mut outcome = Outcome::new(summary(&data), data.all.seen, recommended);
    let is_default = !task.methods_chosen || task.methods.len() == ESTIMATORS.len();
    let is_selected = is_default && recommended == selection.method;
    for method in shown(&data, &selection, recommended)? {
        let mut row = rows::size(&data, method)?;
        if is_selected && method == recommended {
            let widened = rows::widen(&mut row, &data, &selection)?;
            outcome.recommendation = Some(selection.explain(&widened));
        }
        outcome.estimates.push(row);
        outcome.estimates.extend(data.fit(method)?.rows.clone());
    }
    warnings::of_counts(&data, &mut outcome);
    closure.report(&selection, &mut outcome);
    outcome.checks.extend(selection.checks.iter().cloned());
    warnings::of_models(&data, &selection, &mut outcome)?;
    if !task.is_replicate() {
        ranking::list(&data, &mut outcome)?;
        tables::add(&data, &selection, &mut outcome)?;
        warnings::add_notes(&data, &selection, &mut outcome);
    }
    Ok(outcome)
}

/// The model that the options describe, or else the one that the data choose, as far as the
/// methods asked for allow.
fn recommend(data: &Data, selection: &Selection) -> Result<&'static str> {
    let task = data.task;
    let mut preferred = data.described().chain([selection.method]);
    if let Some(method) = preferred.find(|method| !task.methods_chosen || task.wants(method)) {
        return Ok(method);
    }
    let mut best = (task.methods[0], f64::INFINITY);
    for &method in &task.methods {
        let score = match ranking::aicc(data, method)? {
            _ if !data.fit(method)?.applies() => f64::INFINITY,
            criterion => criterion.min(f64::MAX),
        };
        if score < best.1 {
            best = (method, score);
        }
    }
    Ok(best.0)
}

/// The methods that get rows. Unless they were named, those that do not apply are left out.
fn shown(
    data: &Data,
    selection: &Selection,
    recommended: &'static str,
) -> Result<Vec<&'static str>> {
    let task = data.task;
    if task.methods_chosen {
        return Ok(task.methods.clone());
    }
    let mut methods = vec![recommended];
    if task.is_replicate() {
        return Ok(methods);
    }
    for method in ESTIMATORS.iter().map(|line| line.method.name) {
        let is_weighed = method == selection.method || selection.rivals.contains(&method);
        let is_usual = (task.wants(method) || is_weighed) && data.fit(method)?.applies();
        if method != recommended && (is_usual || data.described().any(|name| name == method)) {
            methods.push(method);
        }
    }
    Ok(methods)
}

fn summary(data: &Data) -> String {
    let tally = &data.all;
    let lost = tally.total(|at| at.lost);
    let parts = [
        (tally.occasion_count).map(|count| words::counted(count as u64, "occasion")),
        Some(words::counted(tally.seen as u64, "animal")),
        Some(words::counted(tally.captures as u64, "capture")),
        (lost > 0.0).then(|| format!("{} not released", words::size(lost))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
