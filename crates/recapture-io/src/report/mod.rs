//! Reports.

use recapture::{Error, Result};

use crate::Response;

/// A self-contained HTML report.
pub(crate) fn html(_: &Response) -> Result<String> {
    Err(Error::usage("reports are not built yet"))
}

/// A workbook with a sheet for each table.
pub(crate) fn xlsx(_: &Response) -> Result<Vec<u8>> {
    Err(Error::usage("workbooks are not built yet"))
}
