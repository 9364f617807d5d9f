//! What a design provides if its groups can be estimated together.

use crate::study::Group;
use crate::task::Task;
use crate::{Estimate, Outcome, Result};

/// A method that fits all the groups at once.
pub(crate) struct Joint {
    pub method: &'static str,
    /// Every group's outcome; or `None` where that method is not wanted, and each is analysed alone.
    pub analyse: fn(&[Group], &Task) -> Result<Option<JointAnalysis>>,
}

pub(crate) struct JointAnalysis {
    /// One for each group.
    pub outcomes: Vec<Result<Outcome>>,
    /// The errors of the recommended sizes, if the joint method is the one recommended.
    pub errors: Option<Box<dyn JointErrors>>,
    /// The rows that belong to no one group, such as coefficients.
    pub common: Vec<Estimate>,
    pub notes: Vec<String>,
}

/// The errors of sizes that share parameters. Groups go by their places, and only those with an
/// upper limit are asked about.
pub(crate) trait JointErrors: Sync {
    /// The size about which a group's interval is made, which need not be its estimate.
    fn centre(&self, group: usize) -> f64;

    /// The part of its variance that no other group shares.
    fn own_variance(&self, group: usize) -> f64;

    /// What the shared parameters add to the variance of Σ weight × size.
    fn shared_variance(&self, terms: &[(usize, f64)]) -> f64;
}
