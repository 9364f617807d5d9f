//! In place of `workbook`, where the feature `workbook` is off: one is refused, not read as text.

use recapture::{Error, Options, Result};

use super::Grid;

pub(super) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(super) fn read(_name: &str, _bytes: &[u8], _: &Options) -> Result<Vec<Grid>> {
    Err(
        Error::data("this build of recapture cannot read a workbook").with_remedy(
            "Save the sheet as CSV, or build recapture-io with its feature \"workbook\".",
        ),
    )
}
