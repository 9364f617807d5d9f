//! A table whose cells are already worded, and its layout in a terminal.

use recapture::{Cell, Table, words};
use unicode_width::UnicodeWidthStr;

/// Where sentences are wrapped.
const LINE_WIDTH: usize = 100;

/// A table ready to show, in text or in a page.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Grid {
    pub header: Vec<String>,
    /// Whether each column holds numbers, and so is aligned on the right.
    pub numeric: Vec<bool>,
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    /// A grid with these headings; one that starts with `>` is that of a numeric column.
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        let (header, numeric) = (headings.into_iter())
            .map(|heading| {
                (
                    heading.trim_start_matches('>').to_owned(),
                    heading.starts_with('>'),
                )
            })
            .unzip();
        Self {
            header,
            numeric,
            rows: Vec::new(),
        }
    }

    /// Puts columns of labels before the others of a grid that has no rows yet.
    pub fn after(mut self, headings: &[&str]) -> Self {
        let names = headings.iter().map(|&heading| heading.to_owned());
        self.header.splice(0..0, names);
        self.numeric.splice(0..0, headings.iter().map(|_| false));
        self
    }

    /// Adds a column of labels, with a cell for each row.
    pub fn insert(&mut self, index: usize, heading: &str, cells: impl Iterator<Item = String>) {
        self.header.insert(index, heading.to_owned());
        self.numeric.insert(index, false);
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.insert(index, cell);
        }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.rows.push(row.into_iter().collect());
    }

    /// The grid without the columns in which every cell is empty.
    pub fn without_empty_columns(mut self) -> Self {
        for index in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[index].is_empty()) {
                self.header.remove(index);
                self.numeric.remove(index);
                self.rows.iter_mut().for_each(|row| drop(row.remove(index)));
            }
        }
        self
    }

    /// Aligned lines, indented by two spaces.
    pub fn text(&self) -> String {
        let lines = std::iter::once(&self.header).chain(&self.rows);
        let lines: Vec<Vec<String>> = lines
            .map(|row| row.iter().map(|cell| printable(cell)).collect())
            .collect();
        let widths: Vec<usize> = (0..self.header.len())
            .map(|index| {
                lines
                    .iter()
                    .map(|row| row[index].width())
                    .max()
                    .unwrap_or(0)
            })
            .collect();
        let mut text = String::new();
        for row in &lines {
            let mut line = String::new();
            for ((cell, width), &numeric) in row.iter().zip(&widths).zip(&self.numeric) {
                let padding = " ".repeat(width - cell.width());
                line += &if numeric {
                    format!("  {padding}{cell}")
                } else {
                    format!("  {cell}{padding}")
                };
            }
            text += line.trim_end();
            text.push('\n');
        }
        text
    }
}

impl From<&Table> for Grid {
    /// Numbers get about three digits. The columns `relative_bias`, `coverage`, `undefined` and
    /// `…_share` hold shares, and are shown as percentages.
    fn from(table: &Table) -> Self {
        let columns = 0..table.columns.len();
        let cells = |index: usize| table.rows.iter().filter_map(move |row| row.get(index));
        let is_share = |name: &str| {
            matches!(name, "relative_bias" | "coverage" | "undefined") || name.ends_with("_share")
        };
        let word = |row: &[Cell], index: usize| match row.get(index) {
            Some(Cell::Number(share)) if is_share(&table.columns[index]) => words::percent(*share),
            Some(Cell::Number(number)) => words::number(*number),
            Some(Cell::Text(text)) => text.clone(),
            _ => String::new(),
        };
        Self {
            header: table
                .columns
                .iter()
                .map(|name| name.replace('_', " "))
                .collect(),
            numeric: columns
                .clone()
                .map(|index| cells(index).any(|cell| cell.number().is_some()))
                .collect(),
            rows: table
                .rows
                .iter()
                .map(|row| columns.clone().map(|index| word(row, index)).collect())
                .collect(),
        }
    }
}

/// Users' text without the control characters that would move a terminal's cursor.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect()
}

/// A paragraph wrapped between words; its first line starts with `first`, the others with `rest`.
pub(crate) fn wrap(paragraph: &str, first: &str, rest: &str) -> String {
    let mut text = first.to_owned();
    let mut used = first.width();
    for (index, word) in printable(paragraph).split(' ').enumerate() {
        // A flag stays on one line with its value, so that it can be pasted.
        let follows_flag = text
            .rsplit(' ')
            .next()
            .is_some_and(|last| last.starts_with("--"));
        if index > 0 && used + 1 + word.width() > LINE_WIDTH && !follows_flag {
            text += &format!("\n{rest}");
            used = rest.width();
        } else if index > 0 {
            text.push(' ');
            used += 1;
        }
        text += word;
        used += word.width();
    }
    text + "\n"
}
