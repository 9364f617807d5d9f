//! Patterns written in one cell, as `0110`. Their lists are called L1, L2 and so on.

use recapture::{Design, Result};

use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::survey::shares::HALF;
use crate::read::table::Column;
use crate::read::vocabulary::animals::HISTORY;

#[derive(Clone, Copy)]
pub(super) struct Strings<'a> {
    pub column: Column<'a>,
    /// The length of the longest pattern.
    lists: usize,
}

pub(super) fn is_pattern(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

impl<'a> Strings<'a> {
    /// Such a column is taken for capture histories unless lists were asked for.
    pub fn find(source: &'a Source) -> Option<Self> {
        let has_patterns = |column: &Column| column.share(is_pattern).is_some_and(|x| x > HALF);
        let column = source.candidates(&HISTORY).into_iter().find(has_patterns)?;
        let patterns = column.texts(&source.table.rows).filter(|x| is_pattern(x));
        let lists = patterns.map(str::len).max()?;
        (source.wanted == Some(Design::Lists)).then_some(Self { column, lists })
    }

    pub fn names(self) -> Vec<String> {
        (1..=self.lists).map(|list| format!("L{list}")).collect()
    }

    /// A bit for each list, the first in the lowest.
    pub fn pattern(self, row: Row) -> Result<usize> {
        let text = self.column.text(row);
        if !is_pattern(text) || text.len() != self.lists {
            let wanted = format!("a pattern of {} digits, each 0 or 1", self.lists);
            return Err(self.column.unexpected(row, &wanted).with_remedy(
                "If a spreadsheet dropped the leading zeros, format the column as text and put \
                 them back.",
            ));
        }
        let digits = text.bytes().rev();
        Ok(digits.fold(0, |bits, digit| bits << 1 | usize::from(digit == b'1')))
    }
}
