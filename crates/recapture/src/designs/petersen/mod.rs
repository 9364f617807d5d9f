//! One marking and one recapture sample.
//!
//! In this folder's formulas M animals were marked, and C caught, R of them marked. The likelihood,
//! the exact interval, the posterior and the bootstrap are those of a series with one sample.

mod bailey;
mod bayes;
mod chapman;
mod counts;
mod integer_mle;
mod lincoln;
mod plan;
mod simulate;
#[cfg(test)]
mod tests;

use std::slice;

use crate::Interval::{
    self, Binomial, Bootstrap, Credible, Exact, Likelihood, LogNormal, MidP, Normal, Poisson,
};
use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};
use crate::inference::{Finding, IntervalChoice, IntervalEstimate, Posterior, Value};

use crate::designs::schnabel::{
    ASSUMPTIONS, Census, GAZEY_AND_STALEY, likelihood, resample, status, uncertainty,
};
use crate::interval::Limits;
use crate::method::Estimator;
use crate::study::{Study, TwoSample};
use crate::task::{Checked, Task};
use crate::{Design, Estimate, Outcome, Result, words};

pub(crate) const RECOMMENDED: &str = CHAPMAN.method.name;
pub(crate) const CHAPMAN: Estimator<Run> = chapman::ESTIMATOR;
pub(crate) const LINCOLN: Estimator<Run> = lincoln::ESTIMATOR;

pub(crate) static ESTIMATORS: [Estimator<Run>; 5] = [
    CHAPMAN,
    LINCOLN,
    integer_mle::ESTIMATOR,
    bailey::ESTIMATOR,
    bayes::ESTIMATOR,
];

/// The intervals of every estimator but the Bayesian one.
pub(crate) const INTERVALS: &[Interval] = &[
    Exact, MidP, Likelihood, Poisson, Binomial, Normal, LogNormal, Bootstrap,
];

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Petersen,
    title: "Two-sample study",
    assumptions: ASSUMPTIONS,
    references: &[
        "Bailey (1951). On estimating the size of mobile populations from recapture data. Biometrika 38: 293–306.",
        "Chapman (1951). Some properties of the hypergeometric distribution with applications to zoological censuses. University of California Publications in Statistics 1: 131–160.",
        GAZEY_AND_STALEY,
        "Petersen (1896). The yearly immigration of young plaice into the Limfjord from the German Sea. Report of the Danish Biological Station 6: 1–48.",
    ],
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: &[],
    check: Checked::none,
    analyse,
    total: Total::Sum,
    generator: &simulate::GENERATOR,
    planning: Planning::By(&plan::PLANNER),
    interface: Interface {
        files: Files::Optional,
        inputs: &[],
        counts: Some(counts::COUNTS),
        columns: &["marked", "caught", "recaptured"],
        bare: Bare::None,
        examples: &[
            example!(
                "goldfish",
                None,
                "323 goldfish crackers in a classroom bowl (Johnson)"
            ),
            example!(
                "ponds",
                Some("pond"),
                "Ponds of 400, 900 and 250 fish, with their areas (simulated)"
            ),
        ],
        calls: &[
            "recapture petersen --marked 50 --caught 41 --recaptured 6",
            "recapture example ponds | recapture petersen - --by pond --area hectares",
        ],
    },
};

/// The code of one estimator.
pub(crate) struct Run {
    /// Infinite if it is unbounded.
    estimate: fn(&TwoSample) -> f64,
    variance: fn(&TwoSample) -> f64,
}

impl Run {
    /// The estimate, without its variance.
    pub fn value(&self, study: &TwoSample) -> Value {
        status::value(&Census::new(slice::from_ref(study)), || {
            Ok((self.estimate)(study))
        })
    }

    fn finding(&self, study: &TwoSample) -> Finding {
        let value = self.value(study).with_variance((self.variance)(study));
        Finding::size(value, study.seen() as f64)
    }
}

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let study = counts_of(study)?;
    let census = Census::new(slice::from_ref(&study));
    let [marked, caught, recaptured] =
        [study.marked(), study.caught(), study.recaptured()].map(words::count);
    let summary = format!("{marked} marked, {caught} caught, {recaptured} recaptured");
    let mut outcome = Outcome::new(summary, census.seen, RECOMMENDED);
    for line in task.select(&ESTIMATORS) {
        outcome
            .estimates
            .push(row(line, line.method.name, &study, task)?);
    }
    if task.wants(integer_mle::ESTIMATOR.method.name) {
        outcome.notes.extend(integer_mle::tie(&study));
    }
    status::warn(&mut outcome, &census);
    if census.samples > 0 {
        outcome.tables.push(likelihood::curve(&census, task.level));
    }
    Ok(outcome)
}

/// The study's three counts.
pub(crate) fn counts_of(study: &Study) -> Result<TwoSample> {
    match study {
        Study::TwoSample(study) => Ok(*study),
        Study::Histories(histories) => histories.to_two_sample(),
        Study::Series(series) if series.samples().len() == 2 => Ok(series.samples()[1]),
        _ => Err(study.refused_by(Design::Petersen, "one marking and one recapture sample")),
    }
}

/// One estimator's row under the name `method`, with its standard error and interval.
pub(crate) fn row(
    line: &Estimator<Run>,
    method: &str,
    study: &TwoSample,
    task: &Task,
) -> Result<Estimate> {
    let interval = interval(line, study, task, task.seed)?;
    Ok(line.run.finding(study).row(method, interval))
}

/// The limits alone, for simulations; `seed` is that of any bootstrap.
fn limits(line: &Estimator<Run>, study: &TwoSample, task: &Task, seed: u64) -> Result<Limits> {
    Ok(interval(line, study, task, seed)?.map_or(Limits::NONE, |interval| interval.limits))
}

/// The interval asked for, or the method's usual one, or the exact one where those fail.
fn interval(
    line: &Estimator<Run>,
    study: &TwoSample,
    task: &Task,
    seed: u64,
) -> Result<Option<IntervalEstimate>> {
    let (census, level) = (Census::new(slice::from_ref(study)), task.level);
    let fallbacks = [line.method.intervals[0], Exact];
    let choice = IntervalChoice::new(task, line.method.intervals).otherwise(&fallbacks);
    uncertainty::first_usable(choice, &census, |kind| {
        Ok(match kind {
            Normal | LogNormal => line.run.finding(study).wald(kind, level),
            Credible => bayes::with_posterior(study, |posterior| posterior.limits(level))
                .unwrap_or(Limits::NONE),
            Bootstrap => {
                let estimate = |census: &Census| {
                    status::value(census, || {
                        Ok(census.informative().map(line.run.estimate).sum())
                    })
                };
                resample::bootstrap(&census, estimate, task, seed)?.1
            }
            _ => uncertainty::from_counts(kind, &census, level),
        })
    })
}
