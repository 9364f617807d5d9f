//! A trap's weeks: a row for each, with its own release, the recaptures of that release and the
//! unmarked catch. It is a stratified table with only its diagonal.

use recapture::study::{MAX_STRATA, Strata};
use recapture::{Design, Group, Result, Warning};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::order::{Unordered, rows_in_time, strata_in_order};
use crate::read::gather::studies::{check_one_study, note_unused};
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::survey::counts::{Counts, letter_of, names_weeks, occasion_column};
use crate::read::survey::marks::{
    Sample, accumulate, are_apart, marks_of_studies, may_be_put_out, samples,
};
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::is_missing;
use crate::read::vocabulary::counts::{
    CAUGHT, MARKED, PLAIN_MARKS, RECAPTURED, RELEASED, UNMARKED,
};
use crate::read::vocabulary::strata::STRATUM;

pub(super) const SHAPE: Shape = Shape {
    grains: &[Grain::Sample],
    ..Shape::new(
        "a trap's weeks, each with its own release (released, recaptured, unmarked)",
        &[STRATUM, RELEASED, MARKED, RECAPTURED, UNMARKED, CAUGHT],
        claim,
        Read::Studies(&[Design::Stratified], read),
    )
};

/// Fewer rows show nothing of how the marks rise and fall.
const FEWEST_ROWS: usize = 3;

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let counts = survey.counts().ok().filter(|_| survey.has_counts())?;
    let marks = counts.released.or(counts.marked).or(counts.newly_marked)?;
    let is_week = |column: &Column| !counts.columns().contains(column) && names_weeks(*column);
    let week = source
        .given(&STRATUM)
        .pop()
        .or_else(|| source.free().find(is_week));
    let time = week.or_else(|| occasion_column(source));
    let is_n = |column: Column| letter_of(column.label) == Some('n') && counts.unmarked.is_some();
    let evidence = match source.wanted {
        Some(_) => Evidence::Names,
        None if !source.given(&STRATUM).is_empty() => Evidence::Signature,
        None if week.is_some() && counts.released.is_some_and(is_n) => Evidence::Signature,
        None if week.is_none() && counts.unmarked.is_none() => return None,
        None => evidence(source, &counts, marks, time, week.is_some())?,
    };
    let claim = Claim::new(
        Design::Stratified,
        evidence,
        "its marks are each row's own release, and cannot be those of one series",
    );
    let label = time.or_else(|| source.candidates(&STRATUM).first().copied());
    Some(claim.bind(&STRATUM, label).bind(&RELEASED, [marks]))
}

/// How sure it is that the rows are no series of samples, and no studies of their own.
fn evidence(
    source: &Source,
    counts: &Counts,
    marks: Column,
    time: Option<Column>,
    is_weekly: bool,
) -> Option<Evidence> {
    let parts = source.parts().ok()?;
    let is_both = counts.marked.is_some() && counts.released.or(counts.newly_marked).is_some();
    let is_at_large = counts.marked.is_some()
        && (!source.given(&MARKED).is_empty()
            || !(marks.is_called(PLAIN_MARKS) || marks.is_called(&["n1", "m"])));
    let is_sized = |part: &Part| (FEWEST_ROWS..=MAX_STRATA).contains(&part.rows.len());
    if is_both || is_at_large || !parts.iter().any(is_sized) || are_apart(source, &parts) {
        return None;
    }
    let in_order = |part: &Part| {
        let rows = time.and_then(|time| rows_in_time(source, time, &part.rows).ok());
        samples(counts, marks, rows.as_ref().unwrap_or(&part.rows))
    };
    let runs: Vec<Vec<Sample>> = parts
        .iter()
        .filter(|part| is_sized(part))
        .map(in_order)
        .collect();
    let is_no_series = |run: &Vec<Sample>| match counts.marked {
        Some(_) => rise_and_fall(run, marks.is_called(&["n1"])),
        None => outrun_the_catch(run),
    };
    let may_be_series =
        |run: &Vec<Sample>| counts.marked.is_some() && (accumulate(run) || may_be_put_out(run));
    if runs.iter().all(may_be_series) {
        None
    } else if time.is_some() && runs.iter().any(is_no_series) {
        Some(Evidence::Signature)
    } else {
        let is_fair =
            counts.unmarked.is_some() && (is_weekly || marks_of_studies(source, counts).is_some());
        is_fair.then_some(Evidence::Values)
    }
}

