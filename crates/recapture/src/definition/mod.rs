//! What a design must provide. The engines and front ends know a design by this alone.

mod generator;
mod interface;
mod joint;
mod planner;
mod scenario;
pub(crate) mod vocabulary;

use crate::study::{Group, Study};
use crate::task::{self, Checked, Task};
use crate::{Design, Method, Options, Outcome, Result, Setting, programme};
pub(crate) use generator::*;
pub(crate) use interface::example;
pub use interface::{Bare, Counts, Example, Files, Interface};
pub(crate) use joint::{Joint, JointAnalysis, JointErrors};
pub(crate) use planner::{Goal, Planner, Planning};
pub(crate) use scenario::Scenario;

/// Every design's definition, in the order of [`Design::ALL`].
pub(crate) type Registry = &'static [&'static Definition];

/// Everything that the rest of the project knows of a design. No part has a default.
pub(crate) struct Definition {
    pub design: Design,
    pub title: &'static str,
    pub assumptions: &'static [&'static str],
    pub references: &'static [&'static str],
    pub methods: fn() -> Vec<Method>,
    /// The design's own options, beyond the shared ones.
    pub settings: &'static [Setting],
    /// Checks those options, once for all groups and replicates, into what [`Task::own`] gives.
    pub check: fn(&Options) -> Result<Checked>,
    pub analyse: fn(&Study, &Task) -> Result<Outcome>,
    pub total: Total,
    pub generator: &'static Generator,
    pub planning: Planning,
    pub interface: Interface,
}

/// Whether several groups also get their total.
pub(crate) enum Total {
    /// A group has no one size to add.
    None,
    /// Only if an option asks for sums.
    OnRequest,
    Sum,
    /// The sum, of sizes that may have been estimated together.
    Joint(Joint),
    /// The sum, to which the design adds what shows only over all the groups and their outcomes.
    Reviewed(Review),
}

type Review = fn(&mut Outcome, &[(&Group, &Outcome)], &Task) -> Result<()>;

impl Definition {
    /// Its own options, and those that every design shares.
    pub fn all_settings(&self) -> Vec<Setting> {
        [self.settings, programme::SETTINGS, task::SHARED].concat()
    }

    /// The keys of a scenario for it: its generator's, and its own options.
    pub fn scenario_settings(&self) -> Vec<Setting> {
        Setting::distinct([self.generator.keys, self.settings].concat())
    }

    /// What `options` ask of this design.
    pub fn task(&self, options: &Options) -> Result<Task> {
        options.check_names(&self.all_settings(), self.design.name())?;
        Task::new(self.design, &(self.methods)(), self.check, options)
    }
}
