//! Which models are fitted, and what is reported of them.
//!
//! With formulas there is one model. Without, each parameter is constant or differs between
//! occasions, and the estimates are averaged with AICc weights (Burnham and Anderson 2002).

use super::cjs::{self, Cjs};
use super::numbers::{Size, numbers};
use super::popan::{self, Popan};
use super::rates::{CAPTURE, ENTRY, NEVER_SEEN, SURVIVAL};
use super::settings::Settings;
use super::{Data, warnings};
use crate::inference::Finding;
use crate::inference::ranking::QUORUM;
use crate::model::{
    Breakdown, Candidates, Fit, Formula, MAX_GROUPS, Model, ModelSet, Parameter, Predictor,
    Process, TIME, TREND,
};
use crate::task::Task;
use crate::{Error, ErrorKind, Estimate, Outcome, Quantity, Result, words};

/// The options that hold formulas, in the order of a model's parameters.
pub(super) const FORMULAS: [&str; 3] = ["phi", "p", "pent"];

/// With more occasions than this, a trend stands in for a value for each occasion.
pub(super) const MOST_OCCASIONS_APART: usize = 60;

const MAX_COEFFICIENTS: usize = 300;
/// The most occasions times different combinations of covariates, which bounds memory.
const MAX_CELLS: usize = 5_000_000;
/// The most cells times coefficients, which bounds time. POPAN's steps are ten times as dear.
const MAX_WORK: usize = 400_000_000;

/// The `model` of averaged rows.
const AVERAGED: &str = "averaged";
const NO_RECAPTURES: &str = "no animal was caught twice";
const NO_MAXIMUM: &str = "the likelihood's maximum was not found";

/// What sets `cjs` and `popan` apart, besides their likelihoods.
pub(super) trait OpenProcess: Process {
    const METHOD: &'static str;
    const HEADLINE: Quantity;

    /// The models that the formulas make. One past a limit is a data error.
    fn models(formulas: &[Option<Formula>], data: &Data, task: &Task) -> Result<Vec<Model<Self>>>;

    /// The observations that AICc allows for.
    fn sample_size(data: &Data) -> f64;

    /// The numbers of animals.
    fn numbers(fit: &Fit<Self>, size: Size) -> Result<Vec<Finding>>;
}

impl OpenProcess for Cjs {
    const METHOD: &'static str = cjs::NAME;
    const HEADLINE: Quantity = Quantity::Survival;

    fn models(formulas: &[Option<Formula>], data: &Data, task: &Task) -> Result<Vec<Model<Self>>> {
        let candidates = candidates(cjs::parameters(1, &data.lengths), &formulas[..ENTRY], data)?;
        let check = |model: &[Predictor]| check_size(model, &candidates, MAX_WORK, data);
        candidates.models(check, |patterns| Self::new(data, patterns), task.monitor())
    }

    fn sample_size(data: &Data) -> f64 {
        data.releases()
    }

    fn numbers(_: &Fit<Self>, _: Size) -> Result<Vec<Finding>> {
        Ok(Vec::new())
    }
}

impl OpenProcess for Popan {
    const METHOD: &'static str = popan::NAME;
    const HEADLINE: Quantity = Quantity::Size;

    fn models(formulas: &[Option<Formula>], data: &Data, task: &Task) -> Result<Vec<Model<Self>>> {
        let mut parameters = popan::parameters(&data.lengths);
        parameters[ENTRY].default = Some(varying(data));
        let mut candidates = candidates(parameters, formulas, data)?;
        if !candidates.use_measurements() {
            candidates.parameters.push(popan::never_seen());
        }
        let check = |model: &[Predictor]| check_size(model, &candidates, MAX_WORK / 10, data);
        candidates.models(check, |patterns| Self::new(data, patterns), task.monitor())
    }

    fn sample_size(data: &Data) -> f64 {
        data.summary.total(|row| row.caught)
    }

