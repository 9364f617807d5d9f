//! Whether marked animals die or leave, by a test that the closed models' effects cannot trip.
//!
//! On each occasion t, take the n animals marked earlier, with f the occasion of each one's first
//! capture and y whether it is caught now. Mantel's test for trend adds up, over occasions,
//!
//! ```text
//! score = Σ (f − f̄) y        variance = Σ (f − f̄)² ȳ (1 − ȳ) n / (n − 1)
//! ```
//!
//! and is large if the animals marked longest ago are caught least. An effect of time, or a lasting
//! response to capture, is the same for all of them. If animals differ, those marked first are the
//! easiest to catch, which lowers the score. Only a response that wears off raises it, so the score
//! is taken again without the animals first caught on the occasion before.

use crate::numeric::distributions::normal_cdf;
use crate::study::Histories;

/// The one-sided p-value below which closure is clearly rejected,
const CLEAR: f64 = 0.005;
/// provided that, without the animals marked last, it is below this.
const LASTING: f64 = 0.1;

/// The evidence that animals are lost from one or more studies.
#[derive(Debug, Clone, Copy, Default)]
pub struct Turnover {
    all: Trend,
    /// Without the animals first caught on the occasion before.
    settled: Trend,
}

#[derive(Debug, Clone, Copy, Default)]
struct Trend {
    score: f64,
    variance: f64,
}

impl Trend {
    /// Adds a study, in which an animal counts from `wait` occasions after its first capture.
    fn add(&mut self, histories: &Histories, wait: usize) {
        let occasions = histories.occasions();
        // The sums of 1, f and f² over the animals that join or leave on each occasion, and over
        // those that are caught on it.
        let mut joining = vec![[0.0; 3]; occasions + wait + 1];
        let mut caught = joining.clone();
        for record in histories.records() {
            let (first, start) = (record.first() as f64, record.first() + wait);
            let powers = [1.0, first, first * first];
            let add = |sums: &mut [f64; 3], count: f64| {
                *sums = [0, 1, 2].map(|power| sums[power] + count * powers[power]);
            };
            add(&mut joining[start], record.count());
            if !record.released() {
                add(&mut joining[start.max(record.last() + 1)], -record.count());
            }
            for occasion in record.captures().filter(|&occasion| occasion >= start) {
                add(&mut caught[occasion], record.count());
            }
        }
        let mut marked = [0.0; 3];
        for (joining, [hits, hit_firsts, _]) in joining.into_iter().zip(caught) {
            marked = [0, 1, 2].map(|power| marked[power] + joining[power]);
            let [animals, firsts, squares] = marked;
            if animals >= 2.0 {
                let (mean, share) = (firsts / animals, hits / animals);
                let spread = (squares - mean * firsts) * animals / (animals - 1.0);
                self.score += hit_firsts - mean * hits;
                self.variance += spread * share * (1.0 - share);
            }
        }
    }

    fn p(self) -> Option<f64> {
        (self.variance > 1e-6).then(|| normal_cdf(-self.score / self.variance.sqrt()))
    }
}

impl Turnover {
    /// The evidence in all of `studies` together.
    pub fn of<'a>(studies: impl IntoIterator<Item = &'a Histories>) -> Self {
        let mut turnover = Self::default();
        for histories in studies {
            turnover.all.add(histories, 1);
            turnover.settled.add(histories, 2);
        }
        turnover
    }

    /// The one-sided p-value; `None` if no occasion has recaptures to compare.
    pub fn p(&self) -> Option<f64> {
        self.all.p()
    }

    /// Whether it is strong enough to give up the closed models.
    pub fn is_clear(&self) -> bool {
        self.p().is_some_and(|p| p < CLEAR) && self.settled.p().is_none_or(|p| p < LASTING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turnover(records: &[(&str, f64)]) -> Turnover {
        let mut histories = Histories::new(records[0].0.len()).unwrap();
        for (history, count) in records {
            let captures = history.bytes().map(|digit| digit == b'1');
            histories.push(captures, *count).unwrap();
        }
        Turnover::of([&histories])
    }

    #[test]
    fn three_occasions_give_the_test_of_a_two_by_two_table() {
        // 10 of the first 50 are caught on the last occasion, and 25 of the second 50.
        let table = [("101", 10.0), ("110", 40.0), ("011", 25.0), ("010", 25.0)];
        let found = turnover(&table);
        let hypergeometric = 50.0 * 50.0 * 35.0 * 65.0 / (100.0 * 100.0 * 99.0);
        assert!((found.all.score - 7.5).abs() < 1e-9);
        assert!((found.all.variance - hypergeometric).abs() < 1e-9);
        assert!(found.is_clear());
    }

    #[test]
    fn animals_lost_on_capture_are_no_sign_of_turnover() {
        let kept = [("101", 25.0), ("110", 25.0), ("011", 25.0), ("010", 25.0)];
        let found = turnover(&[&kept[..], &[("100", -80.0), ("110", -40.0)]].concat());
        assert!(found.all.score.abs() < 1e-9);
    }
}
