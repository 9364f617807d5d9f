//! In place of `raster`, where the feature `png` is off.

use recapture::{Error, Result};

pub(super) fn png(_svg: &str) -> Result<Vec<u8>> {
    Err(Error::usage("this build of recapture cannot make a .png")
        .with_remedy("Write the figure as .svg, or build recapture-io with its feature \"png\"."))
}
