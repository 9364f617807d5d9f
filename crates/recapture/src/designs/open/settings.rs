//! The design's own options, checked once.

use super::selection::FORMULAS;
use crate::model::Formula;
use crate::{Options, Result, Setting};

const MAX_C_HAT: f64 = 100.0;
/// The shortest and longest step between occasions.
const LENGTHS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

pub(super) const SETTINGS: &[Setting] = &[
    Setting::formula("phi",
        "Formula for survival, such as ~time or \"~sex + weight\"").usually("average the usual models; ~1 beside another formula"),
    Setting::formula("p",
        "Formula for the chance of capture").usually("as for --phi"),
    Setting::formula("pent",
        "Formula for entry, in popan").usually("average the usual models; ~time beside another formula"),
    Setting::new(
        "time-intervals",
        "1,1,2",
        "Time from each occasion to the next; survival is for one unit of it").usually("from a tag log's dates, or else 1"),
    Setting::new(
        "c-hat",
        "NUMBER",
        "Multiply variances by this and rank models by QAICc; `auto` takes it from the goodness-of-fit tests").usually("1"),
];

#[derive(Debug, Clone)]
pub(super) struct Settings {
    /// The formula given for each of [`FORMULAS`].
    pub formulas: Vec<Option<Formula>>,
    /// The time from each occasion to the next.
    pub lengths: Option<Vec<f64>>,
    pub c_hat: CHat,
}

/// The factor of overdispersion.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum CHat {
    Given(f64),
    /// From the tests of fit.
    Estimated,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let formula = |option| Formula::from_options(options, option);
        let wanted = "numbers from 0.000001 to 1,000,000, joined by commas";
        let lengths = options.parse("time-intervals", wanted, |text| {
            let length = |item: &str| item.trim().parse().ok().filter(|x| LENGTHS.contains(x));
            text.split(',').map(length).collect()
        })?;
        let wanted = format!("a number from 1 to {MAX_C_HAT}, or auto");
        let c_hat = options.parse("c-hat", wanted, |text| {
            let given = text.parse().ok().filter(|x| (1.0..=MAX_C_HAT).contains(x));
            let estimated = text.eq_ignore_ascii_case("auto").then_some(CHat::Estimated);
            estimated.or(given.map(CHat::Given))
        })?;
        Ok(Self {
            formulas: FORMULAS.into_iter().map(formula).collect::<Result<_>>()?,
            lengths,
            c_hat: c_hat.unwrap_or(CHat::Given(1.0)),
        })
    }

    /// Whether the option of that name has a formula.
    pub fn has_formula(&self, option: &str) -> bool {
        let mut given = FORMULAS.into_iter().zip(&self.formulas);
        given.any(|(name, formula)| name == option && formula.is_some())
    }
}
