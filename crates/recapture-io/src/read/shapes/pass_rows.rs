//! A row for each pass, or for each animal with the pass that caught it.

use std::collections::BTreeMap;

use recapture::study::{MAX_PASSES, Passes};
use recapture::{Design, Group, Result};
use rustc_hash::FxHashMap;

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::filter::Emptied;
use crate::read::gather::catches::{effort, gap, of_kind};
use crate::read::gather::populations::Dividers;
use crate::read::gather::studies::note_unused;
use crate::read::parts::Part;
use crate::read::programme::is_class;
use crate::read::source::Source;
use crate::read::survey::counts::has_marks;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{Labels, fold, is_missing, is_number, natural_order, stem};
use crate::read::vocabulary::passes::{CATCH, EFFORT, PASS};
use crate::read::vocabulary::times::OCCASION;
use columns::{Columns, check_catch_is_no_numbering, is_numbering};
use places::Places;

mod columns;
mod places;
mod studies;

pub(super) const SHAPE: Shape = Shape::new(
    "removal passes (caught, with a row for each pass)",
    &[CATCH, PASS, EFFORT],
    claim,
    Read::Studies(&[Design::Removal], read),
);

/// One site's passes by their place in the order, each with a row that gives its effort.
type Schedule = BTreeMap<usize, Row>;

fn claim(survey: &Survey) -> Option<Claim> {
    let source = Some(survey.source).filter(|source| !has_marks(source))?;
    let claim = |evidence| Claim::new(Design::Removal, evidence, "it has catches and no marks");
    let Ok(columns) = Columns::find(source) else {
        return Some(claim(Evidence::Slight));
    };
    let named = catches(source, columns);
    let is_plain = |column: Column| column.is_called(&CATCH.spellings[..12]);
    let is_only_counts = survey.grain() == Grain::Other || source.wanted.is_some();
    // Tags that come again on a later pass were put back.
    let is_marked = || {
        let is_tag = |column: &Column| column.label.key().contains("tag");
        source.wanted.is_none() && !survey.is_timed() && survey.tags().repeating.iter().any(is_tag)
    };
    let evidence = match (columns.caught, columns.pass.or(columns.effort)) {
        (Some(caught), Some(_)) if is_plain(caught) && is_only_counts => Evidence::Names,
        (Some(caught), None) if !is_plain(caught) && source.wanted.is_none() => return None,
        (None, _) if named.is_empty() && (columns.pass.is_none() || is_marked()) => return None,
        _ if columns.says_pass(source)
            && is_only_counts
            && survey.status().recaptured.is_none() =>
        {
            Evidence::Names
        }
        _ => Evidence::Slight,
    };
    let claim = claim(evidence)
        .bind(&CATCH, named)
        .bind(&PASS, columns.pass);
    Some(claim.bind(&EFFORT, columns.effort))
}

/// The column of the catch, or one for each species; none if each row is one animal.
fn catches<'a>(source: &'a Source, columns: Columns<'a>) -> Vec<Column<'a>> {
    (columns.caught).map_or_else(|| columns.named_catches(source), |caught| vec![caught])
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let mut columns = Columns::find(source)?;
    let catches = catches(source, columns);
    let rows = &source.table.rows;
    let parts = Dividers::new(source, rows, account).parts(rows, None, account)?;
    let parts: Vec<Part> = parts.into_iter().map(|(part, _)| part).collect();
    if columns.pass.is_none() {
        columns.pass = source
            .candidates(&OCCASION)
            .into_iter()
            .find(|&column| numbers_passes(column, &parts) || starts_again(column));
    }
    account.role(&PASS, columns.pass);
    account.role(&CATCH, catches.iter().copied());
    account.role(&EFFORT, columns.effort);
    check_catch_is_no_numbering(source, columns)?;
    note_rows(source, columns, &catches, account);
    note_unused(source.free(), account);
    let places = places(source, columns, &parts, account);
    columns.caught = catches.first().copied();
    studies::check(source, columns, &parts, &places)?;
    if catches.len() < 2 {
        return groups(source, columns, &parts, &places, account);
    }
    let mut all = Vec::new();
    for caught in catches {
        columns.caught = Some(caught);
        let own = groups(source, columns, &parts, &places, account)?;
        all.extend(own.into_iter().map(|group| of_kind(group, &caught.name())));
    }
    Ok(all)
}

