//! Which column of a log names the animal.

use recapture::Result;

use super::shares::NEARLY_ALL;
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, tick_share};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{COVARIATE, ID};

/// The columns that may name the animal, the likeliest first.
pub(crate) struct Tags<'a> {
    pub columns: Vec<Column<'a>>,
    /// Those in which some tag comes twice.
    pub repeating: Vec<Column<'a>>,
}

impl<'a> Tags<'a> {
    pub fn find(source: &'a Source) -> Self {
        let columns = tag_candidates(source);
        let repeating = columns
            .iter()
            .copied()
            .filter(|&id| has_repeats(id))
            .collect();
        Self { columns, repeating }
    }
}

/// The columns named as tags, and if none of them has a tag twice, the likes of `Left ear tag` and
/// `Turtle ID`.
fn tag_candidates<'a>(source: &'a Source) -> Vec<Column<'a>> {
    const OTHERS: &str = "site trap station plot grid net location observer project study survey \
        session event sample visit trip occasion record row capture encounter species taxon reach \
        transect detector photo group object has new lost";
    let mut ids = source.candidates(&ID);
    if !source.given(&ID).is_empty() || ids.iter().any(|&id| has_repeats(id)) {
        return ids;
    }
    let endings = &["tag", "band", "ring", "id"][..3 + usize::from(ids.is_empty())];
    let is_other = |word: &String| OTHERS.split(' ').any(|other| other == word);
    let names_animals = |column: &Column| {
        let before = column.label.before(endings);
        before.is_some_and(|words| !words.iter().any(is_other))
            && tick_share(*column) < Some(NEARLY_ALL)
            && !ids.contains(column)
    };
    let loose: Vec<Column> = source.free().filter(names_animals).collect();
    ids.extend(loose);
    if ids.is_empty() {
        // These names have other uses, so the values must look like tags as well.
        let names = [
            "name",
            "animal name",
            "mark",
            "toe clip",
            "code",
            "number",
            "tag1",
            "tag2",
        ];
        let looks_so = |column: &Column| {
            let labels = Labels::of(column.sample());
            labels.names.len() > (labels.codes.len() / 4).max(8) && has_repeats(*column)
        };
        ids.extend(
            source
                .free()
                .filter(|column| column.is_called(&names) && looks_so(column)),
        );
    }
    ids
}

pub(crate) fn has_repeats(column: Column) -> bool {
    let repeats = |rows: &[Row]| {
        let labels = Labels::of(column.texts(rows).filter(|text| !is_missing(text)));
        labels.names.len() < labels.codes.len()
    };
    // In a long log, one of a few tags is nearly always found again.
    let rows = &column.table.rows;
    let is_found_again = |place: usize| {
        let tag = column.text(rows[place]);
        let others = column
            .texts(&rows[place + 1..])
            .chain(column.texts(&rows[..place]));
        !is_missing(tag) && others.into_iter().any(|other| other == tag)
    };
    (rows.len() > 10_000 && [0, 1, rows.len() / 2].into_iter().any(is_found_again)) || repeats(rows)
}

/// The column that names the animal. One in which nothing comes twice only numbers the rows.
pub(crate) fn tag_column<'a>(
    source: &'a Source,
    tags: &Tags<'a>,
    used: &[Column],
) -> Result<Column<'a>> {
    let first = tags
        .columns
        .first()
        .copied()
        .map_or_else(|| source.need(&ID), Ok)?;
    if !source.given(&ID).is_empty() {
        return Ok(first);
    }
    let rows = &source.table.rows;
    let codes = |column: &Column| Labels::of(column.texts(rows)).without(is_missing).codes;
    let mut ids = tags.repeating.clone();
    if ids.len() > 1 {
        // "Fish" or "animal" may be the species.
        let distinct = |column: &Column| Labels::of(column.sample()).names.len();
        let most = ids.iter().map(distinct).max().unwrap_or(0);
        ids.retain(|id| 4 * distinct(id) > most);
    }
    if let [tag, others @ ..] = &ids[..] {
        let differing = others.iter().find(|other| codes(other) != codes(tag));
        return differing.map_or(Ok(*tag), |&other| Err(source.ambiguous(&ID, *tag, other)));
    }
    let may_name_animals = |column: &Column| {
        let is_other = used.contains(column)
            || column.is_called(COVARIATE.spellings)
            || column.is_called(REMARKS);
        let labels = Labels::of(column.sample());
        !is_other && has_repeats(*column) && 4 * labels.names.len() > labels.codes.len()
    };
    let is_serial = first
        .texts(rows)
        .map(str::parse::<u64>)
        .map(Result::ok)
        .is_sorted();
    match source
        .free()
        .find(may_name_animals)
        .filter(|_| is_serial && first.is_numeric())
    {
        Some(other) => Err(source.ambiguous(&ID, other, first)),
        None => Ok(first),
    }
}
