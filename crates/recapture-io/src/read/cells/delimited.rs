//! Text whose fields are divided by commas, semicolons, tabs or bars.

use recapture::{Error, Monitor, Result};

use super::decode::{line_end, lines};
use super::{Grid, Origin, aligned};
use crate::read::values::Decimal;

/// In order of preference: a comma may also be part of a number.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
/// How many lines decide the separator.
const SAMPLE: usize = 200;

pub(super) fn read(name: &str, text: &str, monitor: &Monitor, spaces: bool) -> Result<Grid> {
    let (declared, text) = declared_separator(text);
    let sample: Vec<&str> = lines(text)
        .filter(|line| !line.trim().is_empty())
        .take(SAMPLE)
        .collect();
    let (separator, mut agreeing) = likeliest_separator(&sample);
    if spaces
        && agreeing == 0
        && let Some(inner) = unquoted_lines(text, &sample)
    {
        return read(name, &inner, monitor, false);
    }
    if separator == b',' && sample.iter().all(|line| has_commas_only_in_numbers(line)) {
        agreeing = 0;
    }
    let mut grid = if declared.is_none()
        && spaces
        && let Some(plan) = aligned::plan(&sample, agreeing)
    {
        aligned::read(name, text, &plan, monitor)?
    } else {
        split(name, text, declared.unwrap_or(separator), monitor)?
    };
    let cells = grid
        .rows()
        .take(10 * SAMPLE)
        .flat_map(|row| grid.cells(row));
    grid.decimal = Decimal::of(cells, grid.origin == Origin::Text(b';'));
    Ok(grid)
}

/// Excel's first line `sep=;`, which is no row, and the text after it.
fn declared_separator(text: &str) -> (Option<u8>, &str) {
    let first = lines(text).next().unwrap_or_default();
    match first.trim_matches(['"', ' ']).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..]
            if separator.is_ascii_punctuation() || *separator == b'\t' =>
        {
            let rest = &text[first.len()..];
            (Some(*separator), &rest[line_end(rest.as_bytes())..])
        }
        _ => (None, text),
    }
}

/// The separator that divides the most lines, and how many those are.
fn likeliest_separator(sample: &[&str]) -> (u8, usize) {
    let score = |separator: u8| {
        let counts = sample.iter().map(|line| outside_quotes(line, separator));
        let counts: Vec<usize> = counts.filter(|&count| count > 0).collect();
        // Titles and notes have commas too, so lines that agree with another count for more.
        let agreeing = counts.windows(2).filter(|pair| pair[0] == pair[1]).count();
        (counts.len() + agreeing, counts.len())
    };
    let scores = SEPARATORS.map(|separator| (separator, score(separator)));
    match scores.iter().rev().max_by_key(|(_, score)| score.0) {
        Some(&(separator, (_, divided))) if divided > 0 => (separator, divided),
        _ => (b',', 0),
    }
}

/// The text of a table that was opened as one column and saved again, with each line in quotes.
fn unquoted_lines(text: &str, sample: &[&str]) -> Option<String> {
    fn inside(line: &str) -> Option<&str> {
        line.strip_prefix('"')?.strip_suffix('"')
    }
    let is_row = |line: &&str| inside(line).is_some_and(|row| row.contains([',', ';']));
    let is_header = |line: &&str| !line.contains(|letter: char| letter.is_ascii_digit());
    let unquoted = |line| inside(line).unwrap_or(line).replace("\"\"", "\"") + "\n";
    (sample.iter().all(is_row) && sample.first().is_some_and(is_header))
        .then(|| lines(text).map(unquoted).collect())
}

/// Whether a line is spaced out, and each comma in it has a digit on both sides.
fn has_commas_only_in_numbers(line: &str) -> bool {
    let is_digit = |place: usize| line.as_bytes().get(place).is_some_and(u8::is_ascii_digit);
    let mut commas = line.match_indices(',');
    line.trim().contains(' ')
        && commas.all(|(at, _)| at > 0 && is_digit(at - 1) && is_digit(at + 1))
}

fn outside_quotes(line: &str, separator: u8) -> usize {
    let mut quoted = false;
    let counted = line.bytes().filter(|&byte| {
        quoted ^= byte == b'"';
        byte == separator && !quoted
    });
    counted.count()
}

