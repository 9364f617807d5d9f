//! `--where`: the rows of a table that a condition keeps.
//!
//! Rows are chosen before their cells are checked, in two steps. Each row is first judged by
//! itself, which is enough for the survey to find the columns of the animal and the occasion. A
//! tagged animal is then judged by its traits at first capture, and the passes and occasions that
//! were made but have lost their rows are kept in [`Table::emptied`].

mod advice;
mod compare;
mod first;
mod meanings;
mod open;
mod parse;

use recapture::{Error, Options, Result, Setting, words};
use rustc_hash::FxHashSet;

use super::cells::{Grid, Merged, Row, within_cell_limit};
use super::source::Source;
use super::table::{Column, Table};
use super::values::{Labels, is_error_word, is_missing};
use super::vocabulary::KINDS;
pub(crate) use advice::advise;
use compare::{Judge, Verdict, column_named};
pub(crate) use meanings::Emptied;
use meanings::{Meanings, is_setting};
use parse::Condition;
pub(crate) use parse::Filter;

pub(crate) const WHERE: Setting = Setting::new(
    "where",
    "CONDITION",
    "Use only the rows that meet a condition, such as \"species == 'trout' and length >= 120\"",
);

/// What a filter made of a table's rows.
#[derive(Debug)]
struct Selection<'a> {
    filter: &'a Filter,
    /// The rows before any was dropped.
    all: Vec<Row>,
    verdicts: Vec<Verdict>,
    notes: Vec<String>,
}

/// Whether a row meets a condition, of which some comparisons may be left open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    No,
    Perhaps,
    Yes,
}

impl Filter {
    /// The filter that the options hold.
    pub fn given(options: &Options) -> Result<Option<Self>> {
        options.get(WHERE.name).map(Self::parse).transpose()
    }

    /// The filter's text, fit to stand before `and`.
    pub fn as_part(&self) -> String {
        match &self.condition {
            Condition::Any(parts) if parts.len() > 1 => format!("({})", self.text),
            _ => self.text.clone(),
        }
    }

    /// Leaves in the table of `source` the rows that meet the condition, and notes how many.
    pub fn apply(&self, source: &mut Source) -> Result<()> {
        let (options, by) = (source.options, source.by());
        let by: Vec<usize> = by.iter().map(|column| column.index).collect();
        let mut selection = self.select(&mut source.table, &by, options)?;
        let meanings = Meanings::of(source);
        selection.settle(&mut source.table, &meanings, options)?;
        let lines = selection.lines(&source.table);
        source.table.remarks.extend(lines);
        Ok(())
    }

    /// One of several files, with only its header and the rows that meet the condition; and notes.
    pub fn narrow(&self, mut table: Table, options: &Options) -> Result<(Grid, Vec<String>)> {
        let lines = self.select(&mut table, &[], options)?.lines(&table);
        let lines = (lines.iter()).map(|line| format!("{}: {line}", table.grid.file));
        let rows: Vec<Row> = table.header.iter().chain(&table.rows).copied().collect();
        Ok((table.grid.only(&rows)?, lines.collect()))
    }

    /// The first step, in which each row is judged by itself.
    fn select(&self, table: &mut Table, by: &[usize], options: &Options) -> Result<Selection<'_>> {
        within_cell_limit(table.rows.len(), self.comparisons.len())
            .map_err(|error| table.error(error))?;
        let compared = (self.comparisons.iter()).filter(|of| !of.asks_for_blanks());
        let compared = compared.filter_map(|of| column_named(table, &of.subject.text));
        let is_label = |column: &Column| is_setting(*column) || column.is_called(KINDS);
        let labels = compared.chain(table.columns().filter(is_label));
        let labels: Vec<usize> = (labels.map(|of| of.index).chain(by.iter().copied())).collect();
        let mut notes = fill_down(table, &labels)?;
        let mut judge = Judge {
            filter: self,
            table,
            options,
            notes: Vec::new(),
        };
        let verdict = |comparison| {
            options.watcher().check()?;
            judge.verdict(comparison)
        };
        let verdicts = (self.comparisons.iter().map(verdict)).collect::<Result<_>>()?;
        notes.append(&mut judge.notes);
        let selection = Selection {
            filter: self,
            all: table.rows.clone(),
            verdicts,
            notes,
        };
        selection.keep(table)?;
        Ok(selection)
    }
}

