//! Dates in the usual spellings, decided over a whole column. A day is a number, counted as a
//! spreadsheet does from 30 December 1899.

use jiff::civil::{Date, date};
use recapture::{Options, Result};

use super::fold;

const EPOCH: Date = date(1899, 12, 30);

/// The year given to dates that have none: a leap year, before any study.
pub(crate) const NO_YEAR: i64 = 1600;

/// Each month's names in English, French, German, Spanish and Portuguese, also without their
/// accents. Three letters of one are enough.
const MONTHS: [&str; 12] = [
    "january janvier januar jänner enero janeiro",
    "february février fevrier februar febrero fevereiro",
    "march mars märz maerz mrz marzo março marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin juni junio junho",
    "july juillet juli julio julho",
    "august août aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre oktober octubre outubro",
    "november novembre noviembre novembro",
    "december décembre decembre dezember diciembre dezembro",
];

/// Whether the short name of a month is more often an English word, as in `Set 1`.
pub(super) fn is_also_a_word(word: &str) -> bool {
    matches!(word, "set" | "out")
}

/// The month, from 1, that a word in lower case names.
pub(crate) fn month_number(word: &str) -> Option<u8> {
    let is_named = |names: &&str| names.split(' ').any(|name| name.starts_with(word));
    let month = (word.len() >= 3).then(|| MONTHS.iter().position(is_named))??;
    Some(month as u8 + 1)
}

/// The day with that year, month and day of the month.
pub(crate) fn day_of(year: i64, month: i64, day: i64) -> Option<i32> {
    let year = i16::try_from(year)
        .ok()
        .filter(|year| (1600..2400).contains(year))?;
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some((date.duration_since(EPOCH).as_hours() / 24) as i32)
}

/// The order of a date's fields: `d`ay, `m`onth, `y`ear, `j` for the day of the year, and `s` for
/// a spreadsheet's serial number.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct DateFormat(String);

impl DateFormat {
    /// `--date-format`, as `dmy`, `dd/mm/yyyy`, `%d/%m/%Y` or `day-first`.
    pub fn given(options: &Options) -> Result<Option<Self>> {
        let wanted = "an order such as dmy, mdy or ymd, or a pattern such as %d/%m/%Y";
        options.parse("date-format", wanted, Self::parse)
    }

    fn parse(text: &str) -> Option<Self> {
        let lower = text.to_lowercase();
        let mut fields: Vec<char> = match lower.as_str() {
            "day-first" | "dayfirst" => vec!['d', 'm', 'y'],
            "month-first" | "monthfirst" => vec!['m', 'd', 'y'],
            "iso" | "year-first" => vec!['y', 'm', 'd'],
            "serial" | "excel" => vec!['s'],
            _ if text.contains('%') => {
                let field = |code: &str| match code.trim_start_matches('-').chars().next() {
                    Some('d' | 'e') => "d",
                    Some('m' | 'b' | 'B' | 'h') => "m",
                    Some('y' | 'Y') => "y",
                    Some('j') => "j",
                    Some('F') => "ymd",
                    Some('D') => "mdy",
                    _ => "",
                };
                text.split('%')
                    .skip(1)
                    .flat_map(|code| field(code).chars())
                    .collect()
            }
            _ => {
                let pattern = lower
                    .replace("day", "d")
                    .replace("month", "m")
                    .replace("year", "y");
                let before_time = pattern.chars().take_while(|&letter| letter != 'h');
                before_time.filter(char::is_ascii_alphabetic).collect()
            }
        };
        fields.dedup();
        let order: String = fields.into_iter().collect();
        let known = ORDERS.contains(&order.as_str()) || ["ydm", "yj"].contains(&order.as_str());
        known.then_some(Self(order))
    }
}

/// The orders that are tried. Of two that both fit, the earlier is reported first.
const ORDERS: [&str; 10] = ["dmy", "mdy", "ymd", "dm", "md", "my", "ym", "y", "j", "s"];

