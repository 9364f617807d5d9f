//! What the shapes of whole histories share: the columns beside them, and a record for each row.

use recapture::study::MAX_COUNT;
use recapture::{Error, Result, words};
use rustc_hash::FxHashSet;

use super::beside::{covariate_columns, freq_and_total};
use super::encounters::{Encounters, Population, UNSAMPLED, is_capture};
use super::log::identities;
use super::populations::Dividers;
use super::tag_checks::repeated_ids;
use super::times::Times;
use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::{Origin, Row};
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::status::Status;
use crate::read::survey::ticks::are_in_time;
use crate::read::table::Column;
use crate::read::values::{Labels, tick_share};
use crate::read::vocabulary::PLACES;
use crate::read::vocabulary::animals::{COVARIATE, FREQ, ID, OCCASIONS, SEPARATE_PLACES, TOTALS};

/// The columns beside the histories, where each row is an animal or several that are alike.
pub(crate) struct Records<'a> {
    source: &'a Source<'a>,
    ids: Vec<Column<'a>>,
    written: Vec<Column<'a>>,
    freq: Option<Column<'a>>,
    total: Option<Column<'a>>,
    status: Status<'a>,
    covariates: Vec<Column<'a>>,
    /// The places of the columns that play any part but a covariate's.
    spoken: Vec<usize>,
}

/// Reads one row's history into a buffer, as a character for each occasion.
pub(crate) type History<'a> = dyn Fn(Row, &mut Vec<u8>) -> Result<()> + 'a;

impl<'a> Records<'a> {
    /// The histories are `written` in some columns, and repeated in any `twins`.
    pub fn find(
        survey: &Survey<'a>,
        written: &[Column<'a>],
        twins: &[Column<'a>],
        history: &History,
        account: &mut Account,
    ) -> Result<Self> {
        let source = survey.source;
        let used = &[written, twins].concat()[..];
        let is_unused = |column: &Column| !used.contains(column);
        let mut ids = source.given(&ID);
        if ids.is_empty() {
            ids.extend(source.candidates(&ID).into_iter().find(is_unused));
        }
        let mut status = survey.status().clone();
        status.fates.retain(is_unused);
        let (freq, total) = if source.table.grid.origin == Origin::Inp {
            (source.table.columns().nth(1), None)
        } else {
            let times = |row| {
                let mut captures = Vec::new();
                history(row, &mut captures).ok()?;
                Some(captures.iter().filter(|&&code| is_capture(code)).count() as u64)
            };
            freq_and_total(source, used, !ids.is_empty(), &times)?
        };
        let spoken: Vec<Column> = [used, &status.fates]
            .concat()
            .into_iter()
            .chain(ids.iter().copied())
            .chain(freq)
            .chain(total)
            .collect();
        let covariates = covariate_columns(source, &spoken);
        account.role(&ID, ids.iter().copied());
        account.role(&FREQ, freq);
        if let Some(total) = total.filter(|total| !total.is_called(&TOTALS)) {
            account.note(format!(
                "By its values, {} adds up each row's captures, and is no count of animals.",
                total.name()
            ));
        }
        account
            .used
            .extend(total.iter().chain(twins).map(|column| column.index));
        status.record_fates(account);

        Ok(Self {
            source,
            ids,
            written: written.to_vec(),
            freq,
            total,
            status,
            covariates,
            spoken: spoken.iter().map(|column| column.index).collect(),
        })
    }

    /// The records of each group. `times` says when the occasions were.
    pub fn encounters(
        mut self,
        mut times: Times,
        history: &History,
        account: &mut Account,
    ) -> Result<Encounters<'a>> {
        let (source, table) = (self.source, &self.source.table);
        let dividers = Dividers::new(source, &table.rows, account);
        self.covariates
            .retain(|column| !dividers.columns.contains(column));
        let (mut groups, mut uncaught, mut longest) = (Vec::new(), Vec::new(), None);
        for (part, _) in dividers.parts(&table.rows, None, account)? {
            let (places, unsampled) = sampled(&part.rows, history)?;
            if !unsampled.is_empty() {
                longest = longest.max(Some(places.len() + unsampled.len()));
                self.note_unsampled(&part, &unsampled, account);
            }
            account.dated(&part, times.days(&places).into_iter());
            let mut population = Population::new(places.len(), places);
            if let Ok(population) = &mut population {
                self.add_rows(population, &part, history, &mut uncaught)?;
                self.check_uncounted(population)?;
                if let Some(id) = self.ids.first() {
                    population.tags = id.texts(&population.rows).collect();
                    // Tags that a spreadsheet has rounded do no harm where each row is a whole history.
                    let ids = identities(&self.ids, &population.rows).unwrap_or_default();
                    population
                        .warnings
                        .extend(repeated_ids(table, &ids, &population.rows));
                }
            }
            groups.push((part, population));
        }
        self.leave_out(uncaught, account)?;
        if let (Times::Unknown, Some(longest)) = (&times, longest) {
            // The step over an occasion that was not sampled is twice as long.
            let all = groups
                .iter()
                .flat_map(|(_, of)| of)
                .map(|of| of.occasions)
                .fold(longest, usize::max);
            times = Times::Numbers {
                values: (0..all).map(|at| at as f64).collect(),
                counted: false,
            };
        }
        Ok(Encounters {
            groups,
            times,
            ids: self.ids,
            written: self.written,
            freq: self.freq,
            covariates: self.covariates,
        })
    }

    fn note_unsampled(&self, part: &Part, places: &[usize], account: &mut Account) {
        let name = |&place: &usize| match self.written[..] {
            [_] => format!("occasion {}", place + 1),
            _ => self.written[place].name(),
        };
        let names: Vec<String> = places.iter().take(12).map(name).collect();
        let group = part
            .name
            .as_ref()
            .map_or(String::new(), |name| format!(" for {name}"));
        account.note(format!(
            "Left out as not sampled{group}: {}.",
            words::all_of(&names)
        ));
    }

    /// Says that `rows` have no capture. Refuses them if that puts the whole reading in doubt.
    fn leave_out(&self, mut rows: Vec<Row>, account: &mut Account) -> Result<()> {
        let (source, table) = (self.source, &self.source.table);
        rows.sort_unstable();
        let Some(&first) = rows.first() else {
            return Ok(());
        };
        let names_rows = |column: &Column| {
            let labels = Labels::of(column.sample());
            2 * labels.names.len() > labels.codes.len()
        };
        let is_site =
            |column: &Column| column.is_called(PLACES) || column.is_called(SEPARATE_PLACES);
        if let Some(site) = source
            .free()
            .filter(|column| self.ids.is_empty() && is_site(column))
            .find(names_rows)
        {
            let message = format!(
                "the history has no capture, and the rows seem to be of each {}",
                site.name()
            );
            return Err(table.row_error(first, message).with_remedy(offer(
                "Occupancy data cannot be analysed here. If each row is an animal after all",
                [source.call().ignoring(site)],
            )));
        }
        let is_named =
            self.written.len() == 1 || are_in_time(&self.written) || table.header.is_none();
        if !is_named && source.given(&OCCASIONS).is_empty() {
            let names = source.references(&self.written);
            let message =
                format!("the row has no capture in {names}, so those columns may be no occasions");
            return Err(table.row_error(first, message).with_remedy(offer(
                "If they are, and such rows are of animals never caught",
                [source.call().column(&OCCASIONS, &self.written)],
            )));
        }
        if rows.len() == table.rows.len() {
            return Err(Error::data("no animal was caught")
                .with_remedy("An estimate needs at least one capture."));
        }
        account.note(format!(
            "Left out as never caught on these occasions: {} ({}).",
            words::counted(rows.len() as u64, "row"),
            table.name_rows(&rows)
        ));
        Ok(())
    }

    /// Refuses what seems to be a row for each pattern, with its count under an unknown name.
    fn check_uncounted(&self, population: &Population) -> Result<()> {
        let (source, records) = (self.source, population.rows.len());
        let is_most = population.occasions < 12 && 3 * records >= 1 << population.occasions;
        if self.freq.is_some() || !self.ids.is_empty() || !is_most || !(3..2048).contains(&records)
        {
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
                Err(error.in_column(column.name()).with_remedy(offer(
                    "Say what it is",
                    [&FREQ, &COVARIATE].map(|role| source.call().column(role, &[column])),
                )))
            }
            _ => Ok(()),
        }
    }

