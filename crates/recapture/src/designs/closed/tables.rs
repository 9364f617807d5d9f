//! The summary statistics, and the numbers behind the figures.

use super::classes;
use super::data::Data;
use super::selection::Selection;
use super::tally::Tally;
use crate::interval::Limits;
use crate::{Cell, Interval, Outcome, Result, Table};

/// Longer tables are shown only with `--details`.
const MAX_ROWS_SHOWN: usize = 20;
/// Frequencies beyond this are listed only where they occur, and have no fitted value.
const MAX_FITTED: usize = 200;

pub(super) fn add(data: &Data, selection: &Selection, outcome: &mut Outcome) -> Result<()> {
    let fit = data.fit(&outcome.recommended)?;
    outcome.tables.extend(fit.tables.clone());
    if data.histories.is_some() {
        outcome.tables.push(occasions(&data.all));
    }
    let table = frequencies(data, [&outcome.recommended, selection.method])?;
    outcome.tables.push(table);
    let row = outcome
        .population()
        .filter(|row| row.interval == Some(Interval::Likelihood));
    let limits =
        row.and_then(|row| Some(Limits::new(row.lower?, row.upper.unwrap_or(f64::INFINITY))));
    if let Some((limits, profile)) = limits.zip(fit.profile.as_ref()) {
        outcome.tables.push(profile.table(limits));
    }
    Ok(())
}

fn titled(table: Table, title: impl Into<String>) -> Table {
    match table.rows.len() {
        ..=MAX_ROWS_SHOWN => table.shown(title),
        _ => table.in_detail(title),
    }
}

fn occasions(tally: &Tally) -> Table {
    let names = [
        "occasion",
        "caught",
        "new",
        "recaptured",
        "marked_before",
        "not_released",
    ];
    let width = names.len() - usize::from(tally.total(|at| at.lost) == 0.0);
    let mut table = Table::new("occasions", names.into_iter().take(width));
    for (number, at) in (1..).map(f64::from).zip(&tally.occasions) {
        let counts = [
            number,
            at.caught,
            at.first,
            at.recaptured(),
            at.marked(),
            at.lost,
        ];
        table.push(counts.map(Cell::from).into_iter().take(width));
    }
    titled(table, "Catches")
}

/// The fitted values are those of the first of `methods` that has any.
fn frequencies(data: &Data, methods: [&str; 2]) -> Result<Table> {
    let tally = &data.all;
    let listed = (tally.most_times() + 1)
        .min(tally.trials() as usize)
        .min(MAX_FITTED);
    let (mut title, mut fitted) = ("Capture frequencies".to_owned(), vec![]);
    for method in methods {
        let fit = data.fit(method)?;
        fitted = match fit.classes[..] {
            [] => fit.expected.clone(),
            _ => classes::expected(&fit.classes, tally.trials(), listed),
        };
        if !fitted.is_empty() {
            title += &format!(" (fitted by {method})");
            break;
        }
    }
    let mut table = Table::new("frequencies", ["times_caught", "observed", "fitted"]);
    let beyond = (listed + 1..=tally.most_times()).filter(|&times| tally.caught(times) > 0.0);
    for times in (1..=listed).chain(beyond) {
        table.push([
            times.into(),
            tally.caught(times).into(),
            fitted.get(times - 1).copied().into(),
        ]);
    }
    Ok(titled(table, title))
}
