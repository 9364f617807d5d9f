//! The Jolly–Seber summary table.

use super::{MAX_OCCASIONS, Record, within_limit};
use crate::{Cell, Error, Result, Table, words};

/// The counts by occasion of an open population. They are all that its estimates need, unless
/// animals differ by a covariate.
///
/// ```
/// use recapture::study::OpenSummary;
///
/// // Caught, marked among them, released, and released animals that were caught again.
/// let moths = OpenSummary::new(&[(40, 0, 40, 15), (50, 10, 48, 12), (45, 17, 45, 0)])?;
/// assert_eq!(moths.animals(), 108.0);
/// # Ok::<(), recapture::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct OpenSummary {
    occasions: Vec<Occasion>,
}

/// The counts of one occasion. They are real numbers because a file may hold expected values.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Occasion {
    /// n
    pub caught: f64,
    /// m: those of `caught` that were marked before.
    pub recaptured: f64,
    /// R
    pub released: f64,
    /// r: those of `released` that were caught again.
    pub caught_again: f64,
    /// z: caught before and after this occasion, but not on it.
    pub missed: f64,
}

impl Occasion {
    /// Those caught for the first time.
    pub fn unmarked(self) -> f64 {
        self.caught - self.recaptured
    }

    /// Those caught and not put back.
    pub fn lost(self) -> f64 {
        self.caught - self.released
    }

    /// Those released and never caught again.
    pub fn vanished(self) -> f64 {
        self.released - self.caught_again
    }

    /// The marked animals known to have lived to the next occasion.
    pub fn survivors(self) -> f64 {
        self.caught_again + self.missed
    }
}

impl OpenSummary {
    /// From each occasion's `(caught, recaptured, released, caught again)`, which are Jolly's n, m,
    /// R and r. His z follows from them.
    ///
    /// # Errors
    ///
    /// If no capture histories could have given these counts.
    pub fn new(rows: &[(u64, u64, u64, u64)]) -> Result<Self> {
        if !(2..=MAX_OCCASIONS).contains(&rows.len()) {
            return Err(Error::data(format!(
                "a summary table needs from 2 to {} occasions, not {}",
                words::count(MAX_OCCASIONS as u64),
                words::count(rows.len() as u64)
            ))
            .with_remedy("Give one row for each occasion."));
        }
        let mut occasions = Vec::with_capacity(rows.len());
        let mut awaited = 0;
        for (index, &row) in rows.iter().enumerate() {
            check_row(row, awaited).map_err(|error| error.at_record(index))?;
            let (caught, recaptured, released, caught_again) = row;
            occasions.push(Occasion {
                caught: caught as f64,
                recaptured: recaptured as f64,
                released: released as f64,
                caught_again: caught_again as f64,
                missed: (awaited - recaptured) as f64,
            });
            awaited = awaited - recaptured + caught_again;
        }
        if awaited > 0 {
            return Err(Error::data(format!(
                "the animals caught again add up to {awaited} more than the recaptures"
            ))
            .in_column("caught_again")
            .at_record(rows.len() - 1)
            .with_remedy("The totals of r and m must be equal, and the last r must be 0."));
        }
        Ok(Self { occasions })
    }

    /// Refuses a table's own z for an occasion (from 0) if the other counts contradict it.
    #[doc(hidden)]
    pub fn check_missed(&self, occasion: usize, missed: u64) -> Result<()> {
        match self.occasions.get(occasion) {
            Some(row) if row.missed != missed as f64 => Err(Error::data(format!(
                "{missed} were missed, but the other counts make it {}",
                row.missed
            ))
            .in_column("missed")
            .at_record(occasion)
            .with_remedy("Each z must be the z and r of the row above, less this row's m.")),
            _ => Ok(()),
        }
    }

    /// The number of different animals.
    pub fn animals(&self) -> f64 {
        self.total(Occasion::unmarked)
    }

    /// A study of that many occasions, with no animals yet.
    pub(crate) fn empty(occasions: usize) -> Self {
        Self::from_occasions(vec![Occasion::default(); occasions])
    }

