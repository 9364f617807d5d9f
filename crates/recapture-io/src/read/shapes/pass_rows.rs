//! A row for each pass, or for each animal with the pass that caught it.

use std::collections::BTreeMap;

use recapture::study::{MAX_PASSES, Passes};
use recapture::{Design, Error, Group, Result};
use rustc_hash::FxHashMap;

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::filter::Emptied;
use crate::read::gather::catches::{catch, effort, gap};
use crate::read::parts::Part;
use crate::read::programme::is_class;
use crate::read::source::{IGNORE, Source};
use crate::read::survey::counts::has_marks;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{Labels, fold, is_missing, is_number, natural_order};
use crate::read::vocabulary::passes::{CATCH, EFFORT, MEASUREMENTS, PASS, WEIGHTS};
use crate::read::vocabulary::times::OCCASION;
use crate::read::vocabulary::{KINDS, PLACES, REMARKS};

pub(super) const SHAPE: Shape = Shape::new(
    "removal passes (caught, with a row for each pass)",
    &[CATCH, PASS, EFFORT],
    claim,
    Read::Studies(&[Design::Removal], read),
);

#[derive(Clone, Copy)]
struct Columns<'a> {
    /// `None` if each row is one animal.
    caught: Option<Column<'a>>,
    pass: Option<Column<'a>>,
    effort: Option<Column<'a>>,
}

/// One site's passes by their place in the order, each with a row that gives its effort.
type Schedule = BTreeMap<usize, Row>;

impl<'a> Columns<'a> {
    fn find(source: &'a Source) -> Result<Self> {
        let (mut pass, effort) = (source.find(&PASS)?, source.find(&EFFORT)?);
        let mut catches = source.candidates(&CATCH);
        if pass.is_none() && catches.len() > 1 {
            let numbering = catches.iter().position(|&column| is_numbering(column));
            pass = numbering.map(|place| catches.remove(place));
        }
        let called = |names| source.free().find(|column| column.is_called(names));
        // Beside a length or a tag, a weight is one animal's.
        let is_measure = |column: Column| !column.is_joined() && column.is_called(MEASUREMENTS);
        let weight = called(WEIGHTS).filter(|_| !source.table.columns().any(is_measure));
        let lone = source.table.header.is_none() && source.table.columns().len() == 1;
        let caught = match catches[..] {
            [only] if source.given(&CATCH).is_empty() && numbers_animals(only, pass) => None,
            [] if lone && source.wanted.is_some() => source.free().next(),
            [] => weight.filter(|_| pass.or(effort).is_some()),
            [first, ..] if catches.len() < source.candidates(&CATCH).len() => Some(first),
            _ => source.find(&CATCH)?,
        };
        Ok(Self {
            caught,
            pass,
            effort,
        })
    }
}

/// Whether a column such as `Fish` only numbers the rows, several of which share a pass.
fn numbers_animals(column: Column, pass: Option<Column>) -> bool {
    let rows = &column.table.rows;
    let is_shared =
        |pass: Column| (rows.windows(2)).any(|two| pass.text(two[0]) == pass.text(two[1]));
    rows.len() > 4 && column.numbers_rows() && pass.is_some_and(is_shared)
}

