//! The dates of a log's rows, in one column or in several, grouped into days, weeks, months or years.

use recapture::{Design, Error, Options, Result};
use rustc_hash::FxHashMap;

use super::occasions::{DATE, OCCASION};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, Labels, NO_YEAR, day_of, fold, is_missing, looks_like_date, month_number,
    shorten,
};

pub(super) const YEAR: Role = Role::new("year", &["year", "yr", "yyyy", "yy"]);
pub(super) const MONTH: Role = Role::new("month", &["month", "mon", "mo"]);
pub(super) const DAY: Role = Role::new(
    "day",
    &[
        "day",
        "day of month",
        "dd",
        "day of year",
        "doy",
        "julian day",
        "julian date",
        "julian",
        "yday",
    ],
);

/// What `--occasion-by` makes one occasion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Period {
    Day,
    Week,
    Month,
    Year,
}

impl Period {
    pub const NAMES: &[&str] = &["day", "week", "month", "year"];

    pub fn given(options: &Options) -> Result<Option<Self>> {
        Ok(options
            .choice("occasion-by", Self::NAMES)?
            .map(|name| match name {
                "week" => Self::Week,
                "month" => Self::Month,
                "year" => Self::Year,
                _ => Self::Day,
            }))
    }

    /// The first day of the period in which `day` falls. A week starts on Monday.
    fn start(self, day: i32) -> i32 {
        let date = Calendar::date(day);
        day - match self {
            Self::Day => 0,
            Self::Week => date.weekday().to_monday_zero_offset().into(),
            Self::Month => i32::from(date.day()) - 1,
            Self::Year => i32::from(date.day_of_year()) - 1,
        }
    }

    pub fn name(self, day: i32) -> String {
        let date = Calendar::date(day);
        if i64::from(date.year()) <= NO_YEAR + 1 {
            let pattern = if self == Self::Month { "%b" } else { "%d %b" };
            return date.strftime(pattern).to_string();
        }
        let mut name = date.to_string();
        name.truncate(match self {
            Self::Year => 4,
            Self::Month => 7,
            _ => 10,
        });
        name
    }
}

/// Where a log keeps its dates.
pub(super) enum Dates<'a> {
    Whole(Column<'a>),
    /// At least two of a year, a month and a day, which without a month is of the year.
    Split([Option<Column<'a>>; 3]),
}

impl<'a> Dates<'a> {
    pub fn find(source: &'a Source) -> Result<Option<Self>> {
        let called = |name: &str| source.free().find(|column| column.is_called(&[name]));
        let parts = [
            source.find(&YEAR)?,
            source
                .find(&MONTH)?
                .or_else(|| called("mm").filter(|_| called("dd").is_some())),
            source.find(&DAY)?,
        ];
        let is_split = parts.iter().flatten().count() > 1;
        let is_given = [YEAR, MONTH, DAY]
            .iter()
            .any(|role| !source.given(role).is_empty());
        let whole = source
            .find(&DATE)?
            .filter(|&column| column.sample().next().is_some());
        if is_split && (is_given || whole.is_none() || parts.contains(&whole)) {
            return Ok(Some(Self::Split(parts)));
        }
        if whole.is_some() {
            return Ok(whole.map(Self::Whole));
        }
        let is_dated = |column: &Column| {
            column
                .sample()
                .take(20)
                .filter(|text| looks_like_date(text))
                .count()
                * 2
                > column.sample().take(20).count()
        };
        let by_values: Vec<Column> = source
            .free()
            .filter(is_dated)
            .filter(|column| {
                !column.is_called(&["season"]) && !column.is_called(OCCASION.spellings)
            })
            .filter(|column| !column.is_called(super::long::ID.spellings))
            .take(2)
            .collect();
        match source.only(&DATE, &by_values) {
            Err(_) if source.has(&OCCASION) => Ok(None),
            found => Ok(found?.map(Self::Whole)),
        }
    }

    /// A lone column of years, months or seasons, which then are the occasions.
    pub fn period_column(source: &'a Source) -> Option<Column<'a>> {
        let is_period = |column: &Column| {
            column.is_called(&["year", "yr", "month", "season", "time", "pass", "run"])
        };
        let is_finer = |column: &Column| {
            column.is_called(&["season"]) && Labels::of(column.sample()).names.len() > 1
        };
        source
            .free()
            .find(is_finer)
            .or_else(|| source.free().find(is_period))
    }

    pub fn columns(&self) -> Vec<Column<'a>> {
        match self {
            Self::Whole(column) => vec![*column],
            Self::Split(parts) => parts.iter().flatten().copied().collect(),
        }
    }

    pub fn record(&self, account: &mut Account) {
        match self {
            Self::Whole(column) => account.role(&DATE, [*column]),
            Self::Split(parts) => {
                for (role, column) in [YEAR, MONTH, DAY].iter().zip(parts) {
                    account.role(role, *column);
                }
            }
        }
    }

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

    /// The first, mean and last day of each label's rows, if the dates can be read.
    pub fn spans(&self, source: &Source, rows: &[Row], labels: &Labels) -> Option<Vec<[i32; 3]>> {
        let days = self
            .days(source, rows, Period::Day, &mut Account::default())
            .ok()?;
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

/// The column of years, if it holds more than one.
pub(super) fn varying_year<'a>(source: &'a Source) -> Option<Column<'a>> {
    let varies = |year: &Column| year.is_numeric() && Labels::of(year.sample()).names.len() > 1;
    source.candidates(&YEAR).into_iter().find(varies)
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
    let format = DateFormat::given(source.options)?;
    let mut readings = Calendar::readings(&labels.names, format.as_ref()).map_err(|code| {
        let (row, text) = (rows[labels.first(code)], labels.names[code]);
        match format {
            _ if is_missing(text) => column
                .unexpected(row, "a date")
                .with_remedy("Give each capture its date, or remove the row."),
            Some(_) => column
                .unexpected(row, "a date in the format given")
                .with_remedy("Correct the date, or --date-format."),
            None => column
                .unexpected(row, "a date written like the others")
                .with_remedy("Write every date one way, best as 2024-05-31."),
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
                .any(|other| ranks(&other.days) != ranks(&first.days))
        {
            let error = column.error(
                rows[labels.first(code)],
                format!(
                    "the date {text} could be {one} or {another}, and no other date settles it"
                ),
            );
            return Err(error.with_remedy(format!(
                "Say which with --date-format {} or --date-format {}.",
                first.order, other.order
            )));
        }
        account.note(format!(
            "The date {text} is taken as {one}. As {another}, the occasions would be the same."
        ));
    }
    if let Some(year) = varying_year(source).filter(|_| !first.has_years()) {
        account.role(&YEAR, [year]);
        let day = |(&row, &code): (&Row, &u32)| {
            let day = first.in_year(unturned[code as usize], year.count(row)? as i64);
            let day = day.ok_or_else(|| {
                year.unexpected(row, "a year that has this date")
                    .with_remedy("Correct the date, and write the year with four digits.")
            });
            Ok(period.start(day?))
        };
        return rows.iter().zip(&labels.codes).map(day).collect();
    }
    if !first.has_years() {
        if period == Period::Year {
            return Err(Error::data("the dates have no year to group them by")
                .in_column(column.name())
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

pub(super) fn ranks(days: &[i32]) -> Vec<usize> {
    let mut sorted = days.to_vec();
    sorted.sort_unstable();
    days.iter()
        .map(|day| sorted.partition_point(|other| other < day))
        .collect()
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
