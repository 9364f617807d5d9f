//! Which column of a log names the animal.

use std::cell::OnceCell;
use std::slice::from_ref;

use recapture::{Error, Result, words};
use rustc_hash::{FxHashMap, FxHashSet};

use super::shares::{CONVINCING, MAINLY, NEARLY_ALL};
use super::status::Status;
use super::timing::years_of;
use crate::read::account::Account;
use crate::read::call::{Call, offer};
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Calendar, Labels, is_missing, lost_digits, tick_share};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{
    COVARIATE, DETECTED, ID, LIFELONG_IDS, NOT_ANIMALS, SERIALS, STATUS, TRAIT_WORDS, VAGUE_IDS,
};

/// How many rows are looked at first, to see whether a column behaves as tags do.
const SAMPLED_ROWS: usize = 5000;
/// With no more values than this, a column whose values recur within an occasion names batches.
const FEW_VALUES: usize = 12;

/// The columns that may name the animal, the likeliest first.
pub(crate) struct Tags<'a> {
    pub columns: Vec<Column<'a>>,
    /// Those in which some tag comes twice.
    pub repeating: Vec<Column<'a>>,
    /// Those that are named like tags but do not behave so, each with what it does instead.
    pub doubted: Vec<(Column<'a>, String)>,
}

impl<'a> Tags<'a> {
    /// `when` are the columns that give each row's occasion, and `flag` says if it is a recapture.
    pub fn find(source: &'a Source, when: &[Column], flag: Option<Column>) -> Self {
        let mut tags = Self {
            columns: source.given(&ID),
            repeating: Vec::new(),
            doubted: Vec::new(),
        };
        if !tags.columns.is_empty() {
            tags.repeating = tags.columns.clone();
            return tags;
        }
        let serials = source.free().filter(|column| column.is_called(SERIALS));
        let serials = serials.filter(|&column| has_repeats(column));
        for column in source.candidates(&ID).into_iter().chain(serials) {
            tags.consider(source, column, when);
        }
        let is_patchy = |column: &Column| {
            let rows = &source.table.rows[..source.table.rows.len().min(SAMPLED_ROWS)];
            5 * column.texts(rows).filter(|tag| is_missing(tag)).count() > rows.len()
        };
        if tags.repeating.iter().all(is_patchy) {
            // The likes of `Left ear tag`; and `Turtle ID`, unless another only numbers the rows.
            let endings = &["tag", "band", "ring", "id"]
                [..3 + usize::from(tags.columns.len() == tags.repeating.len())];
            let names_animals = |column: &Column| {
                column.label.before(endings).is_some()
                    && !column.label.has_word(NOT_ANIMALS)
                    && !column.is_called(ID.spellings)
                    && tick_share(*column) < Some(NEARLY_ALL)
            };
            for column in source.free().filter(names_animals) {
                tags.consider(source, column, when);
            }
        }
        if tags.columns.is_empty() {
            let years = OnceCell::new();
            let is_borne_out = |flag: Column, column: Column| {
                let years = || years.get_or_init(|| years_of(source)).as_ref();
                flag != column
                    && has_many_values(column, 12)
                    && (bears_out(flag, column, &[])
                        || years().is_some_and(|years| bears_out(flag, column, from_ref(years))))
            };
            let is_named = |&column: &Column| {
                !when.contains(&column)
                    && ((column.is_called(VAGUE_IDS) && looks_like_tags(column))
                        || flag.is_some_and(|flag| is_borne_out(flag, column)))
            };
            for column in source.free().filter(is_named) {
                tags.consider(source, column, when);
            }
        }
        tags
    }

    fn consider(&mut self, source: &Source, column: Column<'a>, when: &[Column]) {
        let rows = &source.table.rows;
        let doubt_in = |rows: &[Row]| doubt(source, column, when, rows);
        let first = doubt_in(&rows[..rows.len().min(SAMPLED_ROWS)]);
        match first.and_then(|_| doubt_in(rows)) {
            Some(doubt) => self.doubted.push((column, doubt)),
            None => {
                self.columns.push(column);
                self.repeating.extend(has_repeats(column).then_some(column));
            }
        }
    }

