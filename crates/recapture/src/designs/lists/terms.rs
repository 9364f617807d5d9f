//! Hierarchical log-linear models: a term brings all its subsets.

use std::collections::BTreeSet;

use super::cells::members;
use crate::Result;
use crate::model::Formula;

/// The most parameters that a formula may have.
const MAX_PARAMETERS: usize = 256;

/// The terms of a model: main effects, then interactions, and the intercept last.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Hierarchy {
    lists: usize,
    terms: Vec<usize>,
}

impl Hierarchy {
    /// `interactions` must hold each subset of two or more lists of each of them.
    pub fn new(lists: usize, interactions: impl IntoIterator<Item = usize>) -> Self {
        let main_effects = (0..lists).map(|list| 1 << list);
        let terms = main_effects.chain(interactions).chain([0]).collect();
        Self { lists, terms }
    }

    pub fn independence(lists: usize) -> Self {
        Self::new(lists, [])
    }

    pub fn from_formula(formula: &Formula, names: &[String]) -> Result<Self> {
        let places = formula.locate(&names.iter().map(String::as_str).collect::<Vec<_>>())?;
        if !formula.has_intercept() {
            return Err(formula
                .refuse("the intercept is left out, but it is what gives the number on no list")
                .with_remedy("Remove the 0 or the -1."));
        }
        let mut interactions = BTreeSet::new();
        for term in formula.terms() {
            let held = (places.iter().enumerate()).filter(|(index, _)| term >> index & 1 == 1);
            let set = held.fold(0usize, |set, (_, list)| set | 1 << list);
            interactions.extend((1..=set).filter(|part| part & !set == 0 && part.count_ones() > 1));
            if interactions.len() + names.len() >= MAX_PARAMETERS {
                return Err(formula
                    .refuse(&format!("there are more than {MAX_PARAMETERS} parameters"))
                    .with_remedy("Use fewer interactions."));
            }
        }
        Ok(Self::new(names.len(), interactions))
    }

    pub fn terms(&self) -> &[usize] {
        &self.terms
    }

    pub fn interactions(&self) -> &[usize] {
        &self.terms[self.lists..self.terms.len() - 1]
    }

    /// The model with `pair` added, or without it if it is there. All interactions must be pairs.
    pub fn toggled(&self, pair: usize) -> Self {
        let others = self.interactions().iter().copied();
        let added = (!self.terms.contains(&pair)).then_some(pair);
        Self::new(self.lists, others.filter(|&term| term != pair).chain(added))
    }

    /// Its shortest formula, which `--model` reads: `A*B + C`.
    pub fn formula(&self, names: &[String]) -> String {
        let is_inside = |term: usize, other: usize| term != other && term & other == term;
        let mut largest: Vec<usize> = (self.terms.iter().copied())
            .filter(|&term| !self.terms.iter().any(|&other| is_inside(term, other)))
            .collect();
        largest.sort_by_key(|&term| (term.count_zeros(), !term.reverse_bits()));
        let quoted = |list: usize| {
            let name = &names[list];
            let is_word = name
                .chars()
                .all(|c| c.is_alphanumeric() || "_.".contains(c));
            if is_word && name != "0" && name != "1" {
                name.clone()
            } else {
                format!("`{name}`")
            }
        };
        let product = |&term: &usize| members(term).map(quoted).collect::<Vec<_>>().join("*");
        largest.iter().map(product).collect::<Vec<_>>().join(" + ")
    }
}

/// The lists of `set` in words: `hospital and police`.
pub(super) fn named(set: usize, names: &[String]) -> String {
    crate::words::all_of(&members(set).map(|list| &names[list]).collect::<Vec<_>>())
}
