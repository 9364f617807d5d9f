//! Individual capture histories from a closed population.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "closed",
    title: "Closed population",
    about: "Individual capture histories from a closed population",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: false,
    analyse: |_, _| Err(Error::usage("closed is not built yet")),
};