impl Selection<'_> {
    /// Chooses the rows again, now that it is known what a log's columns stand for.
    fn settle(&mut self, table: &mut Table, meanings: &Meanings, options: &Options) -> Result<()> {
        table.rows.clone_from(&self.all);
        self.notes.extend(fill_down(table, &meanings.occasion)?);
        let settings = &meanings.settings;
        // The rows of the times and places that were asked for, whatever was caught there.
        let is_setting = |of: &Verdict| of.column.is_none_or(|index| settings.contains(&index));
        let scope = self.truth(&self.filter.condition, &is_setting);
        let in_scope: Vec<bool> = scope.iter().map(|&truth| truth > Truth::No).collect();
        let changed =
            first::judge_at_first_capture(table, meanings, &in_scope, &mut self.verdicts, options)?;
        if !changed.is_empty() {
            self.notes.push(format!(
                "--where goes by each animal's {} at its first capture.",
                words::all_of(&changed)
            ));
        }
        let is_kept = self.keep(table)?;
        table.emptied = self.emptied(table, meanings, &in_scope, &is_kept);
        Ok(())
    }

    /// What is shown under "Read as".
    fn lines(&self, table: &Table) -> Vec<String> {
        let all = words::counted(self.all.len() as u64, "row");
        let kept = words::count(table.rows.len() as u64);
        let first = format!("Where {}: {kept} of {all}.", self.filter.text);
        std::iter::once(first)
            .chain(self.notes.iter().cloned())
            .collect()
    }

    /// Gives `table` the rows that pass, and says of each row whether it does.
    fn keep(&self, table: &mut Table) -> Result<Vec<bool>> {
        let truth = self.truth(&self.filter.condition, &|_| true);
        let is_kept: Vec<bool> = truth.iter().map(|&truth| truth == Truth::Yes).collect();
        if !is_kept.contains(&true) && !self.all.is_empty() {
            return Err(table.error(self.nothing_left()));
        }
        let rows = self.all.iter().zip(&is_kept);
        table.rows = rows.filter(|of| *of.1).map(|of| *of.0).collect();
        Ok(is_kept)
    }

    fn nothing_left(&self) -> Error {
        let all = words::counted(self.all.len() as u64, "row");
        let mut comparisons = self.filter.comparisons.iter().zip(&self.verdicts);
        let unmet = comparisons.find(|(_, verdict)| !verdict.passes.contains(&true));
        let error = Error::data(format!("--where leaves none of the {all}"));
        let (error, remedy) = match unmet {
            Some((comparison, _)) => (
                self.filter.point(error, comparison.last_word()),
                "Check this against the column's values.",
            ),
            None => (
                error,
                "No row meets the whole condition. To keep rows that meet either of two parts, join them with \"or\".",
            ),
        };
        error.with_remedy(self.notes.last().map_or(remedy, String::as_str))
    }

    fn truth(&self, condition: &Condition, is_known: &dyn Fn(&Verdict) -> bool) -> Vec<Truth> {
        let joined = |parts: &[Condition], join: fn(Truth, Truth) -> Truth| {
            let truths = parts.iter().map(|part| self.truth(part, is_known));
            let both = |mut all: Vec<Truth>, other: Vec<Truth>| {
                (all.iter_mut().zip(other)).for_each(|(one, other)| *one = join(*one, other));
                all
            };
            truths.reduce(both).unwrap_or_default()
        };
        match condition {
            Condition::All(parts) => joined(parts, Truth::min),
            Condition::Any(parts) => joined(parts, Truth::max),
            Condition::Not(inner) => {
                let opposite = |truth| [Truth::Yes, Truth::Perhaps, Truth::No][truth as usize];
                (self.truth(inner, is_known).into_iter().map(opposite)).collect()
            }
            Condition::Comparison(place) if is_known(&self.verdicts[*place]) => {
                let truth = |&passes: &bool| if passes { Truth::Yes } else { Truth::No };
                self.verdicts[*place].passes.iter().map(truth).collect()
            }
            Condition::Comparison(_) => vec![Truth::Perhaps; self.all.len()],
        }
    }

    /// One dropped row for each occasion of each study that is in scope, but has no row left.
    fn emptied(
        &self,
        table: &Table,
        meanings: &Meanings,
        in_scope: &[bool],
        kept: &[bool],
    ) -> Vec<Row> {
        if meanings.occasion.is_empty() || in_scope == kept {
            return Vec::new();
        }
        let settings = [&meanings.occasion[..], &meanings.studies].concat();
        let visits = joint_codes(&columns(table, &settings), &self.all);
        let mut is_seen = vec![false; visits.iter().max().map_or(0, |&last| last as usize + 1)];
        for (&visit, _) in visits.iter().zip(kept).filter(|of| *of.1) {
            is_seen[visit as usize] = true;
        }
        let time = columns(table, &meanings.occasion);
        let is_timed = |row: Row| time.iter().all(|column| is_time(column.text(row)));
        let rows = self.all.iter().zip(visits).zip(in_scope);
        let rows = rows.filter(|&((&row, visit), &in_scope)| {
            in_scope && !std::mem::replace(&mut is_seen[visit as usize], true) && is_timed(row)
        });
        rows.map(|((&row, _), _)| row).collect()
    }
}

