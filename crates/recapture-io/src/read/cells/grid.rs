//! Rows of text cells, kept as offsets into one buffer.

use recapture::{Error, Result, words};

use super::markup::{Markup, Merged};
use super::{MAX_BYTES, too_large};
use crate::read::values::{Decimal, clean};

/// The most columns: those of a spreadsheet.
const MAX_COLUMNS: usize = 16_384;
/// The most rows that hold anything.
const MAX_ROWS: usize = 20_000_000;
/// The most cells, blank ones included.
const MAX_CELLS: usize = 100_000_000;

/// A row of a [`Grid`]. Its number in the file is [`Grid::number`].
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Row(u32);

impl Row {
    /// Its place among the grid's rows, from 0.
    #[inline]
    pub fn place(self) -> usize {
        self.0 as usize
    }
}

/// What a grid was read from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Text whose fields are divided by this character.
    Text(u8),
    Workbook,
    /// A MARK file, as a table of `ch`, `freq`, `group` and the covariates.
    Inp,
    /// Another grid, with its columns as rows.
    Turned,
}

/// The cells of a file or sheet, trimmed. Rows that hold nothing are left out.
#[derive(Debug)]
pub(crate) struct Grid {
    /// The name of the file.
    pub file: String,
    pub sheet: Option<String>,
    pub origin: Origin,
    pub decimal: Decimal,
    /// The code page of a text that does not say which it is in.
    pub guessed_encoding: Option<&'static str>,
    /// For a turned grid, the number of the row that each column was.
    pub former_rows: Vec<usize>,
    /// Of a workbook's sheet: its merged cells, hidden rows and formulas.
    pub markup: Markup,
    /// Sentences on what was assumed in reading it.
    pub notes: Vec<String>,
    text: String,
    /// Where each cell starts in `text`, and then where the last one ends.
    cells: Vec<u32>,
    /// Each row's first cell, and then that of the row being built.
    starts: Vec<u32>,
    numbers: Vec<u32>,
}

impl Grid {
    /// How many rows hold anything.
    pub fn height(&self) -> usize {
        self.numbers.len()
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row> + ExactSizeIterator + Clone + use<> {
        (0..self.numbers.len() as u32).map(Row)
    }

    /// So many rows past the last, whose cells are all blank and which have no number.
    pub fn rows_beyond(&self, count: usize) -> impl Iterator<Item = Row> + use<> {
        (self.height() as u32..).take(count).map(Row)
    }

    pub fn holds(&self, row: Row) -> bool {
        row.place() < self.height()
    }

    /// The row's number as a spreadsheet shows it.
    pub fn number(&self, row: Row) -> usize {
        self.numbers[row.0 as usize] as usize
    }

    /// Whether a blank row comes just before this one.
    pub fn follows_gap(&self, row: Row) -> bool {
        row.0 > 0 && self.number(row) > self.number(Row(row.0 - 1)) + 1
    }

    /// How many cells the row has, blank ones included.
    pub fn width(&self, row: Row) -> usize {
        (self.starts[row.0 as usize + 1] - self.starts[row.0 as usize]) as usize
    }

    /// A cell's text; empty beyond the end of the row.
    #[inline(always)]
    pub fn cell(&self, row: Row, column: usize) -> &str {
        let Some(&[start, end]) = self.starts.get(row.place()..row.place() + 2) else {
            return "";
        };
        let cell = start as usize + column;
        if cell >= end as usize {
            return "";
        }
        &self.text[self.cells[cell] as usize..self.cells[cell + 1] as usize]
    }

    pub fn cells(&self, row: Row) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The cells of the row that hold anything, with their columns.
    pub fn filled(&self, row: Row) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.cells(row)
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
    }

    /// The file, and the sheet if there is one, as messages name them.
    pub fn place(&self) -> String {
        match &self.sheet {
            Some(sheet) => format!("{}, sheet \"{sheet}\"", self.file),
            None => self.file.clone(),
        }
    }

    /// `rows` as the columns of a new grid.
    pub fn turned(&self, rows: &[Row]) -> Result<Self> {
        let mut turned = self.emptied(Origin::Turned);
        let place = |&(number, column): &(usize, usize)| {
            let place = rows.binary_search_by_key(&number, |&row| self.number(row));
            Some((column + 1, place.ok()?))
        };
        turned.markup.unsaved = self.markup.unsaved.iter().filter_map(place).collect();
        turned.former_rows = rows.iter().map(|&row| self.number(row)).collect();
        let width = rows.iter().map(|&row| self.width(row)).max().unwrap_or(0);
        within_cell_limit(rows.len(), width)?;
        for column in 0..width {
            for &row in rows {
                turned.push(self.cell(row, column))?;
            }
            turned.end_row(column + 1)?;
        }
        Ok(turned)
    }

