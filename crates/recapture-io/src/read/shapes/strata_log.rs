//! A tag log. Either each row is an animal, with its stratum at release and at recovery, blank for
//! a sample that it was not in; or each row is an event, with a tag, `release` or `recovery`, and a
//! stratum. A column of frequencies lets one row stand for many. The R package Petersen writes an
//! animal's two strata in one cell, as `release..recovery`, with zeros for a sample that it was not in.

use recapture::study::{MAX_STRATA, Strata};
use recapture::{Design, Error, Group, Result, Warning, words};
use rustc_hash::FxHashMap;

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::order::{Unordered, strata_in_order};
use crate::read::gather::studies::note_unused;
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::shares::{MOST, NEARLY_ALL};
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, is_one_of, natural_order, tags};
use crate::read::vocabulary::animals::HISTORY;
use crate::read::vocabulary::strata::{EVENT, FREQUENCY, RECOVERY, RELEASE, STRATUM, TAG};

pub(super) const SHAPE: Shape = Shape::new(
    "a log of strata (release stratum, recovery stratum)",
    &[RELEASE, RECOVERY, STRATUM, EVENT, TAG, FREQUENCY, HISTORY],
    claim,
    Read::Studies(&[Design::Stratified], read),
);

/// The words for the first sample, and for the second.
const SAMPLES: [&[&str]; 2] = [
    &[
        "release", "released", "tag", "tagged", "tagging", "mark", "marked", "marking", "rel",
    ],
    &[
        "recovery",
        "recovered",
        "recapture",
        "recaptured",
        "recap",
        "examined",
        "carcass",
        "rec",
    ],
];

/// Animals with the same stratum, if any, in each sample; the stratum is that of a row.
struct Fate {
    rows: [Option<Row>; 2],
    animals: u64,
    has_tag: bool,
}

/// A label, and the animals released or examined there.
type Stratum = (String, u64);

enum Log<'a> {
    Animals([Column<'a>; 2]),
    Joined(Column<'a>),
    Events {
        event: Column<'a>,
        stratum: Column<'a>,
    },
}

impl<'a> Log<'a> {
    fn find(source: &'a Source) -> Option<Self> {
        if let Some(joined) = joined_column(source) {
            return Some(Self::Joined(joined));
        }
        if !source.given(&HISTORY).is_empty() {
            return None;
        }
        let [release, recovery] = [(&RELEASE, 0), (&RECOVERY, 1)]
            .map(|(role, sample)| stratum_column(source, role, sample));
        if let (Some(release), Some(recovery)) = (release, recovery) {
            return Some(Self::Animals([release, recovery]));
        }
        let is_event =
            |column: &Column| column.share(|text| sample_of(text).is_some()) > Some(NEARLY_ALL);
        let event = source
            .given(&EVENT)
            .pop()
            .or_else(|| source.candidates(&EVENT).into_iter().find(is_event))?;
        let stratum = *source.candidates(&STRATUM).first()?;
        Some(Self::Events { event, stratum })
    }

    fn columns(&self) -> [Column<'a>; 2] {
        match *self {
            Self::Animals(columns) => columns,
            Self::Joined(stratum) | Self::Events { stratum, .. } => [stratum; 2],
        }
    }

    /// What `row` gives as its stratum in a sample; nothing for the zeros of a joined cell.
    fn label(&self, sample: usize, row: Row) -> &'a str {
        let text = self.columns()[sample].text(row);
        match self {
            Self::Joined(_) => halves(text).map_or("", |halves| halves[sample]),
            _ => text,
        }
    }
}

/// The two strata of `release..recovery`.
fn halves(text: &str) -> Option<[&str; 2]> {
    let (release, recovery) = text.split_once("..")?;
    let halves = [release, recovery].map(str::trim);
    let is_label =
        |half: &&str| !half.is_empty() && half.trim_matches('.') == *half && !half.contains("..");
    let is_zeros = |half: &str| half.bytes().all(|digit| digit == b'0');
    (halves.iter().all(is_label)).then(|| halves.map(|half| if is_zeros(half) { "" } else { half }))
}

fn joined_column<'a>(source: &'a Source) -> Option<Column<'a>> {
    // With only 0 and 1 beside them, the dots are more likely two occasions that were not sampled.
    let is_telling = |text: &str| {
        source.wanted == Some(Design::Stratified) || text.contains(|code| !"01.".contains(code))
    };
    source.candidates(&HISTORY).into_iter().find(|column| {
        column.share(|text| halves(text).is_some()) > Some(MOST) && column.sample().any(is_telling)
    })
}

/// The column named for a sample and a kind of stratum, as `tagging_week` and `Site recovered` are.
fn stratum_column<'a>(source: &'a Source, role: &Role, sample: usize) -> Option<Column<'a>> {
    let named = |kind: &&str| {
        source.free().find(|column| {
            let key = column.label.key();
            let rest = key.strip_prefix(kind).or(key.strip_suffix(kind));
            rest.is_some_and(|rest| SAMPLES[sample].contains(&rest.trim_start_matches("at")))
        })
    };
    (source.candidates(role).first().copied()).or_else(|| STRATUM.spellings.iter().find_map(named))
}

