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
mod closed;
mod design;
mod error;
mod interval;
mod lists;
mod method;
mod model;
mod monitor;
mod numeric;
mod open;
mod options;
mod petersen;
pub mod plan;
mod removal;
mod schnabel;
pub mod simulate;
pub mod stratified;
pub mod study;
mod task;
#[doc(hidden)]
pub mod words;

#[doc(hidden)]
pub use analyse::recorded;
pub use analyse::{Group, analyse, analyse_groups};
pub use analysis::{
    Analysis, Cell, Check, Estimate, ModelFit, Outcome, Quantity, Status, Table, Warning,
};
pub use design::Design;
pub use error::{Error, ErrorKind, Result};
pub use interval::Interval;
pub use method::Method;
pub use monitor::Monitor;
pub use options::{Options, Setting};
