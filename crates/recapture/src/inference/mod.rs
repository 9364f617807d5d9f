//! From an estimate to its row of results. Every design uses these, and they know no design.
//!
//! An estimator gives a [`Value`]. A [`Finding`] says what that is a value of, and writes the row.
//! An [`IntervalChoice`] settles the kind of its interval, whose limits come from its standard
//! error, a [`Profile`], a [`Bootstrap`] or a [`Posterior`].

mod bootstrap;
mod choice;
mod finding;
mod posterior;
mod profile;
pub(crate) mod ranking;
mod value;

pub(crate) use bootstrap::{Bootstrap, acceleration};
pub(crate) use choice::{IntervalChoice, IntervalEstimate};
pub(crate) use finding::{Finding, Scale};
pub(crate) use posterior::{Histogram, Posterior};
pub(crate) use profile::{Profile, horizon};
pub(crate) use value::{Failure, Value, require};
