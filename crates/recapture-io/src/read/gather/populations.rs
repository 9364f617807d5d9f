//! Telling the populations in a file of animals apart: by `--by`, by species, and by session.

use recapture::{Result, Warning, words};
use rustc_hash::FxHashSet;

use super::encounters::Population;
use super::times::Occasions;
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::{IGNORE, Source};
use crate::read::survey::tags::paired;
use crate::read::survey::timing::{Timing, numbers_occasions};
use crate::read::table::Column;
use crate::read::values::{Labels, fold, is_missing};
use crate::read::vocabulary::PLACES;
use crate::read::vocabulary::animals::{
    COVARIATE, GEAR_WORDS, LATIN_WORDS, SEPARATE_PLACES, SESSIONS, SPECIES, TRAIT_WORDS,
};
use crate::read::vocabulary::times::OCCASION;

/// The fewest animals caught twice that can show places to share none.
const FEWEST_RECAPTURED: usize = 3;

/// The columns that divide a file of animals into studies.
pub(crate) struct Dividers<'a> {
    source: &'a Source<'a>,
    pub columns: Vec<Column<'a>>,
}

/// The tag and the occasion of each of a log's rows.
pub(crate) struct Followed<'a> {
    pub animals: Vec<u32>,
    pub occasions: &'a [u32],
}

impl<'a> Dividers<'a> {
    /// Those of `--by`; and the species, if `rows` have several and no formula compares them.
    pub fn new(source: &'a Source<'a>, rows: &[Row], account: &mut Account) -> Self {
        let mut dividers = Self {
            source,
            columns: source.by(),
        };
        let is_species = |column: &Column| column.is_called(SPECIES);
        let is_spoken = dividers.columns.iter().any(is_species)
            || source
                .assigned_to(IGNORE)
                .iter()
                .chain(&source.given(&COVARIATE))
                .any(is_species)
            || source
                .free()
                .any(|column| is_species(&column) && is_in_formula(source, column));
        let varies = |column: &Column| {
            let mut texts = column.texts(rows).filter(|text| !is_missing(text));
            let first = texts.next().unwrap_or_default();
            texts.any(|text| text != first && fold(text) != fold(first))
        };
        let species = source
            .free()
            .filter(|column| !is_spoken && is_species(column))
            .filter(varies)
            .min_by_key(|column| !column.label.has_word(LATIN_WORDS));
        if let Some(species) = species {
            dividers.add(species, "Each species has its own result", account);
        }
        dividers
    }

    /// Divides by `column` too, and says so, unless the file is only being converted.
    pub fn add(&mut self, column: Column<'a>, why: &str, account: &mut Account) -> bool {
        if account.names.is_some() {
            return false;
        }
        self.columns.push(column);
        account.role(&Role::new("by", &[]), [column]);
        let option = self.source.option_for(&Role::new(IGNORE, &[]), column);
        account.note(format!("{why}. To take them as one, add {option}."));
        true
    }

    /// Divides by a year or a session in each of which the occasions are numbered afresh.
    pub fn add_sessions(
        &mut self,
        timing: &Timing,
        rows: &[Row],
        occasions: &Occasions,
        account: &mut Account,
    ) {
        let source = self.source;
        let restarts = |column: &Column| {
            if timing.label.is_none()
                || timing.columns().contains(column)
                || !column.is_called(SESSIONS)
                || !numbers_occasions(*column, true)
            {
                return false;
            }
            let within = |codes: Vec<u32>, column: &Column| {
                paired(&codes, &Labels::of(column.texts(rows)).codes)
            };
            let places = self.columns.iter().filter(|column| !is_trait(**column));
            let own = places.fold(occasions.codes.clone(), within);
            let count = |codes: &[u32]| codes.iter().max().copied().unwrap_or(0);
            count(&own) + 1 < count(&within(own, column))
        };
        let Some(column) = source.free().find(restarts) else {
            return;
        };
        let name = column.name();
        let why = format!("The occasions start afresh in each {name}, so each has its own result");
        if self.add(column, &why, account) {
            let option = source.option_for(&OCCASION, column);
            account.note(format!(
                "For survival from one {name} to the next, use `recapture open` with {option}."
            ));
        } else {
            account.warn("overlapping-occasions", format!(
                "The same occasions come under several values of {name}, and were run together. To make each of those an occasion, add {}; to keep them apart, add {}.",
                source.option_for(&OCCASION, column),
                words::option("by", &source.reference(column))
            ));
        }
    }

