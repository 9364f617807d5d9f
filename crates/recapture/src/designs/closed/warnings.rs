//! Reasons to distrust an estimate, and remarks on it.

use super::data::Data;
use super::methods::{MH_CHAO, MH_JACKKNIFE, MH_MIXTURE, MH_NORMAL, MTH_COVERAGE, MTH_NORMAL};
use super::selection::{Effect, RESPONDING, Selection};
use crate::{Outcome, Result, words};

pub(super) const FEW_RECAPTURES: f64 = 10.0;
/// Estimates disagree widely if the largest is this many times the smallest.
const WIDELY: f64 = 1.25;
/// An effect that went undetected matters if the population could be this many times the estimate.
const MATERIAL: f64 = 1.3;

const FOR_HETEROGENEITY: [&str; 6] = [
    MH_CHAO,
    MH_JACKKNIFE,
    MH_MIXTURE,
    MH_NORMAL,
    MTH_NORMAL,
    MTH_COVERAGE,
];

pub(super) fn of_counts(data: &Data, outcome: &mut Outcome) {
    let recaptures = data.all.recaptures();
    if recaptures == 0.0 {
        let advice = match outcome.population().and_then(|row| row.estimate) {
            Some(_) => "the estimate rests on the model alone",
            None => "the data give a lower limit and no upper one",
        };
        outcome.warn(
            "no-recaptures",
            format!("No animal was caught twice, so {advice}."),
        );
    } else if recaptures < FEW_RECAPTURES {
        let recaptures = words::counted(recaptures as u64, "recapture");
        let message =
            format!("With only {recaptures} the estimate is rough: report the interval with it.");
        outcome.warn("few-recaptures", message);
    }
}

pub(super) fn of_models(data: &Data, selection: &Selection, outcome: &mut Outcome) -> Result<()> {
    if selection.effect.has(Effect::Heterogeneity) || data.task.methods_chosen {
        disagreement(data, outcome)?;
    }
    if outcome.recommended != selection.method {
        return Ok(());
    }
    if selection.effect == Effect::Both {
        outcome.warn(
            "several-effects",
            "Animals both respond to capture and differ in catchability. No model corrects well for \
             the two together, so the interval may miss the truth.",
        );
    }
    undetected(data, selection, outcome)
}

/// Compares the methods for heterogeneity that have rows.
fn disagreement(data: &Data, outcome: &mut Outcome) -> Result<()> {
    let mut sizes = vec![];
    for method in FOR_HETEROGENEITY {
        if data.task.wants(method) || method == outcome.recommended {
            let size = data.fit(method)?.size.extended();
            sizes.extend(size.map(|size| (size.max(data.all.seen), method)));
        }
    }
    sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let [(low, lowest), .., (high, highest)] = sizes[..]
        && high > WIDELY * low
    {
        let high = if high.is_finite() {
            words::size(high)
        } else {
            "no finite number".to_owned()
        };
        let message = format!(
            "The methods for animals that differ disagree, from {} ({lowest}) to {high} ({highest}). \
             They assume different things about the animals hardest to catch, and the data cannot \
             choose among them: trust the lower limit more than the upper.",
            words::size(low)
        );
        outcome.warn("models-disagree", message);
    }
    Ok(())
}

/// Warns if the tests that let a plain model pass were too weak to mean much.
fn undetected(data: &Data, selection: &Selection, outcome: &mut Outcome) -> Result<()> {
    let size = data.fit(selection.method)?.size.estimate();
    let Some(size) = size.filter(|_| data.all.recaptures() >= FEW_RECAPTURES) else {
        return Ok(());
    };
    let upper = outcome.population().and_then(|row| row.upper);
    let Some(beyond) = upper.map(|upper| upper.max(MATERIAL * size)) else {
        return Ok(());
    };
    let mut effects = vec![];
    for &method in &selection.passed_over {
        let profile = data.fit(method)?.profile.as_ref();
        if profile.is_some_and(|profile| profile.reaches(beyond, data.task.level)) {
            effects.push(match RESPONDING.contains(&method) {
                true => "trap-happy",
                false => "unequally catchable",
            });
        }
    }
    if !effects.is_empty() {
        let message = format!(
            "The tests are weak in a study of this size. If the animals are {} after all, \
             there could be more than {}.",
            words::either(&effects),
            words::size(beyond)
        );
        outcome.warn("weak-tests", message);
    }
    Ok(())
}

pub(super) fn add_notes(data: &Data, selection: &Selection, outcome: &mut Outcome) {
    let method = outcome.recommended.as_str();
    if method != selection.method {
        let why = match data.described().any(|described| described == method) {
            true => format!("{method} is reported because the options describe its model. "),
            false => String::new(),
        };
        outcome.recommendation = Some(format!("{why}Left to the data, {}", selection.explain(&[])));
    }
    let lost = data.lost();
    if lost > 0.0 {
        outcome.notes.push(format!(
            "The estimates are of the population at the start, which includes the {} lost on capture.",
            words::counted(lost as u64, "animal")
        ));
    }
    let covariates = data
        .histories
        .into_iter()
        .flat_map(|histories| histories.covariates());
    let names: Vec<&str> = covariates.map(|(name, _)| name).take(4).collect();
    if !names.is_empty()
        && data.settings.formula.is_none()
        && selection.effect.has(Effect::Heterogeneity)
    {
        outcome.notes.push(format!(
            "If {} explains why animals differ, a model with it (--p) will be more precise.",
            words::either(&names)
        ));
    }
}
