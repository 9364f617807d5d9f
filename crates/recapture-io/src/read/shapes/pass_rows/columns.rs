//! Which columns hold the pass, the catch and the effort, and whether a row is a pass or an animal.

use recapture::{Error, Result};
use rustc_hash::FxHashSet;

use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::gather::catches::{catch, may_be_catch};
use crate::read::source::{IGNORE, Source};
use crate::read::survey::shares::HALF;
use crate::read::table::Column;
use crate::read::values::Labels;
use crate::read::vocabulary::animals::{SPECIES, TRAIT_WORDS};
use crate::read::vocabulary::passes::{
    CATCH, CATCH_WORDS, EFFORT, GEAR, MEASUREMENTS, PASS, SITES, VAGUE_PASSES, VISITS, WEIGHTS,
};
use crate::read::vocabulary::times::YEAR;
use crate::read::vocabulary::{KINDS, PLACES};

#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    /// `None` if each row is one animal, or the catches are [named otherwise](Self::named_catches).
    pub caught: Option<Column<'a>>,
    pub pass: Option<Column<'a>>,
    pub effort: Option<Column<'a>>,
    /// Whether a row is an animal that was measured, or as many alike as `caught` says.
    pub is_batch: bool,
}

impl<'a> Columns<'a> {
    pub fn find(source: &'a Source) -> Result<Self> {
        let (mut pass, mut effort) = (source.find(&PASS)?, source.find(&EFFORT)?);
        let mut catches = source.candidates(&CATCH);
        if pass.is_none() && catches.len() > 1 {
            let numbering = catches.iter().position(|&column| is_numbering(column));
            pass = numbering.map(|place| catches.remove(place));
        }
        let called = |names| source.free().find(|column| column.is_called(names));
        // A length that `--by`, `--bin` or `--weight` names still shows that a row is an animal.
        let own = || {
            let columns = source.table.columns().map(Column::unclassed);
            columns.filter(|column| !column.is_joined())
        };
        // Beside a length or a tag, or on many rows of one pass, a weight is one animal's.
        let is_summed = !source.assigned_to(IGNORE).is_empty();
        let weight = || {
            let weight = called(WEIGHTS).filter(|_| !own().any(|of| of.is_called(MEASUREMENTS)))?;
            (pass.is_none_or(|pass| is_summed || are_passes(source, pass))).then_some(weight)
        };
        let lone = source.table.header.is_none() && source.table.columns().len() == 1;
        let mut caught = match catches[..] {
            [only] if source.given(&CATCH).is_empty() && numbers_animals(only, pass) => None,
            [] if lone && source.wanted.is_some() => source.free().next(),
            [] if pass.or(effort).is_some() => weight(),
            [first, ..] if catches.len() < source.candidates(&CATCH).len() => Some(first),
            _ => source.find(&CATCH)?,
        };
        // With nothing else to count, `traps` is what the traps caught.
        if caught.is_none()
            && source.given(&EFFORT).is_empty()
            && effort.is_some_and(|column| column.is_called(GEAR))
            && !source.free().any(may_be_catch)
            && pass.is_some_and(|pass| are_passes(source, pass))
        {
            caught = effort.take();
        }
        let is_single = |column: Column| {
            column
                .share(|text| text == "1")
                .is_none_or(|share| share >= HALF)
        };
        let is_measured = || {
            let is_grouped = |column: &Column| {
                source
                    .by()
                    .iter()
                    .any(|of| of == column && !of.is_classed())
            };
            let mut columns =
                own().filter(|of| !is_grouped(of) && !source.assigned_to(IGNORE).contains(of));
            columns.any(|column| column.label.has_word(TRAIT_WORDS) && column.is_numeric())
        };
        let is_batch = caught.is_some_and(is_single)
            && is_measured()
            && pass.is_some_and(|pass| !are_passes(source, pass));
        Ok(Self {
            caught,
            pass,
            effort,
            is_batch,
        })
    }

    /// Whether the column of passes has a name that can mean nothing else.
    pub fn says_pass(self, source: &Source) -> bool {
        let is_plain =
            |pass: Column| pass.is_called(PASS.spellings) && !pass.is_called(VAGUE_PASSES);
        !source.given(&PASS).is_empty() || self.pass.is_some_and(is_plain)
    }

