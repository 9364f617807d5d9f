//! Which columns hold the counts of a two-sample study or a series.
//!
//! Words are taken at their meaning. Symbols differ between books (`R` is recaptures beside `C`, and
//! releases beside `n` and `m`), so they are decided from the whole header and the values.

use recapture::{Error, Result};

use super::shares::NEARLY_ALL;
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::{Name, Role};
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, fold, is_number, tick_share};
use crate::read::vocabulary::counts::{
    CAUGHT, DEAD, MARKED, NEWLY_MARKED, PLAIN_MARKS, RECAPTURED, RELEASED, UNMARKED,
};
use crate::read::vocabulary::passes::{CATCH, PASS};
use crate::read::vocabulary::strata::WEEK_STEMS;
use crate::read::vocabulary::times::{DATE, OCCASION};

/// The columns of counts.
#[derive(Clone, Copy)]
pub(crate) struct Counts<'a> {
    pub caught: Option<Column<'a>>,
    pub recaptured: Option<Column<'a>>,
    pub marked: Option<Column<'a>>,
    pub newly_marked: Option<Column<'a>>,
    pub unmarked: Option<Column<'a>>,
    pub released: Option<Column<'a>>,
    pub dead: Option<Column<'a>>,
}

/// One sample's `(caught, recaptured)`, or why its columns disagree.
pub(crate) type Catch = Result<(u64, u64)>;

impl<'a> Counts<'a> {
    /// Whether the file has the counts of a catch and its recaptures, however they are to be read.
    pub fn are_in(source: &Source, counts: Option<Self>) -> bool {
        let Some(counts) = counts else {
            return source.has(&RECAPTURED) || symbol(source, "m").is_some();
        };
        let catch = [counts.caught, counts.recaptured, counts.unmarked];
        let is_ticked =
            |column: &Column| tick_share(*column).is_some_and(|share| share > NEARLY_ALL);
        // Columns of 0 and 1 are animals' histories, or flags on the rows of a log.
        let has_catch =
            (counts.caught).is_some_and(|caught| caught.is_called(&["caught", "catch", "c", "ct"]));
        let names_each_row = |column: Column| {
            let mut pairs = source.table.rows.windows(2);
            pairs.all(|pair| column.text(pair[0]) != column.text(pair[1]))
        };
        let is_histories = source.table.rows.len() > 3
            && counts.columns().iter().all(is_ticked)
            && !(has_catch && occasion_column(source).is_some_and(names_each_row));
        let is_log = counts.recaptured.is_some_and(|column| is_ticked(&column))
            && !has_catch
            && counts.unmarked.is_none()
            && source.by().is_empty()
            && occasion_column(source).is_some_and(|column| {
                let labels = Labels::of(column.sample());
                3 * labels.names.len() <= 2 * labels.codes.len()
            });
        catch.iter().flatten().count() > 1 && !is_histories && !is_log
    }

    pub fn find(source: &'a Source) -> Result<Self> {
        let negated = negated_marks(source);
        let named = |role: &Role| {
            let mut found = source.candidates(role);
            if source.given(role).is_empty() {
                found.retain(|&column| Some(column) != negated);
                found.retain(|&column| holds_counts(column) && !is_better_spelt(column, role));
                // A word outranks a symbol, and the role's own name outranks other words.
                let best = found.first().map(|&column| standing(column, role));
                found.retain(|&column| Some(standing(column, role)) == best);
            }
            source.only(role, &found)
        };
        let mut counts = Self {
            caught: named(&CAUGHT)?,
            recaptured: named(&RECAPTURED)?,
            marked: named(&MARKED)?,
            newly_marked: named(&NEWLY_MARKED)?,
            unmarked: named(&UNMARKED)?.or(negated),
            released: named(&RELEASED)?,
            dead: named(&DEAD)?,
        };
        counts.add_symbols(source)?;
        counts.settle_trap(source);
        counts.settle_words(source);
        counts.add_loose_names(source)?;
        if counts.caught.is_some() && counts.recaptured.is_some() {
            // A form may have columns that this study never used.
            for column in [
                &mut counts.newly_marked,
                &mut counts.released,
                &mut counts.unmarked,
            ] {
                column.take_if(|column| column.texts(&source.table.rows).all(str::is_empty));
            }
        }
        Ok(counts)
    }

