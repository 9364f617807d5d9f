//! Noticing a table laid sideways.

use super::header::{Vocabulary, is_value};
use crate::read::cells::{Grid, Origin, Row};
use crate::read::roles::Name;
use crate::read::values::{Labels, is_missing, stem, tick};

/// What the rows are called in histories that have a column for each animal.
const OCCASIONS: [&str; 8] = [
    "occasion", "occ", "night", "day", "date", "session", "visit", "survey",
];

/// The rows of a table whose names run down its first column, if the grid looks like one.
pub(crate) fn sideways(grid: &Grid, vocabulary: &Vocabulary) -> Option<Vec<Row>> {
    if grid.height() > 200 || grid.origin == Origin::Inp {
        return None;
    }
    animals_across(grid, vocabulary).or_else(|| counts_across(grid, vocabulary))
}

/// Histories with a row for each occasion, under a row that names the animals.
fn animals_across(grid: &Grid, vocabulary: &Vocabulary) -> Option<Vec<Row>> {
    let rows: Vec<Row> = (grid.rows())
        .skip_while(|&row| grid.filled(row).count() < 4)
        .collect();
    let (&header, body) = rows.split_first()?;
    let (side, _) = grid.filled(*body.first()?).next()?;
    let is_ticked = |row: &&Row| {
        let mut cells = grid.filled(**row).skip(1);
        cells.all(|(_, text)| tick(text).is_some() || is_missing(text))
    };
    let labels = Labels::of((body.iter().take_while(is_ticked)).map(|&row| grid.cell(row, side)));
    let is_occasion =
        |label: &&str| stem(label).is_some_and(|stem| OCCASIONS.contains(&stem.as_str()));
    let is_headed = Name::new(grid.cell(header, side)).is(&OCCASIONS);
    let mut names = grid.filled(header).filter(|&(column, _)| column != side);
    let occasions = labels.codes.len();
    (occasions > 1
        && labels.names.len() == occasions
        && occasions + 1 >= body.len()
        && (is_headed || labels.names.iter().all(is_occasion))
        && !names.any(|(_, name)| name.len() > 2 && vocabulary.knows(name)))
    .then_some(rows)
}

/// Counts with a row for each role.
fn counts_across(grid: &Grid, vocabulary: &Vocabulary) -> Option<Vec<Row>> {
    if grid.height() > 40 {
        return None;
    }
    let label = |row: Row| grid.filled(row).next().map_or("", |(_, text)| text);
    let values = |row: Row| grid.filled(row).skip(1).map(|(_, text)| text);
    let is_counts = |row: Row| {
        2 * values(row)
            .filter(|text| is_value(text) || is_missing(text))
            .count()
            > values(row).count()
    };
    let is_known = |row: Row| vocabulary.knows(label(row));
    let width = grid
        .rows()
        .filter(|&row| is_counts(row) && is_known(row))
        .map(|row| values(row).count())
        .max()?;
    let rows: Vec<Row> = grid
        .rows()
        .filter(|&row| 2 * values(row).count() > width || (is_known(row) && is_counts(row)))
        .collect();
    let mut labels: Vec<&str> = rows
        .iter()
        .filter(|&&row| is_counts(row) && is_known(row))
        .map(|&row| label(row))
        .collect();
    let known = labels.len();
    labels.sort_unstable();
    labels.dedup();
    let across = |row: Row| {
        values(row)
            .take(50)
            .filter(|text| vocabulary.knows(text))
            .count()
    };
    let is_upright = rows
        .iter()
        .any(|&row| across(row) >= 2.max(width.min(known) / 2) && across(row) >= known);
    let counted = rows.iter().filter(|&&row| is_counts(row)).count();
    (labels.len() == known && (known > 1 || counted == 1) && 2 * known >= counted && !is_upright)
        .then_some(rows)
}
