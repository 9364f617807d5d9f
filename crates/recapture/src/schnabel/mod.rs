//! A series of samples, counts only.

use crate::Error;
use crate::design::Definition;

pub(crate) static DEFINITION: Definition = Definition {
    name: "schnabel",
    title: "Schnabel census",
    about: "A series of samples, counts only",
    assumptions: &[],
    references: &[],
    methods: Vec::new,
    settings: &[],
    has_total: false,
    analyse: |_, _| Err(Error::usage("schnabel is not built yet")),
};
