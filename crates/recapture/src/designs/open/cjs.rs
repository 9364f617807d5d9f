//! The Cormack–Jolly–Seber likelihood: what happened to each animal after its first capture.
//!
//! With s = φ^Δ the survival over a step, χ the chance of never being caught again, and the counts
//! of the Jolly–Seber summary table:
//!
//! ```text
//! χ_j = 1 − s_j + s_j(1 − p_{j+1})χ_{j+1}
//! ln L = Σ (r + z) ln s + m ln p + z ln(1 − p) + (R − r) ln χ
//! ```
//!
//! Animals with the same covariates therefore cost no more than one. Cormack (1964); Lebreton,
//! Burnham, Clobert and Anderson (1992).

use nalgebra::DMatrix;

use super::rates::{Links, Rate};
use crate::numeric::special::x_ln_y;
use crate::study::Occasion;

pub(super) const NAME: &str = "cjs";

/// The log-likelihood of animals that share `rates`, none caught before `first`. Adds its slopes
/// to `slopes`.
pub(super) fn log_likelihood(
    counts: &[Occasion],
    rates: &[Rate],
    first: usize,
    slopes: &mut Links,
) -> f64 {
    let mut total = 0.0;
    // The slope in this occasion's χ, through its own term and through every earlier χ.
    let mut by_never_again = 0.0;
    for index in first..counts.len() - 1 {
        let (now, then) = (counts[index], counts[index + 1]);
        let (rate, next) = (rates[index], rates[index + 1]);
        total += x_ln_y(now.survivors(), rate.survival)
            + x_ln_y(then.recaptured, next.capture)
            + x_ln_y(then.missed, next.miss)
            + x_ln_y(now.vanished(), rate.never_again);
        by_never_again += now.vanished() / rate.never_again;
        let alive = by_never_again * rate.survival;
        let unseen = next.miss * next.never_again;
        slopes.survival[index] += rate.survival_slope * (now.survivors() - alive * (1.0 - unseen));
        slopes.capture[index + 1] +=
            then.recaptured * next.miss - (then.missed + alive * unseen) * next.capture;
        by_never_again = alive * next.miss;
    }
    total
}

/// Sums the second derivatives in the coefficients, over kinds of animal.
pub(super) struct Curvature {
    /// By column. The second derivatives are this plus its transpose.
    half: Vec<f64>,
    /// The gradient of the χ in hand.
    gradient: Vec<f64>,
    by_never_again: Vec<f64>,
    /// The design's rows for survival over a step, and for capture at its end.
    rows: [Vec<(usize, f64)>; 2],
}

impl Curvature {
    pub fn new(coefficients: usize) -> Self {
        Self {
            half: vec![0.0; coefficients * coefficients],
            gradient: vec![0.0; coefficients],
            by_never_again: Vec::new(),
            rows: Default::default(),
        }
    }

    /// Adds animals that share `rates`. `fill` gives a step's two rows as `(column, value)`.
    pub fn add(
        &mut self,
        counts: &[Occasion],
        rates: &[Rate],
        lengths: &[f64],
        first: usize,
        fill: impl Fn(usize, &mut [Vec<(usize, f64)>; 2]),
    ) {
        self.by_never_again.resize(lengths.len(), 0.0);
        let mut carried = 0.0;
        for step in first..lengths.len() {
            let slope = carried + counts[step].vanished() / rates[step].never_again;
            self.by_never_again[step] = slope;
            carried = slope * rates[step].survival * rates[step + 1].miss;
        }
        self.gradient.fill(0.0);
        for step in (first..lengths.len()).rev() {
            self.rows.iter_mut().for_each(Vec::clear);
            fill(step, &mut self.rows);
            let alive = self.by_never_again[step] * rates[step].survival;
            self.add_step(&counts[step..], &rates[step..], lengths[step], alive);
            self.step_back(rates[step], rates[step + 1]);
            self.add_square(-counts[step].vanished() / rates[step].never_again.powi(2));
        }
    }

    /// The terms of the step that `counts` and `rates` start with, while `gradient` is that of the
    /// χ at its end.
    fn add_step(&mut self, counts: &[Occasion], rates: &[Rate], length: f64, alive: f64) {
        let (slope, next) = (rates[0].survival_slope, rates[1]);
        let (per_unit, unseen) = (1.0 - slope / length, next.miss * next.never_again);
        let twice_survival = -slope
            * (counts[0].survivors() * per_unit + alive * (slope - per_unit) * (1.0 - unseen));
        let at_risk = counts[1].recaptured + counts[1].missed;
        let twice_capture =
            -next.capture * (at_risk * next.miss + alive * unseen * (next.miss - next.capture));
        let mixed = -alive * slope * next.capture * unseen;
        let weights = [[twice_survival / 2.0, mixed], [0.0, twice_capture / 2.0]];
        let with_later = [slope, -next.capture].map(|factor| factor * alive * next.miss);
        let size = self.gradient.len();
        for ((row, weights), with_later) in self.rows.iter().zip(weights).zip(with_later) {
            for &(column, x) in row {
                let sums = &mut self.half[column * size..][..size];
                add_multiple(sums, x * with_later, &self.gradient);
                for (other, weight) in self.rows.iter().zip(weights) {
                    for &(place, y) in other {
                        sums[place] += weight * x * y;
                    }
                }
            }
        }
    }

    /// Turns the gradient of the χ at a step's end into that of the χ at its start.
    fn step_back(&mut self, rate: Rate, next: Rate) {
        let unseen = next.miss * next.never_again;
        for slope in &mut self.gradient {
            *slope *= rate.survival * next.miss;
        }
        let factors = [rate.survival_slope * (1.0 - unseen), next.capture * unseen];
        for (row, factor) in self.rows.iter().zip(factors) {
            for &(column, x) in row {
                self.gradient[column] -= rate.survival * factor * x;
            }
        }
    }

    fn add_square(&mut self, weight: f64) {
        if weight == 0.0 {
            return;
        }
        let columns = self.half.chunks_exact_mut(self.gradient.len());
        for (sums, slope) in columns.zip(&self.gradient) {
            if *slope != 0.0 {
                add_multiple(sums, weight * slope / 2.0, &self.gradient);
            }
        }
    }

    /// Minus the second derivatives.
    pub fn information(self) -> DMatrix<f64> {
        let half = DMatrix::from_vec(self.gradient.len(), self.gradient.len(), self.half);
        -(half.transpose() + half)
    }
}

fn add_multiple(sums: &mut [f64], multiple: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += multiple * value;
    }
}
