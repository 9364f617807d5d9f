//! The generator of `closed` studies.

use crate::simulate::Generator;

pub(crate) static GENERATOR: Generator = Generator::BASIC;
