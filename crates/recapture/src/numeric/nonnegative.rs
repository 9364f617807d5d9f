//! Newton's method for a minimum over numbers that may not be negative, damped after Levenberg and
//! Marquardt. Its steps allocate nothing.

use super::cholesky::{Cholesky, place};
use super::dot;

const MAX_STEPS: usize = 1000;
/// A Hessian is singular if a pivot is less than this share of its diagonal entry.
const SINGULAR: f64 = 1e-13;

/// A function with exact derivatives.
pub(crate) trait Objective {
    /// Its value; the derivatives replace those in `derivatives`.
    fn evaluate(&self, at: &[f64], derivatives: &mut Derivatives) -> f64;
}

/// First and second derivatives.
#[derive(Debug, Clone)]
pub(crate) struct Derivatives {
    pub gradient: Vec<f64>,
    /// The Hessian's lower triangle, row after row.
    hessian: Vec<f64>,
}

impl Derivatives {
    pub fn new(size: usize) -> Self {
        Self {
            gradient: vec![0.0; size],
            hessian: vec![0.0; place(size, 0)],
        }
    }

    pub fn clear(&mut self) {
        self.gradient.fill(0.0);
        self.hessian.fill(0.0);
    }

    /// Adds to a second derivative, and so to its mirror image.
    pub fn add(&mut self, row: usize, column: usize, amount: f64) {
        self.hessian[place(row, column)] += amount;
    }

    pub fn curvature(&self, row: usize, column: usize) -> f64 {
        self.hessian[place(row, column)]
    }

    /// The Hessian's factor, if it is positive definite.
    pub fn factor(&self) -> Option<Cholesky> {
        let mut factor = Cholesky::default();
        let entry = |row, column| self.curvature(row, column);
        (factor.refactor(self.gradient.len(), SINGULAR, entry)).then_some(factor)
    }
}

/// The lowest point found.
#[derive(Debug, Clone)]
pub(crate) struct Minimum {
    pub at: Vec<f64>,
    pub value: f64,
    pub converged: bool,
}

/// Starts from `at`. `weights` are roughly the information on the logarithm of each number, and set
/// the scale of its steps.
pub(crate) fn minimise(objective: &impl Objective, mut at: Vec<f64>, weights: &[f64]) -> Minimum {
    let size = at.len();
    let (mut here, mut there) = (Derivatives::new(size), Derivatives::new(size));
    let mut value = objective.evaluate(&at, &mut here);
    let (mut factor, mut free, mut step) = (Cholesky::default(), Vec::new(), Vec::new());
    let (mut next, mut damping, mut converged) = (at.clone(), 0.0f64, false);
    for _ in 0..MAX_STEPS {
        free.clear();
        free.extend((0..size).filter(|&row| at[row] > 0.0 || here.gradient[row] < 0.0));
        let typical = dot(&at, weights) / weights.iter().sum::<f64>();
        let ridge = |row: usize| damping * weights[row] / (at[row] + typical).powi(2);
        let damped = |row: usize, column: usize| {
            let (row, column) = (free[row], free[column]);
            here.curvature(row, column) + if row == column { ridge(row) } else { 0.0 }
        };
        let before = value;
        if factor.refactor(free.len(), SINGULAR, damped) {
            step.clear();
            step.extend(free.iter().map(|&row| here.gradient[row]));
            let decrement = factor.solve_in_place(&mut step);
            next.copy_from_slice(&at);
            for (&row, step) in free.iter().zip(&step) {
                next[row] = (at[row] - step).max(0.0);
            }
            converged = decrement * (1.0 + damping) < 1e-10;
            let next_value = objective.evaluate(&next, &mut there);
            if next_value < value || (converged && next_value < value + 1e-9) {
                value = next_value;
                std::mem::swap(&mut at, &mut next);
                std::mem::swap(&mut here, &mut there);
            }
        }
        // Once even the shortest steps gain nothing, rounding is all that is left.
        converged |= damping > 1e12;
        if converged {
            break;
        }
        damping = if value < before {
            damping / 8.0
        } else {
            (4.0 * damping).max(1e-3)
        };
    }
    Minimum {
        at,
        value,
        converged: converged && value.is_finite(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    /// (x − 3)² + (y + 1)² + xy.
    struct Bowl;

    impl Objective for Bowl {
        fn evaluate(&self, at: &[f64], derivatives: &mut Derivatives) -> f64 {
            let (x, y) = (at[0], at[1]);
            derivatives.gradient = vec![2.0 * (x - 3.0) + y, 2.0 * (y + 1.0) + x];
            derivatives.hessian = vec![2.0, 1.0, 2.0];
            (x - 3.0).powi(2) + (y + 1.0).powi(2) + x * y
        }
    }

    #[test]
    fn a_number_that_would_be_negative_stops_at_0() {
        let found = minimise(&Bowl, vec![1.0, 1.0], &[1.0, 1.0]);
        assert!(found.converged && found.at[1] == 0.0);
        assert_close(found.at[0], 3.0, 1e-9);
    }
}