/// One way to read every date of a column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Calendar {
    /// The order of the fields, as `--date-format` takes it.
    pub order: String,
    pub days: Vec<i32>,
}

/// One way to read those texts of a column that are dates.
#[derive(Debug)]
pub(crate) struct Partial {
    pub order: String,
    pub days: Vec<Option<i32>>,
    /// The days of the dates that were read along with the column.
    pub others: Vec<i32>,
}

impl Calendar {
    /// As [`readings`](Self::readings), but passing over `texts` that are no dates, or do not fit
    /// with the rest. There is no reading unless all of `others` fit too.
    pub fn of_some(texts: &[&str], others: &[&str], format: Option<&DateFormat>) -> Vec<Partial> {
        const MAX_MISFITS: usize = 20;
        let is_date = |&place: &usize| Self::readings(&texts[place..=place], format).is_ok();
        let mut places: Vec<usize> = (0..texts.len()).filter(is_date).collect();
        for _ in 0..MAX_MISFITS {
            let dates = places.iter().map(|&place| texts[place]);
            let dates: Vec<&str> = dates.chain(others.iter().copied()).collect();
            let partial = |mut reading: Self| {
                let others = reading.days.split_off(places.len());
                let mut days = vec![None; texts.len()];
                (places.iter().zip(reading.days)).for_each(|(&place, day)| days[place] = Some(day));
                let order = reading.order;
                Partial {
                    order,
                    days,
                    others,
                }
            };
            match Self::readings(&dates, format) {
                Ok(readings) => return readings.into_iter().map(partial).collect(),
                Err(place) if place < places.len() => places.remove(place),
                Err(_) => break,
            };
        }
        Vec::new()
    }

    /// Every different way to read all of `texts`, the one that spans the least time first; or the
    /// place of a text that does not fit with the others.
    pub fn readings(texts: &[&str], format: Option<&DateFormat>) -> Result<Vec<Self>, usize> {
        let written = texts
            .iter()
            .enumerate()
            .map(|(place, text)| Written::parse(text).ok_or(place));
        let written: Vec<Written> = written.collect::<Result<_, _>>()?;
        let orders = format.map_or(ORDERS.to_vec(), |format| vec![format.0.as_str()]);
        let mut readings: Vec<Self> = Vec::new();
        let mut nearest = (0, 0);
        for order in orders {
            let days = written.iter().map(|date| date.day(order, format.is_some()));
            let days: Vec<Option<i32>> = days.collect();
            if let Some(place) = days.iter().position(Option::is_none) {
                let fitting = days.iter().flatten().count();
                nearest = if fitting > nearest.0 {
                    (fitting, place)
                } else {
                    nearest
                };
                continue;
            }
            let mut reading = Self {
                order: order.to_owned(),
                days: days.into_iter().flatten().collect(),
            };
            if !reading.has_years() {
                reading.turn_the_year();
            }
            if readings.iter().all(|other| other.days != reading.days) {
                readings.push(reading);
            }
        }
        readings.sort_by_key(Self::span);
        // Two digits may be a year, but not if that spreads a few dates over many years.
        let shortest = readings.first().ok_or(nearest.1)?.span();
        let longest = shortest
            .max(366 * (texts.len().min(10) as i32 + 1))
            .max(2 * shortest);
        readings.retain(|reading| reading.span() <= longest);
        if readings
            .iter()
            .any(|reading| ["dmy", "mdy"].contains(&reading.order.as_str()))
        {
            readings.retain(|reading| reading.order != "ymd" || reading.span() == shortest);
        }
        Ok(readings)
    }

    pub fn has_years(&self) -> bool {
        self.order.contains(['y', 's'])
    }

    /// A `day` of this reading, which has no years, moved to `year`.
    pub fn in_year(&self, day: i32, year: i64) -> Option<i32> {
        let date = Self::date(day);
        match self.order.as_str() {
            "j" => Some(day_of(year, 1, 1)? + (day - day_of(NO_YEAR, 1, 1)?) % 366),
            _ => day_of(year, date.month().into(), date.day().into()),
        }
    }

