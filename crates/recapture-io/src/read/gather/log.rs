//! From a log's entries, each an animal on an occasion, to each group's histories.

use std::borrow::Cow;

use recapture::{Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::beside::covariate_columns;
use super::encounters::{Capture, Encounters, Population};
use super::populations::{Dividers, Followed};
use super::schedule::Schedule;
use super::tag_checks::Animals;
use super::times::Occasions;
use crate::read::account::Account;
use crate::read::cells::{Row, within_cell_limit};
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, is_number, shorten, tags};

/// What the shapes of logs make of their rows.
pub(crate) struct Log<'a> {
    pub source: &'a Source<'a>,
    /// The column that names the animal, or the several that do so together.
    pub ids: Vec<Column<'a>>,
    /// The row of each entry, in order. A row may hold several.
    pub rows: Cow<'a, [Row]>,
    /// The occasion of each entry.
    pub occasions: Occasions,
    /// Whether each entry's animal died or was kept; empty if none did.
    pub lost: Vec<bool>,
    /// Whether each entry is a capture; empty if all are.
    pub caught: Vec<bool>,
    /// Says whether a row is a recapture, which is checked against the tags.
    pub flag: Option<Column<'a>>,
    /// How many animals a row without a tag stands for.
    pub freq: Option<Column<'a>>,
}

/// The animal of each of `rows`. Of an identifier in several columns, the names are of one part.
pub(crate) fn identities<'a>(ids: &[Column<'a>], rows: &[Row]) -> Result<Labels<'a>> {
    let mut parts = ids.iter().map(|&id| tags(id, rows));
    let first = parts.next().transpose()?.unwrap_or_default();
    parts.try_fold(first, |one, other| {
        let (other, mut joined) = (other?, Labels::default());
        let mut codes = FxHashMap::default();
        for pair in one.codes.iter().zip(&other.codes) {
            let name = (other.names.get(*pair.1 as usize)).or(one.names.get(*pair.0 as usize));
            let code = name.map_or(Labels::NONE, |name| {
                *codes.entry(pair).or_insert_with(|| {
                    joined.names.push(*name);
                    joined.names.len() as u32 - 1
                })
            });
            joined.codes.push(code);
        }
        Ok(joined)
    })
}

