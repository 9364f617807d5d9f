//! The one list of designs.
//!
//! A line here names a folder of `designs/`, whose `DEFINITION` holds all that the project knows of
//! the design. The list makes [`Design`], which results carry as a name, and the look-up in
//! `designs/mod.rs`; so the layers between the two know no design.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result, words};

/// Hands the list to the macro `$then`. A folder's name is its command's. New lines go last.
macro_rules! with_designs {
    ($then:ident) => {
        $then! {
            Petersen => petersen: "One marking and one recapture sample",
            Schnabel => schnabel: "A series of samples, counts only",
            Stratified => stratified: "Releases and recoveries by stratum, such as a salmon run week by week",
            Closed => closed: "Individual capture histories from a closed population",
            Removal => removal: "Depletion passes, such as electrofishing, with no marks",
            Lists => lists: "Overlapping lists of people or events",
            Open => open: "Capture histories with births and deaths",
        }
    };
}
pub(crate) use with_designs;

macro_rules! names {
    ($($variant:ident => $folder:ident: $about:literal,)*) => {
        /// A kind of study. Each is a command of the same name.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Design {
            $(#[doc = $about] $variant,)*
        }

        impl Design {
            /// Every design.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The command's name: `schnabel`.
            pub const fn name(self) -> &'static str {
                [$(stringify!($folder)),*][self as usize]
            }

            /// One line on the studies that it is for.
            pub fn about(self) -> &'static str {
                [$($about),*][self as usize]
            }
        }
    };
}
with_designs!(names);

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