    fn span(&self) -> i32 {
        let days = self.days.iter();
        days.clone()
            .max()
            .zip(days.min())
            .map_or(0, |(last, first)| last - first)
    }

    /// Dates without a year that leave more than half of it empty in the middle run over New Year.
    fn turn_the_year(&mut self) {
        let mut sorted = self.days.clone();
        sorted.sort_unstable();
        let gap = sorted.windows(2).find(|pair| pair[1] - pair[0] > 215);
        if let Some(&[before, _]) = gap {
            for day in self.days.iter_mut().filter(|day| **day <= before) {
                let is_past_leap_day = self.order != "j" && Self::date(*day).month() > 2;
                *day += 366 - i32::from(is_past_leap_day);
            }
        }
    }

    /// The date of a day.
    pub fn date(day: i32) -> Date {
        EPOCH.saturating_add(jiff::SignedDuration::from_hours(24 * i64::from(day)))
    }

    /// `text` without any time of day.
    #[inline]
    pub fn without_time(text: &str) -> &str {
        let Some(colon) = text.bytes().position(|byte| byte == b':') else {
            return text;
        };
        let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let after = text[colon..].split_once(' ').map_or("", |(_, rest)| rest);
        let last = after.rsplit(' ').next().unwrap_or_default();
        if before.is_empty() {
            after
        } else if colon - before.len() > 2 {
            // As SAS writes it: 10APR2015:09:30.
            &text[..colon]
        } else if last.len() == 4 && last.bytes().all(|byte| byte.is_ascii_digit()) {
            // As Unix writes it, with the year after the time.
            text
        } else {
            before.trim_end_matches([' ', 'T', ',', '_'])
        }
    }
}

/// Whether `text` is a date that could not be taken for a number.
pub(crate) fn looks_like_date(text: &str) -> bool {
    let is_date = |date: Written| {
        date.fields.len() > 1 && ORDERS.iter().any(|order| date.day(order, false).is_some())
    };
    text.len() < 40 && !super::is_number(text) && Written::parse(text).is_some_and(is_date)
}

/// A date's fields as they were written.
struct Written {
    fields: Vec<Field>,
    hyphenated: bool,
}

#[derive(Clone, Copy)]
enum Field {
    Digits { value: i64, length: usize },
    Month(u8),
}

impl Written {
    fn parse(text: &str) -> Option<Self> {
        const FILLERS: &str = "am pm st nd rd th er of de mon tue tues wed thu thur thurs fri sat sun \
            monday tuesday wednesday thursday friday saturday sunday le den del \
            lundi mardi mercredi jeudi vendredi samedi dimanche \
            montag dienstag mittwoch donnerstag freitag samstag sonntag \
            lunes martes miércoles jueves viernes sábado domingo \
            segunda terça quarta quinta sexta feira";
        let text = fold(&date_words(Calendar::without_time(text)));
        // The fraction of a serial number is the time of day.
        let text = match text.split_once(['.', ',']) {
            Some((whole, rest)) if whole.len() >= 5 && rest.bytes().all(|b| b.is_ascii_digit()) => {
                whole
            }
            _ => &text,
        };
        let characters: Vec<char> = text.chars().take(60).collect();
        let kind = |character: &char| {
            (
                character.is_ascii_digit(),
                character.is_ascii_alphabetic() || "éûäáç".contains(*character),
            )
        };
        let mut fields = Vec::new();
        for run in characters.chunk_by(|a, b| kind(a) == kind(b)) {
            let part: String = run.iter().collect();
            match kind(&run[0]) {
                (true, _) => fields.push(Field::Digits {
                    value: part.parse().ok()?,
                    length: part.len(),
                }),
                (_, true) if FILLERS.split(' ').any(|filler| filler == part) => {}
                (_, true) if is_also_a_word(&part) && fields.is_empty() => return None,
                (_, true) => fields.push(Field::Month(month_number(&part)?)),
                _ => {}
            }
        }
        let hyphenated = text.contains(['-', '/', '\'']);
        (1..=3)
            .contains(&fields.len())
            .then_some(Self { fields, hyphenated })
    }