    /// The column that names the animal, or the several that `--column` joins. One in which nothing
    /// comes twice only numbers the rows. `used` play other parts.
    pub fn identifier(
        &self,
        source: &'a Source,
        used: &[Column],
        account: &mut Account,
    ) -> Result<Vec<Column<'a>>> {
        if !source.given(&ID).is_empty() {
            return Ok(self.columns.clone());
        }
        let first = (self.columns.first().copied()).ok_or_else(|| self.none(source, used))?;
        let mut ids = self.repeating.clone();
        if ids.len() > 1 {
            // "Fish" or "animal" may be the species.
            let distinct = |column: &Column| Labels::of(column.sample()).names.len();
            let most = ids.iter().map(distinct).max().unwrap_or(0);
            ids.retain(|id| 4 * distinct(id) > most);
        }
        match ids[..] {
            [] => {}
            [only] => return Ok(vec![only]),
            _ => return Ok(vec![covering(source, &ids, account)?]),
        }
        let is_serial = (first.texts(&source.table.rows).map(str::parse::<u64>))
            .map(Result::ok)
            .is_sorted();
        match unnamed_tags(source, used)
            .next()
            .filter(|_| is_serial && first.is_numeric())
        {
            Some(other) => Err(source.ambiguous(&ID, other, first)),
            None => Ok(vec![first]),
        }
    }

    /// The error for a log in which no column names the animal.
    pub fn none(&self, source: &Source, used: &[Column]) -> Error {
        let mut message = "no column was recognised as naming the animal".to_owned();
        if let Some((column, doubt)) = self.doubted.first() {
            message += &format!(": {} {doubt}", column.name());
        }
        let doubted = self.doubted.iter().map(|(column, _)| *column);
        let likely = unnamed_tags(source, used).filter(|&column| {
            looks_like_tags(column) && self.doubted.iter().all(|of| of.0 != column)
        });
        let likely = likely.chain(doubted.filter(|column| column.is_called(ID.spellings)));
        let mut calls: Vec<Call> = (likely.take(3))
            .map(|column| source.call().column(&ID, &[column]))
            .collect();
        calls.extend(calls.is_empty().then(|| source.call().unnamed(&ID)));
        let remedy = offer(
            "If each row is a capture, say which column has its tag",
            calls,
        );
        source.table.error(Error::data(message).with_remedy(remedy))
    }
}

/// What shows that a column names no animal, but a zone, a trial or a trap.
fn doubt(source: &Source, column: Column, when: &[Column], rows: &[Row]) -> Option<String> {
    let tags = Labels::of(column.texts(rows)).without(|tag| is_missing(tag) || lost_digits(tag));
    let tagged = tags
        .codes
        .iter()
        .filter(|&&code| code != Labels::NONE)
        .count();
    if when.is_empty() || tagged < 8 {
        return None;
    }
    let labels = when
        .iter()
        .map(|of| Labels::of(of.texts(rows).map(Calendar::without_time)).codes);
    let occasions = labels.reduce(|one, other| paired(&one, &other))?;
    let count = |codes: &[u32]| {
        let known = codes.iter().filter(|&&code| code != Labels::NONE);
        known.max().map_or(0, |&last| last as usize + 1)
    };
    let (values, captures) = (tags.names.len(), count(&paired(&tags.codes, &occasions)));
    let occasions = count(&occasions);
    let is_sure = column.is_called(ID.spellings);
    let is_batch = match is_sure {
        true => values <= FEW_VALUES && tagged >= 3 * captures,
        false => (values <= FEW_VALUES && 2 * tagged >= 3 * captures) || tagged >= 5 * captures,
    };
    let says_misses = source.has(&DETECTED) || source.has(&STATUS);
    let is_everywhere = occasions > 2 && captures as f64 > CONVINCING * (values * occasions) as f64;
    if values == 1 && (!is_sure || tagged > captures) {
        Some("never varies".to_owned())
    } else if values < 6 && !is_sure {
        Some(format!("has only {values} values"))
    } else if is_batch {
        let values = words::count(values as u64);
        Some(format!(
            "has {values} values, each on several rows of one occasion"
        ))
    } else {
        (is_everywhere && !is_sure && !says_misses)
            .then(|| "has every value on every occasion".to_owned())
    }
}

