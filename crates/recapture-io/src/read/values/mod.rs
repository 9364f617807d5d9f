//! What the text of cells means: numbers, labels, tags, ticks, dates and their order.

mod dates;
mod labels;
mod number;
mod order;
mod similar;
mod tags;
mod text;
mod ticks;

pub(crate) use dates::{
    Calendar, DateFormat, NO_YEAR, Partial, day_of, looks_like_date, month_number,
};
pub(crate) use labels::Labels;
pub(crate) use number::{Decimal, is_number};
pub(crate) use order::{natural_order, stem};
pub(crate) use similar::similar_tags;
pub(crate) use tags::{is_untagged, lost_digits, tags};
pub(crate) use text::{clean, fold, is_error_word, is_missing, is_one_of, shorten};
pub(crate) use ticks::{Ticks, tick, tick_share};