    /// This grid with each of `merged` written out in all its rows. Every [`Row`] keeps its meaning.
    pub fn unmerged(&self, mut merged: Vec<Merged>) -> Result<Self> {
        let mut grid = self.emptied(self.origin);
        grid.former_rows.clone_from(&self.former_rows);
        grid.markup = self.markup.clone();
        merged.sort_by_key(|cell| *cell.rows.start());
        let mut merged = merged.into_iter().peekable();
        // For each column, the text that holds and the last row for which it does.
        let mut held: Vec<(&str, usize)> = Vec::new();
        for row in self.rows() {
            let number = self.number(row);
            while let Some(cell) = merged.next_if(|cell| *cell.rows.start() <= number) {
                if *cell.rows.start() == number && cell.column < self.width(row) {
                    held.resize(held.len().max(cell.column + 1), ("", 0));
                    held[cell.column] = (self.cell(row, cell.column), *cell.rows.end());
                }
            }
            while held.pop_if(|(_, last)| *last < number).is_some() {}
            for column in 0..self.width(row).max(held.len()) {
                grid.push_plain(match held.get(column) {
                    Some(&(text, last)) if number <= last && !text.is_empty() => text,
                    _ => self.cell(row, column),
                })?;
            }
            grid.end_row(number)?;
        }
        Ok(grid)
    }

    /// This grid with nothing but `rows`, which keep their numbers.
    pub fn only(&self, rows: &[Row]) -> Result<Self> {
        let mut grid = self.emptied(self.origin);
        for &row in rows {
            self.cells(row).try_for_each(|text| grid.push_plain(text))?;
            grid.end_row(self.number(row))?;
        }
        Ok(grid)
    }

    /// A grid of the same file, with no cells yet.
    fn emptied(&self, origin: Origin) -> Self {
        Self {
            sheet: self.sheet.clone(),
            decimal: self.decimal,
            guessed_encoding: self.guessed_encoding,
            notes: self.notes.clone(),
            ..Self::new(&self.file, origin)
        }
    }

    /// A quick look, which spares most long files a search of their columns.
    pub fn may_hold_error_words(&self) -> bool {
        let text = self.text.as_bytes();
        memchr::memchr(b'#', text).is_some() || memchr::memmem::find(text, b"Err:").is_some()
    }
}

/// Building a grid, cell by cell.
impl Grid {
    pub(super) fn new(file: &str, origin: Origin) -> Self {
        Self {
            file: file.to_owned(),
            sheet: None,
            origin,
            decimal: Decimal::Point,
            guessed_encoding: None,
            former_rows: Vec::new(),
            markup: Markup::default(),
            notes: Vec::new(),
            text: String::new(),
            cells: vec![0],
            starts: vec![0],
            numbers: Vec::new(),
        }
    }

    pub(super) fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
    }

    /// The bytes of text and the cells held so far.
    pub(super) fn size(&self) -> (usize, usize) {
        (self.text.len(), self.cells.len())
    }

    /// The cells so far in the row being built.
    pub(super) fn pending(&self) -> usize {
        self.cells.len() - 1 - self.starts[self.numbers.len()] as usize
    }

    pub(super) fn push(&mut self, text: &str) -> Result<()> {
        self.push_plain(&clean(text))
    }

    /// Adds a cell that needs no cleaning.
    #[inline]
    pub(super) fn push_plain(&mut self, text: &str) -> Result<()> {
        if self.pending() >= MAX_COLUMNS {
            return Err(beyond_limit(MAX_COLUMNS, "columns"));
        }
        if self.text.len() + text.len() > MAX_BYTES {
            return Err(too_large("the text in the cells"));
        }
        self.text.push_str(text);
        self.cells.push(self.text.len() as u32);
        Ok(())
    }

    /// Ends the row being built, and forgets it if it is blank.
    #[inline]
    pub(super) fn end_row(&mut self, number: usize) -> Result<()> {
        let first = self.starts[self.numbers.len()] as usize;
        if self.cells[first] as usize == self.text.len() {
            self.cells.truncate(first + 1);
            return Ok(());
        }
        if self.numbers.len() >= MAX_ROWS {
            return Err(beyond_limit(MAX_ROWS, "rows"));
        }
        within_cell_limit(self.cells.len(), 1)?;
        self.starts.push(self.cells.len() as u32 - 1);
        self.numbers.push(number as u32);
        Ok(())
    }
}

/// Refuses a table of too many cells, however many of them are blank.
#[inline]
pub(crate) fn within_cell_limit(rows: usize, columns: usize) -> Result<()> {
    if rows.saturating_mul(columns) > MAX_CELLS {
        return Err(beyond_limit(MAX_CELLS, "cells"));
    }
    Ok(())
}

#[cold]
pub(super) fn beyond_limit(limit: usize, what: &str) -> Error {
    let limit = words::count(limit as u64);
    Error::data(format!("there are more {what} than the limit of {limit}"))
        .with_remedy("Copy just the table that you need into a new file, and save it as CSV.")
}
