//! The occasion of each row of a log, from its labels or its dates.

use std::collections::BTreeSet;

use recapture::{Error, Result, Setting};

use super::dated::{self, Dates, Period};
use super::labelled::labelled;
use super::status;
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, is_number, is_one_of, looks_like_date, tick};

pub(super) const OCCASION: Role = Role::new(
    "occasion",
    &[
        "occasion",
        "occ",
        "sampling occasion",
        "capture occasion",
        "trapping occasion",
        "session",
        "trapping session",
        "trap session",
        "sample",
        "sampling event",
        "capture event",
        "event",
        "period",
        "sampling period",
        "sample period",
        "trip",
        "visit",
        "survey",
        "round",
        "haul",
        "night",
        "trap night",
        "day",
        "sample day",
        "sampling day",
        "week",
        "t",
        "i",
        "occasion id",
        "session id",
        "event id",
        "survey id",
        "trip id",
        "visit id",
        "sampling",
    ],
);
pub(super) const DATE: Role = Role::new(
    "date",
    &[
        "date",
        "capture date",
        "date captured",
        "date caught",
        "date capture",
        "catch date",
        "survey date",
        "sample date",
        "sampling date",
        "date sampled",
        "event date",
        "trap date",
        "encounter date",
        "observation date",
        "obs date",
        "date time",
        "capture date time",
        "timestamp",
        "dates",
        "day of year",
        "doy",
        "julian day",
        "julian date",
        "julian",
        "yday",
        "datum",
        "fecha",
    ],
);

pub(super) const DATE_FORMAT: Setting = Setting::new(
    "date-format",
    "FORMAT",
    "How dates are written, where they could be read two ways: dmy, mdy, ymd or a pattern such as %d/%m/%Y",
);
pub(super) const OCCASION_BY: Setting = Setting::new(
    "occasion-by",
    "PERIOD",
    "How a log's dates are grouped into occasions [default: day]",
)
.one_of(Period::NAMES);
pub(super) const OCCASION_ORDER: Setting = Setting::new(
    "occasion-order",
    "A,B,C",
    "A log's occasion labels from first to last, where they have no natural order",
);

/// The columns that say when each row was caught.
pub(super) struct Timing<'a> {
    pub label: Option<Column<'a>>,
    pub dates: Option<Dates<'a>>,
    /// The year, if the labels are seasons or weeks.
    year: Option<Column<'a>>,
}

impl<'a> Timing<'a> {
    pub fn is_in(source: &Source) -> bool {
        Timing::find(source).map_or(true, |timing| {
            timing.label.is_some() || timing.dates.is_some()
        })
    }

    /// One column, of labels or of dates as its values show.
    pub fn of(column: Column<'a>) -> Self {
        let is_dated = column
            .share(looks_like_date)
            .is_some_and(|share| share > 0.5)
            && !are_paired_numbers(column);
        Self {
            label: (!is_dated).then_some(column),
            dates: is_dated.then_some(Dates::Whole(column)),
            year: None,
        }
    }

    /// An occasion column wins over dates, unless the options speak of the dates.
    pub fn find(source: &'a Source) -> Result<Self> {
        let dates = Dates::find(source)?;
        let mut labels = source.candidates(&OCCASION);
        if source.given(&OCCASION).is_empty() {
            let used = dates.iter().flat_map(Dates::columns).collect::<Vec<_>>();
            labels.retain(|column| !used.contains(column) && column.sample().next().is_some());
            if dates.is_some() || labels.len() > 1 {
                labels.retain(|&column| numbers_occasions(column, dates.is_some()));
            }
            if dates.is_some()
                && (source.options.get("occasion-by").is_some() || !source.given(&DATE).is_empty())
            {
                labels.clear();
            }
        }
        match sole_label(source, &labels)? {
            Some(label) if dates.is_none() => Ok(Self {
                year: year_around(source, label),
                ..Self::of(label)
            }),
            Some(label) if Self::of(label).label.is_none() => Ok(Self::of(label)),
            None if dates.is_none() => {
                let label = Dates::period_column(source);
                let year = label.and_then(|label| year_around(source, label));
                Ok(Self { label, dates, year })
            }
            label => Ok(Self {
                label,
                dates,
                year: None,
            }),
        }
    }

    pub fn columns(&self) -> Vec<Column<'a>> {
        let dates = self.dates.iter().flat_map(Dates::columns);
        self.label
            .into_iter()
            .chain(self.year)
            .chain(dates)
            .collect()
    }

    pub fn record(&self, account: &mut Account) {
        account.role(&OCCASION, self.label.into_iter().chain(self.year));
        if let (None, Some(dates)) = (self.label, &self.dates) {
            dates.record(account);
        }
    }
}

/// The column of years, if there are several and `label` names parts of a year.
fn year_around<'a>(source: &'a Source, label: Column) -> Option<Column<'a>> {
    let is_part = label.is_called(&["season", "week"]) && Timing::of(label).label.is_some();
    dated::varying_year(source).filter(|_| is_part)
}

/// Whether labels are the likes of `2-1`, or of the winter `2009/10`, and so no dates.
fn are_paired_numbers(column: Column) -> bool {
    column.sample().all(|label| {
        let numbers = label.split_once(['-', '/', '_']);
        let numbers = numbers.and_then(|(a, b)| a.parse::<u32>().ok().zip(b.parse::<u32>().ok()));
        numbers.is_some_and(|(first, second)| match first {
            1800..2200 => (first + 1) % 100 == second % 100,
            _ => label.contains('-') && !column.is_called(&["day", "night"]),
        })
    })
}