    /// The day, if the fields can stand in that `order`. A date that can be read only one way is
    /// read so under any order of three fields, since a spreadsheet converts some and not others.
    fn day(&self, order: &str, is_given: bool) -> Option<i32> {
        use Field::{Digits, Month};
        match (&self.fields[..], order.len()) {
            ([Digits { length: 4, .. }, _, Month(_)], 3) => in_order(&self.fields, "ydm"),
            ([Digits { length: 4, .. }, _, _], 3) if order != "ydm" => {
                in_order(&self.fields, "ymd")
            }
            ([Month(_), _, _], 3) => in_order(&self.fields, "mdy"),
            ([_, Month(_), _], 3) if order == "mdy" => in_order(&self.fields, "dmy"),
            (&[Digits { value, length: 5 }], _) if order == "s" || order.len() == 3 => {
                (10_000..80_000).contains(&value).then_some(value as i32)
            }
            (
                &[
                    Digits {
                        value,
                        length: length @ 6..=8,
                    },
                ],
                2 | 3,
            ) => in_order(&unpacked(value, length, order)?, order),
            ([Digits { length: 1..=3, .. }], _) if order == "y" && !is_given => None,
            ([_, Digits { length: 1..=2, .. }], _) | ([Digits { length: 1..=2, .. }, _], _)
                if !is_given && order.contains('y') && self.is_doubtful_year(order) =>
            {
                None
            }
            ([_, _], 3) if is_given => in_order(&self.fields, &order.replace('y', "")),
            _ => in_order(&self.fields, order),
        }
    }

    /// Of two fields, two digits are a year only as in `Jul-74`.
    fn is_doubtful_year(&self, order: &str) -> bool {
        match self.fields[..] {
            [Field::Month(_), Field::Digits { value, length }] => {
                order != "my" || length == 1 || (length == 2 && value <= 31 && !self.hyphenated)
            }
            [Field::Digits { length: 4, .. }, _] | [_, Field::Digits { length: 4, .. }] => false,
            _ => true,
        }
    }
}

/// `text` without a time that has no colon, or that stands before the year.
fn date_words(text: &str) -> String {
    let words: Vec<&str> = text.split(' ').collect();
    let first = words[0];
    let is_whole = first
        .split(['-', '/', '.'])
        .filter(|field| !field.is_empty())
        .count()
        == 3;
    match words.iter().position(|word| word.contains(':')) {
        Some(time) => [&words[..time], &words[words.len() - 1..]]
            .concat()
            .join(" "),
        None if is_whole => first.to_owned(),
        None if matches!(text.len(), 12 | 14) && text.bytes().all(|byte| byte.is_ascii_digit()) => {
            text[..8].to_owned()
        }
        None => text.to_owned(),
    }
}

/// The fields of a date written without separators: `20150911`.
fn unpacked(mut value: i64, length: usize, order: &str) -> Option<Vec<Field>> {
    let year = match (length, order.len()) {
        (6, 3) => 2,
        (7 | 8, 3) | (6, 2) => 4,
        (7, 2) if order == "yj" => 4,
        _ => return None,
    };
    let mut fields = Vec::new();
    for field in order.chars().rev() {
        let length = match field {
            'y' => year,
            'j' => 3,
            _ => 2,
        };
        let size = 10_i64.pow(length as u32);
        fields.insert(
            0,
            Field::Digits {
                value: value % size,
                length,
            },
        );
        value /= size;
    }
    let is_recent = |field: &Field| !matches!(field, Field::Digits { length: 4, value } if !(1900..2100).contains(value));
    (value == 0 && fields.iter().all(is_recent)).then_some(fields)
}

