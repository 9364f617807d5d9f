//! Releases and recoveries by stratum.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "stratified",
    title: "Stratified study",
    about: "Releases and recoveries by stratum",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: false,
    analyse: |_, _| Err(Error::usage("stratified is not built yet")),
};
