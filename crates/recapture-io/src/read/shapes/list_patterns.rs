//! A 0/1 column for each list, with a row for each person or a count for each pattern.

use recapture::study::{Lists, MAX_LISTS};
use recapture::{Design, Group, Result, Warning};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::log::identities;
use crate::read::gather::people::{check_grouping, grouped_by_person, singles_out, tally};
use crate::read::parts::Part;
use crate::read::roles::{Name, unaccented};
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::ticks::{are_in_time, is_tagged, list_columns};
use crate::read::table::Column;
use crate::read::values::{Labels, Ticks, stem, tick};
use crate::read::vocabulary::animals::{HISTORY, MARK_FLAGS, NEW_FLAGS, RECAPTURE_FLAGS};
use crate::read::vocabulary::lists::{COUNT, LIST, LIST_WORDS, PERSON, PLAIN_COUNTS, TRAITS};
use crate::read::vocabulary::{NUMBERED, REMARKS};

pub(super) const SHAPE: Shape = Shape {
    private: true,
    ..Shape::new(
        "overlapping lists (a 0/1 column for each list)",
        &[PERSON, LIST, COUNT, HISTORY],
        claim,
        Read::Studies(&[Design::Lists], read),
    )
};

mod strings;

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let columns = list_columns(source);
    let is_telling = |column: &&Column| {
        let name = unaccented(&column.label.text);
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        words.any(|word| LIST_WORDS.iter().any(|start| word.starts_with(start)))
    };
    let is_person =
        |column: Column| column.is_called(&["patient", "patient id", "victim", "victim id"]);
    let signs = columns.iter().filter(is_telling).count();
    let signs = signs + usize::from(source.free().any(is_person));
    let is_asked = source.wanted.is_some() || !source.given(&LIST).is_empty();
    let is_listed = |column: &Column| {
        let name = &column.label.text;
        let lettered = || Some(name.rsplit_once([' ', '_', '.'])?.0.to_owned());
        (stem(name).or_else(lettered)).is_some_and(|stem| Name::new(&stem).is(LIST.spellings))
    };
    let is_initial = |column: &Column| column.label.text.chars().count() == 1;
    let is_flag = |column: &Column| {
        [RECAPTURE_FLAGS, MARK_FLAGS, NEW_FLAGS]
            .iter()
            .any(|names| column.is_called(names))
    };
    let may_be_animals = is_tagged(source)
        || (are_in_time(&columns) && !columns.iter().all(is_listed))
        || columns
            .iter()
            .any(|column| is_flag(column) && !is_initial(column));
    let count = count_column(source, &columns).filter(|_| !source.has(&PERSON));
    // Among initials, `R` is a list's too, and no flag for a recapture.
    let has_initial_flag = columns.iter().all(is_initial) && columns.iter().any(is_flag);
    let has_anyone = |column: &Column| column.sample().any(|text| tick(text) == Some(true));
    let (evidence, reason) = match signs {
        _ if strings::Strings::find(source).is_some() => {
            (Evidence::Signature, "lists are asked for")
        }
        _ if columns.len() < 2 => return None,
        _ if !is_asked && columns.iter().any(|column| column.is_called(&["pass"])) => return None,
        _ if is_asked => (Evidence::Signature, "lists are asked for"),
        0 if survey.has_counts() && !columns.iter().all(has_anyone) => return None,
        0 if may_be_animals || source.table.header.is_none() => return None,
        _ if may_be_animals => (Evidence::Values, "its columns could be named as lists"),
        0 if count.is_some() => (
            Evidence::Names,
            "it counts patterns under names with no order in time",
        ),
        0 if has_initial_flag => (
            Evidence::Names,
            "its yes-or-no columns are headed by initials",
        ),
        0 => (Evidence::Values, "its columns' names have no order in time"),
        1 => (
            Evidence::Names,
            "a column is named as a list, and none as an occasion",
        ),
        _ => (
            Evidence::Signature,
            "its yes-or-no columns are named as lists",
        ),
    };
    let claim = Claim::new(Design::Lists, evidence, reason).bind(&LIST, columns);
    Some(claim.bind(&COUNT, count))
}

