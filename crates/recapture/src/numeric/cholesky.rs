//! Cholesky's factor of a matrix of cross-products, which passes over each column that the columns
//! before it already span. nalgebra's gives up at such a column, and so cannot find a rank.

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub(crate) struct Cholesky {
    /// The factor by rows, square.
    lower: Vec<f64>,
    /// One over each diagonal entry of the factor, or 0 for a column passed over.
    scales: Vec<f64>,
}

impl Cholesky {
    /// A column is passed over if less than `tolerance` of its square is left unexplained.
    pub fn new(size: usize, tolerance: f64, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut lower = vec![0.0; size * size];
        let mut scales = Vec::with_capacity(size);
        for index in 0..size {
            let (above, rest) = lower.split_at_mut(index * size);
            let row = &mut rest[..index];
            for (column, (earlier, scale)) in above.chunks_exact(size).zip(&scales).enumerate() {
                row[column] = (entry(index, column) - dot(&row[..column], earlier)) * scale;
            }
            let square = entry(index, index);
            let left = square - dot(row, row);
            let is_new = left > tolerance * square;
            scales.push(if is_new { left.sqrt().recip() } else { 0.0 });
        }
        Self { lower, scales }
    }

    /// Whether the columns before this one span it.
    pub fn is_redundant(&self, column: usize) -> bool {
        self.scales[column] == 0.0
    }

    /// The last diagonal entry of the matrix's inverse.
    pub fn last_of_inverse(&self) -> f64 {
        self.scales.last().map_or(f64::NAN, |scale| scale * scale)
    }

    /// Solves the equations with right-hand side `values`, with 0 for each column passed over.
    pub fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        let size = self.scales.len();
        let row = |index: usize| &self.lower[index * size..][..index];
        for index in 0..size {
            values[index] = (values[index] - dot(row(index), &values)) * self.scales[index];
        }
        for index in (0..size).rev() {
            let value = values[index] * self.scales[index];
            values[index] = value;
            for (earlier, entry) in values.iter_mut().zip(row(index)) {
                *earlier -= value * entry;
            }
        }
        values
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
}
