//! Sums and rearrangements of the table of recoveries.

use super::groups::Groups;
use crate::numeric::random::Stream;
use crate::study::{Recoveries, TwoSample};

impl Recoveries {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            released: vec![0.0; rows],
            examined: vec![0.0; columns],
            recaptured: vec![0.0; rows * columns],
        }
    }

    pub fn rows(&self) -> usize {
        self.released.len()
    }

    pub fn columns(&self) -> usize {
        self.examined.len()
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.recaptured[row * self.columns()..][..self.columns()]
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        (0..self.rows()).map(move |row| self.row(row)[column])
    }

    /// The recaptures from each release stratum.
    pub fn row_sums(&self) -> Vec<f64> {
        (0..self.rows())
            .map(|row| self.row(row).iter().sum())
            .collect()
    }

    /// The recaptures in each recovery stratum.
    pub fn column_sums(&self) -> Vec<f64> {
        (0..self.columns())
            .map(|column| self.column(column).sum())
            .collect()
    }

    /// Each release stratum's marked animals that were not seen again.
    pub fn unrecovered(&self) -> Vec<f64> {
        less(&self.released, self.row_sums())
    }

    /// Each recovery stratum's unmarked animals.
    pub fn unmarked(&self) -> Vec<f64> {
        less(&self.examined, self.column_sums())
    }

    /// The study with its strata ignored.
    pub fn totals(&self) -> TwoSample {
        let sum = |counts: &[f64]| counts.iter().sum::<f64>() as u64;
        TwoSample::trusted(
            sum(&self.released),
            sum(&self.examined),
            sum(&self.recaptured),
        )
    }

    /// Counts `animals` released in stratum `row` and examined in stratum `column`; `None` for a
    /// sample that they were not in.
    pub fn add(&mut self, row: Option<usize>, column: Option<usize>, animals: f64) {
        if let Some(row) = row {
            self.released[row] += animals;
        }
        if let Some(column) = column {
            self.examined[column] += animals;
        }
        if let (Some(row), Some(column)) = (row, column) {
            self.recaptured[row * self.examined.len() + column] += animals;
        }
    }

    /// Adds the expected counts of `animals` that have each sample's `(stratum, chance of capture)`.
    pub fn expect(&mut self, first: (usize, f64), second: (usize, f64), animals: f64) {
        self.released[first.0] += animals * first.1;
        self.examined[second.0] += animals * second.1;
        self.recaptured[first.0 * self.examined.len() + second.0] += animals * first.1 * second.1;
    }

    /// A study of `population` animals in which these counts are the expected ones.
    pub fn draw(&self, population: u64, stream: &mut Stream) -> Self {
        let mut study = Self::zeros(self.rows(), self.columns());
        let (mut left, mut expected_left) = (population, population as f64);
        let mut take = |row, column, expected: f64| {
            if expected > 0.0 {
                let animals = stream.binomial(left, expected / expected_left.max(expected));
                study.add(row, column, animals as f64);
                (left, expected_left) = (left - animals, expected_left - expected);
            }
        };
        for (row, unrecovered) in self.unrecovered().into_iter().enumerate() {
            take(Some(row), None, unrecovered);
            for (column, &recaptured) in self.row(row).iter().enumerate() {
                take(Some(row), Some(column), recaptured);
            }
        }
        for (column, unmarked) in self.unmarked().into_iter().enumerate() {
            take(None, Some(column), unmarked);
        }
        study
    }

    /// The table with each group of strata added up.
    pub(super) fn pooled(&self, rows: &Groups, columns: &Groups) -> Self {
        let mut recaptured = Vec::with_capacity(rows.len() * columns.len());
        for down in rows.iter() {
            recaptured.extend(columns.iter().map(|across| {
                let part = |&row: &usize| across.iter().map(|&at| self.row(row)[at]).sum::<f64>();
                down.iter().map(part).sum::<f64>()
            }));
        }
        Self {
            released: rows.sums(&self.released),
            examined: columns.sums(&self.examined),
            recaptured,
        }
    }

    /// The table with the two samples' parts exchanged.
    pub fn swapped(&self) -> Self {
        Self {
            released: self.examined.clone(),
            examined: self.released.clone(),
            recaptured: (0..self.columns()).flat_map(|at| self.column(at)).collect(),
        }
    }

    /// Whether no row of recaptures is a combination of the others. Elimination modulo a large
    /// prime decides this without a tolerance.
    pub fn has_independent_rows(&self) -> bool {
        const PRIME: u128 = (1 << 61) - 1;
        let mut rows: Vec<Vec<u128>> = (0..self.rows())
            .map(|row| {
                self.row(row)
                    .iter()
                    .map(|&count| u128::from(count as u64))
                    .collect()
            })
            .collect();
        while let Some(last) = rows.pop() {
            let Some(pivot) = last.iter().position(|&value| value != 0) else {
                return false;
            };
            for row in rows.iter_mut().filter(|row| row[pivot] != 0) {
                let factor = PRIME - row[pivot];
                for (value, other) in row.iter_mut().zip(&last) {
                    *value = (*value * last[pivot] + other * factor) % PRIME;
                }
            }
        }
        true
    }
}

fn less(wholes: &[f64], mut parts: Vec<f64>) -> Vec<f64> {
    for (part, whole) in parts.iter_mut().zip(wholes) {
        *part = whole - *part;
    }
    parts
}

#[cfg(test)]
mod tests {
    use crate::designs::stratified::tests::table;

    #[test]
    fn dependent_rows_are_told_from_nearly_dependent_ones() {
        let big = 100_000_000_000;
        let test = |last| table(&[big; 3], &[big; 3], &[[1, 2, 3], [big / 10, 5, 0], last]);
        assert!(!test([big / 10 + 2, 9, 6]).has_independent_rows());
        assert!(!test([0, 0, 0]).has_independent_rows());
        assert!(test([big / 10 + 3, 9, 6]).has_independent_rows());
    }
}
