//! Figures.

use recapture::{Error, Result};

use crate::Response;

/// The figure of that name, or the main one, as SVG.
pub(crate) fn svg(_: &Response, _name: Option<&str>) -> Result<String> {
    Err(Error::usage("figures are not built yet"))
}

/// The figure of that name, or the main one, as PNG.
pub(crate) fn png(_: &Response, _name: Option<&str>) -> Result<Vec<u8>> {
    Err(Error::usage("figures are not built yet"))
}
