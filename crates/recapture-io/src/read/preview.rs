//! The top of a file's table and the role of each column, for the page to show and correct.

use recapture::Error;
use serde::Serialize;

use super::account::Account;
use super::cells::{Origin, Row};
use super::choose::{self, Choice};
use super::source::IGNORE;
use super::table::{Column, Table};
use super::values::shorten;
use crate::Request;

const MAX_ROWS: usize = 30;
const MAX_COLUMNS: usize = 100;

/// The rows shown on each side of a faulty one that lies further down.
const AROUND_FAULT: usize = 2;

/// What stands for a cell that may name a person.
const HIDDEN: &str = "•••";

/// How a file was read, as far as it could be.
#[doc(hidden)]
#[derive(Debug, Serialize)]
pub struct Preview {
    columns: Vec<Heading>,
    rows: Vec<Line>,
    /// How many rows and columns the table has in all.
    length: usize,
    width: usize,
    /// What a column may be said to be: the roles of this shape, and then those of the others.
    roles: Vec<&'static str>,
    sheets: Vec<String>,
    /// The design that it was read for, unless it was refused; and the lines that say how.
    design: Option<&'static str>,
    reading: Vec<String>,
}

#[derive(Debug, Serialize)]
struct Heading {
    name: String,
    /// What `--column` and `--by` take for it.
    reference: String,
    role: Option<&'static str>,
    is_faulty: bool,
}

#[derive(Debug, Serialize)]
struct Line {
    number: usize,
    cells: Vec<String>,
    is_faulty: bool,
}

/// The table in the one file of `request`, with the place of `fault` marked. `None` if there are
/// several files, or no table.
#[doc(hidden)]
pub fn preview(request: &Request, fault: Option<&Error>) -> Option<Preview> {
    let [_] = request.inputs[..] else {
        return None;
    };
    let wanted = request.command.parse().ok();
    let choice = choose::choose(request, wanted).ok()?;
    let mut account = Account::default();
    // The roles are recorded before anything can fail.
    let built = super::build(&choice, &mut account).ok();
    let sound = built.filter(|(_, groups)| groups.iter().any(|group| group.study.is_ok()));
    let design = sound.map(|(design, _)| design.name());
    let table = &choice.source.table;
    let (faulty_row, faulty_column) = fault.map_or((None, None), |fault| place(table, fault));

    let columns = table.columns().enumerate();
    let columns: Vec<Column> = columns
        .filter(|(place, column)| *place < MAX_COLUMNS || Some(column.index) == faulty_column)
        .map(|(_, column)| column)
        .collect();
    let heading = |&column: &Column| Heading {
        name: shorten(&column.name()),
        reference: choice.source.reference(column),
        role: role(&choice, &account, column),
        is_faulty: Some(column.index) == faulty_column,
    };
    let headings: Vec<Heading> = columns.iter().map(heading).collect();
    let line = |row: Row| {
        let cell = |(column, heading): (&Column, &Heading)| match column.text(row) {
            text if table.private && heading.role.is_none_or(is_personal) && text.len() > 1 => {
                HIDDEN.to_owned()
            }
            text => shorten(text),
        };
        Line {
            number: table.number(row),
            cells: columns.iter().zip(&headings).map(cell).collect(),
            is_faulty: Some(row) == faulty_row,
        }
    };
    let own = choice.verdict.iter().map(|verdict| verdict.best.shape);
    let mut roles = Vec::new();
    for role in own
        .chain(super::arbiter::shapes_for(wanted))
        .flat_map(|of| of.roles)
    {
        if !roles.contains(&role.name) {
            roles.push(role.name);
        }
    }
    Some(Preview {
        rows: shown(table, faulty_row).map(line).collect(),
        columns: headings,
        length: table.rows.len(),
        width: table.columns().len(),
        roles,
        sheets: choice.sheets.clone(),
        design,
        reading: account.lines(),
    })
}

fn is_personal(role: &str) -> bool {
    ["id", "covariate", IGNORE].contains(&role)
}

fn role(choice: &Choice, account: &Account, column: Column) -> Option<&'static str> {
    let played = (account.roles.iter()).find(|(_, index, _)| *index == column.index);
    let is_given = |role: &&str| choice.source.assigned_to(role).contains(&column);
    let given = ["by", "area", IGNORE].into_iter().find(is_given);
    given.or(played.map(|(role, ..)| *role))
}

/// The row and the column's index that an error names.
fn place(table: &Table, fault: &Error) -> (Option<Row>, Option<usize>) {
    let mut joined = table.joined.iter().map(|joined| joined.table.grid.place());
    if joined.any(|file| fault.file() == Some(&*file)) {
        return (None, None);
    }
    if table.grid.origin == Origin::Turned {
        // The file's rows are the table's columns.
        let mut rows = table.grid.former_rows.iter();
        return (None, rows.position(|&row| Some(row) == fault.row()));
    }
    let row = (table.rows.iter()).find(|&&row| Some(table.number(row)) == fault.row());
    let column = (table.columns()).find(|column| Some(column.name().as_str()) == fault.column());
    (row.copied(), column.map(|column| column.index))
}

/// The first rows, and those about the faulty one.
fn shown(table: &Table, faulty: Option<Row>) -> impl Iterator<Item = Row> {
    let fault = table.rows.iter().position(|&row| Some(row) == faulty);
    let is_shown = move |place: usize| {
        place < MAX_ROWS || fault.is_some_and(|fault| place.abs_diff(fault) <= AROUND_FAULT)
    };
    let rows = table.rows.iter().copied().enumerate();
    rows.filter_map(move |(place, row)| is_shown(place).then_some(row))
}
