//! Half the deviance of Darroch's model, as a function of the odds alone.
//!
//! The recaptures mᵢⱼ are Poisson with means θᵢⱼ, and the unmarked uⱼ with means Σᵢ βᵢθᵢⱼ, where βᵢ
//! are the `odds` against being tagged in release stratum i. Eliminating θ leaves
//!
//! ```text
//! D(β) = Σⱼ max { Σᵢ mᵢⱼ ln(1 + βᵢλⱼ) + uⱼ ln(1 − λⱼ) }    over −1/max(β) ≤ λⱼ ≤ 1
//! ```
//!
//! λⱼ is the column's `tilt`, and θᵢⱼ = mᵢⱼ/(1 + βᵢλⱼ). At the least tilt, the empty cell in the row
//! of the largest odds takes up the unmarked animals that the other cells cannot explain. Which
//! row that is changes with β, so D can have several minima.

use crate::numeric::nonnegative::{Derivatives, Objective};
use crate::study::Recoveries;

pub(super) struct Deviance {
    columns: Vec<Column>,
}

struct Column {
    /// The rows with recaptures, and how many.
    cells: Vec<(usize, f64)>,
    unmarked: f64,
}

/// A column's best tilt.
#[derive(Clone, Copy)]
enum Tilt {
    Free(f64),
    /// Held at −1 over the odds of this row.
    Least(usize),
    /// Held at 1, since the column has no unmarked animals.
    Most,
}

impl Tilt {
    fn value(self, odds: &[f64]) -> f64 {
        match self {
            Self::Free(tilt) => tilt,
            Self::Least(row) => -1.0 / odds[row],
            Self::Most => 1.0,
        }
    }
}

impl Column {
    /// Σ βᵢθᵢⱼ over the cells with recaptures, and minus its slope in the tilt.
    fn explained(&self, odds: &[f64], tilt: f64) -> (f64, f64) {
        self.cells
            .iter()
            .fold((0.0, 0.0), |(sum, fall), &(row, count)| {
                let ratio = odds[row] / (1.0 + odds[row] * tilt);
                (sum + count * ratio, fall + count * ratio * ratio)
            })
    }

    /// `largest` is the row of the largest odds.
    fn tilt(&self, odds: &[f64], largest: usize) -> Tilt {
        if self.unmarked == 0.0 {
            return Tilt::Most;
        }
        let least = -1.0 / odds[largest];
        let can_rest = self
            .cells
            .iter()
            .all(|&(row, _)| 1.0 + odds[row] * least > 1e-14);
        if can_rest && self.explained(odds, least).0 * (1.0 - least) <= self.unmarked {
            return Tilt::Least(largest);
        }
        // u/Σβθ − (1 − λ) is concave and nearly straight, so Newton's method takes a few steps.
        let mut tilt = 0.0;
        for _ in 0..100 {
            let (sum, fall) = self.explained(odds, tilt);
            let ratio = self.unmarked / sum;
            let step = (1.0 - tilt - ratio) / (ratio * fall / sum + 1.0);
            let room = tilt - least;
            tilt += step.max(-0.9 * room);
            if step.abs() <= 1e-8 * room.min(1.0 - tilt) {
                break;
            }
        }
        Tilt::Free(tilt)
    }

    fn value(&self, odds: &[f64], tilt: f64) -> f64 {
        let marked = self
            .cells
            .iter()
            .map(|&(row, count)| count * (odds[row] * tilt).ln_1p());
        let unmarked = if self.unmarked > 0.0 {
            self.unmarked * (-tilt).ln_1p()
        } else {
            0.0
        };
        marked.sum::<f64>() + unmarked
    }

    /// Adds this column's share of the derivatives, allowing for how its tilt moves with the odds.
    fn add_slopes(&self, odds: &[f64], held: Tilt, derivatives: &mut Derivatives) {
        let tilt = held.value(odds);
        let cross = |&(row, count): &(usize, f64)| (row, count / (1.0 + odds[row] * tilt).powi(2));
        for (row, weight) in self.cells.iter().map(cross) {
            derivatives.gradient[row] += tilt * weight * (1.0 + odds[row] * tilt);
            derivatives.add(row, row, -tilt * tilt * weight);
        }
        let (sum, fall) = self.explained(odds, tilt);
        let bend = fall + self.unmarked / (1.0 - tilt).powi(2);
        match held {
            Tilt::Free(_) => {
                for (index, (row, weight)) in self.cells.iter().map(cross).enumerate() {
                    for (other, second) in self.cells[..=index].iter().map(cross) {
                        derivatives.add(row, other, weight * second / bend);
                    }
                }
            }
            Tilt::Least(largest) => {
                let (excess, moves) = (sum - self.unmarked / (1.0 - tilt), tilt * tilt);
                derivatives.gradient[largest] += excess * moves;
                derivatives.add(
                    largest,
                    largest,
                    moves * (2.0 * excess * tilt - bend * moves),
                );
                for (row, weight) in self.cells.iter().map(cross) {
                    derivatives.add(row, largest, weight * moves);
                }
            }
            Tilt::Most => {}
        }
    }

