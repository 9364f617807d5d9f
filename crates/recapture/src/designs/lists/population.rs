//! A simulated population: the chance of each pattern, with dependent lists and unequal people.
//!
//! A person has a normal visibility u, and pattern h with a chance proportional to
//!
//! ```text
//! w(h) · exp(u · lists in h) · Π odds of each list in h
//! ```
//!
//! where w holds the odds ratios between lists. The odds are set so that each list holds the share
//! of the population that was asked for, whatever the dependence.

use super::cells::{members, multiply_subsets, sum_supersets};
use crate::numeric::random::Stream;

/// Visibilities are taken at this spacing, in standard deviations, out to 4 on each side.
const SPACING: f64 = 0.25;
const NODES: i32 = 16;
const MAX_ROUNDS: usize = 200;

#[derive(Debug, Clone)]
pub(super) struct Population {
    pub size: u64,
    /// The share of the population on each list.
    pub shares: Vec<f64>,
    /// w, for each pattern.
    pub weights: Vec<f64>,
    /// The standard deviation of u.
    pub heterogeneity: f64,
    /// The share that no list can find.
    pub out_of_reach: f64,
    /// The share of those on several lists who have one record that is not matched to the others.
    pub missed_matches: f64,
}

impl Population {
    /// Alike people on independent lists.
    pub fn new(size: u64, shares: Vec<f64>) -> Self {
        let mut weights = vec![1.0; 1 << shares.len()];
        for (list, share) in shares.iter().enumerate() {
            weights[1 << list] = share / (1.0 - share);
        }
        multiply_subsets(&mut weights);
        Self {
            size,
            shares,
            weights,
            heterogeneity: 0.0,
            out_of_reach: 0.0,
            missed_matches: 0.0,
        }
    }

    /// Multiplies the odds of being on all the lists of `set`.
    pub fn tilt(&mut self, set: usize, ratio: f64) {
        let patterns = self.weights.iter_mut().enumerate();
        patterns
            .filter(|(pattern, _)| pattern & set == set)
            .for_each(|(_, w)| *w *= ratio);
    }

    /// The chance of each pattern.
    pub fn chances(mut self) -> Vec<f64> {
        for _ in 0..MAX_ROUNDS {
            let mut worst: f64 = 0.0;
            for list in 0..self.shares.len() {
                let mut totals = self.mixed();
                sum_supersets(&mut totals);
                let (has, wants) = (totals[1 << list], self.shares[list]);
                if 0.0 < has && has < 1.0 && 0.0 < wants && wants < 1.0 {
                    self.tilt(1 << list, wants * (1.0 - has) / (has * (1.0 - wants)));
                    worst = worst.max((has / wants - 1.0).abs());
                }
            }
            if worst < 1e-6 {
                break;
            }
        }
        let mut chances = self.mixed();
        chances
            .iter_mut()
            .for_each(|chance| *chance *= 1.0 - self.out_of_reach);
        chances[0] += self.out_of_reach;
        chances
    }

    /// The chances under the present weights, averaged over visibility.
    fn mixed(&self) -> Vec<f64> {
        let mut by_count = vec![0.0; self.shares.len() + 1];
        for (pattern, weight) in self.weights.iter().enumerate() {
            by_count[pattern.count_ones() as usize] += weight;
        }
        let (mut factors, mut total) = (vec![0.0; by_count.len()], 0.0);
        for node in (-NODES..=NODES).map(|node| f64::from(node) * SPACING) {
            let boost = |count: usize| (node * self.heterogeneity * count as f64).exp();
            let sum: f64 = (by_count.iter().enumerate())
                .map(|(count, w)| w * boost(count))
                .sum();
            let density = (-node * node / 2.0).exp();
            total += density;
            for (count, factor) in factors.iter_mut().enumerate() {
                *factor += density * boost(count) / sum;
            }
        }
        (self.weights.iter().enumerate())
            .map(|(pattern, weight)| weight * factors[pattern.count_ones() as usize] / total)
            .collect()
    }
}

/// Turns `share` of the people on several lists into two, one of whom has a single record.
pub(super) fn miss_matches(people: &mut [u64], share: f64, stream: &mut Stream) {
    for pattern in (1..people.len()).filter(|pattern| !pattern.is_power_of_two()) {
        let mut split = stream.binomial(people[pattern], share);
        people[pattern] -= split;
        for (list, left) in members(pattern).zip((1..=pattern.count_ones()).rev()) {
            let here = stream.binomial(split, 1.0 / f64::from(left));
            people[1 << list] += here;
            people[pattern ^ 1 << list] += here;
            split -= here;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn dependence_has_its_odds_ratio_and_leaves_the_lists_their_sizes() {
        let mut population = Population::new(1, vec![0.2, 0.4]);
        population.tilt(0b11, 3.0);
        let chances = population.chances();
        assert_close(
            chances[0] * chances[3] / (chances[1] * chances[2]),
            3.0,
            1e-9,
        );
        assert_close(chances[1] + chances[3], 0.2, 1e-5);
        assert_close(chances[2] + chances[3], 0.4, 1e-5);
    }

    #[test]
    fn unequal_people_widen_the_overlap_but_not_the_lists() {
        let mut population = Population::new(1, vec![0.3, 0.3]);
        population.heterogeneity = 1.0;
        let chances = population.chances();
        assert_close(chances[1] + chances[3], 0.3, 1e-5);
        assert!(chances[3] > 1.3 * 0.09);
    }

    #[test]
    fn missed_matches_keep_every_record() {
        let mut people = [0, 0, 0, 0, 0, 0, 0, 100];
        miss_matches(&mut people, 0.5, &mut Stream::new(1, 0));
        assert!(people[7] < 70);
        for list in [1, 2, 4] {
            let on_list = (0..8).filter(|pattern| pattern & list != 0);
            assert_eq!(on_list.map(|pattern| people[pattern]).sum::<u64>(), 100);
        }
    }
}