fn split(name: &str, text: &str, separator: u8, monitor: &Monitor) -> Result<Grid> {
    let mut grid = Grid::new(name, Origin::Text(separator));
    grid.reserve(text.len());
    let mut is_plain = [false; 256];
    is_plain[usize::from(b' ')..=usize::from(b'~')].fill(true);
    for special in [separator, b'"', b'\''] {
        is_plain[usize::from(special)] = false;
    }
    let bytes = text.as_bytes();
    let ends_field = |byte: u8| byte == separator || byte == b'\n' || byte == b'\r';
    let (mut start, mut number) = (0, 1);
    while start < bytes.len() || grid.pending() > 0 {
        let mut end = start;
        while end < bytes.len() && is_plain[usize::from(bytes[end])] {
            end += 1;
        }
        let pushed = if bytes.get(end).is_none_or(|&byte| ends_field(byte)) {
            grid.push_plain(text[start..end].trim_ascii())
        } else if bytes[end] == b'"' && matches!(text[start..end].trim_ascii(), "" | "=") {
            let (field, length) = quoted(&text[end..], ends_field).ok_or_else(|| {
                Error::data("a quotation mark opens a cell, and none closes it")
                    .at_row(number)
                    .with_remedy("Remove the mark, or add the one that is missing.")
            })?;
            end += length;
            grid.push(&field)
        } else {
            let rest = bytes[end..].iter().position(|&byte| ends_field(byte));
            end = rest.map_or(bytes.len(), |length| end + length);
            grid.push(&text[start..end])
        };
        pushed.map_err(|error| error.at_row(number))?;
        if bytes.get(end) == Some(&separator) {
            start = end + 1;
            continue;
        }
        grid.end_row(number)?;
        start = end + line_end(&bytes[end..]);
        number += 1;
        monitor.check()?;
    }
    Ok(grid)
}

/// The field that starts with the quotation mark at the start of `text`, and its length there.
fn quoted(
    text: &str,
    ends_field: impl Fn(u8) -> bool,
) -> Option<(std::borrow::Cow<'_, str>, usize)> {
    let bytes = text.as_bytes();
    let (mut close, mut doubled) = (1, false);
    loop {
        close += memchr::memchr(b'"', &bytes[close..])?;
        if bytes.get(close + 1) != Some(&b'"') {
            break;
        }
        (close, doubled) = (close + 2, true);
    }
    let after = bytes[close..].iter().position(|&byte| ends_field(byte));
    let end = after.map_or(bytes.len(), |length| close + length);
    let (inside, tail) = (&text[1..close], text[close + 1..end].trim());
    if tail.is_empty() && !doubled {
        return Some((inside.into(), end));
    }
    // A stray mark pairs with one rows below, and would swallow the rows between.
    let is_stray = !tail.is_empty() && inside.contains(['\n', '\r']);
    (!is_stray).then(|| ((inside.replace("\"\"", "\"") + tail).into(), end))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Vec<(usize, String)> {
        let grid = read("f", text, &Monitor::new(), true).unwrap();
        let joined = |row| grid.cells(row).collect::<Vec<_>>().join("|");
        grid.rows()
            .map(|row| (grid.number(row), joined(row)))
            .collect()
    }

    #[test]
    fn rows_are_numbered_as_in_a_spreadsheet() {
        let found = rows("a,b\r\n\r\n\"x\ny\", \"say \"\"hi\"\"\"\r1,");
        let wanted = [(1, "a|b"), (3, "x y|say \"hi\""), (4, "1|")];
        assert_eq!(found, wanted.map(|(n, text)| (n, text.to_owned())));
    }

    #[test]
    fn decimal_commas_do_not_divide() {
        assert_eq!(rows("a;b\n1,5;2,5\n3,5;4,5\n")[2].1, "3,5|4,5");
        assert_eq!(rows("sep=:\na:b,c\n")[0].1, "a|b,c");
    }

    #[test]
    fn aligned_text_keeps_its_blanks_in_place() {
        let found = rows("Total caught   m    R\n          34       34\n          41   4   41\n");
        assert_eq!(found[0].1, "Total caught|m|R");
        assert_eq!(found[1].1, "34||34");
    }

    #[test]
    fn a_stray_quotation_mark_is_refused() {
        let error = read("f", "a,b\n1,\"x\n2,y\n3,\"z\"\n", &Monitor::new(), true).unwrap_err();
        assert_eq!(error.row(), Some(2));
    }
}
