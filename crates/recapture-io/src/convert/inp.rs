//! Histories as a Program MARK .inp file.
//!
//! The first comments name the groups and covariates, and the reader takes the names from there.

use recapture::study::{Covariate, Histories};
use recapture::words;

use super::{Animals, digits, frequency};

/// The most levels of a category that become count columns or 0/1 covariates.
const MAX_LEVELS: usize = 50;

/// A column after the counts: a measurement, or whether a category has one level.
struct Column<'a> {
    /// Its place among the covariates.
    covariate: usize,
    level: Option<&'a str>,
    name: String,
}

pub(super) fn write(animals: &Animals, messages: &mut Vec<String>) -> String {
    let grouping = grouping(animals);
    let mut groups: Vec<&str> = match grouping {
        Some((_, levels, _)) => levels.iter().map(String::as_str).collect(),
        None => animals.groups.iter().filter_map(|group| group.0).collect(),
    };
    // The order of a factor's levels, which is how the file will be read.
    if grouping.is_none() {
        groups.sort_unstable();
    }
    let columns = columns(animals, grouping.map(|(place, ..)| place), messages);
    let covariates = columns.iter().map(|column| column.name.as_str()).collect();
    let mut text = String::new();
    for (option, names) in [("groups", &groups), ("covariates", &covariates)] {
        let names: Vec<String> = names.iter().map(|name| commented(name)).collect();
        if !names.is_empty() {
            text += &format!("/* --{option} {} */\n", names.join(","));
        }
    }
    let mut has_gaps = false;
    for (group, &(name, histories)) in animals.groups.iter().enumerate() {
        let column = name.and_then(|name| groups.binary_search(&name).ok());
        let values: Vec<&Covariate> = histories.covariates().map(|(_, of)| of).collect();
        for (place, record) in histories.records().enumerate() {
            match animals.tag(group, place) {
                "" => {}
                tag => text += &format!("/* {} */ ", commented(tag)),
            }
            text.extend(digits(record, histories.occasions()));
            let coded = grouping.and_then(|(.., codes)| codes[place]);
            let own = coded.map_or(column.unwrap_or(0), |code| code as usize);
            text += &" 0".repeat(own);
            text += &format!(" {}", frequency(record));
            text += &" 0".repeat(groups.len().saturating_sub(own + 1));
            for column in &columns {
                let number = column.number(values[column.covariate], place);
                has_gaps |= number.is_none();
                text += &number.map_or(" .".to_owned(), |number| format!(" {number}"));
            }
            text += ";\n";
        }
    }
    if has_gaps {
        messages.push(
            "warning: Missing covariates are written as dots, which MARK does not accept. Fill \
             them in, or leave the column out with --column ignore=NAME."
                .to_owned(),
        );
    }
    text
}

/// A category's place among the covariates, its levels, and each record's code.
type Category<'a> = (usize, &'a [String], &'a [Option<u32>]);

/// Without `--by`, a complete category called `group`.
fn grouping<'a>(animals: &Animals<'a>) -> Option<Category<'a>> {
    let [(None, histories)] = animals.groups[..] else {
        return None;
    };
    let mut covariates = histories.covariates().enumerate();
    covariates.find_map(|(place, covariate)| match covariate {
        ("group", Covariate::Factor { levels, codes, .. })
            if levels.len() <= MAX_LEVELS && !codes.contains(&None) =>
        {
            Some((place, &levels[..], &codes[..]))
        }
        _ => None,
    })
}

/// MARK takes only numbers, so a category becomes a 0/1 column for each level but its first.
fn columns<'a>(
    animals: &Animals<'a>,
    grouping: Option<usize>,
    messages: &mut Vec<String>,
) -> Vec<Column<'a>> {
    let mut columns = Vec::new();
    for (covariate, (name, values)) in animals.first().covariates().enumerate() {
        let column = |level: Option<&'a str>| {
            let suffix = level.unwrap_or_default();
            let suffix = suffix.replace(|letter: char| !letter.is_alphanumeric(), "_");
            Column {
                covariate,
                level,
                name: format!("{name}{suffix}"),
            }
        };
        if matches!(values, Covariate::Number(_)) {
            columns.push(column(None));
            continue;
        }
        let groups = animals.groups.iter();
        let mut all: Vec<&str> = groups.flat_map(|(_, of)| levels(of, covariate)).collect();
        all.sort_by_cached_key(|level| level.to_lowercase());
        all.dedup_by_key(|level| level.to_lowercase());
        match all[..] {
            _ if Some(covariate) == grouping => {}
            [first, ref others @ ..] if (2..=MAX_LEVELS).contains(&all.len()) => {
                let added: Vec<Column> = others.iter().map(|&level| column(Some(level))).collect();
                let names: Vec<&str> = added.iter().map(|added| added.name.as_str()).collect();
                messages.push(format!(
                    "MARK takes only numbers, so {name} is written as {}, with 0 for {first}.",
                    words::all_of(&names)
                ));
                columns.extend(added);
            }
            _ => messages.push(format!(
                "{name} is left out: it is text, with {}.",
                words::counted(all.len() as u64, "value")
            )),
        }
    }
    columns
}

fn levels(histories: &Histories, covariate: usize) -> impl Iterator<Item = &str> {
    let levels = match histories.covariates().nth(covariate) {
        Some((_, Covariate::Factor { levels, .. })) => &levels[..],
        _ => &[],
    };
    levels.iter().map(String::as_str)
}

impl Column<'_> {
    fn number(&self, values: &Covariate, record: usize) -> Option<f64> {
        match values {
            Covariate::Number(numbers) => numbers[record],
            Covariate::Factor { levels, codes, .. } => {
                let own = &levels[codes[record]? as usize];
                Some((own.to_lowercase() == self.level?.to_lowercase()).into())
            }
            _ => None,
        }
    }
}

/// Text that can neither end a comment, divide a list of names, nor end a record for RMark.
fn commented(text: &str) -> String {
    text.replace("*/", "* /").replace([',', ';'], "_")
}
