//! The `convert` command: a tag log or histories in another layout.

mod inp;
mod tables;

use recapture::study::{Histories, Record, Series, Study};
use recapture::{Design, Error, Group, Result, Setting, words};

use crate::read::{self, Names};
use crate::{Command, Files, Request, Response};

const LAYOUTS: &[&str] = &["histories", "wide", "inp", "series", "marked", "rcapture"];

pub(crate) fn command() -> Command {
    let to = Setting::new("to", "LAYOUT", "The layout to write").one_of(LAYOUTS);
    let reading = read::settings(Some(Design::Schnabel)).into_iter();
    Command {
        name: "convert",
        about: "Write a tag log or histories in another layout",
        examples: &[
            "recapture example perch | recapture convert - --to histories",
            "recapture example perch | recapture convert - --to inp --by sex",
        ],
        files: Files::One,
        settings: std::iter::once(to)
            .chain(reading.filter(|setting| !["area", "weight"].contains(&setting.name)))
            .collect(),
        own: |_| None,
        positional: None,
        run,
    }
}

fn run(request: &Request) -> Result<Response> {
    let to = request.options.choice("to", LAYOUTS)?.ok_or_else(|| {
        Error::usage("--to is missing").with_remedy(format!("Add --to {}.", words::either(LAYOUTS)))
    })?;
    let (reading, names) = read::read_with_names(request)?;
    let mut messages = reading.lines;
    for group in &reading.groups {
        let name = group.name.as_ref().map(|name| format!("{name}: "));
        let name = name.unwrap_or_default();
        let warnings = group.warnings.iter();
        messages.extend(warnings.map(|warning| format!("warning: {name}{}", warning.message)));
    }
    let text = write(to, &reading.groups, &names, &mut messages)
        .map_err(|error| error.in_file(&request.inputs[0].name))?;
    Ok(Response::Data { text, messages })
}

fn write(to: &str, groups: &[Group], names: &Names, messages: &mut Vec<String>) -> Result<String> {
    if to == "series" {
        let series = groups.iter().map(|group| Ok((group, series(group)?)));
        return Ok(tables::series(&series.collect::<Result<Vec<_>>>()?, names));
    }
    let animals = Animals::new(groups, names)?;
    let has_times = ["wide", "rcapture"].contains(&to) && animals.dates().is_some();
    messages.extend(animals.intervals_note().filter(|_| !has_times));
    Ok(match to {
        "histories" => {
            messages.extend(tables::refused_by_marked(&animals));
            tables::histories(&animals)
        }
        "wide" => {
            messages.push(
                "Rcapture takes every column for an occasion, so for it use --to rcapture.".into(),
            );
            tables::wide(&animals)
        }
        "marked" => tables::marked(&animals, messages),
        "rcapture" => tables::rcapture(&animals, messages)?,
        _ => inp::write(&animals, messages),
    })
}

fn series(group: &Group) -> Result<Series> {
    match group.study.as_ref().map_err(Error::clone)? {
        Study::Histories(histories) => Series::with_released(&histories.tally()?),
        Study::Series(series) => Ok(series.clone()),
        Study::TwoSample(counts) => Ok((*counts).into()),
        other => Err(unsuitable(other)),
    }
}

fn unsuitable(study: &Study) -> Error {
    let remedy = match study {
        Study::Series(_) | Study::TwoSample(_) => "Counts can only be written with --to series.",
        Study::Lists(_) => {
            "If its columns are occasions, name them with --column occasions=FIRST:LAST."
        }
        _ => "Give a tag log, capture histories or a MARK file.",
    };
    Error::data(format!(
        "the file holds {}, which do not give each animal's captures",
        study.kind()
    ))
    .with_remedy(remedy)
}

/// The histories of every group, all of one length.
struct Animals<'a> {
    groups: Vec<(Option<&'a str>, &'a Histories)>,
    names: &'a Names,
}

impl<'a> Animals<'a> {
    fn new(groups: &'a [Group], names: &'a Names) -> Result<Self> {
        let histories = |group: &'a Group| match group.study.as_ref().map_err(Error::clone)? {
            Study::Histories(histories) => Ok((group.name.as_deref(), histories)),
            other => Err(unsuitable(other)),
        };
        let groups: Vec<_> = groups.iter().map(histories).collect::<Result<_>>()?;
        let differ = |pair: &&[(_, &Histories)]| pair[0].1.occasions() != pair[1].1.occasions();
        if let Some(&[(one, first), (other, second)]) = groups.windows(2).find(differ) {
            return Err(Error::data(format!(
                "the group \"{}\" has {} occasions, but \"{}\" has {}",
                one.unwrap_or_default(),
                first.occasions(),
                other.unwrap_or_default(),
                second.occasions()
            ))
            .with_remedy("Convert one at a time with --where, or leave out --by."));
        }
        Ok(Self { groups, names })
    }

    fn first(&self) -> &'a Histories {
        self.groups[0].1
    }

    fn has_tags(&self) -> bool {
        (self.names.groups.iter()).any(|names| !names.animals.is_empty())
    }

    /// The names of the columns after the counts: the group's, and the covariates'.
    fn traits(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let by = self.groups[0].0.map(|_| self.names.by.as_str());
        let covariates = self.first().covariates().map(|(name, _)| name);
        by.into_iter().chain(covariates)
    }

    /// The tag of a group's record; empty if it has none.
    fn tag(&self, group: usize, record: usize) -> &'a str {
        let tags = self.names.groups.get(group).map(|names| &names.animals);
        tags.and_then(|tags| tags.get(record))
            .map_or("", String::as_str)
    }

    /// The occasions' dates or years, if they are known and every group has the same.
    fn dates(&self) -> Option<&'a [String]> {
        let (first, others) = self.names.groups.split_first()?;
        let agree = others.iter().all(|other| other.dates == first.dates);
        (agree && !first.dates.is_empty()).then_some(&first.dates)
    }

    /// How to give back the times between occasions, for a layout that has no place for them.
    fn intervals_note(&self) -> Option<String> {
        let steps = self.first().intervals()?;
        if self
            .groups
            .iter()
            .any(|(_, of)| of.intervals() != Some(steps))
        {
            return Some("The times between occasions differ by group, and are not kept.".into());
        }
        let step = |step: &f64| ((step * 1e4).round() / 1e4).to_string();
        let list: Vec<String> = steps.iter().map(step).collect();
        steps.iter().any(|&step| step != 1.0).then(|| {
            format!(
                "This layout has no dates. For `recapture open`, add --time-intervals {}.",
                list.join(",")
            )
        })
    }
}

/// A record's history as `01101`.
fn digits(record: Record<'_>, occasions: usize) -> impl Iterator<Item = char> {
    (0..occasions).map(move |occasion| if record.caught(occasion) { '1' } else { '0' })
}

/// A record's count, negative if its animals were not released.
fn frequency(record: Record) -> f64 {
    record.count() * if record.released() { 1.0 } else { -1.0 }
}
