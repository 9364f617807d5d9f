//! A parameter with its formula: from coefficients to reals, and from slopes back.

use std::ops::Range;

use super::link::{likeliest, share_out};
use super::parameter::Source;
use super::{Formula, Link, Matrix, Parameter, Patterns, Real};
use crate::Result;

/// The linear predictor of one parameter.
#[derive(Debug, Clone)]
pub(crate) struct Predictor {
    pub parameter: Parameter,
    /// `None` for a number never seen.
    pub formula: Option<Formula>,
    /// The places of its coefficients among the model's.
    pub columns: Range<usize>,
    pub(super) matrix: Matrix,
    /// Each cell's row of the matrix; `None` for a reference or a fixed value.
    rows: Vec<Option<usize>>,
}

/// A design's row, as `(coefficient, value)` in rising order of coefficient.
pub(super) type Row = [(usize, f64)];

/// What the chain rule needs of one parameter, for the pattern in hand.
#[derive(Debug)]
pub(super) struct Chain {
    /// The cells that are set.
    pub cells: Range<usize>,
    /// The first two derivatives of each real in its predictor; 0 for a fixed value.
    pub derivatives: Vec<[f64; 2]>,
    /// Room for `terms` entries a cell, of which those that are not 0 come first.
    entries: Vec<(usize, f64)>,
    used: Vec<usize>,
    terms: usize,
}

impl Chain {
    #[inline]
    pub fn row(&self, cell: usize) -> &Row {
        &self.entries[cell * self.terms..][..self.used[cell]]
    }
}

impl Predictor {
    /// Its coefficients start at place `start`.
    pub(super) fn new(
        parameter: &Parameter,
        formula: Option<&Formula>,
        patterns: &Patterns,
        start: usize,
    ) -> Result<Self> {
        let data = &parameter.data;
        let is_modelled = |&cell: &usize| data.cells[cell].source == Source::Formula;
        let modelled: Vec<usize> = data.all_cells().filter(is_modelled).collect();
        let mut matrix = match formula {
            _ if modelled.is_empty() => Matrix::default(),
            Some(formula) => {
                let variables = data.variables_over(&modelled);
                Matrix::new(formula, patterns, &variables, modelled.len())?
            }
            None => Matrix::identity(patterns.count(), modelled.len()),
        };
        if parameter.drops_aliased && formula.is_some() {
            matrix.drop_aliased();
        }
        let rows = data.all_cells().map(|cell| modelled.binary_search(&cell));
        Ok(Self {
            rows: rows.map(Result::ok).collect(),
            parameter: parameter.clone(),
            formula: formula.cloned(),
            columns: start..start + matrix.columns(),
            matrix,
        })
    }

    pub fn varies_with_time(&self) -> bool {
        (self.formula.iter()).any(|formula| self.parameter.varies_with_time(formula))
    }

    /// Whether the formula holds the variable of exactly this name.
    pub fn uses(&self, name: &str) -> bool {
        self.formula.iter().any(|formula| formula.uses(name))
    }

    /// The most entries in a row.
    pub fn terms(&self) -> usize {
        self.matrix.terms()
    }

    /// A cell's row as `(coefficient, value)`; empty for a reference or a fixed value.
    pub(super) fn row(&self, pattern: usize, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        let row = self.rows[cell].into_iter();
        let entries = row.flat_map(move |row| self.matrix.entries(pattern, row));
        entries.map(|(column, x)| (self.columns.start + column, x))
    }

    /// A cell's linear predictor.
    pub(super) fn predict(&self, pattern: usize, cell: usize, coefficients: &[f64]) -> f64 {
        let row = self.row(pattern, cell);
        row.map(|(column, x)| x * coefficients[column]).sum()
    }

    pub(super) fn is_fixed(&self, cell: usize) -> bool {
        matches!(self.parameter.data.cells[cell].source, Source::Fixed(_))
    }

    /// The cells whose reals depend on each other's predictors.
    pub(super) fn run_of(&self, cell: usize) -> Range<usize> {
        match self.parameter.link {
            Link::Multinomial { outcomes } => {
                let start = cell - cell % outcomes;
                start..start + outcomes
            }
            _ => cell..cell + 1,
        }
    }

