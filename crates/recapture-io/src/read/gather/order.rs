//! Putting strata and the rows of a summary in order, where their labels are dates or numbers.

use recapture::Result;
use recapture::study::Strata;

use super::times::wraps;
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, fold, looks_like_date, month_number, natural_order, stem,
};

/// The days in a month, and the weeks and days in a year, after which their numbers start again.
const CYCLES: [u32; 3] = [31, 53, 366];

/// The places of `labels` from first to last, if they are dates or are numbered alike.
fn in_time(source: &Source, labels: &[&str]) -> Result<Option<Vec<usize>>> {
    let format = DateFormat::given(source.options)?;
    if labels.iter().all(|label| looks_like_date(label)) {
        let readings = Calendar::readings(labels, format.as_ref()).unwrap_or_default();
        let as_they_stand = readings.iter().find(|reading| reading.days.is_sorted());
        if let Some(reading) = as_they_stand.or(readings.first()) {
            let mut order: Vec<usize> = (0..labels.len()).collect();
            order.sort_by_key(|&place| reading.days[place]);
            return Ok(Some(order));
        }
    }
    let shared = labels.first().and_then(|first| stem(first));
    let is_numbered = |label: &&str| {
        let is_plain = match (numbers(label).count(), months(label).count()) {
            (0, months) => months < 2,
            (1, 0) => true,
            // A range, or a year and its week; but `28.6` and `28/6` may be days.
            (2, 0) => !label.contains(['.', ',', '/']),
            _ => false,
        };
        is_plain && stem(label) == shared
    };
    let order = (shared.is_some() && labels.iter().all(is_numbered)).then(|| natural_order(labels));
    Ok(order.flatten().map(|order| turned(labels, order)))
}

fn numbers(label: &str) -> impl Iterator<Item = u32> {
    let runs = label.split(|character: char| !character.is_ascii_digit());
    runs.filter_map(|run| run.parse().ok())
}

fn months(label: &str) -> impl Iterator<Item = u32> {
    let words = label.split(|character: char| !character.is_alphabetic());
    words.filter_map(|word| month_number(&fold(word)).map(u32::from))
}

/// `order`, started after the longest gap if the labels run over the end of a year or a month.
fn turned(labels: &[&str], mut order: Vec<usize>) -> Vec<usize> {
    let value = |&place: &usize| numbers(labels[place]).chain(months(labels[place])).next();
    let values: Option<Vec<u32>> = order.iter().map(value).collect();
    let Some(values) = values.filter(|values| values.is_sorted() && !order.is_sorted()) else {
        return order;
    };
    let (first, last) = (values[0], values[values.len() - 1]);
    let cycle = match months(labels[0]).next() {
        Some(_) => Some(12),
        None => CYCLES.into_iter().find(|&cycle| cycle >= last),
    };
    let around = cycle.map_or(u32::MAX, |cycle| (cycle + first).saturating_sub(last));
    let gaps = values.windows(2).map(|pair| pair[1] - pair[0]).zip(1..);
    let (gap, start) = gaps.max().unwrap_or_default();
    if around < gap {
        order.rotate_left(start);
    } else if around - gap <= 1 && wraps(&order) {
        // A whole year may start anywhere, so the file's own start stands.
        order.sort_unstable();
    }
    order
}

/// `rows` in the order of their labels in `column`, if those have one.
pub(crate) fn rows_in_time(source: &Source, column: Column, rows: &[Row]) -> Result<Vec<Row>> {
    let labels: Vec<&str> = column.texts(rows).collect();
    Ok(match in_time(source, &labels)? {
        Some(order) => order.into_iter().map(|place| rows[place]).collect(),
        None => rows.to_vec(),
    })
}

/// What becomes of strata whose labels have no order of their own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unordered {
    /// A table's author put neighbours side by side.
    Stay,
    /// In a log, which comes first is an accident.
    ByAlphabet,
}

/// `study` with its strata in order, since only neighbours are pooled. Groups that are given by
/// position count in the file's order, so with those it stays as it is.
pub(crate) fn strata_in_order(
    source: &Source,
    study: Strata,
    unordered: Unordered,
    account: &mut Account,
) -> Result<Strata> {
    let order = |labels: &[String]| -> Result<Vec<usize>> {
        let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        Ok(in_time(source, &labels)?.unwrap_or_else(|| {
            let mut order: Vec<usize> = (0..labels.len()).collect();
            if unordered == Unordered::ByAlphabet && natural_order(&labels).is_none() {
                order.sort_by_cached_key(|&place| fold(labels[place]));
            }
            order
        }))
    };
    let (rows, columns) = (
        order(study.release_labels())?,
        order(study.recovery_labels())?,
    );
    let is_given = |option: &&str| source.options.get(option).is_some();
    if (rows.is_sorted() && columns.is_sorted())
        || ["pool-rows", "pool-columns"].iter().any(is_given)
    {
        return Ok(study);
    }
    account.note(
        "The strata were put in order of their labels. --pool-rows and --pool-columns count them \
         as they were before that.",
    );
    Ok(study.reordered(&rows, &columns))
}
