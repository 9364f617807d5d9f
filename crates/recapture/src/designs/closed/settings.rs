//! The design's own options, checked once.

use super::{jackknife, loglinear};
use crate::model::Formula;
use crate::{Options, Result, Setting};

const ORDER: Setting = Setting::whole("order", 1, jackknife::MAX_ORDER, "Order of mh-jackknife")
    .usually("chosen from the data");

pub(super) const SETTINGS: &[Setting] = &[
    Setting::formula(
        "p",
        "What the chance of capture depends on in huggins: time, Time, c and covariates",
    )
    .usually("~1"),
    ORDER,
    Setting::new("heterogeneity", "KIND", "How animals differ in loglinear")
        .usually("none")
        .one_of(loglinear::HETEROGENEITIES),
    Setting::switch("time", "Give each occasion its own effect in loglinear"),
];

#[derive(Debug, Clone)]
pub(super) struct Settings {
    /// The order of the jackknife.
    pub order: Option<usize>,
    pub loglinear: loglinear::Choice,
    /// Whether any option of `loglinear` was given.
    pub describes_loglinear: bool,
    /// The formula of `huggins`.
    pub formula: Option<Formula>,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let order = options.whole_of(&ORDER)?;
        let loglinear = loglinear::Choice::from_options(options)?;
        Ok(Self {
            order: order.map(|order| order as usize),
            loglinear,
            describes_loglinear: options.get("heterogeneity").is_some() || loglinear.has_time(),
            formula: Formula::from_options(options, "p")?,
        })
    }
}
