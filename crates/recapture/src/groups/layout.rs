//! Which groups are added up, and which are compared over time.

use std::collections::BTreeMap;

use crate::definition::{Definition, Total};
use crate::programme::Programme;
use crate::study::Group;
use crate::study::group::{Dimension, Trait};
use crate::{Error, Outcome, Result, words};

/// Columns go by their places among each group's traits.
pub(super) struct Layout<'a> {
    groups: &'a [Group],
    /// The column of `--change`, or else the first that has several years or sessions.
    pub time: Option<usize>,
    has_change: bool,
    /// The columns that divide the subtotals: those asked for, and every one of time.
    total_by: Vec<usize>,
    pub notes: Vec<String>,
}

/// Groups that agree in some columns.
pub(super) struct Part<'a> {
    pub members: Vec<usize>,
    values: Vec<&'a Trait>,
}

impl Part<'_> {
    /// `outcome` under this part's name and keys.
    pub fn label(&self, mut outcome: Outcome) -> Outcome {
        let values: Vec<&str> = self.values.iter().map(|own| &*own.value).collect();
        outcome.group = (!values.is_empty()).then(|| values.join(" / "));
        outcome.keys = by_name(self.values.iter().copied());
        outcome
    }
}

pub(super) fn by_name<'a>(traits: impl Iterator<Item = &'a Trait>) -> BTreeMap<String, String> {
    (traits.map(|own| (own.name.to_string(), own.value.to_string()))).collect()
}

/// `members` divided by their values in `columns`, in the natural order of those.
pub(super) fn divide<'a>(
    groups: &'a [Group],
    members: impl IntoIterator<Item = usize>,
    columns: &[usize],
) -> Vec<Part<'a>> {
    let mut parts: BTreeMap<Vec<u32>, Part> = BTreeMap::new();
    for member in members {
        let values = || columns.iter().map(|&column| &groups[member].traits[column]);
        let part = parts.entry(values().map(|own| own.rank).collect());
        let part = part.or_insert_with(|| Part {
            members: Vec::new(),
            values: values().collect(),
        });
        part.members.push(member);
    }
    parts.into_values().collect()
}

/// The columns of `--by` that `keep` takes.
pub(super) fn key_columns(groups: &[Group], keep: impl Fn(Dimension) -> bool) -> Vec<usize> {
    let columns = columns(groups).iter().enumerate();
    (columns.filter_map(|(place, own)| own.key.is_some_and(&keep).then_some(place))).collect()
}

/// The traits that every group has: those of the first, or none if the others' differ.
fn columns(groups: &[Group]) -> &[Trait] {
    let first = groups.first().map_or(&[][..], |group| &group.traits);
    match groups.iter().all(|group| group.traits.len() == first.len()) {
        true => first,
        false => &[],
    }
}

impl<'a> Layout<'a> {
    pub fn new(definition: &Definition, groups: &'a [Group], asked: &Programme) -> Result<Self> {
        if let (Some(option), Total::None) = (asked.sum_option(), &definition.total) {
            let design = definition.design;
            return Err(Error::usage(format!(
                "--{option} needs one size for each group, and {design} gives one for each occasion"
            ))
            .with_remedy(
                "Leave it out, or analyse each session as a closed population with --by.",
            ));
        }
        let traits = columns(groups);
        let find = |option: &str, name: &str, must_be_key: bool| {
            let is_it = |own: &Trait| {
                own.name.to_lowercase() == name.to_lowercase()
                    && (own.key.is_some() || !must_be_key)
            };
            traits.iter().position(is_it).ok_or_else(|| {
                let keys = traits.iter().filter(|own| own.key.is_some());
                let mut by: Vec<&str> = keys.map(|own| &*own.name).collect();
                by.push(name);
                Error::usage(format!(
                    "--{option} names \"{name}\", which does not divide the groups"
                ))
                .with_remedy(format!("Add it: {}", words::option("by", &by.join(","))))
            })
        };
        let change = (asked
            .change
            .as_deref()
            .map(|name| find("change", name, true)))
        .transpose()?;
        let mut times = key_columns(groups, |key| key == Dimension::Time);
        let varies = |&column: &usize| {
            (groups.iter()).any(|group| group.traits[column].rank != traits[column].rank)
        };
        times.retain(|column| varies(column) && Some(*column) != change);
        times.splice(0..0, change);

        let (mut total_by, mut notes) = (Vec::new(), Vec::new());
        for name in &asked.total_by {
            let column = find("total-by", name, false)?;
            total_by.extend(Some(column).filter(|column| !total_by.contains(column)));
        }
        if asked.sum_option().is_some() {
            for &column in &times {
                if !total_by.contains(&column) {
                    total_by.push(column);
                    notes.extend((Some(column) != change).then(|| {
                        let name = &traits[column].name;
                        format!("Each {name} has its own sums, since adding them would count one population several times.")
                    }));
                }
            }
        }
        Ok(Self {
            groups,
            time: times.first().copied(),
            has_change: change.is_some(),
            total_by,
            notes,
        })
    }

    pub fn name(&self, column: usize) -> String {
        self.groups[0].traits[column].name.to_string()
    }

    /// The names of the columns of `--by`.
    pub fn keys(&self) -> Vec<String> {
        let columns = key_columns(self.groups, |_| true).into_iter();
        columns.map(|column| self.name(column)).collect()
    }

    pub fn subtotals(&self) -> Vec<Part<'a>> {
        match self.total_by.is_empty() {
            true => Vec::new(),
            false => divide(self.groups, 0..self.groups.len(), &self.total_by),
        }
    }

    /// The groups that are followed over time together, with the column of time.
    pub fn series(&self) -> Vec<(Part<'a>, usize)> {
        let Some(time) = self.time.filter(|_| self.has_change) else {
            return Vec::new();
        };
        let mut others = self.total_by.clone();
        others.retain(|&column| column != time);
        let parts = divide(self.groups, 0..self.groups.len(), &others);
        parts.into_iter().map(|part| (part, time)).collect()
    }
}
