//! Huggins's likelihood, given that each animal was caught, with exact derivatives.
//!
//! ```text
//! ℓ = β·T − Σ trials · ln(1 + eˣᵝ) − Σ animals · ln P
//! ```
//!
//! T adds up the design's rows over all captures, so after one pass over the histories only each
//! animal's first capture and last trial matter. Cell j is occasion j before the first capture.
//! If the formula has `c`, cell t + j is occasion j after it.

use std::cell::RefCell;

use nalgebra::DMatrix;

use crate::Monitor;
use crate::model::{Matrix, Profiles};
use crate::numeric::optimise::Likelihood;
use crate::study::Histories;

/// Animals of one profile whose trials began and ended alike.
#[derive(Debug, Clone, Copy)]
struct Spell {
    profile: usize,
    first: usize,
    /// The last occasion on which they were at large.
    end: usize,
    animals: f64,
}

pub(super) struct Conditional<'a> {
    matrix: &'a Matrix,
    occasions: usize,
    cells: usize,
    totals: Vec<f64>,
    /// In order of profile.
    spells: Vec<Spell>,
    monitor: &'a Monitor,
    /// The last parameters evaluated and their information, which costs little in the same pass.
    latest: RefCell<(Vec<f64>, DMatrix<f64>)>,
}

/// What one profile adds to the estimate of the population.
pub(super) struct Share<'a> {
    pub profile: usize,
    pub animals: f64,
    /// (1 − P)/P: the animals missed for each one caught.
    pub missed: f64,
    /// Σ pⱼ xⱼ over the cells before first capture.
    pub exposure: &'a [f64],
}

impl<'a> Conditional<'a> {
    pub fn new(
        histories: &Histories,
        profiles: &Profiles,
        matrix: &'a Matrix,
        cells: usize,
        monitor: &'a Monitor,
    ) -> Self {
        let occasions = histories.occasions();
        let mut totals = vec![0.0; matrix.columns()];
        let mut spells = vec![];
        for pattern in profiles.collapse(histories) {
            let (record, first) = (pattern.record, pattern.record.first());
            for occasion in record.captures() {
                let cell = occasion
                    + if occasion > first {
                        cells - occasions
                    } else {
                        0
                    };
                matrix.accumulate(pattern.profile, cell, pattern.count, &mut totals);
            }
            spells.push(Spell {
                profile: pattern.profile,
                first,
                end: if record.released() {
                    occasions - 1
                } else {
                    record.last()
                },
                animals: pattern.count,
            });
        }
        let key = |spell: &Spell| (spell.profile, spell.first, spell.end);
        spells.sort_by_key(key);
        spells.dedup_by(|next, kept| {
            let is_same = key(next) == key(kept);
            kept.animals += if is_same { next.animals } else { 0.0 };
            is_same
        });
        Self {
            matrix,
            occasions,
            cells,
            totals,
            spells,
            monitor,
            latest: RefCell::default(),
        }
    }

    fn by_profile(&self) -> impl Iterator<Item = &[Spell]> {
        self.spells.chunk_by(|a, b| a.profile == b.profile)
    }

    /// Each profile with its number of animals.
    pub fn animals(&self) -> impl Iterator<Item = (usize, f64)> {
        let count = |spells: &[Spell]| spells.iter().map(|spell| spell.animals).sum();
        self.by_profile()
            .map(move |spells| (spells[0].profile, count(spells)))
    }

    /// Visits each profile's share in the estimate.
    pub fn shares(&self, at: &[f64], mut visit: impl FnMut(Share)) {
        let mut exposure = vec![0.0; at.len()];
        for spells in self.by_profile() {
            let (profile, mut caught) = (spells[0].profile, 0.0);
            exposure.fill(0.0);
            for cell in 0..self.occasions {
                let odds = bounded_exp(self.matrix.predict(profile, cell, at));
                caught += odds + caught * odds;
                self.matrix
                    .accumulate(profile, cell, odds / (1.0 + odds), &mut exposure);
            }
            visit(Share {
                profile,
                animals: spells.iter().map(|spell| spell.animals).sum(),
                missed: 1.0 / caught,
                exposure: &exposure,
            });
        }
    }

    /// Fills in the trials of each cell, and returns the number of animals.
    fn count_trials(&self, spells: &[Spell], trials: &mut [f64]) -> f64 {
        trials.fill(0.0);
        let marked = self.cells - self.occasions;
        for spell in spells {
            trials[spell.first] += spell.animals;
            trials[marked + spell.end] += spell.animals;
            trials[marked + spell.first] -= spell.animals;
        }
        for block in trials.chunks_mut(self.occasions) {
            for cell in (1..block.len()).rev() {
                block[cell - 1] += block[cell];
            }
        }
        trials[0]
    }

