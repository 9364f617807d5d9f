//! The visits that `--where` keeps, but that have no row left: they caught nothing.

use recapture::Result;

use super::{is_class, refine};
use crate::read::cells::Row;
use crate::read::filter::Filter;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::Labels;

/// Gives the table a row for each, from among `all` that it had and those of the joined table.
pub(super) fn find_empty(
    source: &mut Source,
    mut all: Vec<Row>,
    filter: Option<&Filter>,
) -> Result<()> {
    let table = &source.table;
    let has_visits = (table.joined.as_ref()).is_some_and(|joined| !joined.is_of_animals);
    if !has_visits && filter.is_none() {
        return Ok(());
    }
    let written = all.len();
    all.extend(table.visits().filter(|_| has_visits));
    let codes = visit_codes(source, &all, written, has_visits);
    let mut is_done = vec![false; all.len()];
    let mut kept = table.rows.iter().peekable();
    for (row, &code) in all.iter().zip(&codes) {
        if kept.next_if_eq(&row).is_some() {
            is_done[code as usize] = true;
        }
    }
    let is_first = |place: &usize| {
        codes[*place] != Labels::NONE
            && !std::mem::replace(&mut is_done[codes[*place] as usize], true)
    };
    let mut empty: Vec<usize> = (0..all.len()).filter(is_first).collect();
    if let Some(filter) = filter.filter(|_| !empty.is_empty()) {
        let kept = std::mem::replace(&mut source.table.rows, all);
        let is_known = |column: Option<Column>| match column {
            Some(column) if has_visits && column.is_joined() => true,
            Some(column) => !is_class(column) && is_steady(column, &codes[..written]),
            None => !has_visits,
        };
        let may_keep = filter.may_keep(&source.table, &is_known, source.options);
        all = std::mem::replace(&mut source.table.rows, kept);
        let may_keep = may_keep?;
        empty.retain(|&place| may_keep[place]);
    }
    let rows: Vec<Row> = empty.iter().map(|&place| all[place]).collect();
    // A visit may be one pass or occasion of a study that has others.
    let unwritten = &rows[empty.partition_point(|&place| place < written)..];
    if !unwritten.is_empty() {
        let occasion = source.occasion_columns();
        if !occasion.is_empty() && occasion.iter().all(|column| column.is_joined()) {
            source.table.emptied.extend(unwritten);
        }
    }
    source.table.unfished = rows;
    Ok(())
}

/// A code for each of `rows`, which those of one visit share. After the first `written` they stand
/// for the joined table's, and have no code if any of the others matches them.
fn visit_codes(source: &Source, rows: &[Row], written: usize, has_visits: bool) -> Vec<u32> {
    let mut codes = vec![0; rows.len()];
    let joined = source.table.joined.as_ref().filter(|_| has_visits);
    if let Some(joined) = joined {
        refine(&mut codes, rows.iter().map(|row| joined.codes[row.place()]));
    }
    let matched = codes[..written].iter().max().map_or(0, |last| last + 1);
    let is_matched: Vec<bool> = codes[written..].iter().map(|&of| of < matched).collect();
    let bins = source.options.get("bin").unwrap_or_default().split(',');
    let binned = bins.filter_map(|item| source.column_named(item.rsplit_once('=')?.0));
    let binned: Vec<Column> = binned.collect();
    for column in source.by() {
        if !(is_class(column) || binned.contains(&column) || has_visits && column.is_joined()) {
            refine(&mut codes, Labels::of(column.texts(rows)).codes.into_iter());
        }
    }
    for (code, _) in (codes[written..].iter_mut().zip(is_matched)).filter(|of| of.1) {
        *code = Labels::NONE;
    }
    codes
}

/// Whether `column` has one value in each visit, and so says nothing of a single animal.
fn is_steady(column: Column, codes: &[u32]) -> bool {
    let mut values = vec![None; codes.iter().max().map_or(0, |&last| last as usize + 1)];
    let mut cells = column.texts(&column.table.rows).zip(codes);
    cells.all(|(text, &code)| {
        values[code as usize]
            .get_or_insert(text)
            .eq_ignore_ascii_case(text)
    })
}
