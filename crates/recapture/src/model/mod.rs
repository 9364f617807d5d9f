//! Formulas, fitting and averaging, shared by the designs that fit models.
//!
//! A [`Formula`] and the [`Profiles`] of the animals' covariates make a design [`Matrix`]. A
//! design writes its [`Likelihood`] in the matrix's coefficients, [`maximise`] finds the top, and
//! the [`Covariance`] there says what the data determine, and how well.

pub(crate) mod average;
mod basis;
pub(crate) mod contingency;
mod covariance;
mod formula;
mod matrix;
mod maximise;
#[cfg(test)]
pub(crate) mod poisson;
mod profiles;

pub(crate) use basis::Basis;
pub(crate) use covariance::Covariance;
pub(crate) use formula::Formula;
pub(crate) use matrix::Matrix;
pub(crate) use maximise::{Likelihood, Maximum, maximise};
pub(crate) use profiles::{Profiles, Variable};

#[cfg(test)]
pub(crate) use maximise::assert_derivatives;
