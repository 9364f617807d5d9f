//! A row for each animal, with the date of its marking and those of its recaptures across.

use recapture::{Design, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::dated::cell_days;
use crate::read::gather::encounters::Encounters;
use crate::read::gather::log::Log;
use crate::read::gather::populations::Dividers;
use crate::read::gather::times::{DATE_FORMAT, OCCASION_BY, Occasions, Period};
use crate::read::roles::Name;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::shares::HALF;
use crate::read::table::Column;
use crate::read::values::{is_missing, is_number, looks_like_date, stem};
use crate::read::vocabulary::animals::{COVARIATE, ID, RECAPTURE_FLAGS, RECAPTURE_STEMS};
use crate::read::vocabulary::times::DATE;

pub(super) const SHAPE: Shape = Shape {
    settings: &[DATE_FORMAT, OCCASION_BY],
    ..Shape::new(
        "a row for each animal with the dates of its captures (id, date, recapture 1, ...)",
        &[ID, DATE, COVARIATE],
        claim,
        Read::Encounters(read),
    )
};

fn is_dated(column: Column) -> bool {
    // A spreadsheet's serial numbers from 1954 to 2064, which no length or weight is like.
    let is_serial = |text: &str| {
        text.parse::<f64>()
            .is_ok_and(|day| (20_000.0..60_000.0).contains(&day))
    };
    let is_named = column.label.has_word(&["date"])
        || RECAPTURE_STEMS
            .iter()
            .any(|word| column.label.key().contains(word));
    let may_be_serial = is_named && !column.label.has_word(&["tag", "ring", "band", "id"]);
    column.share(|text| looks_like_date(text) || (may_be_serial && is_serial(text))) > Some(HALF)
}

fn claim(survey: &Survey) -> Option<Claim> {
    let (source, tags) = (survey.source, survey.tags());
    let &id = tags.columns.first()?;
    let mut dates = source.given(&DATE);
    if dates.is_empty() {
        dates = recaptures(source, tags.repeating.is_empty())
            .or_else(|| numbered_dates(source).filter(|_| tags.repeating.is_empty()))?;
    }
    let reason = "each row has a tag and the dates of its recaptures";
    let claim = Claim::new(Design::Closed, Evidence::Signature, reason).bind(&ID, [id]);
    (dates.len() > 1).then(|| claim.bind(&DATE, dates))
}

/// The date of marking, and the columns that are named for recaptures and hold dates. Where each
/// animal `is_once` in the table, one that holds notes is taken too, so that reading can name it.
fn recaptures<'a>(source: &'a Source, is_once: bool) -> Option<Vec<Column<'a>>> {
    let is_later = |column: &Column| {
        RECAPTURE_STEMS
            .iter()
            .any(|word| column.label.key().contains(word))
    };
    let is_noted = |column: Column| {
        let is_note =
            |text: &str| !is_number(text) && text.contains(|letter: char| letter.is_ascii_digit());
        let name = stem(&column.label.text).unwrap_or_else(|| column.label.text.clone());
        is_once && Name::new(&name).is(RECAPTURE_FLAGS) && column.share(is_note) > Some(HALF)
    };
    let later = source
        .free()
        .filter(|column| is_later(column) && (is_dated(*column) || is_noted(*column)));
    let later: Vec<Column> = later.collect();
    let is_first = |column: &Column| {
        !later.is_empty()
            && !is_later(column)
            && !column
                .label
                .has_word(&["birth", "born", "dob", "hatch", "entered", "entry", "death"])
            && is_dated(*column)
            && !column.texts(&source.table.rows).any(is_missing)
    };
    Some([vec![source.free().find(is_first)?], later].concat())
}

/// The likes of `date 1`, `date 2`, `date 3`.
fn numbered_dates<'a>(source: &'a Source) -> Option<Vec<Column<'a>>> {
    let dated = source
        .free()
        .filter_map(|column| Some((stem(&column.label.text)?, column)));
    let dated: Vec<(String, Column)> = dated.filter(|&(_, column)| is_dated(column)).collect();
    let family = dated.iter().filter(|(stem, _)| *stem == dated[0].0);
    Some(family.map(|&(_, column)| column).collect())
}

fn read<'a>(survey: &Survey<'a>, claim: &Claim, account: &mut Account) -> Result<Encounters<'a>> {
    let source = survey.source;
    let dates = claim.columns(source, &DATE);
    let ids = survey.tags().identifier(source, &dates, account)?;
    account.role(&ID, ids.iter().copied());
    account.role(&DATE, dates.iter().copied());
    let mut cells = Vec::new();
    for &row in &source.table.rows {
        let filled = dates.iter().filter(|column| !is_missing(column.text(row)));
        let before = cells.len();
        cells.extend(filled.map(|&column| (column, row)));
        if cells.len() == before {
            return Err(dates[0].unexpected(row, "a date").with_remedy(
                "Give each animal the date of its first capture, or remove the row.",
            ));
        }
    }
    let is_note = |&&(column, row): &&(Column, Row)| {
        !looks_like_date(column.text(row)) && !is_number(column.text(row))
    };
    if let Some(&(column, row)) = cells.iter().find(is_note) {
        return Err(column.unexpected(row, "a date").with_remedy(
            "Leave only the date of each capture in these columns, best as 2024-05-31.",
        ));
    }
    let period = Period::given(source.options)?.unwrap_or(Period::Day);
    let days = cell_days(source, &cells, period, account)?;
    let log = Log {
        source,
        rows: cells.iter().map(|&(_, row)| row).collect(),
        occasions: Occasions::of_days(&days, period),
        lost: Vec::new(),
        caught: Vec::new(),
        flag: None,
        freq: None,
        ids,
    };
    let dividers = Dividers::new(source, &source.table.rows, account);
    let used = [&dates[..], &log.ids].concat();
    log.encounters(&dividers, None, &used, account)
}
