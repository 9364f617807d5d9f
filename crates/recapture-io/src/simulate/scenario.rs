//! Scenario files: TOML whose keys are the options of `simulate`, with `_` for `-`.

use std::fs::File;
use std::io::{self, Read};

use recapture::{Error, ErrorKind, Options, Result};
use toml::{Spanned, Value};

use crate::Input;
use crate::request::Source;

const MAX_BYTES: u64 = 1_000_000;

/// The newest format that this release reads, and the keys by which a file may state its own.
const NEWEST_FORMAT: i64 = 1;
const FORMAT_KEYS: [&str; 4] = ["schema", "version", "format", "format-version"];

/// A scenario file, as options.
#[derive(Debug)]
pub struct ScenarioFile {
    name: String,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    option: String,
    value: String,
    line: usize,
}

impl ScenarioFile {
    /// Reads the file. Its keys and values are checked when they are simulated.
    pub fn read(input: &Input) -> Result<Self> {
        let name = input.name.clone();
        let entries = contents(input).and_then(|text| entries(&text));
        let entries = entries.map_err(|error| error.in_file(&name))?;
        Ok(Self { name, entries })
    }

    /// The file's options, except where `flags` override them.
    pub fn under(&self, flags: &Options) -> Options {
        let kept = self
            .entries
            .iter()
            .filter(|entry| flags.get(&entry.option).is_none());
        kept.fold(flags.clone(), |options, entry| {
            options.set(&entry.option, &entry.value)
        })
    }

    /// An error about a key that came from the file, as the fault of that line.
    pub(super) fn blame(&self, error: Error, flags: &Options) -> Error {
        let subject = error.message().split(' ').next().unwrap_or_default();
        let subject = subject.trim_start_matches("--").replace('_', "-");
        let quotes = |entry: &Entry| {
            let is_name = matches!(
                &*entry.option,
                "design" | "preset" | "method" | "interval" | "scenario"
            );
            is_name
                && (entry.value.split(','))
                    .any(|item| error.message().ends_with(&format!(" \"{item}\"")))
        };
        let entry = (self
            .entries
            .iter()
            .filter(|entry| flags.get(&entry.option).is_none()))
        .find(|entry| entry.option == subject || quotes(entry));
        let Some(entry) = entry.filter(|_| error.kind() == ErrorKind::Usage) else {
            return error;
        };
        let placed = Error::data(error.message().trim_start_matches("--"));
        let placed = placed.in_file(&self.name).at_row(entry.line);
        error.remedy().into_iter().fold(placed, Error::with_remedy)
    }
}

fn contents(input: &Input) -> Result<String> {
    let mut bytes = Vec::new();
    let mut read = |reader: &mut dyn Read| reader.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    let outcome = match &input.source {
        Source::Bytes(given) => read(&mut &given[..]),
        Source::Path(path) => File::open(path).and_then(|mut file| read(&mut file)),
        Source::Stdin => read(&mut io::stdin().lock()),
    };
    outcome.map_err(|cause| {
        Error::data(format!("the scenario cannot be read: {cause}"))
            .with_remedy("Check its name. For a ready-made one, use --preset NAME.")
    })?;
    let text = String::from_utf8(bytes)
        .ok()
        .filter(|text| text.len() as u64 <= MAX_BYTES);
    let text = text.ok_or_else(|| {
        Error::data("this is not a scenario file")
            .with_remedy("A scenario is TOML text in UTF-8, of at most 1 MB.")
    })?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn entries(text: &str) -> Result<Vec<Entry>> {
    let ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let line_of = |offset: usize| ends.partition_point(|&end| end < offset) + 1;
    let parsed: std::collections::BTreeMap<String, Spanned<Value>> =
        toml::from_str(text).map_err(|cause| {
            Error::data(format!("this is not valid TOML: {}", cause.message()))
                .at_row(line_of(cause.span().map_or(0, |span| span.start)))
                .with_remedy(
                    "Each line reads key = value, with words in quotes: design = \"schnabel\".",
                )
        })?;
    let mut entries = std::collections::BTreeMap::new();
    for (key, value) in parsed {
        let line = line_of(value.span().start);
        let option = if key == "methods" {
            "method".to_owned()
        } else {
            key.replace('_', "-")
        };
        if FORMAT_KEYS.contains(&&*option) {
            check_format(value.get_ref()).map_err(|error| error.at_row(line))?;
            continue;
        }
        let separators = if matches!(&*option, "method" | "scenario") {
            [","].as_slice()
        } else {
            &[";", "/"]
        };
        let value = written(value.get_ref(), separators).ok_or_else(|| {
            Error::data(format!(
                "{key} must be a number, a word in quotes, or a list of them"
            ))
            .at_row(line)
            .with_remedy("A scenario file has no [sections] and no empty lists.")
        })?;
        if entries
            .insert(
                option.clone(),
                Entry {
                    option,
                    value,
                    line,
                },
            )
            .is_some()
        {
            return Err(
                Error::data(format!("{key} is given twice, in two spellings")).at_row(line),
            );
        }
    }
    Ok(entries.into_values().collect())
}

fn check_format(stated: &Value) -> Result<()> {
    match stated.as_integer() {
        Some(1..=NEWEST_FORMAT) => Ok(()),
        Some(later @ 1..) => Err(Error::data(format!(
            "this scenario is in format {later}, from a later release"
        ))
        .with_remedy("Install the newest recapture.")),
        _ => Err(Error::data("the format must be a whole number from 1")
            .with_remedy(format!("Write schema = {NEWEST_FORMAT}."))),
    }
}

/// A value as an option's text. Lists are joined by the first separator, and lists in them by the next.
fn written(value: &Value, separators: &[&str]) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(number) => Some(number.to_string()),
        Value::Boolean(switch) => Some(switch.to_string()),
        Value::Array(items) if !items.is_empty() => {
            let (separator, inner) = separators.split_first()?;
            let items: Option<Vec<String>> =
                items.iter().map(|item| written(item, inner)).collect();
            Some(items?.join(separator))
        }
        _ => None,
    }
}
