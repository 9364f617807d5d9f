//! Depletion passes.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "removal",
    title: "Removal sampling",
    about: "Depletion passes",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: true,
    analyse: |_, _| Err(Error::usage("removal is not built yet")),
};
