//! From an estimate to its uncertainty and its row.

mod curve;

pub(crate) use curve::curve;