    fn add_symbols(&mut self, source: &'a Source) -> Result<()> {
        let beside_c = self.caught.is_some_and(|caught| {
            caught.label.key().len() <= 2 && caught.label.key().starts_with('c')
        });
        if let (None, Some((caught, recaptured))) = (self.caught, cased_pair(source, "k")) {
            (self.marked, self.caught, self.recaptured) =
                (symbol(source, "n"), Some(caught), Some(recaptured));
            return Ok(());
        }
        self.caught = self
            .caught
            .or_else(|| cased_pair(source, "n").map(|(_, lower)| lower))
            .or_else(|| symbol(source, "n"));
        let (mut m, mut r) = (symbol(source, "m"), symbol(source, "r"));
        if let Some((upper, lower)) = cased_pair(source, "m") {
            self.marked = self.marked.or(Some(upper));
            self.recaptured = self.recaptured.or(Some(lower));
            m = None;
        }
        if let Some((upper, _)) = cased_pair(source, "r") {
            r = Some(upper);
        }
        match (m, r) {
            (m, r) if self.recaptured.is_some() => {
                self.marked = self.marked.or(m);
                self.released = self.released.or(r);
            }
            (Some(m), Some(r))
                if self.marked.is_none() && !beside_c && self.m_is_recaptures(source, m, r)? =>
            {
                (self.recaptured, self.released) = (Some(m), self.released.or(Some(r)));
            }
            (m, Some(r)) => (self.marked, self.recaptured) = (self.marked.or(m), Some(r)),
            (m, None) => self.recaptured = m,
        }
        Ok(())
    }

    /// Whether `m` and `R` are recaptures and releases, and not marks at large and recaptures.
    fn m_is_recaptures(&self, source: &Source, m: Column, r: Column) -> Result<bool> {
        let rows = &source.table.rows;
        let value = |column: Column, row| column.optional_count(row).ok().flatten();
        let exceeding = |part: Column, whole: Option<Column>| {
            let exceeds = |&&row: &&_| {
                value(part, row)
                    .zip(whole.and_then(|whole| value(whole, row)))
                    .is_some_and(|(part, whole)| part > whole)
            };
            rows.iter().filter(exceeds).count()
        };
        let against_releases = exceeding(m, self.caught)
            + exceeding(m, Some(r)).saturating_sub(usize::from(rows.len() > 2));
        let against_marks = exceeding(r, self.caught) + exceeding(r, Some(m));
        let is_capital = |column: Column| column.label.text.starts_with(char::is_uppercase);
        match (
            is_capital(m),
            is_capital(r),
            self.caught.is_some_and(is_capital),
        ) {
            _ if against_releases != against_marks => Ok(against_releases < against_marks),
            (false, true, _) => Ok(true),
            (true, _, false) => Ok(false),
            _ if rows.len() == 1 => Ok(false),
            _ => Err(source.ambiguous(&RECAPTURED, m, r)),
        }
    }

    /// In a trap's `n`, `m` and `u` for each week, `n` is the release if it is not the other two.
    fn settle_trap(&mut self, source: &Source) {
        let (Some(n), Some(m), Some(u)) = (self.caught, self.recaptured, self.unmarked) else {
            return;
        };
        let adds_up = |&row: &Row| {
            let [n, m, u] = [n, m, u].map(|column| column.optional_count(row).ok().flatten());
            n.filter(|&n| n > 0)
                .zip(m.zip(u))
                .map(|(n, (m, u))| n == m + u)
        };
        let sums = source.table.rows.iter().filter_map(adds_up);
        if letter_of(n.label) == Some('n')
            && source.given(&CAUGHT).is_empty()
            && self
                .marked
                .or(self.released)
                .or(self.newly_marked)
                .is_none()
            && source.table.columns().any(names_weeks)
            && 2 * sums.clone().filter(|&is_sum| is_sum).count() < sums.count()
        {
            self.released = self.caught.take();
        }
    }

    /// Words whose meaning depends on the other columns.
    fn settle_words(&mut self, source: &'a Source) {
        let is_plain =
            |column: &Column| source.given(&MARKED).is_empty() && column.is_called(PLAIN_MARKS);
        if self.recaptured.is_none() && self.unmarked.is_some() {
            // Beside "unmarked", "marked" is the other part of the catch.
            let other = source.candidates(&MARKED).into_iter().rfind(|column| {
                is_plain(column) && holds_counts(*column) && Some(*column) != self.unmarked
            });
            self.marked = self.marked.filter(|&marked| Some(marked) != other);
            self.recaptured = other;
        }
        if self.caught.is_none() && self.recaptured.is_some() {
            self.caught = source.free().find(|&column| {
                column.is_called(&[
                    "total",
                    "total number",
                    "total fish",
                    "number",
                    "count",
                    "total count",
                ]) && holds_counts(column)
            });
        }
        if self.caught.is_none() && self.unmarked.is_none() {
            self.unmarked = self.newly_marked.take();
        }
        // Beside a total, "new" may leave out animals that died before they were marked.
        if self.caught.is_some()
            && self.recaptured.is_some()
            && self.newly_marked.is_none()
            && source.given(&UNMARKED).is_empty()
        {
            self.newly_marked = self.unmarked.take_if(|column| column.is_called(&["new"]));
        }
    }

