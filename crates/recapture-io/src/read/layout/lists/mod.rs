//! Overlapping lists: a 0/1 column for each, rows of `id,list`, or a file of identifiers for each.
//!
//! Identifiers are personal data. Messages give rows and counts, and never what a cell says.

mod files;
mod long;
mod patterns;
mod people;
mod strings;

use recapture::{Design, Error, Group, Result};

use super::compact::HISTORY;
use super::{Fit, Layout};
use crate::read::account::Account;
use crate::read::roles::Role;
use crate::read::source::Source;

pub(super) const LAYOUT: Layout = Layout {
    about: "overlapping lists (a 0/1 column for each list, id and list, or a file for each list)",
    designs: &[Design::Lists],
    roles: &[ID, LIST, COUNT, HISTORY],
    settings: &[],
    several_files: true,
    private: true,
    recognise,
    read,
};

const ID: Role = Role::new(
    "id",
    &[
        "id",
        "identifier",
        "person id",
        "patient id",
        "case id",
        "victim id",
        "subject id",
        "participant id",
        "individual id",
        "match id",
        "unique id",
        "uid",
        "person",
        "patient",
        "case",
        "victim",
        "subject",
        "participant",
        "individual",
        "full name",
        "name",
    ],
);
const LIST: Role = Role::new(
    "list",
    &[
        "list",
        "list name",
        "list id",
        "lists",
        "source",
        "data source",
        "source name",
        "register",
        "registry",
        "dataset",
    ],
);
const COUNT: Role = Role::new(
    "count",
    &[
        "count",
        "freq",
        "frequency",
        "counts",
        "people",
        "persons",
        "n",
        "number",
        "cases",
        "patients",
        "victims",
        "observed",
        "individuals",
        "total",
    ],
);

fn recognise(source: &Source) -> Option<(Design, Fit)> {
    let fit = match source.files.len() {
        1 => long::fit(source).or_else(|| patterns::fit(source))?,
        _ => Fit::Certain,
    };
    Some((Design::Lists, fit))
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    if source.files.len() > 1 {
        files::read(source, account)
    } else if long::fit(source).is_some() {
        long::read(source, account)
    } else {
        patterns::read(source, account)
    }
}

/// The error for `--by` on a column that would make a group, and so a heading, of each person.
fn grouped_by_person() -> Error {
    Error::usage("--by names a column of identifiers, which results never repeat")
        .with_remedy("Group by a column that people share, such as a region or a year.")
}

/// Whether so many groups must be those of a column that tells people apart, whatever its name.
fn singles_out(groups: usize, people: usize) -> bool {
    groups > 1 && 2 * groups > people
}

/// Refuses `--by` on identifiers, in a table with a row for each person or record.
fn check_grouping(source: &Source, groups: usize, people: usize) -> Result<()> {
    let is_id = source
        .by()
        .iter()
        .any(|column| column.is_called(ID.spellings) || source.given(&ID).contains(column));
    if is_id || singles_out(groups, people) {
        return Err(source.table.error(grouped_by_person()));
    }
    Ok(())
}
