//! Capture frequencies.

/// Capture frequencies.
#[derive(Debug, Clone, PartialEq)]
pub struct Frequencies {}

impl Frequencies {
    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> crate::Table {
        crate::Table::default()
    }
}
