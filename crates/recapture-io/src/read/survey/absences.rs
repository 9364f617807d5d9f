//! The rows of a log that are not live captures: empty traps, animals not found, radio fixes.

use std::borrow::Cow;

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::{Role, unaccented};
use crate::read::source::{IGNORE, Source};
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, shorten};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{SPECIES, STATUS};

/// Words in the name of a column that may say so.
const SAYING: &[&str] = &[
    "status",
    "fate",
    "method",
    "type",
    "outcome",
    "result",
    "disposition",
    "event",
    "encounter",
    "schicksal",
    "methode",
    "statut",
    "devenir",
    "etat",
    "estado",
    "destino",
    "metodo",
    "tipo",
];
/// Words in the name of a column that is about something on or in the animal.
const PARTS: &[&str] = &[
    "tag",
    "mark",
    "clip",
    "fin",
    "scale",
    "stomach",
    "gut",
    "pouch",
    "repro",
    "reproductive",
];

const MISSES: &[&str] = &[
    "not found",
    "not seen",
    "not caught",
    "not captured",
    "not detected",
    "no capture",
    "no captures",
    "no catch",
    "empty",
    "not set",
    "sprung",
    "spoor",
    "absent",
    "missed",
    "nicht gefunden",
    "leer",
    "non trouve",
    "vide",
    "no encontrado",
    "vacia",
    "nao encontrado",
    "vazia",
];
const OTHER_FINDS: &[&str] = &[
    "radio fix",
    "radio tracking",
    "radio tracked",
    "radiotracking",
    "telemetry",
    "radiotelemetry",
    "tracked",
    "gps fix",
    "triangulation",
    "found dead",
    "recovered dead",
    "dead recovery",
    "roadkill",
    "road kill",
    "shed tag",
    "tag found",
    "telemetrie",
    "totfund",
    "senderlokalisation",
    "senderfund",
    "ortung",
    "peilung",
    "trouve mort",
    "telemetria",
    "encontrado muerto",
    "encontrado morto",
];

/// What a row of a log is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Entry {
    Capture,
    /// Sampling that caught nothing. Its occasion counts.
    Miss,
    /// An animal found outside the sampling, on what need be no occasion.
    Aside,
}

#[derive(Default)]
pub(crate) struct Absences<'a> {
    /// One for each row of the table; empty if all are captures.
    pub entries: Vec<Entry>,
    /// Each column that tells of any, and the words in which it does.
    columns: Vec<(Column<'a>, Vec<&'a str>)>,
    /// Whether some were told by having neither a tag nor a species.
    has_blanks: bool,
}

impl<'a> Absences<'a> {
    /// `ids` are the columns that may name the animal.
    pub fn find(source: &'a Source, ids: &[Column]) -> Self {
        let (rows, mut found) = (&source.table.rows, Self::default());
        let may_say = |column: &Column| {
            let tells_of_finds = || {
                let labels = Labels::of(column.sample());
                labels.names.len() < 12
                    && !column.is_called(REMARKS)
                    && labels
                        .names
                        .iter()
                        .any(|text| meaning(text) == Entry::Aside)
            };
            (column.label.has_word(SAYING) && !column.label.has_word(PARTS)) || tells_of_finds()
        };
        for column in source
            .given(&STATUS)
            .into_iter()
            .chain(source.free().filter(may_say))
        {
            let labels = Labels::of(column.texts(rows));
            let meanings: Vec<Entry> = labels
                .names
                .iter()
                .take(200)
                .map(|text| meaning(text))
                .collect();
            let named = labels.names.iter().zip(&meanings);
            let words = named
                .filter(|(_, entry)| **entry != Entry::Capture)
                .map(|(text, _)| *text);
            let words: Vec<&str> = words.collect();
            // In a study by telemetry alone, its fixes are the captures.
            if !words.is_empty() && words.len() < labels.names.len() {
                let entry = |&code: &u32| meanings.get(code as usize).copied();
                found.add(
                    labels
                        .codes
                        .iter()
                        .map(|code| entry(code).unwrap_or(Entry::Capture)),
                );
                found.columns.push((column, words));
            }
        }
        if let Some(species) = source
            .table
            .columns()
            .find(|column| column.is_called(SPECIES))
        {
            let lacks = |row: Row| is_missing(species.text(row));
            let is_empty = |row: Row| {
                !ids.is_empty() && lacks(row) && ids.iter().all(|id| is_missing(id.text(row)))
            };
            let is_new = |(place, &row): (usize, &Row)| is_empty(row) && found.is_capture(place);
            let is_filled_in = || {
                let lacking = rows.iter().filter(|&&row| lacks(row) && !is_empty(row));
                20 * lacking.count() < rows.len()
            };
            if rows.iter().enumerate().any(is_new) && is_filled_in() {
                found.add(rows.iter().map(|&row| {
                    if is_empty(row) {
                        Entry::Miss
                    } else {
                        Entry::Capture
                    }
                }));
                found.has_blanks = true;
            }
        }
        found
    }

    fn add(&mut self, entries: impl ExactSizeIterator<Item = Entry>) {
        self.entries.resize(entries.len(), Entry::Capture);
        for (known, entry) in self.entries.iter_mut().zip(entries) {
            *known = entry.max(*known);
        }
    }

    /// Whether the table's row at `place` is a live capture.
    pub fn is_capture(&self, place: usize) -> bool {
        self.entries
            .get(place)
            .is_none_or(|&entry| entry == Entry::Capture)
    }

    /// Those of the table's `rows` that belong to the sampling, and whether each is a capture;
    /// nothing for that if all are.
    pub fn sampling<'b>(&self, rows: &'b [Row]) -> (Cow<'b, [Row]>, Vec<bool>) {
        if self.entries.is_empty() {
            return (rows.into(), Vec::new());
        }
        let kept = rows
            .iter()
            .zip(&self.entries)
            .filter(|(_, entry)| **entry != Entry::Aside);
        let (rows, caught): (Vec<Row>, _) = kept
            .map(|(&row, &entry)| (row, entry == Entry::Capture))
            .unzip();
        (rows.into(), caught)
    }

    pub fn columns(&self) -> impl Iterator<Item = Column<'a>> {
        self.columns.iter().map(|(column, _)| *column)
    }

    /// Says which rows were left out.
    pub fn record(&self, source: &Source, account: &mut Account) {
        account.role(&STATUS, self.columns());
        for (column, texts) in &self.columns {
            let texts: Vec<String> = texts
                .iter()
                .take(5)
                .map(|text| format!("\"{}\"", shorten(text)))
                .collect();
            account.note(format!(
                "Left out as not live captures: the rows whose {} is {}. To count them, add {}.",
                column.name(),
                texts.join(" or "),
                source.option_for(&Role::new(IGNORE, &[]), *column)
            ));
        }
        if self.has_blanks {
            account.note("Left out as empty traps: the rows with neither a tag nor a species.");
        }
    }
}

fn meaning(text: &str) -> Entry {
    let text = unaccented(&shorten(text));
    let words: Vec<&str> = text
        .split(|letter: char| !letter.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let spaced = format!(" {} ", words.join(" "));
    let has = |phrases: &[&str]| {
        phrases
            .iter()
            .any(|phrase| spaced.contains(&format!(" {phrase} ")))
    };
    if has(&["tag", "band", "ring", "mark"]) && has(MISSES) {
        Entry::Capture
    } else if has(MISSES) {
        Entry::Miss
    } else if has(OTHER_FINDS) && !has(&["trap", "net", "capture"]) {
        Entry::Aside
    } else {
        Entry::Capture
    }
}
