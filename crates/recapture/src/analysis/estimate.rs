//! One estimated number, with its uncertainty and its status.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::finite;
use crate::Interval;
use crate::interval::{Level, Limits};

/// What an [`Estimate`] is an estimate of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Quantity {
    /// `N`, the population's size.
    #[serde(rename = "N")]
    Size,
    /// `p`, the probability of capture.
    #[serde(rename = "p")]
    Capture,
    /// `c`, the probability of recapture.
    #[serde(rename = "c")]
    Recapture,
    /// `phi`, the probability of surviving and staying.
    #[serde(rename = "phi")]
    Survival,
    /// `B`, the number of recruits.
    #[serde(rename = "B")]
    Recruits,
    /// `pent`, the share of the super-population that enters.
    #[serde(rename = "pent")]
    Entry,
    /// `q`, the share caught by one unit of effort.
    #[serde(rename = "q")]
    Catchability,
    /// `N-super`, all the animals present at any time.
    #[serde(rename = "N-super")]
    SuperPopulation,
    /// `beta`, a coefficient on the link scale.
    #[serde(rename = "beta")]
    Coefficient,
    /// `density`, the population's size for each unit of area.
    #[serde(rename = "density")]
    Density,
    /// `N-expanded`, the size in a whole stream or region of which the groups are a sample.
    #[serde(rename = "N-expanded")]
    ExpandedSize,
    /// `biomass`, the population's weight.
    #[serde(rename = "biomass")]
    Biomass,
    /// `biomass-density`, that weight for each unit of area.
    #[serde(rename = "biomass-density")]
    BiomassDensity,
    /// `ratio`, the size as a multiple of the size at the time before.
    #[serde(rename = "ratio")]
    Ratio,
    /// `trend`, the mean factor by which the size changes in a unit of time.
    #[serde(rename = "trend")]
    Trend,
    /// `completeness`, the share of the population that a list holds, or that any list does.
    #[serde(rename = "completeness")]
    Completeness,
}

impl Quantity {
    /// Its name in JSON and CSV: `N`, `phi`.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// Its name for people: `population`, `survival`.
    pub fn label(self) -> &'static str {
        self.names().1
    }

    /// Whether it is a number of animals, which people read as a whole number.
    #[doc(hidden)]
    pub fn is_count(self) -> bool {
        match self {
            Self::Size | Self::SuperPopulation | Self::Recruits | Self::ExpandedSize => true,
            Self::Capture
            | Self::Recapture
            | Self::Survival
            | Self::Entry
            | Self::Catchability
            | Self::Coefficient
            | Self::Density
            | Self::Biomass
            | Self::BiomassDensity
            | Self::Ratio
            | Self::Trend
            | Self::Completeness => false,
        }
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Size => ("N", "population"),
            Self::Capture => ("p", "capture probability"),
            Self::Recapture => ("c", "recapture probability"),
            Self::Survival => ("phi", "survival"),
            Self::Recruits => ("B", "recruits"),
            Self::Entry => ("pent", "entry probability"),
            Self::Catchability => ("q", "catchability"),
            Self::SuperPopulation => ("N-super", "super-population"),
            Self::Coefficient => ("beta", "coefficient"),
            Self::Density => ("density", "density"),
            Self::ExpandedSize => ("N-expanded", "expanded population"),
            Self::Biomass => ("biomass", "biomass"),
            Self::BiomassDensity => ("biomass-density", "biomass density"),
            Self::Ratio => ("ratio", "ratio"),
            Self::Trend => ("trend", "trend"),
            Self::Completeness => ("completeness", "completeness"),
        }
    }
}

/// Whether an [`Estimate`] can be taken at face value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// An ordinary estimate.
    Ok,
    /// At the smallest possible value, or a probability at 0 or 1.
    Boundary,
    /// The data give no finite estimate.
    Unbounded,
    /// The method does not apply to these data.
    NotEstimable,
}

impl Status {
    /// Its name in JSON and CSV: `not-estimable`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Boundary => "boundary",
            Self::Unbounded => "unbounded",
            Self::NotEstimable => "not-estimable",
        }
    }
}

/// One method's estimate of one quantity. A number that does not exist is `None`, never NaN.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimator's name.
    pub method: String,
    /// The model or variant, where the method has several.
    pub model: Option<String>,
    /// What is estimated.
    pub quantity: Quantity,
    /// The occasion's number, stratum's label or coefficient's name; `None` for the whole study.
    pub at: Option<String>,
    /// For a coefficient, the parameter whose formula holds it: `phi`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parameter: Option<String>,
    /// The covariates' values for which it holds: `sex` = `Male`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub given: BTreeMap<String, String>,
    /// The estimate, unrounded.
    pub estimate: Option<f64>,
    /// Its standard error.
    pub se: Option<f64>,
    /// The interval's lower limit.
    pub lower: Option<f64>,
    /// The upper limit; `None` beside a lower one means that there is no upper limit.
    pub upper: Option<f64>,
    /// The kind of interval.
    pub interval: Option<Interval>,
    /// The interval's confidence level, as a share.
    pub level: Option<f64>,
    /// Whether the estimate can be taken at face value.
    pub status: Status,
    /// Why the status is not `ok`, as a phrase in lower case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Estimate {
    /// An `ok` row, unless `value` is not a finite number.
    pub(crate) fn new(method: &str, quantity: Quantity, value: f64) -> Self {
        let row = Self {
            method: method.to_owned(),
            model: None,
            quantity,
            at: None,
            parameter: None,
            given: BTreeMap::new(),
            estimate: finite(value),
            se: None,
            lower: None,
            upper: None,
            interval: None,
            level: None,
            status: Status::Ok,
            reason: None,
        };
        match row.estimate {
            Some(_) => row,
            None => row.with_status(
                Status::NotEstimable,
                "the formula has no value for these data",
            ),
        }
    }

    /// A row for the whole population's size.
    pub(crate) fn size(method: &str, value: f64) -> Self {
        Self::new(method, Quantity::Size, value)
    }

    pub(crate) fn unbounded(method: &str, quantity: Quantity, reason: impl Into<String>) -> Self {
        Self::new(method, quantity, f64::NAN).with_status(Status::Unbounded, reason)
    }

    pub(crate) fn not_estimable(
        method: &str,
        quantity: Quantity,
        reason: impl Into<String>,
    ) -> Self {
        Self::new(method, quantity, f64::NAN).with_status(Status::NotEstimable, reason)
    }

    pub(crate) fn with_status(mut self, status: Status, reason: impl Into<String>) -> Self {
        self.status = status;
        self.reason = Some(reason.into());
        self
    }

    pub(crate) fn at(mut self, at: impl ToString) -> Self {
        self.at = Some(at.to_string());
        self
    }

    pub(crate) fn with_model(mut self, model: impl Into<String>) -> Self {
        self.model = Some(model.into());
        self
    }

    /// Keeps `se` if it is a number that exists.
    pub(crate) fn with_se(mut self, se: f64) -> Self {
        self.se = finite(se).filter(|_| self.estimate.is_some());
        self
    }

    /// Keeps `limits` if they exist; an infinite upper one means that there is none.
    pub(crate) fn with_limits(mut self, kind: Interval, level: Level, limits: Limits) -> Self {
        if limits.exist() {
            self.lower = Some(limits.lower);
            self.upper = finite(limits.upper);
            self.interval = Some(kind);
            self.level = Some(level.share());
        }
        self
    }
}
