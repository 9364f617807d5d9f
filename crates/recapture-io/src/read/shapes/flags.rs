//! A log without tags: a row for each animal caught, with a flag or word for "recapture".

use recapture::study::Series;
use recapture::{Design, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::beside::count_column;
use crate::read::gather::populations::Dividers;
use crate::read::gather::schedule::Schedule;
use crate::read::gather::times::{DATE_FORMAT, OCCASION_BY, OCCASION_ORDER, Occasions};
use crate::read::survey::status::Status;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::tick;
use crate::read::vocabulary::animals::{FREQ, STATUS};
use crate::read::vocabulary::counts::{DEAD, NEWLY_MARKED, RECAPTURED};
use crate::read::vocabulary::times::{DATE, DAY, MONTH, OCCASION, YEAR};

pub(super) const SHAPE: Shape = Shape {
    settings: &[DATE_FORMAT, OCCASION_BY, OCCASION_ORDER],
    grains: &[Grain::Other],
    ..Shape::new(
        "a log of animals without tags (occasion or date, and a yes-or-no column recaptured)",
        &[
            RECAPTURED, STATUS, OCCASION, DATE, YEAR, MONTH, DAY, DEAD, FREQ,
        ],
        claim,
        Read::Studies(&[Design::Schnabel, Design::Petersen], read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let flag = survey.status().recaptured?;
    let when = survey.timing().ok().map(|timing| timing.columns());
    if when
        .as_ref()
        .is_some_and(|when| when.iter().all(|&column| column == flag))
    {
        return None;
    }
    let reason = "each row says whether its animal was a recapture";
    let claim = Claim::new(Design::Schnabel, Evidence::Names, reason).bind(&RECAPTURED, [flag]);
    Some(claim.bind(&OCCASION, when.unwrap_or_default()))
}

/// What one row adds to its occasion: `(caught, recaptured, released with a mark)`.
type Tally = (u64, u64, u64);

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let table = &source.table;
    let (timing, status) = (survey.timing()?, survey.status());
    let flag = claim.column(source, &RECAPTURED)?;
    let freq = count_column(source, &[])?;
    timing.record(account);
    account.role(&RECAPTURED, [flag]);
    account.role(&NEWLY_MARKED, status.marked);
    status.record_fates(account);
    account.role(&FREQ, freq);
    let absences = survey.absences();
    absences.record(source, account);
    let (rows, caught) = absences.sampling(&table.rows);
    let occasions = Occasions::read(source, &timing, &rows, account)?;
    let tallies = tallies(status, flag, freq, &rows, &caught)?;
    let mut dividers = Dividers::new(source, &rows, account);
    dividers.add_sessions(&timing, &rows, &occasions, account);
    let parts = dividers.parts(&rows, None, account)?;
    Schedule::check_size(parts.len(), &occasions)?;
    let mut groups = Vec::new();
    for (part, places) in parts {
        source.options.watcher().check()?;
        let places = places.into_iter().map(|place| place as usize);
        if !caught.is_empty() && places.clone().all(|place| !caught[place]) {
            continue;
        }
        let codes = places.clone().map(|place| occasions.codes[place]);
        let codes = codes.chain(occasions.emptied.beside(source, &part.rows));
        let schedule = Schedule::new(&occasions, dividers.share_occasions(), codes);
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
                shown[occasion] = rows[place];
            }
        }
        let known: Vec<usize> = schedule.occasions.iter().flatten().copied().collect();
        account.dated(&part, occasions.days(&known).into_iter());
        let study = Series::with_released(&samples);
        groups.push(part.group(study.map_err(|error| account.locate(table, &shown, error))));
    }
    Ok(groups)
}

fn tallies(
    status: &Status,
    flag: Column,
    freq: Option<Column>,
    rows: &[Row],
    caught: &[bool],
) -> Result<Vec<Tally>> {
    let flags = Status::recaptures(flag, rows)
        .into_iter()
        .zip(status.losses(rows)?);
    let tally = |(place, (recaptured, lost)): (usize, (Option<bool>, bool))| {
        let row = rows[place];
        if caught.get(place) == Some(&false) {
            return Ok((0, 0, 0));
        }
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
    flags.enumerate().map(tally).collect()
}
