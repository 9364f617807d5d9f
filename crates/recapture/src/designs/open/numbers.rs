//! Sizes, recruits and entry probabilities, read from a POPAN fit by the delta method.

use super::popan::Popan;
use super::rates::{NEVER_SEEN, set_rates};
use super::sizes::{Count, Sizes};
use crate::inference::{Finding, Scale, Value};
use crate::model::{
    CONFOUNDED, Derived, EDGE, ENDLESS, Fit, Group, Model, NONE, UNBOUNDED, at_edge,
};
use crate::study::{Occasion, OpenSummary};
use crate::{Quantity, Result};

/// Whether expected or actual numbers are wanted; [`Sizes`] defines them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Size {
    Expected,
    Present,
}

/// The numbers to report: those of all the animals, then those of each group if there are several.
struct Layout {
    groups: Vec<Group>,
    /// Each pattern's place in `groups`; empty if there are none.
    group_of: Vec<usize>,
    size: Size,
}

pub(super) fn numbers(fit: &Fit<Popan>, size: Size) -> Result<Vec<Finding>> {
    let layout = Layout::new(&fit.model, size);
    let derived = fit.derive(|model, coefficients| {
        let counts = layout.counts(model, coefficients);
        counts.iter().map(|count| count.value).collect()
    })?;
    let counts = layout.counts(&fit.model, &fit.coefficients);
    let all = fit.model.process.counts();
    let seen: f64 = all.iter().map(OpenSummary::animals).sum();
    let mut findings = layout.blank_findings(all);
    for (finding, (derived, count)) in findings.iter_mut().zip(derived.into_iter().zip(counts)) {
        finding.value = layout.value(finding, derived, count.variance, seen);
        // An expected size may fall below the catch, and its limits with it.
        let estimate = finding.value.estimate().unwrap_or(0.0);
        finding.floor = finding.floor.min(estimate);
    }
    Ok(findings)
}

impl Layout {
    fn new(model: &Model<Popan>, size: Size) -> Self {
        let mut groups = model.groups(&model.formulas());
        let mut group_of = vec![0; model.patterns.count()];
        for (place, group) in groups.iter().enumerate() {
            group
                .patterns()
                .for_each(|pattern| group_of[pattern] = place);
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

    /// `excess` is over the animals known for certain, and would have the variance `own` even if the
    /// coefficients were known.
    fn value(&self, finding: &Finding, excess: Derived, own: f64, seen: f64) -> Value {
        let known = match finding.scale {
            Scale::LogNormal { known } | Scale::LogLinear { known } => known,
            _ => 0.0,
        };
        let none = match finding.quantity {
            Quantity::Size | Quantity::SuperPopulation => {
                Value::boundary(known, "no more than those known of")
            }
            _ => at_edge(0.0),
        };
        let (is_share, estimate) = (finding.quantity == Quantity::Entry, excess.estimate);
        // Where every animal is caught, its arrival is known whatever the coefficients are.
        let is_counted =
            self.size == Size::Present && finding.quantity == Quantity::Recruits && own < NONE;
        match excess.variance {
            _ if excess.is_confounded => CONFOUNDED,
            // Losses on capture can take more than the model expects there to be.
            Some(_) if estimate <= 0.0 && self.size == Size::Expected => none,
            Some(variance) => Value::new(known + estimate, variance + own),
            None if estimate < if is_share { EDGE } else { NONE } => none,
            None if is_share && estimate > 1.0 - EDGE => at_edge(1.0),
            None if estimate > ENDLESS * seen => UNBOUNDED,
            None if is_counted => Value::new(known + estimate, own),
            None => CONFOUNDED,
        }
    }

    /// A finding for each number of [`counts`](Self::counts), in the same order, with no value.
    fn blank_findings(&self, all: &[OpenSummary]) -> Vec<Finding> {
        let mut findings = self.blanks_of(&all.iter().collect::<Vec<_>>());
        for group in &self.groups {
            let members: Vec<&OpenSummary> = group.patterns().map(|place| &all[place]).collect();
            for mut finding in self.blanks_of(&members) {
                finding.given = group.categories.clone();
                findings.push(finding);
            }
        }
        findings
    }

    fn blanks_of(&self, members: &[&OpenSummary]) -> Vec<Finding> {
        let occasions = members[0].occasions().len();
        let blank = |quantity, scale| Finding::new(quantity, CONFOUNDED, scale);
        let total = |occasion: usize, count: fn(Occasion) -> f64| -> f64 {
            let rows = members.iter().map(|counts| counts.occasions()[occasion]);
            rows.map(count).sum()
        };
        let size = |occasion| match self.size {
            Size::Expected => Finding {
                floor: total(occasion, |row| row.caught),
                ..Finding::size(CONFOUNDED, 0.0)
            },
            Size::Present => {
                Finding::size(CONFOUNDED, total(occasion, |row| row.caught + row.missed))
            }
        };
        let recruits = blank(Quantity::Recruits, Scale::LogNormal { known: 0.0 });
        let entry = blank(Quantity::Entry, Scale::Logit);
        let mut findings: Vec<Finding> = (0..occasions).map(|j| size(j).at(j + 1)).collect();
        findings.extend((1..occasions).map(|step| recruits.clone().at(step)));
        findings.extend((1..=occasions).map(|occasion| entry.clone().at(occasion)));
        let known = members.iter().map(|counts| counts.animals()).sum();
        let scale = match self.size {
            Size::Expected => Scale::LogLinear { known },
            Size::Present => Scale::LogNormal { known },
        };
        findings.push(blank(Quantity::SuperPopulation, scale));
        findings
    }

    fn counts(&self, model: &Model<Popan>, coefficients: &[f64]) -> Vec<Count> {
        let (all, mut rates) = (model.process.counts(), Vec::new());
        let mut sums = vec![Sizes::zero(all[0].occasions().len()); 1 + self.groups.len()];
        model.visit(coefficients, |pattern, reals| {
            set_rates(&mut rates, reals);
            let never_seen = reals.get(NEVER_SEEN).map(|of| of[0].value);
            let group = self.group_of.get(pattern).map(|place| place + 1);
            for place in [0].into_iter().chain(group) {
                sums[place].add(all[pattern].occasions(), &rates, never_seen);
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
}
