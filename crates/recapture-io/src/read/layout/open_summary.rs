//! The Jolly–Seber summary table: a row for each occasion, with n, m, R, r and perhaps z.

mod method_b;

use recapture::study::OpenSummary;
use recapture::{Design, Error, Group, Result};

use super::count_roles::{CAUGHT, RECAPTURED, RELEASED, UNMARKED};
use super::{Fit, Layout};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::{Name, Role};
use crate::read::source::Source;
use crate::read::table::Column;
use method_b::MethodB;

const CAUGHT_AGAIN: Role = Role::new(
    "caught_again",
    &[
        "caught again",
        "caught later",
        "recaptured later",
        "recaught later",
        "later recaptured",
        "seen again",
    ],
);
const MISSED: Role = Role::new("missed", &["missed", "caught before and after"]);

pub(super) const LAYOUT: Layout = Layout {
    about: "a Jolly–Seber summary table (n, m, R, r, z) or a Method B table",
    designs: &[Design::Open],
    roles: &[CAUGHT, RECAPTURED, UNMARKED, RELEASED, CAUGHT_AGAIN, MISSED],
    settings: &[],
    several_files: false,
    private: false,
    recognise,
    read: |source, account| match MethodB::find(source) {
        Some(table) => table.read(source, account),
        None => read(source, account),
    },
};

/// The letter of a name that is one letter, perhaps with the subscript i, j or t.
fn symbol(name: &Name) -> Option<char> {
    let letter = name.text.chars().next()?;
    let rest = name.key().strip_prefix(letter.to_ascii_lowercase())?;
    matches!(rest, "" | "i" | "j" | "t").then_some(letter)
}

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
        let lettered = |letter| (source.free()).find(|column| symbol(column.label) == Some(letter));
        let find = |role: &Role, letters: &str| {
            let mut named = source.candidates(role).into_iter();
            let is_given = !source.given(role).is_empty();
            let by_word = named.find(|column| is_given || symbol(column.label).is_none());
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

fn recognise(source: &Source) -> Option<(Design, Fit)> {
    if MethodB::find(source).is_some() {
        return Some((Design::Open, Fit::Certain));
    }
    let columns = Columns::find(source)?;
    let has_both = columns.released.is_some() || source.has(&CAUGHT_AGAIN);
    let fit = match columns.missed {
        Some(_) => Fit::Certain,
        None if has_both => Fit::Likely,
        None => Fit::Weak,
    };
    Some((Design::Open, fit))
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    let columns = Columns::find(source).ok_or_else(|| {
        (source.table).error(Error::data("a summary table needs the columns n, m and r"))
    })?;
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
    for part in source.parts()? {
        let study = columns.study(&part.rows)?;
        let locate = |error| account.locate(&source.table, &part.rows, error);
        groups.push(part.group(study.map_err(locate)));
    }
    Ok(groups)
}

const ALL_RELEASED: &str = "No releases are given, so every animal caught is taken to be released.";
