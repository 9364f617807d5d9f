//! Telling rows of data from totals, notes and repeats of the header.

use recapture::Result;

use super::{Column, Table};
use crate::read::cells::{Grid, Origin, Row};
use crate::read::values::{fold, is_error_word, is_missing, is_number, is_one_of};

const TOTALS: [&str; 16] = [
    "total",
    "totals",
    "subtotal",
    "subtotals",
    "sum",
    "sums",
    "σ",
    "∑",
    "mean",
    "average",
    "totaux",
    "totale",
    "summe",
    "gesamt",
    "suma",
    "合計",
];
/// Words that start a line of workings under a table.
const WORKINGS: [&str; 13] = [
    "n",
    "estimate",
    "estimated",
    "population",
    "se",
    "sd",
    "variance",
    "lower",
    "upper",
    "ci",
    "note",
    "notes",
    "source",
];
/// How far from the end notes may start.
const MAX_NOTES: usize = 200;

/// Moves what is not data out of `table.rows`.
pub(super) fn sift(table: &mut Table) {
    let (mut totals, mut notes, mut rows) =
        (Vec::new(), Vec::new(), Vec::with_capacity(table.rows.len()));
    let leading: Vec<Column> = table.columns().take(3).collect();
    let (grid, places) = (
        &*table.grid,
        Vec::from_iter(leading.iter().map(|of| of.index)),
    );
    let heading = table.header.zip(places.first());
    let heading = heading.map_or("", |(header, &place)| grid.cell(header, place));
    let has_shortcut = !places.is_empty() && !is_code(heading);
    for &row in &table.rows {
        if is_summed(grid, row) {
            totals.push(row);
            continue;
        }
        // Nearly every row of a long file starts with tags, dates and numbers, and is plainly data.
        if has_shortcut && places.iter().all(|&place| is_code(grid.cell(row, place))) {
            rows.push(row);
            continue;
        }
        let Some(first) = table
            .columns()
            .map(|column| column.text(row))
            .find(|text| !text.is_empty())
        else {
            if table.beside.is_empty() {
                notes.push(row);
            }
            continue;
        };
        if leading.iter().any(|column| says_total(column.text(row))) && is_summary(table, row) {
            totals.push(row);
        } else if repeats_header(table, row) || is_decoration(table, row, first) {
            notes.push(row);
        } else {
            rows.push(row);
        }
    }
    table.rows = rows;
    let start = notes_start(table, totals.last().copied());
    notes.extend(table.rows.drain(start..));
    if totals.is_empty() && ends_in_sums(table) {
        totals.extend(table.rows.pop());
    }
    notes.sort_unstable();
    (table.totals, table.notes) = (totals, notes);
}

/// Whether a text starts with a digit, and has no last word that could be "total".
#[inline]
fn is_code(text: &str) -> bool {
    let bytes = text.as_bytes();
    bytes.first().is_some_and(u8::is_ascii_digit)
        && bytes.iter().rev().take(3).any(u8::is_ascii_digit)
}

#[inline]
fn says_total(text: &str) -> bool {
    // Tags and dates, which are most cells of a long file, have a digit near each end.
    let has_digit = |bytes: &[u8]| bytes.iter().any(u8::is_ascii_digit);
    let (bytes, near) = (text.as_bytes(), text.len().min(3));
    let is_coded = || {
        has_digit(&bytes[..near]) && has_digit(&bytes[bytes.len() - near..])
            || has_digit(bytes) && !bytes.iter().any(|byte| b" :(=".contains(byte))
    };
    if text.len() < 2 || text.len() > 40 || is_coded() {
        return false;
    }
    let mut words = text
        .split([' ', ':', '(', ')', '='])
        .filter(|word| !word.is_empty());
    let ends = [words.next(), words.next_back()];
    ends.into_iter()
        .flatten()
        .any(|word| word.len() <= 9 && is_one_of(word, &TOTALS))
}