    /// Adds the records of `part`, and to `uncaught` its rows that have no capture.
    fn add_rows(
        &self,
        population: &mut Population,
        part: &Part,
        history: &History,
        uncaught: &mut Vec<Row>,
    ) -> Result<()> {
        let mut codes = Vec::new();
        for (&row, lost) in part.rows.iter().zip(self.status.losses(&part.rows)?) {
            self.source.options.watcher().check()?;
            history(row, &mut codes)?;
            if codes.len() > population.occasions {
                codes = population
                    .places
                    .iter()
                    .map(|&place| codes[place])
                    .collect();
            }
            let times = codes.iter().filter(|&&code| is_capture(code)).count();
            let count = self.count(row, times)?;
            if count == 0.0 {
                continue;
            }
            if times == 0 {
                uncaught.push(row);
                continue;
            }
            if let Some(total) = self
                .total
                .filter(|_| self.source.given(&OCCASIONS).is_empty())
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
                return Err(error.with_remedy(offer(
                    "Correct the row, or set the totals aside",
                    [self.source.call().ignoring(total)],
                )));
            }
            let count = if lost { -count.abs() } else { count };
            population.push_written(&codes, count, row);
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

/// The places of the occasions that any of `rows` was open to, and those of the others.
fn sampled(rows: &[Row], history: &History) -> Result<(Vec<usize>, Vec<usize>)> {
    let (mut codes, mut unsampled) = (Vec::new(), Vec::new());
    for (place, &row) in rows.iter().enumerate() {
        history(row, &mut codes)?;
        if place == 0 {
            unsampled.extend(0..codes.len());
        }
        unsampled.retain(|&at| codes.get(at) == Some(&UNSAMPLED));
        if unsampled.is_empty() {
            break;
        }
    }
    let places = (0..codes.len()).filter(|at| unsampled.binary_search(at).is_err());
    Ok((places.collect(), unsampled))
}
