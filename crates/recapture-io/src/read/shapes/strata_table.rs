//! The labelled table: a row for each release stratum with its label, `released` and a column for
//! each recovery stratum, then a row `examined` or `unmarked`.

use recapture::study::{MAX_STRATA, Strata};
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::order::{Unordered, strata_in_order};
use crate::read::gather::studies::{check_one_study, note_unused};
use crate::read::parts::Part;
use crate::read::roles::Name;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::table::Column;
use crate::read::values::{is_number, looks_like_date, natural_order, stem};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::counts::RECAPTURED;
use crate::read::vocabulary::strata::{EXAMINED, MARKS_RELEASED, RECOVERY, RELEASE, UNMARKED_ROWS};
use crate::read::vocabulary::times::YEAR;

pub(super) const SHAPE: Shape = Shape::new(
    "releases and recoveries by stratum (released, a column for each recovery stratum, and \
         a last row examined)",
    &[MARKS_RELEASED, RELEASE, RECOVERY],
    claim,
    Read::Studies(&[Design::Stratified], read),
);

/// Columns that are worked from the recoveries, and are no stratum.
const WORKED: &[&str] = &[
    "total",
    "totals",
    "sum",
    "all",
    "not recovered",
    "not recaptured",
    "never seen",
    "not seen",
    "unrecovered",
    "recovery rate",
    "rate",
    "proportion",
    "proportion recovered",
];

/// What a row holds.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Stratum,
    Examined,
    Unmarked,
    /// The sums of the recaptures.
    Sums,
}

struct Matrix<'a> {
    label: Option<Column<'a>>,
    released: Column<'a>,
    recoveries: Vec<Column<'a>>,
}

impl<'a> Matrix<'a> {
    fn new(source: &'a Source, released: Column<'a>) -> Self {
        let first = source.free().find(|column| column.index < released.index);
        let first = first.or_else(|| {
            source
                .free()
                .next()
                .filter(|&column| column != released && !column.is_numeric())
        });
        let unreleased = unreleased(released);
        let names_last_row = |column: &Column| {
            let mut texts = unreleased.iter().map(|&row| column.text(row));
            let is_last = |name: Name| name.is(EXAMINED) || name.is(UNMARKED_ROWS);
            *column != released && texts.any(|text| !is_number(text) && is_last(Name::new(text)))
        };
        let first = source.free().find(names_last_row).or(first);
        let label = source.candidates(&RELEASE).first().copied().or(first);
        let mut recoveries = source.given(&RECOVERY);
        if recoveries.is_empty() {
            let is_stratum = |column: &Column| {
                let is_worked = column.is_called(WORKED)
                    || column.is_called(YEAR.spellings)
                    || column.label.has_word(&["error", "se", "sd", "cv"])
                    || column.is_called(RECAPTURED.spellings)
                    || column.label.key().contains("percent");
                let is_text = column.is_called(REMARKS) || column.share(is_number) == Some(0.0);
                *column != released && Some(*column) != label && !is_worked && !is_text
            };
            recoveries.extend(source.free().filter(is_stratum));
            let names: Vec<&str> = recoveries.iter().map(|of| of.label.text.as_str()).collect();
            let is_numbered = |name: &&str| stem(name).is_some() && stem(name) == stem(names[0]);
            if names.iter().all(is_numbered)
                && !names.iter().any(|name| looks_like_date(name))
                && natural_order(&names).is_some_and(|order| order.iter().rev().is_sorted())
                && names.len() > 2
            {
                recoveries.reverse();
            }
        }
        Self {
            label,
            released,
            recoveries,
        }
    }

    fn kind(&self, row: Row) -> Kind {
        let text = self
            .label
            .map(|label| label.text(row))
            .filter(|text| !text.is_empty());
        let text = text.unwrap_or(self.released.text(row));
        if is_number(text) {
            return Kind::Stratum;
        }
        match Name::new(text) {
            name if name.is(EXAMINED) => Kind::Examined,
            name if name.is(UNMARKED_ROWS) => Kind::Unmarked,
            name if name.has_word(&["unmarked", "untagged"]) && self.releases_none(row) => {
                Kind::Unmarked
            }
            name if name.is(RECAPTURED.spellings) || name.is(&["marked", "tagged"]) => Kind::Sums,
            _ => Kind::Stratum,
        }
    }

    fn releases_none(&self, row: Row) -> bool {
        let released = self.released.optional_count(row);
        released.is_ok_and(|count| count.unwrap_or(0) == 0)
            && self
                .recoveries
                .iter()
                .any(|column| is_number(column.text(row)))
    }

    fn is_last_row(&self, row: Row) -> bool {
        matches!(self.kind(row), Kind::Examined | Kind::Unmarked)
    }

