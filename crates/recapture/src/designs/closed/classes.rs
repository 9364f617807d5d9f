//! A population as classes of like animals: what a model fits, and what the simulator samples.

use crate::numeric::special::{ln_choose, logistic, logit, x_ln_y};

/// Animals with the same chances of capture.
#[derive(Debug, Clone)]
pub(super) struct Class {
    /// How many there are, which need not be whole.
    pub animals: f64,
    /// The chance of first capture on each occasion. The last holds for all that follow.
    first: Vec<f64>,
    /// Likewise for recapture; empty if it is the same.
    again: Vec<f64>,
    /// Where the class's covariates are found, if the model uses any.
    pub record: usize,
}

impl Class {
    pub fn new(animals: f64, first: Vec<f64>) -> Self {
        Self {
            animals,
            first,
            again: vec![],
            record: 0,
        }
    }

    pub fn responding(self, again: Vec<f64>) -> Self {
        Self { again, ..self }
    }

    pub fn of_record(self, record: usize) -> Self {
        Self { record, ..self }
    }

    pub fn chance(&self, occasion: usize, is_marked: bool) -> f64 {
        let chances = if is_marked && !self.again.is_empty() {
            &self.again
        } else {
            &self.first
        };
        chances[occasion.min(chances.len() - 1)]
    }

    /// A share of the class, with these amounts added to its log odds of capture and recapture.
    pub fn shifted(&self, share: f64, on_first: f64, on_again: f64) -> Self {
        let shift = |chances: &[f64], by: f64| {
            chances
                .iter()
                .map(|&chance| logistic(logit(chance) + by))
                .collect()
        };
        let again = if self.again.is_empty() {
            &self.first
        } else {
            &self.again
        };
        Self {
            animals: share * self.animals,
            first: shift(&self.first, on_first),
            again: shift(again, on_again),
            record: self.record,
        }
    }

    /// Fills in the chance of being caught 0, 1, ... times.
    fn distribution(&self, occasions: f64, chances: &mut [f64]) {
        if let ([chance], []) = (&self.first[..], &self.again[..]) {
            for (times, slot) in (0..).map(f64::from).zip(chances) {
                let missed = match occasions - times {
                    0.0 => 0.0,
                    misses => misses * (-chance).ln_1p(),
                };
                *slot = (ln_choose(occasions, times) + x_ln_y(times, *chance) + missed).exp();
            }
            return;
        }
        chances.fill(0.0);
        chances[0] = 1.0;
        for occasion in 0..occasions as usize {
            let (first, again) = (self.chance(occasion, false), self.chance(occasion, true));
            let mut arriving = chances[0] * first;
            chances[0] -= arriving;
            for slot in chances[1..].iter_mut().take(occasion + 1) {
                let leaving = *slot * again;
                *slot += arriving - leaving;
                arriving = leaving;
            }
        }
    }
}

/// The animals expected to be caught once, twice, ... `most` times.
pub(super) fn expected(classes: &[Class], occasions: f64, most: usize) -> Vec<f64> {
    let (mut animals, mut chances) = (vec![0.0; most], vec![0.0; most + 1]);
    for class in classes {
        class.distribution(occasions, &mut chances);
        for (sum, chance) in animals.iter_mut().zip(&chances[1..]) {
            *sum += class.animals * chance;
        }
    }
    animals
}

/// Points of a standard normal variable from `low` to `high`, each with its share.
pub(super) fn normal_grid(low: f64, high: f64, step: f64) -> Vec<(f64, f64)> {
    let points =
        ((low / step).floor() as i32..=(high / step).ceil() as i32).map(|n| f64::from(n) * step);
    let density = |z: f64| (-z * z / 2.0).exp();
    let total: f64 = points.clone().map(density).sum();
    points.map(|z| (z, density(z) / total)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn expected_frequencies_add_up_the_histories() {
        let constant = Class::new(100.0, vec![0.2]);
        let responding = constant.clone().responding(vec![0.5]);
        for (class, wanted) in [
            (constant, [38.4, 9.6, 0.8]),
            (responding, [25.8, 18.0, 5.0]),
        ] {
            for (got, wanted) in expected(&[class], 3.0, 3).into_iter().zip(wanted) {
                assert_close(got, wanted, 1e-12);
            }
        }
    }
}
