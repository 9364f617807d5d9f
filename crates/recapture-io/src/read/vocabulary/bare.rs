//! Names for the columns of a log that has no header, from their values.

use crate::read::table::{Column, Table};
use crate::read::values::{Labels, looks_like_date, tick};

/// With fewer rows, the values show too little.
const FEWEST_ROWS: usize = 12;

/// A name for each of the first columns, which is empty where the values suggest none.
pub(super) fn names(table: &Table) -> Vec<&'static str> {
    if table.header.is_some() || table.rows.len() < FEWEST_ROWS {
        return Vec::new();
    }
    let columns: Vec<Column> = table.columns().take(20).collect();
    let is_dated = |column: &Column| column.share(looks_like_date) == Some(1.0);
    let is_occasion = |text: &str| text.parse::<i16>().is_ok_and(|number| number != 0);
    if let [session, id, occasion, _, ..] = columns[..] {
        let [sessions, occasions] = [session, occasion].map(|of| Labels::of(of.sample()));
        if sessions.is_in_blocks()
            && 4 * sessions.names.len() < sessions.codes.len()
            && (2..occasions.codes.len() / 2).contains(&occasions.names.len())
            && occasion.share(is_occasion) == Some(1.0)
            && has_tags(&id)
            && !columns.iter().any(is_dated)
        {
            return vec!["session", "id", "occasion", "detector"];
        }
    }
    let is_tag = |column: &Column| !is_dated(column) && has_tags(column);
    let [dates, tags] = [&is_dated as &dyn Fn(&Column) -> bool, &is_tag]
        .map(|test| columns.iter().filter(|column| test(column)).count());
    let name = |column: &Column| if is_tag(column) { "id" } else { "" };
    let is_log = dates == 1 && tags == 1 && columns.iter().take(2).any(is_tag);
    columns.iter().filter(|_| is_log).map(name).collect()
}

/// Whether a column has many values of which some come again, and no measurements or histories.
fn has_tags(column: &Column) -> bool {
    let labels = Labels::of(column.sample());
    let is_other = |text: &&str| {
        tick(text).is_some()
            || text.contains(':')
            || text.bytes().all(|digit| b"01".contains(&digit))
            || text
                .parse::<f64>()
                .is_ok_and(|number| number.fract() != 0.0)
    };
    (5..labels.codes.len()).contains(&labels.names.len())
        && 2 * labels.names.iter().filter(|text| is_other(text)).count() < labels.names.len()
}
