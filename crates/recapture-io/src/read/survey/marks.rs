//! What a column of marks says of the rows beside it: one series of samples, or a study each.

use recapture::Design;

use super::counts::{Counts, occasion_column};
use crate::read::cells::Row;
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::Labels;
use crate::read::vocabulary::PLACES;
use crate::read::vocabulary::animals::SPECIES;

/// One sample's catch, and its value in a column of marks whose meaning is in doubt.
pub(crate) struct Sample {
    pub caught: u64,
    pub recaptured: u64,
    pub marks: u64,
}

impl Sample {
    pub fn unmarked(&self) -> u64 {
        self.caught.saturating_sub(self.recaptured)
    }
}

/// The samples of those `rows` that can be read, leaving the others for a shape to name.
pub(crate) fn samples(counts: &Counts, marks: Column, rows: &[Row]) -> Vec<Sample> {
    let sample = |&row: &Row| {
        let (caught, recaptured) = counts.catch(row, true).ok()?.ok()?;
        Some(Sample {
            caught,
            recaptured,
            marks: marks.optional_count(row).ok()?.unwrap_or(0),
        })
    };
    rows.iter().filter_map(sample).collect()
}

/// Whether the marks at large grow by each sample's unmarked catch, counted before it or after.
pub(crate) fn accumulate(samples: &[Sample]) -> bool {
    let pairs = || samples.windows(2);
    pairs().all(|pair| pair[1].marks == pair[0].marks + pair[0].unmarked())
        || (samples[0].marks == samples[0].unmarked()
            && pairs().all(|pair| pair[1].marks == pair[0].marks + pair[1].unmarked()))
}

/// Whether the marks could have come out of each sample's own catch, with none before the first.
pub(crate) fn may_be_put_out(samples: &[Sample]) -> bool {
    (samples.first()).is_some_and(|first| first.marks > 0 && first.recaptured == 0)
        && samples.iter().all(|sample| sample.marks <= sample.caught)
}

/// Whether the marks are those put out: in most samples, all or nearly all that could be.
fn are_put_out(samples: &[Sample]) -> bool {
    let is_near = |sample: &&Sample| 10 * sample.marks >= 9 * sample.unmarked();
    (samples.iter()).all(|sample| sample.marks == sample.unmarked())
        || (may_be_put_out(samples) && 2 * samples.iter().filter(is_near).count() > samples.len())
}

/// Whether each row is of a place or a species of its own.
pub(crate) fn are_apart(source: &Source, parts: &[Part]) -> bool {
    let names_rows = |column: Column| {
        let is_distinct =
            |part: &Part| Labels::of(column.texts(&part.rows)).names.len() == part.rows.len();
        (column.is_called(PLACES) || column.is_called(SPECIES)) && parts.iter().all(is_distinct)
    };
    source.free().any(names_rows)
}

/// The column of marks, if each row is a study of its own and not one of a series of samples.
pub(crate) fn marks_of_studies<'a>(source: &Source, counts: &Counts<'a>) -> Option<Column<'a>> {
    let marked = counts.marked.or(counts.released).or(counts.newly_marked)?;
    let parts = source.parts().ok()?;
    let starts_unmarked = |part: &Part| {
        let is_none = |column: Column| {
            column
                .optional_count(part.rows[0])
                .is_ok_and(|count| count.unwrap_or(0) == 0)
        };
        part.rows.len() > 1
            && (is_none(marked)
                || (counts.marked.is_none() && counts.recaptured.is_some_and(is_none)))
    };
    let follows = |part: &Part| {
        let samples = samples(counts, marked, &part.rows);
        counts.marked.is_some()
            && samples.len() == part.rows.len()
            && (accumulate(&samples) || are_put_out(&samples))
    };
    let is_series = match source.wanted {
        // A first study in which nothing was marked does not make a series of the rest.
        Some(Design::Petersen) if counts.marked.is_some() => (parts.iter())
            .all(|part| starts_unmarked(part) && (part.rows.len() == 2 || follows(part))),
        Some(_) => parts.iter().all(starts_unmarked),
        None => {
            parts.iter().any(|part| part.rows.len() > 1)
                && ((occasion_column(source).is_some() && !are_apart(source, &parts))
                    || (counts.marked.is_some()
                        && counts.released.or(counts.newly_marked).is_some())
                    || (parts.iter()).all(|part| starts_unmarked(part) || follows(part)))
        }
    };
    (!is_series).then_some(marked)
}
