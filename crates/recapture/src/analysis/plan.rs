//! The result of planning a study.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Design, Table};

/// The effort that a study needs, or what a given effort buys. Its JSON is a stored format.
///
/// A study's precision is the share of the true size within which its estimate falls, with the
/// chance `level`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the JSON format.
    pub schema: u32,
    /// The version of `recapture` that made it.
    #[serde(default)]
    pub version: String,
    /// The kind of study.
    pub design: Design,
    /// The options that were set.
    #[serde(default)]
    pub options: BTreeMap<String, String>,
    /// The guess at the population's size.
    pub population: u64,
    /// The chance with which a precision is met.
    pub level: f64,
    /// The precision asked for, if any.
    pub wanted_precision: Option<f64>,
    /// The precision of the planned study; `None` if it too often gives no estimate.
    pub precision: Option<f64>,
    /// The plan in a sentence: `Mark 210 animals, then catch 210.`
    pub answer: String,
    /// Its numbers by name: `marked`, `caught`, `samples`, `sample_size`, `passes`, `cost`,
    /// `recaptures` (expected), `chance_of_none`, `chance` (of meeting the precision asked for).
    pub figures: BTreeMap<String, f64>,
    /// What else to know, a sentence each.
    #[serde(default)]
    pub notes: Vec<String>,
    /// What the `effort` column counts: `animals handled`, `passes`.
    pub effort_unit: String,
    /// The effort of the planned study.
    pub effort: f64,
    /// First `precision`, with the columns `effort` and `precision` (a share) and perhaps more; then
    /// `guess` (`population`, `precision`): the planned study if the guess is off; then any others.
    pub tables: Vec<Table>,
}

impl Plan {
    /// The table of that name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }
}
