//! One of the studies that a file holds.

use super::Study;
use crate::{Result, Warning};

/// One site, species or year of a study that has several.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Group {
    /// Its name; `None` if it is the only one.
    pub name: Option<String>,
    /// Its data, or why they cannot be true.
    pub study: Result<Study>,
    /// Its area, to give densities as well as sizes.
    pub area: Option<f64>,
    /// Warnings from reading it, which its outcome carries on.
    pub warnings: Vec<Warning>,
}

impl Group {
    /// A group with no area and no warnings.
    pub fn new(name: Option<String>, study: Result<Study>) -> Self {
        Self {
            name,
            study,
            area: None,
            warnings: Vec::new(),
        }
    }
}
