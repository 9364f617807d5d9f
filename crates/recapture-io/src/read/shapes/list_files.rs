//! A file of identifiers for each list, which is named after its file.
//!
//! In a file of one column, a first line `id` is a header and any other is a person. A file of
//! several columns needs a header that shows which one holds the identifiers.

use std::path::Path;
use std::sync::Arc;

use recapture::study::Lists;
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::cells::{Grid, Row};
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::people::{People, grouped_by_person, singles_out};
use crate::read::parts::Part;
use crate::read::roles::Name;
use crate::read::source::assignments;
use crate::read::survey::Survey;
use crate::read::values::{Labels, is_error_word, is_missing, lost_digits, shorten};
use crate::read::vocabulary::animals::{HISTORY, ID};
use crate::read::vocabulary::lists::PERSON;
use crate::read::vocabulary::times::OCCASION;

pub(super) const SHAPE: Shape = Shape {
    private: true,
    several_files: true,
    ..Shape::new(
        "overlapping lists (a file for each list)",
        &[PERSON],
        claim,
        Read::Studies(&[Design::Lists], read),
    )
};

/// One line of one file.
struct Record {
    list: usize,
    identifier: String,
    /// Its values of `--by`, joined.
    group: String,
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let is_list = |grid: &Arc<Grid>| {
        let header = grid
            .rows()
            .take(3)
            .find(|&row| grid.filled(row).count() > 1);
        let mut cells = header.into_iter().flat_map(|row| grid.filled(row));
        let of_animals = |name: Name| {
            name.is(&OCCASION.spellings[..8])
                || name.has_word(&["trap", "detector"])
                || name.is(HISTORY.spellings)
                || (name.is(ID.spellings) && !name.is(PERSON.spellings))
        };
        !cells.any(|(_, text)| of_animals(Name::new(text)))
    };
    let claim = Claim::new(
        Design::Lists,
        Evidence::Signature,
        "there are several files of people",
    );
    (source.wanted.is_some() || source.files.iter().all(is_list)).then_some(claim)
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let stem = |grid: &Grid| {
        Path::new(&grid.file)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let blank = Lists::new(source.files.iter().map(|grid| stem(grid)))?;
    account.note(format!(
        "Read as: a file of identifiers for each list ({})",
        blank.names().join(", ")
    ));
    let given = assignments(source.options, &[PERSON])?;
    let typed: Vec<Name> = (given.iter().filter(|(role, _)| *role == PERSON.name))
        .flat_map(|(_, names)| names.split(',').map(Name::new))
        .collect();
    let by = source.options.list("by");
    let parts = identifier_parts(&source.files, &typed)?;
    let mut records = Vec::new();
    for (list, grid) in source.files.iter().enumerate() {
        source.options.watcher().check()?;
        let mut file =
            File::new(grid, &typed, &by, account).map_err(|error| error.in_file(grid.place()))?;
        file.parts = parts.get(list).cloned().unwrap_or_default();
        for row in grid.rows().skip(usize::from(file.has_header)) {
            records.push(file.record(row, list)?);
        }
    }
    let persons = Labels::of(records.iter().map(|record| record.identifier.as_str()));
    let mut groups = Labels::of(records.iter().map(|record| record.group.as_str()));
    if singles_out(groups.names.len(), persons.names.len()) {
        return Err(grouped_by_person());
    }
    groups.names.resize(groups.names.len().max(1), "");
    let mut people = People::new(groups.names.len());
    for ((record, &person), &group) in records.iter().zip(&persons.codes).zip(&groups.codes) {
        people.add(group as usize, person, record.list);
    }
    people.report(&persons.names, account);
    let area = source.area(&[])?;
    let group = |(name, study): (&&str, _)| {
        let name = (!name.is_empty()).then(|| (*name).to_owned());
        Part {
            name,
            rows: Vec::new(),
            area,
        }
        .group(study)
    };
    Ok(groups
        .names
        .iter()
        .zip(people.studies(&blank))
        .map(group)
        .collect())
}

/// The columns of each file that identify a person together, if each has several of those `typed`.
/// Otherwise the names are what the different files call one column.
fn identifier_parts(files: &[Arc<Grid>], typed: &[Name]) -> Result<Vec<Vec<usize>>> {
    let parts = |grid: &Arc<Grid>| -> Vec<usize> {
        let place = |wanted: &Name| {
            let mut header = grid.rows().take(1).flat_map(|row| grid.filled(row));
            Some(
                header
                    .find(|(_, text)| Name::new(text).answers_to(wanted))?
                    .0,
            )
        };
        typed.iter().filter_map(place).collect()
    };
    let all: Vec<Vec<usize>> = files.iter().map(parts).collect();
    if all.iter().any(|parts| parts.len() < 2) {
        return Ok(Vec::new());
    }
    let most = all.iter().map(Vec::len).max().unwrap_or(0);
    match all.iter().position(|parts| parts.len() < most) {
        Some(short) => Err(Error::data("the header lacks a column of the identifier")
            .in_file(files[short].place())
            .with_remedy("Give each part of the identifier the same header in every file.")),
        None => Ok(all),
    }
}

struct File<'a> {
    grid: &'a Grid,
    has_header: bool,
    /// The column of identifiers; `None` if each whole line is one, commas and all.
    id: Option<usize>,
    /// All the columns of the identifier, if it has several.
    parts: Vec<usize>,
    by: Vec<usize>,
}

