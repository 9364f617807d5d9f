//! The results of a simulation. Their JSON is a stored format: fields may be added, with a
//! default, but none may be renamed or dropped.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Cell, Design, Quantity, Table};

/// How each method did in each scenario.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Simulation {
    /// The version of the JSON format.
    pub schema: u32,
    /// The version of `recapture` that made it.
    pub version: String,
    /// What was simulated, in a line.
    pub title: String,
    /// The keys and options that were set.
    pub options: BTreeMap<String, String>,
    /// The seed.
    pub seed: u64,
    /// The replicates of each scenario; the most of any, where they differ.
    pub replicates: usize,
    /// The number of the first replicate, counted from 1.
    pub first_replicate: u64,
    /// The intervals' confidence level, as a share.
    pub level: f64,
    /// The keys whose values differ between scenarios.
    pub axes: Vec<String>,
    /// A row for each scenario and method, and for each quantity where there are several.
    pub results: Vec<Performance>,
    /// Remarks, a sentence each.
    pub notes: Vec<String>,
    /// Further results: `coverage` is the summary of that preset.
    pub tables: Vec<Table>,
}

/// How one method did in one scenario. Moments and quantiles are over the finite estimates, and a
/// number that does not exist is `None`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Performance {
    /// The scenario's name.
    pub scenario: String,
    /// The estimator's name.
    pub method: String,
    /// The kind of study.
    pub design: Design,
    /// What is estimated.
    pub quantity: Quantity,
    /// The occasion or stratum; `None` for the whole study.
    pub at: Option<String>,
    /// The scenario's value of each key, and of each option of the design that was set.
    #[serde(default)]
    pub values: BTreeMap<String, Cell>,
    /// The number of replicates.
    pub replicates: usize,
    /// The true value; its mean, where it varies by replicate.
    pub truth: Option<f64>,
    /// The mean estimate.
    pub mean: Option<f64>,
    /// The median estimate.
    pub median: Option<f64>,
    /// The estimates' standard deviation.
    pub sd: Option<f64>,
    /// The mean error.
    pub bias: Option<f64>,
    /// The mean error as a share of the truth.
    pub relative_bias: Option<f64>,
    /// The root of the mean squared error.
    pub rmse: Option<f64>,
    /// The share of intervals that hold the truth, those with no upper limit among them.
    pub coverage: Option<f64>,
    /// The intervals' median width; `None` also if most have no upper limit.
    pub median_width: Option<f64>,
    /// The share of replicates with no finite estimate.
    pub undefined: f64,
    /// The share of replicates with no interval, which are left out of the coverage.
    #[serde(default)]
    pub no_interval: Option<f64>,
    /// The share of replicates whose analysis carried a warning, where that was looked at.
    #[serde(default)]
    pub warned: Option<f64>,
    /// The coverage among the replicates that carried none.
    #[serde(default)]
    pub unwarned_coverage: Option<f64>,
    /// How far these figures may be from those of endless replicates.
    pub mc_se: MonteCarloErrors,
    /// Figures that come from theory, by name: `exact_mean`.
    #[serde(default)]
    pub figures: BTreeMap<String, f64>,
    /// The estimates' 2.5%, 25%, 50%, 75% and 97.5% points, for a box plot.
    #[serde(default)]
    pub quantiles: Option<[f64; 5]>,
    /// The estimates' distribution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub histogram: Option<Histogram>,
    /// The estimates of the first replicates, in order; `None` where there is none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub estimates: Vec<Option<f64>>,
}

/// The Monte Carlo standard errors of a [`Performance`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MonteCarloErrors {
    /// Of the mean.
    pub mean: Option<f64>,
    /// Of the median.
    pub median: Option<f64>,
    /// Of the standard deviation.
    pub sd: Option<f64>,
    /// Of the relative bias.
    pub relative_bias: Option<f64>,
    /// Of the root mean squared error.
    pub rmse: Option<f64>,
    /// Of the coverage.
    pub coverage: Option<f64>,
    /// Of the median width.
    pub median_width: Option<f64>,
    /// Of the share with no finite estimate.
    pub undefined: Option<f64>,
}

/// Counts in bins of equal width. The long tails of estimates are left outside them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Histogram {
    /// Where the first bin starts.
    pub start: f64,
    /// The width of each bin.
    pub width: f64,
    /// The estimates in each bin, which holds its lower end.
    pub counts: Vec<u64>,
    /// The estimates under the first bin.
    pub below: u64,
    /// The finite estimates past the last bin.
    pub above: u64,
}
