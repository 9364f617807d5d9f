//! Pearson's χ² test of independence, with no continuity correction.

/// The test of one table. Empty rows and columns are left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pearson {
    pub statistic: f64,
    /// 0 if fewer than two rows or two columns hold anything.
    pub df: f64,
    /// The smallest expected count, which is 0 if a row or a column is empty.
    pub least_expected: f64,
}

/// Tests a table given as rows of equal length.
pub(crate) fn pearson(rows: &[impl AsRef<[f64]>]) -> Pearson {
    let width = rows.first().map_or(0, |row| row.as_ref().len());
    let across: Vec<f64> = rows.iter().map(|row| row.as_ref().iter().sum()).collect();
    let down: Vec<f64> = (0..width)
        .map(|column| rows.iter().map(|row| row.as_ref()[column]).sum())
        .collect();
    let total = across.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let (mut statistic, mut least_expected) = (0.0, total);
    for (row, row_total) in rows.iter().zip(&across) {
        for (count, column_total) in row.as_ref().iter().zip(&down) {
            let expected = row_total * column_total / total;
            least_expected = least_expected.min(expected);
            if expected > 0.0 {
                statistic += (count - expected).powi(2) / expected;
            }
        }
    }
    let free = |totals: &[f64]| totals.iter().filter(|&&sum| sum > 0.0).skip(1).count();
    Pearson {
        statistic,
        df: (free(&across) * free(&down)) as f64,
        least_expected,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_fourfold_table_matches_the_short_formula() {
        let test = pearson(&[[10.0, 20.0], [30.0, 40.0]]);
        let wanted = 100.0 * 200.0 * 200.0 / (30.0 * 70.0 * 40.0 * 60.0);
        assert_close(test.statistic, wanted, 1e-12);
        assert_eq!((test.df, test.least_expected), (1.0, 12.0));
    }

    #[test]
    fn an_empty_column_costs_its_degree_of_freedom() {
        let test = pearson(&[[10.0, 0.0, 20.0], [30.0, 0.0, 40.0]]);
        assert_eq!((test.df, test.least_expected), (1.0, 0.0));
        assert_eq!(pearson(&[[0.0; 2]; 2]).df, 0.0);
    }
}
