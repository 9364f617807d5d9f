//! Tags and other identifiers, which are text even when they are all digits.

use recapture::Result;

use super::{Labels, is_missing, is_one_of};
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
/// If a spreadsheet has rounded the tags.
pub(crate) fn tags<'a>(column: Column<'a>, rows: &[Row]) -> Result<Labels<'a>> {
    // A program that takes tags for numbers may write 56 as 56.0.
    let whole = |tag: &'a str| match tag.strip_suffix(".0") {
        Some(whole) if whole.bytes().all(|byte| byte.is_ascii_digit()) => whole,
        _ => tag,
    };
    let labels = Labels::of(column.texts(rows).map(whole)).without(|tag| {
        let may_be_word = !tag.ends_with(|last: char| last.is_ascii_digit());
        may_be_word && (is_missing(tag) || is_one_of(tag, &UNTAGGED))
    });
    // Rounded tags that were then formatted as plain numbers show only by their zeros.
    let is_round = |tag: &&str| tag.len() >= 12 && tag.ends_with("000000");
    let mostly_round =
        2 * labels.names.iter().copied().filter(is_round).count() > labels.names.len();
    let is_damaged = |tag: &&str| lost_digits(tag) || (mostly_round && is_round(tag));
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
            format!("a spreadsheet has rounded {tag}, and its last digits are lost"),
        )
        .with_remedy(
            "Go back to the original file. Format the column as text before you open or paste it, \
             or save the workbook as .xlsx and not as CSV.",
        ))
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
