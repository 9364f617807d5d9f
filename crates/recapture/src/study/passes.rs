//! Depletion passes.

/// Depletion passes.
#[derive(Debug, Clone, PartialEq)]
pub struct Passes {}

impl Passes {
    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> crate::Table {
        crate::Table::default()
    }
}
