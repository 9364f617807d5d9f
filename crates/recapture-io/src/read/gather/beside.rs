//! The columns beside the histories or the tags: counts, totals and covariates.

use recapture::Result;

use crate::read::cells::{Origin, Row};
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::is_number;
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{COVARIATE, FREQ, ID, TOTALS};

/// The most covariates that are carried along.
const MAX_COVARIATES: usize = 100;
/// Tells a column of animals from one that adds up each row's captures, by their values.
pub(crate) fn freq_and_total<'a>(
    source: &'a Source,
    used: &[Column],
    has_id: bool,
    times: &dyn Fn(Row) -> Option<u64>,
) -> Result<(Option<Column<'a>>, Option<Column<'a>>)> {
    if let Some(&given) = source.given(&FREQ).first() {
        return Ok((Some(given), None));
    }
    let rows = &source.table.rows[..source.table.rows.len().min(500)];
    let adds_up = |column: &Column| {
        let agrees = |&&row: &&Row| times(row).is_some_and(|times| column.count(row) == Ok(times));
        let (agreeing, is_named) = (
            rows.iter().filter(agrees).count(),
            column.is_called(&TOTALS),
        );
        let is_mostly_ones = column
            .share(|text| text == "1")
            .is_some_and(|share| share == 1.0);
        match is_named {
            true => 2 * agreeing > rows.len(),
            false => {
                !column.is_called(&FREQ.spellings[..3])
                    && !is_mostly_ones
                    && (has_id || rows.len() > 4)
                    && 10 * agreeing >= 9 * rows.len()
            }
        }
    };
    let numbers_rows = |column: &Column| {
        column.is_called(&["n", "number", "animals", "individuals"])
            && rows.len() > 3
            && (1..)
                .zip(rows)
                .all(|(number, &row)| column.count(row).ok() == Some(number))
    };
    let is_unused = |column: &Column| !used.contains(column);
    let mut counts: Vec<Column> = source
        .candidates(&FREQ)
        .into_iter()
        .filter(is_unused)
        .filter(|column| !numbers_rows(column))
        .collect();
    let totals = source
        .free()
        .filter(|column| is_unused(column) && column.is_called(&TOTALS));
    let total = totals.clone().chain(counts.iter().copied()).find(adds_up);
    counts.retain(|&column| Some(column) != total);
    if counts
        .first()
        .is_some_and(|first| first.is_called(&FREQ.spellings[..3]))
    {
        counts.retain(|column| column.is_called(&FREQ.spellings[..3]));
    }
    // With no name to go by, the last column of numbers can only be the counts.
    let unnamed = || match source.table.header {
        None => source.free().last().filter(|column| {
            is_unused(column)
                && column.is_numeric()
                && used.iter().all(|other| other.index < column.index)
        }),
        Some(_) => totals.clone().find(|&column| {
            !has_id && Some(column) != total && column.is_called(&["total", "totals"])
        }),
    };
    Ok((source.only(&FREQ, &counts)?.or_else(unnamed), total))
}

/// The named columns that play no other part.
pub(crate) fn covariate_columns<'a>(source: &'a Source, used: &[Column]) -> Vec<Column<'a>> {
    let is_covariate = |column: &Column| {
        let is_other = column.is_called(REMARKS)
            || column.is_called(ID.spellings)
            || column.is_called(&["x", "unnamed 0", "row", "1"]) && column.index == 0;
        !used.contains(column)
            && !column.label.text.is_empty()
            && column.sample().next().is_some()
            && (!is_other || source.table.grid.origin == Origin::Inp)
    };
    let mut columns = source.given(&COVARIATE);
    columns.extend(source.spare().filter(is_covariate).take(MAX_COVARIATES));
    columns
}

/// The column that says how many animals each row of a log stands for.
pub(crate) fn count_column<'a>(source: &'a Source, used: &[Column]) -> Result<Option<Column<'a>>> {
    let mut found = source.candidates(&FREQ);
    if source.given(&FREQ).is_empty() {
        let is_count =
            |column: Column| column.share(is_number) > Some(0.0) && !numbers_rows(column);
        found.retain(|column| !used.contains(column) && is_count(*column));
    }
    source.only(&FREQ, &found)
}

fn numbers_rows(column: Column) -> bool {
    let rows = &column.table.rows;
    let follows = |pair: &[Row]| {
        column.count(pair[0]).ok().map(|number| number + 1) == column.count(pair[1]).ok()
    };
    rows.len() > 3
        && 4 * rows
            .windows(2)
            .take(100)
            .filter(|pair| follows(pair))
            .count()
            > 3 * rows.len().min(100)
}
