//! The data of each kind of study. Each type is checked when it is made and cannot hold
//! impossible counts, so no estimator checks again.

#[cfg_attr(not(test), expect(dead_code, reason = "no design has states yet"))]
mod encounters;
pub(crate) mod extent;
mod frequencies;
pub(crate) mod group;
mod histories;
mod lists;
mod open_summary;
mod passes;
mod series;
mod strata;
mod two_sample;

use crate::{Design, Error, Result, Table, words};
pub(crate) use encounters::Encounters;
pub use frequencies::Frequencies;
pub(crate) use group::Group;
pub use histories::{Covariate, Histories, MAX_OCCASIONS, Record};
pub use lists::{Lists, MAX_LISTS};
pub(crate) use open_summary::Occasion;
pub use open_summary::OpenSummary;
pub(crate) use passes::Pass;
pub use passes::{MAX_PASSES, Passes};
pub use series::Series;
pub(crate) use strata::Recoveries;
pub use strata::{MAX_STRATA, Strata};
pub use two_sample::TwoSample;

/// The largest single count that a study may hold.
#[doc(hidden)]
pub const MAX_COUNT: u64 = 1_000_000_000_000;

/// The data of any study.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Study {
    /// One marking and one recapture sample.
    TwoSample(TwoSample),
    /// A series of samples.
    Series(Series),
    /// Releases and recoveries by stratum.
    Strata(Strata),
    /// Each animal's captures.
    Histories(Histories),
    /// How many animals were caught once, twice, and so on.
    Frequencies(Frequencies),
    /// Depletion passes.
    Passes(Passes),
    /// Overlapping lists.
    Lists(Lists),
    /// The counts by occasion that Jolly–Seber estimates need.
    OpenSummary(OpenSummary),
}

macro_rules! into_study {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Study {
            fn from(study: $kind) -> Self {
                Self::$kind(study)
            }
        }
    )*};
}
into_study!(
    TwoSample,
    Series,
    Strata,
    Histories,
    Frequencies,
    Passes,
    Lists,
    OpenSummary
);

impl Study {
    /// What the data are, to follow "the data are".
    #[doc(hidden)]
    pub fn kind(&self) -> &'static str {
        match self {
            Self::TwoSample(_) => "the counts of two samples",
            Self::Series(_) => "the counts of a series of samples",
            Self::Strata(_) => "releases and recoveries by stratum",
            Self::Histories(_) => "capture histories",
            Self::Frequencies(_) => "capture frequencies",
            Self::Passes(_) => "removal passes",
            Self::Lists(_) => "overlapping lists",
            Self::OpenSummary(_) => "a Jolly–Seber summary table",
        }
    }

    /// The error for a study that `design` cannot analyse; `needs` is what it takes.
    pub(crate) fn refused_by(&self, design: Design, needs: &str) -> Error {
        let kind = self.kind();
        Error::data(format!("{design} needs {needs}, but the data are {kind}"))
            .with_remedy("`recapture estimate` chooses the design that fits the data.")
    }

    /// The study in its canonical file layout.
    #[doc(hidden)]
    pub fn table(&self) -> Table {
        match self {
            Self::TwoSample(study) => study.table(),
            Self::Series(study) => study.table(),
            Self::Strata(study) => study.table(),
            Self::Histories(study) => study.table(),
            Self::Frequencies(study) => study.table(),
            Self::Passes(study) => study.table(),
            Self::Lists(study) => study.table(),
            Self::OpenSummary(study) => study.table(),
        }
    }
}

/// Refuses a count above [`MAX_COUNT`]; `role` names its column.
fn within_limit(count: u64, role: &str) -> Result<()> {
    if count <= MAX_COUNT {
        return Ok(());
    }
    let (count, limit) = (words::count(count), words::count(MAX_COUNT));
    Err(Error::data(format!(
        "{count} is above the largest count that can be analysed, {limit}"
    ))
    .in_column(role)
    .with_remedy("Check that the cell holds a count, and not a tag number or a date."))
}

/// Refuses more recaptures than there were animals caught, or marks to find.
fn possible_recaptures(marked: u64, caught: u64, recaptured: u64) -> Result<()> {
    within_limit(marked, "marked")?;
    within_limit(caught, "caught")?;
    let (message, remedy) = if recaptured > caught {
        (
            format!("{recaptured} were recaptured, but only {caught} were caught"),
            "The catch counts marked and unmarked animals together. Check both numbers.",
        )
    } else if recaptured > marked {
        (
            format!("{recaptured} were recaptured, but only {marked} had been marked"),
            "Check both numbers, and that no animal was counted twice in one sample.",
        )
    } else {
        return Ok(());
    };
    Err(Error::data(message)
        .in_column("recaptured")
        .with_remedy(remedy))
}
