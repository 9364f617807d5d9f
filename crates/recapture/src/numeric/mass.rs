//! Probabilities of counts, in logs, by Loader's (2000) saddle-point form, which keeps its
//! accuracy however large the counts are.

use super::special::{LN_ROOT_TWO_PI, divergence, stirling_error};

/// ln P(X = `count`) for a Poisson X.
pub(crate) fn ln_poisson(count: f64, mean: f64) -> f64 {
    if count == 0.0 {
        return -mean;
    }
    -stirling_error(count) - divergence(count, mean) - LN_ROOT_TWO_PI - 0.5 * count.ln()
}

/// ln P(X = `count`) for a binomial X.
pub(crate) fn ln_binomial(count: f64, trials: f64, chance: f64) -> f64 {
    ln_two_way(count, trials - count, chance, 1.0 - chance)
}

/// The binomial probability, with both counts and both chances given so that none is rounded.
pub(super) fn ln_two_way(hits: f64, misses: f64, chance: f64, complement: f64) -> f64 {
    let trials = hits + misses;
    if trials == 0.0 {
        return 0.0;
    }
    let distance = divergence(hits, trials * chance) + divergence(misses, trials * complement);
    if hits == 0.0 || misses == 0.0 {
        return -distance;
    }
    stirling_error(trials) - stirling_error(hits) - stirling_error(misses) - distance
        + 0.5 * (trials / (hits * misses)).ln()
        - LN_ROOT_TWO_PI
}

/// The number of marked animals in a sample drawn without replacement. The population's size may
/// be any real number that is at least `marked` and `caught`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hypergeometric {
    pub population: f64,
    pub marked: f64,
    pub caught: f64,
}

impl Hypergeometric {
    /// The fewest and the most recaptures possible.
    pub fn support(self) -> (f64, f64) {
        (
            (self.marked + self.caught - self.population).max(0.0),
            self.marked.min(self.caught),
        )
    }

    pub fn mean(self) -> f64 {
        self.marked * self.caught / self.population
    }

    pub fn variance(self) -> f64 {
        let Self {
            population,
            marked,
            caught,
        } = self;
        if population <= 1.0 {
            return 0.0;
        }
        self.mean() * (population - marked) / population * (population - caught)
            / (population - 1.0)
    }

    pub fn mode(self) -> f64 {
        let (fewest, most) = self.support();
        let mode = (self.marked + 1.0) * (self.caught + 1.0) / (self.population + 2.0);
        mode.floor().max(fewest).min(most)
    }

    /// ln P(R = `recaptured`).
    pub fn ln_mass(self, recaptured: f64) -> f64 {
        let Self {
            population,
            marked,
            caught,
        } = self;
        let (fewest, most) = self.support();
        if recaptured < fewest || recaptured > most {
            return f64::NEG_INFINITY;
        }
        if population == 0.0 {
            return 0.0;
        }
        let (chance, complement) = (caught / population, (population - caught) / population);
        let unmarked = caught - recaptured;
        ln_two_way(recaptured, marked - recaptured, chance, complement)
            + ln_two_way(unmarked, population - marked - unmarked, chance, complement)
            - ln_two_way(caught, population - caught, chance, complement)
    }

    /// P(R = `recaptured` + 1) / P(R = `recaptured`).
    pub fn step_up(self, recaptured: f64) -> f64 {
        let Self {
            population,
            marked,
            caught,
        } = self;
        (marked - recaptured) * (caught - recaptured)
            / ((recaptured + 1.0) * (population - marked - caught + recaptured + 1.0))
    }

    /// P(R < `recaptured`), P(R = `recaptured`) and P(R > `recaptured`). The tail away from the
    /// mode is summed, so it keeps its relative accuracy.
    pub fn split(self, recaptured: f64) -> [f64; 3] {
        let (fewest, most) = self.support();
        let mass = self.ln_mass(recaptured).exp();
        let (mut count, mut term, mut tail) = (recaptured, mass, 0.0);
        if recaptured <= self.mode() {
            while count > fewest && term > 1e-17 * tail {
                count -= 1.0;
                term /= self.step_up(count);
                tail += term;
            }
            [tail, mass, (1.0 - tail - mass).max(0.0)]
        } else {
            while count < most && term > 1e-17 * tail {
                term *= self.step_up(count);
                count += 1.0;
                tail += term;
            }
            [(1.0 - tail - mass).max(0.0), mass, tail]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn small_cases_match_their_fractions() {
        assert_close(ln_binomial(2.0, 5.0, 0.5).exp(), 10.0 / 32.0, 1e-13);
        assert_close(ln_binomial(0.0, 5.0, 0.5).exp(), 1.0 / 32.0, 1e-13);
        assert_close(
            ln_poisson(3.0, 2.0).exp(),
            8.0 / 6.0 * (-2.0f64).exp(),
            1e-13,
        );
        let urn = Hypergeometric {
            population: 10.0,
            marked: 4.0,
            caught: 3.0,
        };
        for (got, wanted) in urn.split(1.0).into_iter().zip([20.0, 60.0, 40.0]) {
            assert_close(got, wanted / 120.0, 1e-13);
        }
    }

    #[test]
    fn probabilities_sum_to_one_in_a_huge_population() {
        let lake = Hypergeometric {
            population: 1e15,
            marked: 1e9,
            caught: 1e9,
        };
        let total: f64 = (500..1500)
            .map(|count| lake.ln_mass(f64::from(count)).exp())
            .sum();
        assert_close(total, 1.0, 1e-11);
    }
}
