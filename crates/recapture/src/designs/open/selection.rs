//! Which models are fitted, how they rank, and their average.
//!
//! With formulas there is one model. Without, each parameter is constant or differs between
//! occasions, and the estimates are averaged with AICc weights (Burnham and Anderson 2002).

use super::fit::Fit;
use super::groups::MAX_GROUPS;
use super::model::{BUILT_IN, Kind, Model};
use super::numbers::Size;
use super::reading::{Reading, Value};
use super::settings::Settings;
use super::{Data, Precision, cjs, warnings};
use crate::analysis::finite;
use crate::inference::ranking::{aicc, average, weights};
use crate::model::Formula;
use crate::task::Task;
use crate::{ErrorKind, Estimate, ModelFit, Outcome, Quantity, Result};

/// The options that hold formulas, in the order of a model's parts.
pub(super) const FORMULAS: [&str; 3] = ["phi", "p", "pent"];

/// With more occasions than this, a trend stands in for a value for each occasion.
pub(super) const MOST_OCCASIONS_APART: usize = 60;

/// The `model` of averaged rows.
const AVERAGED: &str = "averaged";
/// A number is averaged only if the models that can estimate it have this much of the weight.
const QUORUM: f64 = 0.75;
/// Models with less weight than this are left out of the average.
const SLIGHT: f64 = 1e-6;

/// Fits the models of `method` and adds their results.
pub(super) fn report(method: &str, data: &Data, task: &Task, outcome: &mut Outcome) -> Result<()> {
    let (parts, headline) = match method {
        cjs::NAME => (2, Quantity::Survival),
        _ => (3, Quantity::Size),
    };
    let given = task.own::<Settings>().formulas[..parts].to_vec();
    let is_chosen = given.iter().any(Option::is_some);
    let candidates = candidates(given, data)?;
    let models = candidates
        .iter()
        .map(|formulas| Model::new(data, &formulas.iter().collect::<Vec<_>>()));
    let models = match models.collect::<Result<Vec<_>>>() {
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
    let fits = fit_all(models, data, task, outcome)?;
    let ranks = rank(&fits, data);
    let rows = match &fits[..] {
        [] => vec![Estimate::not_estimable(method, headline, NO_TOP)],
        [fit] if is_chosen => rows_of(fit, data.precision, task, outcome)?,
        _ => averaged_rows(&fits, &ranks, data.precision, task)?,
    };
    if !is_chosen && fits.len() > 1 && method == outcome.recommended {
        outcome.recommendation = Some(format!(
            "The estimates are averaged over {} {method} models, by their weights. Weights and \
             AICc compare the models of one method only. Choose a single model with --phi and --p.",
            fits.len()
        ));
        outcome
            .notes
            .extend(leaning(&fits, &ranks).map(str::to_owned));
    }
    warnings::name_special_rows(&rows, outcome);
    outcome.estimates.extend(rows);
    outcome.models.extend(best_first(ranks));
    Ok(())
}

/// A caution, if the models with one survival for all occasions count in the average.
fn leaning(fits: &[Fit], ranks: &[ModelFit]) -> Option<&'static str> {
    let constant = (fits.iter().zip(ranks))
        .filter(|(fit, _)| !fit.top.model.parts[0].varies_with_time())
        .filter_map(|(_, rank)| rank.weight);
    (constant.sum::<f64>() > 1.0 - QUORUM).then_some(
        "Averaging draws each occasion's survival and recruits towards those of the whole study, \
         so the interval for an unusual occasion can miss. For each occasion's own, give --phi \"~time\".",
    )
}

/// Whether a formula names anything but time.
pub(super) fn uses_covariates(settings: &Settings) -> bool {
    let mut formulas = settings.formulas.iter().flatten();
    formulas.any(|formula| formula.locate(&BUILT_IN).is_err())
}

const NO_RECAPTURES: &str = "no animal was caught twice";
const NO_TOP: &str = "the likelihood's maximum was not found";

