//! One marking and one recapture sample.

use crate::{Cell, Result, Table};

/// The three counts of a two-sample study.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TwoSample {
    marked: u64,
    caught: u64,
    recaptured: u64,
}

impl TwoSample {
    /// `marked` animals were released; later `caught` were examined, `recaptured` of them marked.
    ///
    /// # Errors
    ///
    /// If more were recaptured than were marked or caught.
    pub fn new(marked: u64, caught: u64, recaptured: u64) -> Result<Self> {
        super::possible_recaptures(marked, caught, recaptured)?;
        Ok(Self {
            marked,
            caught,
            recaptured,
        })
    }

    /// For counts that are possible by construction, such as simulated ones.
    pub(crate) fn trusted(marked: u64, caught: u64, recaptured: u64) -> Self {
        debug_assert!(recaptured <= marked.min(caught));
        Self {
            marked,
            caught,
            recaptured,
        }
    }

    /// The marked animals at large when the sample was taken.
    pub fn marked(&self) -> u64 {
        self.marked
    }

    /// The animals in the sample, marked or not.
    pub fn caught(&self) -> u64 {
        self.caught
    }

    /// The marked animals in the sample.
    pub fn recaptured(&self) -> u64 {
        self.recaptured
    }

    /// The different animals seen.
    pub fn seen(&self) -> u64 {
        self.marked + self.caught - self.recaptured
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new("data", ["marked", "caught", "recaptured"]);
        table.push([self.marked, self.caught, self.recaptured].map(Cell::from));
        table
    }

    /// Marked, caught and recaptured, for formulas.
    pub(crate) fn counts(&self) -> (f64, f64, f64) {
        (
            self.marked as f64,
            self.caught as f64,
            self.recaptured as f64,
        )
    }
}
