//! Capture frequencies: `times_caught,animals`, or a row for each animal with its times caught.

use recapture::study::{Frequencies, MAX_OCCASIONS};
use recapture::{Design, Group, Result, Setting};

use crate::read::account::Account;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::studies::{check_one_study, note_unused};
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::vocabulary::NUMBERED;
use crate::read::vocabulary::counts::{ANIMALS, TIMES};

pub(super) mod each;

const OCCASIONS: Setting = Setting::new(
    "occasions",
    "T",
    "For capture frequencies, the number of occasions",
)
.usually("captures at any time");

pub(super) const SHAPE: Shape = Shape {
    settings: &[OCCASIONS],
    grains: &[Grain::Sample, Grain::Capture, Grain::Other],
    ..Shape::new(
        "capture frequencies (times_caught, animals)",
        &[TIMES, ANIMALS],
        claim,
        Read::Studies(&[Design::Closed], read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let source = survey.source;
    let first = |role| {
        source
            .candidates(role)
            .into_iter()
            .find(|column| column.sample().next().is_none() || column.is_numeric())
    };
    let (times, animals) = (first(&TIMES)?, first(&ANIMALS));
    let is_other = |column: &Column| {
        column.is_numeric()
            && !column.label.text.is_empty()
            && *column != times
            && Some(*column) != animals
    };
    let others: Vec<Column> = source.free().filter(is_other).collect();
    let is_spelt_out = |column: Column| {
        column.label.key().starts_with("times") || !source.given(&TIMES).is_empty()
    };
    let ticked = survey.ticked().iter().filter(|&&column| column != times);
    // The animals may be counted under their own name: `times caught,hares`.
    let mut counts = others
        .iter()
        .copied()
        .filter(|column| !column.is_called(NUMBERED));
    let (only, second) = (counts.next(), counts.next());
    let (animals, evidence) = match (animals, is_spelt_out(times)) {
        _ if ticked.count() > 1 => return None,
        (Some(_), true) => (animals, Evidence::Names),
        (Some(_), false) if others.is_empty() => (animals, Evidence::Slight),
        (None, true) if only.is_some() => (only.filter(|_| second.is_none()), Evidence::Slight),
        _ => return None,
    };
    let claim = Claim::new(
        Design::Closed,
        evidence,
        "it counts animals by their times caught",
    );
    Some(claim.bind(&TIMES, [times]).bind(&ANIMALS, animals))
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let (times, animals) = (source.need(&TIMES)?, claim.column(source, &ANIMALS)?);
    account.role(&TIMES, [times]);
    account.role(&ANIMALS, [animals]);
    note_unused(source.free(), account);
    let occasions = occasions(source)?;
    let group = |part: &Part| {
        check_one_study(source, times, &part.rows)?;
        let counts = part.rows.iter().map(|&row| {
            let times = times.count(row)?;
            // The row for animals never caught is the one that is left open.
            let count = if times == 0 {
                animals.optional_count(row)?.unwrap_or(0)
            } else {
                animals.count(row)?
            };
            Ok((times, count))
        });
        let study = Frequencies::new(&counts.collect::<Result<Vec<_>>>()?, occasions);
        Ok(part.group(study.map_err(|error| account.locate(&source.table, &part.rows, error))))
    };
    source.parts()?.iter().map(group).collect()
}

fn occasions(source: &Source) -> Result<Option<usize>> {
    let count = (source.options).whole(OCCASIONS.name, 2..=MAX_OCCASIONS as u64)?;
    Ok(count.map(|count| count as usize))
}