    /// Failing the usual names: `Beetles caught`, `Snails in tray (Ct)`, and `marked` for the marked
    /// part of a catch.
    fn add_loose_names(&mut self, source: &'a Source) -> Result<()> {
        const WORKED: [&str; 12] = [
            "cumulative",
            "cum",
            "sum",
            "mean",
            "average",
            "percent",
            "proportion",
            "expected",
            "not",
            "previously",
            "date",
            "time",
        ];
        if self.unmarked.is_some() || (self.caught.is_some() && self.recaptured.is_some()) {
            return Ok(());
        }
        let loose = |known: Option<Column<'a>>, role: &Role, endings: &[&str], symbols: &[&str]| {
            let fits = |column: &Column| {
                let is_plain =
                    |words: &[String]| matches!(words, [word] if !WORKED.contains(&word.as_str()));
                let label = column.label;
                (label.before(endings).is_some_and(is_plain)
                    || label
                        .bracketed()
                        .is_some_and(|text| symbols.contains(&text)))
                    && column.is_numeric()
            };
            let found: Vec<Column> = source.free().filter(fits).collect();
            known.map_or_else(|| source.only(role, &found), |known| Ok(Some(known)))
        };
        let endings = ["recaptured", "recaptures", "recaps"];
        let recaptured = loose(self.recaptured, &RECAPTURED, &endings, &["R", "Rt", "Ri"])?;
        if recaptured.is_some_and(|column| tick_share(column) < Some(1.0)) {
            // Alone, a C in brackets is more often degrees.
            let symbols = &["Ct", "Ci", "C"][..2 + usize::from(self.recaptured.is_none())];
            let caught = loose(self.caught, &CAUGHT, &["caught", "captured"], symbols)?;
            if caught.is_some() {
                (self.caught, self.recaptured) = (caught, recaptured);
            }
        } else if let (Some(caught), Some(marked), None) = (self.caught, self.marked, recaptured) {
            let value = |column: Column, row| column.optional_count(row).ok().flatten();
            let rows = &source.table.rows;
            if source.given(&MARKED).is_empty()
                && marked.is_called(PLAIN_MARKS)
                && rows.len() > 1
                && value(marked, rows[0]).unwrap_or(0) == 0
                && (rows.iter()).all(|&row| value(marked, row) <= value(caught, row))
            {
                self.recaptured = self.marked.take();
            }
        }
        Ok(())
    }

    pub fn all(&self) -> [(&'static Role, Option<Column<'a>>); 7] {
        [
            (&MARKED, self.marked),
            (&CAUGHT, self.caught),
            (&RECAPTURED, self.recaptured),
            (&UNMARKED, self.unmarked),
            (&NEWLY_MARKED, self.newly_marked),
            (&RELEASED, self.released),
            (&DEAD, self.dead),
        ]
    }

    pub fn columns(&self) -> Vec<Column<'a>> {
        self.all()
            .into_iter()
            .filter_map(|(_, column)| column)
            .collect()
    }

    pub fn record(&self, account: &mut Account) {
        for (role, column) in self.all() {
            account.role(role, column);
        }
    }

    /// One row's catch, from any two of caught, recaptured and unmarked. Where there are
    /// `no_marks` to find, a blank can only mean no recaptures.
    pub fn catch(&self, row: Row, no_marks: bool) -> Result<Catch> {
        let caught = self.caught.map(|column| column.count(row)).transpose()?;
        let part = |column: Option<Column>, may_be_blank: bool| {
            let read = |column: Column| match column.optional_count(row)? {
                None if may_be_blank || caught == Some(0) => Ok(0),
                count => count.ok_or_else(|| column.missing(row, "a count")),
            };
            column.map(read).transpose()
        };
        let recaptured = part(self.recaptured, no_marks)?;
        let unmarked = part(self.unmarked, caught.is_some() && caught == recaptured)?;
        let disagree = |message: String| {
            let error = Error::data(message).in_column(UNMARKED.name);
            Ok(Err(error.with_remedy("The catch is the recaptured and the unmarked together. Correct the count that is wrong.")))
        };
        match (caught, recaptured, unmarked) {
            (Some(caught), Some(recaptured), Some(unmarked)) if recaptured + unmarked != caught => {
                disagree(format!(
                    "{recaptured} recaptured and {unmarked} unmarked do not add up to the {caught} caught"
                ))
            }
            (Some(caught), None, Some(unmarked)) if unmarked > caught => disagree(format!(
                "{unmarked} were unmarked, but only {caught} were caught"
            )),
            (Some(caught), recaptured, unmarked) => Ok(Ok((
                caught,
                recaptured.unwrap_or(caught - unmarked.unwrap_or(0)),
            ))),
            (None, recaptured, unmarked) => Ok(Ok((
                recaptured.unwrap_or(0) + unmarked.unwrap_or(0),
                recaptured.unwrap_or(0),
            ))),
        }
    }
}

