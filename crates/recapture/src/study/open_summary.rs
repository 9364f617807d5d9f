//! The Jolly–Seber summary table.

/// The Jolly–Seber summary table.
#[derive(Debug, Clone, PartialEq)]
pub struct OpenSummary {}

impl OpenSummary {
    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> crate::Table {
        crate::Table::default()
    }
}