fn sample_of(text: &str) -> Option<usize> {
    (0..2).find(|&sample| is_one_of(text, SAMPLES[sample]) || text == ["1", "2"][sample])
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let log = Log::find(source)?;
    let says_stratum = |column: &Column| column.label.key().contains("strat");
    let evidence = match log {
        _ if log.columns().iter().all(says_stratum) => Some(Evidence::Signature),
        Log::Joined(_) => Some(Evidence::Signature),
        Log::Animals(_) => Some(Evidence::Names),
        Log::Events { .. } => source.wanted.map(|_| Evidence::Names),
    };
    let [release, recovery] = log.columns();
    let claim = Claim::new(
        Design::Stratified,
        evidence?,
        "each animal has a stratum of release or of recovery",
    );
    let claim = claim.bind(&RELEASE, [release]).bind(&RECOVERY, [recovery]);
    Some(
        claim
            .bind(&TAG, source.candidates(&TAG))
            .bind(&FREQUENCY, source.candidates(&FREQUENCY)),
    )
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let log = Log::find(source).ok_or_else(|| Error::data("no tag log was recognised"))?;
    let frequency = source.find(&FREQUENCY)?;
    let tag = match log {
        Log::Animals([release, recovery]) => {
            account.role(&RELEASE, [release]);
            account.role(&RECOVERY, [recovery]);
            source.find(&TAG)?
        }
        Log::Joined(column) => {
            account.role(&HISTORY, [column]);
            account.note(
                "Each history is a stratum of release and one of recovery, with zeros for none.",
            );
            source.find(&TAG)?
        }
        Log::Events { event, stratum } => {
            account.role(&EVENT, [event]);
            account.role(&STRATUM, [stratum]);
            Some(source.need(&TAG)?)
        }
    };
    account.role(&TAG, tag);
    account.role(&FREQUENCY, frequency);
    if frequency.is_none_or(|column| column.texts(&source.table.rows).any(is_missing)) {
        account.note("A row with no count is one animal.");
    }
    note_unused(source.free(), account);
    let group = |part: &Part| {
        source.options.watcher().check()?;
        let fates = match fates(&log, tag, frequency, &part.rows)? {
            Ok(fates) => fates,
            Err(contradiction) => return Ok(part.group(Err::<Strata, _>(contradiction))),
        };
        let mut group = part.group(match tabulate(&log, &fates)? {
            Ok(study) => Ok(strata_in_order(
                source,
                study,
                Unordered::ByAlphabet,
                account,
            )?),
            Err(error) => Err(source.table.error(error)),
        });
        group.warnings.extend(unknown_tags(source, &fates));
        Ok(group)
    };
    source.parts()?.iter().map(group).collect()
}

/// The outer error is a bad cell; the inner one is a contradiction.
fn fates(
    log: &Log,
    tag: Option<Column>,
    frequency: Option<Column>,
    rows: &[Row],
) -> Result<Result<Vec<Fate>>> {
    let tags = tag
        .map(|tag| tags(tag, rows))
        .transpose()?
        .unwrap_or_default();
    let tags = tags.without(|tag| tag == "0");
    let mut fates: Vec<Fate> = Vec::new();
    let mut places: FxHashMap<u32, usize> = FxHashMap::default();
    for (index, &row) in rows.iter().enumerate() {
        let animals = match (frequency, log) {
            (Some(column), Log::Joined(_)) => column.count(row)?,
            (Some(column), _) => column.optional_count(row)?.unwrap_or(1),
            (None, _) => 1,
        };
        let code = tags
            .codes
            .get(index)
            .copied()
            .filter(|&code| code != Labels::NONE);
        let fate = Fate {
            rows: samples(log, row)?.map(|is_in| is_in.then_some(row)),
            animals,
            has_tag: code.is_some(),
        };
        let place = code.map_or(fates.len(), |code| {
            *places.entry(code).or_insert(fates.len())
        });
        let (Some(earlier), Some(tag)) = (fates.get_mut(place), tag) else {
            fates.push(fate);
            continue;
        };
        for (sample, slot) in earlier
            .rows
            .iter_mut()
            .enumerate()
            .filter(|(sample, _)| fate.rows[*sample].is_some())
        {
            if let Some(first) = slot.replace(row) {
                let (done, first) = (
                    ["released", "recovered"][sample],
                    tag.table.name_rows(&[first]),
                );
                let error = tag.error(
                    row,
                    format!("the tag {} was already {done} in {first}", tag.text(row)),
                );
                return Ok(Err(error.with_remedy(
                    "Keep each animal's first release and first recovery only.",
                )));
            }
        }
        if earlier.animals != animals {
            let error = tag.error(
                row,
                "the tag's release and recovery are of different numbers of animals",
            );
            return Ok(Err(error.with_remedy(
                "For batch marks, use the table that `recapture example sockeye` prints.",
            )));
        }
    }
    Ok(Ok(fates))
}

