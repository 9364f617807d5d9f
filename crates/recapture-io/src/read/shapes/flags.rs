//! A log without tags: a row for each animal caught, with a flag or word for "recapture".

use std::collections::BTreeSet;

use recapture::study::Series;
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::beside::count_column;
use crate::read::gather::populations::{Dividers, pooled_batches};
use crate::read::gather::schedule::Schedule;
use crate::read::gather::times::{
    DATE_FORMAT, OCCASION_BY, OCCASION_ORDER, Occasions, Period, span_years,
};
use crate::read::source::Source;
use crate::read::survey::status::Status;
use crate::read::survey::timing::Timing;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, natural_order, tick};
use crate::read::vocabulary::animals::{FREQ, STATUS};
use crate::read::vocabulary::counts::{DEAD, NEWLY_MARKED, RECAPTURED};
use crate::read::vocabulary::passes::PASS;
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
    let (mut timing, status) = (survey.timing()?, survey.status());
    let flag = claim.column(source, &RECAPTURED)?;
    timing.label = timing.label.or_else(|| two_passes(source, &timing, flag));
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
        let days = occasions.days(&known);
        if timing.dates.is_some() && known.len() > 2 {
            check_one_year(source, &days, known.len())?;
        }
        account.dated(&part, days.into_iter());
        let study = Series::with_released(&samples);
        let mut group = part.group(study.map_err(|error| account.locate(table, &shown, error)));
        if account.names.is_none() {
            group.warnings.extend(pooled_batches(source, &part.rows));
        }
        groups.push(group);
    }
    Ok(groups)
}

/// The column of a marking pass and a recapture pass, if its two samples are not the dates'.
fn two_passes<'a>(source: &'a Source, timing: &Timing, flag: Column) -> Option<Column<'a>> {
    let rows = &source.table.rows;
    let is_told = source.options.get(OCCASION_BY.name).is_some() || !source.given(&DATE).is_empty();
    let pass = (source.candidates(&PASS).into_iter()).find(|&pass| pass != flag && !is_told)?;
    let passes = Labels::of(pass.texts(rows));
    let [first, _] = natural_order(&passes.names)?[..] else {
        return None;
    };
    let mut flagged = passes.codes.iter().zip(Status::recaptures(flag, rows));
    let only_marks = flagged.all(|(&code, said)| code as usize != first || said != Some(true));
    let mut days = timing.dates.as_ref()?.readable(source, rows, Period::Day)?;
    days.sort_unstable();
    days.dedup();
    let is_filled = !passes.names.iter().any(|name| is_missing(name));
    (only_marks && is_filled && days.len() != 2 && !span_years(&days)).then_some(pass)
}

/// Unless a series was asked for, refuses `samples` whose `days` make up several years' studies.
fn check_one_year(source: &Source, days: &[i32], samples: usize) -> Result<()> {
    let has = |name: &&str| source.options.get(name).is_some();
    let is_asked = source.wanted.is_some() || ["method", "to"].iter().any(has);
    let years: BTreeSet<i32> = days.iter().map(|&day| Period::Year.start(day)).collect();
    if is_asked || !span_years(days) || samples <= years.len() {
        return Ok(());
    }
    let remedy = format!(
        "{}\n{}",
        offer("For an estimate of each year", [source.call().by_year()]),
        offer(
            "To take them as one all the same",
            [source.call().of(Design::Schnabel)]
        )
    );
    let message = "the captures run over more than a year, and no tags show which animals survived";
    Err(Error::data(message).with_remedy(remedy))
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
