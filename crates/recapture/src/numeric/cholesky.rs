//! Cholesky's factor of a symmetric matrix, which passes over each column that the columns before
//! it already span. nalgebra's gives up at such a column, and so cannot find a rank.

use super::dot;

/// Where the cell in that row and column of a symmetric matrix is in its lower triangle.
pub(super) fn place(row: usize, column: usize) -> usize {
    let (row, column) = (row.max(column), row.min(column));
    row * (row + 1) / 2 + column
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Cholesky {
    /// The factor's lower triangle, row after row. Each diagonal entry is kept as its reciprocal,
    /// or as 0 for a column passed over.
    lower: Vec<f64>,
}

impl Cholesky {
    /// A column is passed over if less than `tolerance` of its square is left unexplained.
    pub fn new(size: usize, tolerance: f64, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut factor = Self {
            lower: vec![0.0; place(size, 0)],
        };
        for row in 0..size {
            factor.fill_row(row, tolerance, &entry);
        }
        factor
    }

    /// Factors another matrix in the same memory. Gives up, with false, unless it is positive
    /// definite.
    pub fn refactor(
        &mut self,
        size: usize,
        tolerance: f64,
        entry: impl Fn(usize, usize) -> f64,
    ) -> bool {
        self.lower.resize(place(size, 0), 0.0);
        (0..size).all(|row| self.fill_row(row, tolerance, &entry))
    }

    /// Whether the column is kept.
    fn fill_row(
        &mut self,
        index: usize,
        tolerance: f64,
        entry: impl Fn(usize, usize) -> f64,
    ) -> bool {
        let (mut above, rest) = self.lower.split_at_mut(place(index, 0));
        let row = &mut rest[..=index];
        for column in 0..index {
            let (earlier, later) = above.split_at_mut(column + 1);
            row[column] = (entry(index, column) - dot(&row[..column], earlier)) * earlier[column];
            above = later;
        }
        let square = entry(index, index);
        let left = square - dot(&row[..index], row);
        let is_kept = left > tolerance * square;
        row[index] = if is_kept { left.sqrt().recip() } else { 0.0 };
        is_kept
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.lower[place(index, 0)..=place(index, index)]
    }

    /// Whether the columns before this one span it.
    pub fn is_redundant(&self, column: usize) -> bool {
        self.row(column)[column] == 0.0
    }

    /// The last diagonal entry of the matrix's inverse.
    pub fn last_of_inverse(&self) -> f64 {
        self.lower.last().map_or(f64::NAN, |scale| scale * scale)
    }

    /// Solves the equations with right-hand side `values`, with 0 for each column passed over.
    pub fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        self.solve_in_place(&mut values);
        values
    }

    /// Replaces b by A⁻¹b, and gives b′A⁻¹b.
    pub fn solve_in_place(&self, values: &mut [f64]) -> f64 {
        for index in 0..values.len() {
            let row = self.row(index);
            values[index] = (values[index] - dot(&row[..index], values)) * row[index];
        }
        let form = dot(values, values);
        for index in (0..values.len()).rev() {
            let row = self.row(index);
            let value = values[index] * row[index];
            values[index] = value;
            for (earlier, entry) in values.iter_mut().zip(&row[..index]) {
                *earlier -= value * entry;
            }
        }
        form
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_column_that_is_the_sum_of_two_others_is_passed_over() {
        let columns = [[1., 0., 1.], [0., 1., 1.], [1., 1., 2.], [1., 1., 0.]];
        let factor = Cholesky::new(4, 1e-10, |a, b| dot(&columns[a], &columns[b]));
        let redundant = [0, 1, 2, 3].map(|column| factor.is_redundant(column));
        assert_eq!(redundant, [false, false, true, false]);
        // The first column, twice the second and three times the last.
        let target = [4., 5., 3.];
        let solved = factor.solve(columns.iter().map(|column| dot(column, &target)).collect());
        for (got, wanted) in solved.into_iter().zip([1., 2., 0., 3.]) {
            assert_close(got, wanted, 1e-12);
        }
        assert_close(factor.last_of_inverse(), 0.75, 1e-12);
    }

    #[test]
    fn refactoring_tells_whether_a_matrix_is_positive_definite() {
        let mut factor = Cholesky::default();
        assert!(!factor.refactor(2, 1e-13, |a, b| [[1., 2.], [2., 1.]][a][b]));
        assert!(factor.refactor(2, 1e-13, |a, b| [[2., 1.], [1., 2.]][a][b]));
        assert_close(factor.solve_in_place(&mut [3.0, 3.0]), 6.0, 1e-12);
    }
}
