//! The dates of a log's rows, in one column or in several, grouped into days, weeks, months or years.

use recapture::{Design, Error, Result};
use rustc_hash::FxHashMap;

use super::times::{Period, day_ranks};
use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::survey::timing::{Dates, varying_year};
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, Labels, NO_YEAR, day_of, fold, is_missing, month_number, shorten,
};
use crate::read::vocabulary::times::YEAR;

impl Dates<'_> {
    /// The first day of each row's `period`.
    pub fn days(
        &self,
        source: &Source,
        rows: &[Row],
        period: Period,
        account: &mut Account,
    ) -> Result<Vec<i32>> {
        match self {
            Self::Whole(column) => whole_days(source, *column, rows, period, account),
            Self::Split(parts) => split_days(parts, rows, period),
        }
    }

    /// The first day of each row's `period`, if the dates can be read.
    pub fn readable(&self, source: &Source, rows: &[Row], period: Period) -> Option<Vec<i32>> {
        self.days(source, rows, period, &mut Account::default())
            .ok()
    }

    /// The first, mean and last day of each label's rows, if the dates can be read.
    pub fn spans(&self, source: &Source, rows: &[Row], labels: &Labels) -> Option<Vec<[i32; 3]>> {
        let days = self.readable(source, rows, Period::Day)?;
        let mut tallies = vec![(i32::MAX, i32::MIN, 0_i64, 0_i64); labels.names.len()];
        for (&code, day) in labels.codes.iter().zip(days) {
            let (first, last, sum, count) = &mut tallies[code as usize];
            (*first, *last, *sum, *count) = (
                day.min(*first),
                day.max(*last),
                *sum + i64::from(day),
                *count + 1,
            );
        }
        let span = |(first, last, sum, count): (i32, i32, i64, i64)| {
            [first, ((sum + count / 2) / count) as i32, last]
        };
        Some(tallies.into_iter().map(span).collect())
    }
}

fn whole_days(
    source: &Source,
    column: Column,
    rows: &[Row],
    period: Period,
    account: &mut Account,
) -> Result<Vec<i32>> {
    let mut labels = Labels::of(column.texts(rows).map(Calendar::without_time));
    if labels.fill_down() {
        account.note_filled_down(column);
    }
    let cell = |place: usize| (column, rows[place]);
    label_days(source, &labels, &cell, period, account)
}

/// The first day of the `period` of each of `cells`, which may be in several columns.
pub(crate) fn cell_days(
    source: &Source,
    cells: &[(Column, Row)],
    period: Period,
    account: &mut Account,
) -> Result<Vec<i32>> {
    let texts = cells
        .iter()
        .map(|&(column, row)| Calendar::without_time(column.text(row)));
    label_days(
        source,
        &Labels::of(texts),
        &|place| cells[place],
        period,
        account,
    )
}

