//! What the shapes of whole histories share: the columns beside them, and a record for each row.

use recapture::study::MAX_COUNT;
use recapture::{Error, Result, words};
use rustc_hash::FxHashSet;

use super::encounters::{Encounters, Population};
use super::tag_checks::repeated_ids;
use super::times::Times;
use crate::read::account::Account;
use crate::read::cells::{Origin, Row};
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::status::Status;
use crate::read::table::Column;
use crate::read::values::{is_number, shorten, tick_share};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{COVARIATE, FREQ, ID, TOTALS};

/// The columns beside the histories, where each row is an animal or several that are alike.
pub(crate) struct Records<'a> {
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
pub(crate) type History<'a> = dyn Fn(Row, &[usize], &mut Vec<bool>) -> Result<()> + 'a;

impl<'a> Records<'a> {
    /// `used` are the columns of the histories.
    pub fn find(
        survey: &Survey<'a>,
        used: &[Column],
        occasions: usize,
        history: &History,
        account: &mut Account,
    ) -> Result<Self> {
        let source = survey.source;
        let is_unused = |column: &Column| !used.contains(column);
        let id = source.candidates(&ID).into_iter().find(is_unused);
        let mut status = survey.status().clone();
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
        account.role(&ID, id);
        account.role(&FREQ, freq);
        if let Some(total) = total.filter(|total| !total.is_called(&TOTALS)) {
            account.note(format!(
                "By its values, {} adds up each row's captures, and is no count of animals.",
                total.name()
            ));
        }
        status.record_fates(account);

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

    /// The records of each part. `sampled` gives the places of the occasions that some rows have,
    /// and `times` says when the occasions were.
    pub fn encounters(
        self,
        sampled: &dyn Fn(&[Row]) -> Vec<usize>,
        times: Times,
        history: &History,
        account: &mut Account,
    ) -> Result<Encounters<'a>> {
        let mut groups = Vec::new();
        for part in self.source.parts()? {
            let places = sampled(&part.rows);
            account.dated(&part, times.days(&places).into_iter());
            let mut population = Population::new(places.len(), places);
            if let Ok(population) = &mut population {
                self.add_rows(population, &part, history)?;
                self.check_uncounted(population)?;
                if let Some(id) = self.id {
                    population.tags = id.texts(&population.rows).collect();
                    population
                        .warnings
                        .extend(repeated_ids(id, &population.rows));
                }
            }
            groups.push((part, population));
        }
        Ok(Encounters {
            groups,
            times,
            freq: self.freq,
            covariates: self.covariates,
        })
    }

    /// Refuses what seems to be a row for each pattern, with its count under an unknown name.
    fn check_uncounted(&self, population: &Population) -> Result<()> {
        let (source, records) = (self.source, population.rows.len());
        let is_most = population.occasions < 12 && 3 * records >= 1 << population.occasions;
        if self.freq.or(self.id).is_some() || !is_most || !(3..2048).contains(&records) {
            return Ok(());
        }
        let patterns: FxHashSet<&[u64]> = population.bits.chunks(population.words()).collect();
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

    fn add_rows(&self, population: &mut Population, part: &Part, history: &History) -> Result<()> {
        let table = &self.source.table;
        let mut captures = Vec::new();
        for (&row, lost) in part.rows.iter().zip(self.status.losses(&part.rows)?) {
            self.source.options.watcher().check()?;
            history(row, &population.places, &mut captures)?;
            let times = captures.iter().filter(|&&caught| caught).count();
            let count = self.count(row, times)?;
            if count == 0.0 {
                continue;
            }
            if times == 0 {
                let message = format!(
                    "the history {} has no capture",
                    shorten(&"0".repeat(captures.len()))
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
                        words::counted(times as u64, "capture")
                    ),
                );
                return Err(error.with_remedy(
                    "Correct the row, or set the totals aside with --column ignore=NAME.",
                ));
            }
            let count = if lost { -count.abs() } else { count };
            population.push((0..captures.len()).filter(|&at| captures[at]), count, row);
        }
        Ok(())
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
        if count.abs() > MAX_COUNT as f64 {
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

/// The most covariates that are carried along.
const MAX_COVARIATES: usize = 100;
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
    columns.extend(source.free().filter(is_covariate).take(MAX_COVARIATES));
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
