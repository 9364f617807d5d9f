//! The coordinates in which a likelihood is maximised and its curvature judged.
//!
//! Coefficients are reported in the covariates' own units, in which a year or a mass in
//! milligrams makes a likelihood a knife edge. In a basis that whitens the design matrix, a unit
//! step in any direction moves the linear predictor by about 1.

use nalgebra::{DMatrix, DVector};

/// A column counts as a combination of earlier ones if they leave less than this share of its
/// mean square.
const ALIASED: f64 = 1e-13;

/// A square matrix whose columns are directions in the space of coefficients.
#[derive(Debug, Clone)]
pub(crate) struct Basis {
    size: usize,
    /// `None` for the coefficients' own axes.
    directions: Option<DMatrix<f64>>,
    /// The columns of a whitened design that earlier ones determine.
    pub aliased: Vec<usize>,
}

impl Basis {
    /// For parameters that are all on a natural scale already.
    pub fn identity(size: usize) -> Self {
        Self {
            size,
            directions: None,
            aliased: Vec::new(),
        }
    }

    /// By Gram and Schmidt's method, from the mean products of a design's columns. A column that
    /// earlier ones determine gives a direction in which no prediction changes.
    pub fn whitening(products: &DMatrix<f64>) -> Self {
        let size = products.nrows();
        let mut directions = DMatrix::identity(size, size);
        // `products` times each direction, or 0 for an aliased one.
        let mut images = DMatrix::<f64>::zeros(size, size);
        let mut aliased = Vec::new();
        for column in 0..size {
            let mut direction = directions.column(column).into_owned();
            for earlier in 0..column {
                let overlap = images.column(earlier).dot(&direction);
                direction.axpy(-overlap, &directions.column(earlier), 1.0);
            }
            let image = products * &direction;
            let (left, whole) = (image.dot(&direction), products[(column, column)]);
            if left > ALIASED * whole {
                images.set_column(column, &(image / left.sqrt()));
                direction /= left.sqrt();
            } else {
                aliased.push(column);
                direction /= if whole > 0.0 { whole.sqrt() } else { 1.0 };
            }
            directions.set_column(column, &direction);
        }
        Self {
            size,
            directions: Some(directions),
            aliased,
        }
    }

    /// For several sets of coefficients laid end to end.
    pub fn join(parts: &[Self]) -> Self {
        let size = parts.iter().map(|part| part.size).sum();
        let mut all = DMatrix::identity(size, size);
        let mut start = 0;
        for part in parts {
            if let Some(directions) = &part.directions {
                all.view_mut((start, start), directions.shape())
                    .copy_from(directions);
            }
            start += part.size;
        }
        Self {
            size,
            directions: Some(all),
            aliased: Vec::new(),
        }
    }

    /// The change in the coefficients that a step in this basis makes.
    pub fn displacement(&self, step: DVector<f64>) -> DVector<f64> {
        match &self.directions {
            Some(directions) => directions * step,
            None => step,
        }
    }

    /// A gradient in the coefficients, as slopes along the directions.
    pub(super) fn slopes(&self, gradient: &[f64]) -> DVector<f64> {
        let gradient = DVector::from_column_slice(gradient);
        match &self.directions {
            Some(directions) => directions.tr_mul(&gradient),
            None => gradient,
        }
    }

    /// Second derivatives in the coefficients, as those along the directions.
    pub fn restate(&self, information: DMatrix<f64>) -> DMatrix<f64> {
        match &self.directions {
            Some(directions) => directions.transpose() * information * directions,
            None => information,
        }
    }
}
