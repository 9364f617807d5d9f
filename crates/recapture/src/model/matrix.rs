//! Design matrices, with R's treatment contrasts and column names.
//!
//! There is a row for each covariate pattern in each cell of a parameter's design data, which is
//! usually an occasion. A term puts at most one number in a row, and that is
//! a part that depends on the pattern times a part that depends on the cell. Only the parts are
//! stored, so memory grows with patterns + cells, and a row costs one product for each term.

use nalgebra::DMatrix;

use super::formula::Term;
use super::{Formula, Patterns, Variable};
use crate::Result;
use crate::numeric::optimise::Basis;

/// The most coefficients that one formula may have.
const MAX_COLUMNS: usize = 500;

/// Covariates beyond this size, or this near 0 throughout, overflow when they are multiplied.
const MAX_MAGNITUDE: f64 = 1e100;

/// One side's share in a term's entry: columns add, and values multiply.
#[derive(Debug, Clone, Copy)]
struct Part {
    column: usize,
    value: f64,
}

/// The design matrix of one formula.
#[derive(Debug, Clone, Default)]
pub(super) struct Matrix {
    names: Vec<String>,
    /// The term to which each column belongs.
    term_of: Vec<usize>,
    /// Each term's part for every pattern.
    by_pattern: Vec<Vec<Part>>,
    /// Each term's part for every cell.
    by_cell: Vec<Vec<Part>>,
    varies_by_pattern: bool,
    /// Once columns are dropped: where each of the formula's columns now is, with 1 if it is kept and
    /// else 0.
    places: Option<Vec<Part>>,
}

/// A variable of the formula, and the side that it describes.
struct Source {
    variable: Variable,
    of_cell: bool,
}

impl Matrix {
    /// Each variable of `built_in` has a value for every one of the `cells`.
    pub fn new(
        formula: &Formula,
        patterns: &Patterns,
        built_in: &[Variable],
        cells: usize,
    ) -> Result<Self> {
        let sources = sources(formula, patterns, built_in)?;
        let mut matrix = Self::default();
        let intercept = formula.has_intercept().then_some(0);
        let terms: Vec<Term> = (intercept.iter().chain(formula.terms()).copied()).collect();
        let mut spans_intercept = formula.has_intercept();
        for (place, &term) in terms.iter().enumerate() {
            let mut coded = vec![];
            for (index, source) in sources.iter().enumerate() {
                let Some(source) = source.as_ref().filter(|_| term >> index & 1 == 1) else {
                    continue;
                };
                // A factor drops its baseline if an earlier term holds the rest of this one.
                let rest = term & !(1 << index);
                let covered = rest == 0 || terms[..place].iter().any(|term| term & rest == rest);
                coded.push((source, usize::from(covered && spans_intercept)));
                spans_intercept |= source.variable.levels.is_some();
            }
            matrix.add_term(&coded, patterns.count(), cells, formula)?;
        }
        if matrix.names.is_empty() {
            return Err(formula.refuse("the formula leaves nothing to estimate"));
        }
        Ok(matrix)
    }

    /// A column for each pattern in each cell, with no names.
    pub fn identity(patterns: usize, cells: usize) -> Self {
        let unit = |column| Part { column, value: 1.0 };
        Self {
            names: vec![String::new(); patterns * cells],
            term_of: vec![0; patterns * cells],
            by_pattern: vec![(0..patterns).map(|pattern| unit(pattern * cells)).collect()],
            by_cell: vec![(0..cells).map(unit).collect()],
            varies_by_pattern: true,
            places: None,
        }
    }

