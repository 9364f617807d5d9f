//! Studies simulated where the truth is known.
//!
//! ```
//! use recapture::{Options, simulate::simulate};
//!
//! let options = Options::new().set("preset", "goldfish").set("method", "chapman");
//! let chapman = &simulate(&options)?.results[0];
//! assert!(chapman.relative_bias.unwrap().abs() < 0.02);
//! # Ok::<(), recapture::Error>(())
//! ```

use crate::designs::REGISTRY;
pub use crate::simulator::{Histogram, MonteCarloErrors, Performance, Simulation};
use crate::study::Study;
use crate::{Design, Options, Result, Setting, Table, simulator};

/// Every option that [`simulate`] takes, for any design.
pub fn settings() -> Vec<Setting> {
    simulator::settings(REGISTRY)
}

/// The keys of a scenario for `design`, as it means them.
#[doc(hidden)]
pub fn settings_of(design: Design) -> Vec<Setting> {
    design.definition().scenario_settings()
}

/// The name of every preset, with a line on what it runs.
#[doc(hidden)]
pub fn presets() -> Vec<(&'static str, &'static str)> {
    simulator::preset_names(REGISTRY)
}

/// Simulates the scenarios that `options` describe, and judges each method in each. The options
/// are those of [`settings`]; a list joined by commas makes a grid.
///
/// # Errors
///
/// If an option is wrong, or the work would take many hours.
pub fn simulate(options: &Options) -> Result<Simulation> {
    simulator::simulate(REGISTRY, options)
}

/// The data of one replicate of one scenario: the first, or that of `first-replicate`.
///
/// # Errors
///
/// If an option is wrong, the options make several scenarios, or nothing was caught.
pub fn study(options: &Options) -> Result<Study> {
    simulator::study(REGISTRY, options)
}

/// Hands every replicate's estimates to `take`, in order, a few lines at a time.
#[doc(hidden)]
pub fn estimates(options: &Options, take: impl FnMut(Table) + Send) -> Result<()> {
    simulator::estimates(REGISTRY, options, take)
}
