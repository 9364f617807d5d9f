//! Finding the header among titles and notes.

use crate::read::cells::{Grid, Origin, Row};
use crate::read::roles::Name;
use crate::read::values::{is_missing, is_number, is_one_of, looks_like_date, tick};

/// How far down the header may be, in rows that hold anything.
const SEARCHED: usize = 100;
/// How many rows under a would-be header show which columns the table has.
const LOOKAHEAD: usize = 30;

/// The names by which a header is known: every role's spellings, and any names in the options.
pub(crate) struct Vocabulary {
    pub spellings: Vec<&'static str>,
    pub typed: Vec<Name>,
}

impl Vocabulary {
    pub(super) fn knows(&self, text: &str) -> bool {
        if text.len() > 100 || is_number(text) {
            return false;
        }
        let name = Name::new(text);
        name.is(&self.spellings) || self.typed.iter().any(|typed| name.answers_to(typed))
    }
}

pub(super) struct Header {
    pub row: Option<Row>,
    /// How many rows of the grid come before the data.
    pub data_start: usize,
    pub columns: Vec<(usize, Name)>,
}

pub(super) fn find(grid: &Grid, vocabulary: &Vocabulary) -> Header {
    let rows: Vec<Row> = grid.rows().take(SEARCHED + LOOKAHEAD).collect();
    if let Some(header) = commented(grid, &rows, vocabulary) {
        return header;
    }
    let Some(place) = header_place(grid, &rows, vocabulary) else {
        let start = rows
            .iter()
            .position(|&row| holds_data(grid, row))
            .unwrap_or(0);
        return Header {
            row: None,
            data_start: start,
            columns: columns(grid, Vec::new(), &rows[start..], vocabulary),
        };
    };
    let mut names: Vec<String> = grid.cells(rows[place]).map(str::to_owned).collect();
    let mut start = place + 1;
    if let [next, after, ..] = rows[start..] {
        if is_units(grid, next) {
            start += 1;
        } else if continues_header(grid, rows[place], next, after) {
            names = joined(grid, rows[place], next, vocabulary);
            start += 1;
        } else if is_second_line(grid, next, after, vocabulary) {
            names = two_lines(grid, rows[place], next, vocabulary);
            start += 1;
        }
    }
    if start == place + 1 && place > 0 && !grid.follows_gap(rows[place]) {
        let above = rows[place - 1];
        if 2 * grid.filled(above).count() > names.len() && !holds_data(grid, above) {
            for (column, name) in names.iter_mut().enumerate() {
                let whole = format!("{} {name}", grid.cell(above, column));
                if !name.is_empty() && vocabulary.knows(&whole) {
                    *name = whole.trim().to_owned();
                }
            }
        }
        borrow_from_above(grid, above, &mut names, vocabulary);
    }
    if lacks_row_names(grid, names.len(), &rows[start..]) {
        names.insert(0, String::new());
    }
    Header {
        row: Some(rows[place]),
        data_start: start,
        columns: columns(grid, names, &rows[start..], vocabulary),
    }
}

/// The header in the last of the comments that stand right above the data, as secr's files have it.
fn commented(grid: &Grid, rows: &[Row], vocabulary: &Vocabulary) -> Option<Header> {
    let start = (rows.iter()).position(|&row| !grid.cell(row, 0).starts_with('#'))?;
    let (row, first) = (rows[start.checked_sub(1)?], rows[start]);
    let words = grid.cell(row, 0).trim_start_matches('#').split_whitespace();
    let names: Vec<String> = words.take(200).map(str::to_owned).collect();
    let known =
        |names: &mut dyn Iterator<Item = &str>| names.filter(|of| vocabulary.knows(of)).count();
    let own = known(&mut names.iter().map(String::as_str));
    (grid.width(row) == 1
        && names.len() <= grid.width(first)
        && own >= names.len().div_ceil(2).max(2)
        && holds_data(grid, first)
        && known(&mut grid.cells(first).take(200)) < own.min(2))
    .then(|| Header {
        row: Some(row),
        data_start: start,
        columns: columns(grid, names, &rows[start..], vocabulary),
    })
}

pub(super) fn is_value(text: &str) -> bool {
    is_number(text) || looks_like_date(text)
}

fn holds_data(grid: &Grid, row: Row) -> bool {
    grid.filled(row).any(|(_, text)| is_value(text))
}

