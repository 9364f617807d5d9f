//! Overlapping lists.

/// Overlapping lists.
#[derive(Debug, Clone, PartialEq)]
pub struct Lists {}

impl Lists {
    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> crate::Table {
        crate::Table::default()
    }
}
