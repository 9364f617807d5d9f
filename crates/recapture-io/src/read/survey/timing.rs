//! Which columns say when each row was caught.

use recapture::Result;

use super::shares::HALF;
use super::status::is_status;
use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::gather::times::Period;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, is_number, is_one_of, looks_like_date, tick};
use crate::read::vocabulary::animals::{ID, SESSIONS};
use crate::read::vocabulary::times::{DATE, DAY, MONTH, OCCASION, YEAR};

/// The columns that say when each row was caught.
#[derive(Clone)]
pub(crate) struct Timing<'a> {
    pub label: Option<Column<'a>>,
    pub dates: Option<Dates<'a>>,
    /// The year, if the labels are seasons or weeks.
    pub year: Option<Column<'a>>,
}

impl<'a> Timing<'a> {
    /// One column, of labels or of dates as its values show.
    pub fn of(column: Column<'a>) -> Self {
        let is_dated = column
            .share(looks_like_date)
            .is_some_and(|share| share > HALF)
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
            let has = |name| source.options.get(name).is_some();
            if dates.is_some()
                && (has("occasion-by") || has("marking-ends") || !source.given(&DATE).is_empty())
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
    varying_year(source).filter(|_| is_part)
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
pub(crate) fn numbers_occasions(column: Column, has_dates: bool) -> bool {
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
    let is_of_month = column.label.has_word(&["day"])
        && column
            .table
            .columns()
            .any(|other| other.label.has_word(&["month"]));
    let is_part_of_date = has_dates
        && (column.is_called(&["day", "t"])
            || is_of_month
            || labels.names.iter().all(is_time_of_day));
    labels.names.len() > 1 && !is_serial && !is_part_of_date && !is_status(column)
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
            let error = source.ambiguous(&OCCASION, *first, other);
            let (outer, inner) =
                match own.iter().max() < codes(&other).iter().max() || first.is_called(SESSIONS) {
                    true => (*first, other),
                    false => (other, *first),
                };
            let apart = source.call().by(&[outer]).column(&OCCASION, &[inner]);
            let lead = format!(
                "{}\nOr, for an estimate of each {}",
                error.remedy().unwrap_or_default(),
                outer.name()
            );
            return Err(error.with_remedy(offer(&lead, [apart])));
        }
    }
    Ok(Some(*first))
}

/// Where a log keeps its dates.
#[derive(Clone)]
pub(crate) enum Dates<'a> {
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
            .filter(|column| !column.is_called(ID.spellings))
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
}

/// A code for the year of each of the table's rows, if they are of several.
pub(crate) fn years_of(source: &Source) -> Option<Vec<u32>> {
    let rows = &source.table.rows;
    let mut named = (source.by().into_iter()).chain(varying_year(source));
    let years: Vec<u32> = match named.find(|column| column.is_called(YEAR.spellings)) {
        Some(column) => Labels::of(column.texts(rows)).codes,
        None => {
            let days = Dates::find(source)
                .ok()??
                .readable(source, rows, Period::Year)?;
            days.into_iter().map(i32::cast_unsigned).collect()
        }
    };
    (years.iter().any(|year| *year != years[0])).then_some(years)
}

/// The column of years, if it holds more than one.
pub(crate) fn varying_year<'a>(source: &'a Source) -> Option<Column<'a>> {
    let varies = |year: &Column| year.is_numeric() && Labels::of(year.sample()).names.len() > 1;
    source.candidates(&YEAR).into_iter().find(varies)
}

/// Whether a minus sign before an occasion marks a loss on that capture, as in secr's files.
pub(crate) fn signs_losses(source: &Source, label: Column) -> bool {
    let table = &source.table;
    let is_comment = table
        .header
        .is_some_and(|header| table.grid.cell(header, 0).starts_with('#'));
    label.is_called(&["occasion"])
        && (is_comment
            || table
                .columns()
                .any(|column| column.is_called(&["detector", "trap id"])))
}