    pub(super) fn blank_chain(&self) -> Chain {
        let (cells, terms) = (self.rows.len(), self.terms());
        Chain {
            cells: 0..0,
            derivatives: vec![[0.0; 2]; cells],
            entries: vec![(0, 0.0); cells * terms],
            used: vec![0; cells],
            terms,
        }
    }

    /// Sets the reals of `chain.cells`, which must be whole runs.
    pub(super) fn set_reals(
        &self,
        pattern: usize,
        coefficients: &[f64],
        chain: &mut Chain,
        reals: &mut [Real],
    ) {
        let Parameter { link, data, .. } = &self.parameter;
        for cell in chain.cells.clone() {
            let mut predictor = 0.0;
            if let Some(row) = self.rows[cell] {
                let entries = &mut chain.entries[cell * chain.terms..][..chain.terms];
                let mut used = 0;
                for (column, x) in self.matrix.entries(pattern, row) {
                    entries[used] = (self.columns.start + column, x);
                    predictor += x * coefficients[self.columns.start + column];
                    used += usize::from(x != 0.0);
                }
                chain.used[cell] = used;
            }
            let length = data.cells[cell].length;
            match (link, data.cells[cell].source) {
                (Link::Multinomial { .. }, _) => reals[cell].value = predictor,
                (_, Source::Fixed(value)) => reals[cell] = Real::new(value.powf(length)),
                _ => (reals[cell], chain.derivatives[cell]) = link.invert(predictor, length),
            }
        }
        if let Link::Multinomial { outcomes } = *link {
            for start in chain.cells.clone().step_by(outcomes) {
                self.share_run(start, &mut reals[start..start + outcomes]);
            }
        }
    }

    /// Turns the predictors that the run from cell `start` holds into its reals.
    pub(super) fn share_run(&self, start: usize, run: &mut [Real]) {
        let mut total = 1.0;
        for (place, value) in self.fixed_in(start, run.len()) {
            run[place].value = f64::NEG_INFINITY;
            total -= value;
        }
        share_out(run, total);
        for (place, value) in self.fixed_in(start, run.len()) {
            run[place] = Real::new(value);
        }
    }

    fn fixed_in(&self, start: usize, count: usize) -> impl Iterator<Item = (usize, f64)> {
        let cells = self.parameter.data.cells[start..start + count].iter();
        (cells.enumerate()).filter_map(|(place, cell)| match cell.source {
            Source::Fixed(value) => Some((place, value)),
            _ => None,
        })
    }

    /// Turns the slopes in the reals of the run from cell `start` into those in their predictors.
    pub(super) fn chain_run(&self, start: usize, run: &[Real], slopes: &mut [f64]) {
        let mut free = run.to_vec();
        for (place, _) in self.fixed_in(start, run.len()) {
            (free[place].value, slopes[place]) = (0.0, 0.0);
        }
        let total: f64 = free.iter().map(|real| real.value).sum();
        if total == 0.0 {
            return slopes.fill(0.0);
        }
        // Only differences between slopes matter. Taking them from the likeliest outcome's keeps
        // a huge slope in a chance near 1 from cancelling.
        let origin = slopes[likeliest(&free)];
        let terms = free.iter().zip(&*slopes);
        let mean = (terms.map(|(real, slope)| real.value * (slope - origin))).sum::<f64>() / total;
        for (real, slope) in free.iter().zip(slopes) {
            *slope = real.value * (*slope - origin - mean);
        }
    }

    /// Moves `slopes`, which are in the reals, into `gradient`, and leaves them 0.
    pub(super) fn carry_back(
        &self,
        chain: &Chain,
        reals: &[Real],
        slopes: &mut [f64],
        gradient: &mut [f64],
    ) {
        match self.parameter.link {
            Link::Multinomial { outcomes } => {
                for start in chain.cells.clone().step_by(outcomes) {
                    let run = start..start + outcomes;
                    self.chain_run(start, &reals[run.clone()], &mut slopes[run]);
                }
            }
            _ => (chain.cells.clone()).for_each(|cell| slopes[cell] *= chain.derivatives[cell][0]),
        }
        for cell in chain.cells.clone() {
            let slope = std::mem::take(&mut slopes[cell]);
            for &(column, x) in chain.row(cell) {
                gradient[column] += slope * x;
            }
        }
    }
}
