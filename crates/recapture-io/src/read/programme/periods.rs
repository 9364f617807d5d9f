//! The columns `year` and `month`, made from the dates where an option names them and no file does.

use recapture::{Error, Result};

use super::traits::named_in_options;
use crate::read::call::offer;
use crate::read::filter::Filter;
use crate::read::gather::times::Period;
use crate::read::roles::Name;
use crate::read::source::Source;
use crate::read::survey::timing::Dates;
use crate::read::table::{Added, Column, Making, Table};
use crate::read::values::{Calendar, DateFormat, Labels, Partial, shorten};
use crate::read::vocabulary::times::DATE;

type Assignments = [(&'static str, String)];

/// What is made of each date.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Year,
    /// `2024-05`, so that the Mays of two years are never one study.
    Month,
    /// `5`.
    MonthNumber,
}

pub(super) fn add_those_named(
    source: &mut Source,
    assignments: &Assignments,
    filter: Option<&Filter>,
) -> Result<()> {
    let options = source.options;
    let by = options.list("by");
    let mut named = named_in_options(options, source.wanted);
    named.extend(filter.into_iter().flat_map(Filter::names));
    let is_among = |names: &[&str], name| names.iter().any(|of| of.eq_ignore_ascii_case(name));
    let month = match is_among(&by, "month") && !is_among(&by, "year") {
        true => Part::Month,
        false => Part::MonthNumber,
    };
    for (name, part) in [("year", Part::Year), ("month", month)] {
        if (is_among(&by, name) || is_among(&named, name)) && source.column_named(name).is_none() {
            add(source, name, part, assignments)?;
        }
    }
    Ok(())
}

/// Adds the year, if the table to join has years and no dates.
pub(super) fn add_year_to_match(
    source: &mut Source,
    other: &Table,
    assignments: &Assignments,
) -> Result<()> {
    let has = |names: &[&str]| other.columns().any(|column| column.is_called(names));
    match has(&["year"]) && !has(DATE.spellings) && source.column_named("year").is_none() {
        true => add(source, "year", Part::Year, assignments),
        false => Ok(()),
    }
}

/// Adds a column, unless there are no dates to make it from.
fn add(source: &mut Source, name: &str, part: Part, assignments: &Assignments) -> Result<()> {
    let Some(column) = dates(source, assignments)? else {
        return Ok(());
    };
    let table = &source.table;
    let mut rows = table.rows.clone();
    rows.extend(table.visits().filter(|_| column.is_joined()));
    let mut labels = Labels::of(column.texts(&rows).map(Calendar::without_time));
    labels.fill_down();
    let format = DateFormat::given(source.options)?;
    let readings = Calendar::of_some(&labels.names, &[], format.as_ref());
    let names_by = |reading: &Partial| -> Vec<String> {
        let name = |day: &Option<i32>| day.map_or_else(String::new, |day| part.of(day));
        reading.days.iter().map(name).collect()
    };
    let is_usable = |first: &&Partial| part != Part::Year || first.order.contains(['y', 's']);
    let Some(first) = readings.first().filter(is_usable) else {
        let error = Error::data(format!("the dates give no {name}")).in_column(column.name());
        let remedy = "Write every date one way, best as 2024-05-31.";
        return Err(table.error(error.with_remedy(remedy)));
    };
    let names = names_by(first);
    for other in &readings[1..] {
        if let Some(code) = (names.iter().zip(names_by(other))).position(|(a, b)| *a != b) {
            let message = format!(
                "the {name} of {} can be read in two ways, and no other date settles it",
                shorten(labels.names[code])
            );
            let calls = [first, other].map(|of| source.call().option("date-format", &*of.order));
            let error = column.error(rows[labels.first(code)], message);
            return Err(error.with_remedy(offer("Say which", calls)));
        }
    }
    let added = Added {
        texts: names.iter().collect(),
        codes: table.spread(&rows, labels.codes.into_iter()),
        making: Making::Period(column.index),
        is_free: false,
        is_joined: column.is_joined(),
    };
    let remark = format!("The {name} is taken from {}.", column.name());
    source.table.remarks.push(remark);
    source.table.add(Name::new(name), added);
    Ok(())
}

fn dates<'a>(source: &'a Source, assignments: &Assignments) -> Result<Option<Column<'a>>> {
    if let Some((_, name)) = assignments.iter().find(|(role, _)| *role == DATE.name) {
        return Ok(source.column_named(name));
    }
    Ok(match Dates::find(source)? {
        Some(Dates::Whole(column)) => Some(column),
        _ => None,
    })
}

impl Part {
    fn of(self, day: i32) -> String {
        match self {
            Self::Year => Period::Year.name(day),
            Self::Month => Period::Month.name(day),
            Self::MonthNumber => Calendar::date(day).month().to_string(),
        }
    }
}

/// Refuses a row that has no year or month to be grouped by.
pub(super) fn check_dated(source: &Source) -> Result<()> {
    let table = &source.table;
    for column in source.by() {
        if let Some(Making::Period(index)) = column.added.map(|added| added.making)
            && let Some(&row) = table.rows.iter().find(|&&row| column.text(row).is_empty())
            && let Some(dates) = table.column(index)
        {
            let error = dates.unexpected(row, "a date written like the others");
            return Err(error.with_remedy("Write every date one way, best as 2024-05-31."));
        }
    }
    Ok(())
}
