//! A parameter as data: its name, link, design data and fixed values.

use std::ops::Range;

use super::{Formula, Link, Variable};
use crate::{Quantity, Result};

/// The built-in factor of occasions.
pub(crate) const TIME: &str = "time";
/// The built-in trend over occasions.
pub(crate) const TREND: &str = "Time";

/// One kind of real parameter, such as survival. It has a value in every cell of its design data,
/// for every covariate pattern.
#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    pub quantity: Quantity,
    /// The option that gives its formula.
    pub option: &'static str,
    pub link: Link,
    /// The formula when none is given. `None` for a [number never seen](Self::never_seen).
    pub default: Option<&'static str>,
    pub data: DesignData,
    /// Whether a column of the design that earlier ones determine is dropped, as R does. If it is
    /// kept, every coefficient that it involves is not estimable.
    pub drops_aliased: bool,
}

impl Parameter {
    /// A parameter that is constant unless a formula says otherwise.
    pub fn new(quantity: Quantity, option: &'static str, link: Link, data: DesignData) -> Self {
        Self {
            quantity,
            option,
            link,
            default: Some("~1"),
            data,
            drops_aliased: false,
        }
    }

    /// The animals never seen, in a full likelihood. They take no formula: each pattern has a
    /// coefficient in each cell. This must be a model's last parameter.
    pub fn never_seen(quantity: Quantity, data: DesignData) -> Self {
        Self {
            default: None,
            ..Self::new(quantity, "", Link::Log, data)
        }
    }

    pub fn by_default(self, formula: &'static str) -> Self {
        Self {
            default: Some(formula),
            ..self
        }
    }

    pub fn default_formula(&self) -> Result<Formula> {
        Formula::parse(self.option, self.default.unwrap_or("~1"))
    }

    /// Whether `formula` gives the parameter a value for each occasion.
    pub fn varies_with_time(&self, formula: &Formula) -> bool {
        (self.data.used_by(formula)).any(|(_, role)| role == Role::Occasion)
    }
}

/// The cells of a parameter, and what formulas may know of them. A cell is an occasion, or an
/// occasion crossed with cohort, state, destination or anything else that the likelihood tells apart.
#[derive(Debug, Clone)]
pub(crate) struct DesignData {
    pub(super) cells: Vec<Cell>,
    /// Each with a value for every cell.
    variables: Vec<(Variable, Role)>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    /// The occasion or session that labels its rows, from 0.
    pub occasion: usize,
    /// The power to which its value for a unit of time is raised.
    pub length: f64,
    pub source: Source,
}

/// Where a cell's value comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Source {
    Formula,
    /// The baseline of a multinomial link, whose linear predictor is 0.
    Reference,
    Fixed(f64),
}

/// What a variable of the design data does to the rows of a formula that uses it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// There is a row for each occasion: time, and covariates of occasions.
    Occasion,
    /// There is a row for each of its values, named in `given`: age, state, cohort.
    #[cfg_attr(not(test), expect(dead_code))]
    Given,
    /// The same, whether or not the formula uses it: the two ends of a move.
    AlwaysGiven,
    /// Nothing, because the design reports its cells apart.
    Unreported,
}

impl DesignData {
    /// A cell for each item, which is its occasion from 0, with no variables yet.
    pub fn new(occasions: impl IntoIterator<Item = usize>) -> Self {
        let cell = |occasion| Cell {
            occasion,
            length: 1.0,
            source: Source::Formula,
        };
        Self {
            cells: occasions.into_iter().map(cell).collect(),
            variables: Vec::new(),
        }
    }

    /// Adds `time` and `Time`. The trend is the time since occasion `origin`, and `lengths` are
    /// those of all the study's steps.
    pub fn with_time(self, origin: usize, lengths: &[f64]) -> Self {
        let mut elapsed = vec![0.0; origin + 1];
        for length in &lengths[origin..] {
            elapsed.push(elapsed[elapsed.len() - 1] + length);
        }
        let occasions = || self.cells.iter().map(|cell| cell.occasion);
        let time = Variable::factor(TIME, occasions().map(|index| index as f64 + 1.0));
        let trend = Variable::number(TREND, occasions().map(|index| elapsed[index]));
        self.with(time, Role::Occasion).with(trend, Role::Occasion)
    }

    /// Adds a variable that has a value for every cell.
    pub fn with(mut self, variable: Variable, role: Role) -> Self {
        debug_assert_eq!(variable.values.len(), self.cells.len());
        self.variables.push((variable, role));
        self
    }

    /// Makes the parameter a rate for a unit of time: the likelihood gets it raised to the length
    /// of the step after each cell's occasion. For logit and log links.
    pub fn per_unit_of_time(mut self, lengths: &[f64]) -> Self {
        for cell in &mut self.cells {
            cell.length = lengths[cell.occasion];
        }
        self
    }

    /// Makes these cells the baselines of a multinomial link, one in each run.
    pub fn with_references(self, is_reference: impl Fn(usize) -> bool) -> Self {
        self.with_sources(|cell| is_reference(cell).then_some(Source::Reference))
    }

    /// Gives some cells a known value. Formulas are expanded over the other cells alone.
    #[cfg_attr(not(test), expect(dead_code))]
    pub fn with_fixed(self, value: impl Fn(usize) -> Option<f64>) -> Self {
        self.with_sources(|cell| value(cell).map(Source::Fixed))
    }

    fn with_sources(mut self, source: impl Fn(usize) -> Option<Source>) -> Self {
        for (place, cell) in self.cells.iter_mut().enumerate() {
            cell.source = source(place).unwrap_or(cell.source);
        }
        self
    }

    pub fn all_cells(&self) -> Range<usize> {
        0..self.cells.len()
    }

    pub(super) fn names(&self) -> Vec<&str> {
        let variables = self.variables.iter();
        variables.map(|(of, _)| of.name.as_str()).collect()
    }

    /// The variables, over just these cells.
    pub(super) fn variables_over(&self, cells: &[usize]) -> Vec<Variable> {
        let over = |(variable, _): &(Variable, Role)| Variable {
            values: cells.iter().map(|&cell| variable.values[cell]).collect(),
            ..variable.clone()
        };
        self.variables.iter().map(over).collect()
    }

    /// The variables that `formula` holds, and those that are always given.
    pub(super) fn used_by(&self, formula: &Formula) -> impl Iterator<Item = (&Variable, Role)> {
        let held = formula.held_among(&self.names());
        let all = self.variables.iter().enumerate();
        all.filter(move |(place, (_, role))| *role == Role::AlwaysGiven || held.contains(place))
            .map(|(_, (variable, role))| (variable, *role))
    }
}