    /// The catches that are named after their species or gear, where each row is a pass.
    pub fn named_catches(self, source: &'a Source) -> Vec<Column<'a>> {
        let rows = &source.table.rows;
        let is_free = |column: &Column| {
            ![self.caught, self.pass, self.effort].contains(&Some(*column))
                && may_be_catch(*column)
                && (rows.len() < 3 || !column.numbers_rows())
        };
        let is_fished = self.pass.or(self.effort).is_some() || source.wanted.is_some();
        if !is_fished || self.pass.is_some_and(|pass| !are_passes(source, pass)) {
            return Vec::new();
        }
        let mut found: Vec<Column> = source.free().filter(is_free).collect();
        if found
            .iter()
            .any(|column| column.label.has_word(CATCH_WORDS))
        {
            found.retain(|column| column.label.has_word(CATCH_WORDS));
            return found;
        }
        let is_whole = |column: &Column| {
            rows.iter()
                .filter(|&&row| column.optional_count(row).is_ok())
                .count()
                * 2
                > rows.len()
        };
        found.retain(is_whole);
        // With no word for a pass or a catch, only a catch that falls shows a depletion.
        let falls = |&column: &Column| {
            let number = |column: Column, row: Row| column.optional_number(row).ok().flatten();
            let rate = |&row: &Row| {
                Some(
                    number(column, row)?
                        / self
                            .effort
                            .map_or(Some(1.0), |effort| number(effort, row))?,
                )
            };
            let rates = rows.first().and_then(rate).zip(rows.last().and_then(rate));
            rates.is_some_and(|(first, last)| first > 1.5 * last)
        };
        let is_named = self
            .pass
            .or(self.effort)
            .is_some_and(|column| column.label.key().len() > 1);
        let is_sure =
            self.says_pass(source) || (source.wanted.is_some() && (is_named || found.len() == 1));
        // Among several species, one may not have been fished down.
        let most_fall = || 2 * found.iter().copied().filter(falls).count() > found.len();
        if !(is_sure || (is_named && most_fall())) {
            found.clear();
        }
        found
    }

    /// What `row` adds to its pass; `None` if the pass was not made.
    pub fn catch(self, row: Row) -> Result<Option<f64>> {
        let caught = self
            .caught
            .map_or(Ok(Some(1.0)), |column| catch(column, row))?;
        Ok(caught.or(self.is_batch.then_some(1.0)))
    }
}

/// Whether each row is a whole pass of some study, and not one of the animals that a pass caught.
fn are_passes(source: &Source, pass: Column) -> bool {
    let rows = &source.table.rows;
    let passes = Labels::of(pass.texts(rows));
    let mut sizes = vec![0_usize; passes.names.len()];
    for &code in &passes.codes {
        sizes[code as usize] += 1;
    }
    let pairs = || passes.codes.windows(2);
    let go_round = pairs().all(|pair| pair[1] == 0 || pair[1] == pair[0] + 1)
        && 3 * pairs().filter(|pair| pair[0] == pair[1]).count() < rows.len();
    if go_round || (sizes.len() > 1 && sizes.iter().all(|&size| size == sizes[0])) {
        return true;
    }
    let is_label = |column: &Column| {
        [PLACES, SITES, KINDS, SPECIES, VISITS, YEAR.spellings]
            .iter()
            .any(|names| column.is_called(names))
    };
    let labels: Vec<Column> = source
        .free()
        .filter(is_label)
        .chain(source.by())
        .chain([pass])
        .collect();
    let mut seen = FxHashSet::default();
    (rows.iter())
        .all(|&row| seen.insert(Vec::from_iter(labels.iter().map(|label| label.text(row)))))
}

/// Whether a column such as `Fish` only numbers the rows, several of which share a pass.
fn numbers_animals(column: Column, pass: Option<Column>) -> bool {
    let rows = &column.table.rows;
    let is_shared =
        |pass: Column| (rows.windows(2)).any(|two| pass.text(two[0]) == pass.text(two[1]));
    rows.len() > 4 && column.numbers_rows() && pass.is_some_and(is_shared)
}

/// Whether a column counts 1, 2, 3, ..., perhaps staying on a number or starting again.
pub(super) fn is_numbering(column: Column) -> bool {
    let mut last = 0;
    let follows = |text: &str| {
        let number: u64 = text.parse().unwrap_or(0);
        let before = std::mem::replace(&mut last, number);
        number == 1 || (number > 1 && (number == before || number - 1 == before))
    };
    let texts = || column.texts(&column.table.rows);
    texts().all(follows) && texts().any(|text| text == "2")
}

/// Refuses a `catch` that is the number of the pass, when the catch is in another column.
pub(super) fn check_catch_is_no_numbering(source: &Source, columns: Columns) -> Result<()> {
    let Some(caught) = columns.caught.filter(|_| source.given(&CATCH).is_empty()) else {
        return Ok(());
    };
    let is_other = |column: &Column| {
        *column != caught && Some(*column) != columns.effort && column.is_numeric()
    };
    if columns.pass.is_some()
        || !is_numbering(caught)
        || !source.free().any(|column| is_other(&column))
    {
        return Ok(());
    }
    let error = Error::data("the column could hold the catches, or number the passes");
    let calls = [&CATCH, &PASS].map(|role| source.call().column(role, &[caught]));
    Err(error
        .in_column(caught.name())
        .with_remedy(offer("Say which", calls)))
}