fn in_order(fields: &[Field], order: &str) -> Option<i32> {
    let (mut year, mut month, mut day, mut later) = (NO_YEAR, 1, 1, 0);
    for (field, place) in fields.iter().zip(order.chars()) {
        match (*field, place) {
            (Field::Month(number), 'm') => month = number.into(),
            (
                Field::Digits {
                    value,
                    length: 1..=2,
                },
                'm',
            ) => month = value,
            (
                Field::Digits {
                    value,
                    length: 1..=2,
                },
                'd',
            ) => day = value,
            (Field::Digits { value, length: 4 }, 'y') => year = value,
            (Field::Digits { value, length: 2 }, 'y') => {
                year = value + if value < 50 { 2000 } else { 1900 }
            }
            (
                Field::Digits {
                    value: value @ 1..=366,
                    ..
                },
                'j',
            ) => later = value as i32 - 1,
            _ => return None,
        }
    }
    (fields.len() == order.len()).then(|| Some(day_of(year, month, day)? + later))?
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(texts: &[&str], format: Option<&str>) -> Vec<String> {
        let format = format.map(|format| DateFormat::parse(format).unwrap());
        let found = Calendar::readings(texts, format.as_ref()).unwrap();
        found
            .iter()
            .map(|reading| Calendar::date(reading.days[0]).to_string())
            .collect()
    }

    #[test]
    fn the_usual_spellings_give_one_day() {
        for text in [
            "2015-04-23",
            "20150423",
            "23/04/2015",
            "4/23/2015 9:05 PM",
            "23.04.2015",
            "42117",
            "42117.75",
            "2015-04-23T23:10:00+05:30",
            "23 Apr 2015",
            "Thursday, April 23rd, 2015",
            "23avr2015",
            "23042015",
            "2015-23-april",
            "2015-Apr-23",
            "Donnerstag, 23. April 2015",
            "jeudi 23 avril 2015",
            "23 de abril del 2015",
            "quinta-feira, 23 de abril de 2015",
        ] {
            assert_eq!(readings(&[text], None), ["2015-04-23"], "{text}");
        }
    }

    #[test]
    fn months_are_known_in_five_languages() {
        for months in [
            "Jänner Februar März April Mai Juni Juli August September Oktober November Dezember",
            "janv. fevr. mars avr. mai juin juil. aout sept. oct. nov. déc.",
            "ene feb mar abr may jun jul ago sep oct nov dic",
            "janeiro fev março abr maio junho julho ago set out novembro dez",
        ] {
            for (month, name) in (1..).zip(months.split(' ')) {
                let date = [format!("2016-{month:02}-02")];
                assert_eq!(readings(&[&format!("2 {name} 2016")], None), date);
                assert_eq!(readings(&[&format!("2016-2-{name}")], None), date);
            }
        }
        assert!(!looks_like_date("Set 1"));
    }

    #[test]
    fn the_whole_column_decides() {
        assert_eq!(
            readings(&["10/04/2015", "28/03/2015"], None),
            ["2015-04-10"]
        );
        assert_eq!(readings(&["10/04/15", "28/03/15"], None), ["2015-04-10"]);
        assert_eq!(
            readings(&["10/04/2015", "11/04/2015"], None),
            ["2015-04-10", "2015-10-04"]
        );
        assert_eq!(readings(&["Jul-74", "Aug-74"], None), ["1974-07-01"]);
        assert_eq!(readings(&["Mar-28", "Apr-02"], None), ["1600-03-28"]);
        assert_eq!(readings(&["3-Jan", "28-Dec"], None), ["1601-01-03"]);
        assert_eq!(
            Calendar::readings(&["13/01/2015", "14/01/2015", "01/15/2015"], None),
            Err(2)
        );
    }

    #[test]
    fn a_format_may_be_an_order_or_a_pattern() {
        for format in ["mdy", "MM/DD/YYYY", "%m/%d/%Y %H:%M", "month-first"] {
            assert_eq!(readings(&["10/04/2015"], Some(format)), ["2015-10-04"]);
        }
        assert_eq!(DateFormat::parse("soon"), None);
    }
}
