//! One study with its options, and the fits that have been made of it.

use std::cell::OnceCell;

use super::estimation::Estimation;
use super::methods::{self, ESTIMATORS, HUGGINS, LOGLINEAR};
use super::settings::Settings;
use super::tally::{Tally, is_lost};
use crate::study::{Histories, Record, Study};
use crate::task::Task;
use crate::{Design, Error, Result};

/// What every estimator and check is given.
pub(super) struct Data<'a> {
    pub task: &'a Task,
    /// `None` if only the frequencies are known.
    pub histories: Option<&'a Histories>,
    pub all: Tally,
    /// Without the animals lost on capture, if there are any.
    kept: Option<Tally>,
    pub settings: &'a Settings,
    fits: Vec<OnceCell<Estimation>>,
}

impl<'a> Data<'a> {
    pub fn new(study: &'a Study, task: &'a Task) -> Result<Self> {
        let (histories, all, kept) = match study {
            Study::Histories(histories) => {
                check_counts(histories)?;
                let occasions = histories.occasions();
                let all = Tally::of_records(histories.records(), occasions);
                let has_losses = all.total(|at| at.lost_before) > 0.0;
                let kept = has_losses.then(|| Tally::of_records(kept(histories), occasions));
                (Some(histories), all, kept)
            }
            Study::Frequencies(frequencies) => (None, Tally::of_frequencies(frequencies), None),
            _ => return Err(study.refused_by(Design::Closed, "capture histories or frequencies")),
        };
        Ok(Self {
            task,
            histories,
            all,
            kept,
            settings: task.own(),
            fits: ESTIMATORS.iter().map(|_| OnceCell::new()).collect(),
        })
    }

    /// The animals that were at large throughout. If each loss is a matter of chance, they are a
    /// sample from a closed population of N less the [lost](Self::lost).
    pub fn kept(&self) -> &Tally {
        self.kept.as_ref().unwrap_or(&self.all)
    }

    /// The number of animals that missed occasions because they were not released.
    pub fn lost(&self) -> f64 {
        self.all.seen - self.kept().seen
    }

    /// The methods whose models the options describe.
    pub fn described(&self) -> impl Iterator<Item = &'static str> {
        [
            self.settings.formula.is_some().then_some(HUGGINS),
            self.settings.describes_loglinear.then_some(LOGLINEAR),
        ]
        .into_iter()
        .flatten()
    }

    /// The fit of a method in the table, which is made only once.
    pub fn fit(&self, method: &str) -> Result<&Estimation> {
        let place = methods::place(method)?;
        let (line, slot) = (&ESTIMATORS[place], &self.fits[place]);
        if let Some(fit) = slot.get() {
            return Ok(fit);
        }
        let fit = match line.run.condition(self) {
            Ok(()) => (line.run.fit)(self)?,
            Err(failure) => failure.into(),
        };
        self.task.monitor().check()?;
        Ok(slot.get_or_init(|| fit))
    }
}

/// The records of the animals that were at large throughout.
pub(super) fn kept(histories: &Histories) -> impl Iterator<Item = Record<'_>> {
    let records = histories.records();
    records.filter(|&record| !is_lost(record, histories.occasions()))
}

fn check_counts(histories: &Histories) -> Result<()> {
    if histories.records().len() == 0 {
        return Err(Error::data("no animal was caught")
            .with_remedy("An estimate needs at least one capture."));
    }
    let mut counts = histories.records().map(Record::count).enumerate();
    match counts.find(|&(_, count)| count != (count as u64) as f64) {
        Some((record, count)) => Err(Error::data(format!(
            "{count} is not a whole number of animals"
        ))
        .at_record(record)
        .with_remedy("Give each history the number of animals that had it.")),
        None => Ok(()),
    }
}
