//! Functions of the real parameters, with variances by the delta method.

use super::likelihood::Workspace;
use super::{Fit, Model, Process, Reals, Slopes};
use crate::Result;

/// How far central differences move a linear predictor.
const NUDGE: f64 = 1e-5;

/// A function of the coefficients, at their estimates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Derived {
    pub estimate: f64,
    /// `None` if the likelihood is flat in it.
    pub variance: Option<f64>,
    /// Whether no data could determine it in this model.
    pub is_confounded: bool,
}

impl<P: Process> Fit<P> {
    /// Any numbers that a model gives at given coefficients, differentiated by differences.
    pub fn derive(&self, numbers: impl Fn(&Model<P>, &[f64]) -> Vec<f64>) -> Result<Vec<Derived>> {
        let variances = self.variances_of(&numbers)?;
        let ideal = self.ideal.as_ref().map(|fit| fit.variances_of(&numbers));
        let ideal = ideal.transpose()?;
        let derived = |(place, estimate): (usize, f64)| Derived {
            estimate,
            variance: variances[place],
            is_confounded: ideal.as_ref().is_some_and(|of| of[place].is_none()),
        };
        let estimates = numbers(&self.model, &self.coefficients).into_iter();
        Ok(estimates.enumerate().map(derived).collect())
    }

    /// The sum of a `term` over some patterns, in one pass. The term adds its own slopes, as a
    /// log-likelihood does. It gives its value, and the variance that this would have even if the
    /// reals were known, as one of Horvitz and Thompson's does.
    pub fn derive_sum(
        &self,
        patterns: impl Iterator<Item = usize> + Clone,
        term: impl Fn(usize, &Reals, &mut Slopes) -> (f64, f64),
    ) -> Derived {
        let mut own = None;
        let mut sum = self.derive_exactly(|fit, gradient| {
            let mut workspace = fit.model.workspace(&fit.coefficients);
            let mut totals = (0.0, 0.0);
            for pattern in patterns.clone() {
                workspace.set(pattern, &*fit.model.process);
                let Workspace { links, slopes } = &mut workspace;
                let (value, variance) = term(pattern, &links.reals, slopes);
                totals = (totals.0 + value, totals.1 + variance);
                links.carry_back(slopes, gradient);
            }
            own.get_or_insert(totals.1);
            totals.0
        });
        sum.variance = sum.variance.zip(own).map(|(delta, own)| delta + own);
        sum
    }

    /// A number that adds its own gradient in a fit's coefficients. It is asked of this fit first,
    /// and then of any with ideal data.
    pub(super) fn derive_exactly(
        &self,
        mut number: impl FnMut(&Self, &mut [f64]) -> f64,
    ) -> Derived {
        let mut moments = |fit: &Self| {
            let mut gradient = vec![0.0; self.coefficients.len()];
            let estimate = number(fit, &mut gradient);
            let own = &gradient[..fit.coefficients.len()];
            (estimate, fit.covariance.variance(own))
        };
        let (estimate, variance) = moments(self);
        Derived {
            estimate,
            variance,
            is_confounded: (self.ideal.as_ref()).is_some_and(|fit| moments(fit).1.is_none()),
        }
    }

    fn variances_of(
        &self,
        numbers: &impl Fn(&Model<P>, &[f64]) -> Vec<f64>,
    ) -> Result<Vec<Option<f64>>> {
        let mut at = self.coefficients.clone();
        let mut gradients = vec![Vec::new(); numbers(&self.model, &at).len()];
        for (column, scale) in self.column_scales().into_iter().enumerate() {
            self.model.monitor.check()?;
            let step = NUDGE / scale;
            let [before, after] = [-step, step].map(|step| {
                at[column] = self.coefficients[column] + step;
                numbers(&self.model, &at)
            });
            at[column] = self.coefficients[column];
            for (gradient, (before, after)) in gradients.iter_mut().zip(before.iter().zip(after)) {
                gradient.push((after - before) / (2.0 * step));
            }
        }
        let variance = |gradient: &Vec<f64>| self.covariance.variance(gradient);
        Ok(gradients.iter().map(variance).collect())
    }

    /// The most that a predictor moves when each coefficient moves by 1.
    fn column_scales(&self) -> Vec<f64> {
        let mut scales = vec![0.0_f64; self.coefficients.len()];
        for predictor in &self.model.predictors {
            for pattern in self.model.all_patterns() {
                let cells = predictor.parameter.data.all_cells();
                for (column, x) in cells.flat_map(|cell| predictor.row(pattern, cell)) {
                    scales[column] = scales[column].max(x.abs());
                }
            }
        }
        let or_one = |scale| if scale > 0.0 { scale } else { 1.0 };
        scales.into_iter().map(or_one).collect()
    }
}
