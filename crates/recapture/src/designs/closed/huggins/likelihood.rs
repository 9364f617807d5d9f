//! Huggins's likelihood, given that each animal was caught.
//!
//! ```text
//! ℓ = Σ captures · ln p + Σ misses · ln(1 − p) − Σ animals · ln P        P = 1 − Π(1 − p)
//! ```
//!
//! Cell j is occasion j before the first capture, and P is over these. If the formula has `c`, cell
//! t + j is occasion j after it.

use super::CAPTURE;
use crate::model::{Curvature, LogSum, Model, Patterns, Process, Real, Reals, Slopes, ratio};
use crate::study::Histories;

/// The most patterns times cells for which anything is kept of each.
pub(super) const MAX_CHANCES: usize = 4_000_000;
/// The animals of each pattern in ideal data.
const IDEAL_ANIMALS: f64 = 1e4;

/// Neighbouring cells in each of which a pattern's animals fared alike.
#[derive(Debug, Clone, Copy)]
struct Run {
    cells: usize,
    captures: f64,
    misses: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Huggins {
    pub occasions: usize,
    /// The counts in every cell, pattern by pattern.
    runs: Vec<Run>,
    /// Where each pattern's runs start, and where the last one's end.
    starts: Vec<usize>,
    animals: Vec<f64>,
    rough: f64,
}

impl Huggins {
    /// `rough` is a first guess at the chance of capture.
    pub fn new(histories: &Histories, patterns: &Patterns, cells: usize, rough: f64) -> Self {
        let occasions = histories.occasions();
        let marked = cells - occasions;
        let mut records: Vec<_> = patterns
            .of_records()
            .iter()
            .zip(histories.records())
            .collect();
        records.sort_by_key(|&(pattern, _)| pattern);
        let (mut runs, mut starts, mut animals) = (Vec::new(), vec![0], Vec::new());
        for alike in records.chunk_by(|a, b| a.0 == b.0) {
            let (mut captures, mut trials) = (vec![0.0; cells], vec![0.0; cells]);
            for &(_, record) in alike {
                let (first, count) = (record.first(), record.count());
                for occasion in record.captures() {
                    captures[occasion + if occasion > first { marked } else { 0 }] += count;
                }
                let end = match record.released() {
                    true => occasions - 1,
                    false => record.last(),
                };
                // Each of these is a trial in its cell and in all before it in its block.
                trials[first] += count;
                trials[marked + end] += count;
                trials[marked + first] -= count;
            }
            for block in trials.chunks_mut(occasions) {
                (1..occasions)
                    .rev()
                    .for_each(|cell| block[cell - 1] += block[cell]);
            }
            let counts: Vec<_> = captures.into_iter().zip(&trials).collect();
            runs.extend(counts.chunk_by(|a, b| a == b).map(|same| Run {
                cells: same.len(),
                captures: same[0].0,
                misses: same[0].1 - same[0].0,
            }));
            starts.push(runs.len());
            animals.push(trials[0]);
        }
        Self {
            occasions,
            runs,
            starts,
            animals,
            rough,
        }
    }

    /// Hands `visit` each cell with its captures and misses.
    #[inline]
    fn each_cell(&self, pattern: usize, mut visit: impl FnMut(usize, f64, f64)) {
        let mut start = 0;
        for run in &self.runs[self.starts[pattern]..self.starts[pattern + 1]] {
            (start..start + run.cells).for_each(|cell| visit(cell, run.captures, run.misses));
            start += run.cells;
        }
    }

    /// P, the chance of being caught at all.
    pub fn caught(&self, reals: &Reals) -> Real {
        let chances = reals[CAPTURE][..self.occasions].iter();
        chances.fold(Real::new(0.0), |caught, chance| Real {
            value: caught.value + caught.complement * chance.value,
            complement: caught.complement * chance.complement,
        })
    }

    /// The animals never caught that a pattern's animals stand for, n(1 − P)/P, and the variance
    /// that this would have if the chances were known.
    pub fn unseen(&self, pattern: usize, reals: &Reals) -> (f64, f64) {
        let caught = self.caught(reals);
        let unseen = self.animals[pattern] * caught.complement / caught.value;
        (unseen, unseen / caught.value)
    }

    /// Adds `weight` times the slopes of ln(1 − P).
    pub fn add_slopes_of_missing(&self, weight: f64, reals: &Reals, slopes: &mut Slopes) {
        for (slope, chance) in slopes[CAPTURE][..self.occasions]
            .iter_mut()
            .zip(&reals[CAPTURE])
        {
            *slope -= ratio(weight, chance.complement);
        }
    }
}

impl Process for Huggins {
    /// The pattern's [`unseen`](Self::unseen). These are also the first two derivatives of
    /// −n ln P in ln(1 − P).
    type Scratch = (f64, f64);

    fn animals(&self, pattern: usize) -> f64 {
        self.animals[pattern]
    }

