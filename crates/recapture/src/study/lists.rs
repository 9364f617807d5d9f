//! Overlapping lists of people or events.

use super::{Histories, within_limit};
use crate::{Cell, Error, Result, Table};

/// The most lists that a study may have.
#[doc(hidden)]
pub const MAX_LISTS: usize = 15;

/// How many people are on each combination of lists. It holds no identifiers.
///
/// ```
/// let mut cases = recapture::study::Lists::new(["hospital", "police"])?;
/// cases.add([true, false], 86)?;
/// cases.add([false, true], 73)?;
/// cases.add([true, true], 49)?;
/// assert_eq!(cases.seen(), 208);
/// # Ok::<(), recapture::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Lists {
    names: Vec<String>,
    /// The patterns that somebody has, in rising order, with their people. A pattern has one bit a
    /// list, the first in the lowest bit.
    patterns: Vec<(usize, u64)>,
    seen: u64,
}

impl Lists {
    /// Lists of those names, with nobody on them yet.
    ///
    /// # Errors
    ///
    /// Unless there are from 2 to 15 names, all different.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if names.len() < 2 {
            return Err(
                Error::data("there are fewer than two lists, so nothing can overlap")
                    .with_remedy("An estimate needs at least two lists."),
            );
        }
        if names.len() > MAX_LISTS {
            let count = names.len();
            return Err(Error::data(format!(
                "there are {count} lists, and the limit is {MAX_LISTS}"
            ))
            .with_remedy("Merge small lists of the same kind."));
        }
        if let Some(twice) = (1..names.len()).find(|&list| names[..list].contains(&names[list])) {
            return Err(
                Error::data(format!("two lists are called \"{}\"", names[twice]))
                    .with_remedy("Give each list a name of its own."),
            );
        }
        Ok(Self {
            names,
            patterns: Vec::new(),
            seen: 0,
        })
    }

    /// Adds `people` with one pattern, which says for each list whether they are on it.
    ///
    /// # Errors
    ///
    /// If the pattern has the wrong length, people are on no list, or there are too many.
    pub fn add(&mut self, pattern: impl IntoIterator<Item = bool>, people: u64) -> Result<()> {
        let (mut bits, mut length) = (0, 0);
        for is_on in pattern {
            if is_on && length < MAX_LISTS {
                bits |= 1 << length;
            }
            length += 1;
        }
        if length != self.names.len() {
            let lists = self.names.len();
            return Err(Error::data(format!(
                "a pattern has length {length}, but there are {lists} lists"
            )));
        }
        self.add_bits(bits, people)
    }

    fn add_bits(&mut self, pattern: usize, people: u64) -> Result<()> {
        if people == 0 {
            return Ok(());
        }
        if pattern == 0 {
            return Err(Error::data(format!(
                "the count of those on no list is {people}, but that is the number to be estimated"
            ))
            .with_remedy("Delete the row, or mark the lists that they are on."));
        }
        within_limit(self.seen.saturating_add(people), "count")?;
        self.seen += people;
        match (self.patterns).binary_search_by_key(&pattern, |&(known, _)| known) {
            Ok(place) => self.patterns[place].1 += people,
            Err(place) => self.patterns.insert(place, (pattern, people)),
        }
        Ok(())
    }

    /// The lists' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of different people on the lists.
    pub fn seen(&self) -> u64 {
        self.seen
    }

    pub(crate) fn patterns(&self) -> &[(usize, u64)] {
        &self.patterns
    }

    /// The number of people on every list of `set`.
    pub(crate) fn on_all(&self, set: usize) -> u64 {
        let sharing = self.patterns.iter().filter(|(bits, _)| bits & set == set);
        sharing.map(|(_, people)| people).sum()
    }

    /// The number of people on more than one list.
    pub(crate) fn overlap(&self) -> u64 {
        let shared = (self.patterns.iter()).filter(|(bits, _)| !bits.is_power_of_two());
        shared.map(|(_, people)| people).sum()
    }

    /// Replaces the people, for simulators. Those on no list are left out.
    pub(crate) fn refill(&mut self, people_by_pattern: &[u64]) {
        let patterns = people_by_pattern.iter().copied().enumerate().skip(1);
        self.patterns.clear();
        (self.patterns).extend(patterns.filter(|&(_, people)| people > 0));
        self.seen = self.on_all(0);
    }

    /// The study without the lists that have nobody, if that leaves two.
    pub(crate) fn occupied(&self) -> Option<Self> {
        let kept: Vec<usize> = (0..self.names.len())
            .filter(|list| self.on_all(1 << list) > 0)
            .collect();
        let mut study = Self::new(kept.iter().map(|&list| &self.names[list])).ok()?;
        for &(pattern, people) in &self.patterns {
            let is_on = kept.iter().map(|list| pattern >> list & 1 == 1);
            study.add(is_on, people).ok()?;
        }
        Some(study)
    }

    /// Histories as lists called `L1`, `L2` and so on.
    pub(crate) fn from_histories(histories: &Histories) -> Result<Self> {
        let mut study = Self::new((1..=histories.occasions()).map(|list| format!("L{list}")))?;
        // The tally refuses counts that are not whole.
        histories.tally()?;
        for record in histories.records() {
            study.add_bits(record.bits()[0] as usize, record.count() as u64)?;
        }
        Ok(study)
    }

    /// A 0 or 1 for each list.
    pub(crate) fn cells_of(&self, pattern: usize) -> impl Iterator<Item = Cell> {
        (0..self.names.len()).map(move |list| Cell::from(pattern >> list & 1))
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let columns = self.names.iter().map(String::as_str).chain(["count"]);
        let mut table = Table::new("data", columns);
        for &(pattern, people) in &self.patterns {
            table.push(self.cells_of(pattern).chain([people.into()]));
        }
        table
    }
}
