//! The statuses and warnings that two samples and a series share.

use super::Census;
use crate::inference::{Failure, Value, require};
use crate::{Estimate, Outcome, words};

/// With fewer recaptures, the estimators' bias cannot be ruled out (Robson and Regier 1964).
pub(crate) const FEW_RECAPTURES: f64 = 7.0;

/// The size that `formula` gives, which is infinite if it is unbounded.
pub(crate) fn value(census: &Census, formula: impl FnOnce() -> Result<f64, Failure>) -> Value {
    let has_marks = require(
        census.samples > 0,
        "no sample was taken with marked animals at large",
    );
    match has_marks.and_then(|()| formula()) {
        Err(failure) => failure.into(),
        Ok(size) if size.is_infinite() => Value::unbounded(if census.recaptured == 0.0 {
            "no marked animal was recaptured"
        } else {
            "too few marked animals were recaptured"
        }),
        Ok(size) if size == census.seen => {
            Value::boundary(size, "equal to the number of animals seen")
        }
        Ok(size) => Value::point(size),
    }
}

/// Warns of too few recaptures, and of estimates below the number of animals seen.
pub(crate) fn warn(outcome: &mut Outcome, census: &Census) {
    if census.samples > 0 && census.recaptured == 0.0 {
        outcome.warn(
            "no-recaptures",
            "No marked animal was recaptured, so the data give a lower limit and no upper one. \
             Report the lower limit alone, or mark and catch more.",
        );
    } else if census.samples > 0 && census.recaptured < FEW_RECAPTURES {
        let recaptures = words::counted(census.recaptured as u64, "recapture");
        outcome.warn(
            "few-recaptures",
            format!("With only {recaptures} the estimate is rough: report the interval with it."),
        );
    }
    let too_low = |row: &&Estimate| row.estimate.is_some_and(|size| size.round() < census.seen);
    let methods: Vec<&str> = outcome
        .estimates
        .iter()
        .filter(too_low)
        .map(|row| row.method.as_str())
        .collect();
    if !methods.is_empty() {
        let message = format!(
            "The estimate by {} is below the {} animals that were seen, so it is too low.",
            words::all_of(&methods),
            words::size(census.seen)
        );
        outcome.warn("below-seen", message);
    }
}
