//! Reasons to distrust an open population's estimates.

use super::rates::{CAPTURE, ENTRY};
use super::selection::{FORMULAS, MOST_OCCASIONS_APART};
use super::settings::Settings;
use super::{Data, cjs, popan};
use crate::inference::Finding;
use crate::model::{Predictor, TIME};
use crate::task::Task;
use crate::{Estimate, Outcome, Quantity, Status, words};

/// With fewer recaptures than this on the average occasion, intervals fall short of their level.
const FEW_RECAPTURES: f64 = 10.0;
/// The most items that a message lists.
const MOST_LISTED: usize = 8;

/// Warnings that depend on the data and the options, but on no fit.
pub(super) fn about_study(data: &Data, task: &Task, outcome: &mut Outcome) {
    let recaptures = data.summary.total(|row| row.recaptured);
    let steps = data.lengths.len();
    if recaptures == 0.0 {
        let message = "No animal was caught twice, so the data say nothing about survival or the \
                       population's size.";
        outcome.warn("no-recaptures", message);
    } else if steps == 1 {
        let message = "Two occasions cannot tell an animal that died from one that was missed. \
                       Add a third; or, if none was born or died, use `recapture petersen`.";
        outcome.warn("two-occasions", message);
    } else if recaptures < FEW_RECAPTURES * steps as f64 {
        let message = format!(
            "The average occasion has only {} recaptures. Estimates of size may be far off, and \
             their intervals too narrow; aim for {FEW_RECAPTURES} or more.",
            words::number(recaptures / steps as f64)
        );
        outcome.warn("few-recaptures", message);
    }
    let numbered = (1usize..).zip(data.summary.occasions());
    let empty = numbered.filter(|(_, row)| row.caught == 0.0);
    if let Some(places) = occasions_in_words(empty.map(|(number, _)| number.to_string())) {
        let message = format!(
            "Nothing was caught on {places}. If nobody sampled then, leave it out and give \
             --time-intervals: a model with constant capture takes it for bad luck."
        );
        outcome.warn("empty-occasions", message);
    }
    about_options(steps + 1, task, outcome);
}

fn about_options(occasions: usize, task: &Task, outcome: &mut Outcome) {
    let is_given = |option: &str| task.own::<Settings>().has_formula(option);
    let fits_models = task.wants(cjs::NAME) || task.wants(popan::NAME);
    for option in FORMULAS.into_iter().filter(|option| is_given(option)) {
        if !fits_models || (option == "pent" && !task.wants(popan::NAME)) {
            let message = format!(
                "--{option} has no effect on {}.",
                words::either(&task.methods)
            );
            outcome.warn("unused-option", message);
        }
    }
    let takes_default =
        !FORMULAS.into_iter().any(is_given) || (task.wants(popan::NAME) && !is_given("pent"));
    if occasions > MOST_OCCASIONS_APART && fits_models && takes_default {
        let message = format!(
            "With more than {MOST_OCCASIONS_APART} occasions, the default models let a \
             probability follow a trend at most, which misses seasons and changes in effort. \
             Group a tag log's dates with --occasion-by week, month or year, or give formulas."
        );
        outcome.warn("many-occasions", message);
    }
}

/// Remarks on the sizes from a single model, which are expected values.
pub(super) fn about_sizes(
    predictors: &[Predictor],
    findings: &[Finding],
    data: &Data,
    outcome: &mut Outcome,
) {
    let of_all = |of: &&Finding| of.quantity == Quantity::Size && of.given.is_empty();
    let by_occasion = findings.iter().filter(of_all).zip(data.summary.occasions());
    let sizes = (by_occasion.enumerate())
        .filter_map(|(index, (size, row))| Some((index, size.value.estimate()?, row.caught)));
    let too_few = sizes
        .clone()
        .filter(|(_, size, caught)| size + 0.5 < *caught);
    if let Some(places) = occasions_in_words(too_few.map(|(index, ..)| (index + 1).to_string())) {
        let message = format!(
            "The model expects fewer animals than were caught on {places}. Take the catch as the \
             size there. Without formulas, the sizes allow for the animals known to be alive."
        );
        outcome.warn("below-seen", message);
    }
    let has_first = sizes.clone().any(|(index, ..)| index == 0);
    if has_first && predictors[CAPTURE].uses(TIME) && predictors[ENTRY].uses(TIME) {
        let message = "With time in both --p and --pent, the data can hardly tell few animals \
                       from poor catches on the first occasion. Do not trust its size, the first \
                       recruits or the super-population; or give --pent \"~1\".";
        outcome.warn("weak-first-occasion", message);
    }
}

/// Names the rows of one method that are at a boundary, and those that cannot be estimated.
pub(super) fn name_special_rows(rows: &[Estimate], outcome: &mut Outcome) {
    let Some(method) = rows.first().map(|row| &row.method) else {
        return;
    };
    let named = |status: Status| {
        let found = rows.iter().filter(|row| {
            row.status == status && row.model.is_some() && row.quantity != Quantity::Coefficient
        });
        listed(found.map(name).collect())
    };
    let is_main = *method == outcome.recommended;
    if let Some(names) = named(Status::NotEstimable).filter(|_| is_main) {
        let message = format!(
            "The data cannot separate these from other parameters of {method}, so they have no \
             estimate: {names}. AIC counts only the combinations that can be estimated."
        );
        outcome.warn("confounded-parameters", message);
    }
    if let Some(names) = named(Status::Boundary).filter(|_| is_main) {
        let message = format!(
            "These estimates of {method} lie at the edge of what is possible: {names}. They have \
             no interval, and the other intervals treat them as known, so may be too narrow."
        );
        outcome.warn("boundary-estimates", message);
    }
}

/// `survival at 3 (Male)`.
fn name(row: &Estimate) -> String {
    let mut name = row.quantity.label().to_owned();
    if let Some(at) = &row.at {
        name += &format!(" at {at}");
    }
    if !row.given.is_empty() {
        let values: Vec<&str> = row.given.values().map(String::as_str).collect();
        name += &format!(" ({})", values.join(", "));
    }
    name
}

/// `occasion 3`, or `occasions 3, 4 and 7`; `None` for none.
pub(super) fn occasions_in_words(numbers: impl Iterator<Item = String>) -> Option<String> {
    let numbers: Vec<String> = numbers.collect();
    let ending = if numbers.len() > 1 { "s" } else { "" };
    listed(numbers).map(|list| format!("occasion{ending} {list}"))
}

fn listed(mut items: Vec<String>) -> Option<String> {
    if items.len() > MOST_LISTED {
        let rest = items.split_off(MOST_LISTED - 1).len();
        items.push(format!("{} more", words::count(rest as u64)));
    }
    (!items.is_empty()).then(|| words::all_of(&items))
}
