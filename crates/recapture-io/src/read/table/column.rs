//! One column of a table, and the values in its cells.

use recapture::study::MAX_COUNT;
use recapture::{Error, Result, words};

use super::{Added, Table};
use crate::read::cells::{Origin, Row};
use crate::read::roles::Name;
use crate::read::values::{is_error_word, is_missing, is_number, shorten};

/// How many rows are looked at to tell what a column holds.
const SAMPLE: usize = 1000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Column<'a> {
    pub table: &'a Table,
    /// Its place in the grid, from 0.
    pub index: usize,
    /// Its name in the header, for comparing with spellings.
    pub label: &'a Name,
    /// Its cells, if they are not the grid's.
    pub added: Option<&'a Added>,
}

impl PartialEq for Column<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Column<'a> {
    pub(super) fn new(table: &'a Table, index: usize, label: &'a Name) -> Self {
        Self {
            table,
            index,
            label,
            added: table.added.get(&index).and_then(|layers| layers.last()),
        }
    }

    /// Its name in the header, or else `column 3`.
    pub fn name(self) -> String {
        match self.label.text.as_str() {
            "" => format!("column {}", self.index + 1),
            text => shorten(text),
        }
    }

    /// Whether its name is one of `spellings`, which are written as a [`Role`]'s are.
    ///
    /// [`Role`]: crate::read::roles::Role
    pub fn is_called(self, spellings: &[&str]) -> bool {
        self.label.is(spellings)
    }

    #[inline(always)]
    pub fn text(self, row: Row) -> &'a str {
        match self.added {
            Some(added) => added.text(row),
            None => self.table.grid.cell(row, self.index),
        }
    }

    pub fn texts(self, rows: &[Row]) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        rows.iter().map(
            #[inline(always)]
            move |&row| self.text(row),
        )
    }

    /// The values that are not missing among a thousand or so rows, spread over the table.
    pub fn sample(self) -> impl Iterator<Item = &'a str> + Clone {
        let rows = &self.table.rows;
        // An odd step, so that it does not keep pace with a short cycle in the rows.
        let spread = rows.iter().step_by((rows.len() / SAMPLE) | 1);
        spread
            .map(move |&row| self.text(row))
            .filter(|text| !is_missing(text))
    }

    /// The share of the [`sample`](Self::sample) that passes `test`; `None` if it is empty.
    pub fn share(self, test: impl Fn(&str) -> bool) -> Option<f64> {
        let tally = |(passed, all), text| (passed + u32::from(test(text)), all + 1);
        let (passed, all): (u32, u32) = self.sample().fold((0, 0), tally);
        (all > 0).then(|| f64::from(passed) / f64::from(all))
    }

    /// Whether it counts 1, 2, 3, ... down all the rows.
    pub fn numbers_rows(self) -> bool {
        let mut numbered = self.texts(&self.table.rows).zip(1_u32..);
        numbered.all(|(text, number)| self.table.grid.decimal.count(text) == Some(number.into()))
    }

    /// Whether at least half of its values are numbers. One bad cell must not change its role.
    pub fn is_numeric(self) -> bool {
        self.share(is_number).is_some_and(|share| share >= 0.5)
    }

    /// An error that points at one cell and shows its row.
    pub fn error(self, row: Row, message: impl Into<String>) -> Error {
        self.table.point(Error::data(message), row, Some(self))
    }

    /// The error for a cell that does not hold what is `wanted` ("a count").
    pub fn unexpected(self, row: Row, wanted: &str) -> Error {
        // An identifier may be a number too, but is not negative or fractional.
        let is_impersonal = |text| {
            let number = self.table.grid.decimal.count(text);
            number.is_some_and(|number| number < 0.0 || number.fract() != 0.0)
        };
        let message = match self.text(row) {
            "" => format!("the cell is blank, but it must be {wanted}"),
            text if self.table.private && !is_impersonal(text) => {
                format!("the cell is not {wanted}")
            }
            text => format!("\"{}\" is not {wanted}", shorten(text)),
        };
        self.error(row, message)
    }

    /// The error for the likes of `#REF!`.
    pub fn error_word(self, row: Row) -> Error {
        let word = shorten(self.text(row));
        self.error(
            row,
            format!("\"{word}\" is not a value, but a spreadsheet's error"),
        )
        .with_remedy("Mend the cell in the spreadsheet and save it again, or remove the row.")
    }

    /// Any finite number; `None` if the cell is blank or says "missing".
    pub fn optional_number(self, row: Row) -> Result<Option<f64>> {
        self.parsed(
            row,
            "a number",
            self.table.grid.decimal.number(self.text(row)),
        )
    }

    /// A number of animals that may be negative or fractional; `None` if it is missing.
    pub fn optional_amount(self, row: Row) -> Result<Option<f64>> {
        // A workbook's numbers have no trailing zeros, so this is text, whose convention is unknown.
        if self.table.grid.origin == Origin::Workbook
            && let Some(whole) = self.text(row).strip_suffix(".000")
            && matches!(whole.parse(), Ok(1..1000_u32))
        {
            let message = format!("the text \"{whole}.000\" could be {whole} or {whole}000");
            return Err((self.error(row, message)).with_remedy("Type the count again as a number."));
        }
        self.parsed(
            row,
            "a count",
            self.table.grid.decimal.count(self.text(row)),
        )
    }

    /// A whole number from 0 up; `None` if the cell is blank or says "missing".
    pub fn optional_count(self, row: Row) -> Result<Option<u64>> {
        let Some(amount) = self.optional_amount(row)? else {
            return Ok(None);
        };
        let remedy = if amount < 0.0 {
            "A count cannot be negative.".to_owned()
        } else if amount.fract() != 0.0 {
            "A count is a whole number.".to_owned()
        } else if amount > MAX_COUNT as f64 {
            format!(
                "The largest count that can be analysed is {}.",
                words::count(MAX_COUNT)
            )
        } else {
            return Ok(Some(amount as u64));
        };
        Err(self.unexpected(row, "a count").with_remedy(remedy))
    }

    /// A whole number from 0 up.
    pub fn count(self, row: Row) -> Result<u64> {
        self.optional_count(row)?
            .ok_or_else(|| self.missing(row, "a count"))
    }

    /// The error for a missing value where there must be what is `wanted` ("a count").
    pub fn missing(self, row: Row, wanted: &str) -> Error {
        self.unexpected(row, wanted)
            .with_remedy("Fill it in, with 0 if there were none, or remove the row.")
    }

    fn parsed(self, row: Row, wanted: &str, number: Option<f64>) -> Result<Option<f64>> {
        if number.is_some() || is_missing(self.text(row)) {
            return Ok(number);
        }
        if is_error_word(self.text(row)) {
            return Err(self.error_word(row));
        }
        Err(self
            .unexpected(row, wanted)
            .with_remedy("Leave only the number in the cell."))
    }
}
