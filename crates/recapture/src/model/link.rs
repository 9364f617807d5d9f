//! Links, which turn linear predictors into real parameters.

use crate::numeric::special::logit;

/// Beyond this a linear predictor is held still, so that no probability rounds to 0.
const MOST_EXTREME: f64 = 300.0;

/// The scale on which a parameter's formula is linear.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Link {
    /// For a probability.
    Logit,
    /// For a positive number.
    Log,
    /// For any number.
    #[cfg_attr(not(test), expect(dead_code))]
    Identity,
    /// For probabilities that add up to 1 in each run of `outcomes` cells: the log of each one's
    /// ratio to the run's reference.
    Multinomial { outcomes: usize },
}

/// A real parameter's value. Its complement is computed apart, so that both keep their digits at
/// either end of 0 to 1.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Real {
    pub value: f64,
    /// 1 − `value`
    pub complement: f64,
}

impl Real {
    pub fn new(value: f64) -> Self {
        Self {
            value,
            complement: 1.0 - value,
        }
    }

    /// The chance of the opposite event.
    pub fn opposite(self) -> Self {
        Self {
            value: self.complement,
            complement: self.value,
        }
    }

    /// The logarithm of a probability, with all its digits near 1.
    pub fn ln(self) -> f64 {
        match self.value > 0.99 {
            true => (-self.complement).ln_1p(),
            false => self.value.ln(),
        }
    }
}

impl Link {
    /// The linear predictor that gives `value`; for a multinomial link, `value` is the ratio.
    pub(super) fn predictor(self, value: f64) -> f64 {
        match self {
            Self::Logit => logit(value),
            Self::Log | Self::Multinomial { .. } => value.ln(),
            Self::Identity => value,
        }
    }

    /// One cell's real over a step of that `length`, which is its value for a unit of time raised
    /// to that power; and the real's first two derivatives in the predictor.
    #[inline]
    pub(super) fn invert(self, predictor: f64, length: f64) -> (Real, [f64; 2]) {
        let held = |log: f64| log.clamp(-MOST_EXTREME, MOST_EXTREME);
        let from_log = |log: f64| Real {
            value: held(log).exp(),
            complement: -held(log).exp_m1(),
        };
        match self {
            Self::Logit => {
                let odds = (-held(predictor)).exp();
                let value = 1.0 / (1.0 + odds);
                let complement = odds * value;
                let real = match length == 1.0 {
                    true => Real { value, complement },
                    false => from_log(-length * odds.ln_1p()),
                };
                let slope = real.value * length * complement;
                (real, [slope, slope * (length * complement - value)])
            }
            Self::Log | Self::Multinomial { .. } => {
                let real = from_log(length * predictor);
                (real, [length * real.value, length * length * real.value])
            }
            Self::Identity => (Real::new(predictor), [1.0, 0.0]),
        }
    }
}

/// Shares `total` among a run of outcomes. Each real comes holding its linear predictor, which is
/// −∞ for one that takes no share.
pub(super) fn share_out(reals: &mut [Real], total: f64) {
    let likeliest = likeliest(reals);
    let largest = reals[likeliest].value;
    let mut others = 0.0;
    for (place, real) in reals.iter_mut().enumerate() {
        real.value = match real.value == f64::NEG_INFINITY {
            true => 0.0,
            false => (real.value - largest).max(-MOST_EXTREME).exp(),
        };
        others += if place == likeliest { 0.0 } else { real.value };
    }
    for real in reals.iter_mut() {
        *real = Real::new(total * real.value / (1.0 + others));
    }
    reals[likeliest].complement = (1.0 - total + others) / (1.0 + others);
}

/// The place of the greatest.
pub(super) fn likeliest(reals: &[Real]) -> usize {
    let places = 0..reals.len();
    (places.max_by(|&a, &b| reals[a].value.total_cmp(&reals[b].value))).unwrap_or(0)
}

/// Σ count · ln(chance). The chances of single animals are multiplied, which saves most logarithms.
#[derive(Debug)]
pub(crate) struct LogSum {
    sum: f64,
    product: f64,
}

impl LogSum {
    pub fn new() -> Self {
        Self {
            sum: 0.0,
            product: 1.0,
        }
    }

    #[inline]
    pub fn add(&mut self, count: f64, chance: Real) {
        if count == 1.0 && chance.value > 1e-100 && self.product > 1e-200 {
            self.product *= chance.value;
        } else if count != 0.0 {
            self.sum += count * chance.ln();
        }
    }

    pub fn total(self) -> f64 {
        self.sum + self.product.ln()
    }
}

/// The slope of count · ln(chance) in the chance, which is 0 for no count even if the chance is.
#[inline]
pub(crate) fn ratio(count: f64, chance: f64) -> f64 {
    if count == 0.0 { 0.0 } else { count / chance }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_complement_keeps_its_digits() {
        let (real, _) = Link::Logit.invert(50.0, 2.0);
        assert_close(real.complement * 50f64.exp(), 2.0, 1e-12);
        let mut run = [50.0, 0.0, f64::NEG_INFINITY].map(Real::new);
        share_out(&mut run, 1.0);
        assert_close(run[0].complement * 50f64.exp(), 1.0, 1e-12);
        assert_eq!(run[2], Real::new(0.0));
    }

    #[test]
    fn derivatives_match_differences() {
        for link in [Link::Logit, Link::Log, Link::Identity] {
            let [before, here, after] =
                [0.3 - 1e-5, 0.3, 0.3 + 1e-5].map(|at| link.invert(at, 2.5));
            assert_close((after.0.value - before.0.value) / 2e-5, here.1[0], 1e-8);
            assert_close((after.1[0] - before.1[0]) / 2e-5, here.1[1], 1e-8);
            assert_close(link.invert(link.predictor(0.3), 1.0).0.value, 0.3, 1e-14);
        }
    }

    #[test]
    fn a_long_product_does_not_underflow() {
        let mut sum = LogSum::new();
        (0..1000).for_each(|_| sum.add(1.0, Real::new(1e-3)));
        sum.add(0.0, Real::new(0.0));
        assert_close(sum.total(), 1000.0 * 1e-3f64.ln(), 1e-12);
    }
}
