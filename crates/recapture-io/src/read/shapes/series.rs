//! A series of samples: `caught,recaptured`, and perhaps a column that says what became of the marks.

use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::populations::Dividers;
use crate::read::gather::studies::{groupings, note_unused, separating_column, several_studies};
use crate::read::gather::times::{DATE_FORMAT, Period, check_same_order, wraps};
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::survey::counts::{Counts, occasion_column};
use crate::read::survey::marks::marks_of_studies;
use crate::read::survey::timing::Dates;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, Labels, day_of, fold, is_missing, looks_like_date, month_number,
    natural_order, stem,
};
use crate::read::vocabulary::NUMBERED;
use crate::read::vocabulary::counts::{
    CAUGHT, DEAD, MARKED, NEWLY_MARKED, RECAPTURED, RELEASED, UNMARKED,
};
use crate::read::vocabulary::times::{DATE, DAY, OCCASION, YEAR};

pub(super) const SHAPE: Shape = Shape {
    settings: &[DATE_FORMAT],
    grains: &[Grain::Sample],
    ..Shape::new(
        "a series of samples (caught, recaptured)",
        &[
            CAUGHT,
            RECAPTURED,
            MARKED,
            NEWLY_MARKED,
            UNMARKED,
            RELEASED,
            DEAD,
            OCCASION,
            DATE,
        ],
        claim,
        Read::Studies(&[Design::Schnabel, Design::Petersen], read),
    )
};

mod marks;

fn claim(survey: &Survey) -> Option<Claim> {
    let (source, counts) = (survey.source, survey.counts().ok());
    let are_studies = source.wanted != Some(Design::Schnabel)
        && counts.is_some_and(|counts| marks_of_studies(source, &counts).is_some());
    let evidence = match are_studies {
        true => Evidence::Slight,
        false => Evidence::Names,
    };
    let claim = Claim::new(
        Design::Schnabel,
        evidence,
        "each row has a catch and its recaptures",
    );
    let bind = |claim: Claim, (role, column)| claim.bind(role, column);
    let claim = counts.iter().flat_map(Counts::all).fold(claim, bind);
    survey.has_counts().then_some(claim)
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let mut counts = survey.counts()?;
    let rows = &source.table.rows;
    let parts = Dividers::new(source, rows, account).parts(rows, None, account)?;
    let mut parts: Vec<Part> = parts.into_iter().map(|(part, _)| part).collect();
    let names_samples = |year: &Column| {
        let distinct = |part: &Part| Labels::of(year.texts(&part.rows)).names.len();
        parts.iter().all(|part| distinct(part) == part.rows.len())
    };
    let year = source.candidates(&YEAR).into_iter().find(names_samples);
    let occasion = occasion_column(source).or(year);
    let settled = (parts.iter_mut())
        .try_for_each(|part| {
            drop_unused_rows(source, &counts, part, account);
            check_one_table(source, occasion, &counts, &part.rows)?;
            put_in_order(source, occasion, &counts, part, account)
        })
        .and_then(|()| marks::settle(source, &mut counts, &parts, account));
    account.role(&OCCASION, occasion);
    counts.record(account);
    settled?;
    let mut groups = Vec::new();
    for part in &parts {
        source.options.watcher().check()?;
        let study = marks::series(&counts, &part.rows, account)?.map_err(|error| {
            let unexplained = (error.record() == Some(0))
                .then(|| early_recaptures(source, &counts, occasion, part.rows[0]));
            unexplained.flatten().unwrap_or(error)
        });
        account.dated(part, days(source, occasion, &part.rows).into_iter());
        groups.push(
            part.group(study.map_err(|error| account.locate(&source.table, &part.rows, error))),
        );
    }
    let dates = Dates::find(source).ok().flatten();
    let dates = dates.map(|dates| dates.columns()).unwrap_or_default();
    note_unused(
        source.free().filter(|column| !dates.contains(column)),
        account,
    );
    Ok(groups)
}

