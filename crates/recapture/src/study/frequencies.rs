//! How many animals were caught once, twice, and so on.

use super::{MAX_OCCASIONS, within_limit};
use crate::{Cell, Error, Result, Table, words};

/// Capture frequencies: what is left of individual histories when the occasions are forgotten.
///
/// ```
/// let rabbits = recapture::study::Frequencies::new(&[(1, 43), (2, 16), (4, 6)], Some(18))?;
/// assert_eq!(rabbits.animals(), [43, 16, 0, 6]);
/// # Ok::<(), recapture::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frequencies {
    animals: Vec<u64>,
    occasions: Option<usize>,
}

impl Frequencies {
    /// The most times that one animal may have been caught.
    const MAX_TIMES: u64 = 100_000;

    /// From pairs of `(times caught, animals)`, in any order; a missing pair counts as 0.
    /// `occasions` is `None` where captures could happen at any time.
    ///
    /// # Errors
    ///
    /// If no animal was caught, a number of times is given twice, animals were caught no times
    /// or more often than there were occasions, or `occasions` is not from 2 to
    /// 1,000.
    pub fn new(counts: &[(u64, u64)], occasions: Option<usize>) -> Result<Self> {
        if let Some(occasions) = occasions.filter(|count| !(2..=MAX_OCCASIONS).contains(count)) {
            let limit = words::count(MAX_OCCASIONS as u64);
            return Err(Error::usage(format!(
                "--occasions must be from 2 to {limit}, not {occasions}"
            ))
            .with_remedy("Leave it out if animals could be caught at any time."));
        }
        let mut animals = Vec::new();
        for (record, &(times, count)) in counts.iter().enumerate() {
            if count == 0 {
                continue;
            }
            within_limit(count, "animals")
                .and_then(|()| possible_times(times, count, occasions, &animals))
                .map_err(|error| error.at_record(record))?;
            animals.resize(animals.len().max(times as usize), 0);
            animals[times as usize - 1] = count;
        }
        if animals.is_empty() {
            return Err(Error::data("no animal was caught")
                .in_column("animals")
                .with_remedy("An estimate needs at least one capture."));
        }
        Ok(Self { animals, occasions })
    }

    /// The numbers caught once, twice, and so on, up to the last that is not 0.
    pub fn animals(&self) -> &[u64] {
        &self.animals
    }

    /// The number of occasions, if there was a fixed number.
    pub fn occasions(&self) -> Option<usize> {
        self.occasions
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new("data", ["times_caught", "animals"]);
        for (times, &animals) in (1u64..).zip(&self.animals) {
            table.push([times, animals].map(Cell::from));
        }
        table
    }
}

fn possible_times(times: u64, count: u64, occasions: Option<usize>, known: &[u64]) -> Result<()> {
    let (message, remedy) = if times == 0 {
        (
            format!("{count} animals are said to have been caught 0 times"),
            "The number never caught is what is to be estimated. Remove the row.",
        )
    } else if let Some(occasions) = occasions.filter(|&occasions| times > occasions as u64) {
        (
            format!("no animal can be caught {times} times on {occasions} occasions"),
            "Check --occasions, or leave it out if animals could be caught at any time.",
        )
    } else if times > Frequencies::MAX_TIMES {
        let limit = words::count(Frequencies::MAX_TIMES);
        (
            format!("{times} captures of one animal is above the limit of {limit}"),
            "Check that the two columns are not swapped.",
        )
    } else if known.get(times as usize - 1).is_some_and(|&seen| seen > 0) {
        (
            format!("{times} is given twice"),
            "Give each number of captures one row, or name the column of groups with --by.",
        )
    } else {
        return Ok(());
    };
    Err(Error::data(message)
        .in_column("times_caught")
        .with_remedy(remedy))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impossible_rows_are_refused_by_record() {
        for times in [0, 1, 7, u64::MAX] {
            let error = Frequencies::new(&[(1, 5), (times, 2)], Some(6)).unwrap_err();
            assert_eq!(error.record(), Some(1));
            assert_eq!(error.column(), Some("times_caught"));
        }
        assert!(Frequencies::new(&[(u64::MAX, 1)], None).is_err());
        assert!(Frequencies::new(&[(1, 0)], None).is_err());
    }

    #[test]
    fn empty_rows_say_nothing() {
        let study = Frequencies::new(&[(0, 0), (2, 3), (9, 0)], Some(4)).unwrap();
        assert_eq!(study.animals(), [0, 3]);
    }
}