/// Whether the row is of the first sample, and whether of the second.
fn samples(log: &Log, row: Row) -> Result<[bool; 2]> {
    let is_absent = |text: &str| {
        is_missing(text)
            || is_one_of(
                text,
                &["unmarked", "untagged", "not recovered", "never", "no"],
            )
    };
    match *log {
        Log::Animals(columns) => match columns.map(|column| !is_absent(column.text(row))) {
            [false, false] => Err(columns[0]
                .unexpected(row, "a stratum, since the row has no recovery either")
                .with_remedy("Fill in one of them, or remove the row.")),
            samples => Ok(samples),
        },
        Log::Joined(column) => match [0, 1].map(|sample| !log.label(sample, row).is_empty()) {
            [false, false] => Err(column
                .unexpected(
                    row,
                    "a history such as 03..05, with a stratum on one side or both",
                )
                .with_remedy("Correct it, or remove the row.")),
            samples => Ok(samples),
        },
        Log::Events { stratum, .. } if is_missing(stratum.text(row)) => Err(stratum
            .unexpected(row, "a stratum")
            .with_remedy("Fill it in, or remove the row.")),
        Log::Events { event, .. } => match sample_of(event.text(row)) {
            Some(sample) => Ok([sample == 0, sample == 1]),
            None => Err(event
                .unexpected(row, "release or recovery")
                .with_remedy("Correct it, or remove the row.")),
        },
    }
}

/// A tag that was recovered but never released may be a misread one, unless every animal has a number.
fn unknown_tags(source: &Source, fates: &[Fate]) -> Option<Warning> {
    let unmarked = || fates.iter().filter(|fate| fate.rows[0].is_none());
    let rows: Vec<Row> = unmarked()
        .filter(|fate| fate.has_tag)
        .filter_map(|fate| fate.rows[1])
        .collect();
    (!rows.is_empty() && rows.len() < unmarked().count()).then(|| {
        let message = format!(
            "A tag with no release is counted as an unmarked animal ({}). If it was misread, the \
             estimate is too high.",
            source.table.name_rows(&rows)
        );
        Warning::new("unknown-tag", message)
    })
}

fn tabulate(log: &Log, fates: &[Fate]) -> Result<Result<Strata>> {
    if fates.iter().all(|fate| fate.rows[0].is_some()) {
        return Ok(Err(Error::data("the log has no unmarked animals").with_remedy(
            "Add a row for each one examined, with its recovery stratum but no release; or one row \
             for each stratum, with their number in a column \"count\".",
        )));
    }
    let rows = |sample: usize| {
        fates
            .iter()
            .filter_map(|fate| fate.rows[sample])
            .collect::<Vec<Row>>()
    };
    let (mut releases, from) = strata(log, 0, &rows(0))?;
    let (mut recoveries, to) = strata(log, 1, &rows(1))?;
    let mut recaptured = vec![vec![0u64; recoveries.len()]; releases.len()];
    let (mut from, mut to) = (from.into_iter(), to.into_iter());
    let add = |count: &mut u64, fate: &Fate| *count = count.saturating_add(fate.animals);
    for fate in fates {
        let row = fate.rows[0].and_then(|_| from.next());
        let column = fate.rows[1].and_then(|_| to.next());
        row.inspect(|&row| add(&mut releases[row].1, fate));
        column.inspect(|&column| add(&mut recoveries[column].1, fate));
        row.zip(column)
            .inspect(|&(row, column)| add(&mut recaptured[row][column], fate));
    }
    Ok(Strata::new(&releases, &recoveries, &recaptured))
}

/// The strata in order, each with a count of 0, and the stratum of each of `rows`.
fn strata(log: &Log, sample: usize, rows: &[Row]) -> Result<(Vec<Stratum>, Vec<usize>)> {
    let labels = Labels::of(rows.iter().map(|&row| log.label(sample, row)));
    if labels.names.len() > MAX_STRATA {
        let limit = words::count(MAX_STRATA as u64);
        let error = Error::data(format!("there are more than {limit} strata"));
        return Err(error
            .in_column(log.columns()[sample].name())
            .with_remedy("Use longer periods or larger areas."));
    }
    let order = natural_order(&labels.names).unwrap_or_else(|| (0..labels.names.len()).collect());
    let mut places = vec![0; order.len()];
    for (place, &code) in order.iter().enumerate() {
        places[code] = place;
    }
    let strata = order
        .iter()
        .map(|&code| (labels.names[code].to_owned(), 0))
        .collect();
    Ok((
        strata,
        labels
            .codes
            .iter()
            .map(|&code| places[code as usize])
            .collect(),
    ))
}
