//! Whether a log-linear model has a finite estimate, decided before anything is fitted.
//!
//! The likelihood rises for ever along any direction of the coefficients that leaves the filled
//! cells' means alone, lowers some empty cell's and raises none. The cells that such directions
//! lower are fitted as 0, and the others have a finite fit (Fienberg and Rinaldo 2012). So the
//! answer depends only on which cells are empty, never on how large a fit has grown.

use super::cells::{Cells, multiply_subsets, sum_subsets, sum_supersets};
use super::cone;
use super::terms::Hierarchy;
use crate::Status;
use crate::numeric::cholesky::Cholesky;

/// Cross-products of 0s and 1s leave either rounding or far more than this share of a column.
const RANK_TOLERANCE: f64 = 1e-10;

/// The cells that keep a positive mean, and the terms needed to fit them.
#[derive(Debug, Clone)]
pub(super) struct Support {
    /// Terms that nobody is on. Their coefficients are −∞, which empties every cell that has them.
    pub unshared: Vec<usize>,
    /// The further cells that are fitted as 0.
    pub vanished: Vec<usize>,
    /// The terms that are not redundant, in the model's order.
    pub columns: Vec<usize>,
    /// Whether the fit exists with all other cells positive and all other terms identified.
    pub is_regular: bool,
}

impl Support {
    pub fn new(cells: &Cells, model: &Hierarchy) -> Self {
        let (columns, unshared): (Vec<usize>, Vec<usize>) =
            (model.terms().iter()).partition(|&&term| cells.totals[term] > 0.0);
        let mut support = Self {
            unshared,
            vanished: Vec::new(),
            columns,
            is_regular: true,
        };
        // Most often the filled cells fix every coefficient, and no direction is left to try.
        let free = free_directions(&support.columns, &cells.filled);
        if free.is_empty() {
            return support;
        }
        let mut kept = support.kept(cells);
        let empty = (1..kept.len()).filter(|&cell| kept[cell] > 0.0 && cells.people[cell] == 0.0);
        let (movable, rays): (Vec<usize>, Vec<Vec<f64>>) = rays(&free, empty).unzip();
        let falls = cone::can_fall(&rays.iter().map(Vec::as_slice).collect::<Vec<_>>());
        for (cell, _) in movable.into_iter().zip(falls).filter(|&(_, falls)| falls) {
            support.vanished.push(cell);
            kept[cell] = 0.0;
        }
        sum_supersets(&mut kept);
        let factor = cross_products(&support.columns, &kept);
        let all = std::mem::take(&mut support.columns);
        let needed = (0..all.len()).filter(|&column| !factor.is_redundant(column));
        support.columns = needed.map(|column| all[column]).collect();
        support.is_regular = support.vanished.is_empty() && support.columns.len() == all.len();
        support
    }

    /// Whether the cells kept fix the intercept. It comes last, so it is dropped if they do not.
    pub fn fixes_unseen(&self) -> bool {
        self.columns.last() == Some(&0)
    }

    /// Sets each cell to the product of its terms' `factors`, or to 0 if it is not kept.
    pub fn fill(&self, cells: &Cells, factors: impl Iterator<Item = f64>, means: &mut [f64]) {
        means.fill(1.0);
        for (&term, factor) in self.columns.iter().zip(factors) {
            means[term] = factor;
        }
        self.unshared.iter().for_each(|&term| means[term] = 0.0);
        multiply_subsets(means);
        self.vanished.iter().for_each(|&cell| means[cell] = 0.0);
        if !cells.is_complete() {
            means[0] = 0.0;
        }
    }

    /// 1 for each cell kept, and 0 for the others.
    pub fn kept(&self, cells: &Cells) -> Vec<f64> {
        let mut kept = vec![0.0; cells.people.len()];
        self.fill(cells, std::iter::empty(), &mut kept);
        kept
    }

    /// Where the number unseen goes as the likelihood nears its bound.
    pub fn status(&self, cells: &Cells, model: &Hierarchy) -> Status {
        if self.fixes_unseen() {
            return Status::Ok;
        }
        let kept = self.kept(cells);
        let mut counts = kept.clone();
        sum_supersets(&mut counts);
        // An unshared term can sink its own cells whatever the other terms do, so they bind nothing.
        let shared = model.terms().iter().filter(|&&term| counts[term] > 0.0);
        let free = free_directions(&shared.copied().collect::<Vec<_>>(), &counts);
        let bounds: Vec<Vec<f64>> = rays(&free, self.vanished.iter().copied())
            .map(|(_, ray)| ray)
            .collect();
        let bounds: Vec<&[f64]> = bounds.iter().map(Vec::as_slice).collect();
        let Some((_, unseen)) = rays(&free, 0..1).next() else {
            return Status::NotEstimable;
        };
        let opposite: Vec<f64> = unseen.iter().map(|part| -part).collect();
        if cone::contains(&bounds, &unseen) {
            Status::Boundary
        } else if cone::contains(&bounds, &opposite) {
            Status::Unbounded
        } else {
            Status::NotEstimable
        }
    }
}

