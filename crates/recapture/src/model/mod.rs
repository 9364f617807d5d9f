//! Formulas, fitting and averaging, shared by the designs that fit models.
//!
//! A [`Formula`] and the [`Profiles`] of the animals' covariates make a design [`Matrix`]. A
//! design writes its [`Likelihood`] in the matrix's coefficients, [`maximise`] finds the top, and
//! the [`Covariance`] there says what the data determine, and how well.

pub(crate) mod contingency;
mod formula;
mod matrix;
#[cfg(test)]
pub(crate) mod poisson;
mod profiles;

pub(crate) use formula::Formula;
pub(crate) use matrix::Matrix;
pub(crate) use profiles::{Profiles, Variable};
