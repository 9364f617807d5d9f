//! Wide histories: a row for each animal and a yes-or-no column for each occasion.

use recapture::study::Histories;
use recapture::{Design, Result};
use rustc_hash::FxHashSet;

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::encounters::{Encounters, UNSAMPLED};
use crate::read::gather::records::Records;
use crate::read::gather::times::{DATE_FORMAT, Times, check_same_order, wraps};
use crate::read::source::Source;
use crate::read::survey::shares::{CONVINCING, PLAUSIBLE};
use crate::read::survey::ticks::{are_in_time, is_tagged, occasion_columns};
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, Ticks, is_missing, looks_like_date, natural_order, stem, tick, tick_share,
};
use crate::read::vocabulary::animals::{COVARIATE, FREQ, ID, OCCASIONS, STATUS};
use crate::read::vocabulary::counts::DEAD;

pub(super) const SHAPE: Shape = Shape {
    settings: &[DATE_FORMAT],
    grains: &[Grain::Animal, Grain::Sample, Grain::Other],
    ..Shape::new(
        "capture histories (a 0/1 column for each occasion)",
        &[OCCASIONS, FREQ, ID, DEAD, STATUS, COVARIATE],
        claim,
        Read::Encounters(read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let (source, ticked) = (survey.source, survey.ticked());
    let columns = occasion_columns(source, ticked).unwrap_or_else(|_| ticked.to_vec());
    let shares: Vec<f64> = columns
        .iter()
        .filter_map(|&column| tick_share(column))
        .collect();
    let share = shares.iter().sum::<f64>() / shares.len().max(1) as f64;
    let evidence = match share {
        _ if !source.given(&OCCASIONS).is_empty() => Evidence::Names,
        _ if columns.len() < 2 || share < PLAUSIBLE => return None,
        _ if share <= CONVINCING => Evidence::Slight,
        _ if are_in_time(&columns) || is_tagged(source) => Evidence::Names,
        _ => Evidence::Values,
    };
    let reason = match evidence {
        Evidence::Names if are_in_time(&columns) => {
            "its yes-or-no columns are named in order of time"
        }
        Evidence::Names => "each row is of an animal",
        _ => "several columns say yes or no",
    };
    let claim = Claim::new(Design::Closed, evidence, reason);
    Some(claim.bind(&OCCASIONS, columns))
}

fn read<'a>(survey: &Survey<'a>, _: &Claim, account: &mut Account) -> Result<Encounters<'a>> {
    let source = survey.source;
    let mut columns = occasion_columns(source, survey.ticked())?;
    let times = put_in_order(source, &mut columns, account)?;
    account.role(&OCCASIONS, columns.iter().copied());
    Histories::new(columns.len())?;
    let ticks = Ticks::new(&columns);
    let unsampled = unsampled(&columns);
    let history = |row: Row, codes: &mut Vec<u8>| {
        codes.clear();
        for (place, column) in columns.iter().enumerate() {
            codes.push(match ticks.cell(row, place) {
                _ if unsampled[place] => UNSAMPLED,
                Err(_) if is_missing(column.text(row)) => UNSAMPLED,
                Err(_) if is_state(column.text(row)) => column.text(row).as_bytes()[0],
                caught => b'0' + u8::from(caught?),
            });
        }
        Ok(())
    };
    Records::find(survey, &columns, &[], &history, account)?.encounters(times, &history, account)
}

/// For each column, whether it is missing throughout, and not as the others write "no".
fn unsampled(columns: &[Column]) -> Vec<bool> {
    let rows = columns.first().map_or(&[][..], |column| &column.table.rows);
    let is_empty: Vec<bool> = columns
        .iter()
        .map(|column| column.texts(rows).all(is_missing))
        .collect();
    let others = columns
        .iter()
        .zip(&is_empty)
        .filter(|(_, is_empty)| !**is_empty);
    let nos =
        others.filter_map(|(column, _)| column.texts(rows).find(|text| tick(text) != Some(true)));
    let nos: FxHashSet<&str> = nos.collect();
    let is_no = |column: &Column| {
        rows.first()
            .is_some_and(|&row| nos.contains(column.text(row)))
    };
    columns
        .iter()
        .zip(&is_empty)
        .map(|(column, &is_empty)| is_empty && !is_no(column))
        .collect()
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
            check_same_order(one, other, "the occasions")?;
        }
        days = as_they_stand
            .or(readings.first())
            .map(|reading| reading.days.clone());
        order.sort_by_key(|&place| days.as_ref().map(|days| days[place]));
    } else if let Some(natural) = natural_order(&names).filter(|natural| !wraps(natural)) {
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

fn is_state(text: &str) -> bool {
    text.len() == 1 && text.bytes().all(|code| code.is_ascii_alphanumeric())
}
