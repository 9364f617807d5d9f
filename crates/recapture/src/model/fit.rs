//! A model at the maximum of its likelihood.

use super::{Model, Predictor, Process};
use crate::numeric::optimise::{Basis, Covariance, Maximum, maximise};
use crate::numeric::random::Stream;
use crate::{Result, parallel};

/// A search along a curved ridge can run out of steps, and then goes on from where it is.
const RESTARTS: usize = 2;
/// The standard deviation, among further starts, of a typical linear predictor.
const SCATTER: f64 = 1.5;
/// A later start wins only by this much log-likelihood, so that rounding cannot choose.
const TIE: f64 = 1e-6;

/// A model with its maximum-likelihood estimates.
#[derive(Debug)]
pub(crate) struct Fit<P> {
    pub model: Model<P>,
    pub coefficients: Vec<f64>,
    pub log_likelihood: f64,
    /// How many parameters the data can estimate, which is the count for AIC.
    pub parameters: usize,
    pub(super) covariance: Covariance,
    /// The same model with ideal data, if its form leaves anything undetermined.
    pub(super) ideal: Option<Box<Fit<P>>>,
}

impl<P: Process> Model<P> {
    /// `None` if no search finds a maximum. Fails only if it is cancelled.
    pub fn fit(self) -> Result<Option<Fit<P>>> {
        let basis = self.basis();
        let search = |number| self.search(&self.start(number, &basis), &basis);
        let mut best: Option<Maximum> = None;
        for found in parallel::map(0..self.process.starts(), search) {
            let found = found?;
            let beats = |best: &Maximum| found.log_likelihood > best.log_likelihood + TIE;
            if found.converged && best.as_ref().is_none_or(beats) {
                best = Some(found);
            }
        }
        let fit = best.map(|maximum| Fit::at(self, maximum));
        fit.map(Fit::counted).transpose()
    }

    fn search(&self, start: &[f64], basis: &Basis) -> Result<Maximum> {
        let mut maximum = maximise(self, start, basis, &self.monitor)?;
        for _ in 0..RESTARTS {
            if !maximum.converged {
                maximum = maximise(self, &maximum.at, basis, &self.monitor)?;
            }
        }
        Ok(maximum)
    }

    /// Start 0 has the process's rough values, and the others are scattered about it.
    fn start(&self, number: usize, basis: &Basis) -> Vec<f64> {
        let mut start = vec![0.0; self.size()];
        for (place, predictor) in self.predictors.iter().enumerate() {
            let link = predictor.parameter.link;
            let rough = |pattern| link.predictor(self.process.start(place, pattern));
            let own = &mut start[predictor.columns.clone()];
            match (&predictor.formula, own) {
                (Some(formula), [intercept, ..]) if formula.has_intercept() => {
                    *intercept = rough(0);
                }
                (Some(_), _) | (_, []) => {}
                (None, own) => {
                    let cells = own.len() / self.patterns.count();
                    for (pattern, own) in own.chunks_mut(cells).enumerate() {
                        own.fill(rough(pattern));
                    }
                }
            }
        }
        if number > 0 {
            let mut stream = Stream::new(1, number as u64);
            let spread = |predictor: &Predictor| {
                let count = predictor.columns.len();
                std::iter::repeat_n(SCATTER / (count as f64).sqrt(), count)
            };
            let spreads = self.predictors.iter().flat_map(spread);
            let step: Vec<f64> = spreads.map(|spread| spread * stream.normal()).collect();
            let shift = basis.displacement(step.into());
            (start.iter_mut().zip(&shift)).for_each(|(start, shift)| *start += shift);
        }
        start
    }
}

impl<P: Process> Fit<P> {
    /// With only the parameters in which the likelihood curves counted.
    pub(super) fn at(model: Model<P>, maximum: Maximum) -> Self {
        let covariance = maximum.covariance();
        Self {
            model,
            coefficients: maximum.at,
            log_likelihood: maximum.log_likelihood,
            parameters: covariance.rank(),
            covariance,
            ideal: None,
        }
    }

    /// Hands `visit` every pattern with its estimated reals.
    pub fn visit(&self, visit: impl FnMut(usize, &super::Reals)) {
        self.model.visit(&self.coefficients, visit);
    }
}
