//! What an estimator gives, and what it needs of the data. Nothing here allocates, since the
//! simulator calls it for every replicate.

use super::variance::{chance_variance, size_variance};
use crate::Quantity;
use crate::inference::{Failure, require};
use crate::study::Passes;

/// The equal-effort methods ignore differences in effort up to this ratio.
const NEARLY_EQUAL: f64 = 1.25;

/// A population's size, and how readily its animals are caught.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Depletion {
    pub size: f64,
    pub se: f64,
    /// Whether `rate` is the chance of capture on a pass or the catchability by a unit of effort.
    pub quantity: Quantity,
    pub rate: f64,
    pub rate_se: f64,
}

/// The catches did not fall, so no finite size explains them best.
pub(super) const NO_DEPLETION: Failure = Failure::Unbounded("there was no depletion");

pub(crate) type Attempt = Result<Depletion, Failure>;

impl Depletion {
    /// With Zippin's variances.
    pub(super) fn equal_effort(passes: &Passes, size: f64, chance: f64) -> Self {
        Self {
            size,
            se: size_variance(size, chance, passes.count()).sqrt(),
            quantity: Quantity::Capture,
            rate: chance,
            rate_se: chance_variance(size, chance, passes.count()).sqrt(),
        }
    }

    /// With the chance of capture that is the likeliest for `size`: T/(kN − X).
    pub(super) fn at_size(passes: &Passes, size: f64) -> Self {
        Self::equal_effort(passes, size, passes.total() / exposures(passes, size))
    }
}

/// kN − X: the animals present at each pass, added up.
pub(super) fn exposures(passes: &Passes, size: f64) -> f64 {
    passes.iter().map(|pass| size - pass.caught_before).sum()
}

/// What every method needs.
pub(super) fn require_catch(passes: &Passes) -> Result<(), Failure> {
    require(passes.total() > 0.0, "nothing was caught")?;
    require(passes.count() >= 2.0, "one pass cannot show depletion")
}

/// What the likelihood methods need.
pub(super) fn require_counts(passes: &Passes) -> Result<(), Failure> {
    require_catch(passes)?;
    require(passes.are_counts(), "it needs counts, not weights")
}

pub(super) fn require_equal_effort(passes: &Passes) -> Result<(), Failure> {
    require_counts(passes)?;
    let is_equal = passes.effort_ratio() <= NEARLY_EQUAL;
    require(is_equal, "it needs the same effort on every pass")
}
