//! The log-linear likelihood from its sufficient statistics, with no table of 2ᵗ cells.
//!
//! ```text
//! ℓ = θ·T − W ln(Z + z₀)        Z = Σₖ eₖ exp h(k)
//! ```
//!
//! T holds the observed totals of the terms, and eₖ adds exp Σβⱼ over the histories with k
//! captures. Given the animals seen, W is their number and z₀ is 0; this has the same maximum as the
//! Poisson regression. For a population of known size, W is that size and z₀ is 1.

use nalgebra::DMatrix;

use crate::numeric::dot;
use crate::numeric::optimise::Likelihood;
use crate::numeric::special::{ln_choose, logistic};

/// The data, and the terms that depend on an animal's number of captures.
#[derive(Debug, Clone)]
pub(super) struct LogLinear {
    pub occasions: usize,
    /// Each occasion's catch, if each has a coefficient. These come first among the parameters.
    pub catches: Vec<f64>,
    /// The animals caught 0, 1, ..., `occasions` times. With none at 0 unless `is_complete`.
    pub animals: Vec<f64>,
    /// Whether the animals never caught are counted.
    pub is_complete: bool,
    /// Each term's value at 0, 1, ..., `occasions` captures.
    pub terms: Vec<Vec<f64>>,
}

/// The model's distribution of histories at some parameters.
pub(super) struct Distribution {
    /// ln(Z + z₀).
    pub ln_total: f64,
    /// The chance of each number of captures.
    pub chances: Vec<f64>,
    /// `steps[j][k]`: the chance of a capture on occasion j, given k up to and including it.
    steps: Vec<Vec<f64>>,
}

impl LogLinear {
    pub fn parameters(&self) -> usize {
        self.catches.len() + self.terms.len()
    }

    pub fn weight(&self) -> f64 {
        self.animals.iter().sum()
    }

    pub fn distribution(&self, at: &[f64]) -> Distribution {
        let (of_occasions, of_terms) = at.split_at(self.catches.len());
        let (mut logs, steps) = if of_occasions.is_empty() {
            let ways = |times| ln_choose(self.occasions as f64, times as f64);
            ((0..=self.occasions).map(ways).collect(), vec![])
        } else {
            symmetric_sums(of_occasions)
        };
        for (term, coefficient) in self.terms.iter().zip(of_terms) {
            for (log, value) in logs.iter_mut().zip(term) {
                *log += coefficient * value;
            }
        }
        let ln_seen = ln_sum(&logs[1..]);
        logs[0] = if self.is_complete {
            0.0
        } else {
            f64::NEG_INFINITY
        };
        let ln_total = ln_sum(&[logs[0], ln_seen]);
        Distribution {
            ln_total,
            chances: logs.iter().map(|log| (log - ln_total).exp()).collect(),
            steps,
        }
    }

    /// The mean of every parameter's term under `measure`, a weight for each number of captures.
    pub fn means(&self, distribution: &Distribution, measure: &[f64]) -> Vec<f64> {
        let mut means = distribution.by_occasion(measure.to_vec(), self.catches.len());
        means.extend(self.terms.iter().map(|term| dot(term, measure)));
        means
    }
}

impl Distribution {
    /// The mean capture on each of the first `count` occasions, under a measure on the number of
    /// captures among them.
    fn by_occasion(&self, mut measure: Vec<f64>, count: usize) -> Vec<f64> {
        let mut means = vec![0.0; count];
        for occasion in (0..count).rev() {
            means[occasion] = dot(&self.steps[occasion], &measure);
            self.step_back(&mut measure, occasion);
        }
        means
    }

    /// From a measure on the captures up to `occasion` to one on the captures before it.
    fn step_back(&self, measure: &mut [f64], occasion: usize) {
        let step = &self.steps[occasion];
        for times in 0..=occasion {
            measure[times] += measure[times + 1] * step[times + 1] - measure[times] * step[times];
        }
    }
}

