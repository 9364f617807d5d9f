//! Poisson regression: ln(mean) = offset + design · coefficients.
//!
//! A plain fit on a dense design, against which the fast fits of `lists` are tested.

use nalgebra::{DMatrix, DVector, DVectorView};

use crate::numeric::mass::ln_poisson;
use crate::numeric::optimise::{Basis, Likelihood, Maximum, maximise};
use crate::numeric::special::divergence;
use crate::{Monitor, Result};

/// Counts, which need not be whole, and a row of the design for each.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Regression<'a> {
    pub design: &'a DMatrix<f64>,
    pub counts: &'a [f64],
    /// Empty for none.
    pub offsets: &'a [f64],
}

/// A fitted [`Regression`].
#[derive(Debug, Clone)]
pub(crate) struct Fit {
    /// The coefficients, their covariance, and whether the fit converged.
    pub maximum: Maximum,
    pub means: Vec<f64>,
    pub deviance: f64,
}

impl Regression<'_> {
    /// Fits from `start`, or else from a weighted least-squares fit to the counts' logarithms.
    /// The design's entries should be near 1 in size.
    pub fn fit(&self, start: Option<&[f64]>, monitor: &Monitor) -> Result<Fit> {
        let start = start.map_or_else(|| self.first_guess(), <[f64]>::to_vec);
        let mut maximum = maximise(self, &start, &Basis::identity(start.len()), monitor)?;
        let deviance = -2.0 * maximum.log_likelihood;
        let perfect = self.counts.iter().map(|&count| ln_poisson(count, count));
        maximum.log_likelihood += perfect.sum::<f64>();
        Ok(Fit {
            means: self.means(&maximum.at).data.into(),
            maximum,
            deviance,
        })
    }

    fn offset(&self, row: usize) -> f64 {
        self.offsets.get(row).copied().unwrap_or(0.0)
    }

    fn means(&self, at: &[f64]) -> DVector<f64> {
        let linear = self.design * DVectorView::from_slice(at, at.len());
        linear.map_with_location(|row, _, value| (value + self.offset(row)).exp())
    }

    /// X′ diag(weights) X.
    fn weighted_products(&self, weights: &DVector<f64>) -> DMatrix<f64> {
        let mut weighted = self.design.transpose();
        for (mut row, &weight) in weighted.column_iter_mut().zip(weights) {
            row *= weight;
        }
        weighted * self.design
    }

    fn first_guess(&self) -> Vec<f64> {
        let weights = DVector::from_column_slice(self.counts).add_scalar(0.1);
        let targets =
            weights.map_with_location(|row, _, weight| weight * (weight.ln() - self.offset(row)));
        let mut products = self.weighted_products(&weights);
        products.set_diagonal(&products.diagonal().map(|sum| sum * (1.0 + 1e-9) + 1e-9));
        match products.cholesky() {
            Some(factor) => factor.solve(&self.design.tr_mul(&targets)).data.into(),
            None => vec![0.0; self.design.ncols()],
        }
    }
}

/// Minus half the deviance, which keeps its digits when the counts are large.
impl Likelihood for Regression<'_> {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        let means = self.means(at);
        let residuals = DVectorView::from_slice(self.counts, means.len()) - &means;
        gradient.copy_from_slice(self.design.tr_mul(&residuals).as_slice());
        let cells = self.counts.iter().zip(&means);
        cells.map(|(&count, &mean)| -divergence(count, mean)).sum()
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        Some(self.weighted_products(&self.means(at)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::optimise::assert_derivatives;

    #[test]
    fn two_lists_give_petersens_estimate() {
        let design = DMatrix::from_row_slice(3, 3, &[1., 1., 0., 1., 0., 1., 1., 1., 1.]);
        let regression = Regression {
            design: &design,
            counts: &[44.0, 35.0, 6.0],
            offsets: &[],
        };
        assert_derivatives(&regression, &[1.0, 0.5, -0.2]);
        let fit = regression.fit(None, &Monitor::new()).unwrap();
        assert!(fit.maximum.converged && fit.deviance < 1e-9);
        assert_close(fit.maximum.at[0].exp(), 44.0 * 35.0 / 6.0, 1e-6);
        let variance = fit.maximum.covariance().se_of(0).unwrap().powi(2);
        assert_close(variance, 1.0 / 44.0 + 1.0 / 35.0 + 1.0 / 6.0, 1e-6);
    }

    #[test]
    fn an_offset_gives_a_rate() {
        let regression = Regression {
            design: &DMatrix::from_element(2, 1, 1.0),
            counts: &[0.0, 8.0],
            offsets: &[0.0, 3f64.ln()],
        };
        let fit = regression.fit(None, &Monitor::new()).unwrap();
        assert_close(fit.means[0], 2.0, 1e-6);
        assert_close(fit.deviance, 16.0 * (4f64 / 3.0).ln(), 1e-9);
        let wanted = -8.0 + 8.0 * 6f64.ln() - 40_320f64.ln();
        assert_close(fit.maximum.log_likelihood, wanted, 1e-9);
    }
}
