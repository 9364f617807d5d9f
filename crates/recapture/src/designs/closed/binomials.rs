//! The full likelihood that `m0`, `mt`, `mb` and `mbh` share:
//!
//! ```text
//! ln C(N, S) + Σ [hits · ln p + (trials − hits) · ln(1 − p)]        trials = a·N − b
//! ```
//!
//! with a term for each capture probability p, whose best value is hits / trials. N is any real
//! number from S, the animals seen, up. Source: Otis et al. (1978).

use super::estimation::{Estimation, chance_row};
use crate::inference::{Profile, Value};
use crate::interval::Level;
use crate::numeric::roots;
use crate::numeric::special::{ln_choose, ln_falling_slope, x_ln_y};
use crate::{Estimate, ModelFit, Quantity};

/// The captures that share one probability.
#[derive(Debug, Clone, Copy)]
pub(super) struct Block {
    pub hits: f64,
    /// The trials that each animal of the population adds.
    pub per_animal: f64,
    /// The trials that did not take place, or that belong to another block.
    pub less: f64,
}

impl Block {
    /// A block whose number of trials does not depend on N.
    pub fn fixed(hits: f64, trials: f64) -> Self {
        Self {
            hits,
            per_animal: 0.0,
            less: -trials,
        }
    }

    pub fn trials(self, size: f64) -> f64 {
        self.per_animal * size - self.less
    }

    pub fn chance(self, size: f64) -> f64 {
        self.hits / self.trials(size).max(self.hits).max(f64::MIN_POSITIVE)
    }

    fn log_likelihood(self, size: f64) -> f64 {
        let (chance, misses) = (self.chance(size), self.trials(size) - self.hits);
        let missed = if chance < 1.0 {
            misses * (-chance).ln_1p()
        } else {
            0.0
        };
        x_ln_y(self.hits, chance) + missed
    }

    /// The probability's row. Its variance is the binomial one plus what the size's adds.
    pub fn row(self, method: &str, quantity: Quantity, size: Value, level: Level) -> Estimate {
        let Some(best) = size.estimate().filter(|&best| self.trials(best) > 0.0) else {
            return Estimate::not_estimable(method, quantity, "no animal was there to be caught");
        };
        let (chance, trials) = (self.chance(best), self.trials(best));
        let from_size = chance * self.per_animal / trials * size.se().unwrap_or(0.0);
        let variance = chance * (1.0 - chance) / trials + from_size * from_size;
        chance_row(method, quantity, (chance, variance.sqrt()), level)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Binomials {
    pub seen: f64,
    pub blocks: Vec<Block>,
}

impl Binomials {
    pub fn log_likelihood(&self, size: f64) -> f64 {
        let blocks = self.blocks.iter().map(|block| block.log_likelihood(size));
        ln_choose(size, self.seen) + blocks.sum::<f64>()
    }

    fn slope(&self, size: f64) -> f64 {
        let missed = |block: &Block| block.per_animal * (-block.chance(size)).ln_1p();
        ln_falling_slope(size, self.seen) + self.varying().map(missed).sum::<f64>()
    }

    fn varying(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| block.per_animal > 0.0)
    }

    /// Whether the slope is negative for large N, from its terms in 1/N and 1/N².
    fn falls_at_last(&self) -> bool {
        let hits: f64 = self.varying().map(|block| block.hits).sum();
        let second =
            |block: &Block| block.hits * (2.0 * block.less + block.hits) / block.per_animal;
        let seconds: f64 = self.varying().map(second).sum();
        hits > self.seen || seconds > self.seen * (self.seen - 1.0) * (1.0 + 1e-13)
    }

    /// The most likely size, which may be infinite.
    pub fn best(&self) -> f64 {
        if self.slope(self.seen) <= 0.0 {
            return self.seen;
        }
        let root = || roots::above(|size| self.slope(size), self.seen, self.seen);
        let best = self.falls_at_last().then(root).flatten();
        best.unwrap_or(f64::INFINITY)
    }

    /// The fit whose size is `best`. `if_unbounded` is the reason to give if that is infinite.
    pub fn fit(
        self,
        best: f64,
        variance: impl FnOnce() -> f64,
        if_unbounded: &'static str,
    ) -> Estimation {
        let (seen, parameters) = (self.seen, self.blocks.len() + 1);
        let profile = Profile::fitted(move |size| self.log_likelihood(size), seen, best).boxed();
        let found = match best.is_finite() {
            true => Estimation::new(best, variance()),
            false => Estimation::unbounded(if_unbounded),
        };
        Estimation {
            model: Some(ModelFit::new("", parameters, profile.supremum())),
            profile: Some(profile),
            ..found
        }
    }
}

/// Π(1 + odds) − 1 − Σ odds, without cancellation: the chance of two or more captures, over the
/// chance of none.
pub(super) fn repeat_odds(odds: impl Iterator<Item = f64>) -> f64 {
    let step = |(once, more): (f64, f64), odds: f64| (once + odds, more + (once + more) * odds);
    odds.fold((0.0, 0.0), step).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn constant(hits: f64, less: f64) -> Binomials {
        let block = Block {
            hits,
            per_animal: 3.0,
            less,
        };
        Binomials {
            seen: 6.0,
            blocks: vec![block],
        }
    }

    #[test]
    fn the_height_and_slope_match_the_formula_at_a_fixed_size() {
        let model = constant(9.0, 0.0);
        let wanted = 210f64.ln() + 9.0 * 0.3f64.ln() + 21.0 * 0.7f64.ln();
        assert_close(model.log_likelihood(10.0), wanted, 1e-12);
        let difference = (model.log_likelihood(10.000_01) - model.log_likelihood(9.999_99)) / 2e-5;
        assert_close(model.slope(10.0), difference, 1e-7);
    }

    #[test]
    fn first_captures_must_fall_for_a_finite_size() {
        // First captures of 1, 2, 3 and of 2, 2, 2 leave 4 and 6 trials to marked animals.
        assert_eq!(constant(6.0, 4.0).best(), f64::INFINITY);
        assert!(constant(6.0, 6.0).best().is_finite());
    }
}
