//! What a fitted logistic model says of the population.

use std::collections::BTreeMap;

use super::{CAPTURE, Huggins};
use crate::designs::closed::classes::Class;
use crate::designs::closed::estimation::chance_row;
use crate::inference::{Finding, Value};
use crate::interval::{Level, Limits};
use crate::model::{Fit, Process, Real, Variable};
use crate::numeric::special::logit;
use crate::{Cell, Estimate, Quantity, Table};

/// The most combinations of categories for which chances and sizes are given.
const MAX_GROUPS: usize = 50;

/// The most chances that are kept to describe the fitted population.
const MAX_CHANCES: usize = 4_000_000;

/// Horvitz and Thompson's estimate for the animals of some patterns, and how many were seen.
pub(super) fn size(
    fit: &Fit<Huggins>,
    patterns: impl Iterator<Item = usize> + Clone,
) -> (Value, f64) {
    let huggins = &fit.model.process;
    let seen: f64 = patterns
        .clone()
        .map(|pattern| huggins.animals(pattern))
        .sum();
    let unseen = fit.derive_sum(patterns, |pattern, reals, slopes| {
        let (unseen, variance) = huggins.unseen(pattern, reals);
        huggins.add_slopes_of_missing(variance, reals, slopes);
        (unseen, variance)
    });
    let found = match unseen.variance {
        _ if unseen.estimate < 1e-6 => Value::point(seen),
        Some(variance) if unseen.estimate.is_finite() => {
            Value::new(seen + unseen.estimate, variance)
        }
        _ if unseen.estimate < 1e3 * seen => {
            Value::not_estimable("the data cannot separate the terms of the model")
        }
        _ => Value::unbounded("the chance of first capture of some animals falls to 0"),
    };
    (found, seen)
}

/// A class for each pattern, of the animals that those seen stand for.
pub(super) fn classes(fit: &Fit<Huggins>) -> Vec<Class> {
    let (patterns, huggins) = (&fit.model.patterns, &fit.model.process);
    if patterns.count() * fit.breakdown(CAPTURE).cells.len() > MAX_CHANCES {
        return vec![];
    }
    let mut records = vec![0; patterns.count()];
    for (record, &pattern) in patterns.of_records().iter().enumerate() {
        records[pattern] = record;
    }
    let mut classes = Vec::new();
    fit.visit(|pattern, reals| {
        let values = |chances: &[Real]| chances.iter().map(|chance| chance.value).collect();
        let (first, again) = reals[CAPTURE].split_at(huggins.occasions);
        let animals = huggins.animals(pattern) / huggins.caught(reals).value;
        let class = Class::new(animals, values(first)).responding(values(again));
        classes.push(class.of_record(records[pattern]));
    });
    classes
}

pub(super) fn coefficients(fit: &Fit<Huggins>, method: &str, level: Level) -> Vec<Estimate> {
    let row = |mut finding: Finding| {
        if finding.value.estimate().is_none() {
            finding.value = Value::not_estimable("the data give it no finite value");
        }
        finding.wald_row(method, None, level)
    };
    fit.betas().into_iter().map(row).collect()
}

/// The chances of capture and recapture, unless they depend on a measurement.
pub(super) fn chances(fit: &Fit<Huggins>, method: &str, level: Level) -> Vec<Estimate> {
    if categories(fit).count() < fit.model.patterns.variables().len() {
        return vec![];
    }
    let (occasions, all) = (fit.model.process.occasions, fit.breakdown(CAPTURE));
    let blocks = [
        (Quantity::Capture, 0, 0),
        (Quantity::Recapture, occasions, 1),
    ];
    let mut rows = vec![];
    for (given, patterns) in &groups_of_patterns(fit) {
        for (quantity, origin, first) in blocks.into_iter().take(all.cells.len() / occasions) {
            for step in first..if all.by_occasion {
                occasions
            } else {
                first + 1
            } {
                let chance = fit.derive_sum([patterns[0]].into_iter(), |_, reals, slopes| {
                    slopes[CAPTURE][origin + step] = 1.0;
                    (reals[CAPTURE][origin + step].value, 0.0)
                });
                let mut row = match chance.variance {
                    None if logit(chance.estimate).abs() < 17.0 => {
                        Estimate::not_estimable(method, quantity, "the data do not determine it")
                    }
                    variance => {
                        let se = variance.map_or(f64::NAN, f64::sqrt);
                        chance_row(method, quantity, (chance.estimate, se), level)
                    }
                };
                row.given = names(fit).zip(given.iter().cloned()).collect();
                rows.push(if all.by_occasion {
                    row.at(step + 1)
                } else {
                    row
                });
            }
        }
    }
    rows
}

/// The `groups` table: the size of each combination of the formula's categories.
pub(super) fn groups(fit: &Fit<Huggins>, level: Level) -> Option<Table> {
    let groups = Some(groups_of_patterns(fit)).filter(|groups| groups.len() > 1)?;
    let figures = ["seen", "estimate", "se", "lower", "upper"].map(str::to_owned);
    let mut table = Table::new("groups", names(fit).chain(figures));
    for (labels, patterns) in groups {
        let (found, seen) = size(fit, patterns.iter().copied());
        let [size, se] = [found.estimate(), found.se()].map(|x| x.unwrap_or(f64::NAN));
        let Limits { lower, upper } = Limits::log_normal(size, se, seen, level);
        let figures = [seen, size, se, lower, upper].map(Cell::from);
        table.push(labels.into_iter().map(Cell::from).chain(figures));
    }
    Some(table.shown("Population by group"))
}

fn categories(fit: &Fit<Huggins>) -> impl Iterator<Item = &Variable> {
    let variables = fit.model.patterns.variables().iter();
    variables.filter(|variable| variable.levels.is_some())
}

fn names(fit: &Fit<Huggins>) -> impl Iterator<Item = String> {
    categories(fit).map(|variable| variable.name.clone())
}

/// The patterns of each combination of categories; none if there are too many.
fn groups_of_patterns(fit: &Fit<Huggins>) -> BTreeMap<Vec<String>, Vec<usize>> {
    let mut groups: BTreeMap<Vec<String>, Vec<usize>> = BTreeMap::new();
    for pattern in fit.model.all_patterns() {
        let labels = categories(fit).map(|variable| variable.label(pattern));
        groups.entry(labels.collect()).or_default().push(pattern);
        if groups.len() > MAX_GROUPS {
            return BTreeMap::new();
        }
    }
    groups
}
