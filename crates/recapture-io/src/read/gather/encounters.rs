//! Animals' captures as a file gives them, before any design has made its study of them.

use recapture::study::Histories;
use recapture::{Result, Warning};

use super::times::Times;
use crate::read::cells::Row;
use crate::read::parts::Part;
use crate::read::table::Column;
use crate::read::values::is_missing;

/// What every shape of animals yields.
pub(crate) struct Encounters<'a> {
    /// One for each value of `--by`. The inner error is a contradiction within that group.
    pub groups: Vec<(Part, Result<Population<'a>>)>,
    /// When each of the file's occasions was.
    pub times: Times,
    /// The column that names the animal, or the several that do so together.
    pub ids: Vec<Column<'a>>,
    /// Where whole histories are written: in one column, or in one for each occasion.
    pub written: Vec<Column<'a>>,
    /// The column that counts the animals of each record.
    pub freq: Option<Column<'a>>,
    /// The named columns that play no other part.
    pub covariates: Vec<Column<'a>>,
}

/// One row of a log.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Capture {
    pub row: Row,
    /// Its record, or [`Labels::NONE`] for an animal without a tag.
    pub animal: u32,
    pub occasion: u32,
    /// Whether it died or was kept.
    pub lost: bool,
}

/// The code of an occasion on which an animal could not have been caught.
pub(crate) const UNSAMPLED: u8 = b'.';

/// A character of a history that is neither 0 nor 1: a state, or [`UNSAMPLED`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Letter {
    pub record: usize,
    pub occasion: usize,
    pub code: u8,
}

/// One group's records, each of an animal or of several with one history.
#[derive(Default)]
pub(crate) struct Population<'a> {
    pub occasions: usize,
    /// The places of its occasions among the file's, less any that no row has.
    pub places: Vec<usize>,
    /// One bit an occasion, in whole words for each record.
    pub bits: Vec<u64>,
    /// In order. A state counts among the `bits` as a capture.
    pub letters: Vec<Letter>,
    /// The animals in each record: negative if they were not released, and 0 if never caught.
    pub counts: Vec<f64>,
    /// Each record's row, which in a log is that of its first capture.
    pub rows: Vec<Row>,
    /// The tags of the first records. Any others have none.
    pub tags: Vec<&'a str>,
    /// A log's rows, by which any column can be read at each capture. Empty for whole histories.
    pub captures: Vec<Capture>,
    pub warnings: Vec<Warning>,
}

impl Population<'_> {
    /// An error unless there can be a study with so many `occasions`.
    pub fn new(occasions: usize, places: Vec<usize>) -> Result<Self> {
        Histories::new(occasions)?;
        Ok(Self {
            occasions,
            places,
            ..Self::default()
        })
    }

    /// How many words hold one history.
    pub fn words(&self) -> usize {
        self.occasions.div_ceil(64)
    }

    /// Adds a record that was caught on the occasions `caught`.
    pub fn push(&mut self, caught: impl IntoIterator<Item = usize>, count: f64, row: Row) {
        let start = self.bits.len();
        self.bits.resize(start + self.words(), 0);
        for occasion in caught {
            self.bits[start + occasion / 64] |= 1 << (occasion % 64);
        }
        self.counts.push(count);
        self.rows.push(row);
    }

    /// Adds a record from a code for each occasion.
    pub fn push_written(&mut self, codes: &[u8], count: f64, row: Row) {
        let record = self.counts.len();
        let letters = codes
            .iter()
            .enumerate()
            .filter(|(_, code)| !b"01".contains(code));
        self.letters.extend(letters.map(|(occasion, &code)| Letter {
            record,
            occasion,
            code,
        }));
        self.push(
            (0..codes.len()).filter(|&at| is_capture(codes[at])),
            count,
            row,
        );
    }

    pub fn is_caught(&self, record: usize, occasion: usize) -> bool {
        self.history(record)[occasion / 64] >> (occasion % 64) & 1 == 1
    }

    /// Whether any of the first few thousand animals has two values in `column`.
    pub fn changes(&self, column: Column) -> bool {
        let mut known = vec![""; self.tags.len().min(5000)];
        self.captures.iter().any(|capture| {
            let Some(known) = known.get_mut(capture.animal as usize) else {
                return false;
            };
            let text = column.text(capture.row);
            !is_missing(text) && {
                let before = std::mem::replace(known, text);
                !before.is_empty() && !before.eq_ignore_ascii_case(text)
            }
        })
    }

    pub fn history(&self, record: usize) -> &[u64] {
        &self.bits[record * self.words()..][..self.words()]
    }

    /// The records that stand for any animal.
    pub fn records(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.counts.len()).filter(|&record| self.counts[record] != 0.0)
    }

    /// For each record, the row of its earliest capture that has a value in `column`.
    pub fn rows_with(&self, column: Column) -> Vec<Row> {
        let mut rows = self.rows.clone();
        let is_missing_at = |&row: &Row| is_missing(column.text(row));
        if self.captures.is_empty() || !rows.iter().any(is_missing_at) {
            return rows;
        }
        let mut earliest = vec![u32::MAX; self.tags.len()];
        for capture in &self.captures {
            if let Some(known) = earliest.get_mut(capture.animal as usize)
                && capture.occasion < *known
                && !is_missing_at(&capture.row)
            {
                *known = capture.occasion;
                rows[capture.animal as usize] = capture.row;
            }
        }
        rows
    }
}

/// Whether a character of a history says that the animal was caught.
pub(crate) fn is_capture(code: u8) -> bool {
    code != b'0' && code != UNSAMPLED
}
