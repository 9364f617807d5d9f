//! SPAS's matrix, with no header: the recaptures, a last column of marked animals never seen again,
//! and a last row of unmarked ones.

use recapture::study::Strata;
use recapture::{Design, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::survey::Survey;
use crate::read::table::Column;
use crate::read::vocabulary::strata::RECOVERY;

pub(super) const SHAPE: Shape = Shape::new(
    "SPAS's matrix of counts, with no header",
    &[],
    claim,
    Read::Studies(&[Design::Stratified], read),
);

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let table = &source.table;
    let (&last, above) = table.rows.split_last()?;
    let columns: Vec<Column> = table.columns().collect();
    let (corner, body) = columns.split_last()?;
    let is_bare = table.header.is_none() && columns.iter().all(|column| column.is_numeric());
    if !is_bare || above.is_empty() || body.is_empty() || !source.by().is_empty() {
        return None;
    }
    let count = |column: &Column, row| column.optional_count(row).ok().flatten().unwrap_or(0);
    let sum = |row: &Row| {
        body.iter()
            .map(|column| count(column, *row) as f64)
            .sum::<f64>()
    };
    let is_typical =
        body.len() > 1 && count(corner, last) == 0 && sum(&last) > above.iter().map(sum).sum();
    let has_counts = body.iter().any(|column| count(column, last) > 1);
    let claim = Claim::new(
        Design::Stratified,
        Evidence::Signature,
        "it is a bare matrix of counts",
    );
    (source.wanted.is_some() || (is_typical && has_counts))
        .then(|| claim.bind(&RECOVERY, columns.iter().copied()))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let table = &source.table;
    let columns: Vec<Column> = table.columns().collect();
    let (above, last) = (
        &table.rows[..table.rows.len() - 1],
        table.rows[table.rows.len() - 1],
    );
    let (body, never_seen) = (&columns[..columns.len() - 1], columns[columns.len() - 1]);
    account.note(
        "Read as SPAS's matrix: the last column is the marked animals never seen again, and the \
         last row the unmarked.",
    );
    if never_seen
        .optional_count(last)?
        .is_some_and(|corner| corner > 0)
    {
        return Err(never_seen
            .unexpected(last, "0, as the corner of SPAS's matrix must be")
            .with_remedy(
                "End with a row of the unmarked animals and a 0, or use a header as in `recapture \
             example sockeye`.",
            ));
    }
    let counts = |row: Row| {
        body.iter()
            .map(|column| column.count(row))
            .collect::<Result<Vec<u64>>>()
    };
    let recaptured = above
        .iter()
        .map(|&row| counts(row))
        .collect::<Result<Vec<_>>>()?;
    let mut releases = Vec::new();
    for (&row, counts) in above.iter().zip(&recaptured) {
        let released = counts.iter().sum::<u64>() + never_seen.count(row)?;
        releases.push(((releases.len() + 1).to_string(), released));
    }
    let recovery = |(place, unmarked): (usize, u64)| {
        let marked: u64 = recaptured.iter().map(|row| row[place]).sum();
        ((place + 1).to_string(), marked + unmarked)
    };
    let recoveries: Vec<_> = counts(last)?
        .into_iter()
        .enumerate()
        .map(recovery)
        .collect();
    let study =
        Strata::new(&releases, &recoveries, &recaptured).map_err(|error| table.error(error));
    Ok(source
        .parts()?
        .iter()
        .map(|part| part.group(study.clone()))
        .collect())
}
