//! The groups of animals for which estimates are reported.

use std::collections::BTreeMap;

use super::model::Model;
use crate::model::{Formula, Variable};
use crate::words;

/// With more groups than this, only coefficients and totals are reported.
pub(super) const MAX_GROUPS: usize = 200;

/// The animals that share their categories; their measurements may differ.
#[derive(Debug, Clone)]
pub(super) struct Group {
    /// Each of its profiles, with its share of the group's animals.
    pub members: Vec<(usize, f64)>,
    pub categories: BTreeMap<String, String>,
    /// The means of the measurements.
    pub means: BTreeMap<String, String>,
}

/// Whether a covariate sorts animals into groups: a factor, or a number with two values.
pub(super) fn is_category(variable: &Variable, formulas: &[&Formula]) -> bool {
    let mut others = (variable.values.iter()).filter(|&&value| value != variable.values[0]);
    let second = others.next();
    variable.levels.is_some()
        || mentions(variable, formulas).any(|as_factor| as_factor)
        || others.all(|value| Some(value) == second)
}

/// For each mention of the variable, whether it is as a factor.
fn mentions(variable: &Variable, formulas: &[&Formula]) -> impl Iterator<Item = bool> {
    let name = variable.name.to_lowercase();
    let all = formulas.iter().flat_map(|formula| formula.variables());
    all.filter(move |other| other.text.to_lowercase() == name)
        .map(|other| other.as_factor)
}

/// The groups that `formulas` tell apart, in order of their categories; none if they are too many.
pub(super) fn groups(model: &Model, formulas: &[&Formula]) -> Vec<Group> {
    let (categories, measurements): (Vec<&Variable>, Vec<&Variable>) =
        (model.profiles.variables().iter())
            .filter(|variable| mentions(variable, formulas).next().is_some())
            .partition(|variable| is_category(variable, formulas));
    let compare = |&a: &usize, &b: &usize| {
        let mut orders = (categories.iter()).map(|of| of.values[a].total_cmp(&of.values[b]));
        let first_difference = orders.find(|order| order.is_ne());
        first_difference.unwrap_or(std::cmp::Ordering::Equal)
    };
    let mut profiles: Vec<usize> = (0..model.counts.len()).collect();
    profiles.sort_by(compare);
    let alike = profiles.chunk_by(|a, b| compare(a, b).is_eq());
    if alike.clone().count() > MAX_GROUPS {
        return Vec::new();
    }
    let group = |profiles: &[usize]| {
        let animals = |&profile: &usize| model.counts[profile].animals();
        let total: f64 = profiles.iter().map(animals).sum();
        let share = |profile: &usize| (*profile, animals(profile) / total);
        let members: Vec<(usize, f64)> = profiles.iter().map(share).collect();
        let category = |of: &&Variable| (of.name.clone(), of.label(profiles[0]));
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
