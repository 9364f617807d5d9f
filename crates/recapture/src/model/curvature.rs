//! Exact second derivatives: stated in real parameters, and summed in coefficients.
//!
//! A process states those in single reals and in pairs. What is left of a capture likelihood's
//! Hessian is made of products with the gradient of one chance, such as that of never being seen
//! again, which a recursion builds up. That *running gradient* is kept in the coefficients, so a
//! pattern costs no more than it would by hand.

use nalgebra::DMatrix;

use super::Slopes;
use super::predictor::{Chain, Row};

/// A real, as `(parameter, cell)`.
type Place = (usize, usize);

/// The sums over a batch of patterns.
#[derive(Debug)]
pub(super) struct Hessian {
    /// By column. The second derivatives are this plus its transpose.
    half: Vec<f64>,
    running: Vec<f64>,
    /// The pattern in hand's second derivative in each real.
    own: Vec<Vec<f64>>,
}

/// Where a process adds the second derivatives of one pattern.
pub(crate) struct Curvature<'a> {
    sums: &'a mut Hessian,
    chains: &'a [Chain],
}

impl Hessian {
    /// `slopes` gives the shape of the reals, and must be 0.
    pub fn new(coefficients: usize, slopes: &Slopes) -> Self {
        Self {
            half: vec![0.0; coefficients * coefficients],
            running: vec![0.0; coefficients],
            own: slopes.to_vec(),
        }
    }

    /// Adds what `state` says of a pattern, and what the links add at these `slopes`.
    pub fn add(&mut self, chains: &[Chain], slopes: &Slopes, state: impl FnOnce(&mut Curvature)) {
        self.running.fill(0.0);
        state(&mut Curvature { sums: self, chains });
        let size = self.running.len();
        for ((chain, slopes), own) in chains.iter().zip(slopes).zip(&mut self.own) {
            for cell in chain.cells.clone() {
                let [first, second] = chain.derivatives[cell];
                let weight = std::mem::take(&mut own[cell]) * first * first + slopes[cell] * second;
                let row = chain.row(cell);
                for (place, &(column, x)) in row.iter().enumerate() {
                    let sums = &mut self.half[column * size..][..size];
                    add_row(sums, weight * x, &row[..place]);
                    sums[column] += weight * x * x / 2.0;
                }
            }
        }
    }

    /// Minus the second derivatives.
    pub fn information(self) -> DMatrix<f64> {
        let half = DMatrix::from_vec(self.running.len(), self.running.len(), self.half);
        -(half.transpose() + half)
    }
}

impl<'a> Curvature<'a> {
    /// A real's row of the design, and its slope in its predictor.
    #[inline]
    fn row(&self, (parameter, cell): Place) -> (&'a Row, f64) {
        let chain = &self.chains[parameter];
        (chain.row(cell), chain.derivatives[cell][0])
    }

    /// Adds to the second derivative in one real.
    #[inline]
    pub fn add_own(&mut self, (parameter, cell): Place, derivative: f64) {
        self.sums.own[parameter][cell] += derivative;
    }

    /// Adds to the mixed derivative in two different reals.
    #[inline]
    pub fn add_mixed(&mut self, one: Place, other: Place, derivative: f64) {
        let ((row, slope), (others, other_slope)) = (self.row(one), self.row(other));
        let (size, weight) = (self.sums.running.len(), derivative * slope * other_slope);
        for &(column, x) in row {
            add_row(&mut self.sums.half[column * size..], weight * x, others);
        }
    }

    /// Multiplies the running gradient, which starts at 0 for each pattern.
    #[inline]
    pub fn scale_running(&mut self, factor: f64) {
        for slope in &mut self.sums.running {
            *slope *= factor;
        }
    }

    /// Adds to the running gradient's slope in one real.
    #[inline]
    pub fn extend_running(&mut self, place: Place, slope: f64) {
        let (row, inner) = self.row(place);
        add_row(&mut self.sums.running, slope * inner, row);
    }

    /// Adds `weight` times the running gradient to the mixed derivatives in one real and the rest.
    #[inline]
    pub fn add_running_with(&mut self, place: Place, weight: f64) {
        let (row, slope) = self.row(place);
        let Hessian { half, running, .. } = &mut *self.sums;
        for &(column, x) in row {
            let sums = &mut half[column * running.len()..];
            add_multiple(sums, weight * slope * x, running);
        }
    }

    /// Adds `weight` times the outer product of the running gradient with itself.
    pub fn add_running_squared(&mut self, weight: f64) {
        let Hessian { half, running, .. } = &mut *self.sums;
        if weight == 0.0 {
            return;
        }
        for (column, &slope) in running.iter().enumerate() {
            if slope != 0.0 {
                let sums = &mut half[column * running.len()..];
                add_multiple(sums, weight * slope, &running[..column]);
                sums[column] += weight * slope * slope / 2.0;
            }
        }
    }
}

#[inline]
fn add_row(sums: &mut [f64], multiple: f64, row: &Row) {
    for &(column, x) in row {
        sums[column] += multiple * x;
    }
}

#[inline]
fn add_multiple(sums: &mut [f64], multiple: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += multiple * value;
    }
}