/// Says what a row was taken for.
fn note_rows(source: &Source, columns: Columns, catches: &[Column], account: &mut Account) {
    match *catches {
        [] => account.note("Each row is counted as one animal."),
        [caught] if columns.is_batch => account.note(format!(
            "Each row is counted as one animal, or as many as {} gives.",
            caught.name()
        )),
        [total] if total.is_called(&["total"]) && source.given(&CATCH).is_empty() => {
            if columns.named_catches(source).len() > 1 {
                let call = source.call().ignoring(total);
                account.note(format!("The total is estimated as one population. For each of the other catches, run: {call}"));
            }
        }
        [_] => {}
        [first, ..] => {
            let call = source.call().column(&CATCH, &[first]);
            account.note(format!(
                "Each column of catches has its own result. For one alone, run: {call}"
            ));
        }
    }
}

/// A study for each of `parts`. Those of one site share its passes.
fn groups(
    source: &Source,
    columns: Columns,
    parts: &[Part],
    places: &Places,
    account: &mut Account,
) -> Result<Vec<Group>> {
    let sites: Vec<Column> = source
        .by()
        .into_iter()
        .filter(|&column| !is_class(column))
        .collect();
    let site_of = |part: &Part| -> Vec<String> {
        sites
            .iter()
            .map(|site| fold(site.text(part.rows[0])))
            .collect()
    };
    let mut schedules: FxHashMap<Vec<String>, Schedule> = FxHashMap::default();
    for part in parts.iter().filter(|_| columns.pass.is_some()) {
        let schedule = schedules.entry(site_of(part)).or_default();
        schedule.extend(
            made(columns, &part.rows, places)?
                .iter()
                .map(|&row| (places[&row], row)),
        );
    }
    let emptied = source.table.emptied.iter().copied();
    let was_made = |row: &Row| columns.caught.is_none_or(|of| !is_missing(of.text(*row)));
    let emptied = emptied.filter(|row| places.contains_key(row) && was_made(row));
    let emptied = Emptied::new(source, emptied.map(|row| (row, row)));
    let group = |part: &Part| {
        source.options.watcher().check()?;
        let mut schedule = schedules.get(&site_of(part)).cloned().unwrap_or_default();
        for row in emptied.beside(source, &part.rows) {
            schedule.entry(places[&row]).or_insert(row);
        }
        Ok(part.group(study(
            source, columns, &part.rows, schedule, places, account,
        )?))
    };
    parts.iter().map(group).collect()
}

/// Whether a column of occasions counts 1, 2, 3, ... more than once.
fn starts_again(column: Column) -> bool {
    let mut pairs = column.table.rows.windows(2);
    is_numbering(column)
        && pairs.any(|pair| column.text(pair[0]) != "1" && column.text(pair[1]) == "1")
}

/// Whether a column of occasions numbers each group's rows 1, 2, 3, ... in some order.
fn numbers_passes(column: Column, parts: &[Part]) -> bool {
    parts.iter().all(|part| {
        let mut numbers: Vec<usize> = column
            .texts(&part.rows)
            .map(|text| text.parse().unwrap_or(0))
            .collect();
        numbers.sort_unstable();
        numbers.into_iter().eq(1..=part.rows.len())
    })
}

fn places(source: &Source, columns: Columns, parts: &[Part], account: &mut Account) -> Places {
    let Some(column) = columns.pass else {
        return parts
            .iter()
            .flat_map(|part| part.rows.iter().copied().zip(0..))
            .collect();
    };
    // A dropped row's pass counts only if it is written as the others are.
    let table = &source.table;
    let is_numeric = column.is_numeric();
    let kept = Labels::of(column.sample()).names;
    let word = kept.first().and_then(|name| stem(name));
    let word = word
        .filter(|word| !is_numeric && kept.iter().all(|name| stem(name).as_ref() == Some(word)));
    let is_alike = |row: &&Row| {
        let text = column.text(**row);
        is_number(text) == is_numeric && (word.is_none() || stem(text) == word)
    };
    let emptied = table.emptied.iter().filter(is_alike);
    let mut rows: Vec<Row> = table.rows.iter().chain(emptied).copied().collect();
    rows.sort();
    let mut labels = Labels::of(column.texts(&rows));
    if labels.fill_down() {
        account.note_filled_down(column);
    }
    let labels = labels.without(is_missing);
    let number = |name: &&str| {
        let number = source
            .table
            .grid
            .decimal
            .count(name)
            .filter(|number| number.fract() == 0.0)?;
        (1.0..=MAX_PASSES as f64)
            .contains(&number)
            .then(|| number as usize - 1)
    };
    let numbers: Option<Vec<usize>> = labels.names.iter().map(number).collect();
    let places = numbers.unwrap_or_else(|| {
        let mut places: Vec<usize> = (0..labels.names.len()).collect();
        for (place, code) in natural_order(&labels.names)
            .into_iter()
            .flatten()
            .enumerate()
        {
            places[code] = place;
        }
        places
    });
    let placed = |(&row, &code): (&Row, &u32)| Some((row, *places.get(code as usize)?));
    rows.iter().zip(&labels.codes).filter_map(placed).collect()
}

