//! Darroch's estimate by maximum likelihood, for a table with no more rows than columns.
//!
//! ```text
//! Nᵢ = nᵢ (1 + βᵢ)        var N = ψ′Vψ + Σ ψᵢ βᵢ (1 + βᵢ)
//! ```
//!
//! Of the nᵢ released in stratum i, ψᵢ were not seen again. The `odds` βᵢ against being tagged there
//! minimise the [deviance], and V is the inverse of its Hessian. Sources: Darroch (1961); Plante,
//! Rivest and Tremblay (1998).

mod deviance;

mod profile;

use crate::inference::{Failure, Value};
use crate::numeric::cholesky::Cholesky;
use crate::numeric::dot;
use crate::numeric::nonnegative::{Derivatives, Minimum, Objective, minimise};
use crate::study::Recoveries;
use crate::{Monitor, Result};
use deviance::Deviance;

pub(super) use profile::limits;

/// The most tagging probabilities that are fitted.
pub(super) const MAX_ROWS: usize = 150;

/// With more rows than this, only those with the fewest recaptures get starts of their own.
const MAX_RAISED: usize = 12;

/// Odds below this are 0 but for rounding.
const NEGLIGIBLE: f64 = 1e-13;

/// How hard to look for the highest peak.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Search {
    /// From the pooled estimate alone, to rank poolings.
    Quick,
    Thorough,
}

pub(super) const NO_RECAPTURES: Failure = Failure::NotEstimable("no marked animal was recaptured");
const SINGULAR: Failure = Failure::NotEstimable("the table is singular: pool some strata");
const TOO_LARGE: Failure =
    Failure::NotEstimable("more than 150 strata cannot be fitted: pool some");
const NOT_CONVERGED: Failure = Failure::NotConverged("the fit did not converge: pool some strata");

pub(super) type Attempt = Result<Mle, Failure>;

/// The maximum likelihood estimates.
#[derive(Debug, Clone)]
pub(super) struct Mle {
    pub odds: Vec<f64>,
    pub size: f64,
    /// There is none at the boundary, or where the likelihood is flat.
    pub se: Option<f64>,
    pub deviance: f64,
    /// Pearson's statistic of fit, and its degrees of freedom.
    pub pearson: (f64, f64),
    /// The Hessian, if the odds are positive and it is positive definite.
    information: Option<Cholesky>,
}

impl Mle {
    pub fn value(&self) -> Value {
        let value = Value::point(self.size).with_se(self.se);
        match self.is_at_boundary() {
            true => value.at_boundary("a capture probability is stuck at 1"),
            false => value,
        }
    }

    /// Whether some stratum's probability of capture is 1.
    pub fn is_at_boundary(&self) -> bool {
        self.odds.contains(&0.0)
    }

    /// Whether every stratum has an ordinary estimate with a standard error.
    pub fn is_regular(&self) -> bool {
        self.information.is_some()
    }

    /// Vᵢᵢ, if the fit is regular.
    pub fn odds_variance(&self, row: usize) -> Option<f64> {
        let mut unit = vec![0.0; self.odds.len()];
        unit[row] = 1.0;
        self.variance_of(unit)
    }

    fn variance_of(&self, mut weights: Vec<f64>) -> Option<f64> {
        (self.information.as_ref()).map(|factor| factor.solve_in_place(&mut weights))
    }
}

/// The fit to a table with no empty row or column.
pub(super) fn fit(table: &Recoveries, search: Search, monitor: &Monitor) -> Result<Attempt> {
    if table.totals().recaptured() == 0 {
        return Ok(Err(NO_RECAPTURES));
    }
    if table.rows() > MAX_ROWS {
        return Ok(Err(TOO_LARGE));
    }
    if table.rows() > table.columns() || !table.has_independent_rows() {
        return Ok(Err(SINGULAR));
    }
    let deviance = Deviance::new(table);
    let lowest = lowest(table, &deviance, search, monitor)?;
    if !lowest.converged {
        return Ok(Err(NOT_CONVERGED));
    }
    let tidy = |odds: f64| if odds < NEGLIGIBLE { 0.0 } else { odds };
    let odds: Vec<f64> = lowest.at.into_iter().map(tidy).collect();
    let mut derivatives = Derivatives::new(odds.len());
    deviance.evaluate(&odds, &mut derivatives);
    let unrecovered = table.unrecovered();
    let mut fit = Mle {
        // At the minimum this is Σ nᵢ(1 + βᵢ), but rounding cannot take it below the number seen.
        size: table.totals().seen() as f64 + dot(&unrecovered, &odds),
        se: None,
        deviance: 2.0 * lowest.value.max(0.0),
        pearson: (
            deviance.pearson(&odds),
            (table.columns() - table.rows()) as f64,
        ),
        information: derivatives.factor().filter(|_| !odds.contains(&0.0)),
        odds,
    };
    let scatter = scatter(&unrecovered, &fit.odds);
    fit.se = fit
        .variance_of(unrecovered)
        .map(|of_odds| (scatter + of_odds).sqrt());
    Ok(Ok(fit))
}

