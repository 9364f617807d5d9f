//! The generator of `schnabel` studies.

use crate::simulate::Generator;

pub(crate) static GENERATOR: Generator = Generator::BASIC;
