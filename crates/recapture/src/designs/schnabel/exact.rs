//! Exact limits, from the distribution of the number of different animals seen.
//!
//! Where every animal caught is marked and released, that number S is sufficient for N (Darroch
//! 1958). The interval holds every whole N for which P(S′ ≤ S) and P(S′ ≥ S) both exceed α/2.
//!
//! The distribution is built one animal at a time: with s seen so far, j of them in the present
//! sample, the next is new with probability (N − s)/(N − j). It is built for one N only, because
//! P(s | N) is N!/(N − s)! times factors that depend on s alone or on N alone.

use super::{Census, likelihood};
use crate::interval::{Level, Limits};
use crate::numeric::mass::Hypergeometric;
use crate::numeric::roots;

/// The most animals caught, after the first marking, for which the recursion is run.
const MAX_CAUGHT: f64 = 100_000.0;

/// Smaller probabilities are dropped. They lie 13 standard deviations out, and moving N to a limit
/// brings them at most 5 nearer.
const NEGLIGIBLE: f64 = 1e-40;

/// The share of the observed outcome's probability that counts in each tail.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Tails {
    Whole,
    MidP,
}

pub(crate) fn applies(census: &Census) -> bool {
    census.samples == 1
        || (census.samples > 1 && census.caught <= MAX_CAUGHT && census.is_complete())
}

/// The limits, or none if the interval does not [apply](applies).
pub(crate) fn limits(census: &Census, tails: Tails, level: Level) -> Limits {
    if !applies(census) {
        return Limits::NONE;
    }
    let best = likelihood::maximum(census);
    let near = likelihood::limits_around(census, best, level);
    if census.samples == 1 {
        let (marked, caught) = (census.most_marked, census.caught);
        let split = |population: f64| {
            let [fewer, same, more] = Hypergeometric {
                population,
                marked,
                caught,
            }
            .split(census.recaptured);
            [more, same, fewer]
        };
        return invert(split, census.seen, near, tails, level);
    }
    let reference = if best.is_finite() { best } else { near.lower };
    let distinct = Distinct::new(census, reference);
    invert(|size| distinct.split(size), census.seen, near, tails, level)
}

/// `split(N)` gives the probabilities of seeing fewer different animals, as many, and more.
fn invert(
    split: impl Fn(f64) -> [f64; 3],
    seen: f64,
    near: Limits,
    tails: Tails,
    level: Level,
) -> Limits {
    let weight = match tails {
        Tails::Whole => 1.0,
        Tails::MidP => 0.5,
    };
    // A tail that equals α/2 does not exceed it, whichever way it was rounded.
    let exceeds = |tail: f64, same: f64| tail + weight * same > level.tail() * (1.0 + 1e-13);
    let large_enough = |size: f64| {
        let [_, same, more] = split(size);
        exceeds(more, same)
    };
    let next_is_too_large = |size: f64| {
        let [fewer, same, _] = split(size + 1.0);
        !exceeds(fewer, same)
    };
    let lower = roots::first_whole(large_enough, seen, near.lower).unwrap_or(f64::NAN);
    let upper = near
        .upper
        .is_finite()
        .then(|| roots::first_whole(next_is_too_large, lower, near.upper));
    Limits::new(lower, upper.flatten().unwrap_or(f64::INFINITY))
}

/// The distribution of S′ up to the observed S, for one reference N.
struct Distinct<'a> {
    census: &'a Census<'a>,
    reference: f64,
    height: f64,
    observed: f64,
    /// P(S′ = S), P(S′ = S − 1), and so on down.
    chances: Vec<f64>,
}