/// The row that names the most known columns and spans the rows under it.
fn header_place(grid: &Grid, rows: &[Row], vocabulary: &Vocabulary) -> Option<usize> {
    if grid.origin == Origin::Inp {
        return Some(0);
    }
    let mut best: Option<(f64, usize)> = None;
    let mut rows_of_data = 0;
    for place in 0..rows.len().min(SEARCHED) {
        let below = &rows[place + 1..rows.len().min(place + 1 + LOOKAHEAD)];
        let others = [&rows[..place], below].concat();
        let score = score(grid, rows[place], below, vocabulary)
            .filter(|_| !is_history(grid, rows[place], &others));
        if let Some(score) = score.filter(|&score| best.is_none_or(|(best, _)| score > best + 0.05))
        {
            (best, rows_of_data) = (Some((score, place)), 0);
        }
        // Under a header, a run of full rows is its data: what comes later is not a better one.
        let width = best.map_or(0, |(_, place)| grid.filled(rows[place]).count());
        let is_full = grid.filled(rows[place]).count() >= width && holds_data(grid, rows[place]);
        rows_of_data +=
            usize::from(is_full && (width > 2 || best.is_none_or(|(score, _)| score > 4.0)));
        if rows_of_data >= if best.is_some() { 4 } else { 12 } {
            break;
        }
    }
    best.map(|(_, place)| place)
}

fn score(grid: &Grid, row: Row, below: &[Row], vocabulary: &Vocabulary) -> Option<f64> {
    let cells = || grid.filled(row).map(|(_, text)| text).take(200);
    let mut known: Vec<&str> = cells().filter(|text| vocabulary.knows(text)).collect();
    known.sort_unstable();
    known.dedup();
    let values: Vec<&str> = cells().filter(|text| is_value(text)).collect();
    // Occasions may be headed by their numbers or dates, but not by their counts.
    let mut numbers: Vec<f64> = values.iter().filter_map(|text| text.parse().ok()).collect();
    if known.len() > 1 {
        numbers.sort_by(f64::total_cmp);
    }
    let rising = numbers.is_sorted_by(|a, b| a < b) && numbers.iter().all(|&number| number > 0.0);
    let in_steps = numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let over_ticks = || {
        below.iter().take(5).all(|&next| {
            let mut under = grid
                .filled(row)
                .filter(|(_, text)| is_value(text))
                .map(|(column, _)| grid.cell(next, column));
            under.all(|text| text.is_empty() || tick(text).is_some())
        })
    };
    let are_years = numbers
        .iter()
        .all(|number| (1800.0..2200.0).contains(number));
    let is_labelled = are_years
        || !known.is_empty()
        || grid.cell(row, 0).is_empty()
        || values.len() < cells().count();
    let heads_occasions = values.len() > 1
        && rising
        && (numbers.is_empty() || (in_steps && is_labelled) || (!below.is_empty() && over_ticks()));
    let is_blank = |text: &str| is_missing(text) && !vocabulary.knows(text);
    if (!values.is_empty()
        && !heads_occasions
        && !are_all_histories(&values)
        && known.len() < 2 * values.len())
        || cells().all(is_blank)
    {
        return None;
    }
    let used = used_columns(grid, below);
    let covered = used
        .iter()
        .filter(|&&column| !grid.cell(row, column).is_empty())
        .count();
    let coverage = if used.is_empty() {
        0.5
    } else {
        covered as f64 / used.len() as f64
    };
    let is_alone = cells().count() == 1 && used.len() > 2;
    if is_alone || (coverage < 0.5 && known.len() < 2) {
        return None;
    }
    // A value that recurs in its column is data, however much it looks like a name.
    let recurs = |(column, text): (usize, &str)| {
        below
            .iter()
            .any(|&next| grid.cell(next, column) == text && grid.cells(next).ne(grid.cells(row)))
    };
    let recurring = grid
        .filled(row)
        .take(200)
        .filter(|&cell| !is_value(cell.1) && recurs(cell))
        .count();
    // The likes of `wood 1 2 A1`, the first record of a capture file.
    if recurring > 0 && known.is_empty() && !values.is_empty() && !over_ticks() {
        return None;
    }
    let is_detached = below.first().is_some_and(|&next| grid.follows_gap(next));
    let is_titled = cells()
        .next()
        .is_some_and(|text| text.ends_with(':') || text.starts_with("# "))
        && known.len() < 2;
    let penalty =
        2.0 * recurring as f64 + 0.5 * f64::from(is_detached) + 2.0 * f64::from(is_titled);
    Some(2.0 * known.len().min(4) as f64 + 3.0 * coverage.min(0.9) - penalty)
}

