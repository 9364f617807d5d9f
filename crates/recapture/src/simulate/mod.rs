//! Studies simulated where the truth is known.

mod designs;
mod generator;
mod key;
mod results;

use crate::study::Study;
use crate::task::Task;
use crate::{Error, Outcome, Result};
pub(crate) use generator::*;
pub(crate) use key::{Key, Scenario, number};
pub use results::{Histogram, MonteCarloErrors, Performance, Simulation};

/// Adds to `outcome` how far its estimate moves when each assumption is broken.
pub(crate) fn stress(_study: &Study, _task: &Task, _outcome: &mut Outcome) -> Result<()> {
    Err(Error::usage("--stress is not built yet"))
}
