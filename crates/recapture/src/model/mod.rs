//! Formulas, fitting, profiling and averaging, shared by the designs that fit models.
