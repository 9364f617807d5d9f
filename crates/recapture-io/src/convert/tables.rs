//! Histories and series counts as CSV.

use std::borrow::Cow;

use recapture::Group;
use recapture::study::{Covariate, Series};

use super::{Animals, digits, frequency};
use crate::read::Names;
use crate::write::csv::field;

/// `id,ch,freq`, the group and the covariates.
pub(super) fn histories(animals: &Animals) -> String {
    records(animals, "ch", false)
}

/// As [`histories`], with a column for each occasion in place of `ch`.
pub(super) fn wide(animals: &Animals) -> String {
    let name = |occasion: usize| match animals.dates().map(|dates| &dates[occasion]) {
        Some(year) if year.len() == 4 => format!("year{year}"),
        Some(date) => date.clone(),
        None => format!("occasion{}", occasion + 1),
    };
    let names: Vec<String> = (0..animals.first().occasions()).map(name).collect();
    records(animals, &names.join(","), true)
}

fn records(animals: &Animals, heading: &str, is_wide: bool) -> String {
    let has_tags = (animals.names.groups.iter()).any(|names| !names.animals.is_empty());
    let mut text = format!("{}{heading},freq", if has_tags { "id," } else { "" });
    let by = animals.groups[0].0.map(|_| animals.names.by.as_str());
    let covariates = animals.first().covariates().map(|(name, _)| name);
    for name in by.into_iter().chain(covariates) {
        text.extend([",", &field(name)]);
    }
    text.push('\n');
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