    /// The outer error is a bad cell; the inner one is a contradiction.
    fn study(&self, rows: &[Row], account: &mut Account) -> Result<Result<Strata>> {
        let of_kind = |kind| {
            rows.iter()
                .copied()
                .filter(move |&row| self.kind(row) == kind)
        };
        let mut strata: Vec<Row> = of_kind(Kind::Stratum).collect();
        let (mut releases, mut recaptured) = (Vec::new(), Vec::new());
        let last = self.last_row(rows)?;
        for &row in &strata {
            let label = self
                .label
                .map(|label| label.text(row))
                .filter(|text| !text.is_empty());
            let label = label.map_or_else(|| (releases.len() + 1).to_string(), str::to_owned);
            releases.push((label, self.released.count(row)?));
            let cells = self
                .recoveries
                .iter()
                .map(|column| column.optional_count(row));
            let cells = cells.collect::<Result<Vec<_>>>()?;
            if cells.contains(&None) {
                account.note("A blank among the recaptures is taken as 0.");
            }
            recaptured.push(
                cells
                    .into_iter()
                    .map(Option::unwrap_or_default)
                    .collect::<Vec<_>>(),
            );
        }
        let mut recoveries = Vec::new();
        for (place, &column) in self.recoveries.iter().enumerate() {
            let marked: u64 = recaptured.iter().map(|row| row[place]).sum();
            let given = if marked == 0 {
                column.optional_count(last)?.unwrap_or(0)
            } else {
                column.count(last)?
            };
            let examined = if self.kind(last) == Kind::Unmarked {
                given + marked
            } else {
                given
            };
            for row in of_kind(Kind::Unmarked).filter(|&row| row != last) {
                if column
                    .optional_count(row)?
                    .is_some_and(|unmarked| unmarked + marked != examined)
                {
                    let message = format!(
                        "with the {marked} marked, these do not make the {examined} examined"
                    );
                    return Ok(Err(column
                        .error(row, message)
                        .with_remedy("Correct the count that is wrong.")));
                }
            }
            recoveries.push((column.name(), examined));
        }
        strata.push(last);
        Ok(Strata::new(&releases, &recoveries, &recaptured)
            .map_err(|error| self.locate(error, &strata)))
    }

    /// The row `examined`, or else the row `unmarked`.
    fn last_row(&self, rows: &[Row]) -> Result<Row> {
        let table = self.released.table;
        for kind in [Kind::Examined, Kind::Unmarked] {
            let mut found = rows.iter().copied().filter(|&row| self.kind(row) == kind);
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some(row), None) => return Ok(row),
                (_, Some(second)) => {
                    let error = table.row_error(second, "another table seems to end here");
                    return Err(
                        error.with_remedy("Put each table on a sheet of its own, or name each in a column and use --by.")
                    );
                }
            }
        }
        let message = "the table does not end with a row labelled \"examined\" or \"unmarked\"";
        let error = rows.last().map_or_else(
            || Error::data(message),
            |&row| table.row_error(row, message),
        );
        Err(error.with_remedy(
            "Add a row \"examined\" with all the animals checked in each recovery stratum, or a row \
             \"unmarked\" with those that had no mark.",
        ))
    }

    fn locate(&self, error: Error, rows: &[Row]) -> Error {
        let table = self.released.table;
        let Some(&row) = error.record().and_then(|record| rows.get(record)) else {
            return table.error(error);
        };
        let column = match error.column() {
            None => self.label,
            Some(name) if Some(&row) == rows.last() => self
                .recoveries
                .iter()
                .copied()
                .find(|column| column.name() == name),
            Some(_) => Some(self.released),
        };
        table.point(error, row, column)
    }
}

/// The last few rows that give no number released, as the row `examined` does wherever it stands.
fn unreleased(released: Column) -> Vec<Row> {
    let rows = released
        .table
        .rows
        .iter()
        .copied()
        .rev()
        .take(MAX_STRATA + 3);
    rows.filter(|&row| !is_number(released.text(row)))
        .take(3)
        .collect()
}

/// The rows of data, and those that were taken for totals but are the animals examined.
fn rows(source: &Source, matrix: &Matrix) -> Vec<Row> {
    let table = &source.table;
    let set_aside = table
        .totals
        .iter()
        .copied()
        .filter(|&row| matrix.is_last_row(row));
    let mut rows: Vec<Row> = table.rows.iter().copied().chain(set_aside).collect();
    rows.sort_unstable();
    rows
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let matrix = Matrix::new(source, *source.candidates(&MARKS_RELEASED).first()?);
    let table = &source.table;
    // Sorting the sheet may have moved the last row, which is then the only one without releases.
    let moved = Some(unreleased(matrix.released)).filter(|rows| rows.len() == 1);
    let mut near_end = table
        .rows
        .iter()
        .rev()
        .take(3)
        .chain(moved.iter().flatten())
        .chain(table.totals.iter().take(3));
    let evidence = if matrix.recoveries.is_empty() {
        None
    } else if near_end.any(|&row| matrix.is_last_row(row)) {
        Some(Evidence::Signature)
    } else {
        // Reading it will say that the last row is missing.
        let is_counts = source.has(&RECAPTURED) && matrix.recoveries.len() < 3;
        (matrix.recoveries.len() > 1 && !is_counts).then_some(Evidence::Slight)
    };
    let claim = Claim::new(
        Design::Stratified,
        evidence?,
        "it has releases, and a column for each recovery stratum",
    );
    Some(
        claim
            .bind(&MARKS_RELEASED, [matrix.released])
            .bind(&RELEASE, matrix.label)
            .bind(&RECOVERY, matrix.recoveries),
    )
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let matrix = Matrix::new(source, source.need(&MARKS_RELEASED)?);
    account.role(&RELEASE, matrix.label);
    account.role(&MARKS_RELEASED, [matrix.released]);
    account.role(&RECOVERY, matrix.recoveries.iter().copied());
    let rows = rows(source, &matrix);
    account
        .kept
        .extend(source.table.totals.iter().filter(|row| rows.contains(row)));
    let sums: Vec<Row> = rows
        .iter()
        .copied()
        .filter(|&row| matrix.kind(row) == Kind::Sums)
        .collect();
    if !sums.is_empty() {
        account.note(format!(
            "Left out as sums of the recaptures: {}.",
            source.table.name_rows(&sums)
        ));
    }
    note_unused(source.free(), account);
    let group = |part: &Part| {
        if let Some(label) = matrix.label {
            check_one_study(source, label, &part.rows)?;
        }
        Ok(part.group(match matrix.study(&part.rows, account)? {
            Ok(study) => Ok(strata_in_order(source, study, Unordered::Stay, account)?),
            contradiction => contradiction,
        }))
    };
    source.parts_of(&rows)?.iter().map(group).collect()
}
