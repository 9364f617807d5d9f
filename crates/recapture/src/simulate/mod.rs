//! Studies simulated where the truth is known.

use crate::study::Study;
use crate::task::Task;
use crate::{Error, Outcome, Result};

/// Adds to `outcome` how far its estimate moves when each assumption is broken.
pub(crate) fn stress(_study: &Study, _task: &Task, _outcome: &mut Outcome) -> Result<()> {
    Err(Error::usage("--stress is not built yet"))
}

/// The results of a simulation.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Simulation {}