    /// Whether every group was open to capture on all of the file's occasions.
    pub fn share_occasions(&self) -> bool {
        self.columns.iter().all(|&column| is_trait(column))
    }

    /// Whether any is a trait of the animal, which may change between its captures.
    pub fn has_traits(&self) -> bool {
        self.columns.iter().any(|&column| is_trait(column))
    }

    /// Each group of `rows`, with their places among them. An animal that is `followed` keeps the
    /// class of its first capture, so that growth never splits it in two.
    pub fn parts(
        &self,
        rows: &[Row],
        mut followed: Option<Followed>,
        account: &mut Account,
    ) -> Result<Vec<(Part, Vec<u32>)>> {
        let mut all = Vec::from_iter(self.columns.iter().map(|_| None));
        let mut order: Vec<usize> = (0..all.len()).collect();
        // A tag's number may be used again at another place, and then for another species.
        order.sort_by_key(|&at| {
            (
                is_trait(self.columns[at]),
                !self.columns[at].is_called(SPECIES),
            )
        });
        let by = self.source.by();
        for at in order {
            let column = self.columns[at];
            let text = |&row: &Row| match column.text(row) {
                "" if !by.contains(&column) => "NA",
                text => text,
            };
            let mut labels = Labels::of(rows.iter().map(text));
            match &mut followed {
                Some(followed)
                    if is_trait(column) && followed.settle(column, &mut labels, account) => {}
                Some(followed) => {
                    labels.fill_down();
                    followed.animals = paired(&followed.animals, &labels.codes);
                }
                None => _ = labels.fill_down(),
            }
            all[at] = Some((column, labels));
        }
        self.source
            .labelled_parts(rows, &Vec::from_iter(all.into_iter().flatten()))
    }
}

impl Followed<'_> {
    /// Gives each row the label of its animal's earliest capture that has one. Says whether it
    /// did: so many tags may change species that each species must have its own numbers.
    fn settle(&self, column: Column, labels: &mut Labels, account: &mut Account) -> bool {
        let is_blank: Vec<bool> = labels.names.iter().map(|name| is_missing(name)).collect();
        let known = || {
            let rows = self.animals.iter().zip(self.occasions).zip(&labels.codes);
            let rows = rows.map(|((&animal, &occasion), &code)| (animal, occasion, code));
            rows.filter(|&(animal, _, code)| animal != Labels::NONE && !is_blank[code as usize])
        };
        let count = known()
            .map(|(animal, ..)| animal as usize + 1)
            .max()
            .unwrap_or(0);
        let mut firsts = vec![(u32::MAX, Labels::NONE); count];
        let mut times = vec![0_u32; count];
        for (animal, occasion, code) in known() {
            let first = &mut firsts[animal as usize];
            *first = if occasion < first.0 {
                (occasion, code)
            } else {
                *first
            };
            times[animal as usize] += 1;
        }
        let changes = known().filter(|&(animal, _, code)| firsts[animal as usize].1 != code);
        let changed = changes
            .map(|(animal, ..)| animal)
            .collect::<FxHashSet<u32>>()
            .len();
        let recaught = times.iter().filter(|&&times| times > 1).count();
        if column.is_called(SPECIES) && changed > 2 && 4 * changed > recaught {
            account.note("Many tags come under more than one species, so each species is taken to have its own numbers.");
            return false;
        }
        if changed > 0 {
            account.note(format!(
                "{} changes between the captures of {}. Each is counted in the class of its first capture.",
                column.name(),
                words::counted(changed as u64, "animal")
            ));
        }
        for (code, &animal) in labels.codes.iter_mut().zip(&self.animals) {
            let first = firsts
                .get(animal as usize)
                .filter(|first| first.1 != Labels::NONE);
            *code = first.map_or(*code, |first| first.1);
        }
        true
    }
}