impl<'a> Log<'a> {
    /// Each group's histories. `all_tags` are the [`identities`] of all the entries, if they are
    /// known already, and `used` are the columns that are no covariates.
    pub fn encounters(
        self,
        dividers: &Dividers<'a>,
        mut all_tags: Option<Result<Labels<'a>>>,
        used: &[Column],
        account: &mut Account,
    ) -> Result<Encounters<'a>> {
        let source = self.source;
        all_tags = all_tags.filter(|_| dividers.columns.is_empty());
        let followed = match dividers.has_traits() {
            true => Some(self.followed()?),
            false => None,
        };
        let parts = dividers.parts(&self.rows, followed, account)?;
        Schedule::check_size(parts.len(), &self.occasions)?;
        let mut groups = Vec::new();
        for (part, places) in parts {
            source.options.watcher().check()?;
            let tags = all_tags
                .take()
                .unwrap_or_else(|| identities(&self.ids, &part.rows))?;
            let codes = places
                .iter()
                .map(|&place| self.occasions.codes[place as usize]);
            let codes = codes.chain(self.occasions.emptied.beside(source, &part.rows));
            let schedule = Schedule::new(&self.occasions, dividers.share_occasions(), codes);
            let population = self.population(places, &schedule, tags, account)?;
            if let Ok(population) = &population {
                account.dated(&part, self.occasions.days(&population.places).into_iter());
            }
            groups.push((part, population));
        }
        // The rows of empty traps may have no species, and so make a group of their own.
        let is_empty =
            |of: &Result<Population>| of.as_ref().is_ok_and(|of| of.records().next().is_none());
        groups.retain(|(_, population)| !is_empty(population));
        if groups.is_empty() {
            return Err(Error::data("no animal was caught")
                .with_remedy("An estimate needs at least one capture."));
        }
        Ok(Encounters {
            groups,
            covariates: covariate_columns(source, &[used, &dividers.columns].concat()),
            times: self.occasions.times,
            ids: self.ids,
            written: Vec::new(),
            freq: self.freq,
        })
    }

    fn followed(&self) -> Result<Followed<'_>> {
        let mut tags = identities(&self.ids, &self.rows)?;
        if self.ids.len() == 1 {
            let entries = tags
                .codes
                .iter()
                .copied()
                .zip(self.occasions.codes.iter().copied());
            let blanks = placeholders(&tags.names, entries, &mut Account::default());
            let codes = tags.codes.iter_mut().filter(|code| blanks.contains(code));
            codes.for_each(|code| *code = Labels::NONE);
        }
        Ok(Followed {
            animals: tags.codes,
            occasions: &self.occasions.codes,
        })
    }

    /// The outer error is a bad cell; the inner one is a contradiction.
    fn population(
        &self,
        places: Vec<u32>,
        schedule: &Schedule,
        tags: Labels<'a>,
        account: &mut Account,
    ) -> Result<Result<Population<'a>>> {
        if schedule.occasions.contains(&None) {
            account.note(
                "An occasion whose number is skipped counts as one on which nothing was caught.",
            );
        }
        let mut captures = Vec::with_capacity(places.len());
        let entries = places
            .into_iter()
            .map(|place| place as usize)
            .zip(tags.codes);
        captures.extend(
            entries
                .filter(|&(place, _)| self.caught.get(place) != Some(&false))
                .map(|(place, animal)| Capture {
                    row: self.rows[place],
                    animal,
                    occasion: schedule.places[self.occasions.codes[place] as usize],
                    lost: self.lost.get(place) == Some(&true),
                }),
        );
        let id = Some(self.ids[0]).filter(|_| self.ids.len() == 1);
        if id.is_some() {
            let entries = captures
                .iter()
                .map(|capture| (capture.animal, capture.occasion));
            for blank in placeholders(&tags.names, entries, account) {
                let untagged = captures
                    .iter_mut()
                    .filter(|capture| capture.animal == blank);
                untagged.for_each(|capture| capture.animal = Labels::NONE);
            }
        }
        let places = schedule.occasions.iter().flatten().copied().collect();
        let mut population = match Population::new(schedule.occasions.len(), places) {
            Ok(population) => population,
            contradiction => return Ok(contradiction),
        };
        within_cell_limit(captures.len(), population.words())?;
        let animals = Animals::gather(&tags.names, &captures, population.words());
        population.warnings = animals.warnings(self.source, id, self.flag, &captures);
        animals.fill(&mut population);
        for capture in captures
            .iter()
            .filter(|capture| capture.animal == Labels::NONE)
        {
            let count = self.freq.map(|freq| freq.optional_count(capture.row));
            let count = count.transpose()?.flatten().unwrap_or(1) as f64;
            population.push([capture.occasion as usize], -count, capture.row);
        }
        (population.tags, population.captures) = (tags.names, captures);
        Ok(Ok(population))
    }
}

/// The codes of the tags that mean "not tagged": `0`, `-1`, `999`, or a word among numbers. Each of
/// `entries` is a tag's code and an occasion. Such a tag shows by coming again within an occasion.
fn placeholders(
    tags: &[&str],
    entries: impl Iterator<Item = (u32, u32)> + Clone,
    account: &mut Account,
) -> Vec<u32> {
    const MOST: usize = 20;
    let is_all = |tag: &str, digit: u8| tag.bytes().all(|byte| byte == digit);
    let is_negative = |tag: &str| tag.starts_with('-') && is_number(tag);
    let is_odd = |tag: &str| match tag.as_bytes()[0] {
        b'0' => is_all(tag, b'0'),
        b'9' => tag.len() > 2 && is_all(tag, b'9'),
        b'1'..=b'8' => false,
        _ => is_negative(tag) || !tag.bytes().any(|byte| byte.is_ascii_digit()),
    };
    let odd = (0..).zip(tags).filter(|(_, tag)| is_odd(tag));
    let mut odd: Vec<(u32, &&str)> = odd.take(MOST + 1).collect();
    if odd.len() > MOST || 3 * odd.len() > tags.len() {
        odd.retain(|(_, tag)| is_all(tag, b'0'));
    }
    odd.retain(|&(code, tag)| {
        let mut occasions = FxHashSet::default();
        let own = entries.clone().filter(|entry| entry.0 == code);
        let repeats = own.filter(|entry| !occasions.insert(entry.1)).count();
        let is_blank = match is_all(tag, b'0') {
            true => repeats > 0 || !tags.iter().any(|tag| tag.trim_start_matches('0') == "1"),
            false => is_negative(tag) || repeats > 2,
        };
        if is_blank {
            account.note(format!("A tag of {} is taken to mean \"not tagged\".", shorten(tag)));
        } else if is_all(tag, b'0') {
            account.note("The tag 0 is taken to be one animal. If it means \"not tagged\", leave those cells blank.");
        }
        is_blank
    });
    odd.into_iter().map(|(code, _)| code).collect()
}
