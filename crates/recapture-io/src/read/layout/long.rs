//! Tag logs, or long histories: a row for each capture, with a tag and an occasion or a date.

use recapture::study::Histories;
use recapture::{Design, Error, Group, Result, Warning};

use super::animals::{self, COVARIATE, FREQ, add_covariate, covariate_columns};
use super::count_roles::{Counts, DEAD, RECAPTURED};
use super::dated::{DAY, MONTH, YEAR};
use super::occasions::{
    DATE, DATE_FORMAT, OCCASION, OCCASION_BY, OCCASION_ORDER, Occasions, Times, Timing,
};
use super::status::{STATUS, Status};
use super::tag_checks::{self, Capture};
use super::{Fit, Layout, intervals};
use crate::read::account::{Account, GroupNames};
use crate::read::cells::{Row, within_cell_limit};
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, Ticks, is_missing, tags, tick_share};

pub(super) const ID: Role = Role::new(
    "id",
    &[
        "tag",
        "tag id",
        "pit tag",
        "pit",
        "pit tag id",
        "pit id",
        "tag code",
        "pit code",
        "pit tag code",
        "floy tag",
        "floy",
        "ear tag",
        "band",
        "band id",
        "ring",
        "ring id",
        "microchip",
        "chip",
        "transponder",
        "mark id",
        "animal id",
        "individual id",
        "fish id",
        "bird id",
        "ind id",
        "indiv id",
        "animal",
        "individual",
        "indiv",
        "ind",
        "fish",
        "fish no",
        "fish number",
        "bird",
        "identity",
        "identifier",
        "id",
        "id code",
    ],
);
/// In a table with a row for every animal on every occasion, whether it was caught.
const DETECTED: Role = Role::new(
    "detected",
    &[
        "detected",
        "captured",
        "caught",
        "seen",
        "observed",
        "present",
        "detection",
        "detect",
        "capture",
        "encountered",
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
        if Status::find(source).recaptured.is_some() || ticked > 1 {
            return None;
        }
    }
    if super::wide::has_family(source) {
        return None;
    }
    let untagged = ids.iter().all(|id| id.texts(rows).any(is_missing));
    let lacks_tags = |flag: Column| {
        let mut rows = rows.iter().zip(Status::recaptures(flag, rows));
        rows.any(|(&row, recaptured)| {
            recaptured == Some(true) && ids.iter().all(|id| is_missing(id.text(row)))
        })
    };
    let takes_counts = !matches!(source.wanted, Some(Design::Closed | Design::Open));
    if untagged && takes_counts && Status::find(source).recaptured.is_some_and(lacks_tags) {
        return None;
    }
    // Animals without tags have no histories, but they do count in a series.
    let is_plain = source.wanted.is_some() || !untagged;
    Some((
        if is_plain {
            Design::Closed
        } else {
            Design::Schnabel
        },
        Fit::Likely,
    ))
}

/// The columns named as tags, and if none of them has a tag twice, the likes of `Left ear tag` and
/// `Turtle ID`.
fn tag_candidates<'a>(source: &'a Source) -> Vec<Column<'a>> {
    const OTHERS: &str = "site trap station plot grid net location observer project study survey \
        session event sample visit trip occasion record row capture encounter species taxon reach \
        transect detector photo group object has new lost";
    let mut ids = source.candidates(&ID);
    if !source.given(&ID).is_empty() || ids.iter().any(|&id| has_repeats(id)) {
        return ids;
    }
    let endings = &["tag", "band", "ring", "id"][..3 + usize::from(ids.is_empty())];
    let is_other = |word: &String| OTHERS.split(' ').any(|other| other == word);
    let names_animals = |column: &Column| {
        let before = column.label.before(endings);
        before.is_some_and(|words| !words.iter().any(is_other))
            && tick_share(*column) < Some(0.9)
            && !ids.contains(column)
    };
    let loose: Vec<Column> = source.free().filter(names_animals).collect();
    ids.extend(loose);
    ids
}

