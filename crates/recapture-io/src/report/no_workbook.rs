//! In place of `workbook`, where the feature `workbook` is off.

use recapture::{Error, Result};

use crate::Response;

pub(crate) fn xlsx(_: &Response) -> Result<Vec<u8>> {
    Err(Error::usage("this build of recapture cannot write a workbook").with_remedy(
        "Write the results as .csv or .json, or build recapture-io with its feature \"workbook\".",
    ))
}
