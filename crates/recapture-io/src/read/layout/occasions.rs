//! The occasion of each row of a log, from its labels or its dates.

use recapture::{Error, Result, Setting, words};

use super::dated::{Dates, Period};
use super::status;
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{
    Calendar, Labels, fold, is_missing, is_number, looks_like_date, natural_order, shorten,
};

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

/// The columns that say when each row was caught.
pub(super) struct Timing<'a> {
    pub label: Option<Column<'a>>,
    pub dates: Option<Dates<'a>>,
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
            .is_some_and(|share| share > 0.5);
        Self {
            label: (!is_dated).then_some(column),
            dates: is_dated.then_some(Dates::Whole(column)),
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
            Some(label) if dates.is_none() => Ok(Self::of(label)),
            Some(label) if Self::of(label).label.is_none() => Ok(Self::of(label)),
            None if dates.is_none() => Ok(Self {
                label: Dates::period_column(source),
                dates,
            }),
            label => Ok(Self { label, dates }),
        }
    }

    pub fn columns(&self) -> Vec<Column<'a>> {
        let dates = self.dates.iter().flat_map(Dates::columns);
        self.label.into_iter().chain(dates).collect()
    }

    pub fn record(&self, account: &mut Account) {
        account.role(&OCCASION, self.label);
        if let (None, Some(dates)) = (self.label, &self.dates) {
            dates.record(account);
        }
    }
}

/// Whether a column that is named like an occasion is one, given that there is another candidate.
fn numbers_occasions(column: Column, has_dates: bool) -> bool {
    let labels = Labels::of(column.sample());
    let is_serial = labels.names.len() == labels.codes.len() && labels.codes.len() > 12;
    let is_part_of_date = has_dates && column.is_called(&["day", "t"]);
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
    /// Days, as [`Calendar`] counts them.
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
                labelled(source, label, timing.dates.as_ref(), rows, account)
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

fn labelled(
    source: &Source,
    column: Column,
    dates: Option<&Dates>,
    rows: &[Row],
    account: &mut Account,
) -> Result<Occasions> {
    let labels = merge_equal_numbers(column, Labels::of(column.texts(rows)));
    let numeric = labels.names.iter().filter(|name| is_number(name)).count();
    let is_stray = |name: &&str| {
        is_missing(name)
            || (numeric > 1
                && 2 * numeric > labels.names.len()
                && !name.starts_with(|c: char| c.is_ascii_digit()))
    };
    if let Some(code) = labels.names.iter().position(is_stray) {
        return Err(column
            .unexpected(rows[labels.first(code)], "an occasion")
            .with_remedy("Give each capture its occasion, or remove the row."));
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
    let times = uneven_days(spans).unwrap_or_else(|| numbers(column, &names));
    Ok(Occasions {
        names,
        codes: labels
            .codes
            .iter()
            .map(|&code| places[code as usize])
            .collect(),
        times,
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
        (Some(natural), None) if !(labels.is_in_blocks() && super::series::wraps(&natural)) => {
            order = natural
        }
        _ if labels.is_in_blocks() => {}
        _ => {
            let shown: Vec<String> = names.iter().take(8).map(|name| shorten(name)).collect();
            let error = Error::data(format!(
                "the occasions {} have no clear order",
                words::all_of(&shown)
            ))
            .in_column(column.name());
            return Err(error.with_remedy(format!(
                "List them from first to last, as with --occasion-order \"{}\".",
                shown.join(",")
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
