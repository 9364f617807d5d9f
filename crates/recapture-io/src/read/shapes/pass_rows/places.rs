//! Each row's pass, as its place from 0 in the order of the passes.

use std::ops::Index;

use crate::read::cells::Row;

/// The place of a row that names no pass.
const NONE: usize = usize::MAX;

/// A map from rows, which are too many and too dense to be worth hashing.
pub(super) struct Places(Vec<usize>);

impl Places {
    pub fn contains_key(&self, row: &Row) -> bool {
        self.0.get(row.place()).is_some_and(|&place| place != NONE)
    }
}

impl Index<&Row> for Places {
    type Output = usize;

    fn index(&self, row: &Row) -> &usize {
        &self.0[row.place()]
    }
}

impl FromIterator<(Row, usize)> for Places {
    fn from_iter<I: IntoIterator<Item = (Row, usize)>>(rows: I) -> Self {
        let mut places = Vec::new();
        for (row, place) in rows {
            places.resize(places.len().max(row.place() + 1), NONE);
            places[row.place()] = place;
        }
        Self(places)
    }
}
