//! Tag logs, or long histories: a row for each capture, with a tag and an occasion or a date.

use std::thread;

use recapture::study::Histories;
use recapture::{Design, Error, Group, Result, Warning, words};

use super::animals::{self, COVARIATE, FREQ};
use super::count_roles::{Counts, DEAD, RECAPTURED};
use super::covariates::{add_covariate, covariate_columns};
use super::dated::{DAY, MONTH, YEAR};
use super::occasions::{
    DATE, DATE_FORMAT, OCCASION, OCCASION_BY, OCCASION_ORDER, Occasions, Times, Timing,
};
use super::status::{STATUS, Status};
use super::tag_checks::{self, Capture};
pub(super) use super::tag_column::ID;
use super::tag_column::{has_repeats, tag_candidates, tag_column};
use super::{Fit, Layout, intervals};
use crate::read::account::{Account, GroupNames};
use crate::read::cells::{Row, within_cell_limit};
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, Ticks, is_missing, looks_like_date, tags, tick_share};

/// In a table with a row for every animal on every occasion, whether it was caught.
const DETECTED: Role = Role::new(
    "detected",
    &[
        "detected",
        "caught",
        "seen",
        "observed",
        "present",
        "detection",
        "detect",
        "encountered",
        "captured",
        "capture",
        "y",
        "value",
    ],
);

pub(super) const LAYOUT: Layout = Layout {
    about: "a tag log (id, and occasion or date)",
    designs: animals::DESIGNS,
    roles: &[
        ID, OCCASION, DATE, YEAR, MONTH, DAY, DEAD, STATUS, RECAPTURED, DETECTED, FREQ, COVARIATE,
    ],
    settings: &[DATE_FORMAT, OCCASION_BY, OCCASION_ORDER],
    several_files: false,
    private: false,
    recognise,
    read,
};

fn recognise(source: &Source) -> Option<(Design, Fit)> {
    let ids = tag_candidates(source);
    if ids.is_empty() || !Timing::is_in(source) || Counts::are_in(source) {
        return None;
    }
    let rows = &source.table.rows;
    if source.given(&ID).is_empty() && !ids.iter().any(|&id| has_repeats(id)) {
        // With no tag twice, the captures are told by something else, if by anything.
        let ticked = super::wide::tick_columns(source).len();
        let is_pass = |column: Column| column.is_called(&["pass", "sweep"]);
        let is_removal = source.wanted.is_none() && source.free().any(is_pass);
        if Status::find(source).recaptured.is_some() || ticked > 1 || is_removal {
            return None;
        }
    }
    if super::wide::has_family(source) {
        return None;
    }
    let untagged = || ids.iter().all(|id| id.texts(rows).any(is_missing));
    let lacks_tags = |flag: Column| {
        let mut rows = rows.iter().zip(Status::recaptures(flag, rows));
        rows.any(|(&row, recaptured)| {
            recaptured == Some(true) && ids.iter().all(|id| is_missing(id.text(row)))
        })
    };
    let takes_counts = !matches!(source.wanted, Some(Design::Closed | Design::Open));
    if takes_counts && Status::find(source).recaptured.is_some_and(lacks_tags) && untagged() {
        return None;
    }
    // Animals without tags have no histories, but they do count in a series.
    let is_plain = source.wanted.is_some() || !untagged();
    Some((
        if is_plain {
            Design::Closed
        } else {
            Design::Schnabel
        },
        Fit::Likely,
    ))
}

/// The columns of a log, and what they say of each of the table's rows.
struct Log<'a> {
    source: &'a Source<'a>,
    tag: Column<'a>,
    flag: Option<Column<'a>>,
    covariates: Vec<Column<'a>>,
    occasions: Occasions,
    lost: Vec<bool>,
    /// Empty if every row is a capture.
    detected: Vec<bool>,
    /// How many animals a row without a tag stands for. With a tag, 0 means "not caught".
    freq: Option<Column<'a>>,
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    let rows = &source.table.rows;
    let (timing, status) = (Timing::find(source)?, Status::find(source));
    let is_given = !source.given(&DETECTED).is_empty();
    let detected = source
        .candidates(&DETECTED)
        .into_iter()
        .find(|&column| is_given || tick_share(column) > Some(0.9));
    let mut used = [timing.columns(), status.columns(), Vec::from_iter(detected)].concat();
    let tag = tag_column(source, &used)?;
    used.push(tag);
    let freq = super::flags::count_column(source, &used)?;
    used.extend(freq);
    let covariates = covariate_columns(source, &used);
    account.role(&ID, [tag]);
    timing.record(account);
    account.role(&DETECTED, detected);
    account.role(&FREQ, freq);
    status.record_fates(account);
    account.role(&COVARIATE, covariates.iter().copied());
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
        covariates,
        occasions: occasions?,
        lost: status.losses(rows)?,
        detected: in_doubt.iter().map(is_caught).collect::<Result<_>>()?,
        freq,
    };
    log.check_misses(detected.or(freq))?;
    check_one_date(source, tag, &used)?;
    tag_checks::mixed_years(source, &timing, &log.occasions, account);
    Schedule::parts(source, &log.occasions)?
        .iter()
        .map(|part| {
            let tags = all_tags.take().unwrap_or_else(|| tags(tag, &part.rows))?;
            log.group(part, tags, account)
        })
        .collect()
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
            && column.share(looks_like_date) > Some(0.5)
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