/// The error for recaptures in the `first` sample, with the other readings that would explain them.
fn early_recaptures(
    source: &Source,
    counts: &Counts,
    occasion: Option<Column>,
    first: Row,
) -> Option<Error> {
    let count = |column: Column| column.optional_count(first).ok().flatten().unwrap_or(0);
    let (_, recaptured) = counts.catch(first, true).ok()?.ok()?;
    if recaptured == 0 || counts.marked.is_some_and(|marked| count(marked) > 0) {
        return None;
    }
    let used = counts.columns();
    let may_be_marks = |column: &Column| {
        !used.contains(column)
            && Some(*column) != occasion
            && !column.is_called(NUMBERED)
            && count(*column) >= recaptured
    };
    let others = source.free().filter(may_be_marks).take(3);
    let mut calls: Vec<_> = others
        .map(|column| source.call().column(&MARKED, &[column]))
        .collect();
    let put_out = counts.released.or(counts.newly_marked);
    let remedy = if put_out.is_some_and(|marks| count(marks) >= recaptured) {
        format!(
            "{}\n{}",
            offer(
                "If each row is a study with its own marks",
                [source.call().of(Design::Petersen)]
            ),
            offer(
                "If each is one stratum of a run",
                [source.call().of(Design::Stratified)]
            )
        )
    } else if calls.is_empty() {
        calls.push(source.call().unnamed(&MARKED));
        offer(
            "Start with the sample in which they were marked, or name a column of the marks at large",
            calls,
        )
    } else {
        offer("Say which column has the marks at large, as with", calls)
    };
    let message = format!(
        "{recaptured} were recaptured in the first sample, but no column was found to give marks before it"
    );
    let error = Error::data(message).at_record(0).in_column(RECAPTURED.name);
    Some(error.with_remedy(remedy))
}

/// The days of a series' samples, as far as its dates or years tell them.
fn days(source: &Source, occasion: Option<Column>, rows: &[Row]) -> Vec<i32> {
    let whole = |column: Column| {
        let labels: Vec<&str> = column
            .texts(rows)
            .filter(|text| looks_like_date(text))
            .collect();
        let format = DateFormat::given(source.options).ok()?;
        let readings = Calendar::readings(&labels, format.as_ref()).ok()?;
        let shortest = readings.into_iter().next()?;
        Some(shortest.days).filter(|days| !days.is_empty())
    };
    let years = |column: Column| {
        let years = column.texts(rows).filter_map(|text| text.parse().ok());
        years.filter_map(|year| day_of(year, 1, 1)).collect()
    };
    let mut dated = source.candidates(&DATE).into_iter().chain(occasion);
    let is_dated = |column: &Column| column.texts(rows).any(looks_like_date);
    (dated.find(is_dated).and_then(whole))
        .or_else(|| split_dates(source, rows))
        .or_else(|| source.candidates(&YEAR).pop().map(years))
        .unwrap_or_default()
}

/// Leaves out the rows at the end of a printed form that are numbered but have no counts.
fn drop_unused_rows(source: &Source, counts: &Counts, part: &mut Part, account: &mut Account) {
    let catch = [counts.caught, counts.recaptured, counts.unmarked];
    let is_used = |&row: &Row| catch.iter().flatten().any(|of| !of.text(row).is_empty());
    if let Some(last) = part.rows.iter().rposition(is_used).filter(|&last| last > 0) {
        let unused = part.rows.split_off(last + 1);
        if !unused.is_empty() {
            let rows = source.table.name_rows(&unused);
            account.note(format!("Left out as never filled in: {rows}."));
        }
    }
}

/// Refuses a second table under the first, and what seem to be totals that do not add up.
fn check_one_table(
    source: &Source,
    occasion: Option<Column>,
    counts: &Counts,
    rows: &[Row],
) -> Result<()> {
    let catch = |row: Row| counts.catch(row, true).ok()?.ok();
    for header in source.table.repeated_headers() {
        let next = rows.partition_point(|&row| row < header);
        let starts_again = |&row: &Row| catch(row).is_some_and(|(_, recaptured)| recaptured == 0);
        if next > 0 && rows.get(next).is_some_and(starts_again) {
            let error = source
                .table
                .row_error(header, "another table seems to start here");
            return Err(error.with_remedy(
                "Keep one header. If these are several studies, name each in a column and use --by.",
            ));
        }
    }
    if let (Some(column), [above @ .., last]) = (occasion, rows)
        && above.len() > 2
        && column.text(*last).is_empty()
        && column.texts(above).all(|label| !label.is_empty())
    {
        let caught = |&row: &Row| catch(row).map_or(0.0, |(caught, _)| caught as f64);
        if caught(last) > 0.75 * above.iter().map(caught).sum::<f64>() {
            let error = column.error(*last, "the row looks like totals, but they do not add up");
            return Err(error.with_remedy("Check the counts above it, and remove it or label it."));
        }
    }
    Ok(())
}

/// The days of a series whose dates are divided among columns.
fn split_dates(source: &Source, rows: &[Row]) -> Option<Vec<i32>> {
    let dates = Dates::find(source).ok()??;
    let is_split = dates.columns().len() > 1 && source.given(&OCCASION).is_empty();
    let days = is_split.then(|| dates.days(source, rows, Period::Day, &mut Account::default()));
    days?.ok()
}

