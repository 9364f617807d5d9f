//! A row for each record: who, and on which list.

use recapture::study::{Lists, MAX_LISTS};
use recapture::{Design, Error, Group, Result};
use rustc_hash::FxHashMap;

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::log::identities;
use crate::read::gather::people::{People, check_grouping};
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::ticks::list_columns;
use crate::read::table::Column;
use crate::read::values::{Labels, fold, is_missing, is_number};
use crate::read::vocabulary::animals::HISTORY;
use crate::read::vocabulary::lists::{COUNT, LIST, PERSON};
use crate::read::vocabulary::times::{DATE, OCCASION};

pub(super) const SHAPE: Shape = Shape {
    private: true,
    ..Shape::new(
        "overlapping lists (id and list)",
        &[PERSON, LIST, COUNT, HISTORY],
        claim,
        Read::Studies(&[Design::Lists], read),
    )
};

/// With fewer records than this, a list of one is no surprise.
const FEWEST_FOR_SLIPS: usize = 20;

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let candidates = source.candidates(&LIST);
    let &list = candidates.first()?;
    let given = source.given(&LIST).len();
    let is_named = given == 1 || list.is_called(&["list", "list name", "list id"]);
    if given > 1
        || (given == 0 && list_columns(source).len() > 1 && !(is_named && candidates.len() == 1))
    {
        return None;
    }
    let claim = |evidence| {
        let claim = Claim::new(
            Design::Lists,
            evidence,
            "each row names a person and a list",
        );
        claim
            .bind(&LIST, [list])
            .bind(&PERSON, source.candidates(&PERSON))
    };
    if is_named || source.wanted.is_some() {
        return Some(claim(Evidence::Signature));
    }
    // A tag log may say where its fish came from, but it has occasions too.
    let is_log = source.has(&OCCASION) || source.has(&DATE);
    (source.has(&PERSON) && !is_log).then(|| claim(Evidence::Names))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    // No row of a log is a total or a note, whatever the person on it is called.
    let table = &source.table;
    let list = source.need(&LIST)?;
    let is_record =
        |row: &&_| !is_missing(list.text(**row)) && table.grid.filled(**row).count() > 1;
    account.kept.extend(table.totals.iter().filter(is_record));
    let mut rows = [&table.rows[..], &account.kept].concat();
    rows.sort_unstable();
    let parts = source.parts_of(&rows)?;
    let lists = Labels::of(list.texts(&rows)).without(is_missing);
    if lists.names.contains(&list.label.text.as_str()) {
        return Err(Error::data("the first row is a record, and not a header")
            .with_remedy("Name the columns on a line above it, such as id,list."));
    }
    check_grouping(source, parts.len(), rows.len())?;
    let mut ids = source.given(&PERSON);
    if ids.is_empty() {
        ids.push(id_column(source, list)?);
    }
    let id = ids[0];
    account.role(&PERSON, ids.iter().copied());
    account.role(&LIST, [list]);

    let persons = identities(&ids, &rows)?;
    check_grouping(source, parts.len(), persons.names.len())?;
    for (column, labels, wanted) in [
        (id, &persons, "an identifier"),
        (list, &lists, "the name of a list"),
    ] {
        if let Some(place) = labels.codes.iter().position(|&code| code == Labels::NONE) {
            let error = column.unexpected(rows[place], wanted);
            return Err(error.with_remedy("Fill it in, or remove the row."));
        }
    }
    if let Some(record) = swapped(&persons, &lists) {
        let message = "the identifier and the list have changed places";
        return Err(id
            .error(rows[record], message)
            .with_remedy("Swap them back."));
    }
    let shown = shown_names(&lists, list, &rows, account);
    let mut names = shown.clone();
    names.sort_by_cached_key(|name| fold(name));
    let blank = Lists::new(&names).map_err(|error| error.in_column(list.name()))?;
    let place = |name: &String| names.iter().take_while(|other| *other != name).count();
    let places: Vec<usize> = shown.iter().map(place).collect();
    let mut people = People::new(parts.len());
    for (group, part) in parts.iter().enumerate() {
        for record in part
            .rows
            .iter()
            .filter_map(|row| rows.binary_search(row).ok())
        {
            people.add(
                group,
                persons.codes[record],
                places[lists.codes[record] as usize],
            );
        }
    }
    people.report(&persons.names, account);
    let studies = parts.iter().zip(people.studies(&blank));
    Ok(studies.map(|(part, study)| part.group(study)).collect())
}

/// The number of records on each list.
fn sizes(lists: &Labels) -> Vec<usize> {
    let mut sizes = vec![0; lists.names.len()];
    for &list in &lists.codes {
        sizes[list as usize] += 1;
    }
    sizes
}

/// What to call each list. A name that a long file has only once is most likely a slip, and may be
/// a person's, so that list is called after its row.
fn shown_names(lists: &Labels, column: Column, rows: &[Row], account: &mut Account) -> Vec<String> {
    let mut names: Vec<String> = lists.names.iter().map(|&name| name.to_owned()).collect();
    if rows.len() < FEWEST_FOR_SLIPS || names.len() > MAX_LISTS {
        return names;
    }
    let mut lone = Vec::new();
    for (list, _) in sizes(lists)
        .into_iter()
        .enumerate()
        .filter(|&(_, size)| size == 1)
    {
        let row = rows[lists.first(list)];
        names[list] = column.table.name_rows(&[row]);
        lone.push(row);
    }
    if !lone.is_empty() {
        let message = format!(
            "The list in {} is named nowhere else, and counts as a list of one person, called after \
             its row. If the name is mistyped, correct it.",
            column.table.name_rows(&lone)
        );
        account.warn("lone-record", message);
    }
    names
}

/// A record that is alone on its list, and whose identifier is the name of another list. Reading it
/// would make a list of a person.
fn swapped(persons: &Labels, lists: &Labels) -> Option<usize> {
    let sizes = sizes(lists);
    let size_of: FxHashMap<&str, usize> = (lists.names.iter().copied().zip(sizes.iter().copied()))
        .filter(|(name, _)| !is_number(name))
        .collect();
    (persons.codes.iter().zip(&lists.codes)).position(|(&person, &list)| {
        sizes[list as usize] == 1
            && size_of
                .get(persons.names[person as usize])
                .is_some_and(|&size| size > 1)
    })
}

/// The column called so, or else the only one there is beside `list`.
fn id_column<'a>(source: &'a Source, list: Column) -> Result<Column<'a>> {
    let others: Vec<Column> = source
        .free()
        .filter(|column| column.index != list.index)
        .collect();
    match others[..] {
        [only] if !source.has(&PERSON) && !source.has(&COUNT) => Ok(only),
        _ => source.need(&PERSON),
    }
}