/// Whether numbers are different histories, as those that head their counts are: `10,01,11`. If
/// none starts with 0, they must be all that there can be.
pub(crate) fn are_all_histories(texts: &[&str]) -> bool {
    let is_binary = |text: &&str| text.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    if texts.len() < 3 || !texts.iter().all(is_binary) {
        return false;
    }
    let length = texts.iter().map(|text| text.len()).max().unwrap_or(0);
    let mut distinct: Vec<&str> = texts
        .iter()
        .map(|text| text.trim_start_matches('0'))
        .collect();
    distinct.sort_unstable();
    distinct.dedup();
    let is_padded = texts.iter().all(|text| text.len() == length)
        && texts.iter().any(|text| text.starts_with('0'));
    let is_complete = (3..16).contains(&length) && texts.len() + 1 >= 1 << length;
    distinct.len() == texts.len() && (is_padded || is_complete)
}

/// Whether a row says yes and no in the words that other rows use, twice or in every cell.
fn is_history(grid: &Grid, row: Row, others: &[Row]) -> bool {
    let is_used = |text: &str| {
        let unlike = (others.iter()).filter(|&&other| grid.cells(other).ne(grid.cells(row)));
        let mut cells = unlike.flat_map(|&other| grid.cells(other).take(200));
        tick(text).is_some() && cells.any(|cell| cell == text)
    };
    let cells = || grid.filled(row).map(|(_, text)| text).take(200);
    let mut words = cells().filter(|text| !is_number(text) && is_used(text));
    cells().all(is_used) || words.nth(1).is_some()
}

/// The columns that at least a third of `rows` fill.
fn used_columns(grid: &Grid, rows: &[Row]) -> Vec<usize> {
    let mut filled = vec![0; rows.iter().map(|&row| grid.width(row)).max().unwrap_or(0)];
    for (column, _) in rows.iter().flat_map(|&row| grid.filled(row)) {
        filled[column] += 1;
    }
    (0..filled.len())
        .filter(|&column| 3 * filled[column] >= rows.len())
        .collect()
}

/// Whether a row gives the units of the columns above it.
fn is_units(grid: &Grid, row: Row) -> bool {
    const UNITS: [&str; 30] = [
        "mm",
        "cm",
        "m",
        "km",
        "g",
        "kg",
        "ha",
        "m2",
        "m²",
        "°c",
        "%",
        "s",
        "h",
        "min",
        "hours",
        "days",
        "count",
        "counts",
        "number",
        "no",
        "#",
        "n",
        "fish",
        "animals",
        "individuals",
        "units",
        "unit",
        "text",
        "yyyy-mm-dd",
        "dd/mm/yyyy",
    ];
    let is_bracketed =
        |text: &str| text.starts_with(['(', '[', '<']) && text.ends_with([')', ']', '>']);
    let is_unit = |text: &str| (is_bracketed(text) && text != "<NA>") || is_one_of(text, &UNITS);
    let cells = || grid.filled(row).map(|(_, text)| text);
    let is_dashes = grid.width(row) > 1 && cells().all(|text| text == "-");
    is_dashes
        || cells().all(|text| is_unit(text) || is_missing(text))
            && cells().any(|text| is_unit(text) && tick(text).is_none())
}

/// Whether `next` names the columns under a merged cell of `row`: `Pass` over `1`, `2`, `3`.
fn continues_header(grid: &Grid, row: Row, next: Row, after: Row) -> bool {
    let numbers: Vec<f64> = grid
        .filled(next)
        .filter_map(|(_, text)| text.parse().ok())
        .collect();
    let is_names = numbers.len() != 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let fills_gap = grid
        .filled(next)
        .any(|(column, _)| column > 0 && grid.cell(row, column).is_empty());
    let leaves_gap = grid.filled(row).any(|(column, _)| {
        grid.cell(next, column).is_empty() && !grid.cell(after, column).is_empty()
    });
    is_names
        && fills_gap
        && leaves_gap
        && grid
            .filled(next)
            .filter(|(_, text)| tick(text).is_none())
            .count()
            > 0
}

/// Whether `next` holds no data, but names or symbols over the numbers of `after`.
fn is_second_line(grid: &Grid, next: Row, after: Row, vocabulary: &Vocabulary) -> bool {
    let is_name = |&(column, text): &(usize, &str)| {
        vocabulary.knows(text) && tick(text).is_none() && is_number(grid.cell(after, column))
    };
    !holds_data(grid, next) && grid.filled(next).take(200).filter(is_name).count() > 1
}

