//! One of the studies that a file holds.

use std::sync::Arc;

use super::Study;
use super::extent::Unit;
use crate::{Result, Warning};

/// One site, species or year of a study that has several.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Group {
    /// Its name; `None` if it is the only one.
    pub name: Option<String>,
    /// Its data, or why they cannot be true.
    pub study: Result<Study>,
    /// Its area, to give densities as well as sizes.
    pub area: Option<f64>,
    /// Warnings from reading it, which its outcome carries on.
    pub warnings: Vec<Warning>,
    /// Its values of `--by`, in their order, then those of any other columns that options name.
    #[doc(hidden)]
    pub traits: Vec<Trait>,
    /// The unit of its area, if that is known.
    #[doc(hidden)]
    pub area_unit: Option<Unit>,
    /// The animals weighed, if biomass is asked for.
    #[doc(hidden)]
    pub weights: Option<Weights>,
}

/// A column that has one value for a whole group.
#[derive(Debug, Clone, PartialEq)]
pub struct Trait {
    /// The column's name, as the options spell it.
    pub name: Arc<str>,
    /// The value as people read it; empty if it is missing.
    pub value: Arc<str>,
    /// The value, if the whole column holds numbers.
    pub number: Option<f64>,
    /// The value's place in the column's natural order.
    pub rank: u32,
    /// What the column tells apart, if it is one of `--by`.
    pub key: Option<Dimension>,
}

/// What a column of `--by` tells apart, which says how its groups add up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    /// Sites: their animals add up, and so do their areas.
    Place,
    /// Years or sessions of one population, which never add up.
    Time,
    /// Species, sexes or sizes: their animals add up, and they share one area.
    Class,
}

/// The weights of a group's animals, each weighed once.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Weights {
    /// How many were weighed.
    pub count: f64,
    /// The sum of their weights.
    pub sum: f64,
    /// The sum of their weights' squares.
    pub squares: f64,
}

impl Weights {
    /// Adds `count` animals of this weight.
    pub fn add(&mut self, weight: f64, count: f64) {
        self.count += count;
        self.sum += count * weight;
        self.squares += count * weight * weight;
    }
}

impl Group {
    /// A group with no area and no warnings.
    pub fn new(name: Option<String>, study: Result<Study>) -> Self {
        Self {
            name,
            study,
            area: None,
            warnings: Vec::new(),
            traits: Vec::new(),
            area_unit: None,
            weights: None,
        }
    }
}
