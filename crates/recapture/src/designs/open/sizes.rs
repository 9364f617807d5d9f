//! Numbers of animals under a POPAN model, for animals that share their probabilities.
//!
//! The expected size follows the entries, less the `d` animals not released:
//!
//! ```text
//! B_j = N·b_{j+1}        N_1 = N·b_1        N_{j+1} = (N_j − d_j)s_j + B_j
//! ```
//!
//! The number that was actually present is a sum over the animals: 1 for each between its first
//! and last capture, and else the chance that it was present, given its history.
//! It cannot fall below the number known to be alive, and its error leaves out the chance by
//! which the population strays from its expected size. The number that actually arrived before an
//! occasion is a like sum, of each animal's chance of having entered then.

use std::ops::AddAssign;

use super::popan::seen_and_unseen;
use super::rates::Rate;
use crate::study::Occasion;

/// A number of animals, with the variance that would remain if the coefficients were known.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Count {
    pub value: f64,
    pub variance: f64,
}

impl Count {
    pub fn exact(value: f64) -> Self {
        Self::default().plus(value)
    }

    fn scaled(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            variance: self.variance * factor * factor,
        }
    }

    fn plus(self, known: f64) -> Self {
        Self {
            value: self.value + known,
            ..self
        }
    }

    /// Those of these animals that something befalls, each with that `chance`.
    fn thinned(self, chance: f64) -> Self {
        let mut kept = self.scaled(chance);
        kept.variance += self.value * chance * (1.0 - chance).max(0.0);
        kept
    }
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.value += other.value;
        self.variance += other.variance;
    }
}

/// The numbers of animals that a model gives.
#[derive(Debug, Clone)]
pub(super) struct Sizes {
    pub never_seen: Count,
    /// By occasion, the animals expected to enter just before it.
    pub entries: Vec<Count>,
    pub expected: Vec<Count>,
    /// By occasion, the animals present beyond those known to be.
    pub hidden: Vec<Count>,
    /// By occasion, the animals that actually entered just before it.
    pub arrived: Vec<Count>,
}

impl Sizes {
    pub fn zero(occasions: usize) -> Self {
        let none = vec![Count::default(); occasions];
        Self {
            never_seen: Count::default(),
            entries: none.clone(),
            expected: none.clone(),
            hidden: none.clone(),
            arrived: none,
        }
    }

    /// Adds one kind of animal. `never_seen` is `None` where it is no coefficient.
    pub fn add(&mut self, counts: &[Occasion], rates: &[Rate], never_seen: Option<f64>) {
        let animals: f64 = counts.iter().map(|row| row.unmarked()).sum();
        let (seen, unseen) = seen_and_unseen(rates);
        let never_seen = match never_seen {
            Some(value) => Count::exact(value),
            None => Count {
                value: animals * unseen / seen,
                variance: animals * unseen / seen.powi(2),
            },
        };
        self.never_seen += never_seen;
        let all = never_seen.plus(animals);
        let (mut share, mut lost) = (0.0, 0.0);
        for (index, (row, rate)) in counts.iter().zip(rates).enumerate() {
            share += rate.entry;
            self.entries[index] += all.scaled(rate.entry);
            self.expected[index] += all.scaled(share).plus(-lost);
            let stays_unseen = rate.miss * rate.never_again / unseen;
            self.hidden[index] += never_seen.thinned(rate.unmarked * stays_unseen);
            self.arrived[index] += never_seen.thinned(rate.entry * stays_unseen);
            (share, lost) = (share * rate.survival, (lost + row.lost()) * rate.survival);
        }
        self.add_after_last_capture(counts, rates);
        self.add_before_first_capture(counts, rates);
    }

    fn add_after_last_capture(&mut self, counts: &[Occasion], rates: &[Rate]) {
        let mut chances = Chances::default();
        for (index, (row, rate)) in counts.iter().zip(rates).enumerate() {
            chances.scale(rate.miss);
            self.hidden[index] += chances.count(rate.never_again);
            chances.add(row.vanished(), rate.never_again);
            chances.scale(rate.survival);
        }
    }

    fn add_before_first_capture(&mut self, counts: &[Occasion], rates: &[Rate]) {
        let mut chances = Chances::default();
        for (index, (row, rate)) in counts.iter().zip(rates).enumerate().rev() {
            chances.scale(rate.slips_through());
            self.hidden[index] += chances.count(rate.unmarked);
            chances.add(row.unmarked(), rate.unmarked);
            self.arrived[index] += chances.count(rate.entry);
        }
    }
}

/// The sums of many animals' chances and of their squares, up to a factor that they share.
#[derive(Debug, Default)]
struct Chances {
    sum: f64,
    squares: f64,
}

impl Chances {
    /// Adds animals whose chance is conditional on an event of probability `given`.
    fn add(&mut self, animals: f64, given: f64) {
        self.sum += animals / given;
        self.squares += animals / given / given;
    }

    fn scale(&mut self, factor: f64) {
        self.sum *= factor;
        self.squares *= factor * factor;
    }

    fn count(&self, factor: f64) -> Count {
        let value = self.sum * factor;
        Count {
            value,
            variance: (value - self.squares * factor * factor).max(0.0),
        }
    }
}
