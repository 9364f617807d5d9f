//! What a design provides to `plan`.

use std::collections::BTreeMap;

use crate::analysis::{Plan, SCHEMA};
use crate::interval::Level;
use crate::{Design, Error, Options, Result, Setting};

/// The true populations that a plan is also tried on, as multiples of the guess.
const WRONG_GUESSES: [f64; 4] = [0.5, 1.0, 1.5, 2.0];

/// How the effort of a study is chosen.
pub(crate) enum Planning {
    By(&'static Planner),
    /// By comparing efforts in `simulate`; with a sentence on any design that plans a like study.
    BySimulation(Option<&'static str>),
}

/// How one design is planned.
pub(crate) struct Planner {
    /// Its own options, beyond those of every plan.
    pub settings: &'static [Setting],
    /// The effort that the goal needs, or what the effort in the options buys.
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

impl Goal {
    /// The precision, where the options leave some of the effort open; `effort` names them all.
    pub fn wanted(&self, effort: &str) -> Result<f64> {
        self.precision.ok_or_else(|| {
            Error::usage("a plan needs the precision that you want").with_remedy(format!(
                "Give --precision, such as 25%; or give {effort} to see what precision that buys."
            ))
        })
    }

    /// The populations that the plan is also tried on.
    pub fn wrong_guesses(&self) -> [u64; 4] {
        WRONG_GUESSES.map(|factor| (factor * self.population as f64).ceil() as u64)
    }

    /// A plan with no precision, figures or tables yet.
    pub fn plan(&self, answer: String, effort: f64, effort_unit: &str) -> Plan {
        Plan {
            schema: SCHEMA,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            design: self.design,
            options: BTreeMap::new(),
            population: self.population,
            level: self.level.share(),
            wanted_precision: self.precision,
            precision: None,
            answer,
            figures: BTreeMap::new(),
            notes: Vec::new(),
            effort_unit: effort_unit.to_owned(),
            effort,
            tables: Vec::new(),
        }
    }
}
