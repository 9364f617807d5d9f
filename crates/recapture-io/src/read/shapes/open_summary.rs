//! The Jolly–Seber summary table: a row for each occasion, with n, m, R, r and perhaps z.

use recapture::study::OpenSummary;
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::order::rows_in_time;
use crate::read::gather::studies::{check_one_study, note_unused};
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::counts::{letter_of, occasion_column};
use crate::read::table::Column;
use crate::read::vocabulary::counts::{
    ALL_RELEASED, CAUGHT, CAUGHT_AGAIN, MISSED, RECAPTURED, RELEASED, UNMARKED,
};
use crate::read::vocabulary::times::{OCCASION, YEAR};

pub(super) const SHAPE: Shape = Shape::new(
    "a Jolly–Seber summary table (n, m, R, r, z)",
    &[
        CAUGHT,
        RECAPTURED,
        UNMARKED,
        RELEASED,
        CAUGHT_AGAIN,
        MISSED,
        OCCASION,
    ],
    claim,
    Read::Studies(&[Design::Open], read),
);

struct Columns<'a> {
    caught: Option<Column<'a>>,
    recaptured: Column<'a>,
    unmarked: Option<Column<'a>>,
    released: Option<Column<'a>>,
    caught_again: Column<'a>,
    missed: Option<Column<'a>>,
}

impl<'a> Columns<'a> {
    /// Most books write R for releases and r for those caught again; Jolly writes s and R.
    fn find(source: &'a Source) -> Option<Self> {
        let all = |letter: char| {
            (source.free()).filter(move |column| letter_of(column.label) == Some(letter))
        };
        // In a header that was put into one case, only their order tells R from r.
        let is_folded = ['R', 'r']
            .into_iter()
            .any(|letter| all(letter).count() == 2);
        let lettered = |letter: char| match is_folded {
            true => (all(letter.to_ascii_uppercase()).chain(all(letter.to_ascii_lowercase())))
                .nth(usize::from(letter == 'r')),
            false => all(letter).next(),
        };
        let find = |role: &Role, letters: &str| {
            let mut named = source.candidates(role).into_iter();
            let is_given = !source.given(role).is_empty();
            let by_word = named.find(|column| is_given || letter_of(column.label).is_none());
            by_word.or_else(|| letters.chars().find_map(lettered))
        };
        let missed = find(&MISSED, "zZ");
        let caught_again = find(&CAUGHT_AGAIN, if missed.is_some() { "rR" } else { "r" })?;
        let columns = Self {
            caught: find(&CAUGHT, "n"),
            recaptured: find(&RECAPTURED, "m")?,
            unmarked: find(&UNMARKED, "u"),
            released: find(&RELEASED, "sR").filter(|&column| column != caught_again),
            caught_again,
            missed,
        };
        columns.caught.or(columns.unmarked).map(|_| columns)
    }

    /// A row's `(n, m, R, r)`. Those that an end of the study leaves no room for may be blank.
    fn counts(&self, row: Row, rows: &[Row]) -> Result<(u64, u64, u64, u64)> {
        let (is_first, is_last) = (rows.first() == Some(&row), rows.last() == Some(&row));
        let count = |column: Column, if_blank: Option<u64>| {
            (column.optional_count(row)?.or(if_blank)).ok_or_else(|| column.missing(row, "a count"))
        };
        let recaptured = count(self.recaptured, is_first.then_some(0))?;
        let caught = match (self.caught, self.unmarked) {
            (None, Some(unmarked)) => recaptured.saturating_add(unmarked.count(row)?),
            (caught, _) => caught.map_or(Ok(0), |column| column.count(row))?,
        };
        let released = match self.released {
            Some(column) => count(column, is_last.then_some(caught))?,
            None => caught,
        };
        // Tables often give no release, or none caught again, where the study ends.
        let released = if is_last && released == 0 {
            caught
        } else {
            released
        };
        let caught_again = count(self.caught_again, is_last.then_some(0))?;
        Ok((caught, recaptured, released, caught_again))
    }

    /// The outer error is a bad cell, and the inner one a contradiction.
    fn study(&self, rows: &[Row]) -> Result<Result<OpenSummary>> {
        let counts = rows.iter().map(|&row| self.counts(row, rows));
        let mut study = OpenSummary::new(&counts.collect::<Result<Vec<_>>>()?);
        for (occasion, &row) in rows.iter().enumerate() {
            let missed = self.missed.map(|column| column.optional_count(row));
            if let Some(missed) = missed.transpose()?.flatten() {
                study = study.and_then(|all| all.check_missed(occasion, missed).map(|()| all));
            }
        }
        Ok(study)
    }
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let columns = Columns::find(source)?;
    let has_both = columns.released.is_some() || source.has(&CAUGHT_AGAIN);
    let evidence = match columns.missed {
        Some(_) => Evidence::Signature,
        None if has_both => Evidence::Names,
        None => Evidence::Slight,
    };
    let claim = Claim::new(
        Design::Open,
        evidence,
        "it counts the animals that were caught again later",
    )
    .bind(&CAUGHT, columns.caught)
    .bind(&RECAPTURED, [columns.recaptured])
    .bind(&UNMARKED, columns.unmarked)
    .bind(&RELEASED, columns.released)
    .bind(&CAUGHT_AGAIN, [columns.caught_again]);
    Some(claim.bind(&MISSED, columns.missed))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let columns = Columns::find(source).ok_or_else(|| {
        (source.table).error(Error::data("a summary table needs the columns n, m and r"))
    })?;
    let occasion = occasion_column(source).or(source.candidates(&YEAR).pop());
    account.role(&OCCASION, occasion);
    account.role(&CAUGHT, columns.caught);
    account.role(&RECAPTURED, [columns.recaptured]);
    account.role(
        &UNMARKED,
        columns.unmarked.filter(|_| columns.caught.is_none()),
    );
    account.role(&RELEASED, columns.released);
    account.role(&CAUGHT_AGAIN, [columns.caught_again]);
    account.role(&MISSED, columns.missed);
    if columns.released.is_none() {
        account.note(ALL_RELEASED);
    }
    let mut groups = Vec::new();
    for mut part in source.parts()? {
        if let Some(column) = occasion {
            check_one_study(source, column, &part.rows)?;
            part.rows = rows_in_time(source, column, &part.rows)?;
            if !part.rows.is_sorted() {
                account.note(format!(
                    "The occasions were put in order of {}.",
                    column.name()
                ));
            }
        }
        let study = columns.study(&part.rows)?;
        let locate = |error| account.locate(&source.table, &part.rows, error);
        groups.push(part.group(study.map_err(locate)));
    }
    note_unused(source.free(), account);
    Ok(groups)
}