/// Whether the marks fall as those at large cannot: by much more than were caught, or at all if
/// they are called a first sample.
fn rise_and_fall(run: &[Sample], is_first_sample: bool) -> bool {
    run.windows(2).any(|pair| {
        let (before, after) = (pair[0].marks, pair[1].marks);
        3 * (after + pair[0].recaptured) < 2 * before
            || (is_first_sample && before > 0 && after <= before)
    })
}

/// Whether marks were found before any went out, or more went out than were caught.
fn outrun_the_catch(run: &[Sample]) -> bool {
    let mut at_large = 0;
    run.iter().any(|sample| {
        let before = at_large;
        at_large += sample.marks;
        (sample.recaptured > before && sample.recaptured <= sample.marks)
            || sample.marks > sample.caught
    })
}

/// The columns of a trap's table.
struct Trap<'a> {
    label: Option<Column<'a>>,
    released: Column<'a>,
    counts: Counts<'a>,
}

impl Trap<'_> {
    /// Whether the catch of `row` is not known, as when the trap was lifted.
    fn lacks_catch(&self, row: Row) -> bool {
        let catch = self.counts.caught.or(self.counts.unmarked);
        catch.is_some_and(|column| is_missing(column.text(row)))
    }

    /// The outer error is a bad cell; the inner one is a contradiction.
    fn study(&self, rows: &[Row], account: &mut Account) -> Result<Result<Strata>> {
        let (mut releases, mut recoveries, mut diagonal) = (Vec::new(), Vec::new(), Vec::new());
        for (place, &row) in rows.iter().enumerate() {
            let label = self
                .label
                .map(|column| column.text(row))
                .filter(|text| !text.is_empty());
            let label = label.map_or_else(|| (place + 1).to_string(), str::to_owned);
            let (caught, recaptured) = match self.counts.catch(row, true)? {
                Ok(catch) => catch,
                Err(error) => return Ok(Err(error.at_record(place))),
            };
            let mut released = match recaptured {
                0 => self.released.optional_count(row)?.unwrap_or(0),
                _ => self.released.count(row)?,
            };
            if released > 0
                && self
                    .counts
                    .recaptured
                    .is_some_and(|column| is_missing(column.text(row)))
            {
                account.note("A release whose recaptures are blank is left out.");
                released = 0;
            }
            releases.push((label.clone(), released));
            recoveries.push((label, caught));
            diagonal.push(recaptured);
        }
        // Too many strata are refused by their number, before the table is looked at.
        diagonal.truncate(MAX_STRATA);
        let row = |(place, &recaptured): (usize, &u64)| {
            let mut row = vec![0; diagonal.len()];
            row[place] = recaptured;
            row
        };
        let recaptured: Vec<Vec<u64>> = diagonal.iter().enumerate().map(row).collect();
        Ok(Strata::new(&releases, &recoveries, &recaptured))
    }
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let trap = Trap {
        label: claim.columns(source, &STRATUM).pop(),
        released: claim.column(source, &RELEASED)?,
        counts: survey.counts()?,
    };
    account.role(&STRATUM, trap.label);
    account.role(&RELEASED, [trap.released]);
    account.role(&RECAPTURED, trap.counts.recaptured);
    account.role(&UNMARKED, trap.counts.unmarked);
    account.role(&CAUGHT, trap.counts.caught);
    account.note("Each row is a stratum, whose recaptures are all of its own release.");
    note_unused(source.free(), account);
    let mut groups = Vec::new();
    for part in source.parts()? {
        source.options.watcher().check()?;
        if let Some(label) = trap.label {
            check_one_study(source, label, &part.rows)?;
        }
        let (unknown, rows): (Vec<Row>, Vec<Row>) =
            part.rows.iter().partition(|&&row| trap.lacks_catch(row));
        let mut group = part.group(match trap.study(&rows, account)? {
            Ok(study) => Ok(strata_in_order(source, study, Unordered::Stay, account)?),
            Err(error) => Err(account.locate(&source.table, &rows, error)),
        });
        if !unknown.is_empty() {
            let message = format!(
                "No catch is given in {}. The animals that passed then are left out, so the estimate is too low.",
                source.table.name_rows(&unknown)
            );
            group.warnings.push(Warning::new("catch-unknown", message));
        }
        groups.push(group);
    }
    Ok(groups)
}
