//! The generator of `lists` studies.

pub(crate) use crate::lists::simulate::GENERATOR;