/// Whether a row that says "total" has little else but numbers. An animal may be called Sum.
fn is_summary(table: &Table, row: Row) -> bool {
    let cells = || table.columns().map(|column| column.text(row));
    let words = cells()
        .filter(|text| !is_missing(text) && !is_number(text) && !is_error_word(text))
        .count();
    let is_plain = cells().any(|text| fold(text).contains("total"));
    words <= if is_plain { 3 } else { 1 }
}

/// Whether most of a row's cells are formulas that add up their columns. Such a sum skips counts
/// that were typed as text, so its value need not give it away.
#[inline]
fn is_summed(grid: &Grid, row: Row) -> bool {
    let up_to = |number| grid.markup.sums.partition_point(|&other| other < number);
    let sums = || up_to(grid.number(row) + 1) - up_to(grid.number(row));
    !grid.markup.sums.is_empty() && 2 * sums() > grid.filled(row).count()
}

#[inline]
pub(super) fn repeats_header(table: &Table, row: Row) -> bool {
    let grid = &table.grid;
    table.header.is_some_and(|header| {
        (0..grid.width(header)).all(|column| grid.cell(row, column) == grid.cell(header, column))
    })
}

/// A comment, a code fence, or a rule of dashes.
#[inline]
fn is_decoration(table: &Table, row: Row, first: &str) -> bool {
    let cells = || table.grid.filled(row).map(|(_, text)| text);
    let is_rule = |text: &str| text.len() > 2 && text.bytes().all(|byte| b"-=_:+ ".contains(&byte));
    match first.as_bytes() {
        [b'#', b' ' | b'#', ..] | [b'`', b'`', b'`', ..] => true,
        [b'#', b'A'..=b'Z' | b'a'..=b'z', ..] => {
            cells().count() == 1 && table.columns.len() > 1 && !is_missing(first)
        }
        [b'-' | b'=' | b'_' | b':' | b'+', ..] => cells().all(is_rule),
        _ => false,
    }
}

/// The place in `table.rows` from which every row is a note.
fn notes_start(table: &Table, last_total: Option<Row>) -> usize {
    let rows = &table.rows;
    let numeric: Vec<Column> = table
        .columns()
        .filter(|column| {
            column
                .sample()
                .take(3)
                .filter(|text| is_number(text))
                .count()
                > usize::from(rows.len() > 3)
        })
        .collect();
    let mut start = rows.len();
    let mut loose = false;
    for place in (rows.len().saturating_sub(MAX_NOTES).max(1)..rows.len()).rev() {
        let row = rows[place];
        let is_apart = table.grid.follows_gap(row)
            || last_total.is_some_and(|total| rows[place - 1] < total && total < row);
        let is_prose = is_prose(table, row, &numeric);
        if !is_prose && !is_working(table, row, &numeric) {
            break;
        }
        // Workings count as notes only in a block that a blank row or the totals set apart.
        loose = !is_apart && (loose || !is_prose);
        if !loose {
            start = place;
        }
    }
    start
}

/// Whether a row is a sentence or a label, alone or cut up by the commas in it.
fn is_prose(table: &Table, row: Row, numeric: &[Column]) -> bool {
    let cells = || table.grid.filled(row).map(|(_, text)| text);
    let first = cells().next().unwrap_or_default();
    let words = first.split_whitespace().count();
    let is_sentence =
        words > 2 || first.contains(": ") || first.ends_with(':') || first.starts_with('*');
    let has_values = numeric.iter().any(|column| is_number(column.text(row)));
    let is_formula = |text: &str| text.starts_with(['Σ', '∑']) || text.contains(" = ");
    match (table.columns.len(), cells().count()) {
        (2.., _) if cells().all(is_formula) => true,
        (1, _) => is_sentence && !numeric.is_empty(),
        (_, 1) => is_sentence || (words > 1 && !first.contains(|c: char| c.is_ascii_digit())),
        _ => is_sentence && !numeric.is_empty() && !has_values && !cells().skip(1).any(is_missing),
    }
}

