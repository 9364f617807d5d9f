//! Tag logs, or long histories: a row for each capture, with a tag and an occasion or a date.

use std::thread;

use recapture::{Design, Error, Result};

use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::beside::count_column;
use crate::read::gather::encounters::Encounters;
use crate::read::gather::log::{Log, identities};
use crate::read::gather::populations::Dividers;
use crate::read::gather::times::{DATE_FORMAT, OCCASION_BY, OCCASION_ORDER, Occasions};
use crate::read::source::Source;
use crate::read::survey::shares::NEARLY_ALL;
use crate::read::survey::timing::{Timing, signs_losses};
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{Labels, Ticks, is_missing, tick, tick_share};
use crate::read::vocabulary::animals::{COVARIATE, DETECTED, FREQ, ID, RECAPTURE_STEMS, STATUS};
use crate::read::vocabulary::counts::{DEAD, RECAPTURED};
use crate::read::vocabulary::times::{DATE, DAY, MONTH, OCCASION, YEAR};

pub(super) const SHAPE: Shape = Shape {
    settings: &[DATE_FORMAT, OCCASION_BY, OCCASION_ORDER],
    grains: &[Grain::Capture],
    ..Shape::new(
        "a tag log (id, and occasion or date)",
        &[
            ID, OCCASION, DATE, YEAR, MONTH, DAY, DEAD, STATUS, RECAPTURED, DETECTED, FREQ,
            COVARIATE,
        ],
        claim,
        Read::Encounters(read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let (source, ids) = (survey.source, &survey.tags().columns);
    let &id = ids.first().filter(|_| survey.is_timed())?;
    // Animals without tags have no histories, but they do count in a series.
    let lacks_some = |id: &Column| {
        let mut tags = id.texts(&source.table.rows).enumerate();
        tags.any(|(place, tag)| is_missing(tag) && survey.absences().is_capture(place))
    };
    let design = match source.wanted.is_none() && ids.iter().all(lacks_some) {
        true => Design::Schnabel,
        false => Design::Closed,
    };
    let claim = Claim::new(
        design,
        Evidence::Names,
        "each row has a tag and an occasion",
    );
    let claim = claim.bind(&ID, [id]).bind(&OCCASION, survey.when());
    Some(claim.bind(&STATUS, survey.status().columns()))
}

fn read<'a>(survey: &Survey<'a>, _: &Claim, account: &mut Account) -> Result<Encounters<'a>> {
    let source = survey.source;
    let (timing, status, absences) = (survey.timing()?, survey.status(), survey.absences());
    let is_given = !source.given(&DETECTED).is_empty();
    let detected = source
        .candidates(&DETECTED)
        .into_iter()
        .find(|&column| is_given || tick_share(column) > Some(NEARLY_ALL));
    let mut used = [timing.columns(), status.columns(), Vec::from_iter(detected)].concat();
    let ids = survey.tags().identifier(source, &used, account)?;
    used.extend(ids.iter().copied().chain(absences.columns()));
    let freq = count_column(source, &used)?;
    used.extend(freq);
    account.role(&ID, ids.iter().copied());
    timing.record(account);
    account.role(&DETECTED, detected);
    account.role(&FREQ, freq);
    status.record_fates(account);
    absences.record(source, account);
    account.used.extend(used.iter().map(|column| column.index));

    let (rows, mut caught) = absences.sampling(&source.table.rows);
    if detected.or(freq).is_some() {
        let ticks = Ticks::new(detected.as_slice());
        caught.resize(rows.len(), true);
        for (caught, &row) in caught
            .iter_mut()
            .zip(rows.iter())
            .filter(|(caught, _)| **caught)
        {
            let count = freq.map(|freq| freq.optional_count(row)).transpose()?;
            *caught = ticks.row(row).next().unwrap_or(Ok(true))? && count != Some(Some(0));
        }
    }
    let (occasions, all_tags) = with_tags(source, &ids, &rows, || {
        Occasions::read(source, &timing, &rows, account)
    });
    let log = Log {
        source,
        occasions: occasions?,
        lost: losses(survey, &timing, &rows, &caught)?,
        flag: (status.recaptured).filter(|&flag| !timing.columns().contains(&flag)),
        ids,
        rows,
        caught,
        freq,
    };
    if absences.entries.is_empty() {
        check_misses(&log, detected.or(freq))?;
    }
    check_recaptures(&log, survey, &used)?;
    let mut dividers = Dividers::new(source, &log.rows, account);
    dividers.add_sessions(&timing, &log.rows, &log.occasions, account);
    log.check_tags_last(&dividers.columns)?;
    log.check_all_marked(&survey.tags().columns, account);
    log.encounters(&dividers, all_tags, &used, account)
}