/// The day of each of `labels.codes`, whose places `cell` finds in the table.
fn label_days<'a>(
    source: &'a Source,
    labels: &Labels,
    cell: &dyn Fn(usize) -> (Column<'a>, Row),
    period: Period,
    account: &mut Account,
) -> Result<Vec<i32>> {
    let format = DateFormat::given(source.options)?;
    let mut readings = Calendar::readings(&labels.names, format.as_ref()).map_err(|code| {
        let ((column, row), text) = (cell(labels.first(code)), labels.names[code]);
        match format {
            _ if is_missing(text) => column
                .unexpected(row, "a date")
                .with_remedy("Give each capture its date, or remove the row."),
            Some(_) => column
                .unexpected(row, "a date in the format given")
                .with_remedy("Correct the date, or --date-format."),
            None => column
                .unexpected(row, "a date written like the others")
                .with_remedy("Write every date one way, best as 2024-05-31, or remove the row."),
        }
    })?;
    let unturned = readings[0].days.clone();
    let differing = |other: &Calendar| {
        unturned
            .iter()
            .zip(&other.days)
            .position(|(one, other)| one != other)
            .unwrap_or(0)
    };
    let example = readings
        .get(1)
        .map(|other| (differing(other), other.clone()));
    for reading in &mut readings {
        reading
            .days
            .iter_mut()
            .for_each(|day| *day = period.start(*day));
    }
    let (first, others) = (&readings[0], &readings[1..]);
    if let Some((code, other)) = example {
        let (text, one, another) = (
            shorten(labels.names[code]),
            written(unturned[code], first),
            written(other.days[code], &other),
        );
        // The order alone is enough unless the time between occasions is used.
        if source.wanted == Some(Design::Open)
            || others
                .iter()
                .any(|other| day_ranks(&other.days) != day_ranks(&first.days))
        {
            let (column, row) = cell(labels.first(code));
            let error = column.error(
                row,
                format!(
                    "the date {text} could be {one} or {another}, and no other date settles it"
                ),
            );
            return Err(error.with_remedy(offer(
                "Say which",
                [first, &other].map(|reading| {
                    source
                        .call()
                        .option("date-format", reading.order.to_string())
                }),
            )));
        }
        account.note(format!(
            "The date {text} is taken as {one}. As {another}, the occasions would be the same."
        ));
    }
    if let Some(year) = varying_year(source).filter(|_| !first.has_years()) {
        account.role(&YEAR, [year]);
        let day = |(place, &code): (usize, &u32)| {
            let (_, row) = cell(place);
            let day = first.in_year(unturned[code as usize], year.count(row)? as i64);
            let day = day.ok_or_else(|| {
                year.unexpected(row, "a year that has this date")
                    .with_remedy("Correct the date, and write the year with four digits.")
            });
            Ok(period.start(day?))
        };
        return labels.codes.iter().enumerate().map(day).collect();
    }
    if !first.has_years() {
        if period == Period::Year {
            return Err(Error::data("the dates have no year to group them by")
                .in_column(cell(0).0.name())
                .with_remedy("Add the year to each date."));
        }
        let start = first.days.iter().min().copied().unwrap_or(0);
        if first.order != "j" {
            account.note(format!(
                "The dates have no year, and are taken to run from {}.",
                written(start, first)
            ));
        }
    }
    Ok(labels
        .codes
        .iter()
        .map(|&code| first.days[code as usize])
        .collect())
}

/// A day in words, which cannot be misread.
fn written(day: i32, calendar: &Calendar) -> String {
    let pattern = if calendar.has_years() {
        "%-d %B %Y"
    } else {
        "%-d %B"
    };
    Calendar::date(day).strftime(pattern).to_string()
}

fn split_days(parts: &[Option<Column>; 3], rows: &[Row], period: Period) -> Result<Vec<i32>> {
    let mut known: FxHashMap<[&str; 3], i32> = FxHashMap::default();
    let day = |&row: &Row| {
        let texts = parts.map(|column| column.map_or("", |column| column.text(row)));
        if let Some(&day) = known.get(&texts) {
            return Ok(day);
        }
        let day = period.start(split_day(parts, row)?);
        known.insert(texts, day);
        Ok(day)
    };
    rows.iter().map(day).collect()
}

fn split_day(&[year, month, day]: &[Option<Column>; 3], row: Row) -> Result<i32> {
    let refuse = |column: Column, wanted: &str| {
        column
            .unexpected(row, wanted)
            .with_remedy("Correct the date, or remove the row.")
    };
    let number = |column: Option<Column>, wanted: &str, range: std::ops::RangeInclusive<u64>| {
        let read = |column: Column| {
            let named = month_number(fold(column.text(row)).trim_end_matches('.'))
                .filter(|_| Some(column) == month);
            let number = named.map(u64::from).or_else(|| column.count(row).ok());
            number
                .filter(|number| range.contains(number))
                .map(|number| number as i64)
                .ok_or_else(|| refuse(column, wanted))
        };
        column.map(read).transpose()
    };
    let in_year = match number(year, "a year", 0..=2399)?.unwrap_or(NO_YEAR) {
        short @ 0..50 => 2000 + short,
        short @ 50..100 => 1900 + short,
        full => full,
    };
    let in_month = number(month, "a month", 1..=12)?;
    let on_day = number(day, "a day", 1..=366)?.unwrap_or(1);
    let found = match in_month {
        Some(in_month) => day_of(in_year, in_month, on_day),
        None => day_of(in_year, 1, 1).map(|first| first + on_day as i32 - 1),
    };
    match (found, day.filter(|_| in_year >= 1600).or(year)) {
        (None, Some(column)) => Err(refuse(column, "part of a date that exists")),
        (found, _) => Ok(found.unwrap_or(0)),
    }
}
