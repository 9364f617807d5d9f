//! How many to mark and catch.

mod removal;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::analysis::SCHEMA;
use crate::interval::Level;
use crate::{Design, Options, Result, Setting, Table};

/// How one design is planned.
pub(crate) struct Planner {
    /// Its own options, beyond `population`, `precision`, `level`, `seed`, `replicates` and `threads`.
    pub settings: &'static [Setting],
    /// The effort that the goal needs; without a precision, what the effort in the options buys.
    /// It runs inside `on_threads`.
    pub plan: fn(&Goal, &Options) -> Result<Plan>,
}

/// What every plan starts from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal {
    pub design: Design,
    /// The guess at the population's size.
    pub population: u64,
    /// How near the truth the estimate should be, as a share of it, with the chance `level`.
    pub precision: Option<f64>,
    pub level: Level,
}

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
    /// Its numbers by name: `marked`, `caught`, `samples`, `passes`, `cost`.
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
    /// A plan with no precision, figures or tables yet.
    pub(crate) fn new(goal: &Goal, answer: String, effort: f64, effort_unit: &str) -> Self {
        Self {
            schema: SCHEMA,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            design: goal.design,
            options: BTreeMap::new(),
            population: goal.population,
            level: goal.level.share(),
            wanted_precision: goal.precision,
            precision: None,
            answer,
            figures: BTreeMap::new(),
            notes: Vec::new(),
            effort_unit: effort_unit.to_owned(),
            effort,
            tables: Vec::new(),
        }
    }

    /// The table of that name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }
}
