//! A row for each site, with the columns `pass1, pass2, ...` and perhaps `effort1, effort2, ...`.
//! Several species may stand side by side: `trout_pass1, trout_pass2, eel_pass1, ...`.

use recapture::study::Passes;
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::call::{Call, offer};
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::catches::{catch, effort, gap, may_be_catch, of_kind};
use crate::read::gather::studies::note_unused_beside;
use crate::read::roles::{Name, Role};
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::counts::has_marks;
use crate::read::survey::shares::NEARLY_ALL;
use crate::read::table::Column;
use crate::read::values::{fold, is_one_of, natural_order, stem, tick_share};
use crate::read::vocabulary::animals::TRAIT_WORDS;
use crate::read::vocabulary::passes::{CATCH, EFFORT, NOT_CATCHES, PASS, PASS_WORDS};
use crate::read::vocabulary::times::DATE;

pub(super) const SHAPE: Shape = Shape::new(
    "removal passes (pass1, pass2, ...)",
    &[CATCH, PASS, EFFORT],
    claim,
    Read::Studies(&[Design::Removal], read),
);

/// What is left of a pass's name without its number, where that could also be an occasion's.
const DOUBTFUL: &[&str] = &["p", "c", "n", "haul", "round", "fishing"];

/// More families of numbered columns than this are not looked at.
const MAX_FAMILIES: usize = 200;

/// Each family of numbered columns whose shared name passes `test`, in order of their numbers.
fn families<'a>(source: &'a Source, test: impl Fn(&str, Column) -> bool) -> Vec<Vec<Column<'a>>> {
    let mut named: Vec<(String, Vec<Column>)> = Vec::new();
    for column in source.free() {
        let Some(stem) = stem(&column.label.text).filter(|stem| test(stem, column)) else {
            continue;
        };
        match named.iter().position(|(other, _)| *other == stem) {
            Some(place) => named[place].1.push(column),
            None if named.len() < MAX_FAMILIES => named.push((stem, vec![column])),
            None => {}
        }
    }
    let in_order = |(_, columns): (String, Vec<Column<'a>>)| {
        let names: Vec<&str> = columns
            .iter()
            .map(|column| column.label.text.as_str())
            .collect();
        let order = natural_order(&names).filter(|order| order.len() > 1)?;
        Some(order.into_iter().map(|place| columns[place]).collect())
    };
    named.into_iter().filter_map(in_order).collect()
}

/// The first of the [`families`].
fn family<'a>(source: &'a Source, test: impl Fn(&str) -> bool) -> Vec<Column<'a>> {
    let all = families(source, |stem, _| test(stem));
    all.into_iter().next().unwrap_or_default()
}

/// `stem` without a word for a pass at either end, if it has one.
fn beside_pass(stem: &str) -> Option<&str> {
    (PASS_WORDS.iter()).find_map(|word| stem.strip_prefix(word).or(stem.strip_suffix(word)))
}

/// Whether `stem` is a spelling of `role`, alone or beside a word for a pass.
fn means(stem: &str, role: &Role) -> bool {
    let rests = [Some(stem), beside_pass(stem), stem.strip_suffix('p')];
    rests
        .into_iter()
        .flatten()
        .any(|rest| Name::new(rest).is(role.spellings))
}

fn is_pass(stem: &str) -> bool {
    let name = Name::new(stem);
    !name.is(DOUBTFUL) && (name.is(PASS.spellings) || means(stem, &CATCH))
}

/// The words of a column's name that are no part of its pass: `brown trout` for `brown_trout_p1`.
/// Also whether there is a word for the pass.
fn kind(column: Column) -> (String, bool) {
    let words = (column.label.text).split(|letter: char| !letter.is_alphabetic());
    let (passes, others): (Vec<&str>, Vec<&str>) = (words.filter(|word| !word.is_empty()))
        .partition(|word| is_one_of(word, PASS_WORDS) || is_one_of(word, &["p"]));
    let is_joined = column.label.has_word(PASS_WORDS) || fold(&column.label.text).contains("pass");
    (others.join(" "), !passes.is_empty() || is_joined)
}

/// The families of passes that are named after species, with or without a word for the pass.
fn species<'a>(source: &'a Source, says_pass: bool) -> Vec<Vec<Column<'a>>> {
    families(source, |stem, column| {
        let (name, has_word) = kind(column);
        let name = Name::new(&name);
        has_word == says_pass
            && !name.text.is_empty()
            && ![NOT_CATCHES, TRAIT_WORDS]
                .iter()
                .any(|words| name.has_word(words))
            && !name.is(DATE.spellings)
            && !means(stem, &EFFORT)
            && (column.sample().next().is_none() || may_be_catch(column))
    })
}

