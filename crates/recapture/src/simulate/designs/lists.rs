//! The generator of `lists` studies.

use crate::simulate::Generator;

pub(crate) static GENERATOR: Generator = Generator::BASIC;
