//! Overlapping lists of people or events.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "lists",
    title: "Overlapping lists",
    about: "Overlapping lists of people or events",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: true,
    analyse: |_, _| Err(Error::usage("lists is not built yet")),
};