/// The formulas of each model. One that is not `given` beside others is constant, except for entry.
fn candidates(given: Vec<Option<Formula>>, data: &Data) -> Result<Vec<Vec<Formula>>> {
    let is_chosen = given.iter().any(Option::is_some);
    let varying = match data.summary.occasions().len() {
        ..=MOST_OCCASIONS_APART => "~time",
        _ => "~Time",
    };
    let mut models = vec![Vec::new()];
    for (formula, option) in given.into_iter().zip(FORMULAS) {
        let parse = |text| Formula::parse(option, text);
        let choices = match formula {
            Some(formula) => vec![formula],
            None if is_chosen && option == "pent" => vec![parse(varying)?],
            None if is_chosen || (option != "p" && data.lengths.len() == 1) => vec![parse("~1")?],
            None => vec![parse("~1")?, parse(varying)?],
        };
        let extend = |model: &Vec<Formula>, choice: &Formula| {
            model.iter().chain([choice]).cloned().collect()
        };
        models = (choices.iter())
            .flat_map(|choice| models.iter().map(move |model| extend(model, choice)))
            .collect();
    }
    Ok(models)
}

fn fit_all(
    models: Vec<Model>,
    data: &Data,
    task: &Task,
    outcome: &mut Outcome,
) -> Result<Vec<Fit>> {
    let mut fits = Vec::new();
    for model in models {
        let name = format!("{} {}", model.method(), model.label());
        match Fit::new(model, &data.summary, task.monitor())? {
            Some(fit) => fits.push(fit),
            None => outcome.warn(
                "not-converged",
                format!("The model {name} is left out, because {NO_TOP}."),
            ),
        }
    }
    Ok(fits)
}

/// Each fit's criteria and weight, in the order of `fits`.
fn rank(fits: &[Fit], data: &Data) -> Vec<ModelFit> {
    let inflation = data.precision.inflation;
    let mut ranks = Vec::new();
    let (mut corrected, mut plain) = (Vec::new(), Vec::new());
    for fit in fits {
        let model = &fit.top.model;
        let trials = match model.kind {
            Kind::Cjs => data.releases(),
            _ => data.summary.total(|row| row.caught),
        };
        let criterion = |scale: f64| aicc(fit.log_likelihood / scale, fit.parameters, trials);
        corrected.push(criterion(inflation));
        plain.push(2.0 * (fit.parameters as f64 - fit.log_likelihood / inflation));
        ranks.push(ModelFit {
            model: Some(model.label()),
            aicc: finite(criterion(1.0)),
            qaicc: finite(criterion(inflation)).filter(|_| inflation > 1.0),
            ..ModelFit::new(model.method(), fit.parameters, fit.log_likelihood)
        });
    }
    // In the very smallest studies no model has an AICc.
    let has_any = corrected.iter().any(|value| value.is_finite());
    let weights = weights(if has_any { &corrected } else { &plain });
    for (rank, weight) in ranks.iter_mut().zip(weights) {
        rank.weight = (fits.len() > 1).then_some(weight);
    }
    ranks
}

fn best_first(mut ranks: Vec<ModelFit>) -> Vec<ModelFit> {
    let criterion = |fit: &ModelFit| fit.qaicc.or(fit.aicc).unwrap_or(f64::INFINITY);
    ranks.sort_by(|a, b| criterion(a).total_cmp(&criterion(b)));
    ranks
}

fn readings(fit: &Fit, size: Size, task: &Task) -> Result<Vec<Reading>> {
    let mut readings = fit.probabilities(size == Size::Present);
    if fit.top.model.kind != Kind::Cjs {
        readings.extend(fit.numbers(size, task.monitor())?);
    }
    Ok(readings)
}

