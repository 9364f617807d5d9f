//! The entries of a design's method table.

use crate::Interval;

/// The description of one estimator, for help texts, forms and reports.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Method {
    /// The name that `--method` takes.
    pub name: &'static str,
    /// One line on what it is and when to use it.
    pub description: &'static str,
    /// Who published it, as `Chapman (1951)`.
    pub citation: &'static str,
    /// The kinds of interval that it can give, its usual one first.
    pub intervals: &'static [Interval],
    /// Whether it is run when no method is named.
    pub by_default: bool,
}

/// A line of a method table: the description, and the code in whatever form the design needs.
pub(crate) struct Estimator<Run> {
    pub method: Method,
    pub run: Run,
}
