//! How near the truth a marking study's estimate will fall.
//!
//! The estimate falls as the recaptures rise, so it is near enough for one run of counts, and the
//! chance of that run is summed. Robson and Regier (1964) asked this, and answered approximately.

use crate::designs::schnabel::marking::Totals;
use crate::numeric::distributions::normal_cdf;
use crate::numeric::mass::Hypergeometric;
use crate::numeric::roots;
use crate::{Monitor, Result};

/// Past this variance, or this many steps of summing, the recaptures count as normal.
const MAX_VARIANCE: f64 = 1e5;
const MAX_STEPS: f64 = 5e6;

/// Searches try every size up to this, and larger ones in steps of one part in this many.
const FINENESS: u64 = 500;

/// The distribution of the recaptures.
enum Law {
    Urn(Hypergeometric),
    /// The first count, and the chance of each from there up.
    Listed(u64, Vec<f64>),
    Normal,
}

/// A study not yet done.
pub(crate) struct PlannedStudy<'a> {
    pub totals: Totals,
    /// The estimate from each total of recaptures.
    estimate: &'a dyn Fn(&Totals, u64) -> f64,
    law: Law,
    pub mean: f64,
    sd: f64,
}

/// Whether a study is precise enough.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Enough,
    /// Not quite. Counts are whole, so the chance is jagged, and a smaller study may yet do.
    Close,
    Short,
}

impl<'a> PlannedStudy<'a> {
    pub fn new(totals: Totals, estimate: &'a dyn Fn(&Totals, u64) -> f64) -> Self {
        let mut prospect = Self::rough(totals, estimate);
        let totals = &prospect.totals;
        prospect.law = match totals.sizes[..] {
            [marked, caught] if prospect.sd.powi(2) <= MAX_VARIANCE => Law::Urn(Hypergeometric {
                population: totals.population as f64,
                marked: marked as f64,
                caught: caught as f64,
            }),
            [_, _, _, ..] if totals.work() <= MAX_STEPS => {
                let (first, chances) = totals.chances();
                Law::Listed(first, chances)
            }
            _ => Law::Normal,
        };
        prospect
    }

    /// With normal recaptures: a quick guide for a search.
    pub fn rough(totals: Totals, estimate: &'a dyn Fn(&Totals, u64) -> f64) -> Self {
        let (mean, sd) = totals.mean_and_sd();
        Self {
            totals,
            estimate,
            law: Law::Normal,
            mean,
            sd,
        }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self.law, Law::Normal)
    }

    /// The estimate's error as a share of the truth.
    fn error(&self, recaptures: f64) -> f64 {
        (self.estimate)(&self.totals, recaptures as u64) / self.totals.population as f64 - 1.0
    }

    /// The first count that gives an estimate within `precision`, and the first after those that do.
    /// A study without a recapture sets no upper limit, and is never near enough.
    fn run(&self, precision: f64) -> (f64, f64) {
        let (end, margin) = (self.totals.most() as f64 + 1.0, precision + 1e-13);
        let first = |bound: f64| {
            let is_under = |count: f64| count >= end || self.error(count) <= bound;
            let guess = (self.mean / (1.0 + bound).max(0.01)).min(end);
            roots::first_whole(is_under, 1.0, guess).unwrap_or(end)
        };
        (first(margin), first(-margin))
    }

    /// The chance of fewer recaptures than `count`.
    fn below(&self, count: f64) -> f64 {
        match &self.law {
            Law::Urn(urn) if count <= urn.support().0 => 0.0,
            Law::Urn(urn) if count > urn.support().1 => 1.0,
            Law::Urn(urn) => urn.split(count)[0],
            Law::Listed(first, chances) => {
                let counts = (count as u64).saturating_sub(*first);
                chances.iter().take(counts as usize).sum()
            }
            Law::Normal => normal_cdf((count - 0.5 - self.mean) / self.sd.max(1e-9)),
        }
    }

    /// The chance that the estimate is within `precision` of the truth.
    pub fn chance(&self, precision: f64) -> f64 {
        let (start, end) = self.run(precision);
        self.below(end) - self.below(start)
    }

    pub fn verdict(&self, precision: f64, level: f64) -> Verdict {
        let (start, end) = self.run(precision);
        if self.below(end) - self.below(start) >= level {
            Verdict::Enough
        } else if self.below(end + 1.0) - self.below((start - 1.0).max(1.0)) >= level {
            Verdict::Close
        } else {
            Verdict::Short
        }
    }

    /// The least precision that is met with the chance `level`; infinite if there are too often no
    /// recaptures.
    pub fn precision(&self, level: f64) -> f64 {
        let (mut low, mut high) = (0.0, self.error(1.0).max(1.0));
        if self.chance(high) < level {
            return f64::INFINITY;
        }
        while high - low > 1e-13 + 1e-10 * high {
            let middle = low.midpoint(high);
            if self.chance(middle) >= level {
                high = middle;
            } else {
                low = middle;
            }
        }
        let (start, end) = self.run(high);
        self.error(start).abs().max(self.error(end - 1.0).abs())
    }
}

