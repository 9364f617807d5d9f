//! What a table's columns are, and what its rows stand for. Every shape asks here, so that none
//! has to know of another. Each fact is worked out once, when it is first wanted.

pub(super) mod counts;
pub(super) mod history;
pub(super) mod shares;
pub(super) mod status;
pub(super) mod tags;
pub(super) mod ticks;
pub(super) mod timing;

use std::cell::OnceCell;

use recapture::{Design, Result};

use super::source::Source;
use super::table::Column;
use super::values::is_missing;
use super::vocabulary::animals::ID;
use counts::Counts;
use history::{HistoryColumn, history_column};
use status::Status;
use tags::Tags;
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
        self.tags.get_or_init(|| Tags::find(self.source))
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
        let lacks_tags = |flag: Column| {
            let mut rows = rows.iter().zip(Status::recaptures(flag, rows));
            rows.any(|(&row, recaptured)| {
                recaptured == Some(true) && tags.columns.iter().all(|id| is_missing(id.text(row)))
            })
        };
        matches!(source.wanted, Some(Design::Closed | Design::Open))
            || !flag.is_some_and(lacks_tags)
    }
}
