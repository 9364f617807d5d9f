//! Histories that are written in more than 0 and 1, or in pairs, and so are not what they seem.

use recapture::{Design, Error, Result, Warning};
use rustc_hash::FxHashMap;

use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::{Row, history_fault};
use crate::read::gather::encounters::{Letter, Population, UNSAMPLED};
use crate::read::source::Source;
use crate::read::survey::shares::NEARLY_ALL;
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing, shorten, tick_share};
use crate::read::vocabulary::animals::HISTORY;

/// With fewer animals, histories may fall into a telling pattern by chance.
const FEWEST_ANIMALS: f64 = 30.0;

/// Makes plain histories of `population`, or says why they are not.
pub(super) fn make_plain(
    source: &Source,
    design: Design,
    written: &[Column],
    population: &mut Population,
    account: &mut Account,
) -> Result<()> {
    let column_of = |letter: &Letter| match written {
        [only] => *only,
        _ => written[population.places[letter.occasion]],
    };
    if let Some(gap) = population
        .letters
        .iter()
        .find(|letter| letter.code == UNSAMPLED)
    {
        return Err(unsampled(
            source,
            population,
            column_of(gap),
            population.rows[gap.record],
        ));
    }
    let [column] = *written else {
        return population.letters.first().map_or(Ok(()), |letter| {
            let error = column_of(letter).unexpected(population.rows[letter.record], "1 or 0");
            Err(error.with_remedy("If such cells are states, or the times caught, write 1 for each capture and 0 for the others."))
        });
    };
    let animals: f64 = population.counts.iter().map(|count| count.abs()).sum();
    let may_be_pairs = animals >= FEWEST_ANIMALS && source.given(&HISTORY).is_empty();
    if may_be_pairs && design != Design::Open && are_double_tags(population) {
        let either = |bits: &u64| u64::from(bits & 0b11 != 0) | u64::from(bits >> 2 != 0) << 1;
        population.bits = population.bits.iter().map(either).collect();
        (population.occasions, population.places) = (2, vec![0, 1]);
        population.warnings.push(Warning::new(
            "double-tags",
            format!(
                "The histories are read as two samples, with a character for each of two tags. An \
             animal that lost both counts as unmarked, which raises the estimate. If they are four \
             occasions, add {}.",
                source.option_for(&HISTORY, column)
            ),
        ));
        return Ok(());
    }
    let are_classes = population.occasions == 2
        && design != Design::Open
        && population
            .letters
            .iter()
            .all(|letter| letter.code.is_ascii_alphabetic());
    if let Some(letter) = population.letters.first() {
        let row = population.rows[letter.record];
        if let Some((message, remedy)) =
            history_fault(column.text(row), None).filter(|_| !are_classes)
        {
            return Err(column.error(row, message).with_remedy(remedy));
        }
        account.note("A letter in a history is taken as a capture, whatever class it stands for.");
    }
    if may_be_pairs && are_live_and_dead(population) {
        let error = Error::data(
            "the histories look like live-dead pairs: no animal is first caught on an even occasion, or caught after one",
        );
        return Err(error.in_column(column.name()).with_remedy(offer(
            "Recoveries of the dead are not captures. If each character is an occasion after all",
            [source.call().column(&HISTORY, &[column])],
        )));
    }
    Ok(())
}

/// Whether each history is two characters for each of two samples, as the Petersen package writes
/// double tags: none gains a tag, and the unmarked are all `0010`.
fn are_double_tags(population: &Population) -> bool {
    const UNMARKED: u64 = 0b0100;
    let bits = &population.bits;
    population.occasions == 4
        && bits
            .iter()
            .all(|&bits| bits == UNMARKED || bits >> 2 & !bits == 0)
        && bits.contains(&UNMARKED)
        && bits.contains(&0b0011)
        && bits.contains(&0b1111)
}

/// Whether every second character could say "reported dead", as in MARK's LDLD.
fn are_live_and_dead(population: &Population) -> bool {
    let is_pairs = |record: usize| {
        let mut caught = (0..population.occasions).filter(|&at| population.is_caught(record, at));
        let is_released = caught.next().is_some_and(|first| first % 2 == 0);
        is_released && caught.skip_while(|at| at % 2 == 0).count() < 2
    };
    let is_released_later = |record: usize| {
        (2..population.occasions)
            .step_by(2)
            .any(|at| population.is_caught(record, at))
    };
    population.occasions.is_multiple_of(2)
        && population.records().all(is_pairs)
        && population.records().any(is_released_later)
}

/// The error for an occasion that only some of a group's animals were open to.
fn unsampled(source: &Source, population: &Population, column: Column, row: Row) -> Error {
    let mut gaps = vec![Vec::new(); population.rows.len()];
    for letter in population
        .letters
        .iter()
        .filter(|letter| letter.code == UNSAMPLED)
    {
        gaps[letter.record].push(letter.occasion);
    }
    let explains = |column: &Column| {
        let labels = Labels::of(column.texts(&population.rows));
        let mut known = FxHashMap::default();
        let mut records = labels.codes.iter().zip(&gaps);
        2 * labels.names.len() <= gaps.len()
            && tick_share(*column) < Some(NEARLY_ALL)
            && records.all(|(code, gaps)| *known.entry(code).or_insert(gaps) == gaps)
    };
    let error = match column.text(row) {
        text if is_missing(text) => column.unexpected(row, "1 or 0"),
        text => column.error(
            row,
            format!(
                "the history {} has a dot, for an occasion that was not surveyed",
                shorten(text)
            ),
        ),
    };
    error.with_remedy(match source.free().find(explains) {
        Some(site) => offer(
            &format!("Each {} has its own occasions, so estimate each apart", site.name()),
            [source.call().by(&[site])],
        ),
        None => "Write 0 if the animal could have been caught, or leave that occasion out for all animals.".to_owned(),
    })
}
