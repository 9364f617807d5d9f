//! The outcome for several groups together: their total, and what follows from it.

use super::biomass::{self, MeanWeight};
use super::density::Areas;
use super::expansion;
use super::layout::{divide, key_columns};
use super::sum::{Sizes, is_empty, plain};
use crate::definition::{Definition, Total};
use crate::study::Group;
use crate::study::group::Dimension;
use crate::task::Task;
use crate::{Estimate, Outcome, Quantity, Result, words};

/// The method's name in a total over groups that recommend different methods.
const MIXED: &str = "recommended";

/// The most groups that a message names.
const MOST_NAMED: usize = 5;

/// All that totals are made from.
pub(super) struct Totals<'a> {
    pub definition: &'a Definition,
    pub task: &'a Task,
    pub groups: &'a [Group],
    pub results: &'a [Outcome],
    pub sizes: &'a Sizes<'a>,
    pub areas: &'a Areas<'a>,
    pub mean_weights: &'a [Option<MeanWeight>],
}

/// One place at one time: the groups of its species or other classes, which share its area.
pub(super) struct Site {
    pub members: Vec<usize>,
    pub area: f64,
}

impl Totals<'_> {
    /// The total of `members`. Unless they are `at_one_time`, nothing is made of it.
    pub fn of(&self, members: &[usize], at_one_time: bool) -> Result<Outcome> {
        let (counted, left_out): (Vec<usize>, Vec<usize>) =
            (members.iter()).partition(|&&member| self.sizes.get(member).is_some());
        let method = self.method(&counted);
        let summary = words::counted(counted.len() as u64, "group");
        let mut outcome = Outcome::new(summary, self.seen(&counted), method);
        outcome.estimates.push(self.size(method, &counted));
        if !left_out.is_empty() {
            let names = self.names(&left_out);
            let message = format!("The total leaves out {names}, with no estimate.");
            outcome.warn("partial-total", message);
        }
        let mut empty = counted.clone();
        empty.retain(|&member| is_empty(&self.results[member]));
        if !empty.is_empty() {
            let names = self.names(&empty);
            let message = format!(
                "Nothing was caught in {names}. The total counts none there, and its interval allows for none missed."
            );
            outcome.warn("empty-groups", message);
        }
        self.warn_if_unbounded(&counted, &mut outcome);
        if let Total::Reviewed(review) = self.definition.total {
            let strata = members
                .iter()
                .map(|&member| (&self.groups[member], &self.results[member]));
            review(&mut outcome, &Vec::from_iter(strata), self.task)?;
        }
        let size = outcome.estimates[0].clone();
        let sites = self.sites(&counted).filter(|_| at_one_time);
        let area = (sites.as_ref()).map(|sites| sites.iter().map(|site| site.area).sum());
        let density =
            |row: &Estimate, quantity| area.map(|area| self.areas.density(row, quantity, area));
        let mut rows = vec![density(&size, Quantity::Density)];
        if let Some((sites, whole)) = sites.zip(self.areas.whole) {
            rows.push(Some(expansion::row(
                &sites,
                whole,
                &size,
                self.sizes,
                &mut outcome,
            )));
        }
        if let Some(weight) = biomass::of_sum(method, &counted, self).filter(|_| at_one_time) {
            let per_area = density(&weight, Quantity::BiomassDensity);
            rows.extend([Some(weight), per_area]);
        }
        outcome.estimates.extend(rows.into_iter().flatten());
        Ok(outcome)
    }

    fn seen(&self, members: &[usize]) -> f64 {
        (members
            .iter()
            .filter_map(|&member| self.results[member].seen))
        .sum()
    }

    pub fn size(&self, method: &str, members: &[usize]) -> Estimate {
        let terms = plain(members);
        let errors = self.sizes.errors(&terms);
        (self.sizes).row(method, Quantity::Size, &terms, &errors, self.seen(members))
    }

    /// The method that all of `members` recommend, if they agree.
    pub fn method(&self, members: &[usize]) -> &str {
        let outcomes = members.iter().map(|&member| &self.results[member]);
        let mut methods = outcomes
            .filter(|outcome| !is_empty(outcome))
            .map(|outcome| &outcome.recommended);
        match methods.next() {
            Some(first) if methods.all(|method| method == first) => first,
            _ => MIXED,
        }
    }

    /// `None` unless there are some, and all have areas.
    fn sites(&self, members: &[usize]) -> Option<Vec<Site>> {
        let site = |members: Vec<usize>| {
            let mut areas = members.iter().map(|&member| self.groups[member].area);
            let area = areas.try_fold(0.0, |most: f64, area| Some(most.max(area?)))?;
            Some(Site { members, area })
        };
        let first = &self.groups[*members.first()?];
        if !first
            .traits
            .iter()
            .any(|own| own.key == Some(Dimension::Class))
        {
            return members.iter().map(|&member| site(vec![member])).collect();
        }
        let columns = key_columns(std::slice::from_ref(first), |key| key != Dimension::Class);
        let parts = divide(self.groups, members.iter().copied(), &columns);
        parts.into_iter().map(|part| site(part.members)).collect()
    }

    pub fn names(&self, members: &[usize]) -> String {
        let named = members.iter().take(MOST_NAMED);
        let mut names: Vec<String> =
            (named.filter_map(|&member| self.results[member].group.clone())).collect();
        if members.len() > MOST_NAMED {
            names.push(format!("{} more", members.len() - MOST_NAMED));
        }
        words::all_of(&names)
    }

    pub fn is_bounded(&self, member: usize) -> bool {
        (self.sizes.get(member)).is_some_and(|size| size.above.is_finite())
    }

    /// A sentence on what would give `members` an upper limit.
    pub fn remedy(&self, members: &[usize]) -> String {
        match &self.definition.total {
            Total::Joint(joint) if self.method(members) != joint.method => format!(
                " With --method {}, thin groups borrow their chance of capture from the rest.",
                joint.method
            ),
            Total::Joint(_) => String::new(),
            _ => " Merge small groups with others that are like them.".to_owned(),
        }
    }

    /// Says which groups leave the total with no upper limit, and what the others hold.
    fn warn_if_unbounded(&self, members: &[usize], outcome: &mut Outcome) {
        let (bounded, unbounded): (Vec<usize>, Vec<usize>) =
            (members.iter()).partition(|&&member| self.is_bounded(member));
        if unbounded.is_empty() || members.len() < 2 {
            return;
        }
        let mut message = format!(
            "There is no upper limit for {}, and so none for the total that includes {}.",
            self.names(&unbounded),
            if unbounded.len() == 1 { "it" } else { "them" },
        );
        let rest = self.size(MIXED, &bounded);
        if let [Some(size), Some(lower), Some(upper)] =
            [rest.estimate, rest.lower, rest.upper].map(|number| number.map(words::size))
        {
            let count = words::counted(bounded.len() as u64, "group");
            message += &format!(" The rest ({count}) come to {size} ({lower} to {upper}).");
        }
        outcome.warn("unbounded-total", message + &self.remedy(&unbounded));
    }
}
