//! The built-in data sets, which the designs provide. The repository's `examples` folder holds the same files.

use recapture::{Design, Error, Result, words};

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

/// The examples of all designs, one after another; the first `N`, and how many there are.
const fn gather<const N: usize>() -> ([Example; N], usize) {
    let mut all = [Example {
        name: "",
        command: "",
        by: None,
        description: "",
        csv: "",
    }; N];
    let (mut count, mut designs) = (0, Design::ALL);
    while let [design, later @ ..] = designs {
        let mut examples = design.interface().examples;
        while let [example, rest @ ..] = examples {
            if count < N {
                all[count] = Example {
                    name: example.name,
                    command: design.name(),
                    by: example.by,
                    description: example.description,
                    csv: example.csv,
                };
            }
            (count, examples) = (count + 1, rest);
        }
        designs = later;
    }
    (all, count)
}

impl Example {
    /// Every example.
    pub const ALL: &'static [Self] = &gather::<{ gather::<0>().1 }>().0;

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
