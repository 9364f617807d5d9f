//! Options, under the names that the command line gives them.
//!
//! Every front end passes options as text and describes them from the same [`Setting`] tables, so
//! a new option is declared once, by the design that reads it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::setting::Kind;
use crate::{Error, Monitor, Result, Setting, words};

/// Choices for an analysis, a simulation or a plan. They are checked when they are used.
///
/// ```
/// let options = recapture::Options::new().set("method", "all").set("level", 0.9);
/// assert_eq!(options.get("level"), Some("0.9"));
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    values: BTreeMap<String, String>,
    monitor: Monitor,
}

impl Options {
    /// Every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option by its command-line name, in which `_` may stand for `-`. A switch takes
    /// `true` or `false`, and a list is joined by commas.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.values
            .insert(name.replace('_', "-"), value.to_string());
        self
    }

    /// Lets `monitor` watch and stop the work.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = monitor.clone();
        self
    }

    /// The text of an option that was set.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(|value| value.trim())
    }

    /// The options that were set, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

/// Reading options. For this project's crates; not part of the stable interface.
#[doc(hidden)]
impl Options {
    pub fn watcher(&self) -> &Monitor {
        &self.monitor
    }

    /// These options, less those that `keep` rejects by name.
    pub fn retain(mut self, keep: impl Fn(&str) -> bool) -> Self {
        self.values.retain(|name, _| keep(name));
        self
    }

    /// Refuses an option that is not among `known`, or a value outside its choices.
    pub fn check_names(&self, known: &[Setting], command: &str) -> Result<()> {
        for name in self.values.keys() {
            let Some(setting) = known.iter().find(|setting| setting.is_called(name)) else {
                return Err(Error::usage(format!("{command} has no option --{name}"))
                    .with_remedy(words::suggest(name, known.iter().map(|s| s.name))));
            };
            if !setting.choices.is_empty() {
                self.choice(name, setting.choices)?;
            }
        }
        Ok(())
    }

    /// The error for an option whose value is not `wanted` ("a number above 0").
    pub fn invalid(&self, name: &str, wanted: impl Display) -> Error {
        let given = self.get(name).unwrap_or_default();
        Error::usage(format!("--{name} must be {wanted}, not \"{given}\""))
    }

    /// An option's value through `parse`, which gives `None` for what is not `wanted`.
    pub fn parse<T>(
        &self,
        name: &str,
        wanted: impl Display,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        self.get(name)
            .map(|text| parse(text).ok_or_else(|| self.invalid(name, wanted)))
            .transpose()
    }

    pub fn choice(&self, name: &str, choices: &[&'static str]) -> Result<Option<&'static str>> {
        self.parse(name, words::either(choices), |text| {
            choices
                .iter()
                .copied()
                .find(|choice| choice.eq_ignore_ascii_case(text))
        })
    }

    /// The text of `setting`: as given under any of its names, or else its default value.
    pub fn text_of(&self, setting: &Setting) -> Option<&str> {
        let given = setting.names().find_map(|name| self.get(name));
        given.or(setting.default_value())
    }

    /// The value of a whole-numbered `setting` within its own range, or its default.
    pub fn whole_of(&self, setting: &Setting) -> Result<Option<u64>> {
        let Kind::Whole(low, high) = setting.kind else {
            unreachable!("--{} is not described as a whole number", setting.name);
        };
        let default = setting.default_value().and_then(|text| text.parse().ok());
        Ok(self.whole(setting.name, low..=high)?.or(default))
    }

    /// The value of a real `setting` within its own range, or its default.
    pub fn real_of(&self, setting: &Setting) -> Result<Option<f64>> {
        let Kind::Real(low, high) = setting.kind else {
            unreachable!("--{} is not described as a number", setting.name);
        };
        let default = setting.default_value().and_then(number);
        Ok(self.real(setting.name, low..=high)?.or(default))
    }

    /// The value of a `setting` that has choices, or its default.
    pub fn choice_of(&self, setting: &Setting) -> Result<Option<&'static str>> {
        Ok((self.choice(setting.name, setting.choices)?).or(setting.default_value()))
    }

    pub fn is_on(&self, name: &str) -> Result<bool> {
        Ok(self.choice(name, &["true", "false"])? == Some("true"))
    }

    /// A whole number, also when written as `1e5`.
    pub fn whole(&self, name: &str, range: RangeInclusive<u64>) -> Result<Option<u64>> {
        let (low, high) = (words::count(*range.start()), words::count(*range.end()));
        self.parse(
            name,
            format_args!("a whole number from {low} to {high}"),
            |text| {
                let from_real = || {
                    let real: f64 = text.parse().ok()?;
                    (real.fract() == 0.0 && (0.0..1e19).contains(&real)).then_some(real as u64)
                };
                text.parse()
                    .ok()
                    .or_else(from_real)
                    .filter(|value| range.contains(value))
            },
        )
    }

    pub fn real(&self, name: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        let wanted = format!("a number from {} to {}", range.start(), range.end());
        self.parse(name, wanted, |text| {
            text.parse().ok().filter(|x| range.contains(x))
        })
    }

    /// The items of a list joined by commas; none if the option is not set.
    pub fn list(&self, name: &str) -> Vec<&str> {
        let items = self.get(name).unwrap_or_default().split(',');
        items
            .map(str::trim)
            .filter(|item| !item.is_empty())
            .collect()
    }
}

/// The options that a result records: all but the number of threads, which changes nothing.
#[doc(hidden)]
pub fn recorded(options: &Options) -> BTreeMap<String, String> {
    let kept = options.iter().filter(|(name, _)| *name != "threads");
    kept.map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}

/// A finite number, perhaps written as a percentage.
pub(crate) fn number(text: &str) -> Option<f64> {
    let value: f64 = match text.trim().strip_suffix('%') {
        Some(percent) => format!("{}e-2", percent.trim()).parse().ok()?,
        None => text.trim().parse().ok()?,
    };
    value.is_finite().then_some(value)
}