/// The step from `size` to the next one that a search tries.
pub(crate) fn stride(size: u64) -> u64 {
    size.div_ceil(FINENESS).max(1)
}

/// The least size from `floor` to `ceiling` that is enough, searching from `guess`.
pub(crate) fn least(
    (floor, ceiling): (u64, u64),
    guess: u64,
    monitor: &Monitor,
    verdict: impl Fn(u64) -> Verdict,
) -> Result<Option<u64>> {
    let will_do = |size: f64| size > ceiling as f64 || verdict(size as u64) == Verdict::Enough;
    let found = roots::first_whole(will_do, floor as f64, guess.min(ceiling) as f64);
    let found = found.map_or(ceiling + 1, |size| size as u64);
    let lower = least_under(floor, found - 1, monitor, verdict)?.0;
    Ok(lower.or((found <= ceiling).then_some(found)))
}

/// The least size from `top` down to `floor` that is enough, and whether `top` came close.
pub(crate) fn least_under(
    floor: u64,
    top: u64,
    monitor: &Monitor,
    verdict: impl Fn(u64) -> Verdict,
) -> Result<(Option<u64>, bool)> {
    let (mut least, mut size) = (None, top);
    while size >= floor {
        monitor.check()?;
        match verdict(size) {
            Verdict::Enough => least = Some(size),
            Verdict::Close => {}
            Verdict::Short => break,
        }
        size -= stride(size);
    }
    Ok((least, size < top))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn petersen(totals: &Totals, recaptured: u64) -> f64 {
        (totals.sizes[0] * totals.sizes[1]) as f64 / recaptured as f64
    }

    fn totals(population: u64, marked: u64, caught: u64) -> Totals {
        let sizes = vec![marked, caught];
        Totals { population, sizes }
    }

    #[test]
    fn a_small_pond_matches_its_fractions() {
        // 0, 1, 2 and 3 recaptures have the chances 20, 60, 36 and 4 in 120, and give 12, 6 and 4.
        let pond = PlannedStudy::new(totals(10, 4, 3), &petersen);
        assert_close(pond.chance(0.2), 0.5, 1e-12);
        assert_close(pond.chance(0.4), 0.8, 1e-12);
        assert_eq!(pond.chance(0.19), 0.0);
        assert_close(pond.precision(0.75), 0.4, 1e-12);
        assert_close(pond.precision(0.83), 0.6, 1e-12);
        assert_eq!(pond.precision(0.84), f64::INFINITY);
    }

    #[test]
    fn the_normal_law_takes_over_where_it_makes_no_difference() {
        let lake = totals(1_000_000_000, 9_000_000, 9_000_000);
        let exact = PlannedStudy::new(lake.clone(), &petersen);
        assert!(exact.is_exact());
        let rough = PlannedStudy::rough(lake, &petersen);
        assert!((exact.chance(0.007) - rough.chance(0.007)).abs() < 1e-5);
    }
}
