//! Matching the records of one person across the lists.

use recapture::study::Lists;
use recapture::{Result, words};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::account::Account;

/// The people of each group, with a bit for each list that they are on.
pub(super) struct People {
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
        let alike = identifiers.len() - unpadded.collect::<FxHashSet<_>>().len();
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
pub(super) fn tally(blank: &Lists, patterns: impl Iterator<Item = (usize, u64)>) -> Result<Lists> {
    let mut study = blank.clone();
    for (pattern, people) in patterns {
        study.add(
            (0..blank.names().len()).map(|list| pattern >> list & 1 == 1),
            people,
        )?;
    }
    Ok(study)
}
