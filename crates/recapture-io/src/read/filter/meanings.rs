//! Which columns say when and where, which describe the animal, and which the capture.

use rustc_hash::FxHashMap;

use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::values::{fold, looks_like_date};
use crate::read::vocabulary::animals::{COVARIATE, DETECTED, FREQ, ID, STATUS};
use crate::read::vocabulary::passes::{EFFORT, PASS};
use crate::read::vocabulary::times::{DATE, DAY, MONTH, OCCASION, YEAR};
use crate::read::vocabulary::{KINDS, PLACES, REMARKS};

/// Words that name a time or a place, in a header such as `Trap grid`.
const SETTINGS: &[&str] = &[
    "season",
    "site",
    "grid",
    "area",
    "region",
    "island",
    "colony",
    "zone",
    "basin",
    "watershed",
    "creek",
    "beach",
    "forest",
    "study",
    "project",
    "locality",
    "waterbody",
    "place",
];
/// Words that name something of one capture, and not of the animal.
const CIRCUMSTANCES: &[&str] = &[
    "gear",
    "method",
    "trap",
    "net",
    "detector",
    "antenna",
    "camera",
    "line",
    "observer",
    "crew",
    "bander",
    "ringer",
    "recorder",
    "quality",
    "score",
    "certainty",
    "confidence",
    "valid",
    "use",
    "include",
    "exclude",
    "keep",
    "flag",
    "source",
    "event",
    "encounter",
    "capture",
    "record",
    "time",
    "hour",
    "x",
    "y",
    "lat",
    "lon",
    "long",
    "latitude",
    "longitude",
    "easting",
    "northing",
    "depth",
    "habitat",
    "weather",
    "temperature",
    "temp",
    "flow",
    "bait",
];

/// What the columns of a log stand for, by their places in the grid.
#[derive(Debug, Default)]
pub(super) struct Meanings {
    /// Together they name the animal; none unless a row is one capture of a tagged animal.
    pub tags: Vec<usize>,
    /// They make the occasion or the pass, the longest period first.
    pub occasion: Vec<usize>,
    /// Those of `--by` that part one site or year from another.
    pub studies: Vec<usize>,
    /// All that say when or where.
    pub settings: Vec<usize>,
    /// Those that describe the animal: its species, its length.
    pub traits: Vec<usize>,
}

fn has_word(column: Column, words: &[&str]) -> bool {
    let name = fold(&column.label.text);
    let mut own = name.split(|letter: char| !letter.is_alphabetic());
    column.is_called(words) || own.any(|word| words.contains(&word))
}

/// Whether a column's name says that it holds times or places.
pub(super) fn is_setting(column: Column) -> bool {
    let times = [DATE, YEAR, MONTH, DAY, OCCASION, PASS];
    times.iter().any(|role| column.is_called(role.spellings))
        || column.is_called(PLACES)
        || (has_word(column, SETTINGS) && !is_trait(column))
}

/// Whether a column's name says that it describes the animal.
fn is_trait(column: Column) -> bool {
    let words = [
        "length", "weight", "mass", "size", "age", "sex", "species", "class",
    ];
    has_word(column, &words) || column.is_called(KINDS) || column.was_made_a_trait()
}

impl Meanings {
    pub fn of(source: &Source) -> Self {
        let survey = Survey::new(source);
        let indexes = |columns: &[Column]| Vec::from_iter(columns.iter().map(|of| of.index));
        let is_log = survey.grain() == Grain::Capture;
        let pass = source.candidates(&PASS).into_iter().next();
        let is_removal = source.wanted.map_or(!is_log && pass.is_some(), |design| {
            design == recapture::Design::Removal
        });
        let occasion = match (pass, survey.timing()) {
            (Some(pass), _) if is_removal => vec![pass],
            (_, Ok(timing)) => match timing.label {
                Some(label) => timing.year.into_iter().chain([label]).collect(),
                None => timing.columns(),
            },
            _ => Vec::new(),
        };
        let found = survey.tags();
        let tags = match source.given(&ID) {
            _ if !is_log || is_removal => Vec::new(),
            given if !given.is_empty() => given,
            _ => Vec::from_iter(found.repeating.first().or(found.columns.first()).copied()),
        };
        let studies = source.study_columns();
        let is_when_or_where = |&column: &Column| {
            occasion.contains(&column)
                || studies.contains(&column)
                || is_setting(column)
                || (has_word(column, &["date"]) && column.sample().take(5).all(looks_like_date))
        };
        let (settings, others): (Vec<Column>, Vec<Column>) =
            source.table.columns().partition(is_when_or_where);
        let roles = [DETECTED, FREQ, STATUS, EFFORT].map(|role| source.candidates(&role));
        let of_capture = [&roles.concat()[..], &survey.status().columns(), &tags].concat();
        let describes_animal = |column: &Column| {
            let is_circumstance = has_word(*column, CIRCUMSTANCES) || column.is_called(REMARKS);
            !of_capture.contains(column) && (is_trait(*column) || !is_circumstance)
        };
        let traits: Vec<Column> = others.into_iter().filter(describes_animal).collect();
        Self {
            tags: indexes(&tags),
            occasion: indexes(&occasion),
            studies: indexes(&studies),
            settings: indexes(&settings),
            traits: indexes(&traits),
        }
    }
}

/// The rows that stand for emptied passes or occasions, or something of each, by their study.
#[derive(Debug, Default)]
pub(crate) struct Emptied<T> {
    /// The indexes of the columns that part the studies.
    columns: Vec<usize>,
    studies: FxHashMap<Vec<String>, Vec<T>>,
}

impl<T: Copy> Emptied<T> {
    pub fn new(source: &Source, rows: impl IntoIterator<Item = (Row, T)>) -> Self {
        let (columns, mut studies) = (source.study_columns(), FxHashMap::default());
        for (row, value) in rows {
            let own: &mut Vec<T> = studies.entry(study_of(&columns, row)).or_default();
            own.push(value);
        }
        let columns = columns.iter().map(|column| column.index).collect();
        Self { columns, studies }
    }

    /// Those of the study that `rows` belong to.
    pub fn beside(&self, source: &Source, rows: &[Row]) -> impl Iterator<Item = T> + Clone {
        let row = rows.first().filter(|_| !self.studies.is_empty());
        let columns = Vec::from_iter(
            self.columns
                .iter()
                .filter_map(|&index| source.table.column(index)),
        );
        let own = row.and_then(|&row| self.studies.get(&study_of(&columns, row)));
        own.into_iter().flatten().copied()
    }
}

fn study_of(columns: &[Column], row: Row) -> Vec<String> {
    columns.iter().map(|of| fold(of.text(row))).collect()
}

impl Source<'_> {
    /// The columns of `--by` that part studies, and not kinds of animal within one.
    fn study_columns(&self) -> Vec<Column<'_>> {
        let is_kind = |&column: &Column| {
            is_trait(column) || (column.is_called(COVARIATE.spellings) && !is_setting(column))
        };
        self.by().into_iter().filter(|of| !is_kind(of)).collect()
    }
}
