//! Finding the one column that plays a role, or asking which it is.

use recapture::{Error, Result};

use super::call::offer;
use super::roles::Role;
use super::source::Source;
use super::table::Column;

impl Source<'_> {
    /// The column that plays `role`, if any does.
    ///
    /// # Errors
    ///
    /// If two are spelt equally well and hold different values.
    pub fn find(&self, role: &Role) -> Result<Option<Column<'_>>> {
        let mut found = self.candidates(role);
        if self.given(role).is_empty() {
            let best = found
                .first()
                .map(|column| column.label.rank(role.spellings));
            found.retain(|column| Some(column.label.rank(role.spellings)) == best);
        }
        self.only(role, &found)
    }

    /// The first of `columns`, if all of them hold the same values.
    pub fn only<'b>(&self, role: &Role, columns: &[Column<'b>]) -> Result<Option<Column<'b>>> {
        let rows = &self.table.rows;
        match columns
            .iter()
            .skip(1)
            .find(|other| other.texts(rows).ne(columns[0].texts(rows)))
        {
            Some(&other) => Err(self.ambiguous(role, columns[0], other)),
            None => Ok(columns.first().copied()),
        }
    }

    /// The column that plays `role`, or an error that shows how to name one.
    pub fn need(&self, role: &Role) -> Result<Column<'_>> {
        self.find(role)?.ok_or_else(|| {
            let error = Error::data(format!("no column was recognised as \"{}\"", role.name));
            let remedy = offer("Add one, or give its name", [self.call().unnamed(role)]);
            self.table.error(error.with_remedy(remedy))
        })
    }

    /// The error for two columns that could each play `role`.
    pub fn ambiguous(&self, role: &Role, one: Column, other: Column) -> Error {
        let message = format!(
            "both \"{}\" and \"{}\" could be the column \"{}\", and they differ",
            one.name(),
            other.name(),
            role.name
        );
        let remedy = offer(
            "Say which",
            [one, other].map(|column| self.call().column(role, &[column])),
        );
        self.table.error(Error::data(message).with_remedy(remedy))
    }
}