    /// From counts that a model made, which need no check.
    pub(crate) fn from_occasions(occasions: Vec<Occasion>) -> Self {
        Self { occasions }
    }

    /// Counts the animals of one history.
    pub(crate) fn add(&mut self, record: Record) {
        let (count, first, last) = (record.count(), record.first(), record.last());
        for (index, row) in (first..).zip(&mut self.occasions[first..=last]) {
            if !record.caught(index) {
                row.missed += count;
                continue;
            }
            let count_if = |holds: bool| if holds { count } else { 0.0 };
            row.caught += count;
            row.recaptured += count_if(index > first);
            row.released += count_if(index < last || record.released());
            row.caught_again += count_if(index < last);
        }
    }

    pub(crate) fn occasions(&self) -> &[Occasion] {
        &self.occasions
    }

    /// One count, summed over the occasions.
    pub(crate) fn total(&self, count: impl Fn(Occasion) -> f64) -> f64 {
        self.occasions.iter().copied().map(count).sum()
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let columns = "occasion caught recaptured released caught_again missed";
        let mut table = Table::new("data", columns.split(' '));
        for (number, row) in (1usize..).zip(&self.occasions) {
            let counts = [
                row.caught,
                row.recaptured,
                row.released,
                row.caught_again,
                row.missed,
            ];
            table.push([number.into()].into_iter().chain(counts.map(Cell::from)));
        }
        table
    }
}

/// `awaited` are the animals released earlier that are caught on this occasion or a later one.
fn check_row(row: (u64, u64, u64, u64), awaited: u64) -> Result<()> {
    let (caught, recaptured, released, caught_again) = row;
    within_limit(caught, "caught")?;
    let (column, message, remedy) = if recaptured > caught {
        (
            "recaptured",
            format!("{recaptured} were recaptured, but only {caught} were caught"),
            "The catch (n) counts marked and unmarked animals together.",
        )
    } else if released > caught {
        (
            "released",
            format!("{released} were released, but only {caught} were caught"),
            "R counts the animals of this occasion's catch that were put back.",
        )
    } else if caught_again > released {
        (
            "caught_again",
            format!("{caught_again} were caught again, but only {released} were released"),
            "r counts the animals of this occasion's release that were ever caught again.",
        )
    } else if recaptured > awaited {
        (
            "recaptured",
            format!("{recaptured} were recaptured, but the rows above leave only {awaited} to be"),
            "The m down to any row cannot add up to more than the r of the rows above it.",
        )
    } else {
        return Ok(());
    };
    Err(Error::data(message).in_column(column).with_remedy(remedy))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Histories;

    #[test]
    fn histories_and_their_summary_agree() {
        let mut histories = Histories::new(3).unwrap();
        for (history, count) in [("101", 2.0), ("110", -1.0), ("011", 4.0), ("100", 3.0)] {
            let captures = history.chars().map(|digit| digit == '1');
            histories.push(captures, count).unwrap();
        }
        let mut summary = OpenSummary::empty(3);
        histories.records().for_each(|record| summary.add(record));
        let typed = OpenSummary::new(&[(6, 0, 6, 3), (5, 1, 4, 4), (6, 6, 6, 0)]).unwrap();
        assert_eq!(summary, typed);
        assert_eq!(typed.check_missed(1, 2), Ok(()));
        assert_eq!(typed.check_missed(1, 3).unwrap_err().record(), Some(1));
    }

    #[test]
    fn impossible_counts_are_placed() {
        let place = |second| {
            let error = OpenSummary::new(&[(6, 0, 6, 3), second, (6, 6, 6, 0)]).unwrap_err();
            format!("{} {}", error.record().unwrap(), error.column().unwrap())
        };
        assert_eq!(place((5, 6, 4, 4)), "1 recaptured");
        assert_eq!(place((5, 1, 6, 4)), "1 released");
        assert_eq!(place((5, 1, 4, 5)), "1 caught_again");
        assert_eq!(place((5, 4, 4, 4)), "1 recaptured");
        assert_eq!(place((5, 1, 5, 5)), "2 caught_again");
    }
}
