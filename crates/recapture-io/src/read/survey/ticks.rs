//! Which columns say yes or no, and which of those are occasions or lists.

use recapture::{Error, Result};

use super::shares::{HALF, MAINLY, MOST};
use crate::read::call::offer;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{is_number, natural_order, stem, tick, tick_share};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{COVARIATE, FREQ, ID, OCCASIONS, STATUS, TOTALS};
use crate::read::vocabulary::counts::DEAD;
use crate::read::vocabulary::lists::{COUNT, LIST, PERSON, PLAIN_COUNTS, TRAITS};

/// Whether the table has three or more yes-or-no columns that are numbered alike or dated.
pub(crate) fn has_family(ticked: &[Column]) -> bool {
    let stems: Vec<String> = ticked
        .iter()
        .filter_map(|column| stem(&column.label.text))
        .collect();
    let is_canonical = |pair: &[String]| pair == ["occasion", "occasion"];
    stems.windows(2).any(is_canonical)
        || stems
            .windows(3)
            .any(|run| run[0] == run[1] && run[1] == run[2])
}

/// The free columns whose names give them no other part to play.
fn unspoken<'a>(source: &'a Source) -> Vec<Column<'a>> {
    let others = [
        FREQ.spellings,
        ID.spellings,
        DEAD.spellings,
        COVARIATE.spellings,
        STATUS.spellings,
        &TOTALS,
        REMARKS,
        &["released", "alive"],
    ];
    source
        .free()
        .filter(|column| !others.iter().any(|names| column.is_called(names)))
        .collect()
}

/// The columns that hold yes and no, from left to right, and any between them that are blank or
/// have a few bad cells. Those named as counts, identifiers or the usual covariates are left out.
pub(crate) fn tick_columns<'a>(source: &'a Source) -> Vec<Column<'a>> {
    let mut columns: Vec<(Column, Option<f64>)> = unspoken(source)
        .into_iter()
        .map(|column| (column, tick_share(column)))
        .collect();
    // With no name to go by, a last column that is never 0 or blank holds the counts.
    let (header, rows) = (source.table.header, &source.table.rows);
    if header.is_none() && rows.len() > 7 && columns.len() > 2 {
        columns.pop_if(|(last, _)| last.texts(rows).all(|text| is_number(text) && text != "0"));
    }
    let is_ticked = |&(column, share): &(Column, Option<f64>)| {
        let is_letter =
            |text: &str| text.eq_ignore_ascii_case("f") || text.eq_ignore_ascii_case("n");
        share >= Some(MAINLY) && !column.sample().all(is_letter)
    };
    let (Some(first), Some(last)) = (
        columns.iter().position(is_ticked),
        columns.iter().rposition(is_ticked),
    ) else {
        return Vec::new();
    };
    let between = columns[first..=last].iter().filter(|(column, share)| {
        share.is_none_or(|share| {
            share >= HALF
                && (share >= MAINLY || column.sample().any(|text| tick(text) == Some(true)))
        })
    });
    between.map(|&(column, _)| column).collect()
}

/// The columns of occasions. Where some are numbered alike, as `night1` to `night5`, the other
/// yes-or-no columns are covariates.
pub(crate) fn occasion_columns<'a>(
    source: &'a Source,
    ticked: &[Column<'a>],
) -> Result<Vec<Column<'a>>> {
    let given = source.given(&OCCASIONS);
    if !given.is_empty() {
        return Ok(given);
    }

    let stems: Vec<(Column, String)> = unspoken(source)
        .into_iter()
        .filter_map(|column| Some((column, stem(&column.label.text)?)))
        .collect();
    let mut families: Vec<Vec<Column>> = Vec::new();
    for (column, own) in &stems {
        if families.len() < 2
            && ticked.contains(column)
            && !families.iter().flatten().any(|member| member == column)
        {
            let family: Vec<Column> = stems
                .iter()
                .filter(|(_, other)| other == own)
                .map(|&(member, _)| member)
                .collect();
            families.extend((family.len() > 1).then_some(family));
        }
    }
    let names: Vec<&str> = ticked
        .iter()
        .map(|column| column.label.text.as_str())
        .collect();
    let are_all_in_order = || natural_order(&names).is_some_and(|order| order.is_sorted());
    match &families[..] {
        [] => Ok(ticked.to_vec()),
        [family] if ticked.iter().all(|column| family.contains(column)) => Ok(family.clone()),
        _ if are_all_in_order() => Ok(ticked.to_vec()),
        [family] => Ok(family.clone()),
        [one, other, ..] => {
            let (first, second) = (source.references(one), source.references(other));
            let both = [&one[..], other].concat();
            let calls =
                [one, other, &both].map(|columns| source.call().column(&OCCASIONS, columns));
            Err(Error::data(format!(
                "the occasions could be the columns {first}, or {second}, or both"
            ))
            .with_remedy(offer("Say which", calls)))
        }
    }
}

/// Whether a column says yes or no. One bad cell must not change that, even in a short table.
fn has_ticks(column: Column) -> bool {
    tick_share(column).is_some_and(|share| share > MOST)
}

pub(crate) fn list_columns<'a>(source: &'a Source) -> Vec<Column<'a>> {
    let given = source.given(&LIST);
    if !given.is_empty() {
        return given;
    }
    let is_other = |column: &Column| {
        [TRAITS, REMARKS, &[PERSON.name], PLAIN_COUNTS]
            .iter()
            .any(|names| column.is_called(names))
    };
    let is_mostly_ticks = |column: &Column| match column.is_called(COUNT.spellings) {
        true => tick_share(*column) == Some(1.0),
        false => has_ticks(*column),
    };
    source
        .free()
        .filter(|column| !is_other(column) && is_mostly_ticks(column))
        .collect()
}

/// Whether the names of `columns` have an order in time: `night 1`, `28-Mar`, `Mon`, but not `A`.
pub(crate) fn are_in_time(columns: &[Column]) -> bool {
    let names: Vec<&str> = columns
        .iter()
        .map(|column| column.label.text.as_str())
        .collect();
    let is_numbered = |name: &&&str| stem(name).is_some();
    let are_letters = names.iter().all(|name| name.chars().count() < 2);
    names.iter().filter(is_numbered).count() + 1 >= names.len().max(3)
        || (!are_letters && natural_order(&names).is_some())
}

/// Whether a column is named for tags or animals, as none on a list of people would be.
pub(crate) fn is_tagged(source: &Source) -> bool {
    let is_tag = |column: &Column| !column.is_called(PERSON.spellings);
    source.candidates(&ID).iter().any(is_tag)
}
