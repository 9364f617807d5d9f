//! What the words and flags on an animal's row say: whether it was a recapture, and whether it was
//! put back.

use recapture::Result;

use super::shares::MAINLY;
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::roles::unaccented;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, tick};
use crate::read::vocabulary::REMARKS;
use crate::read::vocabulary::animals::{
    MARK_FLAGS, NEW_FLAGS, RECAPTURE_FLAGS, RELEASE_FLAGS, STATUS,
};
use crate::read::vocabulary::counts::{DEAD, RECAPTURED};

const NEW_WORDS: &[&str] = &[
    "new",
    "n",
    "u",
    "unmarked",
    "untagged",
    "unclipped",
    "first",
    "initial",
    "capture",
    "captured",
    "c",
    "no",
    "none",
    "unbanded",
    "neu",
    "neufang",
    "erstfang",
    "nouveau",
    "nuevo",
    "novo",
    "captura",
];
const RECAPTURE_WORDS: &[&str] = &[
    "recap",
    "recapture",
    "recaptured",
    "r",
    "rc",
    "re",
    "retrap",
    "old",
    "resight",
    "resighted",
    "previously",
    "recovery",
    "recovered",
    "wiederfang",
    "reprise",
    "controle",
    "recaptura",
    "recapturado",
];
/// These mean a first capture beside a word for a recapture, and otherwise a recapture.
const MARK_WORDS: &[&str] = &[
    "marked", "mark", "m", "tagged", "tag", "t", "clipped", "clip", "banded",
];
const DEATH_WORDS: &[&str] = &[
    "dead",
    "died",
    "death",
    "mort",
    "mortality",
    "killed",
    "removed",
    "harvested",
    "sacrificed",
    "euthanized",
    "euthanised",
    "kept",
    "tot",
    "morte",
    "muerto",
    "muerta",
    "morto",
    "morta",
];

/// Whether any word of `text` is among `words`.
fn says(text: &str, words: &[&str]) -> bool {
    let mut text = unaccented(text).replace("re-", "re");
    let denied = ["not ", "non-", "no "]
        .iter()
        .find_map(|not| text.strip_prefix(not));
    match denied {
        Some("released") => text = "kept".to_owned(),
        Some(word) if MARK_WORDS.contains(&word) || RECAPTURE_WORDS.contains(&word) => {
            text = "unmarked".to_owned();
        }
        _ => {}
    }
    let mut parts = text.split(|character: char| !character.is_alphanumeric());
    parts.any(|part| words.contains(&part))
}

/// Whether a column's words tell first captures from recaptures.
pub(crate) fn is_status(column: Column) -> bool {
    let labels = Labels::of(column.sample());
    let is_known = |text: &&&str| {
        [NEW_WORDS, RECAPTURE_WORDS, MARK_WORDS, DEATH_WORDS]
            .iter()
            .any(|words| says(text, words))
    };
    let any = |words: &[&str]| labels.names.iter().any(|text| says(text, words));
    labels.names.len() <= 8
        && !labels
            .names
            .iter()
            .any(|text| text.len() > 30 || text.contains(|c: char| c.is_ascii_digit()))
        && 3 * labels.names.iter().filter(is_known).count() >= 2 * labels.names.len()
        && usize::from(any(NEW_WORDS))
            + usize::from(any(RECAPTURE_WORDS))
            + usize::from(any(MARK_WORDS))
            > 1
}

/// The columns that say what each row's animal was, and what became of it.
#[derive(Clone)]
pub(crate) struct Status<'a> {
    /// Says whether it was a recapture.
    pub recaptured: Option<Column<'a>>,
    /// Beside `recaptured`, says whether it was given a mark.
    pub marked: Option<Column<'a>>,
    /// Each says whether it died or was kept.
    pub fates: Vec<Column<'a>>,
}