    fn add_profile(&self, spells: &[Spell], at: &[f64], pass: &mut Pass) {
        let animals = self.count_trials(spells, &mut pass.trials);
        pass.rows.clear();
        for (cell, odds) in pass.odds.iter_mut().enumerate() {
            let start = pass.rows.len();
            pass.rows
                .extend(self.matrix.entries(spells[0].profile, cell));
            let row = pass.rows[start..].iter();
            *odds = bounded_exp(row.map(|&(column, x)| x * at[column]).sum());
        }
        let unmarked = pass.odds[..self.occasions].iter();
        let missed = 1.0 / unmarked.fold(0.0, |caught, odds| caught + odds + caught * odds);
        pass.value += animals * missed.ln_1p() - weighted_ln_1p(&pass.odds, &pass.trials);

        let size = at.len();
        pass.exposure.fill(0.0);
        for (cell, row) in pass.rows.chunks(pass.rows.len() / self.cells).enumerate() {
            let is_unmarked = f64::from(cell < self.occasions);
            let miss = 1.0 / (1.0 + pass.odds[cell]);
            let chance = pass.odds[cell] * miss;
            let expected = (pass.trials[cell] + is_unmarked * animals * missed) * chance;
            for (place, &(column, x)) in row.iter().enumerate().filter(|(_, entry)| entry.1 != 0.0)
            {
                pass.expected[column] += expected * x;
                pass.exposure[column] += is_unmarked * chance * x;
                let sums = &mut pass.information[column * size..][..size];
                for &(earlier, y) in &row[..=place] {
                    sums[earlier] += expected * miss * x * y;
                }
            }
        }
        let weight = animals * missed * (1.0 + missed);
        for (column, sums) in pass.information.chunks_exact_mut(size).enumerate() {
            let factor = weight * pass.exposure[column];
            for (sum, other) in sums[..=column].iter_mut().zip(&pass.exposure) {
                *sum -= factor * other;
            }
        }
    }
}

/// The sums of one evaluation, and scratch space for each profile.
struct Pass {
    value: f64,
    expected: Vec<f64>,
    /// The upper triangle, by columns.
    information: Vec<f64>,
    trials: Vec<f64>,
    odds: Vec<f64>,
    rows: Vec<(usize, f64)>,
    exposure: Vec<f64>,
}

impl Likelihood for Conditional<'_> {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        let size = at.len();
        let mut pass = Pass {
            value: at.iter().zip(&self.totals).map(|(a, b)| a * b).sum(),
            expected: vec![0.0; size],
            information: vec![0.0; size * size],
            trials: vec![0.0; self.cells],
            odds: vec![0.0; self.cells],
            rows: vec![],
            exposure: vec![0.0; size],
        };
        for spells in self.by_profile() {
            if self.monitor.check().is_err() {
                return f64::NAN;
            }
            self.add_profile(spells, at, &mut pass);
        }
        for (column, slope) in gradient.iter_mut().enumerate() {
            *slope = self.totals[column] - pass.expected[column];
        }
        let mut information = DMatrix::from_vec(size, size, pass.information);
        information.fill_lower_triangle_with_upper_triangle();
        self.latest.replace((at.to_vec(), information));
        pass.value
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        if self.latest.borrow().0 != at && self.evaluate(at, &mut vec![0.0; at.len()]).is_nan() {
            return Some(DMatrix::from_element(at.len(), at.len(), f64::NAN));
        }
        Some(self.latest.borrow().1.clone())
    }
}

/// exp, kept from reaching 0, so that a certain miss cannot meet a certain capture as 0 · ∞.
fn bounded_exp(log_odds: f64) -> f64 {
    log_odds.max(-700.0).exp()
}

/// Σ weight · ln(1 + odds), with one logarithm for each run of equal weights.
fn weighted_ln_1p(odds: &[f64], weights: &[f64]) -> f64 {
    let (mut sum, mut excess) = (0.0, 0.0);
    for (cell, (odds, weight)) in odds.iter().zip(weights).enumerate() {
        excess += odds + excess * odds;
        if excess > 1e100 || weights.get(cell + 1) != Some(weight) {
            sum += weight * std::mem::take::<f64>(&mut excess).ln_1p();
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::super::Design;
    use super::*;
    use crate::model::Formula;
    use crate::numeric::assert_close;
    use crate::numeric::optimise::assert_derivatives;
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
        let (design, monitor) = (Design::new(&histories, &formula).unwrap(), Monitor::new());
        let likelihood =
            Conditional::new(&histories, &design.profiles, &design.matrix, 6, &monitor);
        assert_close(likelihood.evaluate(&at, &mut [0.0; 4]), wanted, 1e-12);
        assert_derivatives(&likelihood, &at);
    }
}
