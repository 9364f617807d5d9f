//! The built-in data sets. The repository's `examples` folder holds the same files.

use recapture::{Error, Result, words};

use crate::Input;

/// A built-in data set, which also serves as a template.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Example {
    /// Its name: `sunfish`.
    pub name: &'static str,
    /// The command that analyses it.
    pub command: &'static str,
    /// The column to give as `--by`, if it holds several groups.
    pub by: Option<&'static str>,
    /// What it is, and where it comes from.
    pub description: &'static str,
    /// Its contents, as CSV.
    pub csv: &'static str,
}

macro_rules! example {
    ($name:literal, $command:literal, $by:expr, $description:literal) => {
        Example {
            name: $name,
            command: $command,
            by: $by,
            description: $description,
            csv: include_str!(concat!("../data/", $name, ".csv")),
        }
    };
}

impl Example {
    /// Every example.
    pub const ALL: &'static [Self] = &[
        example!(
            "goldfish",
            "petersen",
            None,
            "323 goldfish crackers in a classroom bowl (Johnson)"
        ),
        example!(
            "ponds",
            "petersen",
            Some("pond"),
            "Ponds of 400, 900 and 250 fish, with their areas (simulated)"
        ),
        example!(
            "sunfish",
            "schnabel",
            None,
            "Sunfish in an Indiana stream (Gerking 1953)"
        ),
        example!(
            "beans",
            "schnabel",
            None,
            "1,872 beans in a jar, as simulated by Qin (2024) after Schnabel (1938)"
        ),
        example!(
            "sockeye",
            "stratified",
            None,
            "A sockeye salmon run, week by week (Schaefer 1951)"
        ),
        example!(
            "voles",
            "closed",
            None,
            "Histories of 200 voles that differ in catchability (simulated)"
        ),
        example!(
            "perch",
            "closed",
            None,
            "A tag log with dates, from 300 perch (simulated)"
        ),
        example!(
            "trout",
            "removal",
            Some("site"),
            "Three electrofishing passes at each of four sites (simulated)"
        ),
        example!(
            "cases",
            "lists",
            None,
            "Four overlapping lists of 1,500 cases (simulated)"
        ),
        example!(
            "songbirds",
            "open",
            None,
            "Seven years of ringing about 200 birds, with births and deaths (simulated)"
        ),
    ];

    /// The example of that name.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn named(name: &str) -> Result<Self> {
        let found = Self::ALL
            .iter()
            .find(|example| example.name.eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            Error::usage(format!("there is no example \"{name}\"")).with_remedy(words::suggest(
                name,
                Self::ALL.iter().map(|example| example.name),
            ))
        })
    }

    /// The example as a file to read.
    pub fn input(&self) -> Input {
        Input::bytes(format!("{}.csv", self.name), self.csv)
    }
}
