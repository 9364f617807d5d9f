//! Wide histories: a row for each animal and a yes-or-no column for each occasion.

use recapture::{Design, Error, Group, Result};

use super::animals::{self, COVARIATE, FREQ, Records, TOTALS};
use super::count_roles::DEAD;
use super::occasions::{DATE_FORMAT, Times};
use super::status::STATUS;
use super::{Fit, Layout, long};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, Ticks, is_number, looks_like_date, natural_order, stem, tick, tick_share,
};

const OCCASIONS: Role = Role::new("occasions", &[]);

pub(super) const LAYOUT: Layout = Layout {
    about: "capture histories (a 0/1 column for each occasion)",
    designs: animals::DESIGNS,
    roles: &[OCCASIONS, FREQ, long::ID, DEAD, STATUS, COVARIATE],
    settings: &[DATE_FORMAT],
    several_files: false,
    private: false,
    recognise,
    read,
};

fn recognise(source: &Source) -> Option<(Design, Fit)> {
    let columns = occasion_columns(source).unwrap_or_else(|_| tick_columns(source));
    let shares: Vec<f64> = columns
        .iter()
        .filter_map(|&column| tick_share(column))
        .collect();
    let share = shares.iter().sum::<f64>() / shares.len().max(1) as f64;
    let is_given = !source.given(&OCCASIONS).is_empty();
    let fit = if share > 0.95 || is_given {
        Fit::Likely
    } else {
        Fit::Weak
    };
    (is_given || (columns.len() > 1 && share >= 0.75)).then_some((Design::Closed, fit))
}

/// Whether the table has three or more yes-or-no columns that are numbered alike or dated.
pub(super) fn has_family(source: &Source) -> bool {
    let ticked = tick_columns(source);
    let stems: Vec<String> = ticked
        .iter()
        .filter_map(|column| stem(&column.label.text))
        .collect();
    let is_canonical = |pair: &[String]| pair == ["occasion", "occasion"];
    stems.windows(2).any(is_canonical)
        || stems
            .windows(3)
            .any(|run| run[0] == run[1] && run[1] == run[2])
}

/// The free columns whose names give them no other part to play.
fn unspoken<'a>(source: &'a Source) -> Vec<Column<'a>> {
    let others = [
        FREQ.spellings,
        long::ID.spellings,
        DEAD.spellings,
        COVARIATE.spellings,
        STATUS.spellings,
        &TOTALS,
        super::REMARKS,
        &["released", "alive"],
    ];
    source
        .free()
        .filter(|column| !others.iter().any(|names| column.is_called(names)))
        .collect()
}

/// The columns that hold yes and no, from left to right, and any between them that are blank or
/// have a few bad cells. Those named as counts, identifiers or the usual covariates are left out.
pub(super) fn tick_columns<'a>(source: &'a Source) -> Vec<Column<'a>> {
    let mut columns: Vec<(Column, Option<f64>)> = unspoken(source)
        .into_iter()
        .map(|column| (column, tick_share(column)))
        .collect();
    // With no name to go by, a last column that is never 0 or blank holds the counts.
    let (header, rows) = (source.table.header, &source.table.rows);
    if header.is_none() && rows.len() > 7 && columns.len() > 2 {
        columns.pop_if(|(last, _)| last.texts(rows).all(|text| is_number(text) && text != "0"));
    }
    let is_ticked = |&(column, share): &(Column, Option<f64>)| {
        let is_letter =
            |text: &str| text.eq_ignore_ascii_case("f") || text.eq_ignore_ascii_case("n");
        share >= Some(0.8) && !column.sample().all(is_letter)
    };
    let (Some(first), Some(last)) = (
        columns.iter().position(is_ticked),
        columns.iter().rposition(is_ticked),
    ) else {
        return Vec::new();
    };
    let between = columns[first..=last].iter().filter(|(column, share)| {
        share.is_none_or(|share| {
            share >= 0.5 && (share >= 0.8 || column.sample().any(|text| tick(text) == Some(true)))
        })
    });
    between.map(|&(column, _)| column).collect()
}

