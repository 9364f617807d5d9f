//! Columns that options add to a table, or lay over its own: joined ones, years and classes.
//!
//! They hold each text once and a code for each row. A joined table also gives the table a row
//! for each of its own, past the end of the grid, so that a visit can be read though it has no fish.

use std::sync::Arc;

use super::{Column, Table};
use crate::read::cells::Row;
use crate::read::roles::Name;
use crate::read::values::Labels;

/// The index of the first added column, which is past any in a grid.
pub(super) const FIRST_ADDED: usize = 1 << 20;

/// The cells of a column that the grid does not hold.
#[derive(Debug)]
pub(crate) struct Added {
    pub texts: Texts,
    /// The place in `texts` of each row's cell. It is blank if there is none.
    pub codes: Arc<Vec<u32>>,
    pub making: Making,
    /// Whether its name may give it a role, without `--column`.
    pub is_free: bool,
    /// Whether the joined table decides its value.
    pub is_joined: bool,
}

/// What an added column was made from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Making {
    /// Both tables have it, the joined one at this index.
    Key(usize),
    /// The joined table's column at this index.
    Carried(usize),
    /// The years or months of the dates at this index.
    Period(usize),
    /// Classes, in order, of the numbers that it lies over.
    Classes,
}

/// Many short texts in one buffer.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    text: String,
    ends: Vec<usize>,
}

/// The table of `--join`.
#[derive(Debug)]
pub(crate) struct Joined {
    pub table: Arc<Table>,
    /// For each row, the place of its match among that table's rows; or a place past their end.
    pub codes: Arc<Vec<u32>>,
    /// The indexes here of the columns on which they were matched.
    pub keys: Vec<usize>,
    /// Whether it lists animals or kinds of animal, and not sites or visits.
    pub is_of_animals: bool,
}

impl Texts {
    #[inline]
    fn get(&self, place: usize) -> Option<&str> {
        let end = *self.ends.get(place)?;
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).filter_map(|place| self.get(place))
    }
}

impl<T: AsRef<str>> FromIterator<T> for Texts {
    fn from_iter<I: IntoIterator<Item = T>>(all: I) -> Self {
        let mut texts = Self::default();
        for text in all {
            texts.text.push_str(text.as_ref());
            texts.ends.push(texts.text.len());
        }
        texts
    }
}

impl Added {
    #[inline]
    pub(super) fn text(&self, row: Row) -> &str {
        let code = self.codes.get(row.place());
        (code.and_then(|&code| self.texts.get(code as usize))).unwrap_or_default()
    }
}

impl Table {
    /// Adds a column after all the others.
    pub fn add(&mut self, name: Name, added: Added) {
        let last = self.columns.last().map_or(0, |(index, _)| *index);
        let index = FIRST_ADDED.max(last + 1);
        self.columns.push((index, name));
        self.lay_over(index, added);
    }

    /// Gives the column at `index` other cells.
    pub fn lay_over(&mut self, index: usize, added: Added) {
        self.added.entry(index).or_default().push(added);
    }

    pub fn has_added_columns(&self) -> bool {
        !self.added.is_empty()
    }

    pub fn column(&self, index: usize) -> Option<Column<'_>> {
        let place = (self.columns).binary_search_by_key(&index, |(index, _)| *index);
        Some(Column::new(self, index, &self.columns[place.ok()?].1))
    }

    /// The rows that stand for those of the joined table.
    pub fn visits(&self) -> impl Iterator<Item = Row> + use<> {
        let count = (self.joined.as_ref()).map_or(0, |joined| joined.table.rows.len());
        self.grid.rows_beyond(count)
    }

    /// The [`Added::codes`] that give each of `rows` its own of `codes`.
    pub fn spread(&self, rows: &[Row], codes: impl Iterator<Item = u32>) -> Arc<Vec<u32>> {
        let length = rows.iter().max().map_or(0, |last| last.place() + 1);
        let mut all = vec![Labels::NONE; length];
        for (row, code) in rows.iter().zip(codes) {
            all[row.place()] = code;
        }
        Arc::new(all)
    }

    /// The joined table, and its row that `row` matches or stands for.
    pub fn visit_of(&self, row: Row) -> Option<(&Self, Row)> {
        let joined = self.joined.as_ref()?;
        let place = *joined.codes.get(row.place())?;
        Some((&joined.table, *joined.table.rows.get(place as usize)?))
    }

    /// Where a row or a cell was written, if that is in the joined table.
    pub(super) fn elsewhere(
        &self,
        row: Row,
        column: Option<Column>,
    ) -> Option<(&Self, Row, Option<Column<'_>>)> {
        let is_visit = !self.grid.holds(row);
        let making = column.and_then(|column| Some(column.unclassed().added?.making));
        let index = match making {
            Some(Making::Carried(index)) => Some(index),
            _ if !is_visit => return None,
            Some(Making::Key(index)) => Some(index),
            _ => None,
        };
        let (table, row) = self.visit_of(row)?;
        Some((table, row, index.and_then(|index| table.column(index))))
    }
}

impl Column<'_> {
    /// Whether its name may give it a role.
    pub fn is_free(self) -> bool {
        self.added.is_none_or(|added| added.is_free)
    }

    /// Whether the joined table decides its value.
    pub fn is_joined(self) -> bool {
        self.added.is_some_and(|added| added.is_joined)
    }

    /// Whether `--bin` has made classes of it.
    pub fn is_classed(self) -> bool {
        (self.added).is_some_and(|added| added.making == Making::Classes)
    }

    /// Whether it is the joined table's word on an animal, or a measure of one put in classes.
    pub fn was_made_a_trait(self) -> bool {
        match self.table.joined.as_ref().filter(|_| self.is_joined()) {
            Some(joined) => joined.is_of_animals,
            None => self.is_classed(),
        }
    }

    /// The column with its numbers, in place of any classes.
    pub fn unclassed(mut self) -> Self {
        let layers = self.table.added.get(&self.index).into_iter();
        self.added = layers.flatten().rfind(|of| of.making != Making::Classes);
        self
    }

    /// What `row` is called in the file that holds its cell of this column.
    pub fn name_row(self, row: Row) -> String {
        match self.table.elsewhere(row, Some(self)) {
            Some((table, row, _)) => table.name_rows(&[row]),
            None => self.table.name_rows(&[row]),
        }
    }
}
