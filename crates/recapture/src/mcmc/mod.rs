//! Markov chains run side by side, and whether they have converged.

mod chains;
mod convergence;

pub(crate) use chains::{Chains, Sampler, Schedule};
pub(crate) use convergence::Convergence;
