//! Random draws. One seed gives many numbered streams, and each replicate takes its own, so the
//! number of threads cannot change a result.

mod hypergeometric;

use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Distribution, Exp1, Gamma, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// One stream of random numbers.
#[derive(Debug, Clone)]
pub(crate) struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// Stream `number` of `seed`.
    pub fn new(seed: u64, number: u64) -> Self {
        let key: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
        let start: u64 = Xoshiro256PlusPlus::seed_from_u64(key ^ number).random();
        Self(Xoshiro256PlusPlus::seed_from_u64(start))
    }

    /// A seed for streams of its own, such as those of a bootstrap inside a replicate.
    pub fn seed(&mut self) -> u64 {
        self.0.random()
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// Exponential with mean 1.
    #[inline]
    fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    /// Gamma with scale 1; 0 for a shape of 0.
    pub fn gamma(&mut self, shape: f64) -> f64 {
        Gamma::new(shape, 1.0).map_or(0.0, |gamma| gamma.sample(&mut self.0))
    }

    /// Poisson; 0 for a mean of 0.
    pub fn poisson(&mut self, mean: f64) -> u64 {
        Poisson::new(mean).map_or(0, |poisson| poisson.sample(&mut self.0) as u64)
    }

    /// Binomial, with `chance` held within 0 to 1.
    pub fn binomial(&mut self, trials: u64, chance: f64) -> u64 {
        match trials {
            0 => return 0,
            1 => return u64::from(self.uniform() < chance),
            _ => {}
        }
        Binomial::new(trials, chance.clamp(0.0, 1.0)).map_or(0, |draw| draw.sample(&mut self.0))
    }
}
