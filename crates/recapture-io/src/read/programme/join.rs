//! `--join`: a table of sites or visits, matched on the columns that both tables have.

use std::sync::Arc;

use recapture::{Error, Options, Result, words};

use super::{is_class, periods, refine};
use crate::Input;
use crate::read::cells::{self, Row};
use crate::read::roles::Name;
use crate::read::source::Source;
use crate::read::table::{Added, Column, Joined, Making, Table, Texts, Vocabulary};
use crate::read::values::{Decimal, Labels, shorten};
use crate::read::vocabulary::animals::ID;
use crate::read::vocabulary::passes::{EFFORT, PASS};
use crate::read::vocabulary::times::DATE;
use crate::read::vocabulary::{KINDS, PLACES, REMARKS};

/// The most columns in a joined table, and sheets in its workbook.
const MAX_COLUMNS: usize = 1_000;
const MAX_SHEETS: usize = 20;

/// The table on each sheet of `input`.
pub(super) fn load(
    input: &Input,
    options: &Options,
    vocabulary: &Vocabulary,
    private: bool,
) -> Result<Vec<Arc<Table>>> {
    let beyond = |limit: usize, what: &str| {
        let limit = words::count(limit as u64);
        Error::data(format!("a file to join may have {limit} {what} at most"))
            .in_file(&input.name)
            .with_remedy("Copy just what you need into a new file.")
    };
    let grids = cells::load(input, options, true)?;
    if grids.len() > MAX_SHEETS {
        return Err(beyond(MAX_SHEETS, "sheets"));
    }
    let table = |grid| {
        let mut table = Table::find(Arc::new(grid), vocabulary)?;
        table.private = private;
        let width = table.columns().len();
        match width {
            ..=MAX_COLUMNS => Ok(Arc::new(table)),
            _ => Err(beyond(MAX_COLUMNS, "columns")),
        }
    };
    grids.into_iter().map(table).collect()
}

