//! What a fitted logistic model says of the population.

use super::likelihood::MAX_CHANCES;
use super::{CAPTURE, Huggins};
use crate::designs::closed::classes::Class;
use crate::inference::{Finding, Value};
use crate::interval::{Level, Limits};
use crate::model::{Breakdown, Fit, Group, Process, Real, Variable};
use crate::{Cell, Quantity, Table};

const CONFOUNDED: Value = Value::not_estimable("the data cannot separate the terms of the model");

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
        _ if unseen.is_confounded => CONFOUNDED,
        _ if unseen.estimate < 1e-6 => Value::point(seen),
        Some(variance) if unseen.estimate.is_finite() => {
            Value::new(seen + unseen.estimate, variance)
        }
        _ if unseen.estimate < 1e3 * seen => CONFOUNDED,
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

/// For each group, the chances of capture and then of recapture.
pub(super) fn chances(fit: &Fit<Huggins>) -> Vec<Finding> {
    let (occasions, all) = (fit.model.process.occasions, fit.breakdown(CAPTURE));
    let within = |cells| {
        fit.reals(&Breakdown {
            cells,
            ..all.clone()
        })
    };
    // Nothing can be recaptured on the first occasion.
    let (captures, mut recaptures) = (within(0..occasions), within(occasions + 1..all.cells.end));
    (recaptures.iter_mut()).for_each(|finding| finding.quantity = Quantity::Recapture);
    let is_same_group = |a: &Finding, b: &Finding| a.given == b.given;
    let mut again = recaptures.chunk_by(is_same_group);
    let both = |first| [first, again.next().unwrap_or_default()].concat();
    captures.chunk_by(is_same_group).flat_map(both).collect()
}

/// The sizes of the formula's groups. They are tables, so that the method has one row for N. Where
/// both text and numbers make groups, `groups` goes by the text, and `subgroups` by both.
pub(super) fn tables(fit: &Fit<Huggins>, level: Level) -> Vec<Table> {
    let (formulas, variables) = (fit.model.formulas(), fit.model.patterns.variables().iter());
    let all: Vec<&Variable> = variables.filter(|of| of.is_category(&formulas)).collect();
    let texts: Vec<&Variable> = all
        .iter()
        .copied()
        .filter(|of| of.levels.is_some())
        .collect();
    let mut tables = vec![];
    for categories in [Some(&texts), (all.len() > texts.len()).then_some(&all)]
        .into_iter()
        .flatten()
    {
        let (name, title) = match tables.is_empty() {
            true => ("groups", "Population by group"),
            false => ("subgroups", "Population by subgroup"),
        };
        tables.extend(sizes(fit, name, categories, level).map(|table| table.shown(title)));
    }
    tables
}

/// The size of each combination of `categories`, if there are several.
fn sizes(fit: &Fit<Huggins>, name: &str, categories: &[&Variable], level: Level) -> Option<Table> {
    let mut groups = Some(fit.model.groups_by(categories, &[])).filter(|all| all.len() > 1)?;
    let names = || categories.iter().map(|variable| variable.name.clone());
    let labels =
        |group: &Group| Vec::from_iter(names().map(|name| group.categories[&name].clone()));
    if categories.iter().all(|of| of.levels.is_some()) {
        groups.sort_by_cached_key(labels);
    }
    let figures = ["seen", "estimate", "se", "lower", "upper"].map(str::to_owned);
    let mut table = Table::new(name, names().chain(figures));
    for group in &groups {
        let (found, seen) = size(fit, group.patterns());
        let [size, se] = [found.estimate(), found.se()].map(|x| x.unwrap_or(f64::NAN));
        let Limits { lower, upper } = Limits::log_normal(size, se, seen, level);
        let figures = [seen, size, se, lower, upper].map(Cell::from);
        table.push(labels(group).into_iter().map(Cell::from).chain(figures));
    }
    Some(table)
}