    fn numbers(fit: &Fit<Self>, size: Size) -> Result<Vec<Finding>> {
        numbers(fit, size)
    }
}

/// The formula that lets a parameter change with time.
fn varying(data: &Data) -> &'static str {
    match data.summary.occasions().len() {
        ..=MOST_OCCASIONS_APART => "~time",
        _ => "~Time",
    }
}

/// The formulas `given`, beside the other parameters' defaults; or if none is, the usual models.
fn candidates(
    parameters: Vec<Parameter>,
    given: &[Option<Formula>],
    data: &Data,
) -> Result<Candidates> {
    let mut choices: Vec<Vec<Formula>> =
        given.iter().map(|of| Vec::from_iter(of.clone())).collect();
    if given.iter().all(Option::is_none) {
        for (place, (formulas, parameter)) in choices.iter_mut().zip(&parameters).enumerate() {
            formulas.push(Formula::parse(parameter.option, "~1")?);
            if place == CAPTURE || data.lengths.len() > 1 {
                formulas.push(Formula::parse(parameter.option, varying(data))?);
            }
        }
    }
    let records = data.histories.records().len();
    Candidates::new(parameters, choices, data.histories.covariates(), records)
}

fn check_size(
    model: &[Predictor],
    candidates: &Candidates,
    most_work: usize,
    data: &Data,
) -> Result<()> {
    let size: usize = model.iter().map(|predictor| predictor.columns.len()).sum();
    let cells = candidates.patterns.count() * data.summary.occasions().len();
    let most_cells = MAX_CELLS.min(most_work / size);
    let message = if size > MAX_COEFFICIENTS {
        format!("the model has {size} coefficients, and the limit is {MAX_COEFFICIENTS}")
    } else if cells > most_cells {
        format!(
            "the occasions times the different values of the covariates come to {}, and the \
             limit for this model is {}",
            words::count(cells as u64),
            words::count(most_cells as u64)
        )
    } else {
        return Ok(());
    };
    Err(Error::data(message).with_remedy(
        "Use ~Time for ~time, round the covariates, or group dates with --occasion-by.",
    ))
}

/// Fits the models of one method and adds their results.
pub(super) fn report<P: OpenProcess>(
    data: &Data,
    task: &Task,
    outcome: &mut Outcome,
) -> Result<()> {
    let (method, headline) = (P::METHOD, P::HEADLINE);
    let given = &task.own::<Settings>().formulas;
    let models = match P::models(given, data, task) {
        Ok(models) => models,
        // A model past a limit leaves the other methods' answers standing.
        Err(error) if error.column().is_none() && error.kind() == ErrorKind::Data => {
            if task.methods.len() == 1 {
                return Err(error);
            }
            let remedy = error.remedy().unwrap_or_default();
            let message = format!("{method} was not fitted: {}. {remedy}", error.message());
            outcome.warn("too-large", message);
            let row = Estimate::not_estimable(method, headline, error.message());
            outcome.estimates.push(row);
            return Ok(());
        }
        Err(error) => return Err(error),
    };
    if data.summary.total(|row| row.recaptured) == 0.0 {
        outcome.estimates.push(match headline {
            Quantity::Size => Estimate::unbounded(method, headline, NO_RECAPTURES),
            _ => Estimate::not_estimable(method, headline, NO_RECAPTURES),
        });
        return Ok(());
    }
    let is_chosen = models.len() == 1;
    let set = ModelSet::fit(models, P::sample_size(data), data.precision.inflation)?;
    for label in &set.failures {
        let message = format!("The model {method} {label} is left out, because {NO_MAXIMUM}.");
        outcome.warn("not-converged", message);
    }
    let rows = |findings: Vec<Finding>, model: &str| -> Vec<Estimate> {
        let row = |finding: Finding| finding.wald_row(method, task.interval, task.level);
        (findings
            .into_iter()
            .map(|finding| row(finding).with_model(model)))
        .collect()
    };
    let rows = match &set.fits[..] {
        [] => vec![Estimate::not_estimable(method, headline, NO_MAXIMUM)],
        [(fit, _)] if is_chosen => {
            let findings = set.average(of_one_model)?;
            remark_on(&fit.model, &findings, outcome);
            warnings::about_sizes(&fit.model.predictors, &findings, data, outcome);
            rows(findings, &fit.model.label())
        }
        _ => rows(averaged(&set)?, AVERAGED),
    };
    if set.fits.len() > 1 && method == outcome.recommended {
        outcome.recommendation = Some(format!(
            "The estimates are averaged over {} {method} models, by their weights. Weights and \
             AICc compare the models of one method only. Choose a single model with --phi and --p.",
            set.fits.len()
        ));
        outcome.notes.extend(leaning(&set).map(str::to_owned));
    }
    warnings::name_special_rows(&rows, outcome);
    outcome.estimates.extend(rows);
    outcome.models.extend(set.table(method));
    Ok(())
}