/// Gives the table of `source` the columns of the one of `sheets` that can be joined to it.
pub(super) fn apply(
    source: &mut Source,
    sheets: &[Arc<Table>],
    assignments: &[(&'static str, String)],
) -> Result<()> {
    let other = sheet(&source.table, sheets)?;
    other.check_widths()?;
    other.check_formulas(&[])?;
    periods::add_year_to_match(source, other, assignments)?;
    let table = &source.table;
    let keys = keys(table, other);
    let rows: Vec<Row> = (table.grid.rows_beyond(other.rows.len()))
        .chain(table.rows.iter().copied())
        .collect();
    let (codes, texts) = matched(&keys, other)?;
    let codes = table.spread(&rows, codes.into_iter());

    let added = |texts, making, is_free| Added {
        texts,
        codes: codes.clone(),
        making,
        is_free,
        is_joined: true,
    };
    let laid = keys.iter().zip(texts).map(|((ours, theirs), texts)| {
        let making = Making::Key(theirs.index);
        (ours.index, added(texts, making, ours.is_free()))
    });
    let laid: Vec<(usize, Added)> = laid.collect();
    // A column of totals, say, must not be taken for each fish's count.
    let is_by_pass = keys.iter().any(|key| key.0.is_called(PASS.spellings));
    let is_free = |column: Column| {
        [PLACES, KINDS].iter().any(|names| column.is_called(names))
            || (column.is_called(DATE.spellings) && !source.has(&DATE))
            || (column.is_called(EFFORT.spellings) && is_by_pass && !source.has(&EFFORT))
    };
    let is_new = |column: &Column| {
        !column.label.text.is_empty()
            && keys.iter().all(|key| key.1 != *column)
            && !table
                .columns()
                .any(|own| own.label.answers_to(column.label))
    };
    let carried = other.columns().filter(is_new).map(|column| {
        let texts = cells_of(column, table.grid.decimal);
        let making = Making::Carried(column.index);
        (column.label.clone(), added(texts, making, is_free(column)))
    });
    let carried: Vec<(Name, Added)> = carried.collect();
    let is_of_animal = |own: Column| is_class(own) || own.is_called(ID.spellings);
    let joined = Joined {
        table: other.clone(),
        codes,
        keys: keys.iter().map(|key| key.0.index).collect(),
        is_of_animals: keys.iter().all(|key| is_of_animal(key.0)),
    };
    let mut remarks = vec![format!(
        "Joined to {} on {}.",
        other.grid.place(),
        named(keys.iter().map(|key| key.0))
    )];
    let mut unread = [&other.totals[..], &other.notes].concat();
    unread.sort();
    if !unread.is_empty() {
        let (file, rows) = (&other.grid.file, other.name_rows(&unread));
        remarks.push(format!("Left out of {file} as totals or notes: {rows}."));
    }

    let table = &mut source.table;
    table.remarks.extend(remarks);
    table.joined = Some(joined);
    for (index, added) in laid {
        table.lay_over(index, added);
    }
    for (name, added) in carried {
        table.add(name, added);
    }
    Ok(())
}

/// Whether only the joined table has `column`, or the dates that it was made from.
pub(super) fn is_carried(column: Column) -> bool {
    (column.added).is_some_and(|of| of.is_joined && !matches!(of.making, Making::Key(_)))
}

/// The sheet that has the most columns in common with `table`, and is not `table` itself.
fn sheet<'a>(table: &Table, sheets: &'a [Arc<Table>]) -> Result<&'a Arc<Table>> {
    let is_other = |of: &&Arc<Table>| sheets.len() == 1 || of.grid.place() != table.grid.place();
    let shared = |other: &Table| keys(table, other).len();
    let others = || sheets.iter().filter(is_other);
    let most = others().map(|other| shared(other)).max().unwrap_or(0);
    let best: Vec<&Arc<Table>> = others().filter(|other| shared(other) == most).collect();
    let error = match best[..] {
        [other] if most > 0 && other.rows.is_empty() => {
            Error::data("there is a header, but no rows of data under it")
                .with_remedy("Add a row for each site or visit.")
        }
        [other] if most > 0 => return Ok(other),
        [_, _, ..] if most > 0 => {
            let names = best.iter().filter_map(|of| of.grid.sheet.as_ref());
            let names: Vec<String> = names.map(|name| format!("\"{name}\"")).collect();
            Error::data(format!(
                "the sheets {} could each be joined",
                words::all_of(&names)
            ))
            .with_remedy("Save the one that you mean as a file of its own.")
        }
        _ => Error::data(format!(
            "no column has the name of one in {}, so the two cannot be joined",
            table.grid.place()
        ))
        .with_remedy("Give the columns that name the site or the visit the same header in both."),
    };
    Err(error.in_file(&sheets[0].grid.file))
}

/// The columns of `table` that `other` has too, each with its namesake.
fn keys<'a>(table: &'a Table, other: &'a Table) -> Vec<(Column<'a>, Column<'a>)> {
    let own = (table.columns()).filter(|of| !of.is_called(REMARKS));
    let pair = |ours: Column<'a>| {
        let name = Name::new(&ours.label.text);
        // `Site No.` is `site`, but `Length (m)` is not `Length (mm)`.
        let is_alike = |theirs: &Name| {
            let is_bare = name.bracketed().is_none() && theirs.bracketed().is_none();
            is_bare && !name.key().is_empty() && name.key() == theirs.key()
        };
        let same = other.columns().find(|of| of.label.answers_to(&name));
        let theirs = same.or_else(|| other.columns().find(|of| is_alike(of.label)))?;
        Some((ours, theirs))
    };
    own.filter_map(pair).collect()
}

