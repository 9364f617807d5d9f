//! The second layer: the table within a grid, without the titles, notes and totals around it.

mod added;
mod beside;
mod column;
mod header;
mod rows;
mod sheet;
mod sideways;

use std::sync::Arc;

use recapture::{Error, Result};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::cells::{Grid, Merged, Origin, Row, within_cell_limit};
use super::roles::Name;
use super::values::shorten;
pub(crate) use added::{Added, Joined, Making, Texts};
pub(crate) use column::Column;
pub(crate) use header::{Vocabulary, are_all_histories};
pub(crate) use sideways::sideways;

/// A header and the rows of data under it.
#[derive(Debug)]
pub(crate) struct Table {
    pub grid: Arc<Grid>,
    /// `None` if the file starts with data; its columns are then called `column 1` and so on.
    pub header: Option<Row>,
    /// The rows of data, in the file's order.
    pub rows: Vec<Row>,
    /// The rows that were taken for totals, and are not among `rows`.
    pub totals: Vec<Row>,
    /// The rows under the header that were taken for notes, and are not among `rows`.
    pub notes: Vec<Row>,
    /// For each pass or occasion of which `--where` has left no row, one of the rows that it had.
    pub emptied: Vec<Row>,
    /// A row for each visit that `--where` keeps, but of which it or the file has left no row.
    pub unfished: Vec<Row>,
    pub joined: Option<Joined>,
    /// The cells that options have added to each column, or laid over it.
    added: FxHashMap<usize, Vec<Added>>,
    /// Sentences on how its rows were chosen.
    pub remarks: Vec<String>,
    /// Whether errors must not show a row.
    pub private: bool,
    /// The places in the grid of columns that were taken for other tables.
    beside: Vec<usize>,
    /// Each column's place in the grid, and its name, which is empty if the header gives none.
    columns: Vec<(usize, Name)>,
}

impl Table {
    pub fn find(grid: Arc<Grid>, vocabulary: &Vocabulary) -> Result<Self> {
        let found = header::find(&grid, vocabulary);
        let mut table = Self {
            header: found.row,
            rows: grid.rows().skip(found.data_start).collect(),
            totals: Vec::new(),
            notes: Vec::new(),
            emptied: Vec::new(),
            unfished: Vec::new(),
            joined: None,
            added: FxHashMap::default(),
            remarks: Vec::new(),
            private: false,
            beside: Vec::new(),
            columns: found.columns,
            grid,
        };
        within_cell_limit(table.rows.len(), table.columns.len())
            .map_err(|error| table.error(error))?;
        // A header's merged cells are read by their blanks.
        let first = table.rows.first().map_or(0, |&row| table.number(row));
        let merged = table.grid.markup.merged.iter().cloned();
        table.unmerge(merged.filter(|cell| *cell.rows.start() >= first).collect())?;
        if table.grid.origin != Origin::Inp {
            let beside = beside::other_tables(&table.grid, &table.columns, &table.rows, vocabulary);
            (table.columns).retain(|(index, _)| beside.binary_search(index).is_err());
            table.beside = beside;
            rows::sift(&mut table);
        }
        Ok(table)
    }

    /// Writes each of `merged` out in all its rows.
    pub fn unmerge(&mut self, merged: Vec<Merged>) -> Result<()> {
        if !merged.is_empty() {
            let grid = self.grid.unmerged(merged);
            self.grid = Arc::new(grid.map_err(|error| self.error(error))?);
        }
        Ok(())
    }

