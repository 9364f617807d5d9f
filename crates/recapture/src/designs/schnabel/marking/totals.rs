//! The distribution of the total recaptures in a series whose samples mark all that they catch.
//!
//! For given catches that total is sufficient for N, so the maximum likelihood estimate and its
//! limits can be summed over it, with no simulation.

use crate::numeric::mass::Hypergeometric;
use crate::study::TwoSample;

/// Smaller probabilities are dropped.
const NEGLIGIBLE: f64 = 1e-14;

/// Samples of fixed sizes, none larger than the population.
#[derive(Debug, Clone)]
pub(crate) struct Totals {
    pub population: u64,
    pub sizes: Vec<u64>,
}

/// The mean and variance of the recaptures so far, and the variance of the last sample's.
#[derive(Clone, Copy, Default)]
struct Stage {
    mean: f64,
    variance: f64,
    own_variance: f64,
}

impl Totals {
    fn stages(&self) -> impl Iterator<Item = Stage> {
        let population = self.population as f64;
        let (mut stage, mut marked) = (Stage::default(), 0.0);
        self.sizes.iter().map(move |&size| {
            let share = size as f64 / population;
            let pairs = (marked * (population - marked) - stage.variance).max(0.0);
            let own_variance = pairs * share * (1.0 - share) / (population - 1.0).max(1.0);
            stage = Stage {
                mean: stage.mean + marked * share,
                variance: stage.variance * (1.0 - share).powi(2) + own_variance,
                own_variance,
            };
            marked += size as f64 - marked * share;
            stage
        })
    }

    pub fn mean_and_sd(&self) -> (f64, f64) {
        let last = self.stages().last().unwrap_or_default();
        (last.mean, last.variance.sqrt())
    }

    /// The most recaptures possible.
    pub fn most(&self) -> u64 {
        self.sizes.iter().sum::<u64>() - self.sizes.iter().max().unwrap_or(&0)
    }

    /// The chance of no recapture at all.
    pub fn chance_of_none(&self) -> f64 {
        let (mut marked, mut ln_chance) = (0, 0.0);
        for &caught in &self.sizes {
            if marked + caught > self.population {
                return 0.0;
            }
            ln_chance += self.urn(marked, caught).ln_mass(0.0);
            marked += caught;
        }
        ln_chance.exp()
    }

    /// About how many steps [`chances`](Self::chances) takes.
    pub fn work(&self) -> f64 {
        let mut states = 1.0;
        let steps = self.stages().map(|stage| {
            let before = std::mem::replace(&mut states, 14.0 * stage.variance.sqrt() + 8.0);
            before * (14.0 * stage.own_variance.sqrt() + 40.0)
        });
        steps.sum()
    }

    /// The fewest recaptures that have any chance, and the chance of each total from there up.
    pub fn chances(&self) -> (u64, Vec<f64>) {
        let (mut first, mut chances, mut drawn) = (0, vec![1.0], 0);
        for (&caught, stage) in self.sizes.iter().zip(self.stages()) {
            let reach = 9.0 * stage.variance.sqrt() + 25.0;
            let start = (stage.mean - reach).max(0.0) as u64;
            let mut next = vec![0.0; (stage.mean + reach) as usize + 1 - start as usize];
            for (total, &chance) in (first..).zip(&chances) {
                spread(self.urn(drawn - total, caught), chance, |count, mass| {
                    let place = (total + count).checked_sub(start);
                    if let Some(sum) = place.and_then(|place| next.get_mut(place as usize)) {
                        *sum += mass;
                    }
                });
            }
            let unseen = next.iter().take_while(|&&chance| chance == 0.0).count();
            next.drain(..unseen);
            while next.pop_if(|chance| *chance == 0.0).is_some() {}
            (first, chances, drawn) = (start + unseen as u64, next, drawn + caught);
        }
        (first, chances)
    }

    /// One study with these catches and `total` recaptures, at most [`most`](Self::most).
    pub fn study(&self, mut total: u64) -> Vec<TwoSample> {
        let mut marked = 0;
        let sample = |&caught: &u64| {
            let sample = TwoSample::trusted(marked, caught, total.min(marked).min(caught));
            (marked, total) = (sample.seen(), total - sample.recaptured());
            sample
        };
        self.sizes.iter().map(sample).collect()
    }

    fn urn(&self, marked: u64, caught: u64) -> Hypergeometric {
        Hypergeometric {
            population: self.population as f64,
            marked: marked as f64,
            caught: caught as f64,
        }
    }
}

/// Hands `add` each count of `urn` with its share of `chance`, from the mode outwards.
fn spread(urn: Hypergeometric, chance: f64, mut add: impl FnMut(u64, f64)) {
    let ((fewest, most), mode) = (urn.support(), urn.mode());
    let top = chance * urn.ln_mass(mode).exp();
    let (mut count, mut mass) = (mode, top);
    while count <= most && mass > NEGLIGIBLE {
        add(count as u64, mass);
        mass *= urn.step_up(count);
        count += 1.0;
    }
    (count, mass) = (mode, top);
    while count > fewest && mass > NEGLIGIBLE {
        count -= 1.0;
        mass /= urn.step_up(count);
        add(count as u64, mass);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn three_single_animals_from_four_match_a_count_of_the_cases() {
        let (population, sizes) = (4, vec![1; 3]);
        let totals = Totals { population, sizes };
        let (first, chances) = totals.chances();
        assert_eq!((first, chances.len(), totals.most()), (0, 3, 2));
        for (got, cases) in chances.into_iter().zip([24.0, 36.0, 4.0]) {
            assert_close(got, cases / 64.0, 1e-12);
        }
        assert_close(totals.chance_of_none(), 24.0 / 64.0, 1e-12);
    }

    #[test]
    fn the_chances_add_up_and_have_the_moments_of_the_recursion() {
        for (population, size, samples) in [(1_872, 150, 15), (1_300_542, 200, 80), (20, 15, 6)] {
            let sizes = vec![size; samples];
            let totals = Totals { population, sizes };
            let ((first, chances), (mean, sd)) = (totals.chances(), totals.mean_and_sd());
            let moment = |term: &dyn Fn(f64) -> f64| -> f64 {
                let terms = (first..).zip(&chances);
                terms.map(|(total, p)| p * term(total as f64)).sum()
            };
            assert_close(moment(&|_| 1.0), 1.0, 1e-9);
            assert_close(moment(&|total| total), mean, 1e-9);
            assert_close(moment(&|total| (total - mean).powi(2)).sqrt(), sd, 1e-6);
            let study = totals.study(totals.most());
            let recaptured: u64 = study.iter().map(TwoSample::recaptured).sum();
            assert_eq!(recaptured, totals.most());
        }
    }
}
