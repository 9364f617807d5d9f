//! Gathering a log's captures by animal, and warning of what cannot be so.

use recapture::{Design, Warning, words};
use rustc_hash::{FxHashMap, FxHashSet};

use super::encounters::{Capture, Population};
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::survey::status::Status;
use crate::read::table::{Column, Table};
use crate::read::values::{Labels, fold, is_missing, is_one_of, shorten, similar_tags};

/// How many animals a warning names.
const NAMED: usize = 4;
const NEVER: u32 = u32::MAX;

/// The histories of a log's tagged animals.
pub(crate) struct Animals<'a> {
    tags: &'a [&'a str],
    /// One bit an occasion, in `words` words an animal.
    bits: Vec<u64>,
    words: usize,
    /// The first occasion on which each was lost, or [`NEVER`].
    lost_at: Vec<u32>,
    /// The occasion and row of each one's first capture.
    firsts: Vec<(u32, Row)>,
    /// The captures that repeat an earlier row's animal and occasion.
    repeats: Vec<Capture>,
}

fn tagged(captures: &[Capture]) -> impl Iterator<Item = &Capture> + Clone {
    captures
        .iter()
        .filter(|capture| capture.animal != Labels::NONE)
}

impl<'a> Animals<'a> {
    pub fn gather(tags: &'a [&'a str], captures: &[Capture], words: usize) -> Self {
        let mut animals = Self {
            tags,
            bits: vec![0; tags.len() * words],
            words,
            lost_at: vec![NEVER; tags.len()],
            firsts: vec![(NEVER, Row::default()); tags.len()],
            repeats: Vec::new(),
        };
        for capture in tagged(captures) {
            let (animal, occasion) = (capture.animal as usize, capture.occasion as usize);
            let (word, bit) = (
                &mut animals.bits[animal * words + occasion / 64],
                1 << (occasion % 64),
            );
            if *word & bit != 0 {
                animals.repeats.push(*capture);
            }
            *word |= bit;
            if capture.occasion < animals.firsts[animal].0 {
                animals.firsts[animal] = (capture.occasion, capture.row);
            }
            if capture.lost {
                animals.lost_at[animal] = animals.lost_at[animal].min(capture.occasion);
            }
        }
        animals
    }

    pub fn history(&self, animal: usize) -> &[u64] {
        &self.bits[animal * self.words..][..self.words]
    }

    /// Makes them the first records of `population`.
    pub fn fill(self, population: &mut Population) {
        let count = |animal: usize| match self.firsts[animal].0 {
            NEVER => 0.0,
            _ if self.is_lost(animal) => -1.0,
            _ => 1.0,
        };
        population.counts = (0..self.tags.len()).map(count).collect();
        population.rows = self.firsts.iter().map(|&(_, row)| row).collect();
        population.bits = self.bits;
    }

    /// The first and last occasions on which it was caught.
    fn span(&self, animal: usize) -> (u32, u32) {
        let mut words = (0..)
            .step_by(64)
            .zip(self.history(animal))
            .filter(|(_, word)| **word != 0);
        let first = words.next().unwrap_or((0, &1));
        let last = words.last().unwrap_or(first);
        (first.0 + first.1.trailing_zeros(), last.0 + last.1.ilog2())
    }

    /// Whether it was lost at its last capture. One seen after its death did not die.
    pub fn is_lost(&self, animal: usize) -> bool {
        self.lost_at[animal] != NEVER && self.lost_at[animal] == self.span(animal).1
    }

    /// `id` is the column of the tags, unless several make them up.
    pub fn warnings(
        &self,
        source: &Source,
        id: Option<Column>,
        flag: Option<Column>,
        captures: &[Capture],
    ) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let mut warn =
            |code: &str, faults: &[Capture], same_occasion: bool, what: &str, outcome: &str| {
                if !faults.is_empty() {
                    let examples = self.examples(source, captures, faults, same_occasion);
                    warnings.push(Warning::new(code, format!("{what}: {examples}. {outcome}")));
                }
            };
        warn(
            "repeated-capture",
            &self.repeats,
            true,
            "A tag comes more than once in one occasion",
            "Each counts as one capture.",
        );
        let after_death: Vec<Capture> = tagged(captures)
            .filter(|capture| capture.occasion > self.lost_at[capture.animal as usize])
            .copied()
            .collect();
        warn(
            "capture-after-death",
            &after_death,
            false,
            "An animal is caught after it died or was removed",
            "It is taken to have lived; check the tag numbers.",
        );
        let traits = source.free().filter(|column| {
            column.is_called(&[
                "sex",
                "gender",
                "species",
                "spp",
                "sp",
                "species code",
                "taxon",
            ])
        });
        for column in traits {
            let what = format!("A tag has more than one value of {}", column.name());
            warn(
                "conflicting-tag",
                &self.changes(column, captures),
                false,
                &what,
                "The earliest is used; check for a misread or reused tag.",
            );
        }
        if let Some(flag) = flag {
            let what = format!(
                "The column {} disagrees with the tags about which captures are recaptures",
                flag.name()
            );
            warn(
                "conflicting-flag",
                &self.misflagged(flag, captures),
                false,
                &what,
                "The tags are followed.",
            );
        }
        if let Some(id) = id {
            warnings.extend(similar_tags(self.tags));
            warnings.extend(self.overused(id));
        }
        warnings.extend(untagged(source, captures));
        warnings
    }

    /// Warns of one tag that makes up most of the repeats, as a code for "not tagged" would.
    fn overused(&self, id: Column) -> Option<Warning> {
        const FEWEST_REPEATS: usize = 20;
        let mut repeats: FxHashMap<u32, usize> = FxHashMap::default();
        for repeat in &self.repeats {
            *repeats.entry(repeat.animal).or_default() += 1;
        }
        let is_most = |&(_, &count): &(&u32, &usize)| {
            count >= FEWEST_REPEATS && 2 * count > self.repeats.len()
        };
        let (&animal, &count) = repeats.iter().find(is_most)?;
        let occasions: u32 = self
            .history(animal as usize)
            .iter()
            .map(|word| word.count_ones())
            .sum();
        let message = format!(
            "The tag {} is on {} rows of {}, far more than any other, and counts as one animal. If it means \"not tagged\", leave those cells blank.",
            shorten(self.tags[animal as usize]),
            words::count(count as u64 + u64::from(occasions)),
            id.name()
        );
        Some(Warning::new("overused-tag", message))
    }

    /// `A12 (rows 4 and 9), B7 (rows 5 and 30) and 3 more`.
    fn examples(
        &self,
        source: &Source,
        captures: &[Capture],
        faults: &[Capture],
        same_occasion: bool,
    ) -> String {
        let mut seen = FxHashSet::default();
        let distinct: Vec<&Capture> = faults
            .iter()
            .filter(|fault| seen.insert(fault.animal))
            .collect();
        let example = |fault: &&Capture| {
            let is_related = |other: &&Capture| {
                other.animal == fault.animal && (!same_occasion || other.occasion == fault.occasion)
            };
            let rows: Vec<Row> = captures
                .iter()
                .filter(is_related)
                .map(|other| other.row)
                .collect();
            format!(
                "{} ({})",
                shorten(self.tags[fault.animal as usize]),
                source.table.name_rows(&rows)
            )
        };
        let mut examples: Vec<String> = distinct.iter().take(NAMED).map(example).collect();
        if distinct.len() > NAMED {
            examples.push(format!(
                "{} more",
                words::count((distinct.len() - NAMED) as u64)
            ));
        }
        words::all_of(&examples)
    }

    /// The captures at which an animal's value differs from one that it had on an earlier row.
    fn changes(&self, column: Column, captures: &[Capture]) -> Vec<Capture> {
        let is_unknown = |text: &str| {
            is_missing(text) || is_one_of(text, &["u", "unk", "unknown", "undetermined"])
        };
        let values =
            Labels::of(captures.iter().map(|capture| column.text(capture.row))).without(is_unknown);
        // "M" and "male" agree.
        let agree = |one: u32, other: u32| {
            let (one, other) = (
                fold(values.names[one as usize]),
                fold(values.names[other as usize]),
            );
            (one.len() == 1 && other.starts_with(&one))
                || (other.len() == 1 && one.starts_with(&other))
        };
        let mut known = vec![Labels::NONE; self.tags.len()];
        let differs = |(capture, value): &(&Capture, &u32)| {
            let Some(known) = known
                .get_mut(capture.animal as usize)
                .filter(|_| **value != Labels::NONE)
            else {
                return false;
            };
            if *known == Labels::NONE {
                *known = **value;
            }
            *known != **value && !agree(*known, **value)
        };
        captures
            .iter()
            .zip(&values.codes)
            .filter(differs)
            .map(|(capture, _)| *capture)
            .collect()
    }

    /// The captures whose flag says otherwise than their tag's history.
    fn misflagged(&self, flag: Column, captures: &[Capture]) -> Vec<Capture> {
        let rows: Vec<Row> = captures.iter().map(|capture| capture.row).collect();
        let repeated: FxHashSet<(u32, u32)> = self
            .repeats
            .iter()
            .map(|repeat| (repeat.animal, repeat.occasion))
            .collect();
        let mut faults = Vec::new();
        for (capture, stated) in captures.iter().zip(Status::recaptures(flag, &rows)) {
            if let Some(stated) = stated
                && capture.animal != Labels::NONE
                && !repeated.contains(&(capture.animal, capture.occasion))
            {
                let is_recapture = capture.occasion > self.span(capture.animal as usize).0;
                faults.extend((stated != is_recapture).then_some(*capture));
            }
        }
        faults
    }
}

