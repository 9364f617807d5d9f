//! The files in `messy/`, each of which must read as its plain twin does or be refused.
//!
//! `=== COMMAND` starts a plain file, and `--- NAME` a messy twin of the last plain one. A twin may
//! begin with the lines `options:`, `says:` (parts of its notes and warnings) and `refused:` (parts
//! of its error), whose parts are divided by ` | `.
//!
//! A line that starts with `* ` is written for each capture of [`Study::sample`], and one with `@ `
//! for each animal. In them `{tag}`, `{row}`, `{ch}`, `{number}` (the history without leading zeros)
//! and `{times}` stand for values. For a capture, `{a|b|c|d}` goes by the occasion and `{a|b}` by
//! whether it is new or a recapture; for an animal, the nth `{a|b}` says whether it was caught on
//! the nth occasion.

use recapture_io::{Input, Response, preview};

use super::study::{FIRST_TAG, Study, digits};
use crate::support::{request, respond};

fn expand(line: &str) -> String {
    let study = Study::sample();
    let rows: Vec<(usize, Option<usize>)> = match line.get(..2) {
        Some("* ") => study.captures().map(|(tag, at)| (tag, Some(at))).collect(),
        Some("@ ") => (FIRST_TAG..)
            .zip(&study.animals)
            .map(|(tag, _)| (tag, None))
            .collect(),
        _ => return format!("{line}\n"),
    };
    let mut text = String::new();
    for (row, (tag, at)) in (1..).zip(rows) {
        let history = &study.animals[tag - FIRST_TAG].0;
        let (ch, mut occasions) = (digits(history, ""), history.iter());
        for (place, part) in line[2..].split(['{', '}']).enumerate() {
            let choices: Vec<&str> = part.split('|').collect();
            text += &match (&choices[..], at) {
                _ if place % 2 == 0 => part.to_owned(),
                (["tag"], _) => tag.to_string(),
                (["row"], _) => format!("{row}"),
                (["ch"], _) => ch.clone(),
                (["number"], _) => ch.trim_start_matches('0').to_owned(),
                (["times"], _) => ch.matches('1').count().to_string(),
                (_, None) => choices[usize::from(!occasions.next().unwrap())].to_owned(),
                ([_, _], Some(at)) => choices[usize::from(study.is_recapture(tag, at))].to_owned(),
                (_, Some(at)) => choices[at].to_owned(),
            };
        }
        text.push('\n');
    }
    text
}

/// The rows without the lists' names, which twins may spell as they like.
fn unnamed(rows: &[recapture::Estimate]) -> Vec<recapture::Estimate> {
    let mut rows = rows.to_vec();
    let is_named =
        |row: &&mut recapture::Estimate| row.quantity == recapture::Quantity::Completeness;
    rows.iter_mut()
        .filter(is_named)
        .for_each(|row| row.at = None);
    rows
}

/// The result, or `None` for a refusal; and what was said of the file.
fn outcome(line: &str, file: &str) -> (Option<String>, String) {
    match respond(line.trim(), file) {
        Ok(Response::Analysis(analysis)) => {
            let groups = analysis.results.iter();
            let results: Vec<_> = groups
                .clone()
                .map(|of| (&of.group, unnamed(&of.estimates)))
                .collect();
            let warnings: Vec<_> = groups.map(|of| &of.warnings).collect();
            let result = format!("{} {results:?}", analysis.design);
            (Some(result), format!("{:?} {warnings:?}", analysis.reading))
        }
        Ok(Response::Data { text, messages, .. }) => (Some(text), messages.concat()),
        Ok(other) => panic!("{other:?}"),
        Err(error) => (None, error.to_string()),
    }
}

/// The design and the roles that a file is read for when no command says which.
fn recognised(options: &str, file: &str) -> String {
    let request = request(format!("estimate {options}").trim());
    let preview = preview(&request.input(Input::bytes("study.csv", file)), None);
    let preview = serde_json::to_value(preview).unwrap();
    match (preview["design"].as_str(), preview["reading"][0].as_str()) {
        (Some(design), roles) => format!("{design}. {}", roles.unwrap_or_default()),
        (None, _) => "refused".to_owned(),
    }
}

/// Checks each case, and gives a line for each on how it is recognised.
fn check(cases: &str) -> String {
    let (mut command, mut plain, mut faults) = ("", None, Vec::new());
    let mut readings = String::new();
    let lines: Vec<&str> = cases.lines().collect();
    for case in lines.chunk_by(|_, next| !next.starts_with("=== ") && !next.starts_with("--- ")) {
        let (name, mut lines) = (&case[0][4..], &case[1..]);
        let mut field = |key: &str| {
            let value = lines[0].strip_prefix(key)?;
            lines = &lines[1..];
            Some(value)
        };
        let (options, says, refused) = (field("options: "), field("says: "), field("refused: "));
        let file: String = lines.iter().map(|line| expand(line)).collect();
        readings += &format!("{name}: {}\n", recognised(options.unwrap_or(""), &file));
        if case[0].starts_with('=') {
            let (result, said) = outcome(name, &file);
            (command, plain) = (name, Some(result.expect(&said)));
            continue;
        }
        let (result, said) = outcome(&format!("{command} {}", options.unwrap_or("")), &file);
        let mut parts = refused.or(says).unwrap_or("").split(" | ");
        let wanted = plain.as_ref().filter(|_| refused.is_none());
        if result.as_ref() != wanted || !parts.all(|part| said.contains(part)) {
            faults.push(format!("{name}: {said}"));
        }
    }
    assert!(
        plain.is_some() && faults.is_empty(),
        "{}",
        faults.join("\n\n")
    );
    readings
}

#[test]
fn counts() {
    insta::assert_snapshot!(check(include_str!("messy/counts.txt")));
}

#[test]
fn logs() {
    insta::assert_snapshot!(check(include_str!("messy/logs.txt")));
}

#[test]
fn histories() {
    insta::assert_snapshot!(check(include_str!("messy/histories.txt")));
}

#[test]
fn passes() {
    insta::assert_snapshot!(check(include_str!("messy/passes.txt")));
}

#[test]
fn lists() {
    insta::assert_snapshot!(check(include_str!("messy/lists.txt")));
}

#[test]
fn strata() {
    insta::assert_snapshot!(check(include_str!("messy/strata.txt")));
}

#[test]
fn summaries() {
    insta::assert_snapshot!(check(include_str!("messy/summaries.txt")));
}
