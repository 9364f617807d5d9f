//! The maximum-likelihood fit of a Poisson log-linear model, by Newton's method.
//!
//! ```text
//! log μ(h) = Σ β(T) over the terms T inside pattern h          unseen = exp β(∅)
//! ```
//!
//! With M(S) the fitted number on all lists of S, the score of T is its observed total less M(T),
//! and the information between T and U is M(T ∪ U). One pass over the table therefore gives both,
//! where a general regression multiplies out a design with 2ᴷ rows: with 15 lists and 20 terms
//! that is a quarter of a million steps against thirteen million.

use super::cells::{Cells, sum_supersets};
use super::existence::Support;
use crate::numeric::cholesky::Cholesky;
use crate::numeric::dot;
use crate::numeric::mass::ln_poisson;
use crate::numeric::special::{divergence, logit};

const MAX_STEPS: usize = 300;
/// The most that one step may change a coefficient.
const LONGEST_STEP: f64 = 3.0;
/// A step with a Newton decrement below this is the last: what it leaves is about its square.
const LAST_DECREMENT: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(super) struct PoissonMle {
    pub support: Support,
    /// One for each of the support's columns.
    coefficients: Vec<f64>,
    /// The fitted number with each pattern.
    pub means: Vec<f64>,
    /// For each set, the fitted number on all its lists.
    pub totals: Vec<f64>,
    pub converged: bool,
}

impl PoissonMle {
    /// Fits the cells of `support`, starting from the fit of a similar model if there is one.
    pub fn new(cells: &Cells, support: Support, near: Option<&PoissonMle>) -> Self {
        let near = near.filter(|fit| fit.converged && fit.support.fixes_unseen());
        let start = |&term: &usize| match near {
            Some(fit) => fit.coefficient(term).unwrap_or(0.0),
            None => independent_start(cells, term),
        };
        let mut fit = Self {
            coefficients: support.columns.iter().map(start).collect(),
            support,
            means: vec![0.0; cells.people.len()],
            totals: vec![0.0; cells.people.len()],
            converged: false,
        };
        fit.refit(cells);
        fit
    }

    /// Fits again, to a table with the same empty cells.
    pub fn refit(&mut self, cells: &Cells) {
        let columns = self.support.columns.iter();
        let observed: Vec<f64> = columns.map(|&term| cells.totals[term]).collect();
        let rounding = (1e-14 * cells.seen).powi(2) + 1e-26 * cells.totals[0];
        let mut objective = self.evaluate(cells, &observed);
        self.converged = false;
        for _ in 0..MAX_STEPS {
            let score: Vec<f64> = (self.support.columns.iter().zip(&observed))
                .map(|(&term, observed)| observed - self.totals[term])
                .collect();
            let step = self.information().solve(score.clone());
            let Some(higher) = self.line_search(cells, &observed, &step, objective) else {
                return;
            };
            objective = higher;
            if dot(&score, &step) < LAST_DECREMENT + rounding {
                self.converged = true;
                return;
            }
        }
    }

    /// Takes as much of `step` as does not lower the likelihood, and gives the new objective.
    fn line_search(
        &mut self,
        cells: &Cells,
        observed: &[f64],
        step: &[f64],
        from: f64,
    ) -> Option<f64> {
        let longest = step.iter().fold(0.0, |most, part| part.abs().max(most));
        let rounding = 1e-13 * (from.abs() + cells.totals[0]);
        let mut share = (LONGEST_STEP / longest).min(1.0);
        let mut taken = 0.0;
        for _ in 0..40 {
            for (coefficient, part) in self.coefficients.iter_mut().zip(step) {
                *coefficient += (share - taken) * part;
            }
            let objective = self.evaluate(cells, observed);
            if objective >= from - rounding {
                return Some(objective);
            }
            (taken, share) = (share, share / 2.0);
        }
        None
    }

