//! A row for each site, with the columns `pass1, pass2, ...` and perhaps `effort1, effort2, ...`.

use recapture::study::Passes;
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::catches::{catch, effort, gap};
use crate::read::parts::Part;
use crate::read::roles::{Name, Role};
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::survey::counts::has_marks;
use crate::read::survey::shares::NEARLY_ALL;
use crate::read::table::Column;
use crate::read::values::{is_one_of, natural_order, stem, tick_share};
use crate::read::vocabulary::passes::{CATCH, EFFORT, PASS};

pub(super) const SHAPE: Shape = Shape::new(
    "removal passes (pass1, pass2, ...)",
    &[CATCH, PASS, EFFORT],
    claim,
    Read::Studies(&[Design::Removal], read),
);

/// What is left of a pass's name without its number, where that could also be an occasion's.
const DOUBTFUL: &[&str] = &["p", "c", "n", "haul", "round", "fishing"];

/// The numbered columns whose shared name passes `test`, in order; the first such family.
fn family<'a>(source: &'a Source, test: impl Fn(&str) -> bool) -> Vec<Column<'a>> {
    let named = source
        .free()
        .filter_map(|column| Some((stem(&column.label.text)?, column)));
    let named: Vec<(String, Column)> = named.filter(|(stem, _)| test(stem)).collect();
    let in_order = |wanted: &String| {
        let members = named.iter().filter(|(stem, _)| stem == wanted);
        let columns: Vec<Column> = members.map(|&(_, column)| column).collect();
        let names: Vec<&str> = columns
            .iter()
            .map(|column| column.label.text.as_str())
            .collect();
        let order = natural_order(&names).filter(|order| order.len() > 1)?;
        Some(order.into_iter().map(|place| columns[place]).collect())
    };
    named
        .iter()
        .take(50)
        .find_map(|(stem, _)| in_order(stem))
        .unwrap_or_default()
}

/// Whether `stem` is a spelling of `role`, alone or beside the word "pass".
fn means(stem: &str, role: &Role) -> bool {
    let rest = stem
        .strip_prefix("pass")
        .or(stem.strip_suffix("pass"))
        .unwrap_or(stem);
    Name::new(rest).is(role.spellings)
}

fn is_pass(stem: &str) -> bool {
    let name = Name::new(stem);
    !name.is(DOUBTFUL) && (name.is(PASS.spellings) || means(stem, &CATCH))
}

/// The columns of the passes, and how sure their names make that.
fn passes<'a>(source: &'a Source) -> Option<(Vec<Column<'a>>, Evidence)> {
    let given = [source.given(&PASS), source.given(&CATCH)];
    if given.iter().any(|columns| !columns.is_empty()) {
        return Some((
            given.into_iter().find(|columns| columns.len() > 1)?,
            Evidence::Signature,
        ));
    }
    let found =
        |columns: Vec<Column<'a>>, evidence| (columns.len() > 1).then_some((columns, evidence));
    let is_ordinal = |column: &Column| is_one_of(&column.label.text, &["first", "1st"]);
    let bare =
        || Some(family(source, str::is_empty)).filter(|all| all.first().is_some_and(is_ordinal));
    let asked = || {
        let is_free = source.wanted.is_some() && !source.has(&PASS);
        let columns = match source.table.header {
            None if source.table.rows.len() == 1 => source.free().collect(),
            _ => family(source, |stem| !means(stem, &EFFORT)),
        };
        found(columns, Evidence::Slight).filter(|_| is_free)
    };
    found(family(source, is_pass), Evidence::Names)
        .or_else(|| found(bare()?, Evidence::Names))
        .or_else(|| {
            found(
                family(source, |stem| DOUBTFUL.contains(&stem)),
                Evidence::Slight,
            )
        })
        .or_else(asked)
}

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let (columns, evidence) = passes(source).filter(|_| !has_marks(source))?;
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

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let catches = claim.columns(source, &PASS);
    let mut efforts = source.given(&EFFORT);
    if efforts.is_empty() {
        efforts = family(source, |stem| means(stem, &EFFORT) || stem == "time");
    }
    account.role(&PASS, catches.iter().copied());
    account.role(&EFFORT, efforts.iter().copied());
    if !efforts.is_empty() && efforts.len() != catches.len() {
        let (efforts, catches) = (efforts.len(), catches.len());
        return Err(Error::data(format!(
            "there are {catches} columns of catches, but {efforts} of effort"
        ))
        .with_remedy(
            "Give every pass its effort, or set them aside with --column ignore=FIRST:LAST.",
        ));
    }
    let parts = source.row_parts(&[&catches[..], &efforts[..]].concat())?;
    let group = |part: &Part| {
        let row = part.rows[0];
        let mut passes = Vec::new();
        for (place, &column) in catches.iter().enumerate() {
            match catch(column, row)? {
                Some(_) if passes.len() < place => return Err(gap(catches[passes.len()], row)),
                Some(caught) => passes.push((caught, effort(efforts.get(place).copied(), row)?)),
                None => account.note("A blank at the end of a row is a pass that was not made."),
            }
        }
        Ok(part.group(Passes::with_effort(&passes).map_err(|error| {
            let columns = if error.column() == Some(EFFORT.name) {
                &efforts
            } else {
                &catches
            };
            let column = error.record().and_then(|place| columns.get(place).copied());
            source.table.point(error, row, column)
        })))
    };
    parts.iter().map(group).collect()
}
