//! From files to checked studies.

use recapture::{Design, Error, Group, Options, Result, Setting};

use crate::Input;

/// The studies in a file, and how it was read.
pub(crate) struct Reading {
    pub design: Design,
    /// One for each value of `--by`, with its `--area` and the warnings from reading it.
    pub groups: Vec<Group>,
    /// What is shown under the heading: `Read as: caught = C, recaptured = R`.
    pub lines: Vec<String>,
}

/// The options that say how to read a file for `design`, or for any design.
pub(crate) fn settings(_design: Option<Design>) -> Vec<Setting> {
    Vec::new()
}

/// Reads `inputs` for the design `wanted`, or recognises the design.
pub(crate) fn read(
    _inputs: &[Input],
    _wanted: Option<Design>,
    _options: &Options,
) -> Result<Reading> {
    Err(Error::usage("reading is not built yet"))
}
