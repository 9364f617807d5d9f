//! The design's own options, checked once.

use super::groups::Positions;
use crate::{Options, Result, Setting};

const POOL: Setting = Setting::choice(
    "pool",
    &["auto", "none"],
    "Whether darroch pools thin strata by itself",
)
.or("auto");

const POOLING: Setting = Setting::choice("pooling", &["physical", "logical"], "Add pooled release strata up (physical), or keep them apart with one tagging probability (logical)").or("physical");

pub(super) const SETTINGS: &[Setting] = &[
    POOL,
    Setting::new(
        "pool-rows",
        "GROUPS",
        "Release strata to pool, by position from 1: 1-3,4,5-8",
    ),
    Setting::new(
        "pool-columns",
        "GROUPS",
        "Recovery strata to pool, by position from 1: 1-2,3-5,6-9",
    ),
    POOLING,
];

#[derive(Debug, Clone)]
pub(super) struct Settings {
    pub rows: Positions,
    pub columns: Positions,
    pub is_automatic: bool,
    pub is_logical: bool,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let is_by_hand = options
            .get("pool-rows")
            .or(options.get("pool-columns"))
            .is_some();
        Ok(Self {
            rows: Positions::from_option(options, "pool-rows")?,
            columns: Positions::from_option(options, "pool-columns")?,
            is_automatic: !is_by_hand && options.choice_of(&POOL)? == Some("auto"),
            is_logical: options.choice_of(&POOLING)? == Some("logical"),
        })
    }
}
