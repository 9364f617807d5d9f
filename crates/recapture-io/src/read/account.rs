//! The record of how a file was read, which is always shown.

use recapture::{Error, Warning};
use rustc_hash::FxHashMap;

use super::cells::Row;
use super::parts::Part;
use super::roles::Role;
use super::source::Source;
use super::table::{Column, Table};

/// What a shape made of the file. It is kept even if the shape then refuses the study.
#[derive(Debug, Default)]
pub(crate) struct Account {
    /// Each role, with the place and name of a column that plays it.
    pub(super) roles: Vec<(&'static str, usize, String)>,
    /// The places of columns that were read, though under no role.
    pub used: Vec<usize>,
    notes: Vec<String>,
    pub(super) warnings: Vec<Warning>,
    /// Rows that look like totals but were read as data, and so are not reported as left out.
    pub kept: Vec<Row>,
    /// Each covariate that has gaps, and the number of a row that lacks it.
    pub gaps: Vec<(String, usize)>,
    /// For each group that has dates or years, the days from its first to its last.
    pub(super) spans: FxHashMap<Option<String>, u32>,
    /// What the file calls each group's animals and occasions, if the caller asks to have them.
    pub(super) names: Option<Vec<GroupNames>>,
}

/// What a file says of its studies that they do not keep themselves.
#[derive(Debug)]
pub(crate) struct Names {
    /// A header for the names of the groups.
    pub by: String,
    /// One for each group of histories.
    pub groups: Vec<GroupNames>,
}

/// The tag of each record, and the date or year of each occasion. Either may be empty.
#[derive(Debug, Default, Clone)]
pub(crate) struct GroupNames {
    pub animals: Vec<String>,
    pub dates: Vec<String>,
}

impl Account {
    /// An empty account for the same caller.
    pub(super) fn blank(&self) -> Self {
        Self {
            names: self.names.as_ref().map(|_| Vec::new()),
            ..Self::default()
        }
    }

    /// Records the `days` on which `part` was sampled, by which closure is judged.
    pub fn dated(&mut self, part: &Part, days: impl Iterator<Item = i32> + Clone) {
        if let Some((first, last)) = days.clone().min().zip(days.max()) {
            self.spans.insert(part.name.clone(), last.abs_diff(first));
        }
    }

    /// Records that `columns` play `role`. Takes an `Option` too.
    pub fn role<'a>(&mut self, role: &Role, columns: impl IntoIterator<Item = Column<'a>>) {
        let played = |column: Column| (role.name, column.index, column.name());
        self.roles.extend(columns.into_iter().map(played));
    }

    /// The columns that were recorded as playing `role`.
    pub fn playing<'a>(&self, source: &'a Source, role: &Role) -> Vec<Column<'a>> {
        let played = self.roles.iter().filter(|(name, ..)| *name == role.name);
        (played.filter_map(|&(_, index, _)| source.table.column(index))).collect()
    }

    /// Adds a line, once, under "Read as": a whole sentence on something that was assumed.
    pub fn note(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if self.notes.len() < 20 && !self.notes.contains(&sentence) {
            self.notes.push(sentence);
        }
    }

    /// Names those of `columns` that hold anything and played no part.
    pub fn note_unused<'a>(&mut self, columns: impl Iterator<Item = Column<'a>>) {
        const NAMED: usize = 6;
        let is_unused = |column: &Column| {
            self.roles
                .iter()
                .all(|(_, index, _)| *index != column.index)
                && !self.used.contains(&column.index)
                && !column.label.text.is_empty()
                && column.sample().next().is_some()
        };
        let mut names: Vec<String> = columns.filter(is_unused).map(Column::name).collect();
        if names.len() > NAMED + 1 {
            let more = names.split_off(NAMED).len();
            names.push(format!("{more} more"));
        }
        if !names.is_empty() {
            self.note(format!("Not used: {}.", recapture::words::all_of(&names)));
        }
    }

    /// Says that the blank cells of `column` were filled from above.
    pub fn note_filled_down(&mut self, column: Column) {
        self.note(format!(
            "A blank in {} is taken to repeat the cell above.",
            column.name()
        ));
    }

    /// Adds a warning to every group. One about a single group goes in that group's `warnings`.
    pub fn warn(&mut self, code: &str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }

    /// Places an error from a study type in the file: its record is a place in `rows`, and its
    /// column is a role that was recorded here.
    pub fn locate(&self, table: &Table, rows: &[Row], error: Error) -> Error {
        let played = self
            .roles
            .iter()
            .find(|(role, ..)| Some(*role) == error.column());
        let column =
            played.and_then(|(_, index, _)| table.columns().find(|column| column.index == *index));
        let only_row = (rows.len() == 1).then_some(0);
        match (
            error
                .record()
                .or(only_row)
                .and_then(|record| rows.get(record)),
            column,
        ) {
            (Some(&row), _) => table.point(error, row, column),
            (None, Some(column)) => table.error(error.in_column(column.name())),
            (None, None) => table.error(error),
        }
    }

    /// `Read as: caught, recaptured = R`, and then the notes. A column that has its role's own name
    /// is named once.
    pub(super) fn lines(self) -> Vec<String> {
        let described = self.roles.chunk_by(|a, b| a.0 == b.0).map(|played| {
            let role = played[0].0.replace('_', " ");
            let names: Vec<&str> = played.iter().map(|(.., name)| name.as_str()).collect();
            match names[..] {
                [name] if is_canonical(name, &role) => name.to_owned(),
                [first, _, _, _, _, _, .., last] => {
                    format!("{role} = {first} … {last} ({} columns)", names.len())
                }
                _ => format!("{role} = {}", names.join(" + ")),
            }
        });
        let described: Vec<String> = described.collect();
        let first = (!described.is_empty()).then(|| format!("Read as: {}", described.join(", ")));
        first.into_iter().chain(self.notes).collect()
    }
}

fn is_canonical(name: &str, role: &str) -> bool {
    let name = name.to_lowercase().replace('_', " ");
    name == role || [("ch", "history"), ("sample", "occasion")].contains(&(name.as_str(), role))
}
