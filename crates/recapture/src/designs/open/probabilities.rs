//! Coefficients, survival and capture probabilities, read from a fit.

use super::Precision;
use super::fit::{Fit, is_at_edge};
use super::groups::{Group, groups};
use super::model::Part;
use super::reading::{Reading, Value};
use crate::numeric::special::logistic;
use crate::{Estimate, Quantity};

/// Where the likelihood is flat, a coefficient larger than this is on its way to infinity.
const FAR_OUT: f64 = 8.0;

impl Fit {
    /// A row for each coefficient of each formula.
    pub fn coefficients(&self, precision: Precision) -> Vec<Estimate> {
        let mut rows = Vec::new();
        for part in &self.top.model.parts {
            for (column, name) in part.columns.clone().zip(part.matrix.names()) {
                let mut gradient = vec![0.0; self.top.at.len()];
                gradient[column] = 1.0;
                let value = self.linear(&gradient, |estimate| {
                    (estimate.abs() > FAR_OUT).then_some(Value::Unbounded)
                });
                let reading = Reading::new(Quantity::Coefficient, None, value);
                let mut row = reading.row(self.top.model.method(), None, precision);
                row.parameter = Some(part.quantity.name().to_owned());
                rows.push(row.at(name));
            }
        }
        rows
    }

    /// Survival and capture for each group that their formulas tell apart, at its mean
    /// measurements. One that is constant has a single reading, unless `by_occasion`.
    pub fn probabilities(&self, by_occasion: bool) -> Vec<Reading> {
        let model = &self.top.model;
        let mut readings = Vec::new();
        for part in &model.parts[..2] {
            let occasions: Vec<Option<usize>> = match by_occasion || part.varies_with_time() {
                true => part.occasions.clone().map(Some).collect(),
                false => vec![None],
            };
            for group in groups(model, &[&part.formula]) {
                let mut given = group.categories.clone();
                given.extend(group.means.clone());
                readings.extend(occasions.iter().map(|&occasion| Reading {
                    given: given.clone(),
                    ..Reading::new(
                        part.quantity,
                        occasion,
                        self.probability(part, &group, occasion),
                    )
                }));
            }
        }
        readings
    }

    fn probability(&self, part: &Part, group: &Group, occasion: Option<usize>) -> Value {
        let model = &self.top.model;
        let mut gradient = vec![0.0; self.top.at.len()];
        let cell = occasion.unwrap_or(part.occasions.start);
        for &(profile, share) in &group.members {
            part.accumulate(profile, cell, share, &mut gradient);
        }
        let length = match (part.quantity, occasion) {
            (Quantity::Survival, Some(step)) => model.lengths[step],
            (Quantity::Survival, None) => model.mean_length(),
            _ => 1.0,
        };
        let at_edge = |link: f64| {
            let chance = logistic(link).powf(length);
            is_at_edge(chance).then_some(Value::Boundary(chance.round()))
        };
        match self.linear(&gradient, at_edge) {
            Value::Known { estimate, variance } => Value::Known {
                estimate: logistic(estimate),
                variance: variance * (logistic(estimate) * logistic(-estimate)).powi(2),
            },
            other => other,
        }
    }

    /// A weighted sum of the coefficients. Where the likelihood is flat in it, `at_edge` says
    /// whether its value explains why.
    fn linear(&self, weights: &[f64], at_edge: impl Fn(f64) -> Option<Value>) -> Value {
        if let Some(ideal) = &self.ideal
            && (ideal.covariance.variance(&weights[..ideal.at.len()])).is_none()
        {
            return Value::CONFOUNDED;
        }
        let estimate = weights.iter().zip(&self.top.at).map(|(x, b)| x * b).sum();
        match self.top.covariance.variance(weights) {
            Some(variance) => Value::Known { estimate, variance },
            None => at_edge(estimate).unwrap_or(Value::CONFOUNDED),
        }
    }
}