/// Whether a column that is named like an occasion is one, given that there is another candidate.
fn numbers_occasions(column: Column, has_dates: bool) -> bool {
    let labels = Labels::of(column.sample());
    let is_serial = labels.names.len() == labels.codes.len() && labels.codes.len() > 12;
    let is_time_of_day = |name: &&str| {
        (tick(name).is_some() && !is_number(name))
            || is_one_of(
                name,
                &[
                    "am",
                    "pm",
                    "morning",
                    "afternoon",
                    "evening",
                    "day",
                    "night",
                ],
            )
    };
    let is_part_of_date =
        has_dates && (column.is_called(&["day", "t"]) || labels.names.iter().all(is_time_of_day));
    labels.names.len() > 1 && !is_serial && !is_part_of_date && !status::is_status(column)
}

/// The first of `columns`, if it is the surest or the others divide the rows as it does.
fn sole_label<'a>(source: &Source, columns: &[Column<'a>]) -> Result<Option<Column<'a>>> {
    let [first, others @ ..] = columns else {
        return Ok(None);
    };
    if !others.is_empty() && !first.is_called(&["occasion"]) {
        let codes = |column: &Column| Labels::of(column.texts(&source.table.rows)).codes;
        let own = codes(first);
        if let Some(&other) = others.iter().find(|other| codes(other) != own) {
            return Err(source.ambiguous(&OCCASION, *first, other));
        }
    }
    Ok(Some(*first))
}

/// Occasions in order, and the one that each row belongs to.
#[derive(Debug, Default)]
pub(super) struct Occasions {
    pub names: Vec<String>,
    /// Each row's place in `names`.
    pub codes: Vec<u32>,
    pub times: Times,
}

/// When each occasion was.
#[derive(Debug, Default, Clone)]
pub(super) enum Times {
    #[default]
    Unknown,
    /// Numbers in the file's own unit; `counted` if they count the occasions one by one.
    Numbers { values: Vec<f64>, counted: bool },
    /// Days, as a spreadsheet counts them.
    Days(Vec<i32>),
}

impl Times {
    /// The dates or years of the occasions at `places`; nothing if they have neither.
    pub fn names(&self, places: &[usize]) -> Vec<String> {
        let is_year = |value: &f64| value.fract() == 0.0 && (1800.0..2200.0).contains(value);
        let places = places.iter();
        match self {
            Self::Days(days) => places.map(|&place| Period::Day.name(days[place])).collect(),
            Self::Numbers { values, .. } if values.iter().all(is_year) => {
                places.map(|&place| values[place].to_string()).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Occasions {
    pub fn read(
        source: &Source,
        timing: &Timing,
        rows: &[Row],
        account: &mut Account,
    ) -> Result<Self> {
        let period = Period::given(source.options)?;
        match (timing.label, &timing.dates) {
            (Some(label), _) if period.is_none() => {
                let occasions = labelled(source, label, timing.dates.as_ref(), rows, account)?;
                match timing.year {
                    Some(year) => occasions.within_years(year, rows, account),
                    None => Ok(occasions),
                }
            }
            (None, Some(dates)) => {
                let period = period.unwrap_or(Period::Day);
                Ok(dated(&dates.days(source, rows, period, account)?, period))
            }
            (Some(label), _) => Err(Error::usage(format!(
                "--occasion-by needs dates, but the occasions are in the column \"{}\"",
                label.name()
            ))
            .with_remedy("Name the dates with --column date=NAME, or leave the option out.")),
            (None, None) => source.need(&OCCASION).map(|_| Self::default()),
        }
    }

    /// These occasions over again in each year.
    fn within_years(self, year: Column, rows: &[Row], account: &mut Account) -> Result<Self> {
        let pair = |(&row, &code): (&Row, &u32)| Ok((year.count(row)?, code));
        let pairs: Vec<(u64, u32)> = rows
            .iter()
            .zip(&self.codes)
            .map(pair)
            .collect::<Result<_>>()?;
        let distinct: Vec<_> = BTreeSet::from_iter(pairs.iter().copied())
            .into_iter()
            .collect();
        account.note("The occasions start afresh in each year.");
        let name = |&(year, code): &(u64, u32)| format!("{} {year}", self.names[code as usize]);
        let code = |pair| distinct.partition_point(|other| other < pair) as u32;
        Ok(Self {
            names: distinct.iter().map(name).collect(),
            codes: pairs.iter().map(code).collect(),
            times: Times::Unknown,
        })
    }
}

fn dated(days: &[i32], period: Period) -> Occasions {
    let distinct: rustc_hash::FxHashSet<i32> = days.iter().copied().collect();
    let mut distinct: Vec<i32> = distinct.into_iter().collect();
    distinct.sort_unstable();
    let first = distinct.first().copied().unwrap_or(0);
    let mut places = vec![
        0;
        distinct
            .last()
            .map_or(0, |last| (last - first) as usize + 1)
    ];
    for (place, day) in (0..).zip(&distinct) {
        places[(day - first) as usize] = place;
    }
    Occasions {
        names: distinct.iter().map(|&day| period.name(day)).collect(),
        codes: days
            .iter()
            .map(|day| places[(day - first) as usize])
            .collect(),
        times: Times::Days(distinct),
    }
}
