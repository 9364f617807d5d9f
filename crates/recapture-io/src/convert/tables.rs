//! Histories and series counts as CSV.

use std::borrow::Cow;

use recapture::study::{Covariate, Series};
use recapture::{Error, Group, Result};

use super::{Animals, digits, frequency};
use crate::read::Names;
use crate::write::csv::field;

/// The names that marked keeps for its own design data, and refuses in a table.
const RESERVED: [&str; 9] = [
    "id", "age", "Age", "group", "time", "Time", "cohort", "Cohort", "occ",
];

/// The most 0s and 1s that are written with a row for each animal.
const MAX_CELLS: f64 = 1e8;

/// `id,ch,freq`, the group and the covariates.
pub(super) fn histories(animals: &Animals) -> String {
    records(
        animals,
        header(animals, "id", "ch", animals.traits()),
        false,
    )
}

/// As [`histories`], with a column for each occasion in place of `ch`.
pub(super) fn wide(animals: &Animals) -> String {
    let header = header(animals, "id", &occasions(animals), animals.traits());
    records(animals, header, true)
}

/// A pointer to [`marked`], if that package would refuse [`histories`].
pub(super) fn refused_by_marked(animals: &Animals) -> Option<String> {
    let mut names = (animals.has_tags().then_some("id").into_iter()).chain(animals.traits());
    let name = names.find(|name| RESERVED.contains(name))?;
    Some(format!(
        "The package marked refuses a column called {name}, so for it use --to marked."
    ))
}

/// As [`histories`], under names that marked takes.
pub(super) fn marked(animals: &Animals, messages: &mut Vec<String>) -> String {
    let is_taken = |name: &str| animals.traits().any(|other| other == name);
    let unused = |mut name: String| {
        while is_taken(&name) {
            name.push('_');
        }
        name
    };
    let rename = |name: &str| {
        if !RESERVED.contains(&name) {
            return name.to_owned();
        }
        let new = unused(format!("animal_{name}"));
        messages.push(format!(
            "marked keeps the name {name} for itself, so that column is called {new}."
        ));
        new
    };
    let traits: Vec<String> = animals.traits().map(rename).collect();
    let traits = traits.iter().map(String::as_str);
    let header = header(animals, &unused("tag".to_owned()), "ch", traits);
    records(animals, header, false)
}

/// A row for each animal, with nothing but its 0s and 1s.
pub(super) fn rcapture(animals: &Animals, messages: &mut Vec<String>) -> Result<String> {
    let [(_, histories)] = animals.groups[..] else {
        return Err(Error::data("Rcapture reads one group at a time")
            .with_remedy("Choose one with --where, or leave out --by."));
    };
    let total: f64 = histories.records().map(|record| record.count()).sum();
    if total * histories.occasions() as f64 > MAX_CELLS
        || (histories.records()).any(|record| record.count().fract() != 0.0)
    {
        return Err(Error::data(
            "the counts are too large, or not whole, for a row for each animal",
        )
        .with_remedy(
            "Use --to wide, and give Rcapture the occasions and freq, with dfreq = TRUE.",
        ));
    }
    if histories.records().any(|record| !record.released()) {
        messages.push(
            "warning: Rcapture has no place for animals that died or were not marked, and takes \
             them as marked and released. Its estimates will differ from ours."
                .to_owned(),
        );
    }
    let mut text = occasions(animals) + "\n";
    for record in histories.records() {
        let cells = digits(record, histories.occasions()).flat_map(|digit| [',', digit]);
        let row: String = cells.skip(1).chain(['\n']).collect();
        text += &row.repeat(record.count() as usize);
    }
    Ok(text)
}

/// The names of the occasions' columns.
fn occasions(animals: &Animals) -> String {
    let name = |occasion: usize| match animals.dates().map(|dates| &dates[occasion]) {
        Some(year) if year.len() == 4 => format!("year{year}"),
        Some(date) => date.clone(),
        None => format!("occasion{}", occasion + 1),
    };
    let names: Vec<String> = (0..animals.first().occasions()).map(name).collect();
    names.join(",")
}

fn header<'a>(
    animals: &Animals,
    tag: &str,
    history: &str,
    traits: impl Iterator<Item = &'a str>,
) -> String {
    let mut text = match animals.has_tags() {
        true => format!("{tag},{history},freq"),
        false => format!("{history},freq"),
    };
    for name in traits {
        text.extend([",", &field(name)]);
    }
    text + "\n"
}

fn records(animals: &Animals, header: String, is_wide: bool) -> String {
    let (mut text, has_tags) = (header, animals.has_tags());
    for (group, &(name, histories)) in animals.groups.iter().enumerate() {
        for (place, record) in histories.records().enumerate() {
            if has_tags {
                text.extend([&field(animals.tag(group, place)), ","]);
            }
            for digit in digits(record, histories.occasions()) {
                text.push(digit);
                text.extend(is_wide.then_some(','));
            }
            text.extend((!is_wide).then_some(','));
            text += &frequency(record).to_string();
            let values = histories.covariates().map(|(_, of)| value(of, place));
            for cell in name.map(field).into_iter().chain(values) {
                text.extend([",", &cell]);
            }
            text.push('\n');
        }
    }
    text
}

fn value(covariate: &Covariate, record: usize) -> Cow<'_, str> {
    let known = match covariate {
        Covariate::Number(numbers) => numbers[record].map(|number| number.to_string().into()),
        Covariate::Factor { levels, codes, .. } => {
            codes[record].map(|code| field(&levels[code as usize]))
        }
        _ => None,
    };
    known.unwrap_or("NA".into())
}

/// The group, `sample`, any `date`, and `caught,recaptured,marked`.
pub(super) fn series(groups: &[(&Group, Series)], names: &Names) -> String {
    let has_dates = !names.groups.is_empty() && names.groups.iter().all(|of| !of.dates.is_empty());
    let mut text = String::new();
    if groups.iter().any(|(group, _)| group.name.is_some()) {
        text.extend([&field(&names.by), ","]);
    }
    text += if has_dates { "sample,date," } else { "sample," };
    text += "caught,recaptured,marked\n";
    for (place, (group, series)) in groups.iter().enumerate() {
        for (occasion, sample) in series.samples().iter().enumerate() {
            if let Some(name) = &group.name {
                text.extend([&field(name), ","]);
            }
            text += &format!("{},", occasion + 1);
            if has_dates {
                text.extend([&names.groups[place].dates[occasion], ","]);
            }
            let (caught, recaptured) = (sample.caught(), sample.recaptured());
            text += &format!("{caught},{recaptured},{}\n", sample.marked());
        }
    }
    text
}