impl<'a> Status<'a> {
    pub fn find(source: &'a Source) -> Self {
        let is_flag = |column: &Column| {
            column
                .share(|text| tick(text).is_some() || says(text, RECAPTURE_WORDS))
                .is_some_and(|share| share > MAINLY)
        };
        let called =
            |names: &'static [&str]| source.free().filter(move |column| column.is_called(names));
        let flag = |names| called(names).find(|column| is_flag(column) || is_status(*column));
        let is_worded = |column: &Column| {
            let is_spelt_out = || {
                column
                    .sample()
                    .take(200)
                    .any(|text| text.len() > 2 && says(text, RECAPTURE_WORDS))
            };
            !column.is_numeric()
                && !column.is_called(REMARKS)
                && is_status(*column)
                && (column.is_called(STATUS.spellings)
                    || column.is_called(&["code", "type", "n by r", "new by recap"])
                    || is_spelt_out())
        };
        let given = source.given(&RECAPTURED).first().copied().or_else(|| {
            source
                .given(&STATUS)
                .into_iter()
                .find(|column| is_status(*column))
        });
        let sure = given
            .or_else(|| flag(RECAPTURE_FLAGS))
            .or_else(|| source.free().take(60).find(is_worded))
            .or_else(|| flag(NEW_FLAGS));
        let marked = flag(MARK_FLAGS).filter(|&column| Some(column) != sure);
        let mut fates = source.candidates(&DEAD);
        fates.extend(called(RELEASE_FLAGS).filter(is_flag));
        let worded = source
            .candidates(&STATUS)
            .into_iter()
            .chain(sure)
            .filter(|column| {
                Labels::of(column.texts(&source.table.rows))
                    .names
                    .iter()
                    .take(100)
                    .any(|text| means_death(*column, text))
            });
        fates.extend(worded);
        fates.dedup();
        Self {
            recaptured: sure.or(marked),
            marked: marked.filter(|_| sure.is_some()),
            fates,
        }
    }

    pub fn columns(&self) -> Vec<Column<'a>> {
        let flags = self.recaptured.into_iter().chain(self.marked);
        flags.chain(self.fates.iter().copied()).collect()
    }

    pub fn record_fates(&self, account: &mut Account) {
        account.role(&DEAD, self.fates.iter().copied());
    }

    /// For each row, whether it says that it is a recapture; `None` where it does not say.
    pub fn recaptures(column: Column, rows: &[Row]) -> Vec<Option<bool>> {
        let labels = Labels::of(column.texts(rows));
        let any = |test: &dyn Fn(&str) -> bool| labels.names.iter().any(|text| test(text));
        let has_recaptures = any(&|text| says(text, RECAPTURE_WORDS));
        let has_first = any(&|text| {
            tick(text) == Some(false)
                || says(text, NEW_WORDS)
                || (has_recaptures && says(text, MARK_WORDS))
        });
        let yes_is_new = column.is_called(NEW_FLAGS) && !has_recaptures;
        let meaning = |text: &&str| match tick(text) {
            _ if is_missing(text) && !text.eq_ignore_ascii_case("none") => {
                (!has_first).then_some(yes_is_new)
            }
            _ if says(text, RECAPTURE_WORDS) => Some(true),
            Some(_) if has_recaptures && says(text, MARK_WORDS) => Some(false),
            Some(yes) => Some(yes != yes_is_new),
            None if says(text, NEW_WORDS) => Some(false),
            None => says(text, MARK_WORDS).then_some(!has_recaptures),
        };
        let meanings: Vec<Option<bool>> = labels.names.iter().map(meaning).collect();
        labels
            .codes
            .iter()
            .map(|&code| meanings[code as usize])
            .collect()
    }

    /// For each row, whether its animal died or was kept.
    pub fn losses(&self, rows: &[Row]) -> Result<Vec<bool>> {
        let mut lost = vec![false; rows.len()];
        for &column in &self.fates {
            let labels = Labels::of(column.texts(rows));
            let meanings = labels.names.iter().enumerate().map(|(code, text)| {
                loss(column, Some(column) == self.recaptured, text).ok_or_else(|| {
                    column.unexpected(rows[labels.first(code)], "yes or no").with_remedy("Write 1 or 0 in this column, or set it aside with --column ignore=NAME.")
                })
            });
            let meanings: Vec<bool> = meanings.collect::<Result<_>>()?;
            for (lost, &code) in lost.iter_mut().zip(&labels.codes) {
                *lost |= meanings[code as usize];
            }
        }
        Ok(lost)
    }
}

fn means_death(column: Column, text: &str) -> bool {
    let is_letter = text.eq_ignore_ascii_case("d") && !column.is_called(&["condition"]);
    let spared = [
        "not", "no", "tag", "band", "ring", "collar", "fin", "scales", "hook",
    ];
    is_letter || (says(text, DEATH_WORDS) && !says(text, &spared))
}

/// What a cell in a column of fates says, if it can be understood.
fn loss(column: Column, is_worded: bool, text: &str) -> Option<bool> {
    match tick(text) {
        _ if means_death(column, text) => Some(true),
        _ if is_missing(text) || is_worded || column.is_called(STATUS.spellings) => Some(false),
        Some(yes) => Some(yes != column.is_called(RELEASE_FLAGS)),
        None => says(text, &["alive", "live", "a", "l", "released", "ok"]).then_some(false),
    }
}
