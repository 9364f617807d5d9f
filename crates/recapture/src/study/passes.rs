//! Depletion passes.

use super::MAX_COUNT;
use crate::{Cell, Error, Result, Table, words};

/// The most passes that a study may hold.
#[doc(hidden)]
pub const MAX_PASSES: usize = 10_000;

/// The smallest catch or effort above 0 that a study may hold.
const SMALLEST: f64 = 1e-12;

/// What each pass caught and did not put back, and the effort that it took.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Passes {
    catches: Vec<f64>,
    efforts: Vec<f64>,
}

impl Passes {
    /// From the catches of passes made with the same effort.
    ///
    /// # Errors
    ///
    /// If there is no pass.
    pub fn new(catches: &[u64]) -> Result<Self> {
        let passes = catches.iter().map(|&caught| (caught as f64, 1.0));
        Self::with_effort(&passes.collect::<Vec<_>>())
    }

    /// From each pass's `(caught, effort)`. A catch may be a weight. A pass with neither catch nor
    /// effort was not made, and is left out.
    ///
    /// # Errors
    ///
    /// If no pass was made, a number is negative, or a catch was made with no effort.
    pub fn with_effort(passes: &[(f64, f64)]) -> Result<Self> {
        if passes.len() > MAX_PASSES {
            let count = words::count(passes.len() as u64);
            let limit = words::count(MAX_PASSES as u64);
            return Err(Error::data(format!(
                "there are {count} passes, and the limit is {limit}"
            ))
            .with_remedy("Add up each day's or week's catch, or separate sites with --by."));
        }
        for (index, &(caught, effort)) in passes.iter().enumerate() {
            check_pass(caught, effort).map_err(|error| error.at_record(index))?;
        }
        let made = passes.iter().copied().filter(|&(_, effort)| effort > 0.0);
        let (catches, efforts): (Vec<f64>, Vec<f64>) = made.unzip();
        if catches.is_empty() {
            return Err(Error::data("no pass was made")
                .with_remedy("Give each pass's catch, with 0 for a pass that caught nothing."));
        }
        Ok(Self { catches, efforts })
    }

    /// Each pass's catch, in order.
    pub fn catches(&self) -> &[f64] {
        &self.catches
    }

    /// Each pass's effort; 1 where none was given.
    pub fn efforts(&self) -> &[f64] {
        &self.efforts
    }

    /// The whole catch.
    pub fn total(&self) -> f64 {
        self.catches.iter().sum()
    }

    /// How many passes were made, for formulas.
    pub(crate) fn count(&self) -> f64 {
        self.catches.len() as f64
    }

    /// Whether the catches are numbers of animals, and not weights.
    pub(crate) fn are_counts(&self) -> bool {
        self.catches.iter().all(|caught| caught.fract() == 0.0)
    }

    /// The largest effort over the smallest.
    pub(crate) fn effort_ratio(&self) -> f64 {
        let efforts = || self.efforts.iter().copied();
        efforts().fold(0.0, f64::max) / efforts().fold(f64::INFINITY, f64::min)
    }

    /// Each pass, with what came before it.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Pass> + Clone {
        let passes = self.catches.iter().zip(&self.efforts);
        passes.scan(Pass::default(), |last, (&caught, &effort)| {
            *last = Pass {
                caught,
                effort,
                caught_before: last.caught_before + last.caught,
                effort_before: last.effort_before + last.effort,
            };
            Some(*last)
        })
    }

    /// For simulators, which refill one study again and again.
    pub(crate) fn catches_mut(&mut self) -> &mut [f64] {
        &mut self.catches
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let has_effort = self.efforts.iter().any(|&effort| effort != 1.0);
        let width = 2 + usize::from(has_effort);
        let mut table = Table::new("data", ["pass", "caught", "effort"].into_iter().take(width));
        for (number, pass) in (1..).zip(self.iter()) {
            let cells = [f64::from(number), pass.caught, pass.effort].map(Cell::from);
            table.push(cells.into_iter().take(width));
        }
        table
    }
}

/// One pass, and the sums over those before it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Pass {
    pub caught: f64,
    pub effort: f64,
    pub caught_before: f64,
    pub effort_before: f64,
}

fn check_pass(caught: f64, effort: f64) -> Result<()> {
    for (value, role, noun) in [(caught, "caught", "catch"), (effort, "effort", "effort")] {
        if value != 0.0 && !(SMALLEST..=MAX_COUNT as f64).contains(&value) {
            let problem = if value < 0.0 {
                format!("the {noun} is {value}, but it cannot be negative")
            } else {
                format!("the {noun} is {value:e}, but it must be 0 or from 1e-12 to 1e12")
            };
            return Err(Error::data(problem)
                .in_column(role)
                .with_remedy("Check the number and its unit."));
        }
    }
    if caught > 0.0 && effort == 0.0 {
        return Err(
            Error::data(format!("{caught} were caught, but the effort is 0"))
                .in_column("effort")
                .with_remedy("Give the pass's effort, or drop the column if it never varied."),
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_with_no_effort_and_no_catch_was_not_made() {
        let passes = Passes::with_effort(&[(9.0, 2.0), (0.0, 0.0), (0.0, 1.0)]).unwrap();
        assert_eq!(passes.catches(), [9.0, 0.0]);
        assert!(Passes::with_effort(&[(0.0, 0.0)]).is_err());
    }

    #[test]
    fn impossible_passes_are_refused_by_record_and_column() {
        for (pass, column) in [
            ((-1.0, 1.0), "caught"),
            ((f64::NAN, 1.0), "caught"),
            ((3.0, 0.0), "effort"),
            ((3.0, f64::INFINITY), "effort"),
        ] {
            let error = Passes::with_effort(&[(9.0, 1.0), pass]).unwrap_err();
            assert_eq!((error.record(), error.column()), (Some(1), Some(column)));
        }
    }
}
