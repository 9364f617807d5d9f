//! Pooling: by hand, or by a search for the finest table that Darroch's model can be fitted to.
//!
//! The search first joins each stratum with few recaptures to a neighbour. Then it joins two
//! neighbouring rows at a time until the fit is regular, taking the pair that gives a regular fit,
//! or else the least deviance.

use super::darroch::{self, Attempt, Mle, Search};
use super::groups::Groups;
use super::settings::Settings;
use crate::study::{Recoveries, Strata};
use crate::{Monitor, Result};

/// A stratum with fewer recaptures is joined to a neighbour.
pub(super) const FEWEST_RECAPTURES: f64 = 10.0;

/// The same for the table on which the interval is profiled, which needs no regular fit.
const FEWEST_FOR_PROFILE: f64 = 5.0;

/// The search starts from a table no larger than this.
const MOST_ROWS: usize = 60;
const MOST_COLUMNS: usize = 120;

/// With more rows than this, only the doubtful row's two pairs are tried.
pub(super) const MOST_COMPARED: usize = 12;

/// The groups of release strata, and of recovery strata.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Pooling {
    pub rows: Groups,
    pub columns: Groups,
}

/// What the options say about pooling.
#[derive(Debug, Clone)]
pub(super) struct Choice {
    pub by_hand: Pooling,
    pub is_automatic: bool,
    /// Whether the rows of a group stay apart, and only share a tagging probability.
    pub is_logical: bool,
}

impl Choice {
    pub fn new(settings: &Settings, counts: &Recoveries) -> Result<Self> {
        Ok(Self {
            by_hand: Pooling {
                rows: Groups::new(&settings.rows, counts.rows())?,
                columns: Groups::new(&settings.columns, counts.columns())?,
            },
            is_automatic: settings.is_automatic,
            is_logical: settings.is_logical,
        })
    }

    /// The table after the additions that were asked for.
    pub fn table(&self, counts: &Recoveries) -> Recoveries {
        let mut added = self.by_hand.clone();
        if self.is_logical {
            added.rows = Groups::apart(counts.rows());
        }
        added.table(counts)
    }
}

impl Pooling {
    /// These groups, less those in which nothing was released or examined.
    pub fn in_use(&self, counts: &Recoveries) -> Self {
        Self {
            rows: self.rows.clone().without_empty(&counts.released),
            columns: self.columns.clone().without_empty(&counts.examined),
        }
    }

    pub fn table(&self, counts: &Recoveries) -> Recoveries {
        let used = self.in_use(counts);
        counts.pooled(&used.rows, &used.columns)
    }

    /// This pooling, counted as the options count the strata of `study`.
    pub fn as_given(&self, study: &Strata) -> Self {
        let moved = |[rows, columns]: &[Vec<usize>; 2]| Self {
            rows: self.rows.moved_to(rows),
            columns: self.columns.moved_to(columns),
        };
        study.former_positions().map_or_else(|| self.clone(), moved)
    }

    /// The options that ask for this pooling.
    pub fn flags(&self) -> String {
        format!("--pool-rows {} --pool-columns {}", self.rows, self.columns)
    }
}

/// One pooling, and Darroch's fit to it.
#[derive(Debug, Clone)]
pub(super) struct Step {
    pub pooling: Pooling,
    pub attempt: Attempt,
}

impl Step {
    fn new(
        pooling: Pooling,
        counts: &Recoveries,
        search: Search,
        monitor: &Monitor,
    ) -> Result<Self> {
        let attempt = darroch::fit(&pooling.table(counts), search, monitor)?;
        Ok(Self { pooling, attempt })
    }

    pub fn is_regular(&self) -> bool {
        self.attempt.as_ref().is_ok_and(Mle::is_regular)
    }

    /// The best pooling with one row fewer, of which there must be two.
    pub fn coarser(&self, counts: &Recoveries, monitor: &Monitor) -> Result<Self> {
        let Pooling { rows, columns } = &self.pooling;
        let recaptures = rows.sums(&counts.row_sums());
        let mut best = None;
        for first in self.pairs(&recaptures) {
            monitor.check()?;
            let (rows, columns) = (rows.clone().merged(first), columns.clone());
            let step = Self::new(Pooling { rows, columns }, counts, Search::Quick, monitor)?;
            let deviance = step
                .attempt
                .as_ref()
                .map_or(f64::INFINITY, |fit| fit.deviance);
            let joined = recaptures[first] + recaptures[first + 1];
            let rank = (!step.is_regular(), (deviance * 1e6).round(), joined);
            if best.as_ref().is_none_or(|(least, _)| rank < *least) {
                best = Some((rank, step));
            }
        }
        match best {
            // Only a regular fit can be reported, so only that needs a search for a higher peak.
            Some((_, step)) if step.is_regular() => {
                Self::new(step.pooling, counts, Search::Thorough, monitor)
            }
            other => Ok(other.map_or_else(|| self.clone(), |(_, step)| step)),
        }
    }