/// Whether a row looks like a result worked from the table, and not like one of its rows.
fn is_working(table: &Table, row: Row, numeric: &[Column]) -> bool {
    let cells = || table.grid.filled(row).map(|(_, text)| text);
    let first = cells().next().unwrap_or_default();
    let is_word = |text: &str| !is_missing(text) && !text.contains(|c: char| c.is_ascii_digit());
    let is_short = cells().count() < table.columns.len();
    let opening = first.split([' ', '-', '=', ':']).next().unwrap_or_default();
    first.ends_with([':', '='])
        || first.contains(" = ")
        || (is_short && (is_one_of(opening, &WORKINGS) || first.contains('%')))
        || (cells().count() == 1 && is_short && is_word(first))
        || numeric
            .iter()
            .any(|column| column.text(row) == first && is_word(first))
}

/// Whether the last row holds the sums of the rows above, though it does not say "total".
fn ends_in_sums(table: &Table) -> bool {
    let Some((&last, above)) = table.rows.split_last().filter(|(_, above)| above.len() > 1) else {
        return false;
    };
    let value = |column: Column, row| table.grid.decimal.count(column.text(row));
    // Rows numbered 1, 2 and 3 add up too.
    if table.columns().next().is_some_and(Column::numbers_rows) {
        return false;
    }
    let (mut sums, mut blanks, mut labels) = (0, 0, 0);
    for column in table.columns() {
        let Some(total) = value(column, last) else {
            let (text, over) = (column.text(last), column.text(above[above.len() - 1]));
            let opening = text.split(' ').next().unwrap_or_default();
            if is_missing(text) || is_one_of(opening, &["all", "overall", "combined", "pooled"]) {
                blanks += usize::from(!is_missing(over));
            } else {
                labels += 1;
            }
            continue;
        };
        let mut parts = above.iter().filter_map(|&row| value(column, row));
        let (mut sum, mut terms) = (0.0, 0);
        let within = parts.all(|part| {
            (sum, terms) = (sum + part, terms + usize::from(part != 0.0));
            sum <= total * (1.0 + 1e-9)
        });
        if !within || sum < total * (1.0 - 1e-9) {
            return false;
        }
        sums += usize::from(terms > 1);
    }
    // By chance one count may equal the sum of two others; the more agree, the less likely.
    sums > 0 && sums + blanks + above.len().min(4) >= 5 + 3 * labels
}

pub(super) fn check_widths(table: &Table) -> Result<()> {
    let grid = &table.grid;
    let (Origin::Text(separator), Some(header)) = (grid.origin, table.header) else {
        return Ok(());
    };
    // A header in a comment names only the columns that its program needs.
    if grid.width(header) == 1 && table.columns.len() > 1 && grid.cell(header, 0).starts_with('#') {
        return Ok(());
    }
    let named = table
        .columns
        .iter()
        .rfind(|(index, name)| *index < super::added::FIRST_ADDED && !name.text.is_empty());
    let width = grid
        .width(header)
        .max(named.map_or(0, |(index, _)| index + 1));
    let overflows = |row: &&Row| grid.width(**row) > width && is_number(grid.cell(**row, width));
    let Some(&row) = table.rows.iter().find(overflows) else {
        return Ok(());
    };
    let message = format!(
        "the row has {} cells, but the header has {width}",
        grid.filled(row).last().map_or(0, |(column, _)| column + 1)
    );
    let error = table.row_error(row, message).with_remedy(match separator {
        b',' => "Name every column, and write 1,250 as 1250 or in quotation marks.",
        b' ' => "Name every column, and put quotation marks around any value with a space in it.",
        _ => "Name every column, or remove the extra cells.",
    });
    let cells: Vec<String> = grid
        .cells(row)
        .take(12)
        .map(crate::read::values::shorten)
        .collect();
    Err(if table.private {
        error
    } else {
        error.with_excerpt(cells.join(" | "))
    })
}
