//! The groups of animals for which estimates are reported.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Formula, Model, Process, Variable};
use crate::words;

/// With more groups than this, only coefficients and totals are reported.
pub(crate) const MAX_GROUPS: usize = 200;

/// The animals that share their categories; their measurements may differ.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    /// Each of its covariate patterns, with that pattern's share of the group's animals.
    pub members: Vec<(usize, f64)>,
    pub categories: BTreeMap<String, String>,
    /// The means of the measurements.
    pub means: BTreeMap<String, String>,
}

impl Group {
    pub fn patterns(&self) -> impl Iterator<Item = usize> + Clone {
        self.members.iter().map(|&(pattern, _)| pattern)
    }
}

impl Variable {
    /// Whether a covariate sorts animals into groups: a factor, or a number with two values.
    pub fn is_category(&self, formulas: &[&Formula]) -> bool {
        let mut others = (self.values.iter()).filter(|&&value| value != self.values[0]);
        let second = others.next();
        self.levels.is_some()
            || self.mentions(formulas).any(|as_factor| as_factor)
            || others.all(|value| Some(value) == second)
    }

    /// The order of two rows, by the first of `variables` in which they differ.
    pub(super) fn compare(variables: &[&Self], a: usize, b: usize) -> Ordering {
        let mut orders = (variables.iter()).map(|of| of.values[a].total_cmp(&of.values[b]));
        orders
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// For each mention of the variable, whether it is as a factor.
    fn mentions(&self, formulas: &[&Formula]) -> impl Iterator<Item = bool> {
        let name = self.name.to_lowercase();
        let all = formulas.iter().flat_map(|formula| formula.variables());
        all.filter(move |other| other.text.to_lowercase() == name)
            .map(|other| other.as_factor)
    }
}

impl<P: Process> Model<P> {
    /// The groups that `formulas` tell apart, in order of their categories; none if they are too
    /// many.
    pub fn groups(&self, formulas: &[&Formula]) -> Vec<Group> {
        let (categories, measurements): (Vec<&Variable>, Vec<&Variable>) =
            (self.patterns.variables().iter())
                .filter(|variable| variable.mentions(formulas).next().is_some())
                .partition(|variable| variable.is_category(formulas));
        self.groups_by(&categories, &measurements)
    }

    /// The same, for any of the patterns' variables.
    pub fn groups_by(&self, categories: &[&Variable], measurements: &[&Variable]) -> Vec<Group> {
        let compare = |&a: &usize, &b: &usize| Variable::compare(categories, a, b);
        let mut patterns: Vec<usize> = self.all_patterns().collect();
        patterns.sort_by(compare);
        let alike = patterns.chunk_by(|a, b| compare(a, b).is_eq());
        if alike.clone().count() > MAX_GROUPS {
            return Vec::new();
        }
        let group = |patterns: &[usize]| {
            let animals = |&pattern: &usize| self.process.animals(pattern);
            let total: f64 = patterns.iter().map(animals).sum();
            let share = |pattern: &usize| (*pattern, animals(pattern) / total);
            let members: Vec<(usize, f64)> = patterns.iter().map(share).collect();
            let category = |of: &&Variable| (of.name.clone(), of.label(patterns[0]));
            let mean = |of: &&Variable| {
                let terms = members.iter().map(|&(at, share)| share * of.values[at]);
                (of.name.clone(), words::number(terms.sum()))
            };
            Group {
                categories: categories.iter().map(category).collect(),
                means: measurements.iter().map(mean).collect(),
                members,
            }
        };
        alike.map(group).collect()
    }
}