    /// Σ(observed − fitted)²/fitted.
    fn pearson(&self, odds: &[f64], held: Tilt) -> f64 {
        let tilt = held.value(odds);
        let term = |count: f64, shift: f64| count * shift * shift / (1.0 + shift);
        let cells = self
            .cells
            .iter()
            .map(|&(row, count)| term(count, odds[row] * tilt));
        let explained = self.explained(odds, tilt).0;
        cells.sum::<f64>()
            + match held {
                Tilt::Free(_) => term(self.unmarked, -tilt),
                Tilt::Least(_) => {
                    term(self.unmarked, -tilt) - tilt * (self.unmarked / (1.0 - tilt) - explained)
                }
                Tilt::Most => explained,
            }
    }
}

impl Deviance {
    pub fn new(table: &Recoveries) -> Self {
        let column = |(index, unmarked)| Column {
            cells: table
                .column(index)
                .enumerate()
                .filter(|cell| cell.1 > 0.0)
                .collect(),
            unmarked,
        };
        Self {
            columns: table
                .unmarked()
                .into_iter()
                .enumerate()
                .map(column)
                .collect(),
        }
    }

    /// Pearson's statistic of fit.
    pub fn pearson(&self, odds: &[f64]) -> f64 {
        let largest = largest(odds);
        let term = |column: &Column| column.pearson(odds, column.tilt(odds, largest));
        self.columns.iter().map(term).sum()
    }
}

impl Objective for Deviance {
    fn evaluate(&self, odds: &[f64], derivatives: &mut Derivatives) -> f64 {
        let largest = largest(odds);
        derivatives.clear();
        if odds[largest] == 0.0 && self.columns.iter().any(|column| column.unmarked > 0.0) {
            return f64::INFINITY;
        }
        let mut value = 0.0;
        for column in &self.columns {
            let tilt = column.tilt(odds, largest);
            value += column.value(odds, tilt.value(odds));
            column.add_slopes(odds, tilt, derivatives);
        }
        value
    }
}

fn largest(odds: &[f64]) -> usize {
    (0..odds.len()).fold(
        0,
        |best, row| if odds[row] > odds[best] { row } else { best },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::stratified::tests::{sockeye, table};
    use crate::numeric::assert_close;
    use crate::numeric::special::x_ln_y;

    #[test]
    fn one_row_has_the_deviance_of_binomials() {
        let deviance = Deviance::new(&table(&[90], &[50, 30, 4], &[[10, 0, 4]]));
        let column = |marked: f64, examined: f64| {
            let unmarked = examined - marked;
            x_ln_y(marked, marked / (0.2 * examined))
                + x_ln_y(unmarked, unmarked / (0.8 * examined))
        };
        let wanted = column(10.0, 50.0) + column(0.0, 30.0) + column(4.0, 4.0);
        assert_close(
            deviance.evaluate(&[4.0], &mut Derivatives::new(1)),
            wanted,
            1e-13,
        );
        assert_close(deviance.pearson(&[4.0]), 30.0 / 4.0 + 4.0 * 4.0, 1e-13);
    }

    #[test]
    fn the_derivatives_match_differences_with_free_and_held_tilts() {
        let deviance = Deviance::new(&sockeye());
        let odds = [3.0, 6.0, 9.0, 14.0, 25.0, 40.0, 60.0, 400.0];
        let (mut here, mut up, mut down) = (
            Derivatives::new(8),
            Derivatives::new(8),
            Derivatives::new(8),
        );
        deviance.evaluate(&odds, &mut here);
        for row in 0..8 {
            let step = 1e-5 * odds[row];
            let (mut above, mut below) = (odds, odds);
            above[row] += step;
            below[row] -= step;
            let rise = deviance.evaluate(&above, &mut up) - deviance.evaluate(&below, &mut down);
            assert_close(here.gradient[row], rise / (2.0 * step), 1e-5);
            for other in 0..8 {
                let change = (up.gradient[other] - down.gradient[other]) / (2.0 * step);
                assert!((here.curvature(row, other) - change).abs() < 1e-7 + 1e-5 * change.abs());
            }
        }
    }
}
