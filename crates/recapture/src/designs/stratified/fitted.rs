//! A population like the one studied, in which a method's assumptions hold exactly.

use super::methods::DARROCH;
use super::pooling::Choice;
use super::solution::Solution;
use crate::Result;
use crate::study::Recoveries;
use crate::task::Task;

/// The population's size and its expected table; `None` if `method` has no estimate. Marked animals
/// move as they were seen to, and the unmarked follow from the odds that `method` estimates.
pub(crate) fn fitted_table(
    counts: &Recoveries,
    method: &str,
    task: &Task,
) -> Result<Option<(f64, Recoveries)>> {
    if method != DARROCH.name {
        let (_, examined, recaptured) = counts.totals().counts();
        let odds = vec![examined / recaptured - 1.0; counts.rows()];
        return Ok((recaptured > 0.0).then(|| with_odds(counts.clone(), &odds)));
    }
    let solution = Solution::new(counts, &Choice::new(task.own(), counts)?, task.monitor())?;
    let Some(fit) = solution.fit() else {
        return Ok(None);
    };
    let used = solution.chosen.pooling.in_use(counts);
    let (table, groups) = if solution.is_swapped {
        (counts.swapped(), used.columns)
    } else {
        (counts.clone(), used.rows)
    };
    let mut odds = vec![0.0; table.rows()];
    for (group, &shared) in groups.iter().zip(&fit.odds) {
        for &row in group {
            odds[row] = shared;
        }
    }
    let (size, table) = with_odds(table, &odds);
    Ok(Some((
        size,
        if solution.is_swapped {
            table.swapped()
        } else {
            table
        },
    )))
}

fn with_odds(mut table: Recoveries, odds: &[f64]) -> (f64, Recoveries) {
    let with_unmarked = |(marked, odds): (f64, &f64)| marked * (1.0 + odds);
    table.examined = (0..table.columns())
        .map(|column| table.column(column).zip(odds).map(with_unmarked).sum())
        .collect();
    let size = table
        .released
        .iter()
        .copied()
        .zip(odds)
        .map(with_unmarked)
        .sum();
    (size, table)
}