    /// The first rows of the pairs worth trying.
    fn pairs(&self, recaptures: &[f64]) -> std::ops::Range<usize> {
        let pairs = recaptures.len() - 1;
        if recaptures.len() <= MOST_COMPARED {
            return 0..pairs;
        }
        let at_one = |fit: &Mle| fit.odds.iter().position(|&odds| odds == 0.0);
        let doubtful = self.attempt.as_ref().ok().and_then(at_one);
        let row = doubtful.unwrap_or_else(|| fewest(recaptures));
        row.saturating_sub(1)..pairs.min(row + 1)
    }
}

/// The poolings that the search goes through; it chooses the last.
pub(super) fn search(counts: &Recoveries, monitor: &Monitor) -> Result<Vec<Step>> {
    let columns = without_thin(counts.column_sums(), FEWEST_RECAPTURES, MOST_COLUMNS);
    let rows = without_thin(counts.row_sums(), FEWEST_RECAPTURES, MOST_ROWS);
    let mut step = Step::new(Pooling { rows, columns }, counts, Search::Thorough, monitor)?;
    let mut path = Vec::new();
    while !step.is_regular() && step.pooling.rows.len() > 1 {
        let next = step.coarser(counts, monitor)?;
        let last = std::mem::replace(&mut step, next);
        if last.pooling.rows.len() <= last.pooling.columns.len() {
            path.push(last);
        }
    }
    path.push(step);
    Ok(path)
}

/// The finest pooling that sets limits to the total. It does not depend on any fit.
pub(super) fn finest(counts: &Recoveries) -> Pooling {
    let columns = without_thin(counts.column_sums(), FEWEST_FOR_PROFILE, MOST_COLUMNS);
    let most = columns.len().min(MOST_ROWS);
    let rows = without_thin(counts.row_sums(), FEWEST_FOR_PROFILE, most);
    Pooling { rows, columns }
}

/// Joins the stratum with the fewest recaptures to its neighbour with fewer, until all have enough.
fn without_thin(mut recaptures: Vec<f64>, enough: f64, most: usize) -> Groups {
    let mut groups = Groups::apart(recaptures.len());
    loop {
        let (thinnest, count) = (fewest(&recaptures), recaptures.len());
        if count == 1 || (recaptures[thinnest] >= enough && count <= most) {
            return groups;
        }
        let joins_earlier = thinnest == count - 1
            || (thinnest > 0 && recaptures[thinnest - 1] <= recaptures[thinnest + 1]);
        let first = thinnest - usize::from(joins_earlier);
        recaptures[first] += recaptures.remove(first + 1);
        groups = groups.merged(first);
    }
}

/// The position of the least count; the earliest of equals.
fn fewest(counts: &[f64]) -> usize {
    (0..counts.len()).fold(0, |least, at| {
        if counts[at] < counts[least] {
            at
        } else {
            least
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::stratified::tests::sockeye;

    #[test]
    fn thin_strata_join_their_thinner_neighbour() {
        let groups = |counts: &[f64], most| without_thin(counts.to_vec(), 10.0, most).to_string();
        assert_eq!(
            groups(&[3.0, 11.0, 76.0, 0.0, 60.0, 6.0, 1.0], 9),
            "1-2,3,4-7"
        );
        assert_eq!(groups(&[20.0, 10.0, 20.0], 2), "1-2,3");
        assert_eq!(groups(&[0.0, 0.0], 9), "1-2");
    }

    #[test]
    fn the_sockeye_are_pooled_to_three_rows() {
        let path = search(&sockeye(), &Monitor::new()).unwrap();
        let (chosen, finer) = path.split_last().unwrap();
        let flags = "--pool-rows 1-3,4-5,6-8 --pool-columns 1-2,3,4,5,6-7,8-9";
        assert_eq!(chosen.pooling.flags(), flags);
        assert_eq!(chosen.attempt.as_ref().unwrap().size.round(), 54_240.0);
        assert!(!finer.is_empty() && !finer.iter().any(Step::is_regular));
    }
}
