//! Schaefer's estimate, which looks stratified but needs the same assumptions as Petersen's.
//!
//! ```text
//! N = Σᵢⱼ nᵢ cⱼ mᵢⱼ / (mᵢ· m·ⱼ)        var N = Σ x (∂N/∂x)² − N
//! ```
//!
//! Of nᵢ released in stratum i, mᵢⱼ are among the cⱼ examined in stratum j, and a dot is a sum.
//! The variance is the delta method's, over the counts x of animals with each fate: mᵢⱼ, nᵢ − mᵢ·
//! and cⱼ − m·ⱼ. Source: Schaefer (1951), who gave no variance.

use crate::study::Recoveries;

/// The estimate and its standard error; `None` without recaptures.
pub(super) fn estimate(table: &Recoveries) -> Option<(f64, f64)> {
    let (from_row, in_column) = (table.row_sums(), table.column_sums());
    let cells = || {
        let places =
            (0..table.rows()).flat_map(|row| (0..table.columns()).map(move |at| (row, at)));
        places
            .zip(&table.recaptured)
            .filter(|&(_, &count)| count > 0.0)
    };
    let weight = |row: usize, column: usize| {
        table.released[row] / from_row[row] * table.examined[column] / in_column[column]
    };
    // How far N moves with one more released in a row, or examined in a column.
    let (mut by_row, mut by_column) = (vec![0.0; table.rows()], vec![0.0; table.columns()]);
    let mut size = 0.0;
    for ((row, column), count) in cells() {
        let animals = count * weight(row, column);
        size += animals;
        by_row[row] += animals / table.released[row];
        by_column[column] += animals / table.examined[column];
    }
    let (unrecovered, unmarked) = (table.unrecovered(), table.unmarked());
    let once = (unrecovered.iter().zip(&by_row)).chain(unmarked.iter().zip(&by_column));
    let twice = cells().map(|((row, column), count)| {
        let slope = weight(row, column)
            - by_row[row] * unrecovered[row] / from_row[row]
            - by_column[column] * unmarked[column] / in_column[column];
        count * slope * slope
    });
    let squares: f64 = once
        .map(|(count, slope)| count * slope * slope)
        .chain(twice)
        .sum();
    (size > 0.0).then(|| (size, (squares - size).max(0.0).sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::stratified::tests::{sockeye, table};
    use crate::numeric::assert_close;

    #[test]
    fn schaefers_sockeye_are_47_886() {
        assert_eq!(estimate(&sockeye()).unwrap().0.round(), 47_886.0);
    }

    #[test]
    fn one_cell_has_petersens_variance() {
        let (size, se) = estimate(&table(&[50], &[41], &[[6]])).unwrap();
        assert_close(size, 50.0 * 41.0 / 6.0, 1e-14);
        assert_close(se * se, 50.0 * 41.0 * 44.0 * 35.0 / 216.0, 1e-13);
    }

    #[test]
    fn the_variance_matches_numerical_slopes() {
        let table = sockeye();
        let (size, se) = estimate(&table).unwrap();
        let term = |row, column, count: f64| {
            let mut moved = table.clone();
            moved.add(row, column, 1e-6);
            count * ((estimate(&moved).unwrap().0 - size) / 1e-6).powi(2)
        };
        let rows = (0..8).map(|row| term(Some(row), None, table.unrecovered()[row]));
        let columns = (0..9).map(|column| term(None, Some(column), table.unmarked()[column]));
        let cells = (0..72).map(|at| term(Some(at / 9), Some(at % 9), table.recaptured[at]));
        assert_close(
            se * se,
            rows.chain(columns).chain(cells).sum::<f64>() - size,
            1e-5,
        );
    }
}
