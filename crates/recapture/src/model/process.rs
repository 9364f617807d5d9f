//! What a design writes: a likelihood in real parameters.

use std::ops::Range;

use super::{Curvature, Model, Real};

/// The reals of one covariate pattern, by parameter and then by cell.
pub(crate) type Reals = [Vec<Real>];

/// Slopes in those reals, laid out alike. A real's complement has no slope of its own: it falls as
/// the real rises.
pub(crate) type Slopes = [Vec<f64>];

/// A study's data, gathered by covariate pattern, and their chance given the real parameters. It
/// never sees a coefficient, a formula or a link. Parameters go by their places in the model's list.
pub(crate) trait Process: Sized + Send + Sync {
    /// Room for working, which is kept from one pattern to the next.
    type Scratch: Default;

    /// How many animals have the pattern.
    fn animals(&self, pattern: usize) -> f64;

    /// A rough value of a parameter to search from: for a rate, that for a unit of time, and for a
    /// multinomial link, the ratio of each outcome to the reference.
    fn start(&self, parameter: usize, pattern: usize) -> f64;

    /// The log-likelihood of the pattern's animals. Adds its slopes to `slopes`. A value that is
    /// not finite marks reals to keep away from.
    fn log_likelihood(
        &self,
        pattern: usize,
        reals: &Reals,
        slopes: &mut Slopes,
        scratch: &mut Self::Scratch,
    ) -> f64;

    /// The only cells of a parameter that the pattern needs, where that saves work.
    fn cells(&self, _parameter: usize, _pattern: usize) -> Option<Range<usize>> {
        None
    }

    /// How many places to search from; more than one if there may be several maxima.
    fn starts(&self) -> usize {
        1
    }

    /// Whether [`curvature`](Self::curvature) is written. Without it the search needs only slopes.
    fn has_curvature(&self) -> bool {
        false
    }

    /// Adds the second derivatives, with `scratch` as the pattern's log-likelihood left it.
    fn curvature(
        &self,
        _pattern: usize,
        _reals: &Reals,
        _scratch: &Self::Scratch,
        _curvature: &mut Curvature,
    ) {
    }

    /// For the test of confounding: this process with the counts that `model` expects at
    /// `coefficients`. The model has no numbers never seen, and its steps are of length 1.
    fn expected(_model: &Model<Self>, _coefficients: &[f64]) -> Option<Self> {
        None
    }

    /// For the same test, where there are no expected counts. For each of a varied sample of the
    /// things that could befall one of the pattern's animals, adds the slopes of its log-chance to
    /// `slopes` and calls `take`, which empties them.
    fn scores(
        &self,
        _pattern: usize,
        _reals: &Reals,
        _slopes: &mut Slopes,
        _take: &mut dyn FnMut(&mut Slopes),
    ) {
    }
}