/// For each column, what its two lines say together, or else the line that is known.
fn two_lines(grid: &Grid, upper: Row, lower: Row, vocabulary: &Vocabulary) -> Vec<String> {
    let name = |column: usize| {
        let (top, bottom) = (grid.cell(upper, column), grid.cell(lower, column));
        let whole = format!("{top} {bottom}");
        let known = [&whole, top, bottom]
            .into_iter()
            .find(|text| vocabulary.knows(text));
        known.unwrap_or(&whole).trim().to_owned()
    };
    (0..grid.width(upper).max(grid.width(lower)))
        .map(name)
        .collect()
}

/// The names that two rows give together. A merged cell above stands for those to its right.
fn joined(grid: &Grid, upper: Row, lower: Row, vocabulary: &Vocabulary) -> Vec<String> {
    let mut above = "";
    let name = |column: usize| {
        let (top, bottom) = (grid.cell(upper, column), grid.cell(lower, column));
        above = if top.is_empty() { above } else { top };
        match bottom {
            "" => top.to_owned(),
            _ if vocabulary.knows(bottom) => bottom.to_owned(),
            _ => format!("{above} {bottom}").trim().to_owned(),
        }
    };
    (0..grid.width(upper).max(grid.width(lower)))
        .map(name)
        .collect()
}

/// Names the columns that the header leaves blank or only numbers, from the row above it.
fn borrow_from_above(grid: &Grid, above: Row, names: &mut [String], vocabulary: &Vocabulary) {
    let is_unnamed = |(column, _): (usize, &str)| {
        names
            .get(column)
            .is_some_and(|name| name.is_empty() || is_number(name))
    };
    if grid.filled(above).all(is_unnamed)
        && grid.filled(above).all(|(_, text)| vocabulary.knows(text))
    {
        let mut merged = "";
        for (column, name) in names.iter_mut().enumerate() {
            let top = grid.cell(above, column);
            merged = if top.is_empty() && is_number(name) {
                merged
            } else {
                top
            };
            *name = format!("{merged} {name}").trim().to_owned();
        }
    }
}

/// Whether the rows start with R's row names, for which its header has no cell.
fn lacks_row_names(grid: &Grid, names: usize, rows: &[Row]) -> bool {
    let Origin::Text(separator) = grid.origin else {
        return false;
    };
    let numbers: Option<Vec<u64>> = rows
        .iter()
        .map(|&row| grid.cell(row, 0).parse().ok())
        .collect();
    let is_named = match numbers {
        Some(numbers) => numbers.is_sorted_by(|a, b| a < b) || separator == b' ',
        None => separator == b' ' || separator == b'\t',
    };
    let is_thousands = |&row: &Row| grid.cell(row, 1).len() == 3 && is_number(grid.cell(row, 1));
    !rows.is_empty()
        && is_named
        && !(separator == b',' && rows.iter().all(is_thousands))
        && rows
            .iter()
            .all(|&row| grid.width(row) == names + 1 && !grid.cell(row, names).is_empty())
}

/// The columns that have a name or, among `rows`, a value; but not workings set apart at the side.
fn columns(
    grid: &Grid,
    names: Vec<String>,
    rows: &[Row],
    vocabulary: &Vocabulary,
) -> Vec<(usize, Name)> {
    let used = used_columns(grid, rows);
    let width = names.len().max(used.last().map_or(0, |last| last + 1));
    let name = |column: usize| names.get(column).map_or("", String::as_str);
    let exists = |column: &usize| !name(*column).is_empty() || used.binary_search(column).is_ok();
    let mut kept: Vec<usize> = (0..width).filter(exists).collect();
    let is_full = |&column: &usize| {
        let filled = rows
            .iter()
            .filter(|&&row| !grid.cell(row, column).is_empty());
        3 * filled.count() > 2 * rows.len()
    };
    let is_ticked = |&column: &usize| {
        rows.iter()
            .any(|&row| tick(grid.cell(row, column)).is_some())
            && rows.iter().all(|&row| {
                grid.cell(row, column).is_empty() || tick(grid.cell(row, column)).is_some()
            })
    };
    let last_full = kept
        .iter()
        .rposition(|column| is_full(column) || is_ticked(column))
        .unwrap_or(usize::MAX - 1);
    if let Some(apart) =
        (last_full + 1..kept.len()).find(|&place| place > 1 && kept[place] > kept[place - 1] + 1)
    {
        // The data may be the shorter of two tables.
        let known = |part: &[usize]| {
            part.iter()
                .filter(|&&of| vocabulary.knows(name(of)))
                .count()
        };
        if known(&kept[..apart]) > 1 || known(&kept[apart..]) < 2 {
            kept.truncate(apart);
        }
    }
    kept.into_iter()
        .map(|column| (column, Name::new(name(column))))
        .collect()
}