/// The column named as the count; or one of numbers, if no pattern of `lists` comes twice.
fn count_column<'a>(source: &'a Source, lists: &[Column<'a>]) -> Option<Column<'a>> {
    let named = (source.candidates(&COUNT).into_iter()).find(|column| !lists.contains(column));
    let rows = &source.table.rows;
    let unnamed = || {
        let is_short = lists.len() <= MAX_LISTS && (3..=1 << lists.len()).contains(&rows.len());
        let pattern = |&row: &Row| {
            let ticks = lists.iter().map(|list| tick(list.text(row)) == Some(true));
            ticks.fold(0, |bits, is_on| bits << 1 | usize::from(is_on))
        };
        let patterns: Vec<usize> = is_short.then(|| rows.iter().map(pattern).collect())?;
        unnamed_count(source, lists, &[patterns]).ok()?
    };
    named.or_else(unnamed)
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let columns = claim.columns(source, &LIST);
    let strings = strings::Strings::find(source).filter(|_| columns.len() < 2);
    let (role, columns) = strings.map_or((LIST, columns), |found| (HISTORY, vec![found.column]));
    account.role(&role, columns.iter().copied());
    let name = |column: &Column| match column.label.text.as_str() {
        "" => format!("L{}", column.index + 1),
        text => text.to_owned(),
    };
    let blank = Lists::new(strings.map_or_else(
        || columns.iter().map(name).collect(),
        strings::Strings::names,
    ))?;
    let ticks = Ticks::new(&columns);
    let pattern = |row: Row| {
        if let Some(strings) = strings {
            return strings.pattern(row);
        }
        let mut lists = ticks.row(row).enumerate();
        lists.try_fold(0, |bits, (list, is_on)| {
            Ok(bits | usize::from(is_on?) << list)
        })
    };
    let parts = source.parts_of(&rows(source, &columns, account))?;
    let patterns = |part: &Part| part.rows.iter().map(|&row| pattern(row)).collect();
    let patterns: Vec<Vec<usize>> = parts.iter().map(patterns).collect::<Result<_>>()?;

    let other = |role| {
        source
            .candidates(role)
            .into_iter()
            .find(|column| !columns.contains(column))
    };
    // Beside identifiers, a "total" or a "number" says something about the person.
    let counts_people = |column: &Column| {
        column.is_called(PLAIN_COUNTS)
            || source.given(&COUNT).contains(column)
            || (other(&PERSON).is_none() && !counts_lists(*column, &parts, &patterns))
    };
    let count = match other(&COUNT) {
        None if other(&PERSON).is_none() => unnamed_count(source, &columns, &patterns)?,
        named => named.filter(counts_people),
    };
    let mut ids = source.given(&PERSON);
    if ids.is_empty() {
        ids.extend(other(&PERSON));
    }
    ids.retain(|_| count.is_none());
    account.role(&COUNT, count);
    account.role(&PERSON, ids.iter().copied());
    if count.is_none() {
        account.note("Each row is one person.");
    }
    if count.is_none()
        || source
            .by()
            .iter()
            .any(|column| column.is_called(&[PERSON.name]))
    {
        check_grouping(source, parts.len(), source.table.rows.len())?;
    }
    note_unused(source, &[&columns[..], &ids].concat(), count, account);
    let tables: Vec<Vec<(usize, u64)>> = (parts.iter().zip(patterns))
        .map(|(part, patterns)| counted(part, patterns, count))
        .collect::<Result<_>>()?;
    let people =
        (tables.iter().flatten()).fold(0usize, |sum, row| sum.saturating_add(row.1 as usize));
    if singles_out(parts.len(), people) {
        return Err(source.table.error(grouped_by_person()));
    }
    let group = |(part, mut rows): (&Part, Vec<(usize, u64)>)| {
        let merged = merge_repeats(source, &ids, part, &mut rows)?;
        let study = match rows
            .iter()
            .position(|&(pattern, people)| pattern == 0 && people > 0)
        {
            Some(place) => tally(&blank, rows[place..].iter().copied())
                .map_err(|error| source.table.point(error, part.rows[place], count)),
            None => tally(&blank, rows.into_iter()).map_err(|error| source.table.error(error)),
        };
        let mut group = part.group(study);
        group.warnings.extend(merged);
        Ok(group)
    };
    parts.iter().zip(tables).map(group).collect()
}

/// The rows of data, with any that only happens to be the sum of the others, as `1,1` may be.
fn rows(source: &Source, columns: &[Column], account: &mut Account) -> Vec<Row> {
    let is_pattern = |row: &&Row| {
        let mut texts = columns.iter().map(|column| column.text(**row));
        texts.all(|text| tick(text) == Some(true) || (text.len() > 1 && strings::is_pattern(text)))
    };
    account
        .kept
        .extend(source.table.totals.iter().filter(is_pattern));
    let mut rows = [&source.table.rows[..], &account.kept].concat();
    rows.sort_unstable();
    rows
}

/// Where no pattern comes twice, the rows are not people, and a column of numbers must count them.
fn unnamed_count<'a>(
    source: &'a Source,
    lists: &[Column<'a>],
    patterns: &[Vec<usize>],
) -> Result<Option<Column<'a>>> {
    let numbers: Vec<Column> = (source.free())
        .filter(|column| !lists.contains(column) && column.is_numeric())
        .filter(|column| {
            !column.is_called(NUMBERED) && !column.is_called(TRAITS) && !counts_rows(*column)
        })
        .collect();
    let different = |part: &Vec<usize>| part.iter().collect::<FxHashSet<_>>().len();
    let is_table = patterns.iter().all(|part| different(part) == part.len());
    match numbers[..] {
        [only] if is_table => Ok(Some(only)),
        [one, other, ..] if is_table => Err(source.ambiguous(&COUNT, one, other)),
        _ => Ok(None),
    }
}

