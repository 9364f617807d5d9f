//! Two samples, each split into strata by time or place.
//!
//! Estimates come from [`analyse`](crate::analyse), as for every design. This module adds
//! [`Heterogeneity`]: how far off the pooled estimates will be when animals differ.

pub use crate::designs::stratified::Heterogeneity;
