//! Sizes, recruits and entry probabilities, read from a POPAN fit by the delta method.

use super::fit::{EDGE, ENDLESS, Fit, NONE, Top};
use super::groups::{Group, groups};
use super::model::Model;
use super::reading::{Reading, Value};
use super::sizes::{Count, Sizes};
use crate::model::Formula;
use crate::study::{Occasion, OpenSummary};
use crate::{Monitor, Quantity, Result};

/// How far central differences move a link.
const NUDGE: f64 = 1e-5;

/// Whether expected or actual numbers are wanted; [`Sizes`] defines them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Size {
    Expected,
    Present,
}

/// The numbers to report: those of all the animals, then those of each group if there are several.
struct Layout {
    groups: Vec<Group>,
    /// Each profile's place in `groups`; empty if there are none.
    group_of: Vec<usize>,
    size: Size,
}

impl Fit {
    pub fn numbers(&self, size: Size, monitor: &Monitor) -> Result<Vec<Reading>> {
        let layout = Layout::new(&self.top.model, size);
        let mut readings = layout.blank_readings(&self.top.model);
        let counts = layout.counts(&self.top.model, &self.top.at);
        let variances = layout.variances(&self.top, monitor)?;
        let ideal = (self
            .ideal
            .as_ref()
            .map(|top| layout.variances(top, monitor)))
        .transpose()?;
        let seen: f64 = self.top.model.counts.iter().map(OpenSummary::animals).sum();
        for (index, (reading, count)) in readings.iter_mut().zip(counts).enumerate() {
            let is_share = reading.quantity == Quantity::Entry;
            // Where every animal is caught, its arrival is known whatever the coefficients are.
            let is_counted = size == Size::Present
                && reading.quantity == Quantity::Recruits
                && count.variance < NONE;
            reading.value = match variances[index] {
                _ if ideal.as_ref().is_some_and(|ideal| ideal[index].is_none()) => {
                    Value::CONFOUNDED
                }
                // Losses on capture can take more than the model expects there to be.
                Some(_) if count.value <= 0.0 && size == Size::Expected => Value::Boundary(0.0),
                Some(variance) => Value::Known {
                    estimate: count.value,
                    variance: variance + count.variance,
                },
                None if count.value < if is_share { EDGE } else { NONE } => Value::Boundary(0.0),
                None if is_share && count.value > 1.0 - EDGE => Value::Boundary(1.0),
                None if count.value > ENDLESS * seen => Value::Unbounded,
                None if is_counted => Value::Known {
                    estimate: count.value,
                    variance: count.variance,
                },
                None => Value::CONFOUNDED,
            };
        }
        Ok(readings)
    }
}

impl Layout {
    fn new(model: &Model, size: Size) -> Self {
        let formulas: Vec<&Formula> = model.parts.iter().map(|part| &part.formula).collect();
        let mut groups = groups(model, &formulas);
        let mut group_of = vec![0; model.counts.len()];
        for (place, group) in groups.iter().enumerate() {
            for &(profile, _) in &group.members {
                group_of[profile] = place;
            }
        }
        if groups.len() < 2 {
            (groups, group_of) = (Vec::new(), Vec::new());
        }
        Self {
            groups,
            group_of,
            size,
        }
    }

    /// A reading for each number of [`counts`](Self::counts), in the same order, with no value.
    fn blank_readings(&self, model: &Model) -> Vec<Reading> {
        let all: Vec<&OpenSummary> = model.counts.iter().collect();
        let mut readings = self.blanks_of(&all, model.occasions());
        for group in &self.groups {
            let members = group.members.iter().map(|&(profile, _)| all[profile]);
            for mut reading in self.blanks_of(&members.collect::<Vec<_>>(), model.occasions()) {
                reading.given = group.categories.clone();
                readings.push(reading);
            }
        }
        readings
    }

    fn blanks_of(&self, members: &[&OpenSummary], occasions: usize) -> Vec<Reading> {
        let blank = |quantity, occasion| Reading::new(quantity, occasion, Value::CONFOUNDED);
        let total = |occasion: usize, count: fn(Occasion) -> f64| -> f64 {
            let rows = members.iter().map(|counts| counts.occasions()[occasion]);
            rows.map(count).sum()
        };
        let size = |occasion| Reading {
            known: match self.size {
                Size::Expected => 0.0,
                Size::Present => total(occasion, |row| row.caught + row.missed),
            },
            floor: total(occasion, |row| row.caught),
            ..blank(Quantity::Size, Some(occasion))
        };
        let mut readings: Vec<Reading> = (0..occasions).map(size).collect();
        readings.extend((0..occasions - 1).map(|step| blank(Quantity::Recruits, Some(step))));
        readings.extend((0..occasions).map(|occasion| blank(Quantity::Entry, Some(occasion))));
        readings.push(Reading {
            known: members.iter().map(|counts| counts.animals()).sum(),
            is_log_linear: self.size == Size::Expected,
            ..blank(Quantity::SuperPopulation, None)
        });
        readings
    }

    fn counts(&self, model: &Model, at: &[f64]) -> Vec<Count> {
        let mut sums = vec![Sizes::zero(model.occasions()); 1 + self.groups.len()];
        model.visit(0..model.counts.len(), at, |animals| {
            let group = self.group_of.get(animals.profile).map(|place| place + 1);
            for place in [0].into_iter().chain(group) {
                sums[place].add(animals.counts, animals.rates, animals.never_seen);
            }
        });
        let mut counts = Vec::new();
        for sizes in sums {
            let (present, recruits) = match self.size {
                Size::Expected => (&sizes.expected, &sizes.entries),
                Size::Present => (&sizes.hidden, &sizes.arrived),
            };
            counts.extend(present);
            counts.extend(&recruits[1..]);
            let all: f64 = sizes.entries.iter().map(|count| count.value).sum();
            let share = |count: &Count| Count::exact(count.value / all);
            counts.extend(sizes.entries.iter().map(share));
            counts.push(sizes.never_seen);
        }
        counts
    }

    /// The variance that the coefficients give each number; `None` if they leave it undetermined.
    fn variances(&self, top: &Top, monitor: &Monitor) -> Result<Vec<Option<f64>>> {
        let mut gradients: Vec<Vec<f64>> = Vec::new();
        let mut at = top.at.clone();
        for (column, scale) in column_scales(&top.model).into_iter().enumerate() {
            monitor.check()?;
            let step = NUDGE / scale;
            let [before, after] = [-step, step].map(|step| {
                at[column] = top.at[column] + step;
                self.counts(&top.model, &at)
            });
            at[column] = top.at[column];
            gradients.resize(after.len(), Vec::new());
            for (gradient, (before, after)) in gradients.iter_mut().zip(before.iter().zip(after)) {
                gradient.push((after.value - before.value) / (2.0 * step));
            }
        }
        let variance = |gradient: &Vec<f64>| top.covariance.variance(gradient);
        Ok(gradients.iter().map(variance).collect())
    }
}

/// The most that a link moves when each coefficient moves by 1.
fn column_scales(model: &Model) -> Vec<f64> {
    let mut scales = vec![0.0_f64; model.size()];
    for part in &model.parts {
        let scales = &mut scales[part.columns.clone()];
        for profile in 0..model.counts.len() {
            let rows = (0..part.occasions.len()).map(|cell| part.matrix.entries(profile, cell));
            for (column, x) in rows.flatten() {
                scales[column] = scales[column].max(x.abs());
            }
        }
    }
    let or_one = |scale| if scale > 0.0 { scale } else { 1.0 };
    scales.into_iter().map(or_one).collect()
}
