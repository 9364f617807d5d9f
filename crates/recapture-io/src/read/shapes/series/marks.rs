//! Following the marks at large through a series, from whichever columns tell of them.

use recapture::study::Series;
use recapture::{Error, Result};

use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::survey::counts::Counts;
use crate::read::survey::marks::{self, Sample, may_be_put_out};
use crate::read::table::Column;
use crate::read::vocabulary::counts::{DEAD, MARKED, NEWLY_MARKED, PLAIN_MARKS, RELEASED};

/// Decides by their values what the columns called "marked" and "retmarks" count.
pub(super) fn settle<'a>(
    source: &'a Source,
    counts: &mut Counts<'a>,
    parts: &[Part],
    account: &mut Account,
) -> Result<()> {
    let is_plain = |column: &Column| {
        source.given(&MARKED).is_empty()
            && (column.is_called(PLAIN_MARKS) || column.is_called(&["m"]))
    };
    if counts.newly_marked.is_some() {
        return Ok(());
    }
    if let Some(column) = counts.marked.filter(is_plain) {
        let series = samples(counts, column, parts);
        if let Some(role) =
            meaning_of_marked(source, column, &series)?.filter(|_| counts.released.is_none())
        {
            counts.marked = None;
            *(if role == NEWLY_MARKED.name {
                &mut counts.newly_marked
            } else {
                &mut counts.released
            }) = Some(column);
            account.note(format!("By its values, {} counts the marks put out at each sample, not all those at large.", column.name()));
        }
    } else if let Some(column) = counts
        .released
        .filter(|_| source.given(&RELEASED).is_empty())
    {
        let is_new = are_new_marks(source, column, &samples(counts, column, parts), account)?;
        if is_new {
            counts.newly_marked = counts.released.take();
        }
    }
    Ok(())
}

/// Each group's samples that can be read, leaving the others for [`series`] to name.
fn samples(counts: &Counts, column: Column, parts: &[Part]) -> Vec<Vec<Sample>> {
    let series = parts
        .iter()
        .map(|part| marks::samples(counts, column, &part.rows));
    series
        .filter(|samples: &Vec<Sample>| samples.len() > 1)
        .collect()
}

/// The role of a column called "marked", if it is not the marks at large.
fn meaning_of_marked(
    source: &Source,
    column: Column,
    series: &[Vec<Sample>],
) -> Result<Option<&'static str>> {
    let all = || series.iter().flatten();
    if series.is_empty() || !series.iter().all(|samples| may_be_put_out(samples)) {
        return Ok(None);
    }
    let but_last = || {
        series
            .iter()
            .flat_map(|samples| &samples[..samples.len() - 1])
    };
    let role = if all().all(|sample| sample.marks <= sample.unmarked()) {
        &NEWLY_MARKED
    } else {
        &RELEASED
    };
    let is_exact = but_last().all(|sample| sample.marks == sample.unmarked())
        || but_last().all(|sample| sample.marks == sample.caught);
    // Marks at large can fall only by the recaptures that were not put back.
    let pairs = || series.iter().flat_map(|samples| samples.windows(2));
    let could_be_at_large = pairs().all(|pair| {
        pair[1].marks + pair[0].recaptured >= pair[0].marks && pair[1].marks >= pair[1].recaptured
    });
    let is_constant = pairs().all(|pair| pair[1].marks == pair[0].marks);
    match (is_exact, could_be_at_large) {
        (false, true) if is_constant => Ok(None),
        (false, true) => Err(either(
            source,
            column,
            "the marks at large before each sample, or those put out at it",
            [&MARKED, role],
        )),
        _ => Ok(Some(role.name)),
    }
}

/// Whether a column of marks released leaves out the recaptured animals.
fn are_new_marks(
    source: &Source,
    column: Column,
    series: &[Vec<Sample>],
    account: &mut Account,
) -> Result<bool> {
    // Only samples with recaptures tell the readings apart, and the last release changes nothing.
    let telling = series
        .iter()
        .flat_map(|samples| &samples[..samples.len() - 1]);
    let telling: Vec<&Sample> = telling.filter(|sample| sample.recaptured > 0).collect();
    let name = column.name();
    let is_doubtful = !column.is_called(&["released", "releases", "returned", "r", "rt", "ri"]);
    if telling.is_empty()
        || telling
            .iter()
            .any(|sample| sample.marks > sample.unmarked())
    {
        if is_doubtful {
            account.note(format!(
                "{name} is taken to count all marked animals released, old and new."
            ));
        }
        return Ok(false);
    }
    let exact = telling
        .iter()
        .filter(|sample| sample.marks == sample.unmarked())
        .count();
    if !is_doubtful {
        if exact > 1 && exact == telling.len() {
            let call = source.call().column(&NEWLY_MARKED, &[column]);
            account.warn("recaptures-not-released", format!("By the column {name}, no recaptured animal was ever put back. If it counts only new marks, run: {call}"));
        }
        return Ok(false);
    }
    if exact == 0 && telling.len() < 3 {
        return Err(either(
            source,
            column,
            "all marked animals released, or only the new marks",
            [&RELEASED, &NEWLY_MARKED],
        ));
    }
    account.note(format!(
        "{name} is taken to count only new marks, since it never exceeds the unmarked catch."
    ));
    Ok(true)
}

fn either(source: &Source, column: Column, meanings: &str, roles: [&Role; 2]) -> Error {
    let calls = roles.map(|role| source.call().column(role, &[column]));
    let error = Error::data(format!("the column could count {meanings}")).in_column(column.name());
    source
        .table
        .error(error.with_remedy(offer("Say which", calls)))
}

