//! `--stress`: the user's own study simulated at their estimate, with each assumption broken.

use super::comparison::{Comparison, Variant};
use super::{Performance, check_work};
use crate::definition::{Definition, RECOMMENDED, Stress};
use crate::study::Study;
use crate::task::Task;
use crate::{Cell, Error, ErrorKind, Interval, Outcome, Result, Table, words};

/// The size of a bootstrap within a replicate, and how many times fewer replicates there then are.
const BOOTSTRAP: usize = 100;
const FEWER_WITH_BOOTSTRAP: usize = 10;

/// The microseconds of work past which a test makes do with fewer replicates, and the fewest.
const PATIENCE: f64 = 20e6;
const FEWEST: usize = 50;

/// Adds to `outcome` how far its estimate moves when each assumption is broken.
pub(crate) fn stress(
    definition: &Definition,
    study: &Study,
    task: &Task,
    outcome: &mut Outcome,
) -> Result<()> {
    let cases = match (definition.generator.stress)(study, task, outcome) {
        Err(error) if error.kind() == ErrorKind::Data => {
            let note = format!("There is no stress test, because {}.", error.message());
            outcome.notes.push(note);
            return Ok(());
        }
        cases => cases?,
    };
    let mut names = (definition.methods)().into_iter().map(|method| method.name);
    let method = names
        .find(|name| *name == outcome.recommended)
        .unwrap_or(RECOMMENDED);
    let rows = run(definition, &cases, method, task)?;
    let replicates = rows.first().map_or(0, |row| row.replicates as u64);
    let interval = cases
        .interval
        .map(|kind| format!(", with the {} interval", kind.name()));
    let title = format!(
        "Stress test: this study simulated {} for each line ({}{})",
        words::counted(replicates, "time"),
        outcome.recommended,
        interval.unwrap_or_default()
    );
    outcome.tables.push(in_words(&rows).shown(title));
    outcome
        .tables
        .push(in_numbers(&rows).in_detail("Stress test, in numbers"));
    Ok(())
}

/// The rows of every case, each with its condition as its scenario.
fn run(
    definition: &Definition,
    stress: &Stress,
    method: &'static str,
    task: &Task,
) -> Result<Vec<Performance>> {
    let mut inner = task.clone();
    inner.interval = stress.interval.or(task.interval);
    let is_bootstrap = task.interval == Some(Interval::Bootstrap);
    inner.replicates = is_bootstrap.then_some(BOOTSTRAP);
    let comparisons: Vec<Comparison> = (stress.cases.iter())
        .map(|(_, mechanism)| {
            let variant = Variant::new(method, method, inner.clone(), true);
            Comparison::new(
                definition,
                mechanism.as_ref(),
                vec![variant],
                task.seed,
                task.monitor(),
            )
        })
        .collect();
    let cost: f64 = comparisons.iter().map(Comparison::cost).sum();
    let mut usual = stress.replicates;
    if is_bootstrap {
        usual = usual.div_ceil(FEWER_WITH_BOOTSTRAP);
    }
    let affordable = ((PATIENCE / cost) as usize).max(FEWEST);
    let replicates = task.replicates.unwrap_or(usual.min(affordable)) as u64;
    check_work(cost * replicates as f64).map_err(|error| {
        Error::usage(error.message())
            .with_remedy("Ask for fewer --replicates, or for a quicker --interval.")
    })?;
    task.monitor()
        .add_steps(replicates * comparisons.len() as u64);
    let mut rows = Vec::new();
    for ((condition, _), comparison) in stress.cases.iter().zip(&comparisons) {
        for mut row in comparison.rows(0..replicates, 0)? {
            row.scenario.clone_from(condition);
            rows.push(row);
        }
    }
    Ok(rows)
}

fn in_words(rows: &[Performance]) -> Table {
    let has_several = rows
        .iter()
        .any(|row| (row.quantity, &row.at) != (rows[0].quantity, &rows[0].at));
    let often_fails = rows.iter().any(|row| row.undefined >= 0.005);
    let columns = [
        Some("if"),
        has_several.then_some("for"),
        Some("the_estimate_runs"),
        Some("the_interval_covers"),
        often_fails.then_some("no_estimate_in"),
    ];
    let mut table = Table::new("stress_summary", columns.into_iter().flatten());
    for row in rows {
        let at = row
            .at
            .as_ref()
            .map(|at| format!(" at {at}"))
            .unwrap_or_default();
        let cells = [
            Some(row.scenario.clone()),
            has_several.then(|| format!("{}{at}", row.quantity.label())),
            Some(row.relative_bias.map(leaning).unwrap_or_default()),
            Some(row.coverage.map(words::percent).unwrap_or_default()),
            often_fails.then(|| words::percent(row.undefined)),
        ];
        table.push(cells.into_iter().flatten().map(Cell::from));
    }
    table
}

/// `11% high`, `4% low`, `on estimand`.
fn leaning(relative_bias: f64) -> String {
    match (100.0 * relative_bias).round() {
        0.0 => "on target".to_owned(),
        percent if percent > 0.0 => format!("{}% high", words::size(percent)),
        percent => format!("{}% low", words::size(-percent)),
    }
}

fn in_numbers(rows: &[Performance]) -> Table {
    let mut table = Table::new(
        "stress",
        [
            "condition",
            "quantity",
            "at",
            "truth",
            "median",
            "relative_bias",
            "coverage",
            "undefined",
            "bias_se_share",
            "coverage_se_share",
        ],
    );
    for row in rows {
        let labels = [
            Some(&*row.scenario),
            Some(row.quantity.name()),
            row.at.as_deref(),
        ];
        let numbers = [
            row.truth,
            row.median,
            row.relative_bias,
            row.coverage,
            Some(row.undefined),
            row.mc_se.relative_bias,
            row.mc_se.coverage,
        ];
        table.push(
            labels
                .map(Cell::from)
                .into_iter()
                .chain(numbers.map(Cell::from)),
        );
    }
    table
}
