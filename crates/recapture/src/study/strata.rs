//! Releases and recoveries by stratum.

/// Releases and recoveries by stratum.
#[derive(Debug, Clone, PartialEq)]
pub struct Strata {}

impl Strata {
    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> crate::Table {
        crate::Table::default()
    }
}