    fn start(&self, _: usize, _: usize) -> f64 {
        self.rough
    }

    fn log_likelihood(
        &self,
        pattern: usize,
        reals: &Reals,
        slopes: &mut Slopes,
        unseen: &mut (f64, f64),
    ) -> f64 {
        let mut total = LogSum::new();
        let (chances, own) = (&reals[CAPTURE], &mut slopes[CAPTURE]);
        self.each_cell(pattern, |cell, captures, misses| {
            let chance = chances[cell];
            total.add(captures, chance);
            total.add(misses, chance.opposite());
            own[cell] += ratio(captures, chance.value) - ratio(misses, chance.complement);
        });
        *unseen = self.unseen(pattern, reals);
        self.add_slopes_of_missing(unseen.0, reals, slopes);
        total.total() - self.animals[pattern] * self.caught(reals).ln()
    }

    fn has_curvature(&self) -> bool {
        true
    }

    /// The running gradient is that of ln(1 − P).
    fn curvature(&self, pattern: usize, reals: &Reals, unseen: &(f64, f64), sums: &mut Curvature) {
        self.each_cell(pattern, |cell, captures, mut misses| {
            let (place, Real { value, complement }) = ((CAPTURE, cell), reals[CAPTURE][cell]);
            if cell < self.occasions {
                misses += unseen.0;
                sums.extend_running(place, -complement.recip());
            }
            let bend = ratio(captures, value * value) + ratio(misses, complement * complement);
            sums.add_own(place, -bend);
        });
        sums.add_running_squared(unseen.1);
    }

    fn expected(model: &Model<Self>, coefficients: &[f64]) -> Option<Self> {
        let (huggins, patterns) = (&*model.process, model.patterns.count());
        let cells = model.predictors[CAPTURE].parameter.data.all_cells().len();
        if patterns * cells > MAX_CHANCES {
            return None;
        }
        let mut runs = vec![
            Run {
                cells: 1,
                captures: 0.0,
                misses: 0.0
            };
            patterns * cells
        ];
        model.visit(coefficients, |pattern, reals| {
            let (own, chances) = (&mut runs[pattern * cells..], &reals[CAPTURE]);
            let (mut unmarked, mut marked) = (IDEAL_ANIMALS / huggins.caught(reals).value, 0.0);
            for (first, again) in (cells - huggins.occasions..cells).enumerate() {
                own[again].captures += marked * chances[again].value;
                own[again].misses += marked * chances[again].complement;
                let new = unmarked * chances[first].value;
                (unmarked, marked) = (unmarked - new, marked + new);
                own[first].captures += new;
                own[first].misses += IDEAL_ANIMALS - marked;
            }
        });
        Some(Self {
            runs,
            starts: (0..=patterns).map(|pattern| pattern * cells).collect(),
            animals: vec![IDEAL_ANIMALS; patterns],
            ..*huggins
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Monitor;
    use crate::model::Formula;
    use crate::numeric::assert_close;
    use crate::numeric::optimise::{Likelihood, assert_derivatives};
    use crate::numeric::special::logistic;
    use crate::study::Covariate;

    #[test]
    fn the_likelihood_is_the_sum_over_animals_and_occasions() {
        let animals = [
            ("101", 2.0, 1.5),
            ("010", -1.0, 0.5),
            ("111", 1.0, 0.5),
            ("001", 3.0, 2.0),
        ];
        let mut histories = Histories::new(3).unwrap();
        for (history, count, _) in animals {
            histories
                .push(history.bytes().map(|digit| digit == b'1'), count)
                .unwrap();
        }
        let masses = animals.map(|(.., mass)| Some(mass)).to_vec();
        histories
            .add_covariate("mass", Covariate::Number(masses))
            .unwrap();
        let at = [-0.4, 0.3, -0.2, 0.6];
        let chance = |occasion: usize, mass: f64, marked: bool| {
            logistic(at[0] + at[1] * occasion as f64 + at[2] * mass + at[3] * f64::from(marked))
        };
        let mut wanted = 0.0;
        for (history, count, mass) in animals {
            let trials = if count < 0.0 {
                history.trim_end_matches('0')
            } else {
                history
            };
            for (occasion, digit) in trials.chars().enumerate() {
                let hit = chance(occasion, mass, history[..occasion].contains('1'));
                wanted += count.abs() * if digit == '1' { hit } else { 1.0 - hit }.ln();
            }
            let missed: f64 = (0..3)
                .map(|occasion| 1.0 - chance(occasion, mass, false))
                .product();
            wanted -= count.abs() * (1.0 - missed).ln();
        }

        let formula = Formula::parse("p", "~Time + mass + c").unwrap();
        let likelihood = super::super::model(&histories, &formula, 0.5, &Monitor::new()).unwrap();
        assert_close(likelihood.evaluate(&at, &mut [0.0; 4]), wanted, 1e-12);
        assert_derivatives(&likelihood, &at);
    }
}