/// For each of `rows`, whether its animal died or was kept. Only one that was `caught` need say.
fn losses(survey: &Survey, timing: &Timing, rows: &[Row], caught: &[bool]) -> Result<Vec<bool>> {
    let status = survey.status();
    let mut lost = Vec::new();
    if !status.fates.is_empty() {
        let is_caught = |place: &usize| caught.get(*place) != Some(&false);
        let places = || (0..rows.len()).filter(is_caught);
        lost.resize(rows.len(), false);
        let said = status.losses(&places().map(|place| rows[place]).collect::<Vec<_>>())?;
        places()
            .zip(said)
            .for_each(|(place, said)| lost[place] = said);
    }
    if let Some(label) = timing
        .label
        .filter(|&label| signs_losses(survey.source, label))
    {
        lost.resize(rows.len(), false);
        for (lost, text) in lost.iter_mut().zip(label.texts(rows)) {
            *lost |= text.starts_with('-');
        }
    }
    Ok(lost)
}

/// Does `work`. Meanwhile, if the log is one long study, another thread numbers its tags.
fn with_tags<'a, T>(
    source: &Source,
    ids: &[Column<'a>],
    rows: &[Row],
    work: impl FnOnce() -> T,
) -> (T, Option<Result<Labels<'a>>>) {
    const LONG: usize = 50_000;
    let is_alone = source.options.get("threads") == Some("1");
    if rows.len() < LONG || is_alone || !source.by().is_empty() {
        return (work(), None);
    }
    thread::scope(|scope| {
        let other = thread::Builder::new().spawn_scoped(scope, || identities(ids, rows));
        (work(), other.ok().and_then(|other| other.join().ok()))
    })
}

/// Refuses a log in which no tag comes twice, when a column of its own tells of recaptures or
/// the file may hold none.
fn check_recaptures(log: &Log, survey: &Survey, used: &[Column]) -> Result<()> {
    const FEWEST_IN_ROSTER: usize = 50;
    let tells = |column: &Column| {
        let is_no = |text: &str| tick(text) == Some(false);
        RECAPTURE_STEMS
            .iter()
            .any(|word| column.label.key().contains(word))
            && !used.contains(column)
            && !column.sample().all(is_no)
    };
    match log.source.free().find(tells) {
        _ if !survey.tags().repeating.is_empty() => Ok(()),
        None if log.source.wanted.is_none()
            && log.source.options.get("to").is_none()
            && log.rows.len() >= FEWEST_IN_ROSTER =>
        {
            let error = Error::data(
                "no tag comes twice, so this may be only the list of the animals tagged",
            );
            Err(error.in_column(log.ids[0].name()).with_remedy(offer(
                "Add the recaptures. If there were none, a lower limit can still be given",
                [log.source.call().of(Design::Closed)],
            )))
        }
        Some(column) => {
            let error = Error::data("the recaptures are in a column of their own");
            Err(error.in_column(column.name()).with_remedy(
                "Give each recapture a row, with its tag and date under those of the first captures.",
            ))
        }
        None => Ok(()),
    }
}

/// Under a vague name, a 0 means "not caught" only if every animal has a row on every occasion.
fn check_misses(log: &Log, column: Option<Column>) -> Result<()> {
    let (source, rows, tag) = (log.source, &log.rows, log.ids[0]);
    let is_given = |role| !source.given(role).is_empty();
    let is_vague = |column: &Column| {
        !is_given(&DETECTED) && !is_given(&FREQ) && !column.is_called(&DETECTED.spellings[..8])
    };
    let mut misses = rows.iter().zip(&log.caught);
    let miss = misses.find(|&(&row, &caught)| !caught && !is_missing(tag.text(row)));
    let (Some(column), Some((&row, _))) = (column.filter(is_vague), miss) else {
        return Ok(());
    };
    let animals = Labels::of(tag.texts(rows)).names.len();
    if 10 * rows.len() >= 9 * animals * log.occasions.names.len() {
        return Ok(());
    }
    let role = if Some(column) == log.freq {
        &FREQ
    } else {
        &DETECTED
    };
    let error = column.error(row, "the cell may mean that the animal was not caught");
    Err(error.with_remedy(format!(
        "{}\n{}",
        offer("If it does", [source.call().column(role, &[column])]),
        offer(
            "If every row is a capture",
            [source.call().ignoring(column)]
        )
    )))
}