/// Whether a column gives the number of lists that each row is on.
fn counts_lists(column: Column, parts: &[Part], patterns: &[Vec<usize>]) -> bool {
    let texts = parts.iter().flat_map(|part| column.texts(&part.rows));
    (texts.zip(patterns.iter().flatten()))
        .all(|(text, pattern)| text.parse() == Ok(pattern.count_ones()))
}

/// Whether a column holds 1, 2, 3 and so on, as R's row names do.
fn counts_rows(column: Column) -> bool {
    let mut numbered = column.texts(&column.table.rows).zip(1..);
    numbered.all(|(text, number)| text.parse() == Ok(number))
}

/// Names the columns that were not read. One of numbers may be a list or the count, and any in a
/// table of counts may divide it into groups.
fn note_unused(source: &Source, used: &[Column], count: Option<Column>, account: &mut Account) {
    let is_unused = |column: &Column| {
        !used.contains(column)
            && count != Some(*column)
            && (column.is_numeric() || count.is_some())
            && !counts_rows(*column)
    };
    let unused: Vec<Column> = source.free().filter(is_unused).take(8).collect();
    account.note_unused(unused.iter().copied());
    let is_group = |column: &&Column| {
        let labels = Labels::of(column.sample());
        !column.is_called(REMARKS) && (2..=labels.codes.len() / 3).contains(&labels.names.len())
    };
    if let Some(&group) = unused.iter().find(is_group).filter(|_| count.is_some()) {
        let (name, call) = (group.name(), source.call().by(&[group]));
        account.note(format!(
            "The counts are added up over {name}. For an estimate of each, run: {call}"
        ));
    }
}

/// Each row's pattern with its people. The count of those on no list may be left unknown.
fn counted(part: &Part, patterns: Vec<usize>, count: Option<Column>) -> Result<Vec<(usize, u64)>> {
    let people = |(&row, pattern): (&Row, usize)| match count {
        None => Ok((pattern, 1)),
        Some(count) if pattern == 0 => Ok((pattern, count.optional_count(row)?.unwrap_or(0))),
        Some(count) => Ok((pattern, count.count(row)?)),
    };
    part.rows.iter().zip(patterns).map(people).collect()
}

/// Joins the rows that have one identifier into the first of them, and warns of it.
fn merge_repeats(
    source: &Source,
    ids: &[Column],
    part: &Part,
    rows: &mut [(usize, u64)],
) -> Result<Option<Warning>> {
    let mut firsts = FxHashMap::default();
    let mut repeats = Vec::new();
    for (place, code) in identities(ids, &part.rows)?.codes.into_iter().enumerate() {
        let first = *firsts.entry(code).or_insert(place);
        if first != place && code != Labels::NONE {
            rows[first].0 |= std::mem::take(&mut rows[place]).0;
            repeats.push(part.rows[place]);
        }
    }
    Ok((!repeats.is_empty()).then(|| {
        let message = format!(
            "An earlier row's identifier comes again in {}, so they are read as one person. If they \
             are different people, {}",
            source.table.name_rows(&repeats),
            without_ids(source, ids)
        );
        Warning::new("repeated-people", message)
    }))
}

/// How to have every row count as a person.
fn without_ids(source: &Source, ids: &[Column]) -> String {
    match source.given(&PERSON).is_empty() {
        true => format!("run: {}", source.call().ignoring(ids[0])),
        false => "leave out --column id".to_owned(),
    }
}
