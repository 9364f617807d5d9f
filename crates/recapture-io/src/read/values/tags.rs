//! Tags and other identifiers, which are text even when they are all digits.

use recapture::Result;

use super::{Labels, is_error_word, is_missing, is_one_of};
use crate::read::cells::Row;
use crate::read::table::Column;

const UNTAGGED: [&str; 14] = [
    "untagged",
    "unmarked",
    "unbanded",
    "unringed",
    "no tag",
    "notag",
    "no_tag",
    "not tagged",
    "no mark",
    "nt",
    "no",
    "unknown",
    "unk",
    "nil",
];

/// The tags in `rows`, ignoring case and padding. A cell that is blank, missing or says "untagged"
/// gets [`Labels::NONE`].
///
/// # Errors
///
/// If the tags have been rounded, or one is a spreadsheet's error.
pub(crate) fn tags<'a>(column: Column<'a>, rows: &[Row]) -> Result<Labels<'a>> {
    // A program that takes tags for numbers may write 56 as 56.0.
    let whole = |tag: &'a str| match tag.strip_suffix(".0") {
        Some(whole) if whole.bytes().all(|byte| byte.is_ascii_digit()) => whole,
        _ => tag,
    };
    let labels = Labels::of(column.texts(rows).map(whole)).without(is_untagged);
    if let Some(code) = labels.names.iter().position(|tag| is_error_word(tag)) {
        return Err(column.error_word(rows[labels.first(code)]));
    }
    // Rounded tags that were then formatted as plain numbers show only by their zeros.
    let is_round = |tag: &&str| tag.len() >= 12 && tag.ends_with("000000");
    let mostly_round =
        2 * labels.names.iter().copied().filter(is_round).count() > labels.names.len();
    let are_cut = are_cut(&labels.names);
    let is_damaged = |tag: &&str| {
        lost_digits(tag) || (mostly_round && is_round(tag)) || (are_cut && is_long_number(tag))
    };
    let Some(code) = labels.names.iter().position(is_damaged) else {
        return Ok(labels);
    };
    let row = rows[labels.first(code)];
    let tag = if column.table.private {
        "an identifier".to_owned()
    } else {
        format!("the tag {}", labels.names[code])
    };
    Err(column
        .error(
            row,
            format!("{tag} was rounded as a number, and its last digits are lost"),
        )
        .with_remedy(
            "Go back to the original file, and keep the column as text. In a spreadsheet, format it \
             so before you open or paste it, or save as .xlsx and not as CSV. In R, read it with \
             colClasses = \"character\"; in pandas, with dtype=str.",
        ))
}

/// Whether a cell in a column of tags is blank, or says that there is none.
pub(crate) fn is_untagged(text: &str) -> bool {
    let may_be_word = !text.ends_with(|last: char| last.is_ascii_digit());
    may_be_word && (is_missing(text) || is_one_of(text, &UNTAGGED))
}

/// The digits of a number that a spreadsheet keeps.
const KEPT_DIGITS: usize = 15;

fn is_long_number(tag: &str) -> bool {
    tag.len() > KEPT_DIGITS && !tag.starts_with('0') && tag.bytes().all(|b| b.is_ascii_digit())
}

/// Whether the long numbers among `tags` have only zeros where a spreadsheet leaves them, and more
/// of those than chance gives once in a thousand times.
fn are_cut(tags: &[&str]) -> bool {
    let long = tags.iter().filter(|tag| is_long_number(tag));
    let mut ends = long.flat_map(|tag| tag[KEPT_DIGITS..].bytes());
    let zeros = ends.try_fold(0, |zeros, digit| (digit == b'0').then_some(zeros + 1));
    zeros > Some(3)
}

/// Whether `text` is a long number as a spreadsheet shortens it: `9.82E+14`.
pub(crate) fn lost_digits(text: &str) -> bool {
    let [b'1'..=b'9', b'.' | b',' | b'E' | b'e', ..] = text.as_bytes() else {
        return false;
    };
    let rest = &text.as_bytes()[1..];
    let digits = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit);
    let Some(place) = rest.iter().position(|byte| matches!(byte, b'E' | b'e')) else {
        return false;
    };
    match (&rest[..place], &rest[place + 1..]) {
        ([], [b'+', power @ ..]) => digits(power),
        ([b'.' | b',', fraction @ ..], [b'+', power @ ..] | power) => {
            digits(fraction) && digits(power) && power.len() < 4
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hexadecimal_tags_are_not_taken_for_rounded_numbers() {
        assert!(
            ["9.82E+14", "9,82E+14", "1e+15", "9.82E14"]
                .into_iter()
                .all(lost_digits)
        );
        assert!(
            !["3D9.1C2D929849", "3E10", "4E+", "056658"]
                .into_iter()
                .any(lost_digits)
        );
    }
}