/// Σ ψᵢ βᵢ (1 + βᵢ): the variance of the number never seen, were the odds known.
fn scatter(unrecovered: &[f64], odds: &[f64]) -> f64 {
    (unrecovered.iter().zip(odds))
        .map(|(count, odds)| count * odds * (1.0 + odds))
        .sum()
}

/// The lowest minimum from the pooled odds, and from those with each row's raised in turn.
fn lowest(
    table: &Recoveries,
    deviance: &Deviance,
    search: Search,
    monitor: &Monitor,
) -> Result<Minimum> {
    let weights = table.row_sums();
    let (_, examined, recaptured) = table.totals().counts();
    let pooled = vec![(examined - recaptured) / recaptured; table.rows()];
    let mut best = minimise(deviance, pooled.clone(), &weights);
    if search == Search::Thorough {
        best = restart(deviance, best, &pooled, &weights, monitor)?;
        let around = best.at.clone();
        best = restart(deviance, best, &around, &weights, monitor)?;
    }
    Ok(best)
}

/// The lowest of `best` and the minima reached from `around` with one row's odds made the largest.
fn restart(
    objective: &impl Objective,
    mut best: Minimum,
    around: &[f64],
    weights: &[f64],
    monitor: &Monitor,
) -> Result<Minimum> {
    let mut rows: Vec<usize> = (0..around.len()).collect();
    rows.sort_by(|&one, &other| weights[one].total_cmp(&weights[other]));
    let largest = around.iter().copied().fold(0.0, f64::max);
    for &row in rows.iter().take(MAX_RAISED) {
        monitor.check()?;
        // Nothing is lower than a perfect fit, and one row has one minimum.
        if (best.converged && best.value < 1e-9) || rows.len() == 1 {
            break;
        }
        let mut start = around.to_vec();
        start[row] = (4.0 * around[row]).max(1.5 * largest);
        let found = minimise(objective, start, weights);
        if found.value < best.value - 1e-9
            || (found.converged && !best.converged && found.value < best.value + 1e-9)
        {
            best = found;
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::stratified::tests::{sockeye, table};
    use crate::numeric::assert_close;

    fn fitted(table: &Recoveries, search: Search) -> Attempt {
        fit(table, search, &Monitor::new()).unwrap()
    }

    #[test]
    fn a_square_table_solves_its_equations() {
        // 4·30 + 9·5 = 165 unmarked, and 4·10 + 9·20 = 220.
        let table = table(&[200, 100], &[200, 250], &[[30, 10], [5, 20]]);
        let fit = fitted(&table, Search::Thorough).unwrap();
        assert_close(fit.size, 200.0 * 5.0 + 100.0 * 10.0, 1e-10);
        assert!(fit.is_regular() && fit.deviance < 1e-12);
    }

    #[test]
    fn one_row_is_petersens_estimate() {
        let fit = fitted(&table(&[50], &[30, 11], &[[2, 4]]), Search::Thorough).unwrap();
        assert_close(fit.size, 50.0 * 41.0 / 6.0, 1e-10);
        assert_close(
            fit.se.unwrap().powi(2),
            50.0 * 41.0 * 44.0 * 35.0 / 216.0,
            1e-9,
        );
    }

    #[test]
    fn the_unpooled_sockeye_have_their_highest_peak_on_the_boundary() {
        let fit = fitted(&sockeye(), Search::Thorough).unwrap();
        assert_close(fit.size, 52_670.0, 2e-5);
        assert!(fit.is_at_boundary() && fit.se.is_none());
    }

    #[test]
    fn proportional_rows_are_singular() {
        let table = table(&[200, 100], &[200, 250], &[[30, 10], [6, 2]]);
        assert_eq!(fitted(&table, Search::Quick).err(), Some(SINGULAR));
    }
}
