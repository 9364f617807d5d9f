//! A series of samples with the sums that its estimators share.
//!
//! In this folder's formulas, sample i catches C animals, R of them marked and D = C − R not, with
//! M marks at large. Sums run over the samples that say something about N: those with M > 0 and
//! C > 0.

use crate::study::TwoSample;

/// A view of a series, cheap enough to make for every replicate of a simulation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Census<'a> {
    all: &'a [TwoSample],
    /// n, the number of samples that say something about N.
    pub samples: usize,
    /// ΣC.
    pub caught: f64,
    /// ΣR.
    pub recaptured: f64,
    /// ΣCM.
    pub caught_by_marked: f64,
    /// M*, the largest M.
    pub most_marked: f64,
    /// The largest M + D: so many different animals were certainly seen.
    pub seen: f64,
}

impl<'a> Census<'a> {
    pub fn new(all: &'a [TwoSample]) -> Self {
        let (mut samples, mut caught, mut recaptured, mut most_marked, mut seen) = (0, 0, 0, 0, 0);
        let mut caught_by_marked = 0.0;
        for sample in all {
            seen = sample.seen().max(seen);
            if is_informative(sample) {
                samples += 1;
                caught += sample.caught();
                recaptured += sample.recaptured();
                most_marked = sample.marked().max(most_marked);
                caught_by_marked += sample.caught() as f64 * sample.marked() as f64;
            }
        }
        Self {
            all,
            samples,
            caught: caught as f64,
            recaptured: recaptured as f64,
            caught_by_marked,
            most_marked: most_marked as f64,
            seen: seen as f64,
        }
    }

    /// The samples that say something about N.
    pub fn informative(&self) -> impl Iterator<Item = &'a TwoSample> + Clone + use<'a> {
        self.all.iter().filter(|sample| is_informative(sample))
    }

    /// The sum of `term(M, C, R)` over those samples.
    pub fn sum(&self, term: impl Fn(f64, f64, f64) -> f64) -> f64 {
        self.informative()
            .map(TwoSample::counts)
            .map(|(m, c, r)| term(m, c, r))
            .sum()
    }

    /// Whether every unmarked animal was marked and released, the last sample aside.
    pub fn is_complete(&self) -> bool {
        let samples = self.informative();
        samples
            .clone()
            .zip(samples.skip(1))
            .all(|(one, next)| next.marked() == one.seen())
    }
}

fn is_informative(sample: &TwoSample) -> bool {
    sample.marked() > 0 && sample.caught() > 0
}
