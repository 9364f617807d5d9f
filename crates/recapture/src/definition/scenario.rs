//! One cell of a grid: a value for each of a generator's keys.
//!
//! A key is a flag of the command, and with `_` for `-` a key of scenario files.

use std::collections::BTreeMap;

use crate::options::number;
use crate::setting::Kind;
use crate::{Cell, Error, Options, Result, Setting, words};

fn read(key: &Setting, spelling: &str, text: &str) -> Result<Value> {
    let invalid = |wanted: String| {
        Error::usage(format!(
            "{} must be {wanted}, not \"{text}\"",
            snake(spelling)
        ))
    };
    let within = |item: &str, low, high| number(item).filter(|x| (low..=high).contains(x));
    let range = |low, high| format!("from {} to {}", plain(low), plain(high));
    match key.kind {
        Kind::Whole(low, high) => within(text, low as f64, high as f64)
            .filter(|value| value.fract() == 0.0)
            .map(|value| Value::Numbers(vec![value]))
            .ok_or_else(|| invalid(format!("a whole number {}", range(low as f64, high as f64)))),
        Kind::Real(low, high) => within(text, low, high)
            .map(|value| Value::Numbers(vec![value]))
            .ok_or_else(|| invalid(format!("a number {}", range(low, high)))),
        Kind::Reals(low, high) => (text.split('/').map(|item| within(item, low, high)))
            .collect::<Option<_>>()
            .map(Value::Numbers)
            .ok_or_else(|| {
                invalid(format!(
                    "a number {}, or several joined by /",
                    range(low, high)
                ))
            }),
        Kind::Choice => (key.choices.iter())
            .find(|choice| choice.eq_ignore_ascii_case(text))
            .map(|choice| Value::Text((*choice).to_owned()))
            .ok_or_else(|| invalid(words::either(key.choices))),
        Kind::Switch | Kind::Word | Kind::Text | Kind::Formula | Kind::File => {
            Ok(Value::Text(text.to_owned()))
        }
    }
}

fn snake(name: &str) -> String {
    name.replace('-', "_")
}

/// A limit of a range, without needless zeros.
fn plain(limit: f64) -> String {
    if limit.fract() == 0.0 {
        words::size(limit)
    } else {
        limit.to_string()
    }
}

#[derive(Debug, Clone)]
enum Value {
    Numbers(Vec<f64>),
    Text(String),
}

/// One value for each key that was given or has a default, within the key's range. Its methods take
/// a key's name as a scenario file has it: `tag_loss`.
#[derive(Debug, Clone)]
pub(crate) struct Scenario {
    /// By the key's name.
    values: BTreeMap<String, Entry>,
    given: Options,
}

#[derive(Debug, Clone)]
struct Entry {
    value: Value,
    /// The name that results record: the one given, or else the one that was released first.
    spelling: &'static str,
    is_given: bool,
}

impl Scenario {
    /// Reads `keys` from `options`, which hold one value each.
    pub fn new(keys: &[Setting], options: &Options) -> Result<Self> {
        let mut values = BTreeMap::new();
        for key in keys {
            let mut given = key.names().filter(|name| options.get(name).is_some());
            let (first, second) = (given.next(), given.next());
            if let (Some(first), Some(second)) = (first, second) {
                let message = format!("{} is another name for {}", snake(second), snake(first));
                return Err(Error::usage(message).with_remedy("Give one of the two."));
            }
            if let Some(text) = options.text_of(key) {
                let spelling = first.or(key.aliases.first().copied()).unwrap_or(key.name);
                let entry = Entry {
                    value: read(key, spelling, text)?,
                    spelling,
                    is_given: first.is_some(),
                };
                values.insert(snake(key.name), entry);
            }
        }
        let given = options.clone();
        Ok(Self { values, given })
    }

    fn value(&self, key: &str) -> Option<&Value> {
        self.values.get(key).map(|entry| &entry.value)
    }

    /// Whether the key was given, rather than left to its default.
    pub fn has(&self, key: &str) -> bool {
        self.values.get(key).is_some_and(|entry| entry.is_given)
    }

    /// Everything given for this cell, the design's own options among it.
    pub fn options(&self) -> &Options {
        &self.given
    }

    pub fn reals(&self, key: &str) -> Result<&[f64]> {
        match self.value(key) {
            Some(Value::Numbers(numbers)) => Ok(numbers),
            _ => Err(missing(key)),
        }
    }

    pub fn real(&self, key: &str) -> Result<f64> {
        Ok(self.reals(key)?[0])
    }

    pub fn whole(&self, key: &str) -> Result<u64> {
        Ok(self.real(key)? as u64)
    }

    /// A number for each of `count` things called `noun`, from one for all or one each.
    pub fn each(&self, key: &str, count: usize, noun: &str) -> Result<Vec<f64>> {
        match self.reals(key)? {
            [only] => Ok(vec![*only; count]),
            numbers if numbers.len() == count => Ok(numbers.to_vec()),
            numbers => Err(Error::usage(format!(
                "{key} has {} numbers for {}",
                numbers.len(),
                words::counted(count as u64, noun)
            ))
            .with_remedy(format!("Give one number, or one for each {noun}."))),
        }
    }

    /// The value of a choice or of a text.
    pub fn text(&self, key: &str) -> Result<&str> {
        match self.value(key) {
            Some(Value::Text(text)) => Ok(text),
            _ => Err(missing(key)),
        }
    }

    /// Every key's value, and those of the design's options that were set, for the record.
    pub(crate) fn cells(&self, settings: &[Setting]) -> BTreeMap<String, Cell> {
        let cell = |value: &Value| match value {
            Value::Numbers(numbers) if numbers.len() == 1 => numbers[0].into(),
            Value::Numbers(numbers) => {
                let items: Vec<String> = numbers.iter().map(f64::to_string).collect();
                items.join("/").into()
            }
            Value::Text(text) => text.as_str().into(),
        };
        let options = settings.iter().filter_map(|setting| {
            let text = self.given.get(setting.name)?;
            let cell = number(text).map_or(text.into(), Cell::from);
            Some((snake(setting.name), cell))
        });
        let keys = (self.values.values()).map(|entry| (snake(entry.spelling), cell(&entry.value)));
        options.chain(keys).collect()
    }
}

fn missing(key: &str) -> Error {
    Error::usage(format!("the scenario does not give {key}")).with_remedy(format!(
        "Add {key} to the scenario file, or give --{}.",
        key.replace('_', "-")
    ))
}