    /// Brings the means and totals up to date, and gives the log-likelihood less a constant.
    fn evaluate(&mut self, cells: &Cells, observed: &[f64]) -> f64 {
        let factors = self.coefficients.iter().map(|beta| beta.exp());
        self.support.fill(cells, factors, &mut self.means);
        self.totals.copy_from_slice(&self.means);
        sum_supersets(&mut self.totals);
        dot(&self.coefficients, observed) - self.totals[0]
    }

    fn information(&self) -> Cholesky {
        let terms = &self.support.columns;
        Cholesky::new(terms.len(), 1e-15, |a, b| self.totals[terms[a] | terms[b]])
    }

    pub fn coefficient(&self, term: usize) -> Option<f64> {
        let column = self.support.columns.iter().position(|&own| own == term)?;
        Some(self.coefficients[column])
    }

    /// The number on no list, if the data fix it.
    pub fn unseen(&self) -> Option<f64> {
        self.coefficient(0).filter(|_| self.converged).map(f64::exp)
    }

    /// The standard error of the population's size: √(m + m²·var β(∅)), for m unseen.
    pub fn se(&self) -> Option<f64> {
        let unseen = self.unseen()?;
        Some((unseen + unseen * unseen * self.information().last_of_inverse()).sqrt())
    }

    pub fn deviance(&self, cells: &Cells) -> f64 {
        2.0 * self.sum_over_cells(cells, divergence)
    }

    pub fn log_likelihood(&self, cells: &Cells) -> f64 {
        self.sum_over_cells(cells, ln_poisson)
    }

    fn sum_over_cells(&self, cells: &Cells, part: impl Fn(f64, f64) -> f64) -> f64 {
        let pairs = cells.people.iter().zip(&self.means);
        let kept = pairs.filter(|&(&people, &mean)| people > 0.0 || mean > 0.0);
        kept.map(|(&people, &mean)| part(people, mean)).sum()
    }

    /// The cells kept, less the rank of their design.
    pub fn df(&self, cells: &Cells) -> f64 {
        self.support.kept(cells).iter().sum::<f64>() - self.support.columns.len() as f64
    }
}

/// The coefficient of `term` if the lists were independent and had found two people in three.
fn independent_start(cells: &Cells, term: usize) -> f64 {
    let size = cells.totals[0].max(1.5 * cells.seen);
    let chance = |set: usize| cells.totals[set] / size;
    match term.count_ones() {
        0 => (0..cells.lists).fold(size.ln(), |sum, list| sum + (-chance(1 << list)).ln_1p()),
        1 => logit(chance(term)),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use proptest::prelude::*;

    use super::*;
    use crate::Monitor;
    use crate::designs::lists::search::candidates;
    use crate::designs::lists::testing::cells;
    use crate::model::poisson::Regression;
    use crate::numeric::{assert_close, seeded};

    proptest! {
        #![proptest_config(seeded(50))]
        #[test]
        fn a_fit_matches_the_regression_on_its_design_matrix(
            people in prop::collection::vec(1..200u64, 15),
            choice in 0..113usize,
        ) {
            let (cells, model) = (cells(&people), &candidates(4)[choice]);
            let fit = PoissonMle::new(&cells, Support::new(&cells, model), None);
            let terms = model.terms();
            let holds = |row: usize, column: usize| f64::from(terms[column] & !(row + 1) == 0);
            let regression = Regression {
                design: &DMatrix::from_fn(15, terms.len(), holds),
                counts: &cells.people[1..],
                offsets: &[],
            };
            let general = regression.fit(None, &Monitor::new()).unwrap().maximum;
            let unseen = general.at[terms.len() - 1].exp();
            let spread = unseen * general.covariance().se_of(terms.len() - 1).unwrap();
            assert_close(fit.unseen().unwrap(), unseen, 1e-4);
            assert_close(fit.se().unwrap(), (unseen + spread * spread).sqrt(), 1e-4);
            assert_close(fit.log_likelihood(&cells), general.log_likelihood, 1e-8);
        }
    }
}
