//! Tag logs, or long histories: a row for each capture, with a tag and an occasion or a date.

use std::thread;

use recapture::{Design, Error, Result};

use crate::read::account::Account;
use crate::read::cells::{Row, within_cell_limit};
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::encounters::{Capture, Encounters, Population};
use crate::read::gather::records::{count_column, covariate_columns};
use crate::read::gather::schedule::Schedule;
use crate::read::gather::tag_checks::{Animals, mixed_years, settle_zero};
use crate::read::gather::times::{DATE_FORMAT, OCCASION_BY, OCCASION_ORDER, Occasions};
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::survey::shares::{HALF, NEARLY_ALL};
use crate::read::survey::tags::{has_repeats, tag_column};
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{Labels, Ticks, is_missing, looks_like_date, tags, tick_share};
use crate::read::vocabulary::animals::{COVARIATE, DETECTED, FREQ, ID, STATUS};
use crate::read::vocabulary::counts::{DEAD, RECAPTURED};
use crate::read::vocabulary::times::{DATE, DAY, MONTH, OCCASION, YEAR};

pub(super) const SHAPE: Shape = Shape {
    settings: &[DATE_FORMAT, OCCASION_BY, OCCASION_ORDER],
    grains: &[Grain::Capture],
    ..Shape::new(
        "a tag log (id, and occasion or date)",
        &[
            ID, OCCASION, DATE, YEAR, MONTH, DAY, DEAD, STATUS, RECAPTURED, DETECTED, FREQ,
            COVARIATE,
        ],
        claim,
        Read::Encounters(read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let (source, ids) = (survey.source, &survey.tags().columns);
    let &id = ids.first().filter(|_| survey.is_timed())?;
    // Animals without tags have no histories, but they do count in a series.
    let lacks_some = |id: &Column| id.texts(&source.table.rows).any(is_missing);
    let design = match source.wanted.is_none() && ids.iter().all(lacks_some) {
        true => Design::Schnabel,
        false => Design::Closed,
    };
    let when = survey.timing().map(|timing| timing.columns());
    let claim = Claim::new(
        design,
        Evidence::Names,
        "each row has a tag and an occasion",
    );
    let claim = claim
        .bind(&ID, [id])
        .bind(&OCCASION, when.unwrap_or_default());
    Some(claim.bind(&STATUS, survey.status().columns()))
}

/// The columns of a log, and what they say of each of the table's rows.
struct Log<'a> {
    source: &'a Source<'a>,
    tag: Column<'a>,
    flag: Option<Column<'a>>,

    occasions: Occasions,
    lost: Vec<bool>,
    /// Empty if every row is a capture.
    detected: Vec<bool>,
    /// How many animals a row without a tag stands for. With a tag, 0 means "not caught".
    freq: Option<Column<'a>>,
}

fn read<'a>(survey: &Survey<'a>, _: &Claim, account: &mut Account) -> Result<Encounters<'a>> {
    let source = survey.source;
    let rows = &source.table.rows;
    let (timing, status) = (survey.timing()?, survey.status());
    let is_given = !source.given(&DETECTED).is_empty();
    let detected = source
        .candidates(&DETECTED)
        .into_iter()
        .find(|&column| is_given || tick_share(column) > Some(NEARLY_ALL));
    let mut used = [timing.columns(), status.columns(), Vec::from_iter(detected)].concat();
    let tag = tag_column(source, survey.tags(), &used)?;
    used.push(tag);
    let freq = count_column(source, &used)?;
    used.extend(freq);
    let covariates = covariate_columns(source, &used);
    account.role(&ID, [tag]);
    timing.record(account);
    account.role(&DETECTED, detected);
    account.role(&FREQ, freq);
    status.record_fates(account);

    let ticks = Ticks::new(detected.as_slice());
    let is_caught = |&row: &Row| {
        let count = freq.map(|freq| freq.optional_count(row)).transpose()?;
        Ok(ticks.row(row).next().unwrap_or(Ok(true))? && count != Some(Some(0)))
    };
    let in_doubt = detected.or(freq).map_or(&[][..], |_| rows);
    let (occasions, mut all_tags) = with_tags(source, tag, || {
        Occasions::read(source, &timing, rows, account)
    });
    let log = Log {
        source,
        tag,
        flag: status
            .recaptured
            .filter(|&flag| !timing.columns().contains(&flag)),
        occasions: occasions?,
        lost: status.losses(rows)?,
        detected: in_doubt.iter().map(is_caught).collect::<Result<_>>()?,
        freq,
    };
    log.check_misses(detected.or(freq))?;
    check_one_date(source, tag, &used)?;
    mixed_years(source, &timing, &log.occasions, account);
    let mut groups = Vec::new();
    for part in Schedule::parts(source, &log.occasions)? {
        let tags = all_tags.take().unwrap_or_else(|| tags(tag, &part.rows))?;
        let population = log.population(&part, tags, account)?;
        if let Ok(population) = &population {
            account.dated(&part, log.occasions.days(&population.places).into_iter());
        }
        groups.push((part, population));
    }
    Ok(Encounters {
        groups,
        times: log.occasions.times,
        freq,
        covariates,
    })
}

