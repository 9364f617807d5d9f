//! Judging a tagged animal by its traits at first capture, so that growth never splits it in two.

use recapture::{Options, Result};

use super::compare::Verdict;
use super::meanings::Meanings;
use super::{columns, is_time, joint_codes};
use crate::read::table::{Column, Table};
use crate::read::values::{Calendar, DateFormat, Labels, is_missing, is_untagged, natural_order};

const SPECIES: &[&str] = &[
    "species",
    "spp",
    "sp",
    "species code",
    "species id",
    "taxon",
];

/// Gives each capture in scope the verdicts on traits that its animal got at the earliest capture
/// with a value. Says for which columns that changed anything.
pub(super) fn judge_at_first_capture(
    table: &Table,
    meanings: &Meanings,
    in_scope: &[bool],
    verdicts: &mut [Verdict],
    options: &Options,
) -> Result<Vec<String>> {
    let is_trait = |of: &Verdict| {
        of.column
            .is_some_and(|index| meanings.traits.contains(&index))
    };
    if meanings.tags.is_empty() || !verdicts.iter().any(is_trait) {
        return Ok(Vec::new());
    }
    let (rows, tags) = (&table.rows, columns(table, &meanings.tags));
    let animals = joint_codes(
        &[&tags[..], &columns(table, &meanings.studies)].concat(),
        rows,
    );
    let mut is_tagged: Vec<bool> = Vec::new();
    for (&row, &animal) in rows.iter().zip(&animals) {
        if animal as usize == is_tagged.len() {
            is_tagged.push(!tags.iter().all(|tag| means_no_tag(tag.text(row))));
        }
    }
    let format = DateFormat::given(options)?;
    let times = columns(table, &meanings.occasion).into_iter();
    let times: Vec<Vec<i32>> = times.map(|of| ranks(of, format.as_ref())).collect();
    let when = |place: usize| times.iter().map(move |ranks| ranks[place]);
    let captures = (0..rows.len()).filter(|&at| in_scope[at] && is_tagged[animals[at] as usize]);
    let mut changed = Vec::new();
    for verdict in verdicts.iter_mut().filter(|verdict| is_trait(verdict)) {
        options.watcher().check()?;
        let [column] = columns(table, verdict.column.as_slice())[..] else {
            continue;
        };
        let mut firsts: Vec<Option<usize>> = vec![None; is_tagged.len()];
        for place in captures.clone() {
            let first = &mut firsts[animals[place] as usize];
            if first.is_none_or(|first| when(place).lt(when(first)))
                && !is_missing(column.text(rows[place]))
            {
                *first = Some(place);
            }
        }
        let own = verdict.passes.clone();
        for place in captures.clone() {
            verdict.passes[place] = own[firsts[animals[place] as usize].unwrap_or(place)];
        }
        // A few tags of two species are misread; many mean that each species has its own numbers.
        let moved = own
            .iter()
            .zip(&verdict.passes)
            .filter(|(own, new)| own != new)
            .count();
        let passed = own.iter().filter(|&&passes| passes).count();
        if column.is_called(SPECIES) && moved > (passed / 10).max(3) {
            verdict.passes = own;
        } else if moved > 0 && !changed.contains(&column.name()) {
            changed.push(column.name());
        }
    }
    Ok(changed)
}

/// Also the codes 0, -1 and -999, which many animals share.
fn means_no_tag(text: &str) -> bool {
    is_untagged(text) || text.parse::<i32>().is_ok_and(|code| code <= 0)
}

/// For each row, a number that grows with the time in `column`. Cells that say no time come last,
/// and labels with no order of their own go as they come.
fn ranks(column: Column, format: Option<&DateFormat>) -> Vec<i32> {
    let texts = column.texts(&column.table.rows).map(Calendar::without_time);
    let labels = Labels::of(texts).without(|text| !is_time(text));
    let names = &labels.names;
    let most = |ranks: Vec<Option<i32>>| {
        (10 * ranks.iter().flatten().count() > 7 * names.len()).then_some(ranks)
    };
    // A longer number may be a date without separators.
    let number = |name: &&str| name.parse::<u16>().ok().map(i32::from);
    let days = || {
        most(
            Calendar::of_some(names, &[], format)
                .into_iter()
                .next()?
                .days,
        )
    };
    let ranks = (most(names.iter().map(number).collect()).or_else(days)).unwrap_or_else(|| {
        let mut ranks: Vec<Option<i32>> = (0..names.len() as i32).map(Some).collect();
        for (rank, code) in (0..).zip(natural_order(names).unwrap_or_default()) {
            ranks[code] = Some(rank);
        }
        ranks
    });
    let rank = |&code: &u32| ranks.get(code as usize).copied().flatten();
    (labels
        .codes
        .iter()
        .map(|code| rank(code).unwrap_or(i32::MAX)))
    .collect()
}
