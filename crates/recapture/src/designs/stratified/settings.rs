//! The design's own options, checked once.

use super::groups::Positions;
use crate::{Options, Result, Setting};

pub(super) const SETTINGS: &[Setting] = &[
        Setting::new("pool", "HOW", "Whether darroch pools thin strata by itself [default: auto]")
            .one_of(&["auto", "none"]),
        Setting::new("pool-rows", "GROUPS", "Release strata to pool, by position from 1: 1-3,4,5-8"),
        Setting::new("pool-columns", "GROUPS", "Recovery strata to pool, by position from 1: 1-2,3-5,6-9"),
        Setting::new(
            "pooling",
            "KIND",
            "Add pooled release strata up (physical), or keep them apart with one tagging probability (logical) [default: physical]",
        )
        .one_of(&["physical", "logical"]),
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
            is_automatic: !is_by_hand && options.choice("pool", &["auto", "none"])? != Some("none"),
            is_logical: options.choice("pooling", &["physical", "logical"])? == Some("logical"),
        })
    }
}