/// One row's counts.
struct Line {
    caught: u64,
    recaptured: u64,
    marked: Option<u64>,
    newly_marked: Option<u64>,
    released: Option<u64>,
    dead: u64,
}

/// The series in `rows`. The outer error is a bad cell; the inner one is a contradiction.
pub(super) fn series(
    counts: &Counts,
    rows: &[Row],
    account: &mut Account,
) -> Result<Result<Series>> {
    let lines = rows.iter().enumerate().map(|(place, &row)| {
        let line = line(counts, row, place == 0, place + 1 == rows.len())?;
        Ok(line.map_err(|error| error.at_record(place)))
    });
    let lines: Result<Vec<Line>> = lines.collect::<Result<Vec<_>>>()?.into_iter().collect();
    Ok(lines.and_then(|mut lines| {
        if counts.marked.is_none() {
            return accumulated(&lines);
        }
        if counts_own_sample(&lines) {
            account.note(
                "The marks at large include each sample's own, so those of the row above are used.",
            );
            let mut before = Some(0);
            lines
                .iter_mut()
                .for_each(|line| std::mem::swap(&mut line.marked, &mut before));
        }
        check_marks(&lines)?;
        let samples = lines
            .iter()
            .map(|line| (line.caught, line.recaptured, line.marked.unwrap_or(0)));
        Series::with_marked(&samples.collect::<Vec<_>>())
    }))
}

fn line(counts: &Counts, row: Row, is_first: bool, is_last: bool) -> Result<Result<Line>> {
    let read = |column: Option<Column>, may_be_blank: bool| match column {
        Some(column) if may_be_blank => column.optional_count(row),
        column => column.map(|column| column.count(row)).transpose(),
    };
    let marked = read(counts.marked, is_first)?;
    let catch = counts.catch(row, marked.map_or(is_first, |marked| marked == 0))?;
    let (caught, recaptured) = catch.clone().unwrap_or_default();
    let newly_marked = read(counts.newly_marked, is_last || caught == recaptured)?;
    let released = read(counts.released, is_last || caught == 0)?;
    let dead = read(counts.dead, true)?.unwrap_or(0);
    Ok(catch.map(|_| Line {
        caught,
        recaptured,
        marked,
        newly_marked,
        released,
        dead,
    }))
}

impl Line {
    /// The marked animals put back, old and new, if the row's counts agree on it.
    fn put_back(&self) -> Result<u64> {
        let Self {
            caught,
            recaptured,
            dead,
            ..
        } = *self;
        let alive = caught.checked_sub(dead).ok_or_else(|| {
            Error::data(format!("{dead} died, but only {caught} were caught"))
                .in_column(DEAD.name)
                .with_remedy("The catch includes the animals that died.")
        })?;
        match (self.newly_marked, self.released) {
            (Some(new), Some(released))
                if released < new || released > new + recaptured && released != alive =>
            {
                let message = format!(
                    "{released} released does not fit {new} newly marked and {recaptured} recaptured"
                );
                Err(Error::data(message).in_column(RELEASED.name).with_remedy("Correct the count that is wrong, or set one column aside with --column ignore=NAME."))
            }
            (Some(new), released) => Ok((new + recaptured).min(released.unwrap_or(alive))),
            (None, released) => Ok(released.unwrap_or(alive)),
        }
    }
}

fn accumulated(lines: &[Line]) -> Result<Series> {
    if lines.iter().any(|line| line.newly_marked.is_some()) {
        let new = lines
            .iter()
            .map(|line| (line.caught, line.recaptured, line.newly_marked.unwrap_or(0)));
        Series::with_newly_marked(&new.collect::<Vec<_>>())?;
    }
    let samples = lines.iter().enumerate().map(|(place, line)| {
        let released = line.put_back().map_err(|error| error.at_record(place))?;
        Ok((line.caught, line.recaptured, released))
    });
    Series::with_released(&samples.collect::<Result<Vec<_>>>()?)
}

/// Whether the marks at large are those after each sample, and not before it.
fn counts_own_sample(lines: &[Line]) -> bool {
    let mut total = 0;
    let adds_up = |line: &Line| {
        total = (total + line.put_back().unwrap_or(0)).saturating_sub(line.recaptured);
        line.marked == Some(total)
    };
    lines.len() > 1
        && lines[0].recaptured == 0
        && lines[0].marked > Some(0)
        && lines[..lines.len().max(3) - 1].iter().all(adds_up)
}

/// Where both the marks at large and those put out are given, they must agree.
fn check_marks(lines: &[Line]) -> Result<()> {
    for (place, pair) in lines.windows(2).enumerate() {
        let (line, marked) = (&pair[0], pair[1].marked.unwrap_or(0));
        if line.newly_marked.or(line.released).is_none() {
            continue;
        }
        let put_back = line.put_back().map_err(|error| error.at_record(place))?;
        let expected = (line.marked.unwrap_or(0) + put_back).saturating_sub(line.recaptured);
        if marked > expected || marked + line.dead < expected {
            let message = format!(
                "the marks at large are given as {marked}, but the row above leaves {expected}"
            );
            return Err(Error::data(message).at_record(place + 1).in_column(MARKED.name)
                .with_remedy("Correct the count that is wrong, or set one column aside with --column ignore=NAME."));
        }
    }
    Ok(())
}