/// The columns of the passes for each kind of animal, and how sure their names make that.
fn passes<'a>(source: &'a Source) -> Option<(Vec<Vec<Column<'a>>>, Evidence)> {
    let found = |mut kinds: Vec<Vec<Column<'a>>>, evidence: Evidence| {
        kinds.retain(|columns| columns.len() > 1);
        (!kinds.is_empty()).then_some((kinds, evidence))
    };
    let given = [source.given(&PASS), source.given(&CATCH)];
    if given.iter().any(|columns| !columns.is_empty()) {
        let several = given.into_iter().find(|columns| columns.len() > 1)?;
        return found(vec![several], Evidence::Signature);
    }
    let is_ordinal = |column: &Column| is_one_of(&column.label.text, &["first", "1st"]);
    let bare =
        || Some(family(source, str::is_empty)).filter(|all| all.first().is_some_and(is_ordinal));
    let asked = || {
        let kinds = match (source.table.header, species(source, false)) {
            (None, _) if source.table.rows.len() == 1 => vec![source.free().collect()],
            (_, kinds) if !kinds.is_empty() => kinds,
            _ => vec![family(source, |stem| !means(stem, &EFFORT))],
        };
        found(kinds, Evidence::Slight)
    };
    let doubtful = || family(source, |stem| DOUBTFUL.contains(&stem));
    found(vec![family(source, is_pass)], Evidence::Names)
        .or_else(|| found(vec![bare()?], Evidence::Names))
        .or_else(|| found(species(source, true), Evidence::Values))
        .or_else(|| found(vec![doubtful()], Evidence::Slight))
        .or_else(|| (source.wanted.is_some() && !source.has(&PASS)).then(asked)?)
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let (kinds, evidence) = passes(source).filter(|_| !has_marks(source))?;
    let columns = kinds.concat();
    // Columns of 0 and 1 are capture histories, unless the user says that they are not.
    let is_ticks = |&column: &Column| tick_share(column).is_none_or(|share| share > NEARLY_ALL);
    let evidence = match (columns.iter().all(is_ticks), source.wanted) {
        _ if evidence == Evidence::Signature => Some(evidence),
        (true, None) => None,
        (true, Some(_)) => Some(Evidence::Slight),
        (false, _) if evidence == Evidence::Names => Some(Evidence::Signature),
        (false, _) => Some(evidence),
    };
    let claim = Claim::new(
        Design::Removal,
        evidence?,
        "its columns of catches are numbered as passes",
    );
    Some(claim.bind(&PASS, columns))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let (kinds, _) = passes(source).ok_or_else(|| Error::data("no passes were recognised"))?;
    let mut efforts = source.given(&EFFORT);
    if efforts.is_empty() {
        efforts = family(source, |stem| means(stem, &EFFORT) || stem == "time");
    }
    account.role(&PASS, kinds.concat());
    account.role(&EFFORT, efforts.iter().copied());
    if let Some(catches) = kinds
        .iter()
        .find(|catches| !efforts.is_empty() && efforts.len() != catches.len())
    {
        let message = format!(
            "there are {} columns of catches, but {} of effort",
            catches.len(),
            efforts.len()
        );
        let call = efforts.iter().copied().fold(source.call(), Call::ignoring);
        let remedy = match source.given(&EFFORT).is_empty() {
            true => offer("Give every pass its effort, or take them as equal", [call]),
            false => "Give every pass its effort.".to_owned(),
        };
        return Err(Error::data(message).with_remedy(remedy));
    }
    let parts = source.row_parts(&[kinds.concat(), efforts.clone()].concat())?;
    note_unused_beside(source, &parts, account);
    let mut groups = Vec::new();
    for part in &parts {
        for catches in &kinds {
            let group = part.group(study(source, catches, &efforts, part.rows[0], account)?);
            groups.push(match kinds.len() {
                1 => group,
                _ => of_kind(group, &kind(catches[0]).0),
            });
        }
    }
    Ok(groups)
}

/// The passes of one site. The outer error is a bad cell; the inner one costs only that site.
fn study(
    source: &Source,
    catches: &[Column],
    efforts: &[Column],
    row: Row,
    account: &mut Account,
) -> Result<Result<Passes>> {
    let caught = catches.iter().map(|&column| catch(column, row));
    let mut caught = caught.collect::<Result<Vec<_>>>()?;
    while caught.pop_if(|last| last.is_none()).is_some() {
        account.note("A blank at the end of a row is a pass that was not made.");
    }
    let mut passes = Vec::new();
    for (place, caught) in caught.into_iter().enumerate() {
        let effort = effort(source, efforts.get(place).copied(), row)?;
        let caught = caught.ok_or_else(|| gap(catches[place], row));
        passes.push(caught.and_then(|caught| Ok((caught, effort?))));
    }
    let locate = |error: Error| {
        let columns = match error.column() == Some(EFFORT.name) {
            true => efforts,
            false => catches,
        };
        let column = error.record().and_then(|place| columns.get(place).copied());
        source.table.point(error, row, column)
    };
    let passes: Result<Vec<(f64, f64)>> = passes.into_iter().collect();
    Ok(passes.and_then(|passes| Passes::with_effort(&passes).map_err(locate)))
}