/// Whether a column describes the animal, and not where or when it was caught.
pub(crate) fn is_trait(column: Column) -> bool {
    column.is_called(SPECIES)
        || column.was_made_a_trait()
        || (column.label.has_word(TRAIT_WORDS) && !column.label.has_word(GEAR_WORDS))
}

/// Whether any formula in the options has the first word of the column's name.
fn is_in_formula(source: &Source, column: Column) -> bool {
    let is_apart = |letter: char| !letter.is_alphanumeric();
    let name = column.label.text.split(is_apart).next().unwrap_or_default();
    let mut formulas = source
        .options
        .iter()
        .filter(|(option, value)| value.contains('~') || ["p", "phi", "pent"].contains(option));
    formulas.any(|(_, formula)| formula.split(is_apart).any(|term| term == name))
}

/// Warns if `population` is of several places that share almost no animals.
pub(crate) fn pooled_places(source: &Source, population: &Population) -> Option<Warning> {
    let (captures, rows) = (&population.captures, &population.rows);
    let is_apart = |column: &Column| {
        let places = match captures.is_empty() {
            true => Labels::of(column.texts(rows)),
            false => Labels::of(captures.iter().map(|capture| column.text(capture.row))),
        };
        let places = places.without(is_missing);
        let animals: f64 = population.counts.iter().map(|count| count.abs()).sum();
        if places.names.len() < 2 || 3.0 * places.names.len() as f64 > animals {
            return false;
        }
        // For each animal: its first place, whether it came again, and whether elsewhere.
        let mut seen = vec![(Labels::NONE, false, false); population.tags.len()];
        for (capture, &place) in captures.iter().zip(&places.codes) {
            match seen
                .get_mut(capture.animal as usize)
                .filter(|_| place != Labels::NONE)
            {
                Some(seen) if seen.0 == Labels::NONE => seen.0 = place,
                Some(seen) => *seen = (seen.0, true, seen.2 || seen.0 != place),
                None => {}
            }
        }
        let recaught = seen.iter().filter(|seen| seen.1).count();
        let moved = seen.iter().filter(|seen| seen.2).count();
        captures.is_empty() || (recaught >= FEWEST_RECAPTURED && 20 * moved <= recaught)
    };
    let is_place = |column: &Column| {
        let is_area =
            column.is_called(SEPARATE_PLACES) || (!captures.is_empty() && column.is_called(PLACES));
        is_area && !is_in_formula(source, *column)
    };
    let column = source.free().filter(is_place).find(is_apart)?;
    let finding = match captures.is_empty() {
        true => "Each animal belongs to one of several values",
        false => "Almost no animal was caught at more than one value",
    };
    Some(pooled(source, finding, column))
}

/// Warns if `rows`, of animals without tags, are of several places.
pub(crate) fn pooled_batches(source: &Source, rows: &[Row]) -> Option<Warning> {
    let varies = |column: &Column| {
        let places = Labels::of(column.texts(rows)).without(is_missing);
        (2..=rows.len() / 3).contains(&places.names.len())
    };
    let mut places = source.free().filter(|of| of.is_called(SEPARATE_PLACES));
    let finding = "Nothing shows that the animals mix among the values";
    Some(pooled(source, finding, places.find(varies)?))
}

fn pooled(source: &Source, finding: &str, column: Column) -> Warning {
    let message = format!(
        "{finding} of {}, so these may be separate populations, which were estimated as one. For an estimate of each, run: {}",
        column.name(),
        source.call().by(&[column])
    );
    Warning::new("pooled-groups", message)
}