/// The occasions of one group.
pub(super) struct Schedule {
    /// For each of the file's occasions, its place among the group's.
    pub places: Vec<u32>,
    /// The group's occasions, as places among the file's; `None` for one with no row in the file.
    pub occasions: Vec<Option<usize>>,
}

impl Schedule {
    /// The groups of a log, unless there are too many to schedule.
    pub fn parts(source: &Source, all: &Occasions) -> Result<Vec<Part>> {
        let parts = source.parts()?;
        within_cell_limit(parts.len(), all.names.len()).map_err(|_| {
            let [groups, occasions] =
                [parts.len(), all.names.len()].map(|n| words::count(n as u64));
            Error::data(format!(
                "{groups} groups by {occasions} occasions are more cells than the limit"
            ))
            .with_remedy("Number the occasions from 1 in each group, or divide the file.")
        })?;
        Ok(parts)
    }

    /// The occasions on which the group's rows fall. Kinds of animal share those of the whole file,
    /// and a number that is skipped is an occasion on which nothing was caught.
    pub fn new(source: &Source, all: &Occasions, codes: impl Iterator<Item = u32>) -> Self {
        let is_kind = |column: &Column| {
            column.is_called(&[
                "sex",
                "gender",
                "species",
                "spp",
                "age",
                "age class",
                "stage",
            ])
        };
        let mut is_used = vec![source.by().iter().all(is_kind); all.names.len()];
        codes.for_each(|code| is_used[code as usize] = true);
        let mut schedule = Self {
            places: vec![0; is_used.len()],
            occasions: Vec::new(),
        };
        for code in (0..is_used.len()).filter(|&code| is_used[code]) {
            if let (
                Times::Numbers {
                    values,
                    counted: true,
                },
                Some(&Some(before)),
            ) = (&all.times, schedule.occasions.last())
            {
                let skipped = (values[code] - values[before]) as usize - 1;
                schedule
                    .occasions
                    .extend(std::iter::repeat_n(None, skipped));
            }
            schedule.places[code] = schedule.occasions.len() as u32;
            schedule.occasions.push(Some(code));
        }
        schedule
    }
}

impl Log<'_> {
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

    fn group(&self, part: &Part, mut tags: Labels, account: &mut Account) -> Result<Group> {
        self.source.options.watcher().check()?;
        let table = &self.source.table;
        let places = table.places(&part.rows);
        let schedule = Schedule::new(
            self.source,
            &self.occasions,
            places.clone().map(|place| self.occasions.codes[place]),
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
        tag_checks::settle_zero(&tags.names, &mut captures, account);
        let study = match Histories::new(schedule.occasions.len()) {
            Ok(histories) => self.fill(histories, &tags.names, &captures, &schedule, account),
            Err(error) => {
                account
                    .names
                    .iter_mut()
                    .for_each(|names| names.push(GroupNames::default()));
                return Ok(part.group(Err::<Histories, _>(table.error(error))));
            }
        };
        let (histories, warnings) = study?;
        let mut group = part.group(Ok(histories));
        group.warnings = warnings;
        Ok(group)
    }

    fn fill(
        &self,
        mut histories: Histories,
        tags: &[&str],
        captures: &[Capture],
        schedule: &Schedule,
        account: &mut Account,
    ) -> Result<(Histories, Vec<Warning>)> {
        let words = histories.occasions().div_ceil(64);
        within_cell_limit(captures.len(), words)?;
        let animals = tag_checks::Animals::gather(tags, captures, words);
        let warnings = animals.warnings(self.source, self.flag, captures)?;
        let caught = || (0..tags.len()).filter(|&animal| animals.is_caught(animal));
        for animal in caught() {
            histories.push_bits(
                animals.history(animal),
                if animals.is_lost(animal) { -1.0 } else { 1.0 },
            )?;
        }
        let untagged = || {
            captures
                .iter()
                .filter(|capture| capture.animal == Labels::NONE)
        };
        for capture in untagged() {
            let count = self.freq.map(|freq| freq.optional_count(capture.row));
            histories.push(
                (0..schedule.occasions.len() as u32).map(|occasion| occasion == capture.occasion),
                -(count.transpose()?.flatten().unwrap_or(1) as f64),
            )?;
        }
        if histories.records().len() == 0 {
            return Err(Error::data("no animal was caught")
                .with_remedy("An estimate needs at least one capture."));
        }
        let row_of = |record: usize| {
            let capture = match caught().nth(record) {
                Some(animal) => captures.iter().find(|of| of.animal as usize == animal),
                None => untagged().nth(record - caught().count()),
            };
            capture.map(|capture| capture.row)
        };
        for &column in &self.covariates {
            let earliest = animals.earliest_values(column, captures);
            let cells = caught()
                .map(|animal| earliest[animal])
                .chain(untagged().map(|capture| column.text(capture.row)));
            add_covariate(&mut histories, column, cells, row_of, account)?;
        }
        let known: Vec<usize> = schedule.occasions.iter().flatten().copied().collect();
        intervals::set(
            self.source,
            &mut histories,
            &self.occasions.times,
            &known,
            account,
        )?;
        if let Some(names) = &mut account.names {
            names.push(GroupNames {
                animals: caught()
                    .map(|animal| tags[animal])
                    .chain(untagged().map(|_| ""))
                    .map(str::to_owned)
                    .collect(),
                dates: self.occasions.times.names(&known),
            });
        }
        Ok((histories, warnings))
    }
}
