//! Noticing that a table of counts holds several studies, and naming what a shape left out.

use recapture::{Error, Result};

use crate::read::account::Account;
use crate::read::call::{Call, offer};
use crate::read::cells::Row;
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::Labels;
use crate::read::vocabulary::{NUMBERED, REMARKS};

/// Columns that might be `--by`, each with its labels.
pub(crate) fn groupings<'a>(
    source: &'a Source,
    rows: &[Row],
) -> impl Iterator<Item = (Column<'a>, Labels<'a>)> {
    let may_group = |column: &Column| {
        !column.is_called(REMARKS) && (!column.is_numeric() || column.is_called(NUMBERED))
    };
    let labelled = source
        .free()
        .filter(may_group)
        .take(20)
        .map(|column| (column, Labels::of(column.texts(rows))));
    labelled.filter(|(_, labels)| {
        labels.names.len() > 1 && 2 * labels.names.len() <= labels.codes.len()
    })
}

/// A column within each value of which no occasion comes twice, and the row of its second value.
pub(crate) fn separating_column<'a>(
    source: &'a Source,
    occasion: Column,
    rows: &[Row],
) -> Option<(Column<'a>, Row)> {
    let occasions = Labels::of(occasion.texts(rows)).codes;
    groupings(source, rows).find_map(|(column, labels)| {
        let pairs: rustc_hash::FxHashSet<_> = labels.codes.iter().zip(&occasions).collect();
        (pairs.len() == rows.len()).then(|| (column, rows[labels.first(1)]))
    })
}

/// The error for another study at `row`, which `columns` tell from the first.
pub(crate) fn several_studies(source: &Source, columns: &[Column], row: Row) -> Error {
    several_studies_in(source.call(), columns, row)
}

/// As [`several_studies`], where each remedy builds on `call`.
pub(crate) fn several_studies_in(call: Call, columns: &[Column], row: Row) -> Error {
    let as_one = (columns.iter()).fold(call.clone(), |call, &column| call.ignoring(column));
    let remedy = format!(
        "{}\n{}",
        offer("For an estimate of each", [call.by(columns)]),
        offer("If it is all one study", [as_one])
    );
    (columns[0].error(row, "another study seems to start here")).with_remedy(remedy)
}

/// Refuses `rows` if a value of `key` comes twice, and another column shows why.
pub(crate) fn check_one_study(source: &Source, key: Column, rows: &[Row]) -> Result<()> {
    let repeats = Labels::of(key.texts(rows)).names.len() < rows.len();
    match repeats
        .then(|| separating_column(source, key, rows))
        .flatten()
    {
        Some((column, row)) => {
            let remedy = offer("For an estimate of each", [source.call().by(&[column])]);
            Err((column.error(row, "another study seems to start here")).with_remedy(remedy))
        }
        None => Ok(()),
    }
}

/// Names the columns that played no part, but for one that gives all rows the same label.
pub(crate) fn note_unused<'a>(columns: impl Iterator<Item = Column<'a>>, account: &mut Account) {
    let is_title =
        |column: &Column| !column.is_numeric() && Labels::of(column.sample()).names.len() == 1;
    account.note_unused(columns.filter(|column| !is_title(column)));
}

/// As [`note_unused`], where each row is a study that its labels name.
pub(crate) fn note_unused_beside(source: &Source, parts: &[Part], account: &mut Account) {
    let names_parts = |column: &Column| {
        parts.iter().take(20).all(|part| {
            let name = part.name.as_deref().unwrap_or_default();
            name.contains(column.text(part.rows[0]))
        })
    };
    note_unused(source.free().filter(|column| !names_parts(column)), account);
}
