//! What a filter says of rows whose animals are unknown, such as visits that caught nothing.

use recapture::{Options, Result};

use super::compare::{Judge, Verdict, column_named};
use super::meanings::Meanings;
use super::{Filter, Selection, Truth, columns};
use crate::read::source::Source;
use crate::read::table::{Column, Table};

impl Filter {
    /// Whether each row may meet the condition, going only by the columns that `is_known` picks.
    /// It is asked with `None` about the rows' numbers.
    pub fn may_keep(
        &self,
        table: &Table,
        is_known: &dyn Fn(Option<Column>) -> bool,
        options: &Options,
    ) -> Result<Vec<bool>> {
        let mut judge = Judge {
            filter: self,
            table,
            options,
            notes: Vec::new(),
        };
        let mut verdicts = Vec::new();
        for comparison in &self.comparisons {
            let subject = column_named(table, &comparison.subject.text);
            let verdict = match subject.is_none() || is_known(subject) {
                true => Some(judge.verdict(comparison)?),
                false => None,
            };
            let is_decided = |of: &Verdict| {
                subject.is_some() || is_known(of.column.and_then(|index| table.column(index)))
            };
            verdicts.push(verdict.filter(is_decided).unwrap_or(Verdict {
                column: None,
                passes: Vec::new(),
            }));
        }
        let selection = Selection {
            filter: self,
            all: table.rows.clone(),
            verdicts,
            notes: Vec::new(),
        };
        let truths = selection.truth(&self.condition, &|of| !of.passes.is_empty());
        Ok(truths.into_iter().map(|truth| truth > Truth::No).collect())
    }
}

impl Source<'_> {
    /// The columns that make the occasion or the pass.
    pub fn occasion_columns(&self) -> Vec<Column<'_>> {
        columns(&self.table, &Meanings::of(self).occasion)
    }
}
