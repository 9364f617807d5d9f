//! Which column holds the likes of `01101`.

use super::shares::{HALF, NEARLY_ALL};
use crate::read::cells::Origin;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::vocabulary::animals::{HISTORY, ID};

#[derive(Clone, Copy)]
pub(crate) struct HistoryColumn<'a> {
    pub column: Column<'a>,
    /// Whether its name says so.
    pub is_named: bool,
    /// Whether it has leading zeros, which a column of numbers would not.
    pub is_padded: bool,
}

/// The column that is named so, or else the one whose values can be nothing else.
pub(crate) fn history_column<'a>(source: &'a Source) -> Option<HistoryColumn<'a>> {
    let is_given = !source.given(&HISTORY).is_empty() || source.table.grid.origin == Origin::Inp;
    let has_digits = |column: &Column| {
        is_given
            || column
                .share(|text| text.contains(['0', '1']) || is_spelt(text))
                .is_none_or(|share| share > HALF)
    };
    let is_single = |column: &Column| {
        !is_given && column.sample().next().is_some() && column.sample().all(|text| text.len() == 1)
    };
    if let Some(named) = source
        .candidates(&HISTORY)
        .into_iter()
        .find(|column| has_digits(column) && !is_single(column))
    {
        return Some(HistoryColumn {
            column: named,
            is_named: true,
            is_padded: false,
        });
    }
    let is_binary = |text: &str| text.bytes().all(|byte| byte == b'0' || byte == b'1');
    let looks_so = |column: &Column| {
        let is_telling = |text: &str| text.len() > 2 || (text.len() == 2 && text.starts_with('0'));
        column
            .share(is_binary)
            .is_some_and(|share| share >= NEARLY_ALL)
            && column
                .sample()
                .any(|text| is_binary(text) && is_telling(text))
            && column
                .share(|text| text.len() > 1)
                .is_some_and(|share| share > HALF)
    };
    let column = source.free().take(20).find(looks_so)?;
    let is_padded =
        column.sample().any(|text| text.starts_with("00")) && !column.is_called(ID.spellings);
    Some(HistoryColumn {
        column,
        is_named: false,
        is_padded,
    })
}

pub(crate) fn is_spelt(history: &str) -> bool {
    history.bytes().all(|letter| b"YNyn".contains(&letter))
}