/// Sorts a series by its occasions, and refuses one that is really several.
fn put_in_order(
    source: &Source,
    occasion: Option<Column>,
    counts: &Counts,
    part: &mut Part,
    account: &mut Account,
) -> Result<()> {
    let divider = dividing_column(source, counts, &part.rows, occasion);
    let Some(column) = occasion else {
        return divider.map_or(Ok(()), |(divider, row)| {
            Err(several_studies(source, &[divider], row))
        });
    };
    let mut labels = Labels::of(column.texts(&part.rows));
    let days = split_dates(source, &part.rows).filter(|_| column.is_called(DAY.spellings));
    let dates: Vec<String> = days
        .iter()
        .flatten()
        .map(|&day| Period::Day.name(day))
        .collect();
    if days.is_some() {
        labels = Labels::of(dates.iter().map(String::as_str));
    }
    if (!labels.is_in_blocks() || divider.is_some())
        && let Some((divider, row)) =
            divider.or_else(|| separating_column(source, column, &part.rows))
    {
        return Err(several_studies(source, &[divider], row));
    }
    let Some(ranks) = ranks(source, &labels.names)? else {
        return Ok(());
    };
    let mut sorted: Vec<(i64, Row)> = labels
        .codes
        .iter()
        .map(|&code| ranks[code as usize])
        .zip(part.rows.iter().copied())
        .collect();
    if sorted.is_sorted() {
        return Ok(());
    }
    if !labels.is_in_blocks() {
        let place = labels
            .codes
            .windows(2)
            .position(|pair| pair[1] < pair[0])
            .unwrap_or(0);
        let row = part.rows[place + 1];
        return Err(column
            .error(
                row,
                format!("the sample {} comes a second time", column.text(row)),
            )
            .with_remedy(
                "Give each sample one row. If the file holds several studies, name the column that \
                 tells them apart with --by.",
            ));
    }
    sorted.sort_unstable();
    part.rows = sorted.into_iter().map(|(_, row)| row).collect();
    let key = days.map_or_else(|| column.name(), |_| "date".to_owned());
    account.note(format!("The samples were put in order of {key}."));
    Ok(())
}

/// Each label's rank, if the labels have one clear order that may differ from the file's.
fn ranks(source: &Source, labels: &[&str]) -> Result<Option<Vec<i64>>> {
    if labels.iter().any(|label| is_missing(label)) {
        return Ok(None);
    }
    let format = DateFormat::given(source.options)?;
    if format.is_some() || labels.iter().any(|label| looks_like_date(label)) {
        let readings = Calendar::readings(labels, format.as_ref()).unwrap_or_default();
        let agrees = readings.iter().any(|reading| reading.days.is_sorted());
        let newest_first = readings
            .iter()
            .find(|reading| reading.days.iter().rev().is_sorted());
        if let (false, None, [one, other, ..]) = (agrees, newest_first, &readings[..]) {
            check_same_order(one, other, "the samples")?;
        }
        let first = newest_first.or(readings.first()).filter(|_| !agrees);
        return Ok(first.map(|reading| reading.days.iter().map(|&day| day.into()).collect()));
    }
    // Months and weekdays go round, so they overrule the file's order only if that is the alphabet's.
    let is_numbered = (labels.len() > 2 && labels.is_sorted())
        || labels.iter().all(|label| {
            label.contains(|c: char| c.is_ascii_digit())
                || (stem(label).is_some() && month_number(&fold(label)).is_none())
        });
    Ok(natural_order(labels)
        .filter(|order| is_numbered && !wraps(order))
        .map(|order| {
            let mut ranks = vec![0; order.len()];
            for (rank, place) in (0..).zip(order) {
                ranks[place] = rank;
            }
            ranks
        }))
}

/// A column at each change of which the recaptures start again from none, and the row of the first
/// change.
fn dividing_column<'a>(
    source: &'a Source,
    counts: &Counts,
    rows: &[Row],
    occasion: Option<Column>,
) -> Option<(Column<'a>, Row)> {
    let recaptured = |place: usize| {
        counts
            .catch(rows[place], true)
            .ok()
            .and_then(Result::ok)
            .map(|(_, recaptured)| recaptured)
    };
    let is_running =
        occasion.is_some_and(|column| Labels::of(column.texts(rows)).names.len() == rows.len());
    groupings(source, rows).find_map(|(column, labels)| {
        let starts: Vec<usize> = (1..rows.len())
            .filter(|&place| labels.codes[place] != labels.codes[place - 1])
            .collect();
        let restarts =
            |&place: &usize| recaptured(place) == Some(0) && recaptured(place - 1) > Some(0);
        let is_site = column.is_called(NUMBERED)
            || column.is_called(&["species", "stream", "river", "location"]);
        let divides = labels.is_in_blocks()
            && Some(column) != occasion
            && (is_site || !is_running)
            && starts.iter().all(restarts);
        divides.then(|| (column, rows[starts[0]]))
    })
}
