//! Occasions that a log names by labels, put in order.

use recapture::{Error, Result, words};

use super::times::{OCCASION_ORDER, Occasions, Times, wraps};
use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::survey::timing::{Dates, signs_losses};
use crate::read::table::Column;
use crate::read::values::{Calendar, Labels, fold, is_missing, is_number, natural_order, shorten};

/// Names under which occasions are counted one by one, so that a missing number caught nothing.
const COUNTED: [&str; 9] = [
    "occasion",
    "occ",
    "sampling occasion",
    "capture occasion",
    "trapping occasion",
    "sample",
    "session",
    "night",
    "visit",
];

pub(crate) fn labelled(
    source: &Source,
    column: Column,
    dates: Option<&Dates>,
    rows: &[Row],
    account: &mut Account,
) -> Result<Occasions> {
    let is_signed = signs_losses(source, column);
    let texts = column.texts(rows);
    let mut labels =
        Labels::of(texts.map(|text| text.strip_prefix('-').filter(|_| is_signed).unwrap_or(text)));
    if labels.fill_down() {
        account.note_filled_down(column);
    }
    let labels = merge_equal_numbers(column, labels);
    let numeric = labels.names.iter().filter(|name| is_number(name)).count();
    let is_stray = |name: &&str| {
        is_missing(name)
            || (numeric > 1
                && 2 * numeric > labels.names.len()
                && !name.starts_with(char::is_numeric))
    };
    if let Some(code) = labels.names.iter().position(is_stray) {
        let remedy = match labels.names[code].starts_with('-') && is_number(labels.names[code]) {
            true => offer(
                "If a negative number stands for no occasion, leave those rows out",
                [source.call().only(column, ">= 0")],
            ),
            false => "Give each capture its occasion, or remove the row.".to_owned(),
        };
        return Err(column
            .unexpected(rows[labels.first(code)], "an occasion")
            .with_remedy(remedy));
    }
    let spans = dates.and_then(|dates| dates.spans(source, rows, &labels));
    let order = order(source, column, &labels, spans.as_deref(), account)?;
    let mut places = vec![0; order.len()];
    for (place, &code) in (0..).zip(&order) {
        places[code] = place;
    }
    let names: Vec<String> = order
        .iter()
        .map(|&code| labels.names[code].to_owned())
        .collect();
    let spans: Option<Vec<[i32; 3]>> =
        spans.map(|spans| order.iter().map(|&code| spans[code]).collect());
    if let Some(spans) = spans.as_ref().filter(|_| source.by().is_empty())
        && let Some(place) = spans.windows(2).position(|pair| pair[0][2] > pair[1][0])
    {
        let (last, first) = (
            Calendar::date(spans[place][2]),
            Calendar::date(spans[place + 1][0]),
        );
        account.warn("overlapping-occasions", format!(
            "Occasion {} runs to {last}, but occasion {} starts on {first}. If the file holds several studies, separate them with --by; to go by the dates, add --occasion-by day.",
            shorten(&names[place]), shorten(&names[place + 1])
        ));
    }
    let ends = spans
        .iter()
        .flatten()
        .map(|&[first, _, last]| [first, last])
        .collect();
    let times = uneven_days(spans).unwrap_or_else(|| numbers(column, &names));
    Ok(Occasions {
        emptied: Default::default(),
        names,
        codes: labels
            .codes
            .iter()
            .map(|&code| places[code as usize])
            .collect(),
        times,
        spans: ends,
    })
}

/// `1`, `01` and `1.0` are one occasion.
fn merge_equal_numbers<'a>(column: Column, mut labels: Labels<'a>) -> Labels<'a> {
    let whole = |name: &str| {
        column
            .table
            .grid
            .decimal
            .number(name)
            .filter(|number| number.fract() == 0.0)
    };
    let keys: Vec<String> = labels
        .names
        .iter()
        .map(|name| whole(name).map_or_else(|| fold(name), |number| number.to_string()))
        .collect();
    let merged = Labels::of(keys.iter().map(String::as_str));
    if merged.names.len() < keys.len() {
        let mut kept = 0;
        let mut codes = merged.codes.iter();
        labels.names.retain(|_| {
            let is_first = codes.next() == Some(&kept);
            kept += u32::from(is_first);
            is_first
        });
        labels
            .codes
            .iter_mut()
            .for_each(|code| *code = merged.codes[*code as usize]);
    }
    labels
}