fn has_repeats(column: Column) -> bool {
    let repeats = |rows: &[Row]| {
        let labels = Labels::of(column.texts(rows).filter(|text| !is_missing(text)));
        labels.names.len() < labels.codes.len()
    };
    // In a long log, one of a few tags is nearly always found again.
    let rows = &column.table.rows;
    let is_found_again = |place: usize| {
        let tag = column.text(rows[place]);
        let others = column
            .texts(&rows[place + 1..])
            .chain(column.texts(&rows[..place]));
        !is_missing(tag) && others.into_iter().any(|other| other == tag)
    };
    (rows.len() > 10_000 && [0, 1, rows.len() / 2].into_iter().any(is_found_again)) || repeats(rows)
}

/// The column that names the animal. One in which nothing comes twice only numbers the rows.
fn tag_column<'a>(source: &'a Source, used: &[Column]) -> Result<Column<'a>> {
    let mut ids = tag_candidates(source);
    let first = ids.first().copied().map_or_else(|| source.need(&ID), Ok)?;
    if !source.given(&ID).is_empty() {
        return Ok(first);
    }
    let rows = &source.table.rows;
    let codes = |column: &Column| Labels::of(column.texts(rows)).without(is_missing).codes;
    ids.retain(|&id| has_repeats(id));
    if ids.len() > 1 {
        // "Fish" or "animal" may be the species.
        let distinct = |column: &Column| Labels::of(column.sample()).names.len();
        let most = ids.iter().map(distinct).max().unwrap_or(0);
        ids.retain(|id| 4 * distinct(id) > most);
    }
    if let [tag, others @ ..] = &ids[..] {
        let differing = others.iter().find(|other| codes(other) != codes(tag));
        return differing.map_or(Ok(*tag), |&other| Err(source.ambiguous(&ID, *tag, other)));
    }
    let may_name_animals = |column: &Column| {
        let is_other = used.contains(column)
            || column.is_called(COVARIATE.spellings)
            || column.is_called(super::REMARKS);
        let labels = Labels::of(column.sample());
        !is_other && has_repeats(*column) && 4 * labels.names.len() > labels.codes.len()
    };
    let is_serial = first
        .texts(rows)
        .map(str::parse::<u64>)
        .map(Result::ok)
        .is_sorted();
    match source
        .free()
        .find(may_name_animals)
        .filter(|_| is_serial && first.is_numeric())
    {
        Some(other) => Err(source.ambiguous(&ID, other, first)),
        None => Ok(first),
    }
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
    let log = Log {
        source,
        tag,
        flag: status
            .recaptured
            .filter(|&flag| !timing.columns().contains(&flag)),
        covariates,
        occasions: Occasions::read(source, &timing, rows, account)?,
        lost: status.losses(rows)?,
        detected: in_doubt.iter().map(is_caught).collect::<Result<_>>()?,
        freq,
    };
    tag_checks::mixed_years(source, &timing, &log.occasions, account);
    source
        .parts()?
        .iter()
        .map(|part| log.group(part, account))
        .collect()
}

/// The occasions of one group.
pub(super) struct Schedule {
    /// For each of the file's occasions, its place among the group's.
    pub places: Vec<u32>,
    /// The group's occasions, as places among the file's; `None` for one with no row in the file.
    pub occasions: Vec<Option<usize>>,
}

impl Schedule {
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
    fn group(&self, part: &Part, account: &mut Account) -> Result<Group> {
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
        let mut tags = tags(self.tag, &part.rows)?;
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
        for &column in &self.covariates {
            let earliest = animals.earliest_values(column, captures);
            let cells = caught()
                .map(|animal| earliest[animal])
                .chain(untagged().map(|capture| column.text(capture.row)));
            add_covariate(&mut histories, column, cells, account)?;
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
