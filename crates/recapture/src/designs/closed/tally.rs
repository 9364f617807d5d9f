//! The sufficient statistics, from one pass over the histories.

use crate::study::{Frequencies, Record};

/// Stands for the number of occasions where captures could happen at any time. The binomial is
/// then a Poisson distribution to nine digits.
const ENDLESS: f64 = 1e9;

/// The counts of one occasion.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Occasion {
    pub caught: f64,
    /// Caught for the first time.
    pub first: f64,
    /// Caught for the last time.
    pub last: f64,
    /// Not released.
    pub lost: f64,
    /// Different animals caught on earlier occasions, lost or not.
    pub seen_before: f64,
    pub lost_before: f64,
}

impl Occasion {
    pub fn recaptured(&self) -> f64 {
        self.caught - self.first
    }

    /// The marked animals at large.
    pub fn marked(&self) -> f64 {
        self.seen_before - self.lost_before
    }
}

/// What the estimators need to know of a set of animals.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    /// The number of occasions, if it is finite.
    pub occasion_count: Option<usize>,
    /// Empty if only the frequencies are known.
    pub occasions: Vec<Occasion>,
    /// The animals caught once, twice, and so on, up to the last number that is not 0.
    frequencies: Vec<f64>,
    /// For each frequency, the sum of the steps from first capture to last.
    pub spans: Vec<f64>,
    pub seen: f64,
    pub captures: f64,
}

/// Whether a record's animals missed occasions because they were not released.
pub(super) fn is_lost(record: Record, occasions: usize) -> bool {
    !record.released() && record.last() + 1 < occasions
}

impl Tally {
    pub fn of_records<'a>(records: impl Iterator<Item = Record<'a>>, count: usize) -> Self {
        let mut occasions = vec![Occasion::default(); count];
        let (mut frequencies, mut spans) = (vec![0.0; count], vec![0.0; count]);
        for record in records {
            let (animals, first, last) = (record.count(), record.first(), record.last());
            let mut times = 0;
            record.captures().for_each(|occasion| {
                occasions[occasion].caught += animals;
                times += 1;
            });
            occasions[first].first += animals;
            occasions[last].last += animals;
            if !record.released() {
                occasions[last].lost += animals;
            }
            frequencies[times - 1] += animals;
            spans[times - 1] += animals * (last - first) as f64;
        }
        for index in 1..count {
            let before = occasions[index - 1];
            occasions[index].seen_before = before.seen_before + before.first;
            occasions[index].lost_before = before.lost_before + before.lost;
        }
        while frequencies.pop_if(|animals| *animals == 0.0).is_some() {}
        Self {
            occasions,
            spans,
            ..Self::new(frequencies, Some(count))
        }
    }

    pub fn of_frequencies(study: &Frequencies) -> Self {
        let frequencies = study.animals().iter().map(|&animals| animals as f64);
        Self::new(frequencies.collect(), study.occasions())
    }

    fn new(frequencies: Vec<f64>, occasion_count: Option<usize>) -> Self {
        let mut tally = Self {
            occasion_count,
            frequencies,
            ..Self::default()
        };
        (tally.seen, tally.captures) = (tally.sum(|_| 1.0), tally.sum(|times| times));
        tally
    }

    /// The chances that each animal had of being caught.
    pub fn trials(&self) -> f64 {
        self.occasion_count.map_or(ENDLESS, |count| count as f64)
    }

    /// The occasions with a capture, or all of them where that is not known.
    pub fn useful_occasions(&self) -> usize {
        match self.occasions.is_empty() {
            true => self.trials() as usize,
            false => self.active().count(),
        }
    }

    pub fn recaptures(&self) -> f64 {
        self.captures - self.seen
    }

    /// The animals caught exactly that many times.
    pub fn caught(&self, times: usize) -> f64 {
        self.frequencies.get(times - 1).copied().unwrap_or(0.0)
    }

    /// The most captures of any one animal.
    pub fn most_times(&self) -> usize {
        self.frequencies.len()
    }

    /// Each `(times caught, animals)` that occurs.
    pub fn frequencies(&self) -> impl Iterator<Item = (f64, f64)> {
        let all = (1..).map(f64::from).zip(self.frequencies.iter().copied());
        all.filter(|&(_, animals)| animals > 0.0)
    }

    /// The sum over the animals of a function of their number of captures.
    pub fn sum(&self, of_times: impl Fn(f64) -> f64) -> f64 {
        let terms = self.frequencies();
        terms.fold(0.0, |sum, (times, animals)| sum + animals * of_times(times))
    }

    /// The sum over the occasions.
    pub fn total(&self, of_occasion: impl Fn(&Occasion) -> f64) -> f64 {
        self.occasions.iter().map(of_occasion).sum()
    }

    /// The occasions on which something was caught.
    pub fn active(&self) -> impl Iterator<Item = &Occasion> {
        self.occasions.iter().filter(|at| at.caught > 0.0)
    }
}
