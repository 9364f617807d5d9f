//! Results as text, JSON and CSV.

pub(crate) mod change;
pub(crate) mod csv;
pub(crate) mod file;
pub(crate) mod grid;
pub(crate) mod json;
pub(crate) mod keys;
pub(crate) mod overview;
pub(crate) mod remarks;
pub(crate) mod summary;
pub(crate) mod text;
pub(crate) mod tidy;
pub(crate) mod view;
