//! The one shape that every design's results take. Its JSON is a stored format: fields may be
//! added, with a default, but none may be renamed or dropped.

mod estimate;
mod plan;
mod table;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Design, words};
pub use estimate::{Estimate, Quantity, Status};
pub use plan::Plan;
pub use table::{Cell, Table};

/// The version of the JSON format.
pub(crate) const SCHEMA: u32 = 1;

/// The p-value under which a check is read as failed.
pub(crate) const SIGNIFICANCE: f64 = 0.05;

/// `value`, if it is a number that exists.
pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// The results of one run: an [`Outcome`] for each group.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The version of the JSON format.
    pub schema: u32,
    /// The version of `recapture` that made it.
    #[serde(default)]
    pub version: String,
    /// The kind of study.
    pub design: Design,
    /// How the data were read, a line each; empty if they came from no file.
    #[serde(default)]
    pub reading: Vec<String>,
    /// The options that were set.
    #[serde(default)]
    pub options: BTreeMap<String, String>,
    /// The seed of anything random.
    #[serde(default)]
    pub seed: u64,
    /// One outcome for each group, or one in all.
    pub results: Vec<Outcome>,
    /// The sum over several groups, for designs whose groups add up.
    #[serde(default)]
    pub total: Option<Outcome>,
    /// The sums over the groups that share their values of `--total-by`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub subtotals: Vec<Outcome>,
    /// The ratios and the trend of `--change`, for each value of the other `--total-by` columns.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<Outcome>,
    /// The columns of `--by`, in their order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by: Vec<String>,
    /// The column among them that tells years or sessions apart. `total` then counts one
    /// population several times, and is no figure to report.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// What densities are per, if that is known: `100 m²`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub per: Option<String>,
    /// Remarks on all the groups together, a sentence or two each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// What the data of one group say.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Outcome {
    /// The group's value of `--by`; several are joined by ` / `.
    pub group: Option<String>,
    /// The same values by their columns' names.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub keys: BTreeMap<String, String>,
    /// The data in a few words: `14 samples, 162 caught, 24 recaptured`.
    pub summary: String,
    /// How many different animals or people were seen: the population cannot be smaller.
    pub seen: Option<f64>,
    /// The method to report, which is among `estimates`.
    pub recommended: String,
    /// Why that method, where the data chose it.
    pub recommendation: Option<String>,
    /// Every estimate of every method run.
    pub estimates: Vec<Estimate>,
    /// How well each model fits.
    pub models: Vec<ModelFit>,
    /// Tests of the assumptions.
    pub checks: Vec<Check>,
    /// Reasons to distrust the result.
    pub warnings: Vec<Warning>,
    /// Remarks on single methods, a sentence each.
    pub notes: Vec<String>,
    /// Further results, and the numbers behind the figures.
    pub tables: Vec<Table>,
}

impl Outcome {
    /// The recommended estimate of the population's size. An open population has none, since its
    /// size changes: see [`sizes`](Self::sizes).
    pub fn population(&self) -> Option<&Estimate> {
        self.recommended_sizes().find(|row| row.at.is_none())
    }

    /// The recommended sizes by occasion or stratum.
    pub fn sizes(&self) -> impl Iterator<Item = &Estimate> {
        self.recommended_sizes().filter(|row| row.at.is_some())
    }

    fn recommended_sizes(&self) -> impl Iterator<Item = &Estimate> {
        self.estimates.iter().filter(|row| {
            row.method == self.recommended && row.quantity == Quantity::Size && row.given.is_empty()
        })
    }

    /// The table of that name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }

    pub(crate) fn new(summary: impl Into<String>, seen: f64, recommended: &str) -> Self {
        Self {
            summary: summary.into(),
            seen: finite(seen),
            recommended: recommended.to_owned(),
            ..Self::default()
        }
    }

    pub(crate) fn warn(&mut self, code: &str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }
}

/// How well one model fits. Figures that its method does not define are `None`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ModelFit {
    /// The method that fitted it.
    pub method: String,
    /// Its formula, where the method has several models.
    pub model: Option<String>,
    /// How many parameters count in its AIC.
    pub parameters: usize,
    /// The largest log-likelihood.
    pub log_likelihood: Option<f64>,
    /// Twice its log-likelihood's distance from a perfect fit.
    pub deviance: Option<f64>,
    /// The deviance's degrees of freedom.
    pub df: Option<f64>,
    /// Akaike's information criterion; lower is better.
    pub aic: Option<f64>,
    /// AIC corrected for the size of the sample.
    pub aicc: Option<f64>,
    /// AICc corrected for overdispersion.
    pub qaicc: Option<f64>,
    /// The Bayesian information criterion.
    pub bic: Option<f64>,
    /// Its share of the support among the models compared.
    pub weight: Option<f64>,
    /// The population's size under this model.
    pub estimate: Option<f64>,
}

impl ModelFit {
    /// A fit with its AIC.
    pub(crate) fn new(method: &str, parameters: usize, log_likelihood: f64) -> Self {
        Self {
            method: method.to_owned(),
            parameters,
            log_likelihood: finite(log_likelihood),
            aic: finite(2.0 * (parameters as f64 - log_likelihood)),
            ..Self::default()
        }
    }
}

/// A test of one assumption.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Check {
    /// Its fixed name: `goodness-of-fit`.
    pub name: String,
    /// The test statistic.
    pub statistic: Option<f64>,
    /// Its degrees of freedom, if it has any.
    pub df: Option<f64>,
    /// The p-value: small when the data speak against the assumption.
    pub p: Option<f64>,
    /// What it means for this study, in plain words.
    pub message: String,
}

impl Check {
    /// A check that reads `passed` or `failed` according to `p`. Each is a sentence without its
    /// full stop, and may go on after a colon; the p-value is put before the colon or at the end.
    pub(crate) fn new(
        name: &str,
        statistic: f64,
        df: Option<f64>,
        p: f64,
        passed: &str,
        failed: &str,
    ) -> Self {
        let verdict = if p < SIGNIFICANCE { failed } else { passed };
        let (finding, rest) = verdict.split_at(verdict.find(": ").unwrap_or(verdict.len()));
        let message = format!("{finding} ({}){rest}.", words::p_value(p));
        Self {
            name: name.to_owned(),
            statistic: finite(statistic),
            df,
            p: finite(p),
            message,
        }
    }

    /// Whether the data speak against the assumption, at the 5% level.
    pub fn failed(&self) -> bool {
        self.p.is_some_and(|p| p < SIGNIFICANCE)
    }
}

/// A reason to distrust a result, or something that was assumed in reading the data.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// Its fixed name, for programs: `no-recaptures`.
    pub code: String,
    /// Whole sentences, for people.
    pub message: String,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self {
            code: code.to_owned(),
            message: message.into(),
        }
    }
}