/// Of several columns of tags, the one that tells of the same animals as the others and no fewer.
/// An animal's own number or a tag's serial number may cover several codes.
fn covering<'a>(source: &Source, ids: &[Column<'a>], account: &mut Account) -> Result<Column<'a>> {
    let rows = &source.table.rows;
    let labels = |column: &Column<'a>| Labels::of(column.texts(rows)).without(is_missing);
    let labels: Vec<Labels> = ids.iter().map(labels).collect();
    // How many of `from` go with more than one of `to`, where both are written.
    let splits = |from: &Labels, to: &Labels| {
        let mut known = vec![Labels::NONE; from.names.len()];
        let both = from
            .codes
            .iter()
            .zip(&to.codes)
            .filter(|pair| *pair.1 != Labels::NONE);
        let splits = both.filter(|&(&from, &to)| {
            let known = known.get_mut(from as usize);
            known.is_some_and(|known| ![Labels::NONE, to].contains(&std::mem::replace(known, to)))
        });
        splits.map(|(from, _)| from).collect::<FxHashSet<_>>().len()
    };
    let covers = |place: usize, other: &Labels| {
        let own = &labels[place];
        let only_in = |one: &Labels, other: &Labels| {
            let pairs = one.codes.iter().zip(&other.codes);
            pairs
                .filter(|pair| *pair.0 != Labels::NONE && *pair.1 == Labels::NONE)
                .count()
        };
        // A long study has a few tags that were misread or used again.
        let slips = other.names.len() / 30;
        let may_join = ids[place].is_called(SERIALS)
            || ids[place].is_called(LIFELONG_IDS)
            || 5 * only_in(own, other) > rows.len();
        only_in(other, own) <= slips
            && splits(other, own) <= slips
            && (may_join || splits(own, other) == 0)
    };
    let Some(place) = (0..ids.len()).find(|&place| labels.iter().all(|other| covers(place, other)))
    else {
        let other = (1..ids.len()).find(|&place| !covers(0, &labels[place]));
        return Err(source.ambiguous(&ID, ids[0], ids[other.unwrap_or(1)]));
    };
    if let Some(finer) = (0..ids.len()).find(|&other| splits(&labels[place], &labels[other]) > 0) {
        account.note(format!(
            "Some animals have more than one {}, so they are followed by {}.",
            ids[finer].name(),
            ids[place].name()
        ));
    }
    Ok(ids[place])
}

/// The columns whose names say nothing against their naming animals, and whose values could.
fn unnamed_tags<'a>(source: &'a Source, used: &[Column]) -> impl Iterator<Item = Column<'a>> {
    source.free().filter(move |column| {
        let is_other = used.contains(column)
            || column.is_called(COVARIATE.spellings)
            || column.label.has_word(TRAIT_WORDS)
            || column.is_called(REMARKS);
        let labels = Labels::of(column.sample());
        !is_other && 4 * labels.names.len() > labels.codes.len() && has_repeats(*column)
    })
}

/// Whether a column has many values, some of which come again, and is named for nothing else.
pub(crate) fn looks_like_tags(column: Column) -> bool {
    has_many_values(column, 4)
}

/// As [`looks_like_tags`], where a value may have up to `rows_each` rows on average.
fn has_many_values(column: Column, rows_each: usize) -> bool {
    let labels = Labels::of(column.sample());
    labels.names.len() > (labels.codes.len() / rows_each).max(8)
        && !column.label.has_word(NOT_ANIMALS)
        && !column.label.has_word(TRAIT_WORDS)
        && has_repeats(column)
}

/// Whether the values of `column` come again about as often as `flag` says that animals do, and on
/// the same rows. Each of `within` has a code for each row, and a value is followed only within one.
pub(crate) fn bears_out(flag: Column, column: Column, within: &[Vec<u32>]) -> bool {
    let rows = &column.table.rows;
    let tags = Labels::of(column.texts(rows)).without(is_missing);
    let codes = (within.iter()).fold(tags.codes, |codes, other| paired(&codes, other));
    let mut tallies = vec![(0_usize, 0_usize); rows.len()];
    for (&code, said) in codes.iter().zip(Status::recaptures(flag, rows)) {
        if let Some((all, recaptures)) = tallies.get_mut(code as usize) {
            (*all, *recaptures) = (*all + 1, *recaptures + usize::from(said == Some(true)));
        }
    }
    tallies.retain(|&(all, recaptures)| all > 1 || recaptures > 0);
    let agreeing = tallies
        .iter()
        .filter(|&&(all, recaptures)| recaptures + 1 == all);
    tallies.len() >= 8 && agreeing.count() as f64 >= MAINLY * tallies.len() as f64
}

/// A code for each different pair of codes, in order of first appearance; none where `one` has none.
pub(crate) fn paired(one: &[u32], other: &[u32]) -> Vec<u32> {
    let mut pairs = FxHashMap::default();
    let code = |(&one, &other): (&u32, &u32)| {
        let next = pairs.len() as u32;
        match one {
            Labels::NONE => one,
            _ => *pairs.entry((one, other)).or_insert(next),
        }
    };
    one.iter().zip(other).map(code).collect()
}

fn has_repeats(column: Column) -> bool {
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
