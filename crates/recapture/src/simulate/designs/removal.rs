//! The generator of `removal` studies.

use crate::simulate::Generator;

pub(crate) static GENERATOR: Generator = Generator::BASIC;
