//! Histories in which an occasion can have more outcomes than caught or not.

use std::ops::Range;

use super::Histories;
use crate::{Error, Result};

/// A code for each animal on each occasion: 0 if it was not encountered, and else how, such as the
/// state that it was in. Animals that are alike may share one record.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Encounters {
    /// Which occasions have a code other than 0; with the counts, fates and covariates.
    histories: Histories,
    /// A row of codes for each record.
    codes: Vec<u8>,
}

/// One row of codes and the animals that share it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Encounter<'a> {
    pub codes: &'a [u8],
    /// Negative for animals not released after their last encounter.
    pub count: f64,
}

impl Encounters {
    /// `codes` holds a code for every capture of `histories`, record by record.
    pub fn new(histories: Histories, codes: impl IntoIterator<Item = u8>) -> Result<Self> {
        let (occasions, mut given) = (histories.occasions(), codes.into_iter());
        let mut codes = vec![0; occasions * histories.records().len()];
        for (place, record) in histories.records().enumerate() {
            for occasion in record.captures() {
                let code = given.next().filter(|&code| code != 0);
                codes[place * occasions + occasion] =
                    code.ok_or_else(|| Error::data("a capture has no state").at_record(place))?;
            }
        }
        match given.next() {
            Some(_) => Err(Error::data("there are more states than captures")),
            None => Ok(Self { histories, codes }),
        }
    }

    pub fn occasions(&self) -> usize {
        self.histories.occasions()
    }

    pub fn highest_code(&self) -> u8 {
        self.codes.iter().copied().max().unwrap_or(1)
    }

    /// The same animals, with every encounter a plain capture.
    pub fn histories(&self) -> &Histories {
        &self.histories
    }

    pub fn records(&self) -> impl Iterator<Item = Encounter<'_>> {
        let rows = self.codes.chunks_exact(self.occasions());
        rows.zip(self.histories.records()).map(|(codes, record)| {
            let sign = if record.released() { 1.0 } else { -1.0 };
            let count = sign * record.count();
            Encounter { codes, count }
        })
    }
}

impl Encounter<'_> {
    /// The occasions from the first encounter to the last on which there could have been one.
    pub fn at_large(self) -> Range<usize> {
        let is_met = |&code: &u8| code != 0;
        let last = self
            .codes
            .iter()
            .rposition(is_met)
            .filter(|_| self.count < 0.0);
        let first = self.codes.iter().position(is_met).unwrap_or(0);
        first..last.map_or(self.codes.len(), |last| last + 1)
    }
}
