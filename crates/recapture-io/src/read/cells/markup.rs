//! What a workbook says of its cells besides their values.

use std::ops::RangeInclusive;

/// A cell that holds for several rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Merged {
    pub rows: RangeInclusive<usize>,
    pub column: usize,
}

/// Rows are numbered as a spreadsheet shows them, and columns from 0.
#[derive(Debug, Clone, Default)]
pub(crate) struct Markup {
    pub merged: Vec<Merged>,
    /// The rows that are hidden or filtered out, in order.
    pub hidden: Vec<RangeInclusive<usize>>,
    /// The row and column of each formula that has no saved value, in order.
    pub unsaved: Vec<(usize, usize)>,
    /// The row of each formula that adds up its own column, in order.
    pub sums: Vec<usize>,
}

impl Markup {
    pub fn is_hidden(&self, row: usize) -> bool {
        let place = self.hidden.partition_point(|rows| *rows.end() < row);
        (self.hidden.get(place)).is_some_and(|rows| rows.contains(&row))
    }
}