/// Whether a column counts 1, 2, 3, ..., perhaps staying on a number or starting again.
fn is_numbering(column: Column) -> bool {
    let mut last = 0;
    let follows = |text: &str| {
        let number: u64 = text.parse().unwrap_or(0);
        let before = std::mem::replace(&mut last, number);
        number == 1 || (number > 1 && (number == before || number - 1 == before))
    };
    let texts = || column.texts(&column.table.rows);
    texts().all(follows) && texts().any(|text| text == "2")
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = Some(survey.source).filter(|source| !has_marks(source))?;
    let claim = |evidence| Claim::new(Design::Removal, evidence, "it has catches and no marks");
    let Ok(columns) = Columns::find(source) else {
        return Some(claim(Evidence::Slight));
    };
    let is_plain = |column: Column| column.is_called(&CATCH.spellings[..12]);
    let is_only_counts = survey.grain() == Grain::Other || source.wanted.is_some();
    let evidence = match (columns.caught, columns.pass.or(columns.effort)) {
        (Some(caught), Some(_)) if is_plain(caught) && is_only_counts => Evidence::Names,
        (Some(caught), None) if !is_plain(caught) && source.wanted.is_none() => return None,
        (None, _) if columns.pass.is_none() => return None,
        _ => Evidence::Slight,
    };
    let claim = claim(evidence)
        .bind(&CATCH, columns.caught)
        .bind(&PASS, columns.pass);
    Some(claim.bind(&EFFORT, columns.effort))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let mut columns = Columns::find(source)?;
    let parts = source.parts()?;
    if columns.pass.is_none() {
        columns.pass = source
            .candidates(&OCCASION)
            .into_iter()
            .find(|&column| numbers_passes(column, &parts));
    }
    account.role(&PASS, columns.pass);
    account.role(&CATCH, columns.caught);
    account.role(&EFFORT, columns.effort);
    check_catch_is_no_numbering(source, columns)?;
    if columns.caught.is_none() {
        account.note("Each row is counted as one animal.");
    }
    let places = places(source, columns, &parts)?;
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
            made(columns, &part.rows, &places)?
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
        check_one_study(source, columns, &part.rows, &places)?;
        let mut schedule = schedules.get(&site_of(part)).cloned().unwrap_or_default();
        for row in emptied.beside(source, &part.rows) {
            schedule.entry(places[&row]).or_insert(row);
        }
        let has_all = source.options.get("passes").is_some();
        let (rows, passes) = passes(columns, &part.rows, schedule, &places, has_all, account)?;
        let study = Passes::with_effort(&passes);
        Ok(part.group(study.map_err(|error| account.locate(&source.table, &rows, error))))
    };
    parts.iter().map(group).collect()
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

