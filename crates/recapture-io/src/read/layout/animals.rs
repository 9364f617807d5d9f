//! What the layouts of capture histories share: counts, covariates, and a study for each group.

use recapture::study::{Histories, MAX_COUNT};
use recapture::{Design, Error, Group, Result};
use rustc_hash::FxHashSet;

use super::covariates::{add_covariate, covariate_columns};
use super::occasions::Times;
use super::status::Status;
use super::{intervals, long};
use crate::read::account::{Account, GroupNames};
use crate::read::cells::{Origin, Row};
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::tick_share;

/// The commands that take histories.
pub(super) const DESIGNS: &[Design] = &[
    Design::Closed,
    Design::Open,
    Design::Schnabel,
    Design::Petersen,
];

pub(super) const FREQ: Role = Role::new(
    "freq",
    &[
        "freq",
        "frequency",
        "frequencies",
        "count",
        "counts",
        "n",
        "number",
        "animals",
        "individuals",
        "number of animals",
        "no of animals",
        "n animals",
        "number of individuals",
        "no of individuals",
        "number of fish",
        "no of fish",
        "n fish",
    ],
);
pub(super) const COVARIATE: Role = Role::new(
    "covariate",
    &[
        "sex",
        "gender",
        "species",
        "age",
        "age class",
        "stage",
        "weight",
        "mass",
        "length",
        "size",
        "group",
        "site",
        "male",
        "female",
        "adult",
        "juvenile",
        "treatment",
        "is male",
        "is female",
        "is adult",
        "breeding",
        "breeder",
        "pregnant",
        "mature",
        "spp",
        "sp",
    ],
);
/// The names of a column that adds up each animal's captures.
pub(super) const TOTALS: [&str; 14] = [
    "total",
    "totals",
    "sum",
    "captures",
    "times caught",
    "times captured",
    "ncap",
    "ncaps",
    "caps",
    "times seen",
    "row total",
    "grand total",
    "detections",
    "total caught",
];

/// The columns beside the histories, where each row is an animal or several that are alike.
pub(super) struct Records<'a> {
    source: &'a Source<'a>,
    id: Option<Column<'a>>,
    freq: Option<Column<'a>>,
    total: Option<Column<'a>>,
    status: Status<'a>,
    covariates: Vec<Column<'a>>,
    /// The places of the columns that play any part but a covariate's.
    spoken: Vec<usize>,
}

/// Reads one row's history, on the occasions at some places, into a buffer.
pub(super) type History<'a> = dyn Fn(Row, &[usize], &mut Vec<bool>) -> Result<()> + 'a;

impl<'a> Records<'a> {
    /// `used` are the columns of the histories.
    pub fn find(
        source: &'a Source<'a>,
        used: &[Column],
        occasions: usize,
        history: &History,
        account: &mut Account,
    ) -> Result<Self> {
        let is_unused = |column: &Column| !used.contains(column);
        let id = source.candidates(&long::ID).into_iter().find(is_unused);
        let mut status = Status::find(source);
        status.fates.retain(is_unused);
        let (freq, total) = if source.table.grid.origin == Origin::Inp {
            (source.table.columns().nth(1), None)
        } else {
            let places: Vec<usize> = (0..occasions).collect();
            let times = |row| {
                let mut captures = Vec::new();
                history(row, &places, &mut captures).ok()?;
                Some(captures.iter().filter(|&&caught| caught).count() as u64)
            };
            freq_and_total(source, used, id.is_some(), &times)?
        };
        let spoken: Vec<Column> = [used, &status.fates]
            .concat()
            .into_iter()
            .chain(id)
            .chain(freq)
            .chain(total)
            .collect();
        let covariates = covariate_columns(source, &spoken);
        account.role(&long::ID, id);
        account.role(&FREQ, freq);
        if let Some(total) = total.filter(|total| !total.is_called(&TOTALS)) {
            account.note(format!(
                "By its values, {} adds up each row's captures, and is no count of animals.",
                total.name()
            ));
        }
        status.record_fates(account);
        account.role(&COVARIATE, covariates.iter().copied());
        Ok(Self {
            source,
            id,
            freq,
            total,
            status,
            covariates,
            spoken: spoken.iter().map(|column| column.index).collect(),
        })
    }

