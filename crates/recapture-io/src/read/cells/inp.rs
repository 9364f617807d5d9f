//! Program MARK's .inp files, as a grid of `ch`, `freq`, `group` and the covariates.
//!
//! A record is a history, a count for each group, any covariates, and a semicolon. Comments stand
//! between `/*` and `*/`. Each row of the grid is numbered by the line on which its record starts.

use recapture::{Error, Options, Result, Setting, words};

use super::decode::lines;
use super::{Grid, Origin};
use crate::read::values::shorten;

pub(crate) const SETTINGS: &[Setting] = &[
    Setting::new(
        "groups",
        "A,B",
        "Names for the count columns of a MARK .inp file, as levels of the factor `group`",
    ),
    Setting::new(
        "covariates",
        "X,Y",
        "Names for the columns after the counts of a MARK .inp file",
    ),
];

/// Whether the name or the first record says that this is a MARK file.
pub(super) fn is_one(name: &str, text: &str) -> bool {
    let first = lines(text).map(str::trim).find(|line| !line.is_empty());
    let first = first.unwrap_or_default();
    let is_record = first.split_once(';').is_some_and(|(record, rest)| {
        let mut fields = record.split_whitespace();
        fields.clone().count() > 1
            && fields.all(|field| field.parse::<f64>().is_ok())
            && (rest.trim().is_empty() || rest.contains("/*") || rest.trim().contains(' '))
    });
    name.to_lowercase().ends_with(".inp") || first.starts_with("/*") || is_record
}

pub(super) fn read(name: &str, text: &str, options: &Options) -> Result<Grid> {
    let mut records = Records {
        grid: Grid::new(name, Origin::Inp),
        groups: names("groups", text, options)?,
        covariates: names("covariates", text, options)?,
        length: None,
    };
    let mut fields: Vec<&str> = Vec::new();
    let (mut first_line, mut open_comment) = (0, None);
    for (number, line) in (1..).zip(lines(text)) {
        options.watcher().check()?;
        for code in outside_comments(line, number, &mut open_comment) {
            for piece in code.split_inclusive(';') {
                if fields.is_empty() {
                    first_line = number;
                }
                let words = piece.trim_end_matches(';').split_whitespace();
                fields.extend(words.filter(|word| *word != "\x1a").take(20_000));
                if piece.ends_with(';') && !fields.is_empty() {
                    records.add(&fields, first_line)?;
                    fields.clear();
                } else if fields.len() >= 20_000 {
                    return Err(unfinished(&fields, first_line));
                }
            }
        }
    }
    if let Some(line) = open_comment {
        return Err(
            fault(line, "a comment starts here and never ends").with_remedy("Close it with */.")
        );
    }
    if !fields.is_empty() {
        // Only the records before it can show that the last is whole.
        if records.length.is_none() || records.check(&fields, first_line).is_err() {
            return Err(unfinished(&fields, first_line));
        }
        records.add(&fields, first_line)?;
        records.grid.notes.push(format!(
            "The last record, on line {first_line}, has no semicolon. It is taken to be whole: \
             check that the file was not cut short."
        ));
    }
    Ok(records.grid)
}

/// The names that an option gives, or else those that `convert` noted in the first comments.
fn names<'a>(option: &str, text: &'a str, options: &'a Options) -> Result<Vec<&'a str>> {
    let start = format!("/* --{option} ");
    let noted = (lines(text).take(5))
        .find_map(|line| line.strip_prefix(&start)?.trim_end().strip_suffix("*/"));
    let Some(list) = options.get(option).or(noted) else {
        return Ok(Vec::new());
    };
    let names: Vec<&str> = list.split(',').map(str::trim).collect();
    let mut distinct = rustc_hash::FxHashSet::default();
    let is_sound = |name: &&str| {
        let is_taken = option == "covariates" && ["ch", "freq"].contains(name);
        !name.is_empty() && !is_taken && distinct.insert(name.to_lowercase())
    };
    if names.iter().all(is_sound) {
        return Ok(names);
    }
    let list = shorten(list);
    let message = format!("--{option} must be different names joined by commas, not \"{list}\"");
    Err(match options.get(option) {
        Some(_) => Error::usage(message),
        None => Error::data(message).with_remedy("Mend or remove that comment at the top."),
    })
}