/// Whether a cell may say when. A negative period is a code for "outside the study".
fn is_time(text: &str) -> bool {
    !is_missing(text) && !is_error_word(text) && !text.starts_with('-')
}

fn columns<'a>(table: &'a Table, indexes: &[usize]) -> Vec<Column<'a>> {
    let at = |&index: &usize| table.columns().find(|column| column.index == index);
    indexes.iter().filter_map(at).collect()
}

/// For each of `rows`, a number from 0 that it shares with those that agree in all of `columns`.
fn joint_codes(columns: &[Column], rows: &[Row]) -> Vec<u32> {
    let codes = columns.iter().map(|of| Labels::of(of.texts(rows)).codes);
    let joined = codes.reduce(|mut codes, others| {
        let mut pairs = rustc_hash::FxHashMap::default();
        for (code, other) in codes.iter_mut().zip(others) {
            let next = pairs.len() as u32;
            *code = *pairs.entry((*code, other)).or_insert(next);
        }
        codes
    });
    joined.unwrap_or_else(|| vec![0; rows.len()])
}

/// Writes out the labels that stand only at the top of their rows, since that row may be dropped.
/// Gives a note for each such column.
fn fill_down(table: &mut Table, indexes: &[usize]) -> Result<Vec<String>> {
    let (mut merged, mut notes, mut done) = (Vec::new(), Vec::new(), FxHashSet::default());
    let rows = &table.rows;
    for column in columns(table, indexes) {
        let has_blanks = column.texts(rows).take(1000).any(str::is_empty);
        if !done.insert(column.index) || !has_blanks {
            continue;
        }
        let mut labels = Labels::of(column.texts(rows));
        // One remark in the first row is no label.
        if labels.names.len() > 2 && labels.fill_down() {
            let runs = rows.chunk_by(|_, &next| column.text(next).is_empty());
            merged.extend(runs.map(|run| Merged {
                rows: table.number(run[0])..=table.number(run[run.len() - 1]),
                column: column.index,
            }));
            let name = column.name();
            notes.push(format!(
                "A blank in {name} is taken to repeat the cell above."
            ));
        }
    }
    table.unmerge(merged)?;
    Ok(notes)
}