/// The factor of X′X, where `counts` says how many of the cells in X contain each set.
fn cross_products(terms: &[usize], counts: &[f64]) -> Cholesky {
    Cholesky::new(terms.len(), RANK_TOLERANCE, |a, b| {
        counts[terms[a] | terms[b]]
    })
}

/// A basis of the directions that change no cell in `counts`, each as its change to every log mean.
fn free_directions(terms: &[usize], counts: &[f64]) -> Vec<Vec<f64>> {
    let factor = cross_products(terms, counts);
    let direction = |column: usize| {
        let products = terms.iter().map(|term| counts[term | terms[column]]);
        let mut changes = vec![0.0; counts.len()];
        for (&term, part) in terms.iter().zip(factor.solve(products.collect())) {
            changes[term] = -part;
        }
        changes[terms[column]] = 1.0;
        sum_subsets(&mut changes);
        changes
    };
    let redundant = (0..terms.len()).filter(|&column| factor.is_redundant(column));
    redundant.map(direction).collect()
}

/// Those of `cells` that the `free` directions move, each with the way that raises it fastest.
fn rays(
    free: &[Vec<f64>],
    cells: impl Iterator<Item = usize>,
) -> impl Iterator<Item = (usize, Vec<f64>)> {
    cells.filter_map(|cell| {
        let changes = free.iter().map(|direction| direction[cell]);
        Some((cell, cone::unit(changes.collect())?))
    })
}

#[cfg(test)]
mod tests {
    use microlp::{ComparisonOp, OptimizationDirection, Problem};
    use proptest::prelude::*;

    use super::*;
    use crate::designs::lists::search::candidates;
    use crate::designs::lists::testing::{cells, sparse_tables};
    use crate::numeric::seeded;

    fn status(people: &[u64], interactions: &[usize]) -> Status {
        let cells = cells(people);
        let model = Hierarchy::new(cells.lists, interactions.iter().copied());
        Support::new(&cells, &model).status(&cells, &model)
    }

    #[test]
    fn each_way_for_an_estimate_to_fail_is_told_apart() {
        assert_eq!(status(&[5, 7, 2], &[]), Status::Ok);
        assert_eq!(status(&[5, 7, 0], &[]), Status::Unbounded);
        assert_eq!(status(&[5, 0, 2], &[]), Status::Boundary);
        assert_eq!(status(&[5, 7, 2], &[0b11]), Status::NotEstimable);
        let one_overlap = [40, 30, 6, 20, 0, 0, 0];
        assert_eq!(status(&one_overlap, &[0b101, 0b110]), Status::Ok);
        assert_eq!(status(&one_overlap, &[0b011]), Status::Unbounded);
        assert_eq!(status(&one_overlap, &[3, 5, 6]), Status::NotEstimable);
    }

    /// The most that the log mean of `cell` can move by `sign`, up to 1, along a direction that
    /// moves no filled cell and raises no empty one.
    fn reach(cells: &Cells, model: &Hierarchy, cell: usize, sign: f64) -> f64 {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let inside = |term: usize, cell: usize| f64::from(term & cell == term);
        let terms: Vec<_> = (model.terms().iter())
            .map(|&term| {
                (
                    term,
                    problem.add_var(sign * inside(term, cell), (-100.0, 100.0)),
                )
            })
            .collect();
        for other in 1..cells.people.len() {
            let held = terms.iter().filter(|(term, _)| inside(*term, other) > 0.0);
            let row: Vec<_> = held.map(|&(_, variable)| (variable, 1.0)).collect();
            let is_filled = cells.people[other] > 0.0;
            let relation = if is_filled {
                ComparisonOp::Eq
            } else {
                ComparisonOp::Le
            };
            problem.add_constraint(row, relation, 0.0);
        }
        problem
            .solve()
            .unwrap()
            .into_solution()
            .unwrap()
            .objective()
            .min(1.0)
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn cells_and_status_match_linear_programs(people in sparse_tables(3..=4), choice in 0..113usize) {
            let cells = cells(&people);
            let models = candidates(cells.lists);
            let model = &models[choice % models.len()];
            let support = Support::new(&cells, model);
            let moves = |cell, sign| reach(&cells, model, cell, sign) > 0.5;
            for (cell, kept) in support.kept(&cells).into_iter().enumerate().skip(1) {
                prop_assert_eq!(kept == 0.0, moves(cell, -1.0));
            }
            let status = match (moves(0, -1.0), moves(0, 1.0)) {
                (false, false) => Status::Ok,
                (true, false) => Status::Boundary,
                (false, true) => Status::Unbounded,
                (true, true) => Status::NotEstimable,
            };
            prop_assert_eq!(support.status(&cells, model), status);
        }
    }
}