    /// `coded` holds the term's variables, each with the number of levels that it drops.
    fn add_term(
        &mut self,
        coded: &[(&Source, usize)],
        patterns: usize,
        cells: usize,
        formula: &Formula,
    ) -> Result<()> {
        let unit = |column| Part { column, value: 1.0 };
        let mut sides = [vec![unit(self.columns()); patterns], vec![unit(0); cells]];
        let mut names = vec![String::new()];
        for &(Source { variable, of_cell }, dropped) in coded {
            let blank = [String::new()];
            let levels = (variable.levels.as_ref()).map_or(&blank[..], |all| &all[dropped..]);
            if self.columns() + names.len() * levels.len() > MAX_COLUMNS {
                let message = format!("the formula has more than {MAX_COLUMNS} coefficients");
                return Err(formula.refuse(&message).with_remedy(format!(
                    "Use fewer interactions, or fewer categories of \"{}\".",
                    variable.name
                )));
            }
            self.varies_by_pattern |= !of_cell;
            let parts = &mut sides[usize::from(*of_cell)];
            for (part, &value) in parts.iter_mut().zip(&variable.values) {
                match (&variable.levels, (value as usize).checked_sub(dropped)) {
                    (None, _) => part.value *= value,
                    (Some(_), Some(level)) => part.column += level * names.len(),
                    (Some(_), None) => part.value = 0.0,
                }
            }
            names = extend_names(&names, &variable.name, levels);
        }
        if coded.is_empty() {
            names = vec!["(Intercept)".to_owned()];
        }
        let Some(name) = names.first() else {
            return Ok(());
        };
        let [by_pattern, by_cell] = sides;
        let largest = (by_pattern.iter()).fold(0.0, |most, part| part.value.abs().max(most));
        if largest != 0.0 && !(1.0 / MAX_MAGNITUDE..MAX_MAGNITUDE).contains(&largest) {
            let message = format!("the values of \"{name}\" are too large or too small");
            return Err(formula.refuse(&message).with_remedy("Use other units."));
        }
        self.names.extend(names);
        self.term_of.resize(self.names.len(), self.by_cell.len());
        self.by_pattern.push(by_pattern);
        self.by_cell.push(by_cell);
        Ok(())
    }

    /// The coefficients' names: `(Intercept)`, `sexMale:time2`.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn columns(&self) -> usize {
        self.names.len()
    }

    pub fn terms(&self) -> usize {
        self.by_cell.len()
    }

    pub fn varies_by_pattern(&self) -> bool {
        self.varies_by_pattern
    }

    /// A row as `(column, value)`, one for each term. The columns of values other than 0 rise.
    #[inline]
    pub fn entries(&self, pattern: usize, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        let terms = self.by_pattern.iter().zip(&self.by_cell);
        terms.map(move |(by_pattern, by_cell)| {
            let (left, right) = (by_pattern[pattern], by_cell[cell]);
            let (column, value) = (left.column + right.column, left.value * right.value);
            match &self.places {
                None => (column, value),
                Some(places) => (places[column].column, places[column].value * value),
            }
        })
    }

    /// Drops each column that is all 0, or a combination of earlier ones.
    pub fn drop_aliased(&mut self) {
        let aliased = self.basis().aliased;
        let mut places = vec![
            Part {
                column: 0,
                value: 0.0
            };
            self.columns()
        ];
        for (old, name) in std::mem::take(&mut self.names).into_iter().enumerate() {
            if !aliased.contains(&old) {
                places[old] = Part {
                    column: self.columns(),
                    value: 1.0,
                };
                self.names.push(name);
            }
        }
        self.places = Some(places);
    }

    /// Directions in which the columns are uncorrelated and of one size, whatever their units.
    pub fn basis(&self) -> Basis {
        let size = self.term_of.len();
        let mut products = DMatrix::zeros(size, size);
        let starts: Vec<usize> = (0..=self.by_cell.len())
            .map(|term| self.term_of.partition_point(|&other| other < term))
            .collect();
        for first in 0..self.by_cell.len() {
            for second in 0..=first {
                let width = |term: usize| starts[term + 1] - starts[term];
                let shape = (width(first), width(second));
                let (patterns, cells) = (&self.by_pattern, &self.by_cell);
                let origin = (starts[first], starts[second]);
                let left = mean_products(&patterns[first], &patterns[second], origin, shape);
                let right = mean_products(&cells[first], &cells[second], (0, 0), shape);
                for &(row, column, value) in &left {
                    for &(down, across, factor) in &right {
                        products[(origin.0 + row + down, origin.1 + column + across)] +=
                            value * factor;
                    }
                }
            }
        }
        products.fill_upper_triangle_with_lower_triangle();
        if let Some(places) = &self.places {
            let kept: Vec<usize> = (0..size).filter(|&old| places[old].value != 0.0).collect();
            products = products.select_rows(&kept).select_columns(&kept);
        }
        Basis::whitening(&products)
    }
}

/// The mean products of two terms' parts that are not 0, by their columns less `origin`.
fn mean_products(
    first: &[Part],
    second: &[Part],
    origin: (usize, usize),
    (rows, columns): (usize, usize),
) -> Vec<(usize, usize, f64)> {
    let mut sums = vec![0.0; rows * columns];
    for (a, b) in first.iter().zip(second) {
        sums[(a.column - origin.0) * columns + b.column - origin.1] += a.value * b.value;
    }
    let filled = sums.into_iter().enumerate().filter(|&(_, sum)| sum != 0.0);
    filled
        .map(|(place, sum)| (place / columns, place % columns, sum / first.len() as f64))
        .collect()
}

