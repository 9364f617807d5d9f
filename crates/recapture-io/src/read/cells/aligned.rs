//! Text whose fields are divided by spaces, as typed by hand or printed by R.

use std::ops::Range;

use recapture::{Monitor, Result};

use super::decode::lines;
use super::{Grid, Origin};

/// How to divide the lines of one file.
pub(super) struct Plan {
    /// The fewest spaces that divide two fields: with 2, names may hold single spaces.
    gap: usize,
    /// How many fields a full line has.
    width: usize,
    /// The characters that each column covers, if the lines are lined up.
    spans: Option<Vec<Range<usize>>>,
}

/// A field, and the characters of its line that it covers.
type Field<'a> = (&'a str, Range<usize>);

/// A plan, if spaces divide more of the `sample` than the `rival` lines that a separator does.
pub(super) fn plan(sample: &[&str], rival: usize) -> Option<Plan> {
    if 3 * rival >= 2 * sample.len() {
        return None;
    }
    // R's header has no name for its column of row names.
    let one_short = |plan: &Plan| {
        let is_short = |line: &&str| fields(line, plan.gap).len() + 1 == plan.width;
        sample.iter().copied().take(3).filter(is_short).count()
    };
    let (agreeing, plan) = [1, 2]
        .into_iter()
        .filter_map(|gap| plan_with(sample, gap))
        .max_by_key(|(agreeing, plan)| (*agreeing, plan.width, one_short(plan)))?;
    (agreeing > rival && 3 * agreeing > sample.len()).then_some(plan)
}

fn plan_with(sample: &[&str], gap: usize) -> Option<(usize, Plan)> {
    let divided: Vec<Vec<Field>> = sample.iter().map(|line| fields(line, gap)).collect();
    let has_number = |line: &&Vec<Field>| {
        let is_numeric = |(text, _): &Field| text.ends_with(|c: char| c.is_ascii_digit());
        line.iter().any(is_numeric)
    };
    let widths: Vec<usize> = divided.iter().filter(has_number).map(Vec::len).collect();
    let times = |width: usize| widths.iter().filter(|&&other| other == width).count();
    let width = (widths.iter().copied()).max_by_key(|&width| (times(width), width))?;
    let full: Vec<&Vec<Field>> = divided.iter().filter(|line| line.len() == width).collect();
    let spans: Vec<Range<usize>> = (0..width)
        .map(|column| {
            let spans = full.iter().map(|line| line[column].1.clone());
            let joined = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            joined.unwrap_or_default()
        })
        .collect();
    let lined_up = spans.windows(2).all(|pair| pair[0].end < pair[1].start);
    let spans = lined_up.then_some(spans);
    (width > 1).then_some((full.len(), Plan { gap, width, spans }))
}

fn fields(line: &str, gap: usize) -> Vec<Field<'_>> {
    // More than any grid takes, so that a long line is refused without being kept.
    const MOST: usize = 20_000;
    let mut found: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    let (mut spaces, mut quoted) = (gap, false);
    for (place, (byte, character)) in line.char_indices().enumerate() {
        if character.is_whitespace() && !quoted {
            spaces += if character == '\t' { gap } else { 1 };
            continue;
        }
        quoted = if character == '"' {
            !quoted && spaces > 0
        } else {
            quoted
        };
        let end = byte + character.len_utf8();
        match found.last_mut() {
            Some((bytes, span)) if spaces < gap => (bytes.end, span.end) = (end, place + 1),
            _ => found.push((byte..end, place..place + 1)),
        }
        spaces = 0;
        if found.len() > MOST {
            break;
        }
    }
    let field = |(bytes, span): (Range<usize>, _)| (line[bytes].trim_matches('"'), span);
    found.into_iter().map(field).collect()
}

pub(super) fn read(name: &str, text: &str, plan: &Plan, monitor: &Monitor) -> Result<Grid> {
    let mut grid = Grid::new(name, Origin::Text(b' '));
    for (number, line) in (1..).zip(lines(text)) {
        monitor.check()?;
        let fields = fields(line, plan.gap);
        let is_prose = fields.len() > 2 && !line.contains("  ") && fields.len() != plan.width && {
            let is_word = |(text, _): &&Field| text.starts_with(char::is_alphabetic);
            2 * fields.iter().filter(is_word).count() > fields.len() && !line.contains('"')
        };
        match &plan.spans {
            _ if line.trim_start().starts_with("# ") => grid.push(line)?,
            _ if is_prose && fields.len() + 1 != plan.width => grid.push(line)?,
            Some(spans) if fields.len() != plan.width && line.contains("  ") => {
                for cell in by_position(&fields, spans) {
                    grid.push(&cell)?;
                }
            }
            _ => {
                for (text, _) in fields {
                    grid.push(text)?;
                }
            }
        }
        grid.end_row(number)?;
    }
    Ok(grid)
}

/// The cells of a line with too few or too many fields: each goes to the nearest column.
fn by_position(fields: &[Field], spans: &[Range<usize>]) -> Vec<String> {
    let mut cells = vec![String::new(); spans.len()];
    for (text, at) in fields {
        let next = spans.partition_point(|span| span.end <= at.start);
        let distance = |&column: &usize| {
            let span = &spans[column];
            span.start.max(at.start) as i64 - span.end.min(at.end) as i64
        };
        let near = next.saturating_sub(1)..spans.len().min(next + 2);
        if let Some(column) = near.min_by_key(distance) {
            cells[column].push(' ');
            cells[column].push_str(text);
        }
    }
    cells
}
