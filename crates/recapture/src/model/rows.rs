//! Coefficients and real parameters, read from a fit.

use std::collections::BTreeMap;
use std::ops::Range;

use super::parameter::Role;
use super::{Derived, Fit, Formula, Group, Link, Predictor, Process, Real, Variable};
use crate::Quantity;
use crate::inference::{Finding, Scale, Value};

/// Where the likelihood is flat, a coefficient larger than this is on its way to infinity.
const FAR_OUT: f64 = 8.0;

pub(crate) const CONFOUNDED: Value =
    Value::not_estimable("the data cannot separate it from other parameters");
pub(crate) const UNBOUNDED: Value = Value::unbounded("too few recaptures to put a limit on it");
const INFINITE: Value = Value::unbounded("it is infinite, because a probability is at 0 or 1");

/// A value at 0 or 1, whichever is nearer to `estimate`.
pub(crate) fn at_edge(estimate: f64) -> Value {
    match estimate < 0.5 {
        true => Value::boundary(0.0, "the likelihood is greatest at 0"),
        false => Value::boundary(1.0, "the likelihood is greatest at 1"),
    }
}

/// Which values of a parameter are reported.
#[derive(Debug, Clone)]
pub(crate) struct Breakdown<'a> {
    pub parameter: usize,
    pub cells: Range<usize>,
    /// There is a value for everything that any of these tells apart.
    pub formulas: Vec<&'a Formula>,
    /// Whether each occasion has a value, or one stands for all.
    pub by_occasion: bool,
}

impl Derived {
    /// Where the likelihood is flat in it, `explain` says whether its estimate explains why.
    pub fn value(self, explain: impl FnOnce(f64) -> Option<Value>) -> Value {
        let estimate = self.estimate;
        match self.variance {
            _ if self.is_confounded => CONFOUNDED,
            Some(variance) => Value::new(estimate, variance),
            None => explain(estimate).unwrap_or(CONFOUNDED),
        }
    }
}

/// The cells that share a row.
struct Alike {
    /// The first of them.
    cell: usize,
    /// Their mean length.
    length: f64,
    occasion: Option<usize>,
    given: BTreeMap<String, String>,
}

impl<P: Process> Fit<P> {
    /// Each coefficient of each formula.
    pub fn betas(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for predictor in self
            .model
            .predictors
            .iter()
            .filter(|of| of.formula.is_some())
        {
            for (column, name) in predictor.columns.clone().zip(predictor.matrix.names()) {
                let coefficient = self.derive_exactly(|fit, gradient| {
                    gradient[column] = 1.0;
                    fit.coefficients[column]
                });
                let value = coefficient.value(|x| (x.abs() > FAR_OUT).then_some(INFINITE));
                findings.push(Finding {
                    parameter: Some(predictor.parameter.quantity.name()),
                    ..Finding::new(Quantity::Coefficient, value, Scale::Linear).at(name)
                });
            }
        }
        findings
    }

    /// The values of a parameter that its own formula tells apart.
    pub fn breakdown(&self, parameter: usize) -> Breakdown<'_> {
        let predictor = &self.model.predictors[parameter];
        Breakdown {
            parameter,
            cells: predictor.parameter.data.all_cells(),
            formulas: predictor.formula.iter().collect(),
            by_occasion: predictor.varies_with_time(),
        }
    }

    /// A parameter's values for each group, at the group's mean measurements. Those of a rate are
    /// for a unit of time, and fixed ones are left out.
    pub fn reals(&self, breakdown: &Breakdown) -> Vec<Finding> {
        let predictor = &self.model.predictors[breakdown.parameter];
        let (link, cells) = (
            predictor.parameter.link,
            distinct_cells(predictor, breakdown),
        );
        let scale = match link {
            Link::Logit | Link::Multinomial { .. } => Scale::Logit,
            Link::Log => Scale::LogLinear { known: 0.0 },
            Link::Identity => Scale::Linear,
        };
        let mut findings = Vec::new();
        for group in self.model.groups(&breakdown.formulas) {
            for alike in &cells {
                let real = self.derive_exactly(|fit, gradient| {
                    real_of(predictor, &group, alike.cell, &fit.coefficients, gradient)
                });
                let value = real.value(|estimate| match estimate.powf(alike.length) {
                    over_step if !link.is_at_edge(over_step) => None,
                    over_step if over_step > 1.0 && link == Link::Log => Some(UNBOUNDED),
                    over_step => Some(at_edge(over_step)),
                });
                let labels = [&group.categories, &group.means, &alike.given];
                findings.push(Finding {
                    given: labels.into_iter().flat_map(Clone::clone).collect(),
                    at: alike.occasion.map(|index| (index + 1).to_string()),
                    ..Finding::new(predictor.parameter.quantity, value, scale)
                });
            }
        }
        findings
    }
}

/// In order of their variables, and then of their occasions.
fn distinct_cells(predictor: &Predictor, breakdown: &Breakdown) -> Vec<Alike> {
    let data = &predictor.parameter.data;
    let mut variables: Vec<&Variable> = Vec::new();
    for (variable, role) in breakdown.formulas.iter().flat_map(|of| data.used_by(of)) {
        if matches!(role, Role::Given | Role::AlwaysGiven) && !variables.contains(&variable) {
            variables.push(variable);
        }
    }
    let occasion = |cell: usize| Some(data.cells[cell].occasion).filter(|_| breakdown.by_occasion);
    let compare = |&a: &usize, &b: &usize| {
        Variable::compare(&variables, a, b).then(occasion(a).cmp(&occasion(b)))
    };
    let is_free = |&cell: &usize| !predictor.is_fixed(cell);
    let mut cells: Vec<usize> = breakdown.cells.clone().filter(is_free).collect();
    cells.sort_by(compare);
    let alike = |cells: &[usize]| {
        let lengths = cells.iter().map(|&cell| data.cells[cell].length);
        let label = |of: &&Variable| (of.name.clone(), of.label(cells[0]));
        Alike {
            cell: cells[0],
            length: lengths.sum::<f64>() / cells.len() as f64,
            occasion: occasion(cells[0]),
            given: variables.iter().map(label).collect(),
        }
    };
    (cells.chunk_by(|a, b| compare(a, b).is_eq()).map(alike)).collect()
}

/// A cell's real at a group's mean row of the design. Adds its gradient.
fn real_of(
    predictor: &Predictor,
    group: &Group,
    cell: usize,
    coefficients: &[f64],
    gradient: &mut [f64],
) -> f64 {
    let mean_row = |cell| {
        group.members.iter().flat_map(move |&(pattern, share)| {
            (predictor.row(pattern, cell)).map(move |(column, x)| (column, share * x))
        })
    };
    let predict = |cell| mean_row(cell).map(|(column, x)| x * coefficients[column]);
    let run = predictor.run_of(cell);
    let mut reals: Vec<Real> = (run.clone().map(|cell| Real::new(predict(cell).sum()))).collect();
    let (own, mut slopes) = (cell - run.start, vec![0.0; run.len()]);
    match predictor.parameter.link {
        Link::Multinomial { .. } => {
            predictor.share_run(run.start, &mut reals);
            slopes[own] = 1.0;
            predictor.chain_run(run.start, &reals, &mut slopes);
        }
        link => (reals[own], [slopes[own], _]) = link.invert(reals[own].value, 1.0),
    }
    for (cell, slope) in run.zip(slopes) {
        mean_row(cell).for_each(|(column, x)| gradient[column] += slope * x);
    }
    reals[own].value
}
