//! The catch and the effort of one pass.

use recapture::{Error, Group, Result};

use crate::read::call::{Call, offer};
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::stem;
use crate::read::vocabulary::animals::TRAIT_WORDS;
use crate::read::vocabulary::passes::{
    EFFORT, MEASUREMENTS, NOT_CATCHES, PASS, SITES, VISITS, WEIGHTS,
};
use crate::read::vocabulary::times::{DATE, OCCASION, YEAR};
use crate::read::vocabulary::{KINDS, NUMBERED, PLACES};

/// A count or a weight; `None` if the pass was not made.
pub(crate) fn catch(column: Column, row: Row) -> Result<Option<f64>> {
    match column.optional_amount(row)? {
        Some(caught) if caught < 0.0 => Err(column
            .unexpected(row, "a catch")
            .with_remedy("A catch cannot be negative.")),
        caught => Ok(caught),
    }
}

/// The effort of a pass that was made; 1 if the file gives none. The outer error is a bad cell, and
/// the inner one a blank, which costs only its own site.
pub(crate) fn effort(source: &Source, column: Option<Column>, row: Row) -> Result<Result<f64>> {
    let Some(column) = column else {
        return Ok(Ok(1.0));
    };
    let error = || {
        let is_effort = |other: &Column| {
            *other == column
                || stem(&other.label.text).is_some_and(|own| Some(own) == stem(&column.label.text))
        };
        let call = (source.free().filter(is_effort)).fold(source.call(), Call::ignoring);
        let remedy = match source.given(&EFFORT).is_empty() {
            true => offer("Correct it, or take all passes as equal", [call]),
            false => "Correct it, or leave the effort out to take all passes as equal.".to_owned(),
        };
        column
            .unexpected(row, "an effort of 0 or more")
            .with_remedy(remedy)
    };
    match column.optional_number(row)? {
        Some(effort) if effort < 0.0 => Err(error()),
        effort => Ok(effort.ok_or_else(error)),
    }
}

/// Whether a column's name leaves room for it to be the catch of a species or a gear.
pub(crate) fn may_be_catch(column: Column) -> bool {
    let others = [
        EFFORT.spellings,
        PASS.spellings,
        OCCASION.spellings,
        DATE.spellings,
        YEAR.spellings,
        MEASUREMENTS,
        WEIGHTS,
        NUMBERED,
        PLACES,
        SITES,
        VISITS,
        KINDS,
    ];
    let label = column.label;
    label.text.contains(char::is_alphabetic)
        && !label.has_word(NOT_CATCHES)
        && !label.has_word(TRAIT_WORDS)
        && !others.iter().any(|names| label.is(names))
        && column.is_numeric()
}

/// `group`, as that of one `kind` among those whose catches stand side by side.
pub(crate) fn of_kind(mut group: Group, kind: &str) -> Group {
    group.name = Some(match group.name.take() {
        Some(name) => format!("{name} / {kind}"),
        None => kind.to_owned(),
    });
    group
}

/// The error for a pass with no catch given, before one that has.
pub(crate) fn gap(column: Column, row: Row) -> Error {
    column.unexpected(row, "a catch, since a later pass has one").with_remedy(
        "Write 0 if the pass caught nothing. Only the last passes may be left blank, as not made.",
    )
}
