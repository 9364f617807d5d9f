//! The table of models, and the average over those whose likelihoods can be compared.

use super::data::Data;
use super::estimation::{Estimation, NO_RECAPTURES};
use super::methods::{self, ESTIMATORS};
use crate::analysis::finite;
use crate::inference::Profile;
use crate::inference::ranking;
use crate::numeric::special::ln_factorial;
use crate::{ModelFit, Outcome, Result, words};

fn is_comparable(method: &str) -> bool {
    methods::line(method).is_ok_and(|line| line.run.is_comparable)
}

/// Infinite or NaN for a method that cannot be ranked. Each animal seen counts as an observation on
/// each occasion.
pub(super) fn aicc(data: &Data, method: &str) -> Result<f64> {
    let (fit, tally) = (data.fit(method)?, &data.all);
    let Some(model) = fit.model.as_ref().filter(|_| is_comparable(method)) else {
        return Ok(f64::INFINITY);
    };
    let observations = tally.seen * tally.trials();
    Ok(ranking::aicc(
        log_likelihood(data, fit),
        model.parameters,
        observations,
    ))
}

/// With no fixed occasions, that of Poisson counts.
fn log_likelihood(data: &Data, fit: &Estimation) -> f64 {
    let tally = &data.all;
    let orders = match tally.occasion_count {
        Some(_) => 0.0,
        None => tally.sum(|times| times * tally.trials().ln() - ln_factorial(times)),
    };
    fit.log_likelihood()
        .map_or(f64::NAN, |value| value + orders)
}

/// A method and its fit, in a comparison.
type Ranked<'a> = ranking::Ranked<(&'static str, &'a Estimation)>;

/// The comparable models that are `wanted`, the best first.
fn rank<'a>(data: &'a Data, wanted: impl Fn(&str) -> bool) -> Result<Vec<Ranked<'a>>> {
    let mut models = vec![];
    let comparable = ESTIMATORS.iter().filter(|line| line.run.is_comparable);
    for method in comparable.map(|line| line.method.name) {
        if wanted(method) && data.fit(method)?.log_likelihood().is_some() {
            models.push(((method, data.fit(method)?), aicc(data, method)?));
        }
    }
    Ok(ranking::rank(models))
}

/// The models that the average takes in, and the rest. One that sets no upper limit can give any
/// number at all, which would swamp the others, so it counts only if it is the best.
fn averaged<'a>(data: &'a Data) -> Result<(Vec<Ranked<'a>>, Vec<Ranked<'a>>)> {
    let models = rank(data, |_| true)?;
    let best = models.first().map(|ranked| ranked.model.0);
    Ok(models.into_iter().partition(|ranked| {
        let (method, fit) = ranked.model;
        let is_endless = |profile: &Profile| profile.reaches(f64::INFINITY, data.task.level);
        let is_alike = fit.label.is_some();
        Some(method) == best
            || is_alike
            || (fit.size.estimate().is_some() && !fit.profile.as_ref().is_some_and(is_endless))
    }))
}

pub(super) fn average(data: &Data) -> Result<Estimation> {
    let (models, _) = averaged(data)?;
    match models.first() {
        Some(best) if best.model.1.size.is_unbounded() => return Ok(best.model.1.size.into()),
        Some(best) if best.weight > 0.0 => {}
        _ if data.all.recaptures() == 0.0 => return Ok(Estimation::unbounded(NO_RECAPTURES)),
        _ => {
            return Ok(Estimation::not_estimable(
                "too few animals were caught to rank the models",
            ));
        }
    }
    let sizes = (models.iter()).map(|ranked| (ranked.weight, ranked.model.1.size));
    let (size, se) = ranking::average(sizes);
    Ok(Estimation::new(size, se * se))
}

/// Lists the models behind the outcome's rows: first those that can be ranked, then the rest.
pub(super) fn list(data: &Data, outcome: &mut Outcome) -> Result<()> {
    let mut shown: Vec<&str> = outcome
        .estimates
        .iter()
        .map(|row| row.method.as_str())
        .collect();
    shown.dedup();
    let has_average = shown.contains(&"average");
    let describe = |method: &str, fit: &Estimation| {
        let model = fit.model.as_ref()?;
        Some(ModelFit {
            model: fit.label.clone().filter(|_| !is_comparable(method)),
            deviance: model.deviance,
            df: model.df,
            estimate: fit.size.estimate(),
            ..ModelFit::new(method, model.parameters, log_likelihood(data, fit))
        })
    };
    let ranked = rank(data, |method| has_average || shown.contains(&method))?;
    for &Ranked {
        model: (method, fit),
        criterion,
        weight,
    } in &ranked
    {
        outcome
            .models
            .extend(describe(method, fit).map(|row| ModelFit {
                aicc: finite(criterion),
                weight: (ranked.len() > 1).then_some(weight),
                ..row
            }));
    }
    let mut apart = vec![];
    for &method in shown.iter().filter(|method| !is_comparable(method)) {
        if let Some(row) = describe(method, data.fit(method)?) {
            outcome.models.push(row);
            apart.push(method);
        }
    }
    if !apart.is_empty() && outcome.models.len() > 1 {
        outcome.notes.push(format!(
            "The AIC of {} comes from another kind of likelihood, and cannot be ranked against \
             those of other methods.",
            words::all_of(&apart)
        ));
    }
    if has_average && data.fit("average")?.size.estimate().is_some() {
        let (_, rest) = averaged(data)?;
        let weighty = rest.iter().filter(|ranked| ranked.weight >= 0.005);
        let names: Vec<&str> = weighty.map(|ranked| ranked.model.0).collect();
        if !names.is_empty() {
            let names = words::all_of(&names);
            outcome.notes.push(format!(
                "The average leaves out {names}, for want of an upper limit."
            ));
        }
    }
    Ok(())
}
