//! Whether the strata may be ignored, and whether Darroch's model fits.
//!
//! The pooled estimate is sound if every release stratum has the same chance of recovery, or if
//! every recovery stratum has the same share marked. Either is enough. Source: Arnason, Kirby,
//! Schwarz and Irvine (1996).

use super::darroch::Mle;
use crate::Check;
use crate::numeric::distributions::chi_square_tail;
use crate::study::Recoveries;

pub(super) const GOODNESS_OF_FIT: &str = "goodness-of-fit";

/// The two tests, less any that the table is too small for.
pub(super) fn pooling_tests(table: &Recoveries) -> Vec<Check> {
    let mixing = equal_shares(&table.row_sums(), &table.released).map(|(statistic, df)| {
        chi_square(
            "complete-mixing",
            (statistic, df),
            "Marked animals from every release stratum were about equally likely to be recovered",
            "Marked animals from some release strata were more likely to be recovered than others",
        )
    });
    let proportions = equal_shares(&table.column_sums(), &table.examined).map(|(statistic, df)| {
        chi_square(
            "equal-proportions",
            (statistic, df),
            "The share of marked animals was about the same in every recovery stratum",
            "The share of marked animals differed between recovery strata",
        )
    });
    mixing.into_iter().chain(proportions).collect()
}

/// A square table leaves nothing to test.
pub(super) fn goodness_of_fit(fit: &Mle) -> Option<Check> {
    (fit.pearson.1 > 0.0 && fit.pearson.0.is_finite()).then(|| {
        chi_square(
            GOODNESS_OF_FIT,
            fit.pearson,
            "Darroch's model fits the table",
            "Darroch's model does not fit the table: strata that differ may have been pooled, or \
             animals entered without passing where they could be marked",
        )
    })
}

fn chi_square(name: &str, (statistic, df): (f64, f64), passed: &str, failed: &str) -> Check {
    Check::new(
        name,
        statistic,
        Some(df),
        chi_square_tail(statistic, df),
        passed,
        failed,
    )
}

/// Pearson's statistic for one share in all strata, and its degrees of freedom.
fn equal_shares(parts: &[f64], wholes: &[f64]) -> Option<(f64, f64)> {
    let share = parts.iter().sum::<f64>() / wholes.iter().sum::<f64>();
    let squares = parts
        .iter()
        .zip(wholes)
        .map(|(part, whole)| (part - share * whole).powi(2) / whole);
    let statistic = if share < 1.0 {
        squares.sum::<f64>() / (share * (1.0 - share))
    } else {
        0.0
    };
    (parts.len() > 1 && share > 0.0).then(|| (statistic, (parts.len() - 1) as f64))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::stratified::tests::{sockeye, table};
    use crate::numeric::assert_close;

    #[test]
    fn the_sockeye_fail_both_tests() {
        let tests = pooling_tests(&sockeye());
        assert_close(tests[0].statistic.unwrap(), 18.706_08, 1e-6);
        assert_close(tests[1].statistic.unwrap(), 141.925_9, 1e-6);
        assert_eq!((tests[0].df, tests[1].df), (Some(7.0), Some(8.0)));
        assert!(tests.iter().all(Check::failed));
    }

    #[test]
    fn one_stratum_or_no_recapture_gives_no_test() {
        assert_eq!(pooling_tests(&table(&[50], &[30, 11], &[[2, 4]])).len(), 1);
        assert!(pooling_tests(&table(&[50, 9], &[30, 11], &[[0, 0]; 2])).is_empty());
    }
}
