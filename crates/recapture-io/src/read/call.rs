//! The whole command that a message tells the user to run.

use recapture::{Design, words};

use super::roles::Role;
use super::source::{IGNORE, Source};
use super::table::Column;
use super::vocabulary::times::YEAR;

/// The user's command, with changes. It prints as it would be typed.
#[derive(Clone)]
pub(crate) struct Call<'a> {
    pub(super) source: &'a Source<'a>,
    command: &'static str,
    options: Vec<(&'a str, String)>,
}

impl Source<'_> {
    /// The command that is being run.
    pub fn call(&self) -> Call<'_> {
        let unnamed = self.options.get("to").map_or("estimate", |_| "convert");
        let options = self.options.iter();
        Call {
            source: self,
            command: self.wanted.map_or(unnamed, Design::name),
            options: Vec::from_iter(options.map(|(name, value)| (name, value.to_owned()))),
        }
    }
}

impl<'a> Call<'a> {
    /// The command of `design`, without the method and the options that only other designs have.
    pub fn of(mut self, design: Design) -> Self {
        let takes = |design: &Design, name: &str| {
            (design.settings().iter()).any(|setting| setting.name == name)
        };
        let is_foreign = |name: &str| {
            ["method", "to"].contains(&name)
                || !takes(&design, name) && Design::ALL.iter().any(|other| takes(other, name))
        };
        if self.source.wanted != Some(design) {
            self.options.retain(|(name, _)| !is_foreign(name));
        }
        self.command = design.name();
        self
    }

    /// With `columns` playing `role`.
    pub fn column(self, role: &Role, columns: &[Column]) -> Self {
        let names = self.source.references(columns);
        self.joined("column", ",", format!("{}={names}", role.name))
    }

    /// With a column yet to be named playing `role`.
    pub fn unnamed(self, role: &Role) -> Self {
        self.joined("column", ",", format!("{}=NAME", role.name))
    }

    /// With `column` set aside.
    pub fn ignoring(self, column: Column) -> Self {
        self.column(&Role::new(IGNORE, &[]), &[column])
    }

    /// With a study for each value of `columns`, as well as of any that `--by` has.
    pub fn by(self, columns: &[Column]) -> Self {
        let names = self.source.references(columns);
        self.joined("by", ",", names)
    }

    /// With a study for each year, from its own column or else from the dates.
    pub fn by_year(self) -> Self {
        match self.source.candidates(&YEAR).first() {
            Some(&year) => self.by(&[year]),
            None => self.joined("by", ",", YEAR.name.to_owned()),
        }
    }

    /// With an option, in place of any of that name.
    pub fn option(mut self, name: &'a str, value: impl Into<String>) -> Self {
        self.options.retain(|(other, _)| *other != name);
        self.options.push((name, value.into()));
        self
    }

    fn joined(self, name: &'a str, joint: &str, value: String) -> Self {
        let earlier = self.options.iter().find(|(other, _)| *other == name);
        let value =
            earlier.map_or(String::new(), |(_, earlier)| format!("{earlier}{joint}")) + &value;
        self.option(name, value)
    }
}

impl std::fmt::Display for Call<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "recapture {}", self.command)?;
        for grid in &self.source.files {
            match grid.file.as_str() {
                "standard input" => f.write_str(" -")?,
                file if file.starts_with('-') => {
                    write!(f, " {}", words::quoted(&format!("./{file}")))?
                }
                file => write!(f, " {}", words::quoted(file))?,
            }
        }
        if let Some(joined) = &self.source.table.joined {
            let file = &joined.table.grid.file;
            let file = if file == "standard input" { "-" } else { file };
            write!(f, " {}", words::option("join", file))?;
        }
        let is_switch = |name: &str| {
            let mut settings = Design::ALL.iter().flat_map(|design| design.settings());
            settings.any(|setting| setting.name == name && setting.value.is_none())
        };
        for (name, value) in &self.options {
            match is_switch(name) {
                true if value.eq_ignore_ascii_case("true") => write!(f, " --{name}")?,
                true => {}
                false => write!(f, " {}", words::option(name, value))?,
            }
        }
        Ok(())
    }
}

/// A remedy that offers `calls`, each on a line of its own under `lead`.
pub(crate) fn offer<'a>(lead: &str, calls: impl IntoIterator<Item = Call<'a>>) -> String {
    let lines = calls.into_iter().map(|call| format!("\n  {call}"));
    lines.fold(format!("{lead}:"), |remedy, line| remedy + &line)
}
