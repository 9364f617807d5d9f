//! The recommendation with its reason, and the warnings and notes that go with the estimates.

use super::checks::GOODNESS_OF_FIT;
use super::methods::{DARROCH, POOLED_CHAPMAN, SCHAEFER};
use super::pooling::{Choice, FEWEST_RECAPTURES};
use super::solution::Solution;
use crate::study::{Recoveries, Strata};
use crate::task::Task;
use crate::{Check, Outcome, Quantity, Status, words};

/// A test must have a larger p-value than this to vouch for pooling. The usual 5% lets through
/// many studies whose pooled estimate is biased, since the tests have little power.
const CLEAR_PASS: f64 = 0.5;

/// With fewer recaptures than this, a thin stratum can differ enough to matter and not be noticed.
const FEW_RECAPTURES: u64 = 150;

/// Whether either test passes clearly, or there is nothing to test.
fn is_pooling_safe(tests: &[Check]) -> bool {
    tests.is_empty() || tests.iter().any(|test| test.p > Some(CLEAR_PASS))
}

/// The method to report, and why.
pub(super) fn recommend(
    tests: &[Check],
    solution: Option<&Solution>,
) -> (&'static str, Option<&'static str>) {
    let (method, why) = if tests.is_empty() {
        return (POOLED_CHAPMAN.name, None);
    } else if is_pooling_safe(tests) {
        (
            POOLED_CHAPMAN,
            "pooled-chapman is recommended because a test of pooling passed clearly (p above 0.5). \
             One is enough for the strata to be ignored, and the pooled estimate is more precise.",
        )
    } else if solution.is_some_and(|solution| solution.fit().is_none()) {
        (
            POOLED_CHAPMAN,
            "pooled-chapman is reported only because darroch has no estimate for this table.",
        )
    } else if tests.iter().all(Check::failed) {
        (
            DARROCH,
            "darroch is recommended because no test of pooling passed: the strata differ in both \
             samples, which biases the pooled estimates.",
        )
    } else {
        (
            DARROCH,
            "darroch is recommended because no test of pooling passed clearly (p above 0.5). The \
             tests are weak, and a lesser pass often hides a bias in the pooled estimates.",
        )
    };
    (method.name, Some(why))
}

/// Remarks on the table and on the pooled methods; `tests` are the two tests of pooling.
pub(super) fn on_table(
    table: &Recoveries,
    tests: &[Check],
    solution: Option<&Solution>,
    task: &Task,
    outcome: &mut Outcome,
) {
    let recaptured = table.totals().recaptured();
    let has_thin_row = table
        .row_sums()
        .iter()
        .any(|&count| count < FEWEST_RECAPTURES);
    if recaptured == 0 {
        let message = "No marked animal was recaptured, so the data set no upper limit.";
        outcome.warn("no-recaptures", message);
    } else if recaptured < FEW_RECAPTURES && table.rows() > 1 && has_thin_row {
        let message = format!(
            "With only {}, some strata are too thin for their differences to be seen or \
             corrected. The interval holds only if they are much like their neighbours.",
            words::counted(recaptured, "recapture")
        );
        outcome.warn("few-recaptures", message);
    }
    let is_corrected = solution
        .and_then(Solution::fit)
        .is_some_and(|fit| fit.odds.len() > 1);
    if !is_corrected && !tests.is_empty() && tests.iter().all(Check::failed) {
        let remedy = match solution {
            None => "Add darroch to --method.",
            Some(solution) if solution.fit().is_none() => {
                "Let --pool auto find a table that can be fitted."
            }
            Some(_) => "With one stratum left after pooling, darroch is no better.",
        };
        let message = format!("The strata differ, so a pooled estimate may be biased. {remedy}");
        outcome.warn("pooling-unsafe", message);
    }
    if task.wants(SCHAEFER.name) {
        let is_partial = table.row_sums().contains(&0.0) || table.column_sums().contains(&0.0);
        let more = if is_partial {
            " It also leaves out the strata with no recaptures."
        } else {
            ""
        };
        outcome.notes.push(format!(
            "schaefer needs the same assumptions as the pooled estimates, and is no cure for their \
             bias.{more}"
        ));
    }
}

/// Remarks on Darroch's fit, whose rows and check are in `outcome` already.
pub(super) fn on_darroch(
    solution: &Solution,
    study: &Strata,
    choice: &Choice,
    outcome: &mut Outcome,
) {
    if solution.fit().is_none() {
        return;
    }
    let at_one = outcome
        .estimates
        .iter()
        .filter(|row| row.quantity == Quantity::Capture && row.status == Status::Boundary);
    let at_one: Vec<String> = at_one.filter_map(|row| row.at.clone()).collect();
    if !at_one.is_empty() {
        let remedy = if choice.is_automatic {
            ""
        } else {
            " Pool neighbouring strata, or use --pool auto."
        };
        let noun = if at_one.len() > 1 {
            "strata"
        } else {
            "stratum"
        };
        let message = format!(
            "darroch's fit has every animal caught in {noun} {}. That is a limit of the fit and \
             no estimate, so do not trust the strata's sizes.{remedy}",
            words::all_of(&at_one)
        );
        outcome.warn("probability-at-one", message);
    }
    let misfits = |check: &Check| check.name == GOODNESS_OF_FIT && check.failed();
    if outcome.recommended == DARROCH.name && outcome.checks.iter().any(misfits) {
        outcome.warn(
            "poor-fit",
            "Darroch's model does not fit the table, so its interval may miss the truth. See how \
             far the estimate moves under other poolings.",
        );
    }
    if solution.is_swapped {
        outcome.warn(
            "samples-swapped",
            "There are more release strata than recovery strata, so darroch gives the recovery \
             strata's sizes and probabilities. That holds only if no animal was lost between the \
             samples.",
        );
    }
    if choice.is_automatic {
        let flags = solution.chosen.pooling.as_given(study).flags();
        outcome.notes.extend([
            format!("darroch chose {flags}"),
            "Its likelihood and bootstrap intervals allow for that choice. With those flags pasted \
             back they take it as given, and are narrower."
                .to_owned(),
        ]);
    }
}
