//! The catch and the effort of one pass.

use recapture::{Error, Result};

use crate::read::cells::Row;
use crate::read::table::Column;

/// A count or a weight; `None` if the pass was not made.
pub(crate) fn catch(column: Column, row: Row) -> Result<Option<f64>> {
    match column.optional_amount(row)? {
        Some(caught) if caught < 0.0 => Err(column
            .unexpected(row, "a catch")
            .with_remedy("A catch cannot be negative.")),
        caught => Ok(caught),
    }
}

/// The effort of a pass that was made; 1 if the file gives none.
pub(crate) fn effort(column: Option<Column>, row: Row) -> Result<f64> {
    let Some(column) = column else {
        return Ok(1.0);
    };
    column
        .optional_number(row)?
        .filter(|&effort| effort >= 0.0)
        .ok_or_else(|| {
            column.unexpected(row, "an effort of 0 or more").with_remedy(
            "Correct it, or take all passes as equal by setting the column aside with --column \
             ignore=NAME.",
        )
        })
}

/// The error for a pass with no catch given, before one that has.
pub(crate) fn gap(column: Column, row: Row) -> Error {
    column.unexpected(row, "a catch, since a later pass has one").with_remedy(
        "Write 0 if the pass caught nothing. Only the last passes may be left blank, as not made.",
    )
}
