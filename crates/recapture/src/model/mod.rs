//! Models whose parameters follow formulas.
//!
//! To add a likelihood:
//!
//! 1. List its [`Parameter`]s. Each has a quantity, an option, a [`Link`] and [`DesignData`]: its
//!    cells, with the variables that formulas may use and any fixed values.
//! 2. Write a [`Process`], which gives the log-likelihood of one covariate pattern's animals and
//!    its slopes in the real parameters. Or write an [`hmm::Hmm`], which only declares three
//!    matrices, and let [`hmm::Hidden`] be the process.
//! 3. Give the parameters and the formulas to [`Candidates`], build the process on their
//!    [`Patterns`], and fit the models as a [`ModelSet`], or one alone with [`Model::fit`].
//! 4. Read a [`Fit`]: [`betas`](Fit::betas), [`reals`](Fit::reals), and
//!    [`derive`](Fit::derive) for any other number. [`ModelSet::average`] averages them.
//!
//! Design matrices, links, the chain rule, threads, further starts, the count of estimable
//! parameters and the delta method are all here. `designs/open/cjs.rs` is a process with exact
//! second derivatives, `popan.rs` one without, and `hmm/tests.rs` holds a multistate model.

mod confounding;
pub(crate) mod contingency;
mod curvature;
mod derived;
mod fit;
mod formula;
mod groups;
#[cfg_attr(
    not(test),
    expect(dead_code, reason = "no design has hidden states yet")
)]
pub(crate) mod hmm;
mod likelihood;
mod link;
mod matrix;
pub(crate) mod mixed;
mod parameter;
mod patterns;
#[cfg(test)]
pub(crate) mod poisson;
mod predictor;
mod process;
mod rows;
mod set;

pub(crate) use confounding::{EDGE, ENDLESS, NONE};
pub(crate) use curvature::Curvature;
pub(crate) use derived::Derived;
pub(crate) use fit::Fit;
pub(crate) use formula::Formula;
pub(crate) use groups::{Group, MAX_GROUPS};
pub(crate) use likelihood::Model;
pub(crate) use link::{Link, LogSum, Real, ratio};
use matrix::Matrix;
pub(crate) use parameter::{DesignData, Parameter, Role, TIME, TREND};
pub(crate) use patterns::{Patterns, Variable};
pub(crate) use predictor::Predictor;
pub(crate) use process::{Process, Reals, Slopes};
pub(crate) use rows::{Breakdown, CONFOUNDED, UNBOUNDED, at_edge};
pub(crate) use set::{Candidates, ModelSet};
