//! The chances of one kind of animal on each occasion.

use crate::model::{Real, Reals};
use crate::study::{Occasion, OpenSummary};

/// The places of the parameters. `cjs` has the first two, and `popan` has the last unless it is
/// conditional on being seen.
pub(super) const SURVIVAL: usize = 0;
pub(super) const CAPTURE: usize = 1;
pub(super) const ENTRY: usize = 2;
pub(super) const NEVER_SEEN: usize = 3;

/// The chances at one occasion and over the step after it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rate {
    /// p
    pub capture: f64,
    /// 1 − p
    pub miss: f64,
    /// s = φ^Δ; 0 after the last occasion.
    pub survival: f64,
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

/// Makes `rates` those of a POPAN model with these reals.
pub(super) fn set_rates(rates: &mut Vec<Rate>, reals: &Reals) {
    rates.resize(reals[CAPTURE].len(), Rate::default());
    let mut unseen_from_next = 1.0;
    for (index, rate) in rates.iter_mut().enumerate().rev() {
        let capture = reals[CAPTURE][index];
        let survival = reals[SURVIVAL].get(index).map_or(Real::new(0.0), |&s| s);
        (rate.capture, rate.miss) = (capture.value, capture.complement);
        rate.survival = survival.value;
        rate.never_again = survival.complement + survival.value * unseen_from_next;
        unseen_from_next = rate.miss * rate.never_again;
    }
    let mut carried = 0.0;
    for (rate, entry) in rates.iter_mut().zip(&reals[ENTRY]) {
        rate.entry = entry.value;
        rate.unmarked = carried + rate.entry;
        carried = rate.unmarked * rate.slips_through();
    }
}

/// Rough constant survival over a step and capture, from the animals known to be alive.
pub(super) fn rough_rates(pooled: &OpenSummary) -> (f64, f64) {
    let share = |yes: f64, no: f64| (yes + 1.0) / (yes + no + 2.0);
    let recaptures = pooled.total(|row| row.recaptured);
    let capture = share(recaptures, pooled.total(|row| row.missed)).min(0.7);
    let vanished = pooled.total(Occasion::vanished);
    let survival = share(pooled.total(Occasion::survivors), vanished).max(0.5);
    (survival, capture)
}