fn untagged(source: &Source, captures: &[Capture]) -> Option<Warning> {
    let rows: Vec<Row> = captures
        .iter()
        .filter(|capture| capture.animal == Labels::NONE)
        .map(|capture| capture.row)
        .collect();
    let outcome = match source.wanted {
        Some(Design::Closed) => {
            "They count as caught once and removed; `recapture schnabel` allows for their return."
        }
        _ => "They count as caught, but not as marked.",
    };
    (!rows.is_empty()).then(|| {
        Warning::new(
            "untagged-animals",
            format!(
                "Some animals have no tag: {}. {outcome}",
                source.table.name_rows(&rows)
            ),
        )
    })
}

/// Warns if an animal has more than one row, where each row should be a whole history.
pub(crate) fn repeated_ids(table: &Table, ids: &Labels, rows: &[Row]) -> Option<Warning> {
    let mut seen = vec![false; ids.names.len()];
    let twice = *ids.codes.iter().find(|&&code| {
        seen.get_mut(code as usize)
            .is_some_and(|seen| std::mem::replace(seen, true))
    })?;
    let rows: Vec<Row> = rows
        .iter()
        .zip(&ids.codes)
        .filter(|(_, code)| **code == twice)
        .map(|(&row, _)| row)
        .collect();
    Some(Warning::new(
        "repeated-id",
        format!(
            "The animal {} has more than one history, in {}. Each row counts as a different animal.",
            shorten(ids.names[twice as usize]),
            table.name_rows(&rows)
        ),
    ))
}
