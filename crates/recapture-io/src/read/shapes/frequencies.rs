//! Capture frequencies: `times_caught,animals`.

use recapture::study::{Frequencies, MAX_OCCASIONS};
use recapture::{Design, Group, Result, Setting};

use crate::read::account::Account;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::parts::Part;
use crate::read::survey::{Grain, Survey};
use crate::read::table::Column;
use crate::read::vocabulary::counts::{ANIMALS, TIMES};

pub(super) const SHAPE: Shape = Shape {
    settings: &[Setting::new(
        "occasions",
        "T",
        "For capture frequencies, the number of occasions",
    )
    .usually("captures at any time")],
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
    let (times, animals) = (first(&TIMES)?, first(&ANIMALS)?);
    let others = source.free().filter(|column| {
        column.is_numeric() && !column.label.text.is_empty() && ![times, animals].contains(column)
    });
    let is_spelt_out = |column: Column| {
        column.label.key().starts_with("times") || !source.given(&TIMES).is_empty()
    };
    let ticked = survey.ticked().iter().filter(|&&column| column != times);
    let evidence = match others.count() {
        _ if ticked.count() > 1 => return None,
        _ if is_spelt_out(times) => Evidence::Names,
        0 => Evidence::Slight,
        _ => return None,
    };
    let claim = Claim::new(
        Design::Closed,
        evidence,
        "it counts animals by their times caught",
    );
    Some(claim.bind(&TIMES, [times]).bind(&ANIMALS, [animals]))
}

fn read(survey: &Survey, _: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let (times, animals) = (source.need(&TIMES)?, source.need(&ANIMALS)?);
    account.role(&TIMES, [times]);
    account.role(&ANIMALS, [animals]);
    let occasions = source
        .options
        .whole("occasions", 2..=MAX_OCCASIONS as u64)?;
    let group = |part: &Part| {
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
        let study = Frequencies::new(
            &counts.collect::<Result<Vec<_>>>()?,
            occasions.map(|count| count as usize),
        );
        Ok(part.group(study.map_err(|error| account.locate(&source.table, &part.rows, error))))
    };
    source.parts()?.iter().map(group).collect()
}