    /// Every column that has a name or a value.
    pub fn columns(
        &self,
    ) -> impl ExactSizeIterator<Item = Column<'_>> + DoubleEndedIterator + Clone {
        (self.columns.iter()).map(|(index, name)| Column::new(self, *index, name))
    }

    pub fn names_mut(&mut self) -> impl Iterator<Item = &mut Name> {
        self.columns.iter_mut().map(|(_, name)| name)
    }

    /// The row's number as a spreadsheet shows it.
    pub fn number(&self, row: Row) -> usize {
        match self.elsewhere(row, None) {
            Some((table, row, _)) => table.number(row),
            None => self.grid.number(row),
        }
    }

    /// What `rows` are called in a sentence: `row 4`, or `rows 4, 9 and 12`.
    pub fn name_rows(&self, rows: &[Row]) -> String {
        const SHOWN: usize = 6;
        let noun = match self.grid.origin {
            Origin::Inp => "line",
            Origin::Turned => "column",
            _ => "row",
        };
        let number = |&row: &Row| match self.grid.origin {
            Origin::Turned => letters(self.number(row) - 1),
            _ => self.number(row).to_string(),
        };
        let mut numbers: Vec<String> = rows.iter().take(SHOWN).map(number).collect();
        if rows.len() > SHOWN {
            numbers.push(format!(
                "{} more",
                recapture::words::count((rows.len() - SHOWN) as u64)
            ));
        }
        let plural = if rows.len() == 1 { "" } else { "s" };
        format!("{noun}{plural} {}", recapture::words::all_of(&numbers))
    }

    /// `error`, with the name of this file and sheet.
    pub fn error(&self, error: Error) -> Error {
        error.in_file(self.grid.place())
    }

    /// An error about a whole row, which it shows.
    pub fn row_error(&self, row: Row, message: impl Into<String>) -> Error {
        self.point(Error::data(message), row, None)
    }

    /// `error`, placed at a row and perhaps one cell of it.
    pub fn point(&self, error: Error, row: Row, column: Option<Column>) -> Error {
        if let Some((table, row, column)) = self.elsewhere(row, column) {
            return table.point(error, row, column);
        }
        let reworded = |place: String| {
            let moved = Error::data(format!("{place}: {}", error.message()));
            error.remedy().into_iter().fold(moved, Error::with_remedy)
        };
        let placed = match (self.grid.origin, column) {
            (Origin::Inp, _) => reworded(self.name_rows(&[row])),
            (Origin::Turned, None) => reworded(self.name_rows(&[row])),
            (Origin::Turned, Some(column)) if column.index < added::FIRST_ADDED => {
                let place = format!("\"{}\" in {}", column.name(), self.name_rows(&[row]));
                reworded(place).at_row(self.grid.former_rows[column.index])
            }
            (_, None) => error.at_row(self.number(row)),
            (_, Some(column)) => error.at_row(self.number(row)).in_column(column.name()),
        };
        self.error(if self.private {
            placed
        } else {
            placed.with_excerpt(self.excerpt(row, column))
        })
    }

    /// The header and `row`, lined up, with a mark under the cell at fault.
    fn excerpt(&self, row: Row, at: Option<Column>) -> String {
        const SHOWN: usize = 8;
        let place = self.columns().position(|column| Some(column) == at);
        let skipped = place.map_or(0, |place| {
            (place + 2).min(self.columns.len()).saturating_sub(SHOWN)
        });
        let mut lines = [const { String::new() }; 3];
        for column in self.columns().skip(skipped).take(SHOWN) {
            let (name, text) = (shorten(&column.label.text), shorten(column.text(row)));
            let width = name.width().max(text.width()).max(1);
            let mark = if Some(column) == at {
                "^".repeat(text.width().max(1))
            } else {
                String::new()
            };
            for (line, cell) in lines.iter_mut().zip([name, text, mark]) {
                line.push_str(&cell);
                line.push_str(&" ".repeat(width + 2 - cell.width()));
            }
        }
        let lines = lines
            .iter()
            .map(|line| line.trim_end())
            .filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join("\n")
    }

    /// The rows among the data that repeat the header.
    pub fn repeated_headers(&self) -> impl Iterator<Item = Row> {
        (self.notes.iter().copied()).filter(|&row| rows::repeats_header(self, row))
    }

    /// Refuses a row with more numbers than the header has names, as when `1,250` is not quoted.
    pub fn check_widths(&self) -> Result<()> {
        rows::check_widths(self)
    }
}

/// A spreadsheet's name for the column at `index`, counted from 0: `A`, `Z`, `AA`.
pub(crate) fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => last.to_string(),
        before => format!("{}{last}", letters(before - 1)),
    }
}