/// Each row's pass, as its place from 0 in the order of the passes.
fn places(source: &Source, columns: Columns, parts: &[Part]) -> Result<FxHashMap<Row, usize>> {
    let Some(column) = columns.pass else {
        return Ok(parts
            .iter()
            .flat_map(|part| part.rows.iter().copied().zip(0..))
            .collect());
    };
    // A dropped row's pass counts only if it is written as the others are.
    let table = &source.table;
    let is_numeric = column.is_numeric();
    let is_alike = |row: &&Row| is_number(column.text(**row)) == is_numeric;
    let emptied = table.emptied.iter().filter(is_alike);
    let mut rows: Vec<Row> = table.rows.iter().chain(emptied).copied().collect();
    rows.sort();
    let labels = Labels::of(column.texts(&rows));
    if let Some(code) = labels.names.iter().position(|name| is_missing(name)) {
        let error = column.unexpected(rows[labels.first(code)], "a pass");
        return Err(error.with_remedy("Give every row the number of its pass."));
    }
    let number = |name: &&str| {
        name.parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&place| place < MAX_PASSES)
    };
    let places = labels
        .names
        .iter()
        .map(number)
        .collect::<Option<Vec<_>>>()
        .unwrap_or_else(|| {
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
    Ok(rows
        .iter()
        .zip(&labels.codes)
        .map(|(&row, &code)| (row, places[code as usize]))
        .collect())
}

/// A group's rows in the order of their passes, less those at the end that have no catch.
fn made(columns: Columns, rows: &[Row], places: &FxHashMap<Row, usize>) -> Result<Vec<Row>> {
    let mut rows = rows.to_vec();
    rows.sort_by_key(|row| places[row]);
    while let (Some(column), Some(&row)) = (columns.caught, rows.last())
        && catch(column, row)?.is_none()
    {
        rows.pop();
    }
    Ok(rows)
}

/// What a pass caught, and its effort.
type Pass = (f64, f64);

/// A row to point at for each of a group's passes, and the passes.
fn passes(
    columns: Columns,
    rows: &[Row],
    mut schedule: Schedule,
    places: &FxHashMap<Row, usize>,
    has_all: bool,
    account: &mut Account,
) -> Result<(Vec<Row>, Vec<Pass>)> {
    let made = made(columns, rows, places)?;
    let mut catches: BTreeMap<usize, f64> = BTreeMap::new();
    for &row in &made {
        *catches.entry(places[&row]).or_default() += match columns.caught {
            Some(column) => catch(column, row)?.ok_or_else(|| gap(column, row))?,
            None => 1.0,
        };
        let earlier = schedule.insert(places[&row], row).unwrap_or(row);
        check_same_effort(columns, earlier, row)?;
    }
    if made.len() < rows.len() {
        account.note("A blank catch at the end is a pass that was not made.");
        schedule.retain(|place, _| catches.contains_key(place));
    }
    let last = schedule.last_key_value().map(|(&place, &row)| (place, row));
    let skips = columns.caught.filter(|_| !has_all);
    if let (Some((last, row)), None) = (last, skips.or(columns.effort)) {
        schedule.extend((0..last).map(|place| (place, row)));
    }
    if schedule.len() > catches.len() {
        account.note("Up to a site's last pass, one with no row is taken to have caught nothing.");
    } else if last.is_some_and(|(last, _)| last >= schedule.len()) {
        account.note("A pass whose number is skipped is taken as not made.");
    }
    let pass = |(place, &row): (&usize, &Row)| {
        Ok((
            row,
            (
                catches.get(place).copied().unwrap_or(0.0),
                effort(columns.effort, row)?,
            ),
        ))
    };
    schedule.iter().map(pass).collect()
}

fn check_same_effort(columns: Columns, other: Row, row: Row) -> Result<()> {
    match columns.effort {
        Some(column) if effort(Some(column), other)? != effort(Some(column), row)? => {
            let other = column.table.name_rows(&[other]);
            Err(column
                .error(row, format!("the same pass has another effort in {other}"))
                .with_remedy(
                    "Give each pass's whole effort on all its rows, or separate sites with --by.",
                ))
        }
        _ => Ok(()),
    }
}

/// Refuses a `catch` that is the number of the pass, when the catch is in another column.
fn check_catch_is_no_numbering(source: &Source, columns: Columns) -> Result<()> {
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
    Err(error.in_column(caught.name()).with_remedy(format!(
        "Say which with {} or {}.",
        source.option_for(&CATCH, caught),
        source.option_for(&PASS, caught)
    )))
}

/// Refuses rows that are really several studies. A column that is set aside is added up over.
fn check_one_study(
    source: &Source,
    columns: Columns,
    rows: &[Row],
    places: &FxHashMap<Row, usize>,
) -> Result<()> {
    let mut firsts = FxHashMap::default();
    let repeat = rows
        .iter()
        .find_map(|&row| Some((firsts.insert(places[&row], row)?, row)));
    let repeat =
        repeat.filter(|_| columns.caught.is_some() && source.assigned_to(IGNORE).is_empty());
    let differs =
        |column: Column, one: Row, other: Row| fold(column.text(one)) != fold(column.text(other));
    let divides = |column: Column| match repeat {
        _ if column.is_called(PLACES) || column.is_called(&KINDS[..6]) => rows
            .iter()
            .copied()
            .find(|&row| !column.text(row).is_empty() && differs(column, rows[0], row)),
        Some((one, other))
            if !column.is_numeric() || column.is_called(KINDS) || column.is_called(&["year"]) =>
        {
            (differs(column, one, other) && !column.is_called(REMARKS)).then_some(other)
        }
        _ => None,
    };
    let dividers = source.free().filter(|&column| Some(column) != columns.pass);
    let dividers: Vec<(Column, Row)> = dividers
        .filter_map(|column| Some((column, divides(column)?)))
        .collect();
    if let Some(&(column, row)) = dividers.first() {
        let by = source
            .by()
            .into_iter()
            .chain(dividers.iter().map(|divider| divider.0));
        let by: Vec<String> = by.map(|column| source.reference(column)).collect();
        return Err(column.error(row, "another study seems to start here").with_remedy(format!(
            "For an estimate of each, use --by \"{}\". To take them as one, add --column \"ignore={}\".",
            by.join(","),
            source.reference(column)
        )));
    }
    match (repeat, columns.pass) {
        (Some((_, row)), Some(pass)) => Err(pass
            .error(row, format!("pass {} comes a second time", pass.text(row)))
            .with_remedy(
                "Name the column that tells the rows apart: with --by for an estimate of each, or \
                 with --column ignore=NAME to add them up.",
            )),
        _ => Ok(()),
    }
}
