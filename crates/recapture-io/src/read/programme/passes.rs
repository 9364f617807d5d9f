//! `--passes`: how many were made, which rows of fish cannot show if the last caught none.

use recapture::study::{MAX_PASSES, Passes, Study};
use recapture::{Design, Error, Result, words};

use super::{Member, PASSES, one_value};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::filter::Filter;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::vocabulary::passes::PASS;

const SPELLINGS: &[&str] = &["passes", "npasses", "passes made", "runs", "sweeps"];

/// Gives each study the passes that were made.
pub(super) fn complete(
    source: &Source,
    design: Design,
    members: &mut [Member],
    account: &mut Account,
) -> Result<()> {
    if design != Design::Removal {
        return Ok(());
    }
    let numbering = match account.playing(source, &PASS)[..] {
        [column] => Some(column),
        _ => None,
    };
    let Some(made) = Made::given(source)? else {
        let mut columns = source.table.columns().filter(|_| numbering.is_some());
        if let Some(column) = columns.find(|of| of.is_called(SPELLINGS) && Some(*of) != numbering) {
            let option = words::option(PASSES.name, &source.reference(column));
            account.note(format!("To count an empty last pass, add {option}."));
        }
        return Ok(());
    };
    if let Made::In(column) = made {
        account.role(&Role::new(PASSES.name, &[]), [column]);
        check_none_is_dropped(source, numbering)?;
    }
    for member in members {
        let count = made.at(&member.rows)?;
        let Ok(Study::Passes(passes)) = &member.group.study else {
            continue;
        };
        let (catches, efforts) = (passes.catches(), passes.efforts());
        let number = |&row: &Row| numbering?.text(row).parse::<usize>().ok();
        let refuse = |limit: usize, message: String, remedy: &str| {
            let later = member.rows.iter().find(|row| number(row) > Some(limit));
            let error = Error::data(message).with_remedy(remedy);
            match later.or(member.rows.last()) {
                Some(&row) => source.table.point(error, row, numbering),
                None => error,
            }
        };
        let said = words::counted(count as u64, "pass");
        if catches.iter().skip(count).any(|&caught| caught > 0.0) {
            let message = format!("there is a catch after the {said} that --passes gives");
            return Err(refuse(
                count,
                message,
                "Correct the pass, or the number made.",
            ));
        }
        let last = || member.rows.iter().filter_map(number).max();
        let is_even = efforts.iter().all(|&effort| effort == efforts[0]);
        if count > catches.len() && (!is_even || last() > Some(catches.len())) {
            let message = format!("of the {said} made, one has no row to give its effort");
            let remedy = "Add a row for each pass that caught nothing, with its effort.";
            return Err(refuse(catches.len(), message, remedy));
        }
        let written = catches.iter().copied().zip(efforts.iter().copied());
        let all = written.chain(std::iter::repeat((0.0, efforts[0])));
        let all: Vec<(f64, f64)> = all.take(count).collect();
        member.group.study = Passes::with_effort(&all).map(Into::into);
    }
    Ok(())
}

/// What `--passes` says.
#[derive(Clone, Copy)]
pub(super) enum Made<'a> {
    Everywhere(usize),
    In(Column<'a>),
}

impl<'a> Made<'a> {
    pub fn given(source: &'a Source) -> Result<Option<Self>> {
        if let Some(&column) = source.assigned_to(PASSES.name).first() {
            return Ok(Some(Self::In(column.unclassed())));
        }
        let count = source.options.whole(PASSES.name, 1..=MAX_PASSES as u64)?;
        Ok(count.map(|count| Self::Everywhere(count as usize)))
    }

    /// The number of passes at the visit that `rows` are of.
    pub fn at(self, rows: &[Row]) -> Result<usize> {
        let column = match self {
            Self::Everywhere(count) => return Ok(count),
            Self::In(column) => column,
        };
        let remedy = || "A study has one number of passes. Separate the visits with --by.".into();
        let row = one_value(column, rows, &remedy)?.or(rows.first().copied());
        let row = row.ok_or_else(|| Error::usage("--passes must be a number for this file"))?;
        let count = column.optional_count(row)?.map(|count| count as usize);
        (count.filter(|count| (1..=MAX_PASSES).contains(count))).ok_or_else(|| {
            column.unexpected(row, "a number of passes").with_remedy(
                "Give the passes made, from 1 up. Leave out a visit on which none was made.",
            )
        })
    }
}

/// A pass that `--where` leaves out would come back as one that caught nothing.
fn check_none_is_dropped(source: &Source, numbering: Option<Column>) -> Result<()> {
    let is_pass = |name| numbering.is_some() && source.column_named(name) == numbering;
    match Filter::given(source.options)? {
        Some(filter) if filter.names().any(is_pass) => {
            let message =
                "--where chooses among the passes, but --passes counts all that were made";
            Err(Error::usage(message).with_remedy("Give --passes the number that are kept."))
        }
        _ => Ok(()),
    }
}
