//! One marking and one recapture sample.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "petersen",
    title: "Two-sample study",
    about: "One marking and one recapture sample",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: true,
    analyse: |_, _| Err(Error::usage("petersen is not built yet")),
};
