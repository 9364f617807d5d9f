//! Leslie's Method B table: each column is an occasion, and sorts its recaptures by when they were
//! last caught. Rows below give the numbers caught and released.
//!
//! ```text
//! last caught,1,2,3
//! 1,,10,5
//! 2,,,12
//! caught,40,50,45
//! released,40,48,45
//! ```

use recapture::study::{MAX_OCCASIONS, OpenSummary};
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::parts::Part;
use crate::read::roles::{Name, Role};
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::counts::letter_of;
use crate::read::table::Column;
use crate::read::vocabulary::animals::OCCASIONS;
use crate::read::vocabulary::counts::{ALL_RELEASED, CAUGHT, RECAPTURED, RELEASED};

pub(super) const SHAPE: Shape = Shape::new(
    "Leslie's Method B table",
    &[],
    claim,
    Read::Studies(&[Design::Open], read),
);

/// No table that has a row for each occasion is taller than this.
const MAX_ROWS: usize = MAX_OCCASIONS + 20;

struct MethodB<'a> {
    occasions: Vec<Column<'a>>,
    /// Each row of recaptures, with the place in `occasions` of their last capture.
    last_caught: Vec<(usize, Row)>,
    caught: Row,
    recaptured: Option<Row>,
    released: Option<Row>,
}

/// What tells occasions apart in `3`, `i=3` or `2003`.
fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

impl<'a> MethodB<'a> {
    fn find(source: &'a Source) -> Option<Self> {
        let rows = Some(source.table.grid.rows()).filter(|rows| rows.len() <= MAX_ROWS)?;
        let labels = source.table.columns().next()?;
        let total = |role: &Role, letters: &str, word: &str| {
            rows.clone().find(|&row| {
                let name = Name::new(labels.text(row));
                match letter_of(&name) {
                    Some(letter) => letters.contains(letter),
                    None => name.is(role.spellings) || name.is(&[word]),
                }
            })
        };
        let caught = total(&CAUGHT, "n", "total")?;
        let numbered = |row: Row| {
            let columns = source.table.columns().skip(1);
            columns.filter(move |column| !digits(column.text(row)).is_empty())
        };
        let header = rows.clone().find(|&row| numbered(row).count() >= 3)?;
        let occasions: Vec<Column> = numbered(header).collect();
        let names: Vec<String> = occasions.iter().map(|of| digits(of.text(header))).collect();
        let place = |row: Row| {
            let label = digits(labels.text(row));
            Some((names.iter().position(|name| *name == label)?, row))
        };
        let below = rows.clone().filter(|&row| row > header);
        let table = Self {
            occasions,
            last_caught: below.filter_map(place).collect(),
            caught,
            recaptured: total(&RECAPTURED, "m", "marked"),
            released: total(&RELEASED, "Rs", "released"),
        };
        let has_totals = table.recaptured.or(table.released).is_some();
        let is_sure = has_totals || source.wanted == Some(Design::Open);
        (is_sure && table.last_caught.len() >= 2).then_some(table)
    }

    fn read(&self, source: &Source, account: &mut Account) -> Result<Vec<Group>> {
        if !source.by().is_empty() {
            let error = Error::usage("a Method B table holds one study, so --by has no use");
            return Err(source.table.error(error.with_remedy("Leave it out.")));
        }
        account
            .note("A Method B table: the columns are occasions, the rows times of last capture.");
        account.kept.extend(&source.table.totals);
        if self.released.is_none() {
            account.note(ALL_RELEASED);
        }
        let study = OpenSummary::new(&self.counts()?).map_err(|error| {
            let row = match error.column() {
                Some("released" | "caught_again") => self.released.unwrap_or(self.caught),
                _ => self.caught,
            };
            let column = error.record().map(|occasion| self.occasions[occasion]);
            source.table.point(error, row, column)
        });
        let part = Part {
            name: None,
            rows: Vec::new(),
            area: source.area(&[self.caught])?,
        };
        Ok(vec![part.group(study)])
    }

    /// Each occasion's `(n, m, R, r)`.
    fn counts(&self) -> Result<Vec<(u64, u64, u64, u64)>> {
        let (recaptured, caught_again) = self.sums()?;
        let mut counts = Vec::new();
        for (place, column) in self.occasions.iter().enumerate() {
            let stated = self.recaptured.map(|row| (row, column.optional_count(row)));
            if let Some((row, count)) = stated
                && count?.is_some_and(|count| count != recaptured[place])
            {
                let message = format!("the column's recaptures add up to {}", recaptured[place]);
                return Err(column
                    .error(row, message)
                    .with_remedy("Correct the wrong count."));
            }
            let caught = column.count(self.caught)?;
            let released = match self.released {
                Some(row) if place + 1 < self.occasions.len() => column.count(row)?,
                _ => caught,
            };
            counts.push((caught, recaptured[place], released, caught_again[place]));
        }
        Ok(counts)
    }

    /// The recaptures summed by column and by row.
    fn sums(&self) -> Result<(Vec<u64>, Vec<u64>)> {
        let mut down = vec![0_u64; self.occasions.len()];
        let mut across = down.clone();
        for &(release, row) in &self.last_caught {
            for (place, column) in self.occasions.iter().enumerate() {
                let count = column.optional_count(row)?.unwrap_or(0);
                if count > 0 && place <= release {
                    let message =
                        "these animals were recaptured no later than they were last caught";
                    return Err(column.error(row, message).with_remedy(
                        "The columns are times of recapture, and the rows times of last capture.",
                    ));
                }
                down[place] = down[place].saturating_add(count);
                across[release] = across[release].saturating_add(count);
            }
        }
        Ok((down, across))
    }
}

fn claim(survey: &Survey) -> Option<Claim> {
    let table = MethodB::find(survey.source)?;
    let reason = "its rows sort the recaptures by when they were last caught";
    Some(Claim::new(Design::Open, Evidence::Signature, reason).bind(&OCCASIONS, table.occasions))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let table = MethodB::find(source).ok_or_else(|| Error::data("no Method B table was found"))?;
    table.read(source, account)
}