impl Likelihood for LogLinear {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        let (distribution, weight) = (self.distribution(at), self.weight());
        let of_terms = self.terms.iter().map(|term| dot(term, &self.animals));
        let totals: Vec<f64> = self.catches.iter().copied().chain(of_terms).collect();
        let means = self.means(&distribution, &distribution.chances);
        for (slope, (total, mean)) in gradient.iter_mut().zip(totals.iter().zip(means)) {
            *slope = total - weight * mean;
        }
        dot(at, &totals) - weight * distribution.ln_total
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        let distribution = self.distribution(at);
        let means = self.means(&distribution, &distribution.chances);
        let mut products = DMatrix::zeros(at.len(), at.len());
        let mut measure = distribution.chances.clone();
        for (row, term) in (self.catches.len()..).zip(&self.terms) {
            let centred = |(value, chance): (&f64, &f64)| (value - means[row]) * chance;
            let tilted: Vec<f64> = term.iter().zip(&measure).map(centred).collect();
            for (column, mean) in self.means(&distribution, &tilted).into_iter().enumerate() {
                products[(row, column)] = mean;
            }
        }
        for row in (0..self.catches.len()).rev() {
            let steps = distribution.steps[row].iter().zip(&measure).skip(1);
            let caught = steps.map(|(step, chance)| step * chance).collect();
            let together = distribution.by_occasion(caught, row).into_iter();
            for (column, mean) in together.chain([means[row]]).enumerate() {
                products[(row, column)] = mean - means[row] * means[column];
            }
            distribution.step_back(&mut measure, row);
        }
        products.fill_upper_triangle_with_lower_triangle();
        Some(products * self.weight())
    }
}

/// ln eₖ for every k, and the [`Distribution::steps`] met on the way.
fn symmetric_sums(coefficients: &[f64]) -> (Vec<f64>, Vec<Vec<f64>>) {
    let mut logs = vec![0.0];
    let mut steps = vec![];
    for coefficient in coefficients {
        logs.push(f64::NEG_INFINITY);
        let mut step = vec![0.0; logs.len()];
        for times in (1..logs.len()).rev() {
            let (missed, caught) = (logs[times], logs[times - 1] + coefficient);
            step[times] = logistic(caught - missed);
            logs[times] = missed.max(caught) - step[times].max(1.0 - step[times]).ln();
        }
        steps.push(step);
    }
    (logs, steps)
}

/// ln Σ exp, which keeps its digits when one term is nearly the whole.
fn ln_sum(logs: &[f64]) -> f64 {
    let top = (0..logs.len()).fold(
        0,
        |top, next| if logs[next] > logs[top] { next } else { top },
    );
    let others = logs[..top].iter().chain(&logs[top + 1..]);
    logs[top]
        + others
            .map(|log| (log - logs[top]).exp())
            .sum::<f64>()
            .ln_1p()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::optimise::assert_derivatives;

    #[test]
    fn the_likelihood_is_that_of_all_the_cells() {
        let at = [-0.3, 0.4, -1.1, 0.2, 0.15];
        for unseen in [0.0, 7.0] {
            let model = LogLinear {
                occasions: 4,
                catches: vec![5.0, 7.0, 2.0, 5.0],
                animals: vec![unseen, 6.0, 3.0, 1.0, 1.0],
                is_complete: unseen > 0.0,
                terms: vec![vec![0.0, 0.5, 2.0, 4.5, 8.0]],
            };
            let cell = |history: u32| {
                let caught = (0..4).filter(|occasion| history >> occasion & 1 == 1);
                let linear: f64 = caught.map(|occasion| at[occasion]).sum();
                (linear + at[4] * f64::from(history.count_ones().pow(2)) / 2.0).exp()
            };
            let total: f64 = (u32::from(unseen == 0.0)..16).map(cell).sum();
            let wanted = dot(&at, &[5.0, 7.0, 2.0, 5.0, 21.5]) - (11.0 + unseen) * total.ln();
            assert_close(model.evaluate(&at, &mut [0.0; 5]), wanted, 1e-12);
            assert_derivatives(&model, &at);
        }
    }
}
