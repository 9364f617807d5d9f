//! What a table's columns are, and what its rows stand for. Every shape asks here, so that none
//! has to know of another. Each fact is worked out once, when it is first wanted.

pub(super) mod absences;
pub(super) mod counts;
pub(super) mod history;
pub(super) mod marks;
pub(super) mod shares;
pub(super) mod status;
pub(super) mod tags;
pub(super) mod ticks;
pub(super) mod timing;

use std::cell::OnceCell;

use recapture::{Design, Error, Result};

use super::call::{Call, offer};
use super::cells::Row;
use super::source::Source;
use super::table::Column;
use super::values::{Labels, is_missing, natural_order};
use super::vocabulary::animals::{ID, SPECIES, TRAIT_WORDS};
use super::vocabulary::times::OCCASION;
use absences::Absences;
use counts::Counts;
use history::{HistoryColumn, history_column};
use status::Status;
use tags::{Tags, looks_like_tags};
use ticks::{has_family, tick_columns};
use timing::Timing;

/// What one row of a table stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grain {
    /// The counts of a catch and its recaptures.
    Sample,
    /// An animal's whole history, or that of several alike.
    Animal,
    /// One capture of an animal that can be followed by its tag.
    Capture,
    /// None of those, as far as the names and values show.
    Other,
}

pub(crate) struct Survey<'a> {
    pub source: &'a Source<'a>,
    grain: OnceCell<Grain>,
    absences: OnceCell<Absences<'a>>,
    counts: OnceCell<Result<Counts<'a>>>,
    history: OnceCell<Option<HistoryColumn<'a>>>,
    status: OnceCell<Status<'a>>,
    tags: OnceCell<Tags<'a>>,
    ticked: OnceCell<Vec<Column<'a>>>,
    timing: OnceCell<Result<Timing<'a>>>,
}

impl<'a> Survey<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self {
            source,
            grain: OnceCell::new(),
            absences: OnceCell::new(),
            counts: OnceCell::new(),
            history: OnceCell::new(),
            status: OnceCell::new(),
            tags: OnceCell::new(),
            ticked: OnceCell::new(),
            timing: OnceCell::new(),
        }
    }

    /// The columns of a catch, its recaptures and its marks; an error if two could be the same one.
    pub fn counts(&self) -> Result<Counts<'a>> {
        self.counts
            .get_or_init(|| Counts::find(self.source))
            .clone()
    }

    /// The column of the likes of `01101`.
    pub fn history(&self) -> Option<HistoryColumn<'a>> {
        *self.history.get_or_init(|| history_column(self.source))
    }

    /// The columns that say whether an animal was a recapture, and what became of it.
    pub fn status(&self) -> &Status<'a> {
        self.status.get_or_init(|| Status::find(self.source))
    }

    /// The columns that may name the animal.
    pub fn tags(&self) -> &Tags<'a> {
        self.tags
            .get_or_init(|| Tags::find(self.source, &self.when(), self.status().recaptured))
    }

    /// The rows of a log that are not live captures.
    pub fn absences(&self) -> &Absences<'a> {
        self.absences
            .get_or_init(|| Absences::find(self.source, &self.tags().columns))
    }

    /// The columns of [`timing`](Self::timing), if it is clear which they are.
    pub fn when(&self) -> Vec<Column<'a>> {
        self.timing()
            .map(|timing| timing.columns())
            .unwrap_or_default()
    }

    /// The yes-or-no columns whose names give them no other part.
    pub fn ticked(&self) -> &[Column<'a>] {
        self.ticked.get_or_init(|| tick_columns(self.source))
    }

    /// The columns that say when; an error if two could, and differ.
    pub fn timing(&self) -> Result<Timing<'a>> {
        self.timing
            .get_or_init(|| Timing::find(self.source))
            .clone()
    }

    /// Whether any column says when.
    pub fn is_timed(&self) -> bool {
        !(self.timing()).is_ok_and(|timing| timing.columns().is_empty())
    }

    /// Whether the table has the counts of a catch and its recaptures, however they are to be read.
    pub fn has_counts(&self) -> bool {
        Counts::are_in(self.source, self.counts().ok())
    }

    /// For a table that no shape claims, the error to give if it lacks only the tag or the occasion
    /// of a log.
    pub fn nearly_a_log(&self) -> Option<Error> {
        let (source, tags, when) = (self.source, self.tags(), self.when());
        if tags.columns.is_empty() {
            let is_identifier = |column: Column| column.label.has_word(&["id"]);
            let has_any = !tags.doubted.is_empty()
                || source.free().any(is_identifier)
                || source
                    .free()
                    .any(|column| !when.contains(&column) && looks_like_tags(column));
            return (!when.is_empty() && has_any).then(|| tags.none(source, &when));
        }
        let &id = tags.repeating.first().filter(|_| !self.is_timed())?;
        let may_be = |column: &Column| {
            let labels = Labels::of(column.sample());
            let is_other = tags.columns.contains(column)
                || column.label.has_word(TRAIT_WORDS)
                || column.is_called(SPECIES)
                || column.label.has_word(&["loc", "trap", "x", "y"]);
            !is_other
                && (2..=2 * labels.codes.len() / 3).contains(&labels.names.len())
                && natural_order(&labels.names).is_some()
        };
        let mut calls: Vec<Call> = (source.free().filter(may_be).take(3))
            .map(|column| source.call().column(&OCCASION, &[column]))
            .collect();
        calls.extend(calls.is_empty().then(|| source.call().unnamed(&OCCASION)));
        let error = Error::data(format!(
            "{} has tags, but no column was recognised as the occasion or the date",
            id.name()
        ));
        Some(
            source
                .table
                .error(error.with_remedy(offer("Say which it is, as with", calls))),
        )
    }

    pub fn grain(&self) -> Grain {
        *self.grain.get_or_init(|| {
            if self.history().is_some_and(|history| history.is_named) {
                Grain::Animal
            } else if self.has_counts() {
                Grain::Sample
            } else if has_family(self.ticked()) {
                Grain::Animal
            } else if self.tags_tell_captures() {
                Grain::Capture
            } else {
                Grain::Other
            }
        })
    }

    /// Whether it is by their tags that recaptures are known, and not by a flag, ticks or passes.
    fn tags_tell_captures(&self) -> bool {
        let (source, tags) = (self.source, self.tags());
        if tags.columns.is_empty() || !self.is_timed() {
            return false;
        }
        let flag = self.status().recaptured;
        if source.given(&ID).is_empty() && tags.repeating.is_empty() {
            let is_pass = |column: Column| column.is_called(&["pass", "sweep"]);
            let is_removal = source.wanted.is_none() && source.free().any(is_pass);
            return flag.is_none() && self.ticked().len() < 2 && !is_removal;
        }
        let rows = &source.table.rows;
        // A few recaptures without a tag are tags that were not read. Most are batch marks.
        let lacks_tags = |flag: Column| {
            let flagged = rows.iter().zip(Status::recaptures(flag, rows));
            let recaptures = flagged.filter(|(_, recaptured)| *recaptured == Some(true));
            let is_untagged =
                |&(&row, _): &(&Row, _)| tags.columns.iter().all(|id| is_missing(id.text(row)));
            let (untagged, tagged): (Vec<_>, Vec<_>) = recaptures.partition(is_untagged);
            untagged.len() > tagged.len()
        };
        matches!(source.wanted, Some(Design::Closed | Design::Open))
            || !flag.is_some_and(lacks_tags)
    }
}
