//! Identifiers that do not follow an animal: numbers given afresh each year, and those given to
//! animals that went back unmarked.

use recapture::{Error, Result, words};

use super::log::Log;
use super::times::span_years;
use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::survey::tags::bears_out;
use crate::read::survey::timing::years_of;
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing};
use crate::read::vocabulary::animals::ID;

impl Log<'_> {
    /// Asks about tags that are flagged as new again in each year, unless `dividers` part the years.
    pub fn check_tags_last(&self, dividers: &[Column]) -> Result<()> {
        let (source, id, rows) = (self.source, self.ids[0], &self.source.table.rows);
        let all: Vec<usize> = (0..self.occasions.names.len()).collect();
        let is_open = source.given(&ID).is_empty() && span_years(&self.occasions.days(&all));
        let Some(flag) = self.flag.filter(|_| is_open) else {
            return Ok(());
        };
        // Beside a tag that is for life, "new" may mean new this season.
        if id.is_called(ID.spellings) && !id.texts(rows).any(|tag| tag == "1") {
            return Ok(());
        }
        let codes = |column: &Column| Labels::of(column.texts(rows)).codes;
        let mut within: Vec<Vec<u32>> = dividers.iter().map(codes).collect();
        if bears_out(flag, id, &within) {
            return Ok(());
        }
        within.extend(years_of(source));
        if !bears_out(flag, id, &within) {
            return Ok(());
        }
        let message = format!("by {}, the tags are given afresh in each year", flag.name());
        let remedy = format!(
            "{}\n{}",
            offer("For an estimate of each year", [source.call().by_year()]),
            offer(
                "If a tag is the same animal in every year",
                [source.call().column(&ID, &[id])]
            )
        );
        Err(Error::data(message)
            .in_column(id.name())
            .with_remedy(remedy))
    }

    /// Warns if the animals that never have a value in one of `tags` are hardly ever caught again.
    pub fn check_all_marked(&self, tags: &[Column], account: &mut Account) {
        /// The fewest recaught animals whose absence shows anything.
        const FEWEST_EXPECTED: usize = 10;
        let ([id], rows) = (&self.ids[..], &self.rows) else {
            return;
        };
        let is_patchy = |tag: &&Column| *tag != id && tag.texts(rows).any(is_missing);
        let Some(tag) = tags.iter().find(is_patchy) else {
            return;
        };
        let animals = Labels::of(id.texts(rows)).without(is_missing);
        let mut seen = vec![(0_usize, false); animals.names.len()];
        for (&animal, text) in animals.codes.iter().zip(tag.texts(rows)) {
            if let Some((times, is_tagged)) = seen.get_mut(animal as usize) {
                (*times, *is_tagged) = (*times + 1, *is_tagged || !is_missing(text));
            }
        }
        let [(tagged, again), (bare, bare_again)] = [true, false].map(|is_tagged| {
            let own = seen.iter().filter(|seen| seen.1 == is_tagged);
            (own.clone().count(), own.filter(|seen| seen.0 > 1).count())
        });
        let expected = bare * again / tagged.max(1);
        if expected >= FEWEST_EXPECTED && 10 * bare_again <= expected {
            let [tagged, again, bare, bare_again] =
                [tagged, again, bare, bare_again].map(|count| words::count(count as u64));
            account.warn("untagged-animals", format!(
                "Of the {bare} animals with no {}, {bare_again} were caught again, against {again} of the {tagged} with one. If they went back unmarked, the estimate is too high: leave their {} blank.",
                tag.name(),
                id.name()
            ));
        }
    }
}
