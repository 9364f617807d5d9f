//! The generator of `closed` studies, which lives beside the models that it shares.

pub(crate) use crate::closed::simulate::GENERATOR;