/// A code for each row of `other`, which is its place, and then for each row that is joined to it;
/// and each key's text for each code. Rows that match none have later codes.
fn matched(keys: &[(Column, Column)], other: &Table) -> Result<(Vec<u32>, Vec<Texts>)> {
    fn labels_of(column: Column<'_>) -> Labels<'_> {
        let mut labels = Labels::of(column.texts(&column.table.rows));
        labels.fill_down();
        labels
    }
    let (mut codes, mut all) = (Vec::new(), Vec::new());
    for &(ours, theirs) in keys {
        let (ours, theirs) = (labels_of(ours), labels_of(theirs));
        let mut both = Labels::of(theirs.names.iter().chain(&ours.names).copied());
        let (first, second) = both.codes.split_at(theirs.names.len());
        let theirs = theirs.codes.iter().map(|&code| first[code as usize]);
        both.codes = (theirs.chain(ours.codes.iter().map(|&code| second[code as usize]))).collect();
        codes.resize(both.codes.len(), 0);
        refine(&mut codes, both.codes.iter().copied());
        all.push(both);
    }
    let mut visits = codes.iter().take(other.rows.len()).enumerate();
    if let Some((place, &first)) = visits.find(|&(place, &code)| code as usize != place) {
        let columns: Vec<Column> = keys.iter().map(|key| key.1).collect();
        let (row, first) = (other.rows[place], other.rows[first as usize]);
        let message = format!(
            "{} is for {} too",
            other.name_rows(&[first]),
            described(&columns, row)
        );
        let remedy = format!(
            "Keep one row for each. The files are matched on {}: if another column tells these \
             apart, both files need it, under one name.",
            named(columns.iter().copied())
        );
        let error = Error::data(message).with_remedy(remedy);
        return Err(other.point(error, row, columns.last().copied()));
    }
    let mut firsts = Vec::new();
    for (place, &code) in codes.iter().enumerate() {
        if code as usize == firsts.len() {
            firsts.push(place);
        }
    }
    let texts = |of: &Labels| -> Texts {
        let text = |&place: &usize| of.names[of.codes[place] as usize];
        firsts.iter().map(text).collect()
    };
    Ok((codes, all.iter().map(texts).collect()))
}

/// The cells of `column`, with their numbers as a file with this `decimal` mark writes them.
fn cells_of(column: Column, decimal: Decimal) -> Texts {
    let own = column.table.grid.decimal;
    let written = |text: &str| match own.number(text) {
        Some(number) if decimal.number(text) != Some(number) && decimal == Decimal::Comma => {
            number.to_string().replace('.', ",")
        }
        Some(number) if decimal.number(text) != Some(number) => number.to_string(),
        _ => text.to_owned(),
    };
    let texts = column.texts(&column.table.rows);
    match own == decimal {
        true => texts.collect(),
        false => texts.map(written).collect(),
    }
}

/// Refuses a row that matches none of the joined table.
pub(super) fn check_matched(source: &Source) -> Result<()> {
    let table = &source.table;
    let Some(joined) = &table.joined else {
        return Ok(());
    };
    let mut unmatched = (table.rows.iter()).filter(|&&row| table.visit_of(row).is_none());
    let Some(&row) = unmatched.next() else {
        return Ok(());
    };
    let keys = joined.keys.iter().filter_map(|&index| table.column(index));
    let keys: Vec<Column> = keys.collect();
    let is_unknown = |column: &&Column| {
        let text = column.text(row);
        !table.visits().any(|visit| column.text(visit) == text)
    };
    let at_fault = keys.iter().find(is_unknown).or(keys.last()).copied();
    let file = joined.table.grid.place();
    let mut message = format!("{file} has no row for {}", described(&keys, row));
    if let others @ 1.. = unmatched.count() {
        message += &format!(
            ", nor for {} below",
            words::counted(others as u64, "more row")
        );
    }
    let mut remedy = format!("Add it to {file}, or spell it the same way in both files.");
    if let Some(column) = at_fault.filter(|_| keys.len() > 1) {
        remedy += &format!(
            " If {} means something else there, rename it in one of them.",
            column.name()
        );
    }
    Err(table.point(Error::data(message).with_remedy(remedy), row, at_fault))
}

fn named<'a>(columns: impl Iterator<Item = Column<'a>>) -> String {
    words::all_of(&columns.map(Column::name).collect::<Vec<_>>())
}

/// `site "Alder" and year "2022"`.
fn described(columns: &[Column], row: Row) -> String {
    let one = |column: &Column| match column.table.private {
        true => format!("this {}", column.name()),
        false => format!("{} \"{}\"", column.name(), shorten(column.text(row))),
    };
    words::all_of(&columns.iter().map(one).collect::<Vec<_>>())
}
