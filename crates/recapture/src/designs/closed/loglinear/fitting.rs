//! Fitting a log-linear model, a term at a time.

use super::likelihood::LogLinear;
use crate::numeric::dot;
use crate::numeric::optimise::{Basis, Likelihood, Maximum, maximise};
use crate::numeric::special::logit;
use crate::{Monitor, Result};

/// How often the optimiser may start again in a new basis.
const MAX_RESTARTS: usize = 12;
/// How often `chao` may add a bend.
const MAX_BENDS: usize = 400;

#[derive(Debug, Clone)]
pub(super) struct Fitted {
    pub model: LogLinear,
    pub mle: Maximum,
    /// How many parameters come before the bends, if the model may have any.
    free: Option<usize>,
}

impl Fitted {
    /// Fits a model that has no heterogeneity.
    pub fn new(model: LogLinear, monitor: &Monitor) -> Result<Self> {
        let size = model.weight() + model.animals[1] + 1.0;
        let start = match model.terms.first() {
            Some(times) => vec![logit(
                dot(times, &model.animals) / (size * model.occasions as f64),
            )],
            None => (model.catches.iter())
                .map(|caught| logit(caught / size))
                .collect(),
        };
        let mle = maximise_with_restarts(&model, start, monitor)?;
        Ok(Self {
            model,
            mle,
            free: None,
        })
    }

    /// Adds a function of the number of captures, whose coefficient may have either sign.
    pub fn with_term(mut self, shape: impl Fn(f64) -> f64, monitor: &Monitor) -> Result<Self> {
        let start = [&self.mle.at[..], &[0.0]].concat();
        self.model.terms.push(self.values(shape));
        self.mle = maximise_with_restarts(&self.model, start, monitor)?;
        Ok(self)
    }

    fn values(&self, shape: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..=self.model.occasions)
            .map(|times| shape(times as f64))
            .collect()
    }

    /// Adds Chao's terms max(0, k − j + 1), none of whose coefficients may be negative, by Lawson
    /// and Hanson's active-set method. Those that stay at 0 are left out of the model.
    pub fn with_bends(mut self, monitor: &Monitor) -> Result<Self> {
        let free = *self.free.get_or_insert(self.model.parameters());
        for _ in 0..MAX_BENDS {
            let Some(bend) = self.steepest_bend() else {
                return Ok(self);
            };
            let before = self.mle.log_likelihood;
            let feasible = [&self.mle.at[..], &[0.0]].concat();
            self = self.with_term(|times| (times - bend).max(0.0), monitor)?;
            self.drop_negative(feasible, free, monitor)?;
            if self.mle.log_likelihood <= before + 1e-12 {
                return Ok(self);
            }
        }
        self.mle.converged = false;
        Ok(self)
    }

    /// The number of captures beyond which the animals most exceed those expected, if any do.
    fn steepest_bend(&self) -> Option<f64> {
        let Self { model, mle, .. } = self;
        let chances = model.distribution(&mle.at).chances;
        let most = model.animals.iter().rposition(|&animals| animals > 0.0)?;
        let excess = |bend: usize| {
            let values = self.values(|times| (times - bend as f64).max(0.0));
            let observed = dot(&values, &model.animals);
            let excess = (observed - model.weight() * dot(&values, &chances)) / observed.sqrt();
            (excess > 1e-5 && !model.terms.contains(&values)).then_some((bend as f64, excess))
        };
        let steepest = (2..most)
            .filter_map(excess)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        steepest.map(|(bend, _)| bend)
    }

    /// The fit of the same model when `unseen` animals are added.
    pub fn completed(&self, unseen: f64, monitor: &Monitor) -> Result<Maximum> {
        let mut fitted = self.clone();
        (fitted.model.animals[0], fitted.model.is_complete) = (unseen, true);
        fitted.mle = maximise_with_restarts(&fitted.model, self.mle.at.clone(), monitor)?;
        if let Some(free) = self.free {
            fitted.drop_negative(self.mle.at.clone(), free, monitor)?;
            fitted = fitted.with_bends(monitor)?;
        }
        Ok(fitted.mle)
    }

    /// Drops bends until none is negative, on the way from the parameters `feasible` to the MLE.
    fn drop_negative(
        &mut self,
        mut feasible: Vec<f64>,
        free: usize,
        monitor: &Monitor,
    ) -> Result<()> {
        while let Some((blocked, share)) = first_blocked(&feasible, &self.mle.at, free) {
            for (from, to) in feasible.iter_mut().zip(&self.mle.at) {
                *from += share * (to - *from);
            }
            feasible.remove(blocked);
            self.model.terms.remove(blocked - self.model.catches.len());
            self.mle = maximise_with_restarts(&self.model, feasible.clone(), monitor)?;
        }
        Ok(())
    }
}

/// The constrained coefficient that first reaches 0 on the way from `from` to `to`, and the share
/// of the way at which it does.
fn first_blocked(from: &[f64], to: &[f64], free: usize) -> Option<(usize, f64)> {
    let negative = (free..to.len()).filter(|&index| to[index] < 0.0);
    let shares = negative.map(|index| (index, from[index] / (from[index] - to[index])));
    shares.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// With many occasions the curvature changes by orders of magnitude along the way, as histories
/// with very many captures come into play. So the search starts again in a basis that suits the
/// place where it ended, until it gains nothing more.
fn maximise_with_restarts(
    model: &LogLinear,
    mut start: Vec<f64>,
    monitor: &Monitor,
) -> Result<Maximum> {
    let mut previous = f64::NEG_INFINITY;
    let mut restarts = 0;
    loop {
        let information = model.information(&start).unwrap_or_default();
        let basis = Basis::whitening(&(information / model.weight()));
        let mle = maximise(model, &start, &basis, monitor)?;
        let gain = mle.log_likelihood - previous;
        if restarts == MAX_RESTARTS || gain.is_nan() || gain < 1e-9 {
            return Ok(mle);
        }
        (start, previous, restarts) = (mle.at, mle.log_likelihood, restarts + 1);
    }
}
