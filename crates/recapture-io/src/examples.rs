//! The built-in data sets, which the designs provide. The repository's `examples` folder holds the same files.

use recapture::{Design, Error, Result, interface, words};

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

/// The whole examples of all designs, one after another; the first `N`, and how many there are.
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
            if example.is_whole && count < N {
                all[count] = Example::of(*design, example);
            }
            (count, examples) = (count + example.is_whole as usize, rest);
        }
        designs = later;
    }
    (all, count)
}

impl Example {
    /// Every example.
    pub const ALL: &'static [Self] = &gather::<{ gather::<0>().1 }>().0;

    const fn of(design: Design, example: &interface::Example) -> Self {
        Self {
            name: example.name,
            command: design.name(),
            by: example.by,
            description: example.description,
            csv: example.csv,
        }
    }

    /// The tables of the studies that take several, none of which is an example by itself.
    #[doc(hidden)]
    pub fn parts() -> impl Iterator<Item = Self> {
        Design::ALL.iter().flat_map(|&design| {
            let parts = design
                .interface()
                .examples
                .iter()
                .filter(|example| !example.is_whole);
            parts.map(move |part| Self::of(design, part))
        })
    }

    /// The example of that name, or a table of one that has several.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn named(name: &str) -> Result<Self> {
        let mut all = Self::ALL.iter().copied().chain(Self::parts());
        (all.find(|example| example.name.eq_ignore_ascii_case(name))).ok_or_else(|| {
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