/// Every name so far with every level of one more variable; the earlier variables vary fastest.
fn extend_names(names: &[String], variable: &str, levels: &[String]) -> Vec<String> {
    let extend = |name: &String, level: &String| {
        let colon = if name.is_empty() { "" } else { ":" };
        format!("{name}{colon}{variable}{level}")
    };
    (levels.iter())
        .flat_map(|level| names.iter().map(move |name| extend(name, level)))
        .collect()
}

/// The values of each of the formula's variables; `None` for one that no term holds.
fn sources(
    formula: &Formula,
    patterns: &Patterns,
    built_in: &[Variable],
) -> Result<Vec<Option<Source>>> {
    let names = built_in.iter().map(|variable| &variable.name);
    let known: Vec<&str> = names.chain(&patterns.known).map(String::as_str).collect();
    let places = formula.locate(&known)?;
    let sources = formula.variables().iter().zip(places).map(|(name, place)| {
        let mut all = built_in.iter().chain(patterns.variables());
        let found = all.find(|variable| variable.name == known[place])?;
        let mut variable = if name.as_factor || found.levels.is_some() {
            found.categorised()
        } else {
            found.clone()
        };
        if name.as_factor {
            variable.name = format!("factor({})", variable.name);
        }
        let of_cell = place < built_in.len();
        Some(Source { variable, of_cell })
    });
    Ok(sources.collect())
}

#[cfg(test)]
mod tests {
    use super::super::patterns::tests::patterns;
    use super::*;

    fn matrix(text: &str) -> Result<Matrix> {
        let formula = Formula::parse("p", text)?;
        let time = Variable::factor("time", [9.0, 10.0, 11.0]);
        let trend = Variable::number("Time", [0.0, 1.0, 2.0]);
        Matrix::new(&formula, &patterns(text)?, &[time, trend], 3)
    }

    fn row(matrix: &Matrix, pattern: usize, cell: usize) -> Vec<f64> {
        let mut row = vec![0.0; matrix.columns()];
        (matrix.entries(pattern, cell)).for_each(|(column, x)| row[column] += x);
        row
    }

    #[test]
    fn columns_are_named_as_by_model_matrix() {
        for (text, names) in [
            (
                "~sex*time",
                "(Intercept) sexM time10 time11 sexM:time10 sexM:time11",
            ),
            ("~0 + mass + time + sex", "mass time9 time10 time11 sexM"),
            ("~sex:Time", "(Intercept) sexF:Time sexM:Time"),
            (
                "~sex + sex:time",
                "(Intercept) sexM sexF:time10 sexM:time10 sexF:time11 sexM:time11",
            ),
            ("~factor(mass)", "(Intercept) factor(mass)10 factor(mass)30"),
        ] {
            assert_eq!(matrix(text).unwrap().names().join(" "), names);
        }
        assert!(matrix("~0").is_err());
    }

    #[test]
    fn a_row_multiplies_its_pattern_by_its_cell() {
        let matrix = matrix("~sex + sex:time + mass:Time").unwrap();
        assert_eq!(row(&matrix, 2, 2), [1., 1., 0., 0., 0., 1., 60.]);
        assert_eq!(row(&matrix, 1, 1), [1., 0., 1., 0., 0., 0., 9.]);
    }

    #[test]
    fn a_column_that_earlier_ones_determine_can_be_dropped() {
        let mut matrix = matrix("~time + Time + mass").unwrap();
        matrix.drop_aliased();
        assert_eq!(matrix.names().join(" "), "(Intercept) time10 time11 mass");
        assert_eq!(row(&matrix, 2, 2), [1., 0., 1., 30.]);
        assert!(matrix.basis().aliased.is_empty());
    }

    #[test]
    fn the_basis_makes_the_columns_orthonormal() {
        let matrix = matrix("~sex*time + mass").unwrap();
        let rows = (0..9).flat_map(|index| row(&matrix, index / 3, index % 3));
        let dense = DMatrix::from_row_iterator(9, 7, rows);
        let products = matrix.basis().restate(dense.tr_mul(&dense) / 9.0);
        assert!((products - DMatrix::identity(7, 7)).amax() < 1e-10);
    }
}
