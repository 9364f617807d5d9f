//! Hamiltonian Monte Carlo (Neal 2011) on the log odds of every λ and V, for a fixed α.
//!
//! The size and the people's classes are summed out, which leaves, under the prior 1/N,
//!
//! ```text
//! log posterior = Σ y(h) log P(h) − n log(1 − P(no list)) + log prior
//! ```
//!
//! Its slopes are those of a complete table that holds the expected people of each class.

use super::classes::{Chances, Layered};
use super::gibbs::Gibbs;
use crate::designs::lists::Job;
use crate::numeric::dot;
use crate::numeric::special::logistic;

const STEPS: usize = 50;
/// During the warm-up the step's length is tuned until this share of the updates is accepted.
const ACCEPTANCE: f64 = 0.7;
const LONGEST_STEP: f64 = 0.3;

pub(super) struct Hamiltonian<'a> {
    job: &'a Job<'a>,
    step: f64,
    tunings: f64,
    chances: Chances,
    slopes: Layered,
    by_class: Vec<f64>,
}

impl<'a> Hamiltonian<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let (lists, classes) = (job.cells.lists, job.settings.classes);
        Self {
            job,
            step: job.cells.seen.sqrt().recip().min(LONGEST_STEP),
            tunings: 0.0,
            chances: Chances::new(lists, classes),
            slopes: Layered::new(lists, classes),
            by_class: vec![0.0; classes],
        }
    }

    pub fn update(&mut self, chain: &mut Gibbs, is_warming_up: bool) {
        let (alpha, stream) = (chain.concentration, &mut chain.stream);
        let mut place = chain.log_odds.clone();
        // The last class's V is fixed, so it has no speed.
        let mut speeds: Vec<f64> = (1..place.values.len()).map(|_| stream.normal()).collect();
        let step = self.step * (0.5 + stream.uniform());
        let before = self.log_density(&place, alpha) - dot(&speeds, &speeds) / 2.0;
        for count in 0..=STEPS {
            self.find_slopes(&place, alpha);
            let is_end = count == 0 || count == STEPS;
            advance(
                &mut speeds,
                &self.slopes.values,
                if is_end { step / 2.0 } else { step },
            );
            if count < STEPS {
                advance(&mut place.values, &speeds, step);
            }
        }
        let after = self.log_density(&place, alpha) - dot(&speeds, &speeds) / 2.0;
        let chance = if after.is_nan() {
            0.0
        } else {
            (after - before).exp().min(1.0)
        };
        if stream.uniform() < chance {
            chain.log_odds = place;
        }
        if is_warming_up {
            self.tunings += 1.0;
            let change = (chance - ACCEPTANCE) / self.tunings.sqrt();
            self.step = (self.step * change.exp()).min(LONGEST_STEP);
        }
    }

    /// The power of 1/(1 − P(no list)) that summing over the size leaves.
    fn exponent(&self) -> f64 {
        self.job.cells.seen + 1.0 - self.job.settings.prior.power
    }

    fn log_density(&mut self, place: &Layered, alpha: f64) -> f64 {
        let prior = &self.job.settings.prior;
        self.chances.set(place);
        let mut sum = -self.exponent() * self.chances.listed.ln();
        for &(pattern, people) in self.job.study.patterns() {
            sum += people as f64 * self.chances.of(pattern, &mut self.by_class).ln();
        }
        // A Beta(a, b) chance has log odds x with density eᵃˣ/(1 + eˣ)ᵃ⁺ᵇ.
        let beta = |x: f64, a: f64, b: f64| {
            a * x.min(0.0) - b * x.max(0.0) - (a + b) * (-x.abs()).exp().ln_1p()
        };
        let (of_lists, sticks) = place.split();
        sum += (of_lists.iter())
            .map(|&x| beta(x, prior.on, prior.off))
            .sum::<f64>();
        sum + (sticks.iter().rev().skip(1))
            .map(|&x| beta(x, 1.0, alpha))
            .sum::<f64>()
    }

    fn find_slopes(&mut self, place: &Layered, alpha: f64) {
        let prior = &self.job.settings.prior;
        self.chances.set(place);
        self.slopes.values.fill(0.0);
        let unseen_scale = self.exponent() / self.chances.listed;
        for &(pattern, people) in self.job.study.patterns().iter().chain(&[(0, 0)]) {
            let chance = self.chances.of(pattern, &mut self.by_class);
            let scale = if pattern == 0 {
                unseen_scale
            } else {
                people as f64 / chance
            };
            self.by_class.iter_mut().for_each(|share| *share *= scale);
            self.slopes.count(pattern, &self.by_class);
        }
        let (on_lists, sizes) = self.slopes.split_mut();
        let odds = self.chances.odds.split().0.chunks_exact(sizes.len());
        for (on_list, odds) in on_lists.chunks_exact_mut(sizes.len()).zip(odds) {
            for ((on, odds), size) in on_list.iter_mut().zip(odds).zip(&*sizes) {
                *on += prior.on - (size + prior.on + prior.off) * odds / (1.0 + odds);
            }
        }
        let mut onwards = 0.0;
        for (size, &stick) in sizes.iter_mut().zip(place.split().1).rev() {
            onwards += *size;
            *size += 1.0 - (onwards + 1.0 + alpha) * logistic(stick);
        }
    }
}

fn advance(values: &mut [f64], rates: &[f64], time: f64) {
    for (value, rate) in values.iter_mut().zip(rates) {
        *value += time * rate;
    }
}
