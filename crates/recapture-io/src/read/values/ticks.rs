//! Columns that say yes or no: 1 and 0, Y and N, TRUE and FALSE, a tick and a blank.

use recapture::Result;

use super::{Decimal, is_missing, is_one_of};
use crate::read::cells::Row;
use crate::read::table::Column;

const YES: [&str; 21] = [
    "y", "yes", "true", "t", "x", "+", "*", "✓", "✔", "√", "☑", "✅", "×", "•", "●", "oui", "ja",
    "si", "vrai", "wahr", "present",
];
const NO: [&str; 13] = [
    "n", "o", "no", "false", "f", "☐", "✗", "✘", "non", "nein", "faux", "falsch", "absent",
];

/// What a cell says, if it says yes or no in so many words.
#[inline]
pub(crate) fn tick(text: &str) -> Option<bool> {
    match text {
        "1" => Some(true),
        "0" => Some(false),
        "" => None,
        _ if is_one_of(text, &YES) => Some(true),
        _ if is_one_of(text, &NO) => Some(false),
        _ => (Decimal::Point.number(text))
            .filter(|&number| number == 0.0 || number == 1.0)
            .map(|number| number == 1.0),
    }
}

/// The share of a column's first values that say yes or no; `None` if all of them are missing.
pub(crate) fn tick_share(column: Column) -> Option<f64> {
    column.share(|text| tick(text).is_some())
}

/// A set of yes-or-no columns. A blank or a dash is "no" in a column that never says no outright.
pub(crate) struct Ticks<'a> {
    /// Each column, and whether it says no outright.
    columns: Vec<(Column<'a>, bool)>,
}

impl<'a> Ticks<'a> {
    pub fn new(columns: &[Column<'a>]) -> Self {
        let says_no = |column: &Column| {
            let mut texts = column.texts(&column.table.rows);
            texts.any(|text| tick(text) == Some(false))
        };
        let columns = columns.iter().map(|column| (*column, says_no(column)));
        Self {
            columns: columns.collect(),
        }
    }

    /// What each column says in `row`.
    pub fn row(&self, row: Row) -> impl Iterator<Item = Result<bool>> {
        (0..self.columns.len()).map(move |place| self.cell(row, place))
    }

    /// What the column at `place` says, or the error for a cell that says neither yes nor no.
    #[inline]
    pub fn cell(&self, row: Row, place: usize) -> Result<bool> {
        let (column, says_no) = self.columns[place];
        let text = column.text(row);
        match tick(text) {
            Some(answer) => Ok(answer),
            None if !says_no && is_missing(text) && text != "?" => Ok(false),
            None => Err(column
                .unexpected(row, "1 or 0")
                .with_remedy("Write 1 for yes and 0 for no in each of these columns.")),
        }
    }
}
