//! Results as text, JSON and CSV.

pub(crate) mod csv;
pub(crate) mod file;
pub(crate) mod grid;
pub(crate) mod json;
pub(crate) mod text;
pub(crate) mod tidy;
pub(crate) mod view;
