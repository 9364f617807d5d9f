//! The keys of a scenario, and their values in one cell of a grid.

use std::collections::BTreeMap;

use crate::options::number;
use crate::{Cell, Error, Options, Result, Setting, words};

/// One key of a scenario file, which is also a flag with `-` for `_`. Several values make a grid.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Key {
    /// In `snake_case`.
    pub name: &'static str,
    /// One line, without the default.
    pub help: &'static str,
    pub(crate) kind: Kind,
    pub(crate) default: Option<&'static str>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Kind {
    Whole(u64, u64),
    Real(f64, f64),
    Reals(f64, f64),
    Choice(&'static [&'static str]),
    Text,
}

impl Key {
    const fn new(name: &'static str, kind: Kind, help: &'static str) -> Self {
        Self {
            name,
            help,
            kind,
            default: None,
        }
    }

    pub const fn whole(name: &'static str, low: u64, high: u64, help: &'static str) -> Self {
        Self::new(name, Kind::Whole(low, high), help)
    }

    /// A number, which may be written as a percentage.
    pub const fn real(name: &'static str, low: f64, high: f64, help: &'static str) -> Self {
        Self::new(name, Kind::Real(low, high), help)
    }

    /// A number from 0 to 1.
    pub const fn share(name: &'static str, help: &'static str) -> Self {
        Self::real(name, 0.0, 1.0, help)
    }

    /// One number, or one for each occasion, stratum or class: `0.1/0.2/0.4`.
    pub const fn reals(name: &'static str, low: f64, high: f64, help: &'static str) -> Self {
        Self::new(name, Kind::Reals(low, high), help)
    }

    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self::new(name, Kind::Choice(choices), help)
    }

    /// Text without commas, which the generator parses.
    pub const fn text(name: &'static str, help: &'static str) -> Self {
        Self::new(name, Kind::Text, help)
    }

    /// Its value when none is given. Without one, reading it is an error that asks for it.
    pub const fn or(mut self, default: &'static str) -> Self {
        self.default = Some(default);
        self
    }

    pub(crate) fn flag(&self) -> String {
        self.name.replace('_', "-")
    }

    fn read(&self, text: &str) -> Result<Value> {
        let invalid = |wanted: String| {
            Error::usage(format!("{} must be {wanted}, not \"{text}\"", self.name))
        };
        let within = |item: &str, low, high| number(item).filter(|x| (low..=high).contains(x));
        let range = |low, high| format!("from {} to {}", plain(low), plain(high));
        match self.kind {
            Kind::Whole(low, high) => within(text, low as f64, high as f64)
                .filter(|value| value.fract() == 0.0)
                .map(|value| Value::Numbers(vec![value]))
                .ok_or_else(|| {
                    invalid(format!("a whole number {}", range(low as f64, high as f64)))
                }),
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
            Kind::Choice(choices) => (choices.iter())
                .find(|choice| choice.eq_ignore_ascii_case(text))
                .map(|choice| Value::Text((*choice).to_owned()))
                .ok_or_else(|| invalid(words::either(choices))),
            Kind::Text => Ok(Value::Text(text.to_owned())),
        }
    }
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

/// One value for each key that was given or has a default, within the key's range.
#[derive(Debug, Clone)]
pub(crate) struct Scenario {
    values: BTreeMap<&'static str, Value>,
    given: Options,
}

impl Scenario {
    /// Reads `keys` from `options`, which hold one value each.
    pub fn new(keys: &[Key], options: &Options) -> Result<Self> {
        let mut values = BTreeMap::new();
        for key in keys {
            if let Some(text) = options.get(&key.flag()).or(key.default) {
                values.insert(key.name, key.read(text)?);
            }
        }
        let given = options.clone();
        Ok(Self { values, given })
    }

    /// Whether the key was given, rather than left to its default.
    pub fn has(&self, key: &str) -> bool {
        self.given.get(&key.replace('_', "-")).is_some()
    }

    /// Everything given for this cell, the design's own options among it.
    pub fn options(&self) -> &Options {
        &self.given
    }

    pub fn reals(&self, key: &str) -> Result<&[f64]> {
        match self.values.get(key) {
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
        match self.values.get(key) {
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
            Some((setting.name.replace('-', "_"), cell))
        });
        let keys = (self.values.iter()).map(|(name, value)| ((*name).to_owned(), cell(value)));
        options.chain(keys).collect()
    }
}

fn missing(key: &str) -> Error {
    Error::usage(format!("the scenario does not give {key}")).with_remedy(format!(
        "Add {key} to the scenario file, or give --{}.",
        key.replace('_', "-")
    ))
}
