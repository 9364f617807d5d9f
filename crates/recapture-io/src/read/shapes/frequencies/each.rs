//! A row for each animal or person, with the number of times that it was found.

use std::collections::BTreeMap;

use recapture::study::Frequencies;
use recapture::{Design, Group, Result};

use super::{OCCASIONS, occasions};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::people::check_grouping;
use crate::read::gather::populations::Dividers;
use crate::read::gather::studies::note_unused;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, tick};
use crate::read::vocabulary::animals::{FREQ, ID};
use crate::read::vocabulary::counts::{ANIMALS, EPISODES, TIMES};
use crate::read::vocabulary::lists::PERSON;

pub(crate) const SHAPE: Shape = Shape {
    settings: &[OCCASIONS],
    grains: &[Grain::Capture, Grain::Other],
    private: true,
    ..Shape::new(
        "the times that each animal was caught (id, times_caught)",
        &[TIMES, ID],
        claim,
        Read::Studies(&[Design::Closed], read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let id = [source.candidates(&ID), source.candidates(&PERSON)]
        .concat()
        .first()
        .copied();
    let (times, evidence) = times_column(survey, id)?;
    let counts_animals =
        |column: &Column| *column != times && column.is_numeric() && !column.numbers_rows();
    if source.candidates(&ANIMALS).iter().any(counts_animals) || totals_ticks(survey, times) {
        return None;
    }
    // In a table of frequencies no number of times comes twice, or each comes once for each group.
    let values = Labels::of(times.sample());
    let [once, twice] =
        ["1", "2"].map(|count| times.sample().filter(|text| *text == count).count());
    let is_other = |column: Column| column != times && Some(column) != id && column.is_numeric();
    let is_tally = match evidence {
        Evidence::Names => once != twice || !source.free().any(is_other),
        _ => once > twice && twice > 0,
    };
    if !is_tally || values.names.len() == values.codes.len() {
        return None;
    }
    let is_distinct = |labels: Labels| labels.names.len() == labels.codes.len();
    let names_rows = |id: Column| {
        let texts = id
            .texts(&source.table.rows)
            .filter(|text| !is_missing(text));
        !source.by().is_empty()
            || (is_distinct(Labels::of(id.sample())) && is_distinct(Labels::of(texts)))
    };
    let evidence = match id {
        Some(id) if !names_rows(id) => return None,
        // As a log of captures it would have no recaptures.
        Some(_)
            if (evidence == Evidence::Names || survey.grain() == Grain::Capture)
                && survey.tags().repeating.is_empty() =>
        {
            Evidence::Signature
        }
        _ => evidence,
    };
    let claim = Claim::new(
        Design::Closed,
        evidence,
        "each row is of one animal, with its times caught",
    );
    Some(claim.bind(&TIMES, [times]).bind(&ID, id))
}

/// The column of the times caught, and how sure its name makes that.
fn times_column<'a>(survey: &Survey<'a>, id: Option<Column>) -> Option<(Column<'a>, Evidence)> {
    const LOOSE: &[&str] = &["captures", "sightings"];
    let source = survey.source;
    let is_given = !source.given(&TIMES).is_empty();
    let is_spelt_out = |column: &Column| {
        is_given
            || (column.label.key().len() > 2 && !column.is_called(LOOSE) && column.is_numeric())
    };
    if let Some(named) = source.candidates(&TIMES).into_iter().find(is_spelt_out) {
        return Some((named, Evidence::Names));
    }
    let called = |names: &[&str]| {
        let fits = |column: &Column| column.is_called(names) && column.is_numeric();
        source
            .free()
            .find(fits)
            .filter(|&column| id.is_some_and(|id| id != column))
    };
    let loose = called(LOOSE).or_else(|| called(EPISODES));
    let bare = || called(FREQ.spellings).filter(|_| source.free().count() == 2);
    (loose.map(|column| (column, Evidence::Values))).or_else(|| Some((bare()?, Evidence::Slight)))
}

/// Whether `times` only adds up yes-or-no columns, which say more.
fn totals_ticks(survey: &Survey, times: Column) -> bool {
    let ticked = || survey.ticked().iter().filter(|&&column| column != times);
    let is_covered = |&row: &Row| {
        let ticks = ticked().filter(|column| tick(column.text(row)) == Some(true));
        times.optional_count(row).ok().flatten() <= Some(ticks.count() as u64)
    };
    let rows = &survey.source.table.rows;
    let rows = &rows[..rows.len().min(200)];
    ticked().count() > 1 && 10 * rows.iter().filter(|row| is_covered(row)).count() >= 9 * rows.len()
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let (table, times) = (&source.table, claim.column(source, &TIMES)?);
    account.role(&ID, claim.columns(source, &ID));
    account.role(&TIMES, [times]);
    account.note("Each row is one animal or person.");
    let occasions = occasions(source)?;
    let parts = Dividers::new(source, &table.rows, account).parts(&table.rows, None, account)?;
    if !source.by().is_empty() {
        check_grouping(source, parts.len(), table.rows.len())?;
    }
    let (mut groups, mut never) = (Vec::new(), Vec::new());
    for (part, _) in parts {
        // For each number of times, its animals and the row of the first.
        let mut tally: BTreeMap<u64, (u64, Row)> = BTreeMap::new();
        for &row in &part.rows {
            match times.count(row)? {
                0 => never.push(row),
                count => tally.entry(count).or_insert((0, row)).0 += 1,
            }
        }
        let (counts, rows): (Vec<(u64, u64)>, Vec<Row>) = (tally.into_iter())
            .map(|(count, (animals, row))| ((count, animals), row))
            .unzip();
        let study = Frequencies::new(&counts, occasions);
        groups.push(part.group(study.map_err(|error| account.locate(table, &rows, error))));
    }
    if !never.is_empty() {
        account.note(format!(
            "Left out as never caught: {}.",
            table.name_rows(&never)
        ));
    }
    note_unused(source.free(), account);
    Ok(groups)
}
