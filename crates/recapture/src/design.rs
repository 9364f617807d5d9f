//! The kinds of study, and what each must provide.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::study::Study;
use crate::task::{self, Task};
use crate::{Error, Method, Outcome, Result, Setting, words};

/// A kind of study. Each is a command of the same name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Design {
    /// One marking and one recapture sample.
    Petersen,
    /// A series of samples, counts only.
    Schnabel,
    /// Releases and recoveries by stratum.
    Stratified,
    /// Individual capture histories from a closed population.
    Closed,
    /// Depletion passes.
    Removal,
    /// Overlapping lists of people or events.
    Lists,
    /// Capture histories with births and deaths.
    Open,
}

/// Everything that the rest of the project knows of a design. Each design's folder has one.
pub(crate) struct Definition {
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub assumptions: &'static [&'static str],
    pub references: &'static [&'static str],
    pub methods: fn() -> Vec<Method>,
    /// The design's own options, beyond the shared ones.
    pub settings: &'static [Setting],
    /// Whether several groups also get their total.
    pub has_total: bool,
    /// Whether the analysis of one study may work in parallel, and so needs a pool of threads.
    pub is_parallel: fn(&Task) -> bool,
    pub analyse: fn(&Study, &Task) -> Result<Outcome>,
}

impl Design {
    /// Every design.
    pub const ALL: &'static [Self] = &[
        Self::Petersen,
        Self::Schnabel,
        Self::Stratified,
        Self::Closed,
        Self::Removal,
        Self::Lists,
        Self::Open,
    ];

    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::Petersen => &crate::petersen::DEFINITION,
            Self::Schnabel => &crate::schnabel::DEFINITION,
            Self::Stratified => &crate::stratified::DEFINITION,
            Self::Closed => &crate::closed::DEFINITION,
            Self::Removal => &crate::removal::DEFINITION,
            Self::Lists => &crate::lists::DEFINITION,
            Self::Open => &crate::open::DEFINITION,
        }
    }

    /// The command's name: `schnabel`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The heading of its results: `Schnabel census`.
    pub fn title(self) -> &'static str {
        self.definition().title
    }

    /// One line on the studies that it is for.
    pub fn about(self) -> &'static str {
        self.definition().about
    }

    /// What must be true of a study for its estimates to be right, a sentence each.
    pub fn assumptions(self) -> &'static [&'static str] {
        self.definition().assumptions
    }

    /// The works that its methods cite, each starting as the citation does: `Chapman (1951). ...`.
    pub fn references(self) -> &'static [&'static str] {
        self.definition().references
    }

    /// Its estimators.
    pub fn methods(self) -> Vec<Method> {
        (self.definition().methods)()
    }

    /// The options that [`analyse`](crate::analyse) takes for it.
    pub fn settings(self) -> Vec<Setting> {
        [self.definition().settings, task::SHARED].concat()
    }

    /// The error for a study that this design cannot analyse; `needs` is what it takes.
    pub(crate) fn refuse(self, study: &Study, needs: &str) -> Error {
        Error::data(format!(
            "{self} needs {needs}, but the data are {}",
            study.kind()
        ))
        .with_remedy("`recapture estimate` chooses the design that fits the data.")
    }
}

impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Design {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.iter().copied();
        known
            .clone()
            .find(|design| design.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::usage(format!("there is no design \"{name}\""))
                    .with_remedy(words::suggest(name, known.map(Self::name)))
            })
    }
}