impl<'a> Distinct<'a> {
    fn new(census: &'a Census<'a>, reference: f64) -> Self {
        let mut fewest = census
            .informative()
            .next()
            .map_or(0.0, |first| first.marked() as f64);
        let observed = fewest + census.caught - census.recaptured;
        // `chances[k]` is the probability of `fewest + k` different animals so far.
        let (mut chances, mut next) = (vec![1.0], Vec::new());
        for sample in census.informative() {
            for drawn in (0..sample.caught()).map(|drawn| drawn as f64) {
                let scale = 1.0 / (reference - drawn);
                let (old, new) = (fewest - drawn, reference - fewest);
                next.clear();
                next.push(chances[0] * old * scale);
                next.extend(chances.windows(2).zip(0..i32::MAX).map(|(pair, k)| {
                    let k = f64::from(k);
                    (pair[0] * (new - k) + pair[1] * (old + k + 1.0)) * scale
                }));
                let last = chances.len() - 1;
                next.push(chances[last] * (new - last as f64) * scale);

                let matters = |chance: &f64| *chance > NEGLIGIBLE;
                next.truncate((observed - fewest) as usize + 1);
                let start = next.iter().position(matters).unwrap_or(0);
                next.truncate(next.iter().rposition(matters).unwrap_or(0) + 1);
                next.drain(..start);
                fewest += start as f64;
                std::mem::swap(&mut chances, &mut next);
            }
        }
        chances.resize((observed - fewest) as usize + 1, 0.0);
        chances.reverse();
        let height = likelihood::log_likelihood(census, reference);
        Self {
            census,
            reference,
            height,
            observed,
            chances,
        }
    }

    fn split(&self, size: f64) -> [f64; 3] {
        let mut weight = (likelihood::log_likelihood(self.census, size) - self.height).exp();
        let same = self.chances[0] * weight;
        let (mut fewer, mut count) = (0.0, self.observed);
        for chance in &self.chances[1..] {
            count -= 1.0;
            weight *= (self.reference - count) / (size - count);
            fewer += chance * weight;
        }
        [fewer, same, 1.0 - fewer - same]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::study::Series;

    /// Every outcome's probability, by its total recaptures, with one series that has that total.
    fn outcomes(population: u64, catches: &[u64]) -> BTreeMap<u64, (f64, Vec<(u64, u64)>)> {
        let mut states = BTreeMap::from([(0, (1.0, Vec::new()))]);
        let mut drawn = 0;
        for &caught in catches {
            let mut next = BTreeMap::new();
            for (total, (chance, rows)) in states {
                let marked = (drawn - total) as f64;
                let urn = Hypergeometric {
                    population: population as f64,
                    marked,
                    caught: caught as f64,
                };
                for recaptured in urn.support().0 as u64..=urn.support().1 as u64 {
                    let rows = [&rows[..], &[(caught, recaptured)]].concat();
                    next.entry(total + recaptured).or_insert((0.0, rows)).0 +=
                        chance * urn.ln_mass(recaptured as f64).exp();
                }
            }
            (states, drawn) = (next, drawn + caught);
        }
        states
    }

    #[test]
    fn limits_are_where_the_enumerated_tails_cross() {
        let catches = [9, 4, 12, 7];
        let tail = |population: f64, keep: &dyn Fn(u64) -> bool| -> f64 {
            let all = outcomes(population as u64, &catches);
            all.iter()
                .filter(|(total, _)| keep(**total))
                .map(|(_, (chance, _))| chance)
                .sum()
        };
        for (total, (_, rows)) in outcomes(60, &catches) {
            let series = Series::new(&rows).unwrap();
            let census = Census::new(series.samples());
            for level in [0.95, 0.999_999].map(Level::new) {
                let Limits { lower, upper } = limits(&census, Tails::Whole, level);
                assert!(tail(lower, &|other| other <= total) > level.tail());
                assert!(
                    lower == census.seen
                        || tail(lower - 1.0, &|other| other <= total) <= level.tail()
                );
                assert_eq!(upper.is_infinite(), total == 0);
                if total > 0 {
                    assert!(tail(upper, &|other| other >= total) > level.tail());
                    assert!(tail(upper + 1.0, &|other| other >= total) <= level.tail());
                }
            }
        }
    }

    #[test]
    fn it_applies_to_twenty_thousand_animals_in_five_hundred_samples() {
        let rows: Vec<(u64, u64)> = (0..500).map(|sample| (40, sample / 30)).collect();
        let series = Series::new(&rows).unwrap();
        let (census, level) = (Census::new(series.samples()), Level::new(0.95));
        let (exact, near) = (
            limits(&census, Tails::Whole, level),
            likelihood::limits(&census, level),
        );
        assert!(
            (exact.lower / near.lower - 1.0).abs() < 1e-3
                && (exact.upper / near.upper - 1.0).abs() < 1e-3
        );
    }
}
