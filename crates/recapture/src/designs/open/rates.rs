//! The probabilities of one kind of animal, from their values on the link scale.

use crate::Quantity;
use crate::study::Occasion;

/// Beyond this a link's value is held still, so that no probability rounds to 0.
const MOST_EXTREME: f64 = 300.0;

/// One number for each parameter and occasion: the links' values, or the slopes of a
/// log-likelihood in them.
#[derive(Debug, Clone)]
pub(super) struct Links {
    /// The logit of survival for a unit of time, after each occasion.
    pub survival: Vec<f64>,
    /// The logit of capture.
    pub capture: Vec<f64>,
    /// The log of the entries just before each occasion, relative to those before the first.
    pub entry: Vec<f64>,
}

impl Links {
    pub fn zero(occasions: usize) -> Self {
        Self {
            survival: vec![0.0; occasions],
            capture: vec![0.0; occasions],
            entry: vec![0.0; occasions],
        }
    }

    pub fn of(&mut self, quantity: Quantity) -> &mut [f64] {
        match quantity {
            Quantity::Survival => &mut self.survival,
            Quantity::Capture => &mut self.capture,
            _ => &mut self.entry,
        }
    }
}

/// The chances at one occasion and over the step after it. Each complement is computed apart, so
/// that it keeps its digits near a boundary.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rate {
    /// p
    pub capture: f64,
    /// 1 − p
    pub miss: f64,
    /// s = φ^Δ; 0 after the last occasion.
    pub survival: f64,
    /// The slope of ln s in the logit of φ: Δ(1 − φ).
    pub survival_slope: f64,
    /// χ: the chance that an animal alive on this occasion is not caught on a later one.
    pub never_again: f64,
    /// b: the share of the super-population that enters just before this occasion.
    pub entry: f64,
    /// ψ: the share of the super-population that is present and not caught before.
    pub unmarked: f64,
}

impl Rate {
    /// The chance of being missed on this occasion and living to the next.
    pub fn slips_through(self) -> f64 {
        self.miss * self.survival
    }
}

/// A probability and its complement, from the logit.
fn both_ways(logit: f64) -> (f64, f64) {
    let odds = (-logit.clamp(-MOST_EXTREME, MOST_EXTREME)).exp();
    let chance = 1.0 / (1.0 + odds);
    (chance, odds * chance)
}

/// Sets p, s and χ from occasion `first` on. `lengths` are those of the steps.
pub(super) fn set_rates(rates: &mut [Rate], links: &Links, lengths: &[f64], first: usize) {
    let mut unseen_from_next = 1.0;
    for (index, rate) in rates.iter_mut().enumerate().skip(first).rev() {
        (rate.capture, rate.miss) = both_ways(links.capture[index]);
        let mut death = 1.0;
        if let Some(&length) = lengths.get(index) {
            (rate.survival, death) = both_ways(links.survival[index]);
            rate.survival_slope = length * death;
            if length != 1.0 {
                let log = (-length * (death / rate.survival).ln_1p()).max(-MOST_EXTREME);
                (rate.survival, death) = (log.exp(), -log.exp_m1());
            }
        }
        rate.never_again = death + rate.survival * unseen_from_next;
        unseen_from_next = rate.miss * rate.never_again;
    }
}

/// Sets b and ψ, after [`set_rates`].
pub(super) fn set_entries(rates: &mut [Rate], links: &Links) {
    let largest = links.entry.iter().copied().fold(0.0, f64::max);
    for (rate, link) in rates.iter_mut().zip(&links.entry) {
        rate.entry = (link - largest).max(-MOST_EXTREME).exp();
    }
    let total: f64 = rates.iter().map(|rate| rate.entry).sum();
    let mut carried = 0.0;
    for rate in rates {
        rate.entry /= total;
        rate.unmarked = carried + rate.entry;
        carried = rate.unmarked * rate.slips_through();
    }
}

/// The first occasion on which any of these animals was caught.
pub(super) fn first_capture(counts: &[Occasion]) -> usize {
    let first = counts.iter().position(|row| row.caught > 0.0);
    first.unwrap_or(counts.len() - 1)
}
