//! The generator of `open` studies.

pub(crate) use crate::open::simulate::GENERATOR;