/// The labels' codes from first to last: as given, by number, by date, by their words, or as they
/// come in the file.
fn order(
    source: &Source,
    column: Column,
    labels: &Labels,
    spans: Option<&[[i32; 3]]>,
    account: &mut Account,
) -> Result<Vec<usize>> {
    let names = &labels.names;
    let mut order: Vec<usize> = (0..names.len()).collect();
    let given: Vec<String> = source
        .options
        .list(OCCASION_ORDER.name)
        .into_iter()
        .map(fold)
        .collect();
    if !given.is_empty() {
        let place = |code: usize| given.iter().position(|name| *name == fold(names[code]));
        if let Some(code) = order.iter().find(|&&code| place(code).is_none()) {
            return Err(Error::usage(format!(
                "--occasion-order leaves out the occasion \"{}\"",
                shorten(names[*code])
            )));
        }
        order.sort_by_cached_key(|&code| place(code));
        return Ok(order);
    }
    let has_digits = names
        .iter()
        .all(|name| name.contains(|c: char| c.is_ascii_digit()));
    let natural = natural_order(names);
    match (natural, spans) {
        (Some(natural), _) if has_digits => return Ok(natural),
        (_, Some(spans)) => order.sort_by_key(|&code| spans[code][1]),
        // Months and weekdays go round: November, December, January.
        (Some(natural), None) if !(labels.is_in_blocks() && wraps(&natural)) => order = natural,
        _ if labels.is_in_blocks() => {}
        _ => {
            let shown: Vec<String> = names.iter().take(8).map(|name| shorten(name)).collect();
            let error = Error::data(format!(
                "the occasions {} have no clear order",
                words::all_of(&shown)
            ))
            .in_column(column.name());
            return Err(error.with_remedy(offer(
                "List them from first to last, as with",
                [source
                    .call()
                    .option(OCCASION_ORDER.name, names[..names.len().min(50)].join(","))],
            )));
        }
    }
    let shown: Vec<String> = order
        .iter()
        .take(12)
        .map(|&code| shorten(names[code]))
        .collect();
    account.note(format!(
        "The occasions run {}{}.",
        shown.join(", "),
        if order.len() > 12 { " and so on" } else { "" }
    ));
    Ok(order)
}

/// The middle day of each occasion, if they are far from evenly spaced.
fn uneven_days(spans: Option<Vec<[i32; 3]>>) -> Option<Times> {
    let days: Vec<i32> = spans?.iter().map(|span| span[1]).collect();
    let steps = days.windows(2).map(|pair| pair[1] - pair[0]);
    let (shortest, longest) = (steps.clone().min()?, steps.max()?);
    (shortest > 0 && 4 * longest > 5 * shortest).then_some(Times::Days(days))
}

fn numbers(column: Column, names: &[String]) -> Times {
    let values: Option<Vec<f64>> = names
        .iter()
        .map(|name| column.table.grid.decimal.number(name))
        .collect();
    let Some(values) = values.filter(|values| values.is_sorted_by(|a, b| a < b)) else {
        return Times::Unknown;
    };
    let is_small =
        |value: &f64| value.fract() == 0.0 && (0.0..=2.0 * names.len() as f64).contains(value);
    let counted = column.is_called(&COUNTED) && values.iter().all(is_small);
    let is_time = column.is_called(&["day", "week", "month", "year", "night", "t"])
        || values.iter().all(|value| (1800.0..2200.0).contains(value));
    if counted || is_time {
        Times::Numbers { values, counted }
    } else {
        Times::Unknown
    }
}
