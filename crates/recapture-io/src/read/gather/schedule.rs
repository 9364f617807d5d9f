//! Which of a log's occasions each group has.

use recapture::{Error, Result, words};

use super::times::{Occasions, Times};
use crate::read::cells::within_cell_limit;

/// The occasions of one group.
pub(crate) struct Schedule {
    /// For each of the file's occasions, its place among the group's.
    pub places: Vec<u32>,
    /// The group's occasions, as places among the file's; `None` for one with no row in the file.
    pub occasions: Vec<Option<usize>>,
}

impl Schedule {
    /// Refuses more `groups` than can be scheduled.
    pub fn check_size(groups: usize, all: &Occasions) -> Result<()> {
        within_cell_limit(groups, all.names.len()).map_err(|_| {
            let [groups, occasions] = [groups, all.names.len()].map(|n| words::count(n as u64));
            Error::data(format!(
                "{groups} groups by {occasions} occasions are more cells than the limit"
            ))
            .with_remedy("Number the occasions from 1 in each group, or divide the file.")
        })
    }

    /// The occasions `codes` on which the group's rows fall, or all of the file's if it `shares` them.
    /// A number that is skipped is an occasion on which nothing was caught.
    pub fn new(all: &Occasions, shares: bool, codes: impl Iterator<Item = u32>) -> Self {
        let mut is_used = vec![shares; all.names.len()];
        codes.for_each(|code| is_used[code as usize] = true);
        let mut schedule = Self {
            places: vec![0; is_used.len()],
            occasions: Vec::new(),
        };
        for code in (0..is_used.len()).filter(|&code| is_used[code]) {
            if let (
                Times::Numbers {
                    values,
                    counted: true,
                },
                Some(&Some(before)),
            ) = (&all.times, schedule.occasions.last())
            {
                let skipped = (values[code] - values[before]) as usize - 1;
                schedule
                    .occasions
                    .extend(std::iter::repeat_n(None, skipped));
            }
            schedule.places[code] = schedule.occasions.len() as u32;
            schedule.occasions.push(Some(code));
        }
        schedule
    }
}
