//! Newton's method over odds that may not be negative, damped after Levenberg and Marquardt.

const MAX_STEPS: usize = 1000;

/// A function of the odds with exact derivatives.
pub(super) trait Objective {
    /// Its value; the derivatives replace those in `slopes`.
    fn evaluate(&self, odds: &[f64], slopes: &mut Slopes) -> f64;
}

/// First and second derivatives.
#[derive(Debug, Clone)]
pub(super) struct Slopes {
    pub gradient: Vec<f64>,
    /// The Hessian's lower triangle, row after row.
    hessian: Vec<f64>,
}

/// Where the cell in that row and column of a symmetric matrix is in its lower triangle.
fn place(row: usize, column: usize) -> usize {
    let (row, column) = (row.max(column), row.min(column));
    row * (row + 1) / 2 + column
}

impl Slopes {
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
}

/// Cholesky's factor of part of a Hessian.
#[derive(Debug, Clone, Default)]
pub(super) struct Factor(Vec<f64>);

impl Factor {
    /// Factors the rows and columns `free`, with `ridge(row)` added to the diagonal. False unless
    /// that is positive definite.
    pub fn set(&mut self, slopes: &Slopes, free: &[usize], ridge: impl Fn(usize) -> f64) -> bool {
        self.0.clear();
        for (index, &row) in free.iter().enumerate() {
            let start = self.0.len();
            for (earlier, &column) in free[..index].iter().enumerate() {
                let above = &self.0[place(earlier, 0)..];
                let known = dot(&self.0[start..], above);
                self.0
                    .push((slopes.curvature(row, column) - known) / above[earlier]);
            }
            let diagonal = slopes.curvature(row, row) + ridge(row);
            let pivot = diagonal - dot(&self.0[start..], &self.0[start..]);
            if pivot.is_nan() || pivot <= 1e-13 * diagonal.abs() {
                return false;
            }
            self.0.push(pivot.sqrt());
        }
        true
    }

    /// Replaces `vector` by the matrix's inverse times it, and gives the product of the two.
    pub fn solve(&self, vector: &mut [f64]) -> f64 {
        for index in 0..vector.len() {
            let row = &self.0[place(index, 0)..];
            vector[index] = (vector[index] - dot(&vector[..index], row)) / row[index];
        }
        let product = dot(vector, vector);
        for index in (0..vector.len()).rev() {
            let row = &self.0[place(index, 0)..];
            vector[index] /= row[index];
            for earlier in 0..index {
                vector[earlier] -= vector[index] * row[earlier];
            }
        }
        product
    }
}

pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

/// The lowest point found.
#[derive(Debug, Clone)]
pub(super) struct Minimum {
    pub odds: Vec<f64>,
    pub value: f64,
    pub converged: bool,
}

/// Goes downhill from `odds`. `weights` are each row's recaptures, which set the scale of its steps.
pub(super) fn descend(objective: &impl Objective, mut odds: Vec<f64>, weights: &[f64]) -> Minimum {
    let size = odds.len();
    let (mut slopes, mut next_slopes) = (Slopes::new(size), Slopes::new(size));
    let mut value = objective.evaluate(&odds, &mut slopes);
    let (mut factor, mut free, mut step) = (Factor::default(), Vec::new(), Vec::new());
    let (mut next, mut damping, mut converged) = (odds.clone(), 0.0f64, false);
    for _ in 0..MAX_STEPS {
        free.clear();
        free.extend((0..size).filter(|&row| odds[row] > 0.0 || slopes.gradient[row] < 0.0));
        let typical = dot(&odds, weights) / weights.iter().sum::<f64>();
        let ridge = |row: usize| damping * weights[row] / (odds[row] + typical).powi(2);
        let before = value;
        if factor.set(&slopes, &free, ridge) {
            step.clear();
            step.extend(free.iter().map(|&row| slopes.gradient[row]));
            let gain = factor.solve(&mut step);
            next.copy_from_slice(&odds);
            for (&row, step) in free.iter().zip(&step) {
                next[row] = (odds[row] - step).max(0.0);
            }
            converged = gain * (1.0 + damping) < 1e-10;
            let next_value = objective.evaluate(&next, &mut next_slopes);
            if next_value < value || (converged && next_value < value + 1e-9) {
                value = next_value;
                std::mem::swap(&mut odds, &mut next);
                std::mem::swap(&mut slopes, &mut next_slopes);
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
        odds,
        value,
        converged: converged && value.is_finite(),
    }
}
