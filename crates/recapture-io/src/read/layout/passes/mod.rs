//! Depletion passes: a column for each pass ([`wide`]), or a row for each pass or animal ([`long`]).

mod long;
mod wide;

use recapture::{Design, Group, Result};

use super::count_roles::{MARKED, NEWLY_MARKED, RECAPTURED};
use super::{Fit, Layout};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;

pub(super) const LAYOUT: Layout = Layout {
    about: "removal passes (caught, or pass1, pass2, ...)",
    designs: &[Design::Removal],
    roles: &[CATCH, PASS, EFFORT],
    settings: &[],
    several_files: false,
    private: false,
    recognise,
    read,
};

const CATCH: Role = Role::new(
    "caught",
    &[
        "caught",
        "catch",
        "removed",
        "removals",
        "captured",
        "captures",
        "catches",
        "harvest",
        "harvested",
        "landings",
        "trapped",
        "killed",
        "count",
        "number",
        "n",
        "no",
        "fish",
        "total",
        "quantity",
        "qty",
        "c",
        "ct",
        "ci",
    ],
);
const PASS: Role = Role::new(
    "pass",
    &[
        "pass",
        "pass id",
        "removal pass",
        "electrofishing pass",
        "efishing pass",
        "sweep",
        "run",
        "shock",
        "removal",
        "depletion",
        "set",
    ],
);
const EFFORT: Role = Role::new(
    "effort",
    &[
        "effort",
        "fishing effort",
        "trapping effort",
        "nets",
        "traps",
        "hours",
        "trap nights",
        "net nights",
        "trap days",
        "boat days",
        "seconds",
        "shock seconds",
        "shock time",
        "shocking time",
        "minutes",
        "duration",
        "hooks",
        "pots",
        "e",
        "f",
    ],
);

fn recognise(source: &Source) -> Option<(Design, Fit)> {
    // A catch that includes recaptures was not removed.
    let is_told = !source.given(&CATCH).is_empty() || !source.given(&PASS).is_empty();
    let has_marks = source.wanted.is_none() && (source.has(&MARKED) || source.has(&NEWLY_MARKED));
    if (source.has(&RECAPTURED) || has_marks) && !is_told {
        return None;
    }
    let fit = wide::recognise(source).or_else(|| long::recognise(source))?;
    Some((Design::Removal, fit))
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    if wide::recognise(source).is_some() {
        wide::read(source, account)
    } else {
        long::read(source, account)
    }
}

/// A count or a weight; `None` if the pass was not made.
fn catch(column: Column, row: Row) -> Result<Option<f64>> {
    match column.optional_amount(row)? {
        Some(caught) if caught < 0.0 => Err(column
            .unexpected(row, "a catch")
            .with_remedy("A catch cannot be negative.")),
        caught => Ok(caught),
    }
}

/// The effort of a pass that was made; 1 if the file gives none.
fn effort(column: Option<Column>, row: Row) -> Result<f64> {
    let Some(column) = column else {
        return Ok(1.0);
    };
    column
        .optional_number(row)?
        .filter(|&effort| effort >= 0.0)
        .ok_or_else(|| {
            column.unexpected(row, "an effort of 0 or more").with_remedy(
            "Correct it, or take all passes as equal by setting the column aside with --column \
             ignore=NAME.",
        )
        })
}

/// The error for a pass with no catch given, before one that has.
fn gap(column: Column, row: Row) -> recapture::Error {
    column.unexpected(row, "a catch, since a later pass has one").with_remedy(
        "Write 0 if the pass caught nothing. Only the last passes may be left blank, as not made.",
    )
}