/// The Spanish `No marcados` beside `Marcados`. Alone, its "no" is as likely to mean "number".
fn negated_marks<'a>(source: &'a Source) -> Option<Column<'a>> {
    let is_negated = |column: &Column| {
        let name = fold(&column.label.text).replace('_', " ");
        name.starts_with("no marcad")
    };
    let (negated, plain): (Vec<Column>, Vec<Column>) =
        source.candidates(&MARKED).into_iter().partition(is_negated);
    negated.first().copied().filter(|_| !plain.is_empty())
}

/// Whether a column holds numbers, or nothing at all: not dates, words or yes and no.
fn holds_counts(column: Column) -> bool {
    column
        .share(is_number)
        .is_none_or(|share| share > 0.0 || column.table.rows.len() == 1)
}

/// Whether a name that fits `role` only without its brackets fits another with them, as
/// `Caught (unmarked)` does.
fn is_better_spelt(column: Column, role: &Role) -> bool {
    let level = |role: &Role| column.label.level(role.spellings).unwrap_or(usize::MAX);
    [CAUGHT, RECAPTURED, MARKED, NEWLY_MARKED, UNMARKED, RELEASED]
        .iter()
        .any(|other| level(other) < level(role))
}

/// Columns of equal standing for a role must agree.
fn standing(column: Column, role: &Role) -> (bool, bool, bool) {
    let is_plain = column.is_called(PLAIN_MARKS) || column.is_called(&["capture", "new"]);
    (
        column.label.text == role.name,
        column.label.key().len() > 2,
        is_plain,
    )
}

/// The columns headed by one letter, perhaps with the subscript t or i.
fn symbols<'a>(source: &'a Source, letter: &str) -> Vec<Column<'a>> {
    let is_symbol = |column: &Column| {
        matches!(
            column.label.key().strip_prefix(letter),
            Some("" | "t" | "i" | "j")
        )
    };
    source
        .free()
        .filter(|column| is_symbol(column) && holds_counts(*column))
        .collect()
}

fn symbol<'a>(source: &'a Source, letter: &str) -> Option<Column<'a>> {
    symbols(source, letter).first().copied()
}

/// The columns headed by a letter's capital and by its lower case, if there are both.
fn cased_pair<'a>(source: &'a Source, letter: &str) -> Option<(Column<'a>, Column<'a>)> {
    let is_capital = |column: &Column| column.label.text.starts_with(char::is_uppercase);
    let (upper, lower): (Vec<Column>, Vec<Column>) =
        symbols(source, letter).into_iter().partition(is_capital);
    upper.first().copied().zip(lower.first().copied())
}

/// The column that numbers or dates the samples.
pub(crate) fn occasion_column<'a>(source: &'a Source) -> Option<Column<'a>> {
    let named = [
        source.given(&DATE),
        source.candidates(&OCCASION),
        source.candidates(&DATE),
    ];
    named
        .into_iter()
        .flatten()
        .find(|column| column.sample().next().is_some())
}

/// Whether a column is named for weeks or strata.
pub(crate) fn names_weeks(column: Column) -> bool {
    (WEEK_STEMS.iter()).any(|stem| column.label.key().contains(stem))
}

/// The letter of a name that is one letter, perhaps with the subscript i, j or t.
pub(crate) fn letter_of(name: &Name) -> Option<char> {
    let letter = name.text.chars().next()?;
    let rest = name.key().strip_prefix(letter.to_ascii_lowercase())?;
    matches!(rest, "" | "i" | "j" | "t").then_some(letter)
}

/// Whether marked animals went back, so that a catch was not removed, unless the user says it was.
pub(crate) fn has_marks(source: &Source) -> bool {
    let is_told = !source.given(&CATCH).is_empty() || !source.given(&PASS).is_empty();
    // A form may have columns that this study never used, and `mark` may be a fish's own.
    let is_used = |column: Column| match column.is_called(&["mark"]) {
        true => column.is_numeric(),
        false => column.sample().next().is_some(),
    };
    let has = |role: &Role| source.candidates(role).into_iter().any(is_used);
    let puts_out = source.wanted.is_none() && (has(&MARKED) || has(&NEWLY_MARKED));
    (has(&RECAPTURED) || puts_out) && !is_told
}