/// Does `work`. Meanwhile, if the log is one long study, another thread numbers its tags.
fn with_tags<'a, T>(
    source: &Source,
    tag: Column<'a>,
    work: impl FnOnce() -> T,
) -> (T, Option<Result<Labels<'a>>>) {
    const LONG: usize = 50_000;
    let rows = &tag.table.rows;
    let is_alone = source.options.get("threads") == Some("1");
    if rows.len() < LONG || is_alone || !source.by().is_empty() {
        return (work(), None);
    }
    thread::scope(|scope| {
        let other = thread::Builder::new().spawn_scoped(scope, || tags(tag, rows));
        (work(), other.ok().and_then(|other| other.join().ok()))
    })
}

/// Refuses a table with a row for each animal, whose recaptures are dates in another column.
fn check_one_date(source: &Source, tag: Column, used: &[Column]) -> Result<()> {
    let holds_recaptures = |column: &Column| {
        let name = column.label.key();
        !used.contains(column)
            && ["recap", "resight", "retrap"]
                .iter()
                .any(|word| name.contains(word))
            && column.share(looks_like_date) > Some(HALF)
    };
    match source.free().find(holds_recaptures) {
        Some(column) if !has_repeats(tag) => {
            let error = Error::data("the recaptures are in a column of their own");
            Err(error.in_column(column.name()).with_remedy(
                "Give each recapture a row, with its tag and date under those of the first captures.",
            ))
        }
        _ => Ok(()),
    }
}

impl<'a> Log<'a> {
    /// Under a vague name, a 0 means "not caught" only if every animal has a row on every occasion.
    fn check_misses(&self, column: Option<Column>) -> Result<()> {
        let (source, rows) = (self.source, &self.source.table.rows);
        let is_given = |role| !source.given(role).is_empty();
        let is_vague = |column: &Column| {
            !is_given(&DETECTED) && !is_given(&FREQ) && !column.is_called(&DETECTED.spellings[..8])
        };
        let mut misses = rows.iter().zip(&self.detected);
        let miss = misses.find(|&(&row, &caught)| !caught && !is_missing(self.tag.text(row)));
        let (Some(column), Some((&row, _))) = (column.filter(is_vague), miss) else {
            return Ok(());
        };
        let animals = Labels::of(self.tag.texts(rows)).names.len();
        if 10 * rows.len() >= 9 * animals * self.occasions.names.len() {
            return Ok(());
        }
        let role = if Some(column) == self.freq {
            &FREQ
        } else {
            &DETECTED
        };
        let error = column.error(row, "the cell may mean that the animal was not caught");
        Err(error.with_remedy(format!(
            "If it does, add {}. If every row is a capture, add --column \"ignore={}\".",
            source.option_for(role, column),
            source.reference(column)
        )))
    }

    /// The outer error is a bad cell; the inner one is a contradiction.
    fn population(
        &self,
        part: &Part,
        mut tags: Labels<'a>,
        account: &mut Account,
    ) -> Result<Result<Population<'a>>> {
        self.source.options.watcher().check()?;
        let table = &self.source.table;
        let places = table.places(&part.rows);
        let schedule = Schedule::new(
            self.source,
            &self.occasions,
            (places.clone().map(|place| self.occasions.codes[place]))
                .chain(self.occasions.emptied.beside(self.source, &part.rows)),
        );
        if schedule.occasions.contains(&None) {
            account.note(
                "An occasion whose number is skipped counts as one on which nothing was caught.",
            );
        }
        let mut captures: Vec<Capture> = (places.zip(&part.rows).zip(&tags.codes))
            .filter(|((place, _), _)| self.detected.get(*place) != Some(&false))
            .map(|((place, &row), &animal)| Capture {
                row,
                animal,
                occasion: schedule.places[self.occasions.codes[place] as usize],
                lost: self.lost[place],
            })
            .collect();
        tags.codes = Vec::new();
        settle_zero(&tags.names, &mut captures, account);
        let places = schedule.occasions.iter().flatten().copied().collect();
        let mut population = match Population::new(schedule.occasions.len(), places) {
            Ok(population) => population,
            contradiction => return Ok(contradiction),
        };
        within_cell_limit(captures.len(), population.words())?;
        let animals = Animals::gather(&tags.names, &captures, population.words());
        population.warnings = animals.warnings(self.source, self.flag, &captures)?;
        animals.fill(&mut population);
        for capture in captures
            .iter()
            .filter(|capture| capture.animal == Labels::NONE)
        {
            let count = self.freq.map(|freq| freq.optional_count(capture.row));
            let count = count.transpose()?.flatten().unwrap_or(1) as f64;
            population.push([capture.occasion as usize], -count, capture.row);
        }
        if population.records().next().is_none() {
            return Err(Error::data("no animal was caught")
                .with_remedy("An estimate needs at least one capture."));
        }
        (population.tags, population.captures) = (tags.names, captures);
        Ok(Ok(population))
    }
}
