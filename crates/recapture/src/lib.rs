//! Estimates of how many there are when you cannot count them all.
//!
//! This crate holds the statistics alone: it reads no files and prints nothing. Build a checked
//! [`study`], pass it to [`analyse`], and read the [`Analysis`]. The `recapture-io` crate reads
//! studies from files and writes reports.
//!
//! ```
//! use recapture::{Design, Options, analyse, study::TwoSample};
//!
//! let pond = TwoSample::new(50, 41, 6)?;
//! let analysis = analyse(Design::Petersen, &pond.into(), &Options::new())?;
//! let size = analysis.results[0].population().unwrap();
//! assert_eq!((size.estimate, size.lower, size.upper), (Some(305.0), Some(182.0), Some(872.0)));
//! # Ok::<(), recapture::Error>(())
//! ```

mod analyse;
mod analysis;
mod definition;
mod designs;
mod error;
mod groups;
mod inference;
mod interval;
#[cfg(test)]
mod layers;
mod mcmc;
mod method;
mod model;
mod monitor;
mod numeric;
mod options;
mod parallel;
pub mod plan;
mod programme;
mod registry;
mod setting;
pub mod simulate;
mod simulator;
pub mod stratified;
pub mod study;
mod task;
#[doc(hidden)]
pub mod words;

/// What the designs tell this project's front ends. It is no part of the stable interface.
#[doc(hidden)]
pub mod interface {
    pub use crate::definition::{Bare, Counts, Example, Files, Interface};
    pub use crate::designs::closed::turnover::Turnover;
    pub use crate::setting::{Kind, Unset};
    pub use crate::study::extent::{Extent, Unit};
    pub use crate::study::group::{Dimension, Trait, Weights};
}

pub use analyse::{analyse, analyse_groups};
pub use analysis::{
    Analysis, Cell, Check, Estimate, ModelFit, Outcome, Quantity, Status, Table, Warning,
};
pub use error::{Error, ErrorKind, Result};
pub use interval::Interval;
pub use method::Method;
pub use monitor::Monitor;
pub use options::Options;
#[doc(hidden)]
pub use options::recorded;
pub use registry::Design;
pub use setting::Setting;
pub use study::group::Group;
