//! The description of an option. Checks, help, forms and manuals are all made from it.

use crate::words;

/// The description of one option, for help texts and forms.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Setting {
    /// The option's name, without the leading dashes: `terms`.
    pub name: &'static str,
    /// What its value is called in help (`K`); `None` for a switch.
    pub value: Option<&'static str>,
    /// One line on what it does.
    pub help: &'static str,
    /// Every value that it accepts, or empty if they cannot be listed.
    pub choices: &'static [&'static str],
    #[doc(hidden)]
    pub kind: Kind,
    #[doc(hidden)]
    pub default: Unset,
    /// The names that earlier releases gave it, which go on working.
    #[doc(hidden)]
    pub aliases: &'static [&'static str],
    /// Whether it may be given several times, its values adding up.
    #[doc(hidden)]
    pub is_repeatable: bool,
    /// Whether a command that serves many designs lists it before a design is named.
    #[doc(hidden)]
    pub is_listed: bool,
}

/// What an option's value is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// On or off.
    Switch,
    /// A whole number between two limits.
    Whole(u64, u64),
    /// A number between two limits.
    Real(f64, f64),
    /// One such number, or one for each occasion, stratum or class: `0.1/0.2/0.4`.
    Reals(f64, f64),
    /// One of its choices.
    Choice,
    /// One word or phrase, without commas.
    Word,
    /// Text that its reader parses, in which commas may stand.
    Text,
    /// A formula, which may name covariates.
    Formula,
    /// A further input. Only the command line takes it as a path.
    File,
}

/// What holds when an option is not given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unset {
    /// Nothing that needs saying.
    Nothing,
    /// This value.
    Value(&'static str),
    /// What these words describe: `chosen from the data`.
    Described(&'static str),
    /// It must be given, and a form starts with this value.
    Suggested(&'static str),
}

/// Describing options. For this project's crates; not part of the stable interface.
#[doc(hidden)]
impl Setting {
    const fn of(kind: Kind, name: &'static str, value: &'static str, help: &'static str) -> Self {
        Self {
            name,
            value: Some(value),
            help,
            choices: &[],
            kind,
            default: Unset::Nothing,
            aliases: &[],
            is_repeatable: false,
            is_listed: true,
        }
    }

    pub const fn new(name: &'static str, value: &'static str, help: &'static str) -> Self {
        Self::of(Kind::Text, name, value, help)
    }

    pub const fn switch(name: &'static str, help: &'static str) -> Self {
        let mut switch = Self::of(Kind::Switch, name, "", help);
        switch.value = None;
        switch
    }

    pub const fn whole(name: &'static str, low: u64, high: u64, help: &'static str) -> Self {
        Self::of(Kind::Whole(low, high), name, "N", help)
    }

    pub const fn real(name: &'static str, low: f64, high: f64, help: &'static str) -> Self {
        Self::of(Kind::Real(low, high), name, "X", help)
    }

    /// A number from 0 to 1.
    pub const fn share(name: &'static str, help: &'static str) -> Self {
        Self::real(name, 0.0, 1.0, help)
    }

    pub const fn reals(name: &'static str, low: f64, high: f64, help: &'static str) -> Self {
        Self::of(Kind::Reals(low, high), name, "X/X", help)
    }

    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self::new(name, "KIND", help).one_of(choices)
    }

    pub const fn word(name: &'static str, help: &'static str) -> Self {
        Self::of(Kind::Word, name, "TEXT", help)
    }

    pub const fn formula(name: &'static str, help: &'static str) -> Self {
        Self::of(Kind::Formula, name, "FORMULA", help)
    }

    pub const fn file(role: &'static str, help: &'static str) -> Self {
        Self::of(Kind::File, role, "FILE", help)
    }

    pub const fn one_of(mut self, choices: &'static [&'static str]) -> Self {
        (self.kind, self.choices) = (Kind::Choice, choices);
        self
    }

    /// Its value when none is given.
    pub const fn or(mut self, value: &'static str) -> Self {
        self.default = Unset::Value(value);
        self
    }

    /// What is done when it is not given, in words.
    pub const fn usually(mut self, words: &'static str) -> Self {
        self.default = Unset::Described(words);
        self
    }

    /// The value that a form starts with, where there is no default.
    pub const fn suggested(mut self, value: &'static str) -> Self {
        self.default = Unset::Suggested(value);
        self
    }

    pub const fn formerly(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    pub const fn repeatable(mut self) -> Self {
        self.is_repeatable = true;
        self
    }

    /// A shared option, in the words of one design.
    pub const fn meaning(mut self, help: &'static str) -> Self {
        self.help = help;
        self
    }

    /// A shared option, with the values that one design allows.
    pub const fn taking(mut self, kind: Kind) -> Self {
        self.kind = kind;
        if matches!(kind, Kind::Real(..)) {
            self.value = Some("X");
        }
        self
    }

    /// Its name, then its aliases.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    pub fn default_value(&self) -> Option<&'static str> {
        match self.default {
            Unset::Value(value) => Some(value),
            _ => None,
        }
    }

    /// Its default, as a value or in words.
    pub fn default_text(&self) -> Option<&'static str> {
        match self.default {
            Unset::Value(text) | Unset::Described(text) => Some(text),
            Unset::Nothing | Unset::Suggested(_) => None,
        }
    }

    /// Its help, with its default and its former names.
    pub fn described(&self) -> String {
        let mut text = self.help.to_owned();
        if let Some(default) = self.default_text() {
            text += &format!(" [default: {default}]");
        }
        if !self.aliases.is_empty() {
            text += &format!(" [also called {}]", words::all_of(self.aliases));
        }
        text
    }

    /// `settings` without the later of any two that share a name.
    pub fn distinct(settings: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut kept: Vec<Self> = Vec::new();
        for setting in settings {
            if !kept.iter().any(|earlier| earlier.name == setting.name) {
                kept.push(setting);
            }
        }
        kept
    }
}
