//! The generator of `open` studies.

use crate::simulate::Generator;

pub(crate) static GENERATOR: Generator = Generator::BASIC;
