//! Headers that say too little, over values that show the rest.

use super::REMARKS;
use super::animals::{LATIN_WORDS, SPECIES, STATUS, TRAIT_WORDS};
use super::counts::{DEAD, RELEASED};
use super::passes::PASS;
use crate::read::table::{Column, Table};
use crate::read::values::{Labels, is_one_of, tick};

/// How many columns are looked at.
const MOST_COLUMNS: usize = 100;

const SPECIES_WORDS: &[&str] = &[
    "species", "spe", "spec", "spp", "sp", "taxon", "taxa", "especie", "espece",
];
const LIVING: &[&str] = &[
    "alive", "live", "living", "healthy", "sick", "injured", "released", "lebend", "vivant",
    "vivo", "viva",
];
const NOT_LIVING: &[&str] = &[
    "dead", "died", "killed", "tot", "mort", "muerto", "muerta", "morto",
];

/// Each such header, with the name by which it is to be compared.
pub(super) fn meanings(table: &Table) -> Vec<(String, &'static str)> {
    let columns = || table.columns().take(MOST_COLUMNS);
    let has = |names| columns().any(|column| column.is_called(names));
    let (has_species, has_pass) = (has(SPECIES), has(PASS.spellings));
    let meaning = |column: Column| {
        let alias = if (!has_species || column.label.has_word(LATIN_WORDS)) && names_species(column)
        {
            "species"
        } else if !has_pass && numbers_efforts(column) {
            "pass"
        } else if tells_fates(column) {
            "fate"
        } else {
            return None;
        };
        Some((column.label.text.clone(), alias))
    };
    let named = columns().filter(|column| !column.label.text.is_empty());
    named.filter_map(meaning).collect()
}

/// The likes of `SPE_COR` and `Fish spp`, over a few names that come again and again.
fn names_species(column: Column) -> bool {
    let label = column.label;
    if !label.has_word(SPECIES_WORDS) || label.has_word(TRAIT_WORDS) || label.has_word(REMARKS) {
        return false;
    }
    let labels = Labels::of(column.sample());
    !column.is_numeric()
        && 3 * labels.names.len() <= labels.codes.len()
        && labels.names.iter().any(|name| tick(name).is_none())
}

/// `Effort number`, which counts the passes and measures none.
fn numbers_efforts(column: Column) -> bool {
    column.is_called(&["effort number", "effort num", "effort no", "effort nr"])
        && column.sample().any(|text| text == "1")
        && (column.sample()).all(|text| matches!(text.parse(), Ok(1..10_u8)))
}

/// Whether a column with no name for a fate says of some animals that they lived, and of others
/// that they did not.
fn tells_fates(column: Column) -> bool {
    let is_named = || {
        [
            STATUS.spellings,
            DEAD.spellings,
            RELEASED.spellings,
            REMARKS,
        ]
        .iter()
        .any(|names| column.is_called(names))
    };
    let is_dead = |text: &str| is_one_of(text, NOT_LIVING);
    let is_fate = |text: &str| is_one_of(text, LIVING) || is_dead(text);
    column.sample().take(5).any(is_fate)
        && !is_named()
        && column.share(is_fate) > Some(0.9)
        && column.sample().any(|text| is_one_of(text, LIVING))
        && column.texts(&column.table.rows).any(is_dead)
}