/// The rows of a model that the user chose.
fn rows_of(
    fit: &Fit,
    precision: Precision,
    task: &Task,
    outcome: &mut Outcome,
) -> Result<Vec<Estimate>> {
    let model = &fit.top.model;
    let readings = readings(fit, Size::Expected, task)?;
    let has = |quantity| readings.iter().any(|reading| reading.quantity == quantity);
    if !has(Quantity::Survival) || !has(Quantity::Capture) {
        outcome.notes.push(format!(
            "A formula of {} makes more than {MAX_GROUPS} groups, so its probabilities are given \
             as coefficients only.",
            model.method()
        ));
    }
    outcome.notes.extend(remark(model).map(str::to_owned));
    warnings::about_sizes(model, &readings, outcome);
    let row = |reading: Reading| reading.row(model.method(), task.interval, precision);
    let rows = readings.into_iter().map(row);
    let label = model.label();
    Ok((rows.chain(fit.coefficients(precision)))
        .map(|row| row.with_model(&label))
        .collect())
}

fn remark(model: &Model) -> Option<&'static str> {
    match model.kind {
        Kind::Conditional => Some(
            "Animals never seen have no measurements, so this popan model is conditional on being \
             seen. Compare its AIC only with popan models that also use a measurement.",
        ),
        Kind::Popan if model.counts.len() > 1 => Some(
            "In this popan model each group has a super-population of its own. Compare its AIC \
             only with popan models that make the same groups.",
        ),
        _ => None,
    }
}

fn averaged_rows(
    fits: &[Fit],
    ranks: &[ModelFit],
    precision: Precision,
    task: &Task,
) -> Result<Vec<Estimate>> {
    let mut weighed: Vec<(f64, Vec<Reading>)> = Vec::new();
    for (fit, rank) in fits.iter().zip(ranks) {
        let weight = rank.weight.unwrap_or(1.0);
        if weight > SLIGHT {
            weighed.push((weight, readings(fit, Size::Present, task)?));
        }
    }
    let layout = weighed.first().map(|(_, readings)| readings.clone());
    let row = |(index, mut reading): (usize, Reading)| {
        let values = weighed
            .iter()
            .map(|(weight, of)| (*weight, of[index].value));
        reading.value = combine(&values.collect::<Vec<_>>(), precision);
        let row = reading.row(fits[0].top.model.method(), task.interval, precision);
        row.with_model(AVERAGED)
    };
    // The recruits already say all that the entry probabilities would.
    let all = layout.into_iter().flatten().enumerate();
    let wanted = all.filter(|(_, reading)| reading.quantity != Quantity::Entry);
    Ok(wanted.map(row).collect())
}

/// The average of each model's `(weight, value)` for one number.
fn combine(values: &[(f64, Value)], precision: Precision) -> Value {
    let weight_of = |holds: &dyn Fn(Value) -> bool| -> f64 {
        let chosen = values.iter().filter(|&&(_, value)| holds(value));
        chosen.map(|(weight, _)| weight).sum()
    };
    let usable = weight_of(&|value| value.moments().is_some());
    if usable < QUORUM {
        return match weight_of(&|value| value == Value::Unbounded) > (1.0 - usable) / 2.0 {
            true => Value::Unbounded,
            false => Value::Unknown("the best models cannot separate it from other parameters"),
        };
    }
    let with_se = |&(weight, value): &(f64, Value)| {
        let (estimate, variance) = value.moments()?;
        Some((weight, estimate, precision.se(variance)))
    };
    let (estimate, se) = average(&values.iter().filter_map(with_se).collect::<Vec<_>>());
    if weight_of(&|value| value == Value::Boundary(estimate.round())) > 0.999 * usable {
        return Value::Boundary(estimate.round());
    }
    let variance = se * se / precision.inflation;
    Value::Known { estimate, variance }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn known(estimate: f64, variance: f64) -> Value {
        Value::Known { estimate, variance }
    }

    #[test]
    fn a_number_is_averaged_only_if_most_of_the_weight_can_estimate_it() {
        let with = |weight: f64, other| {
            let values = [(1.0 - weight, known(8.0, 4.0)), (weight, other)];
            combine(&values, Precision::plain())
        };
        assert_eq!(with(0.125, Value::CONFOUNDED), known(8.0, 4.0));
        assert!(matches!(with(0.5, Value::CONFOUNDED), Value::Unknown(_)));
        assert_eq!(with(0.5, Value::Unbounded), Value::Unbounded);
        assert_eq!(with(0.5, known(14.0, 28.0)), known(11.0, 25.0));
    }
}
