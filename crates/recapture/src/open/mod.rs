//! Capture histories with births and deaths.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "open",
    title: "Open population",
    about: "Capture histories with births and deaths",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: false,
    analyse: |_, _| Err(Error::usage("open is not built yet")),
};