/// The columns of occasions. Where some are numbered alike, as `night1` to `night5`, the other
/// yes-or-no columns are covariates.
pub(super) fn occasion_columns<'a>(source: &'a Source) -> Result<Vec<Column<'a>>> {
    let given = source.given(&OCCASIONS);
    if !given.is_empty() {
        return Ok(given);
    }
    let ticked = tick_columns(source);
    let stems: Vec<(Column, String)> = unspoken(source)
        .into_iter()
        .filter_map(|column| Some((column, stem(&column.label.text)?)))
        .collect();
    let mut families: Vec<Vec<Column>> = Vec::new();
    for (column, own) in &stems {
        if families.len() < 2
            && ticked.contains(column)
            && !families.iter().flatten().any(|member| member == column)
        {
            let family: Vec<Column> = stems
                .iter()
                .filter(|(_, other)| other == own)
                .map(|&(member, _)| member)
                .collect();
            families.extend((family.len() > 1).then_some(family));
        }
    }
    let names: Vec<&str> = ticked
        .iter()
        .map(|column| column.label.text.as_str())
        .collect();
    let are_all_in_order = || natural_order(&names).is_some_and(|order| order.is_sorted());
    match &families[..] {
        [] => Ok(ticked),
        [family] if ticked.iter().all(|column| family.contains(column)) => Ok(family.clone()),
        _ if are_all_in_order() => Ok(ticked),
        [family] => Ok(family.clone()),
        [one, other, ..] => {
            let range = |family: &[Column]| {
                format!(
                    "{}:{}",
                    source.reference(family[0]),
                    source.reference(family[family.len() - 1])
                )
            };
            let (one, other) = (range(one), range(other));
            Err(Error::data(format!("the occasions could be the columns {one}, or {other}, or both"))
                .with_remedy(format!("Say which, as with --column \"occasions={one}\" or --column \"occasions={one},{other}\".")))
        }
    }
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    let mut columns = occasion_columns(source)?;
    let times = put_in_order(source, &mut columns, account)?;
    account.role(&OCCASIONS, columns.iter().copied());
    recapture::study::Histories::new(columns.len())?;
    let ticks = Ticks::new(&columns);
    let history = |row: Row, places: &[usize], captures: &mut Vec<bool>| {
        captures.clear();
        for &place in places {
            captures.push(ticks.cell(row, place)?);
        }
        Ok(())
    };
    let sampled = |rows: &[Row]| {
        let is_sampled = |&place: &usize| source.by().is_empty() || !ticks.is_unused(place, rows);
        (0..columns.len()).filter(is_sampled).collect()
    };
    Records::find(source, &columns, columns.len(), &history, account)?
        .groups(&sampled, &times, &history, account)
}

/// Sorts the columns by the numbers or dates in their names, and gives any times that those show.
fn put_in_order(
    source: &Source,
    columns: &mut Vec<Column>,
    account: &mut Account,
) -> Result<Times> {
    // R puts an X before a name that starts with a digit.
    let names: Vec<&str> = columns
        .iter()
        .map(|column| column.label.text.trim_start_matches('X'))
        .collect();
    let mut order: Vec<usize> = (0..names.len()).collect();
    let mut days = None;
    if names.iter().all(|name| looks_like_date(name)) {
        let readings = Calendar::readings(&names, DateFormat::given(source.options)?.as_ref())
            .unwrap_or_default();
        let as_they_stand = readings.iter().find(|reading| reading.days.is_sorted());
        if let (None, [one, other, ..]) = (as_they_stand, &readings[..]) {
            super::series::check_same_order(one, other, "the occasions")?;
        }
        days = as_they_stand
            .or(readings.first())
            .map(|reading| reading.days.clone());
        order.sort_by_key(|&place| days.as_ref().map(|days| days[place]));
    } else if let Some(natural) =
        natural_order(&names).filter(|natural| !super::series::wraps(natural))
    {
        let is_numbered = names
            .iter()
            .all(|name| stem(name).is_some_and(|own| Some(own) == stem(names[0])));
        order = if is_numbered { natural } else { order };
    }
    if !order.is_sorted() {
        if !source.given(&OCCASIONS).is_empty() {
            return Ok(Times::Unknown);
        }
        account.note("The occasions were put in order of their names.");
    }
    let year = |&place: &usize| {
        let digits = names[place].trim_start_matches(|character: char| !character.is_ascii_digit());
        digits
            .parse::<u16>()
            .ok()
            .filter(|year| (1800..2200).contains(year))
            .map(f64::from)
    };
    let years: Option<Vec<f64>> = order.iter().map(year).collect();
    let days: Option<Vec<i32>> = days.map(|days| order.iter().map(|&place| days[place]).collect());
    *columns = order.iter().map(|&place| columns[place]).collect();
    Ok(match (days, years) {
        (Some(days), _) if days.is_sorted_by(|a, b| a < b) => Times::Days(days),
        (_, Some(values)) if values.is_sorted_by(|a, b| a < b) => Times::Numbers {
            values,
            counted: false,
        },
        _ => Times::Unknown,
    })
}
