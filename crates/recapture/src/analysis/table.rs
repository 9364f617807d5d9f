//! Results that are not estimates: running totals, fitted counts, curves.

use serde::{Deserialize, Serialize};

/// A named table. Text and reports show those with a title; figures find theirs by name.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Table {
    /// Its fixed name, for programs: `samples`.
    pub name: String,
    /// Its heading, for people; `None` for the points of a curve, which only figures show.
    pub title: Option<String>,
    /// Whether it is left out of the text output unless details are asked for.
    pub detail: bool,
    /// The columns' names.
    pub columns: Vec<String>,
    /// The rows, each with a cell for every column.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// The cells of the column of that name.
    pub fn column(&self, name: &str) -> Option<impl Iterator<Item = &Cell>> {
        let index = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().filter_map(move |row| row.get(index)))
    }
}

/// Building tables. For this project's crates; not part of the stable interface.
#[doc(hidden)]
impl Table {
    /// A table that only figures show. Columns are named in `snake_case`.
    pub fn new(name: &str, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self {
            name: name.to_owned(),
            columns,
            ..Self::default()
        }
    }

    /// Shows it in the text output and in reports.
    pub fn shown(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Shows it in reports, and in the text output with `--details`.
    pub fn in_detail(mut self, title: impl Into<String>) -> Self {
        self.detail = true;
        self.shown(title)
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().collect());
    }
}

/// One value of a [`Table`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Cell {
    /// A value that does not exist.
    Empty,
    /// A finite number.
    Number(f64),
    /// A label or a sentence.
    Text(String),
}

impl Cell {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The text, if it is text.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        super::finite(number).map_or(Self::Empty, Self::Number)
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Number(count as f64)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}
