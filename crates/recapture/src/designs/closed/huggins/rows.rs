//! What a fitted logistic model says besides the population's size.

use std::collections::BTreeMap;

use super::{Design, Expansion, Fitted};
use crate::designs::closed::classes::Class;
use crate::designs::closed::estimation::chance_row;
use crate::interval::{Level, Limits};
use crate::model::Variable;
use crate::numeric::special::logistic;
use crate::{Cell, Estimate, Interval, Quantity, Table};

/// The most combinations of categories for which chances and sizes are given.
const MAX_GROUPS: usize = 50;

/// The most chances that are kept to describe the fitted population.
const MAX_CHANCES: usize = 4_000_000;

impl Fitted<'_> {
    /// A class for each profile, of the animals that those seen stand for.
    pub fn classes(&self) -> Vec<Class> {
        let Design {
            profiles,
            matrix,
            occasions,
            cells,
        } = self.design;
        if profiles.count() * cells > MAX_CHANCES {
            return vec![];
        }
        let mut records = vec![0; profiles.count()];
        for (record, &profile) in profiles.of_records().iter().enumerate() {
            records[profile] = record;
        }
        let class = |(profile, seen): (usize, f64)| {
            let chance = |cell| logistic(matrix.predict(profile, cell, self.at));
            let first: Vec<f64> = (0..*occasions).map(chance).collect();
            let caught = first
                .iter()
                .fold(0.0, |caught, chance| caught + (1.0 - caught) * chance);
            let again = (*occasions..*cells).map(chance).collect();
            Class::new(seen / caught, first)
                .responding(again)
                .of_record(records[profile])
        };
        self.likelihood.animals().map(class).collect()
    }

    pub fn coefficients(&self, method: &str, level: Level) -> Vec<Estimate> {
        let row = |(column, name): (usize, &String)| {
            let (value, quantity) = (self.at[column], Quantity::Coefficient);
            let mut row = match self.covariance.se_of(column) {
                Some(se) => Estimate::new(method, quantity, value)
                    .with_se(se)
                    .with_limits(Interval::Normal, level, Limits::normal(value, se, level)),
                None => {
                    Estimate::not_estimable(method, quantity, "the data give it no finite value")
                }
            };
            row.parameter = Some("p".to_owned());
            row.at(name)
        };
        self.design
            .matrix
            .names()
            .iter()
            .enumerate()
            .map(row)
            .collect()
    }

    /// The chances of capture and recapture, unless they depend on a measurement.
    pub fn chances(&self, method: &str, level: Level) -> Vec<Estimate> {
        let (matrix, occasions) = (&self.design.matrix, self.design.occasions);
        let groups = self.groups_of_profiles();
        if self.categories().count() < self.design.profiles.variables().len() {
            return vec![];
        }
        let mut rows = vec![];
        for (given, profiles) in &groups {
            let profile = profiles[0];
            let blocks = [
                (Quantity::Capture, 0, 0),
                (Quantity::Recapture, occasions, 1),
            ];
            for (quantity, origin, first) in blocks.into_iter().take(self.design.cells / occasions)
            {
                let entries = |step: usize| matrix.entries(profile, origin + step);
                let varies = (1..occasions).any(|step| entries(step).ne(entries(0)));
                for step in first..if varies { occasions } else { first + 1 } {
                    let mut row = self.chance(method, quantity, (profile, origin + step), level);
                    row.given = self.names().zip(given.iter().cloned()).collect();
                    rows.push(if varies { row.at(step + 1) } else { row });
                }
            }
        }
        rows
    }

    fn chance(
        &self,
        method: &str,
        quantity: Quantity,
        (profile, cell): (usize, usize),
        level: Level,
    ) -> Estimate {
        let matrix = &self.design.matrix;
        let log_odds = matrix.predict(profile, cell, self.at);
        let chance = logistic(log_odds);
        let mut gradient = vec![0.0; self.at.len()];
        matrix.accumulate(profile, cell, chance * (1.0 - chance), &mut gradient);
        match self.covariance.variance(&gradient) {
            None if log_odds.abs() < 17.0 => {
                Estimate::not_estimable(method, quantity, "the data do not determine it")
            }
            variance => {
                let se = variance.map_or(f64::NAN, f64::sqrt);
                chance_row(method, quantity, (chance, se), level)
            }
        }
    }

    /// The `groups` table: the size of each combination of the formula's categories.
    pub fn groups(&self, level: Level) -> Option<Table> {
        let groups = Some(self.groups_of_profiles()).filter(|groups| groups.len() > 1)?;
        let mut group_of = vec![0; self.design.profiles.count()];
        for (group, profiles) in groups.values().enumerate() {
            profiles
                .iter()
                .for_each(|&profile| group_of[profile] = group);
        }
        let mut sums = vec![Expansion::new(self.at.len()); groups.len()];
        (self.likelihood).shares(self.at, |share| sums[group_of[share.profile]].add(&share));
        let figures = ["seen", "estimate", "se", "lower", "upper"].map(str::to_owned);
        let mut table = Table::new("groups", self.names().chain(figures));
        for (labels, sum) in groups.into_keys().zip(sums) {
            let fit = sum.fit(&self.covariance);
            let [size, se] = [fit.size.estimate(), fit.size.se()].map(|x| x.unwrap_or(f64::NAN));
            let Limits { lower, upper } = Limits::log_normal(size, se, sum.seen, level);
            let figures = [sum.seen, size, se, lower, upper].map(Cell::from);
            table.push(labels.into_iter().map(Cell::from).chain(figures));
        }
        Some(table.shown("Population by group"))
    }

    fn categories(&self) -> impl Iterator<Item = &Variable> {
        let variables = self.design.profiles.variables().iter();
        variables.filter(|variable| variable.levels.is_some())
    }

    fn names(&self) -> impl Iterator<Item = String> {
        self.categories().map(|variable| variable.name.clone())
    }

    /// The profiles of each combination of categories; none if there are too many.
    fn groups_of_profiles(&self) -> BTreeMap<Vec<String>, Vec<usize>> {
        let mut groups: BTreeMap<Vec<String>, Vec<usize>> = BTreeMap::new();
        for profile in 0..self.design.profiles.count() {
            let labels = self.categories().map(|variable| variable.label(profile));
            groups.entry(labels.collect()).or_default().push(profile);
            if groups.len() > MAX_GROUPS {
                return BTreeMap::new();
            }
        }
        groups
    }
}
