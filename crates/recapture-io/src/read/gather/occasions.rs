//! The occasion of each row of a log, from its labels or its dates.

use std::collections::BTreeSet;

use recapture::{Error, Result, words};

use super::labelled::labelled;
use super::times::{Occasions, Period, Times, span_years};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::filter::Emptied;
use crate::read::source::Source;
use crate::read::survey::timing::Timing;
use crate::read::table::Column;
use crate::read::values::day_of;
use crate::read::vocabulary::times::{OCCASION, YEAR};

impl Occasions {
    /// The occasions of `rows`, among them those that `--where` has emptied.
    pub fn read(
        source: &Source,
        timing: &Timing,
        rows: &[Row],
        account: &mut Account,
    ) -> Result<Self> {
        /// How many dropped rows are passed over one by one, before all of them are.
        const MAX_UNREADABLE: usize = 20;
        let mut emptied = source.table.emptied.clone();
        for _ in 0..MAX_UNREADABLE {
            if emptied.is_empty() {
                break;
            }
            let mut all = [rows, &emptied].concat();
            all.sort();
            let mut occasions = match Self::of_rows(source, timing, &all, account) {
                Ok(occasions) => occasions,
                Err(error) => {
                    let is_faulty = |&row: &Row| Some(source.table.number(row)) == error.row();
                    emptied.remove(emptied.iter().position(is_faulty).ok_or(error.clone())?);
                    continue;
                }
            };
            let coded = all.into_iter().zip(std::mem::take(&mut occasions.codes));
            let (dropped, kept): (Vec<_>, Vec<_>) =
                coded.partition(|(row, _)| emptied.binary_search(row).is_ok());
            occasions.codes = kept.into_iter().map(|(_, code)| code).collect();
            let used: BTreeSet<u32> = occasions.codes.iter().copied().collect();
            if dropped.iter().any(|(_, code)| !used.contains(code)) {
                account.note("An occasion that --where leaves without rows caught nothing.");
            }
            occasions.emptied = Emptied::new(source, dropped);
            return Ok(occasions);
        }
        Self::of_rows(source, timing, rows, account)
    }

    fn of_rows(
        source: &Source,
        timing: &Timing,
        rows: &[Row],
        account: &mut Account,
    ) -> Result<Self> {
        let period = Period::given(source.options)?;
        match (timing.label, &timing.dates) {
            (Some(label), _) if period.is_none() => {
                let occasions = labelled(source, label, timing.dates.as_ref(), rows, account)?;
                match timing.year {
                    Some(year) => occasions.within_years(year, rows, account),
                    None => Ok(occasions),
                }
            }
            (None, Some(dates)) => {
                let unit = period.unwrap_or(Period::Day);
                let occasions = Self::of_days(&dates.days(source, rows, unit, account)?, unit);
                if period.is_none() {
                    occasions.note_many_days(source, account);
                }
                Ok(occasions)
            }
            (Some(label), _) => Err(Error::usage(format!(
                "--occasion-by needs dates, but the occasions are in the column \"{}\"",
                label.name()
            ))
            .with_remedy("Name the dates with --column date=NAME, or leave the option out.")),
            (None, None) => source.need(&OCCASION).map(|_| Self::default()),
        }
    }

    /// Says how to group the days of a study that ran for years.
    fn note_many_days(&self, source: &Source, account: &mut Account) {
        const MANY: usize = 30;
        let is_yearly = source.by().iter().any(|of| of.is_called(YEAR.spellings));
        if let Times::Days(days) = &self.times
            && days.len() > MANY
            && span_years(days)
            && !is_yearly
        {
            account.note(format!(
                "Each of the {} dates is an occasion. To group them, add --occasion-by month or --occasion-by year.",
                words::count(days.len() as u64)
            ));
        }
    }

    /// An occasion for each different one of `days`.
    pub fn of_days(days: &[i32], period: Period) -> Self {
        let distinct: rustc_hash::FxHashSet<i32> = days.iter().copied().collect();
        let mut distinct: Vec<i32> = distinct.into_iter().collect();
        distinct.sort_unstable();
        let first = distinct.first().copied().unwrap_or(0);
        let mut places = vec![
            0;
            distinct
                .last()
                .map_or(0, |last| (last - first) as usize + 1)
        ];
        for (place, day) in (0..).zip(&distinct) {
            places[(day - first) as usize] = place;
        }
        Self {
            names: distinct.iter().map(|&day| period.name(day)).collect(),
            codes: days
                .iter()
                .map(|day| places[(day - first) as usize])
                .collect(),
            times: Times::Days(distinct),
            emptied: Emptied::default(),
            spans: Vec::new(),
        }
    }

    /// These occasions over again in each year.
    fn within_years(self, year: Column, rows: &[Row], account: &mut Account) -> Result<Self> {
        let pair = |(&row, &code): (&Row, &u32)| Ok((year.count(row)?, code));
        let pairs: Vec<(u64, u32)> = rows
            .iter()
            .zip(&self.codes)
            .map(pair)
            .collect::<Result<_>>()?;
        let distinct: Vec<_> = BTreeSet::from_iter(pairs.iter().copied())
            .into_iter()
            .collect();
        account.note("The occasions start afresh in each year.");
        let name = |&(year, code): &(u64, u32)| format!("{} {year}", self.names[code as usize]);
        let code = |pair| distinct.partition_point(|other| other < pair) as u32;
        Ok(Self {
            names: distinct.iter().map(name).collect(),
            codes: pairs.iter().map(code).collect(),
            times: Times::Unknown,
            emptied: self.emptied,
            spans: distinct
                .iter()
                .map(|&(year, _)| [day_of(year.min(9999) as i64, 1, 1).unwrap_or(0); 2])
                .collect(),
        })
    }
}
