//! A log without tags: a row for each animal caught, with a flag or word for "recapture".

use recapture::study::Series;
use recapture::{Design, Group, Result};

use super::animals::FREQ;
use super::count_roles::{Counts, DEAD, RECAPTURED};
use super::dated::{DAY, MONTH, YEAR};
use super::long::Schedule;
use super::occasions::{
    DATE, DATE_FORMAT, OCCASION, OCCASION_BY, OCCASION_ORDER, Occasions, Timing,
};
use super::status::{STATUS, Status};
use super::{Fit, Layout, series};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{is_number, tick};

pub(super) const LAYOUT: Layout = Layout {
    about: "a log of animals without tags (occasion or date, and a yes-or-no column recaptured)",
    designs: &[Design::Schnabel, Design::Petersen],
    roles: &[
        RECAPTURED, STATUS, OCCASION, DATE, YEAR, MONTH, DAY, DEAD, FREQ,
    ],
    settings: &[DATE_FORMAT, OCCASION_BY, OCCASION_ORDER],
    several_files: false,
    private: false,
    recognise: |source| {
        let flag = Status::find(source).recaptured?;
        let timing = Timing::find(source).map_or(true, |timing| {
            timing.columns().iter().any(|&column| column != flag)
        });
        (timing && !Counts::are_in(source)).then_some((Design::Schnabel, Fit::Likely))
    },
    read,
};

/// What one row adds to its occasion: `(caught, recaptured, released with a mark)`.
type Tally = (u64, u64, u64);

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    let table = &source.table;
    let (timing, status) = (Timing::find(source)?, Status::find(source));
    let flag = status
        .recaptured
        .map_or_else(|| source.need(&RECAPTURED), Ok)?;
    let freq = count_column(source, &[])?;
    timing.record(account);
    account.role(&RECAPTURED, [flag]);
    account.role(&super::count_roles::NEWLY_MARKED, status.marked);
    status.record_fates(account);
    account.role(&FREQ, freq);
    let occasions = Occasions::read(source, &timing, &table.rows, account)?;
    let tallies = tallies(&status, flag, freq)?;
    let mut groups = Vec::new();
    for part in Schedule::parts(source, &occasions)? {
        source.options.watcher().check()?;
        let places = table.places(&part.rows);
        let schedule = Schedule::new(
            source,
            &occasions,
            places.clone().map(|place| occasions.codes[place]),
        );
        let mut samples: Vec<Tally> = vec![(0, 0, 0); schedule.occasions.len()];
        // A sample that cannot be true is shown by the last of its recaptures.
        let mut shown: Vec<Row> = vec![part.rows[0]; samples.len()];
        for place in places {
            let (occasion, tally) = (
                schedule.places[occasions.codes[place] as usize] as usize,
                tallies[place],
            );
            let sum = &mut samples[occasion];
            *sum = (
                sum.0.saturating_add(tally.0),
                sum.1.saturating_add(tally.1),
                sum.2.saturating_add(tally.2),
            );
            if tally.1 > 0 {
                shown[occasion] = table.rows[place];
            }
        }
        let study =
            Series::with_released(&samples).and_then(|samples| series::narrowed(source, samples));
        groups.push(part.group(study.map_err(|error| account.locate(table, &shown, error))));
    }
    Ok(groups)
}

/// The column that says how many animals each row of a log stands for.
pub(super) fn count_column<'a>(source: &'a Source, used: &[Column]) -> Result<Option<Column<'a>>> {
    let mut found = source.candidates(&FREQ);
    if source.given(&FREQ).is_empty() {
        let is_count =
            |column: Column| column.share(is_number) > Some(0.0) && !numbers_rows(column);
        found.retain(|column| !used.contains(column) && is_count(*column));
    }
    source.only(&FREQ, &found)
}

fn numbers_rows(column: Column) -> bool {
    let rows = &column.table.rows;
    let follows = |pair: &[Row]| {
        column.count(pair[0]).ok().map(|number| number + 1) == column.count(pair[1]).ok()
    };
    rows.len() > 3
        && 4 * rows
            .windows(2)
            .take(100)
            .filter(|pair| follows(pair))
            .count()
            > 3 * rows.len().min(100)
}

fn tallies(status: &Status, flag: Column, freq: Option<Column>) -> Result<Vec<Tally>> {
    let rows = &flag.table.rows;
    let flags = Status::recaptures(flag, rows)
        .into_iter()
        .zip(status.losses(rows)?);
    let tally = |(&row, (recaptured, lost)): (&Row, (Option<bool>, bool))| {
        let recaptured = recaptured.ok_or_else(|| {
            flag.unexpected(row, "a yes or no for \"recaptured\"")
                .with_remedy("Say for each animal, living or dead, whether it already had a mark.")
        })?;
        let count = freq.map_or(Ok(1), |freq| freq.count(row))?;
        let is_marked = recaptured
            || status
                .marked
                .is_none_or(|marked| tick(marked.text(row)) != Some(false));
        Ok((
            count,
            count * u64::from(recaptured),
            count * u64::from(is_marked && !lost),
        ))
    };
    rows.iter().zip(flags).map(tally).collect()
}