/// The parts of a line outside comments. `open` is the line on which an unclosed comment began.
fn outside_comments<'a>(
    mut line: &'a str,
    number: usize,
    open: &mut Option<usize>,
) -> Vec<&'a str> {
    let mut parts = Vec::new();
    loop {
        let split = line.split_once(if open.is_some() { "*/" } else { "/*" });
        if open.is_none() {
            parts.push(split.map_or(line, |(before, _)| before));
        }
        let Some((_, rest)) = split else {
            return parts;
        };
        *open = open.xor(Some(number));
        line = rest;
    }
}

fn fault(line: usize, message: impl AsRef<str>) -> Error {
    Error::data(format!("line {line}: {}", message.as_ref()))
}

fn unfinished(fields: &[&str], line: usize) -> Error {
    fault(line, "the record does not end with a semicolon")
        .with_excerpt(shorten(&fields.join(" ")))
        .with_remedy("End each record with one. If this is a table, rename it to end in .txt.")
}

struct Records<'a> {
    grid: Grid,
    groups: Vec<&'a str>,
    covariates: Vec<&'a str>,
    /// The length of the first history.
    length: Option<usize>,
}

impl Records<'_> {
    fn add(&mut self, fields: &[&str], line: usize) -> Result<()> {
        self.check(fields, line)
            .map_err(|error| error.with_excerpt(shorten(&fields.join(" ")) + ";"))?;
        if self.length.replace(fields[0].len()).is_none() {
            let group = (!self.groups.is_empty()).then_some(&"group");
            for name in ["ch", "freq"].iter().chain(group).chain(&self.covariates) {
                self.grid.push(name)?;
            }
            self.grid.end_row(0)?;
        }
        let (counts, covariates) = fields[1..].split_at(self.groups.len().max(1));
        for (group, count) in counts.iter().enumerate() {
            if count.parse() == Ok(0.0) {
                continue;
            }
            let cells = [&fields[0], count].into_iter();
            for cell in cells.chain(self.groups.get(group)).chain(covariates) {
                self.grid.push(cell)?;
            }
            self.grid.end_row(line)?;
        }
        Ok(())
    }

    fn check(&self, fields: &[&str], line: usize) -> Result<()> {
        let refuse = |message: String, remedy: &str| Err(fault(line, message).with_remedy(remedy));
        let opening = fields[..fields.len().min(2)].join(" ").to_lowercase();
        if ["nest survival", "recovery matrix", "known fate"].contains(&opening.as_str()) {
            let message = format!("this is a {opening} table, not capture histories");
            return refuse(message, "Analyse it in Program MARK.");
        }
        if let Some((message, remedy)) = history_fault(fields[0], self.length) {
            return refuse(message, remedy);
        }
        let (found, counts) = (fields.len() - 1, self.groups.len().max(1));
        let wanted = counts + self.covariates.len();
        if found != wanted {
            let numbers = words::counted(found as u64, "number");
            let message = format!("the history is followed by {numbers}, not {wanted}");
            return refuse(
                message,
                if self.length.is_none() {
                    "Name the count columns with --groups A,B and any others with --covariates X,Y."
                } else {
                    "Give each record a count for every group, every covariate, and a semicolon."
                },
            );
        }
        for (place, field) in fields[1..].iter().enumerate() {
            let is_missing = place >= counts && matches!(*field, "." | "NA");
            if !is_missing && !field.parse().is_ok_and(f64::is_finite) {
                let message = format!("\"{}\" is not a number", shorten(field));
                return refuse(message, "Only numbers may follow the history.");
            }
        }
        Ok(())
    }
}

/// What is wrong with a history that should be `length` 0s and 1s, and the remedy.
pub(crate) fn history_fault(
    history: &str,
    length: Option<usize>,
) -> Option<(String, &'static str)> {
    let only = |allowed: &[u8]| history.bytes().all(|byte| allowed.contains(&byte));
    let (fault, remedy) = if only(b"01.") {
        let length = length.filter(|&length| length != history.len())?;
        (
            format!(
                "has length {}, but the first has length {length}",
                history.len()
            ),
            "Give every history a 0 or 1 for each occasion.",
        )
    } else if history
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'.')
    {
        (
            "has letters or digits above 1, so it looks multi-state".to_owned(),
            "To ignore the states, write 1 for each capture.",
        )
    } else {
        (
            "holds something other than 0 and 1".to_owned(),
            "Write 1 for each occasion on which the animal was caught, and 0 for the others.",
        )
    };
    Some((format!("the history {} {fault}", shorten(history)), remedy))
}