impl<'a> File<'a> {
    /// `typed` are the names that `--column` gives the identifiers in any of the files.
    fn new(grid: &'a Grid, typed: &[Name], by: &[&str], account: &mut Account) -> Result<Self> {
        let first = grid.rows().take(1).flat_map(|row| grid.filled(row));
        let names: Vec<(usize, Name)> = first
            .map(|(column, text)| (column, Name::new(text)))
            .collect();
        let called =
            |wanted: &Name| Some(names.iter().find(|(_, name)| name.answers_to(wanted))?.0);
        let given = typed.iter().find_map(called);
        let spelt = (names.iter())
            .filter_map(|(column, name)| Some((name.rank(PERSON.spellings)?, *column)))
            .min();
        let (has_header, id) = if let [(_, only)] = &names[..] {
            let has_header = given.is_some() || only.text.eq_ignore_ascii_case(PERSON.name);
            if !has_header && spelt.is_some() {
                let message = format!(
                    "The first line of {} looks like a header, but counts as a person. If it is a \
                     header, change it to \"id\".",
                    grid.file
                );
                account.warn("header-as-person", message);
            }
            (has_header, None)
        } else {
            let id = given.or(spelt.map(|(_, column)| column)).ok_or_else(|| {
                Error::data("the file has several columns, and none is headed \"id\"").with_remedy(
                    "Each of several files is one list. Say which column identifies people with \
                     --column id=NAME, or, if each whole line is a person, put \"id\" on a line above them.",
                )
            })?;
            (true, Some(id))
        };
        let column = |name: &&str| match called(&Name::new(name)).filter(|_| has_header) {
            Some(column) if id.is_none_or(|id| id == column) => Err(grouped_by_person()),
            Some(column) => Ok(column),
            None => Err(
                Error::usage(format!("there is no column \"{}\"", shorten(name)))
                    .with_remedy("With --by, each file needs a header with that column."),
            ),
        };
        let by = by.iter().map(column).collect::<Result<_>>()?;
        Ok(Self {
            grid,
            has_header,
            id,
            parts: Vec::new(),
            by,
        })
    }

    fn record(&self, row: Row, list: usize) -> Result<Record> {
        let grid = self.grid;
        let parts: Vec<&str> = self.parts.iter().map(|&at| grid.cell(row, at)).collect();
        let identifier = match self.id {
            _ if parts.iter().any(|part| !is_missing(part)) => parts.join(" | "),
            Some(column) => grid.cell(row, column).to_owned(),
            None => grid
                .filled(row)
                .map(|(_, text)| text)
                .collect::<Vec<_>>()
                .join(", "),
        };
        let group: Vec<&str> = self
            .by
            .iter()
            .map(|&column| grid.cell(row, column))
            .collect();
        let (fault, remedy) = if is_missing(&identifier) {
            (
                "the identifier is missing",
                "Fill it in, or remove the row.",
            )
        } else if is_error_word(&identifier) || parts.iter().any(|of| is_error_word(of)) {
            (
                "the identifier is a spreadsheet's error",
                "Mend the cell in the spreadsheet, and save it again.",
            )
        } else if lost_digits(&identifier.replace(", ", ","))
            || parts.iter().any(|of| lost_digits(of))
        {
            (
                "a spreadsheet has rounded an identifier, and its last digits are lost",
                "Go back to the original file, and format the column as text before you open it.",
            )
        } else if group.contains(&"") {
            (
                "the column of --by is blank",
                "Fill it in on every row, with NA where it is not known.",
            )
        } else {
            let group = group.join(" / ");
            return Ok(Record {
                list,
                identifier,
                group,
            });
        };
        Err((Error::data(fault)
            .in_file(grid.place())
            .at_row(grid.number(row)))
        .with_remedy(remedy))
    }
}
