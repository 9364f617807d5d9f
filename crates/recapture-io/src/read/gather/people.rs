//! Matching the records of one person across the lists.
//!
//! Identifiers are personal data. Messages give rows and counts, and never what a cell says.

use recapture::study::Lists;
use recapture::{Error, Result, words};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::account::Account;
use crate::read::source::Source;
use crate::read::vocabulary::lists::PERSON;

/// The people of each group, with a bit for each list that they are on.
pub(crate) struct People {
    groups: Vec<FxHashMap<u32, usize>>,
    /// How many records put somebody on a list that they were on already.
    repeats: u64,
}

impl People {
    pub fn new(groups: usize) -> Self {
        Self {
            groups: vec![FxHashMap::default(); groups],
            repeats: 0,
        }
    }

    pub fn add(&mut self, group: usize, person: u32, list: usize) {
        let pattern = self.groups[group].entry(person).or_default();
        self.repeats += u64::from(*pattern >> list & 1 == 1);
        *pattern |= 1 << list;
    }

    /// Each group's people, on the lists of `blank`.
    pub fn studies(&self, blank: &Lists) -> impl Iterator<Item = Result<Lists>> {
        (self.groups.iter())
            .map(|people| tally(blank, people.values().map(|&pattern| (pattern, 1))))
    }

    /// Says what was assumed in matching; `identifiers` are all the different ones.
    pub fn report(&self, identifiers: &[&str], account: &mut Account) {
        if self.repeats > 0 {
            let repeats = words::counted(self.repeats, "repeat");
            account.note(format!(
                "A person on one list twice counts once ({repeats})."
            ));
        }
        let split = self.groups.iter().map(FxHashMap::len).sum::<usize>() - identifiers.len();
        if split > 0 {
            let times = words::counted(split as u64, "time");
            let message = format!(
                "An identifier comes again in another group ({times}), where it counts as another \
                 person. If lists disagree on a person's group, the estimates are too high."
            );
            account.warn("split-people", message);
        }
        let unpadded = identifiers.iter().map(|text| text.trim_start_matches('0'));
        // An identifier in several columns is known here by one part, which people may share.
        let written: FxHashSet<&&str> = identifiers.iter().collect();
        let alike = written.len() - unpadded.collect::<FxHashSet<_>>().len();
        if alike > 0 {
            let times = words::counted(alike as u64, "time");
            let message = format!(
                "Identifiers that differ only by leading zeros ({times}) count as different people. \
                 If a spreadsheet dropped the zeros from one list, the estimate is too high."
            );
            account.warn("near-matches", message);
        }
    }
}

/// `blank` with the people of each pattern, which has a bit for each list.
pub(crate) fn tally(blank: &Lists, patterns: impl Iterator<Item = (usize, u64)>) -> Result<Lists> {
    let mut study = blank.clone();
    for (pattern, people) in patterns {
        study.add(
            (0..blank.names().len()).map(|list| pattern >> list & 1 == 1),
            people,
        )?;
    }
    Ok(study)
}

/// The error for `--by` on a column that would make a group, and so a heading, of each person.
pub(crate) fn grouped_by_person() -> Error {
    Error::usage("--by names a column of identifiers, which results never repeat")
        .with_remedy("Group by a column that people share, such as a region or a year.")
}

/// Whether so many groups must be those of a column that tells people apart, whatever its name.
pub(crate) fn singles_out(groups: usize, people: usize) -> bool {
    groups > 1 && 2 * groups > people
}

/// Refuses `--by` on identifiers, in a table with a row for each person or record.
pub(crate) fn check_grouping(source: &Source, groups: usize, people: usize) -> Result<()> {
    let is_id = source
        .by()
        .iter()
        .any(|column| column.is_called(PERSON.spellings) || source.given(&PERSON).contains(column));
    if is_id || singles_out(groups, people) {
        return Err(source.table.error(grouped_by_person()));
    }
    Ok(())
}
