//! The shares of a column's values by which its kind is told. A few bad cells must not change a
//! column's role, so that reading it can name them.

/// More of a kind than not: enough where the column's name says the same.
pub(crate) const HALF: f64 = 0.5;
/// Two cells in three, so that one bad cell in the shortest table of lists is borne.
pub(crate) const MOST: f64 = 0.65;
/// Over several columns together, the least that could be yes-or-no columns at all.
pub(crate) const PLAUSIBLE: f64 = 0.75;
/// Enough for a column whose name says nothing against it.
pub(crate) const MAINLY: f64 = 0.8;
/// Enough to overrule a column's name, or to do without one.
pub(crate) const NEARLY_ALL: f64 = 0.9;
/// Over several columns together, enough to take them for histories unasked.
pub(crate) const CONVINCING: f64 = 0.95;
