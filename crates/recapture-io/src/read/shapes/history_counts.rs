//! A column for each history, headed `101` or `n101`, with a row of counts for each study.

use recapture::study::{Histories, Lists, Series, Study};
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::catches::of_kind;
use crate::read::gather::studies::note_unused_beside;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::table::{Column, are_all_histories};
use crate::read::values::is_one_of;

pub(super) const SHAPE: Shape = Shape {
    private: true,
    ..Shape::new(
        "counts of histories (a column for each, such as 101)",
        &[],
        claim,
        Read::Studies(
            &[
                Design::Closed,
                Design::Open,
                Design::Lists,
                Design::Schnabel,
                Design::Petersen,
            ],
            read,
        ),
    )
};

const HISTORIES: Role = Role::new("histories", &[]);

/// What may stand before the digits. R puts an X there.
const PREFIXES: &[&str] = &["", "n", "x", "y", "f", "h", "ch", "count", "freq"];

fn digits(column: Column<'_>) -> Option<&str> {
    let name = column.label.text.as_str();
    let (prefix, digits) = name.split_at(name.find(|letter: char| letter.is_ascii_digit())?);
    let is_plain = is_one_of(prefix.trim_end_matches(['_', '.', ' ']), PREFIXES);
    (is_plain && digits.bytes().all(|digit| digit.is_ascii_digit())).then_some(digits)
}

/// Runs of columns such as `visit1_001` to `visit1_111`, each with every history after its prefix.
fn sets<'a>(source: &'a Source) -> Vec<(&'a str, Vec<(Column<'a>, &'a str)>)> {
    let split = |column: Column<'a>| {
        let (prefix, digits) = column.label.text.rsplit_once(['_', '.', ' '])?;
        digits
            .parse::<u64>()
            .ok()
            .map(|_| (prefix, (column, digits)))
    };
    let numbered: Vec<_> = source.free().filter_map(split).collect();
    let set = |run: &[(&'a str, (Column<'a>, &'a str))]| {
        let names: Vec<&str> = run.iter().map(|(_, (_, digits))| *digits).collect();
        let is_whole = names[0].len() < 16 && names.len() + 1 >= 1 << names[0].len();
        let is_even = names.iter().all(|name| name.len() == names[0].len());
        (is_whole && is_even && are_all_histories(&names))
            .then(|| (run[0].0, run.iter().map(|of| of.1).collect()))
    };
    let runs = numbered.chunk_by(|one, other| one.0 == other.0);
    runs.filter_map(set).collect()
}

/// The columns that have no prefix or a plain one, if each is of a history.
fn plain<'a>(source: &'a Source) -> Option<Vec<(Column<'a>, &'a str)>> {
    let numbered = (source.free()).filter_map(|column| Some((column, digits(column)?)));
    let numbered: Vec<(Column, &str)> = numbered.collect();
    are_all_histories(&Vec::from_iter(numbered.iter().map(|of| of.1))).then_some(numbered)
}

fn claim(survey: &Survey) -> Option<Claim> {
    let plain = plain(survey.source);
    // Unless a design is asked for, a table of histories and counts may only be laid sideways.
    let evidence = match survey.source.wanted {
        None if plain.is_some() => Evidence::Names,
        _ => Evidence::Signature,
    };
    let prefixed = || Vec::from_iter(sets(survey.source).into_iter().flat_map(|set| set.1));
    let columns = plain.unwrap_or_else(prefixed);
    let claim = Claim::new(
        Design::Closed,
        evidence,
        "its columns are headed by histories",
    );
    (!columns.is_empty()).then(|| claim.bind(&HISTORIES, columns.iter().map(|of| of.0)))
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let columns = claim.columns(source, &HISTORIES);
    account.role(&HISTORIES, columns.iter().copied());
    let sets = plain(source).map_or_else(|| sets(source), |set| vec![("", set)]);
    let parts = match sets.len() {
        1 => source.row_parts(&columns)?,
        _ => source.parts()?,
    };
    if parts.len() < source.table.rows.len() {
        account.note("Each set of columns has its own result, with the rows added up. To keep them apart, name their column with --by.");
    }
    let mut groups = Vec::new();
    for (prefix, set) in &sets {
        let (columns, names): (Vec<Column>, Vec<&str>) = set.iter().copied().unzip();
        let length = names.iter().map(|name| name.len()).max().unwrap_or(0);
        let history = |name: &&str| {
            format!("{name:0>length$}")
                .bytes()
                .map(|digit| digit == b'1')
                .collect()
        };
        let histories: Vec<Vec<bool>> = names.iter().map(history).collect();
        if source.wanted.is_none() && length > 2 {
            let lists = source.call().of(Design::Lists);
            account.note(format!(
                "Each digit is taken as an occasion. If they are lists, run: {lists}"
            ));
        }
        for part in &parts {
            let mut all = Vec::new();
            for &row in &part.rows {
                all.extend(counts(&columns, &histories, row)?);
            }
            let study = study(claim.design, length, &all);
            let group =
                part.group(study.map_err(|error| source.table.point(error, part.rows[0], None)));
            groups.push(match sets.len() {
                1 => group,
                _ => of_kind(group, prefix),
            });
        }
    }
    note_unused_beside(source, &parts, account);
    Ok(groups)
}

/// The histories that have animals in `row`. The count of those never caught may be left unknown.
fn counts<'a>(
    columns: &[Column],
    histories: &'a [Vec<bool>],
    row: Row,
) -> Result<Vec<(&'a [bool], u64)>> {
    let mut counts = Vec::new();
    for (column, history) in columns.iter().zip(histories) {
        let count = match history.contains(&true) {
            true => column.count(row)?,
            false => column.optional_count(row)?.unwrap_or(0),
        };
        counts.extend((count > 0).then_some((&history[..], count)));
    }
    Ok(counts)
}

fn study(design: Design, length: usize, counts: &[(&[bool], u64)]) -> Result<Study> {
    if counts.is_empty() {
        return Err(Error::data("no animal was caught")
            .with_remedy("An estimate needs at least one capture."));
    }
    if design == Design::Lists {
        let mut lists = Lists::new((1..=length).map(|list| format!("L{list}")))?;
        for &(history, people) in counts {
            lists.add(history.iter().copied(), people)?;
        }
        return Ok(lists.into());
    }
    let mut histories = Histories::new(length)?;
    for &(history, animals) in counts {
        histories.push(history.iter().copied(), animals as f64)?;
    }
    Ok(match design {
        Design::Schnabel | Design::Petersen => Series::with_released(&histories.tally()?)?.into(),
        _ => histories.into(),
    })
}