/// A group's rows in the order of their passes, less those at the end that have no catch.
fn made(columns: Columns, rows: &[Row], places: &Places) -> Result<Vec<Row>> {
    let mut rows: Vec<Row> = (rows.iter().copied())
        .filter(|row| places.contains_key(row))
        .collect();
    rows.sort_by_key(|row| places[row]);
    while let Some(&row) = rows.last()
        && columns.catch(row)?.is_none()
    {
        rows.pop();
    }
    Ok(rows)
}

/// The passes of one group. The outer error is a bad cell; the inner one costs only that group.
fn study(
    source: &Source,
    columns: Columns,
    rows: &[Row],
    mut schedule: Schedule,
    places: &Places,
    account: &mut Account,
) -> Result<Result<Passes>> {
    let made = made(columns, rows, places)?;
    let unplaced = rows.iter().find(|row| !places.contains_key(row));
    let mut fault = unplaced.zip(columns.pass).map(|(&row, pass)| {
        (pass.unexpected(row, "a pass")).with_remedy("Give every row the number of its pass.")
    });
    let mut catches: BTreeMap<usize, f64> = BTreeMap::new();
    for &row in &made {
        match columns.catch(row)? {
            Some(caught) => *catches.entry(places[&row]).or_default() += caught,
            None => fault = fault.or_else(|| Some(gap(columns.caught?, row))),
        }
        let earlier = schedule.insert(places[&row], row).unwrap_or(row);
        check_same_effort(source, columns, earlier, row)?;
    }
    if let Some(fault) = fault {
        return Ok(Err(fault));
    }
    if made.len() < rows.len() {
        account.note("A blank catch at the end is a pass that was not made.");
        schedule.retain(|place, _| catches.contains_key(place));
    }
    let last = schedule.last_key_value().map(|(&place, &row)| (place, row));
    let is_animals = columns.caught.is_none() || columns.is_batch;
    let has_all = is_animals || source.options.get("passes").is_some();
    if let Some((last, row)) = last.filter(|_| has_all && columns.effort.is_none()) {
        schedule.extend((0..last).map(|place| (place, row)));
    }
    if schedule.len() > catches.len() {
        account.note("Up to a site's last pass, one with no row is taken to have caught nothing.");
    } else if last.is_some_and(|(last, _)| last >= schedule.len()) {
        account.note("A pass whose number is skipped is taken as not made.");
    }
    let mut passes = Vec::new();
    for (place, &row) in &schedule {
        match effort(source, columns.effort, row)? {
            Ok(effort) => passes.push((catches.get(place).copied().unwrap_or(0.0), effort)),
            Err(blank) => return Ok(Err(blank)),
        }
    }
    let rows: Vec<Row> = schedule.into_values().collect();
    Ok(Passes::with_effort(&passes).map_err(|error| account.locate(&source.table, &rows, error)))
}

fn check_same_effort(source: &Source, columns: Columns, other: Row, row: Row) -> Result<()> {
    let Some(column) = columns.effort else {
        return Ok(());
    };
    match (column.optional_number(other)?, column.optional_number(row)?) {
        (Some(earlier), Some(own)) if earlier != own => {
            let other = source.table.name_rows(&[other]);
            Err(column
                .error(row, format!("the same pass has another effort in {other}"))
                .with_remedy(
                    "Give each pass's whole effort on all its rows, or separate sites with --by.",
                ))
        }
        _ => Ok(()),
    }
}
