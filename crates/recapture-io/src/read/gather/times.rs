//! Occasions and their times, and the options that say how to read them.

use recapture::{Error, Options, Result, Setting};

use crate::read::filter::Emptied;
use crate::read::values::{Calendar, NO_YEAR, day_of};

pub(crate) const DATE_FORMAT: Setting = Setting::new(
    "date-format",
    "FORMAT",
    "How dates are written, where they could be read two ways: dmy, mdy, ymd or a pattern such as %d/%m/%Y",
);
pub(crate) const OCCASION_BY: Setting = Setting::new(
    "occasion-by",
    "PERIOD",
    "How a log's dates are grouped into occasions",
)
.usually("day")
.one_of(Period::NAMES);
pub(crate) const OCCASION_ORDER: Setting = Setting::new(
    "occasion-order",
    "A,B,C",
    "A log's occasion labels from first to last, where they have no natural order",
);
/// Occasions in order, and the one that each row belongs to.
#[derive(Debug, Default)]
pub(crate) struct Occasions {
    pub names: Vec<String>,
    /// Each row's place in `names`.
    pub codes: Vec<u32>,
    pub times: Times,
    /// The first and last day of each, if dates stand beside their labels.
    pub spans: Vec<[i32; 2]>,
    /// The places in `names` of those whose rows `--where` has dropped.
    pub emptied: Emptied<u32>,
}

/// When each occasion was.
#[derive(Debug, Default, Clone)]
pub(crate) enum Times {
    #[default]
    Unknown,
    /// Numbers in the file's own unit; `counted` if they count the occasions one by one.
    Numbers { values: Vec<f64>, counted: bool },
    /// Days, as a spreadsheet counts them.
    Days(Vec<i32>),
}

impl Occasions {
    /// The first and last days of the occasions at `places`, as far as they are known.
    pub fn days(&self, places: &[usize]) -> Vec<i32> {
        let spans = places.iter().filter_map(|&place| self.spans.get(place));
        spans
            .flatten()
            .copied()
            .chain(self.times.days(places))
            .collect()
    }
}

impl Times {
    /// The days of the occasions at `places`, a year's being its first; nothing if they have none.
    pub fn days(&self, places: &[usize]) -> Vec<i32> {
        let places = places.iter();
        match self {
            Self::Days(days) => places.map(|&place| days[place]).collect(),
            Self::Numbers { values, .. } if values.iter().all(is_year) => places
                .filter_map(|&place| day_of(values[place] as i64, 1, 1))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The dates or years of the occasions at `places`; nothing if they have neither.
    pub fn names(&self, places: &[usize]) -> Vec<String> {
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

/// What `--occasion-by` makes one occasion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Period {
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
    pub fn start(self, day: i32) -> i32 {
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

pub(crate) fn day_ranks(days: &[i32]) -> Vec<usize> {
    let mut sorted = days.to_vec();
    sorted.sort_unstable();
    days.iter()
        .map(|day| sorted.partition_point(|other| other < day))
        .collect()
}

/// Refuses dates that two readings put in different orders.
pub(crate) fn check_same_order(one: &Calendar, other: &Calendar, what: &str) -> Result<()> {
    if day_ranks(&one.days) == day_ranks(&other.days) {
        return Ok(());
    }
    let message = format!("{what} are not in order of date, and the dates can be read two ways");
    Err(Error::data(message).with_remedy(format!(
        "Say which with --date-format {} or --date-format {}.",
        one.order, other.order
    )))
}

/// Whether labels rise, start again and rise, as days do at the end of a month.
pub(crate) fn wraps(order: &[usize]) -> bool {
    order.len() > 2
        && order[0] != 0
        && order
            .windows(2)
            .all(|pair| pair[1] == (pair[0] + 1) % order.len())
}

fn is_year(value: &f64) -> bool {
    value.fract() == 0.0 && (1800.0..2200.0).contains(value)
}

/// Whether the first and last of `days` are more than a year apart.
pub(crate) fn span_years(days: &[i32]) -> bool {
    (days.iter().min().zip(days.iter().max())).is_some_and(|(first, last)| last - first > 366)
}