    /// A group for each part. `sampled` gives the places of the occasions that some rows have, and
    /// `times` says when the occasions were.
    pub fn groups(
        &self,
        sampled: &dyn Fn(&[Row]) -> Vec<usize>,
        times: &Times,
        history: &History,
        account: &mut Account,
    ) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for part in self.source.parts()? {
            let places = sampled(&part.rows);
            let mut histories = match Histories::new(places.len()) {
                Ok(histories) => histories,
                Err(error) => {
                    groups.push(part.group(Err::<Histories, _>(self.source.table.error(error))));
                    continue;
                }
            };
            let rows = self.add_rows(&mut histories, &part, &places, history)?;
            self.check_uncounted(&histories)?;
            for &column in &self.covariates {
                let (cells, row_of) = (column.texts(&rows), |at: usize| rows.get(at).copied());
                add_covariate(&mut histories, column, cells, row_of, account)?;
            }
            intervals::set(self.source, &mut histories, times, &places, account)?;
            if let Some(names) = &mut account.names {
                let animals = self
                    .id
                    .iter()
                    .flat_map(|id| id.texts(&rows))
                    .map(str::to_owned)
                    .collect();
                names.push(GroupNames {
                    animals,
                    dates: times.names(&places),
                });
            }
            let mut group = part.group(Ok(histories));
            group.warnings.extend(
                self.id
                    .and_then(|id| super::tag_checks::repeated_ids(id, &rows)),
            );
            groups.push(group);
        }
        Ok(groups)
    }

    /// Refuses what seems to be a row for each pattern, with its count under an unknown name.
    fn check_uncounted(&self, histories: &Histories) -> Result<()> {
        let (source, records) = (self.source, histories.records().len());
        let is_most = histories.occasions() < 12 && 3 * records >= 1 << histories.occasions();
        if self.freq.or(self.id).is_some() || !is_most || !(3..2048).contains(&records) {
            return Ok(());
        }
        let patterns = histories
            .records()
            .map(|record| record.captures().collect());
        let patterns: FxHashSet<Vec<usize>> = patterns.collect();
        let may_count = |column: &Column| {
            let is_whole = |text: &str| text.parse::<i64>().is_ok();
            !column.is_called(COVARIATE.spellings)
                && !column.numbers_rows()
                && !column.label.text.is_empty()
                && column.share(is_whole) == Some(1.0)
                && tick_share(*column) < Some(1.0)
                && !self.spoken.contains(&column.index)
        };
        match source.free().find(may_count) {
            Some(column) if patterns.len() == records => {
                let error =
                    Error::data("no history comes twice, so the column may count the animals");
                Err(error.in_column(column.name()).with_remedy(format!(
                    "Say what it is with {} or {}.",
                    source.option_for(&FREQ, column),
                    source.option_for(&COVARIATE, column)
                )))
            }
            _ => Ok(()),
        }
    }

    /// Adds the part's records, and gives the rows that they came from.
    fn add_rows(
        &self,
        histories: &mut Histories,
        part: &Part,
        places: &[usize],
        history: &History,
    ) -> Result<Vec<Row>> {
        let table = &self.source.table;
        let (mut rows, mut captures) = (Vec::with_capacity(part.rows.len()), Vec::new());
        for (&row, lost) in part.rows.iter().zip(self.status.losses(&part.rows)?) {
            self.source.options.watcher().check()?;
            history(row, places, &mut captures)?;
            let times = captures.iter().filter(|&&caught| caught).count();
            let count = self.count(row, times)?;
            if count == 0.0 {
                continue;
            }
            if times == 0 {
                let message = format!(
                    "the history {} has no capture",
                    crate::read::values::shorten(&"0".repeat(captures.len()))
                );
                return Err(table.row_error(row, message).with_remedy(
                    "Remove the row: the animals never caught are what is estimated. Occupancy \
                     data cannot be analysed here.",
                ));
            }
            if let Some(total) = self.total
                && let Some(stated) = total
                    .optional_count(row)?
                    .filter(|&stated| stated != times as u64)
            {
                let error = total.error(
                    row,
                    format!(
                        "the total is {stated}, but the row has {}",
                        recapture::words::counted(times as u64, "capture")
                    ),
                );
                return Err(error.with_remedy(
                    "Correct the row, or set the totals aside with --column ignore=NAME.",
                ));
            }
            let count = if lost { -count.abs() } else { count };
            histories
                .push(captures.iter().copied(), count)
                .map_err(|error| table.point(error, row, None))?;
            rows.push(row);
        }
        Ok(rows)
    }

    /// The animals that a row stands for; negative if they were not released.
    fn count(&self, row: Row, times: usize) -> Result<f64> {
        let Some(freq) = self.freq else {
            return Ok(1.0);
        };
        let count = match freq.optional_amount(row)? {
            None if times == 0 => 0.0,
            count => count.ok_or_else(|| freq.missing(row, "a count"))?,
        };
        // MARK users give expected values, which are not whole, to try out an open model.
        let may_be_fraction = self.source.wanted == Some(Design::Open)
            || self.source.table.grid.origin == Origin::Inp;
        if count.abs() > MAX_COUNT as f64 || (count.fract() != 0.0 && !may_be_fraction) {
            return Err(freq.unexpected(row, "a count").with_remedy(
                "Give the whole number of animals with this history, negative if they were not \
                 released.",
            ));
        }
        Ok(count)
    }
}

/// Tells a column of animals from one that adds up each row's captures, by their values.
fn freq_and_total<'a>(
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
