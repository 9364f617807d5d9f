//! Variances by the delta method, and what the data leave undetermined.
//!
//! The information is split into its eigenvectors. Along one with no curvature the likelihood is
//! flat: parameters are confounded, or a probability lies at 0 or 1. A quantity that changes along
//! such a direction is not estimable (Viallefont et al. 1998). Any other has the variance that the
//! remaining directions give it.

use nalgebra::{DMatrix, DVector};

use super::Basis;

/// A direction is flat if its curvature is under this share of the greatest,
const FLAT_SHARE: f64 = 1e-9;
/// or under this, which is a standard error of 300 on the link scale.
const FLAT: f64 = 1e-5;
/// A quantity is estimable if less than this share of its gradient lies in flat directions.
const STRAY: f64 = 1e-4;

/// The covariance of a fit's parameters.
#[derive(Debug, Clone)]
pub(crate) struct Covariance {
    basis: Basis,
    /// The information's eigenvectors, in the basis.
    axes: DMatrix<f64>,
    /// The variance along each; `None` where the likelihood is flat.
    variances: Vec<Option<f64>>,
}

impl Covariance {
    /// From the information in `basis`.
    pub fn new(information: &DMatrix<f64>, basis: &Basis) -> Self {
        let size = information.nrows();
        let (curvatures, axes) = spectrum(information)
            .unwrap_or_else(|| (DVector::zeros(size), DMatrix::identity(size, size)));
        let least = FLAT.max(FLAT_SHARE * curvatures.amax());
        let variance = |&curvature: &f64| (curvature > least).then(|| curvature.recip());
        Self {
            basis: basis.clone(),
            axes,
            variances: curvatures.iter().map(variance).collect(),
        }
    }

    /// How many combinations of the parameters the data determine.
    pub fn rank(&self) -> usize {
        self.variances.iter().flatten().count()
    }

    /// The logarithm of its determinant in the basis, without the flat directions.
    pub fn ln_determinant(&self) -> f64 {
        self.variances.iter().flatten().map(|x| x.ln()).sum()
    }

    /// The changes in the parameters along which the likelihood is flat.
    pub fn flat_directions(&self) -> Vec<Vec<f64>> {
        let axes = self.axes.column_iter().zip(&self.variances);
        axes.filter(|(_, variance)| variance.is_none())
            .map(|(axis, _)| self.basis.displacement(axis.into_owned()).data.into())
            .collect()
    }

    /// The variance of a quantity with this gradient in the parameters; `None` if the data do
    /// not determine it.
    pub fn variance(&self, gradient: &[f64]) -> Option<f64> {
        let slopes = self.axes.tr_mul(&self.basis.slopes(gradient));
        let (mut total, mut stray) = (0.0, 0.0);
        for (slope, variance) in slopes.iter().zip(&self.variances) {
            match variance {
                Some(variance) => total += slope * slope * variance,
                None => stray += slope * slope,
            }
        }
        (stray.sqrt() <= STRAY * slopes.norm()).then_some(total)
    }

    /// The standard error of one parameter; `None` if the data do not determine it.
    pub fn se_of(&self, parameter: usize) -> Option<f64> {
        let mut gradient = vec![0.0; self.variances.len()];
        gradient[parameter] = 1.0;
        self.variance(&gradient).map(f64::sqrt)
    }
}

/// The eigenvalues and eigenvectors of a symmetric matrix, if it is finite.
pub(super) fn spectrum(matrix: &DMatrix<f64>) -> Option<(DVector<f64>, DMatrix<f64>)> {
    if matrix.is_empty() || !matrix.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let sweeps = 100 * matrix.nrows();
    let found = matrix.clone().try_symmetric_eigen(f64::EPSILON, sweeps)?;
    Some((found.eigenvalues, found.eigenvectors))
}
