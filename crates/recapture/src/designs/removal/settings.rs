//! The design's own options, checked once.

use crate::model::Formula;
use crate::{Options, Result, Setting};

const P: Setting = Setting::formula(
    "p",
    "What the chance of capture depends on in shared: columns of --by, or joined ones",
)
.usually("species and year, where they matter");

pub(super) const SETTINGS: &[Setting] = &[P];

#[derive(Debug, Clone)]
pub(super) struct Settings {
    pub formula: Option<Formula>,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let formula = Formula::from_options(options, P.name)?;
        Ok(Self { formula })
    }
}