/// A caution, if the models with one survival for all occasions count in the average.
fn leaning<P>(set: &ModelSet<P>) -> Option<&'static str> {
    let constant = (set.fits.iter())
        .filter(|(fit, _)| !fit.model.predictors[SURVIVAL].varies_with_time())
        .map(|(_, weight)| weight);
    (constant.sum::<f64>() > 1.0 - QUORUM).then_some(
        "Averaging draws each occasion's survival and recruits towards those of the whole study, \
         so the interval for an unusual occasion can miss. For each occasion's own, give --phi ~time.",
    )
}

/// Whether a formula names anything but time.
pub(super) fn uses_covariates(settings: &Settings) -> bool {
    let mut formulas = settings.formulas.iter().flatten();
    formulas.any(|formula| formula.locate(&[TIME, TREND]).is_err())
}

/// What is reported of a model that the user chose.
fn of_one_model<P: OpenProcess>(fit: &Fit<P>) -> Result<Vec<Finding>> {
    let reals = [SURVIVAL, CAPTURE].map(|parameter| fit.reals(&fit.breakdown(parameter)));
    let mut findings = reals.concat();
    findings.extend(P::numbers(fit, Size::Expected)?);
    findings.extend(fit.betas());
    Ok(findings)
}

fn averaged<P: OpenProcess>(set: &ModelSet<P>) -> Result<Vec<Finding>> {
    let breakdowns = [SURVIVAL, CAPTURE].map(|parameter| Breakdown {
        by_occasion: true,
        ..set.breakdown(parameter)
    });
    set.average(|fit| {
        let mut findings: Vec<Finding> = breakdowns.iter().flat_map(|of| fit.reals(of)).collect();
        findings.extend(P::numbers(fit, Size::Present)?);
        // The recruits already say all that the entry probabilities would.
        findings.retain(|finding| finding.quantity != Quantity::Entry);
        Ok(findings)
    })
}

/// Notes on a model that the user chose.
fn remark_on<P: OpenProcess>(model: &Model<P>, findings: &[Finding], outcome: &mut Outcome) {
    let has = |quantity| findings.iter().any(|finding| finding.quantity == quantity);
    if !has(Quantity::Survival) || !has(Quantity::Capture) {
        outcome.notes.push(format!(
            "A formula of {} makes more than {MAX_GROUPS} groups, so its probabilities are given \
             as coefficients only.",
            P::METHOD
        ));
    }
    let has = |parameter: usize| model.predictors.len() > parameter;
    if has(ENTRY) && !has(NEVER_SEEN) {
        outcome.notes.push(
            "Animals never seen have no measurements, so this popan model is conditional on being \
             seen. Compare its AIC only with popan models that also use a measurement."
                .to_owned(),
        );
    } else if has(NEVER_SEEN) && model.patterns.count() > 1 {
        outcome.notes.push(
            "In this popan model each group has a super-population of its own. Compare its AIC \
             only with popan models that make the same groups."
                .to_owned(),
        );
    }
}
