//! The table of recoveries, and how Darroch's estimate moves with the pooling.

use super::checks::goodness_of_fit;
use super::pooling::{Choice, MOST_COMPARED, Step};
use super::solution::Solution;
use crate::study::Strata;
use crate::{Cell, Monitor, Result, Table};

pub(super) fn recoveries(study: &Strata) -> Table {
    let mut table = study.table().in_detail("Recoveries");
    table.name = "recoveries".to_owned();
    table
}

/// The poolings passed over, the one used, and ever coarser ones down to a single row. A table
/// pooled by hand gets this only if it is small.
pub(super) fn poolings(
    solution: &Solution,
    study: &Strata,
    choice: &Choice,
    monitor: &Monitor,
) -> Result<Option<Table>> {
    let title = "Darroch's estimate under other poolings";
    let table = Table::new(
        "poolings",
        ["release_strata", "estimate", "se", "fit_p", "remark"],
    );
    let mut table = match solution.chosen.pooling.rows.len() {
        _ if choice.is_automatic => table.shown(title),
        rows if rows <= MOST_COMPARED => table.in_detail(title),
        _ => return Ok(None),
    };
    let passed_over = &solution.finer[solution.finer.len().saturating_sub(MOST_COMPARED)..];
    for step in passed_over {
        table.push(row(step, study, false));
    }
    table.push(row(&solution.chosen, study, true));
    let mut step = solution.chosen.clone();
    while step.pooling.rows.len() > 1 {
        step = step.coarser(study.counts(), monitor)?;
        if step.pooling.rows.len() <= step.pooling.columns.len().min(MOST_COMPARED) {
            table.push(row(&step, study, false));
        }
    }
    Ok((table.rows.len() > 1).then_some(table))
}

fn row(step: &Step, study: &Strata, is_used: bool) -> [Cell; 5] {
    let fit = step.attempt.as_ref().ok();
    let check = fit.and_then(goodness_of_fit);
    let remark = match &step.attempt {
        _ if is_used => Some("used"),
        Err(failure) => failure.reason().split(':').next(),
        Ok(fit) if fit.is_at_boundary() => Some("a probability is stuck at 1"),
        Ok(_) if check.as_ref().is_some_and(|check| check.failed()) => Some("does not fit"),
        Ok(_) => None,
    };
    let groups = match step.pooling.rows.len() {
        ..=MOST_COMPARED => step.pooling.as_given(study).rows.to_string(),
        many => format!("{many} groups"),
    };
    [
        groups.into(),
        fit.map(|fit| fit.size).into(),
        fit.and_then(|fit| fit.se).into(),
        check.and_then(|check| check.p).into(),
        remark.into(),
    ]
}
