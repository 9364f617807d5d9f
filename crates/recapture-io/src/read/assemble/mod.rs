//! From what a shape yields to the study that a design takes.
//!
//! A design that follows animals needs a line in [`FROM_ENCOUNTERS`], and no shape of its own.

mod covariates;
mod histories;
mod intervals;
mod written;

use recapture::study::Study;
use recapture::{Design, Error, Group, Result};

use super::account::Account;
use super::claim::{Claim, Read, Shape};
use super::gather::encounters::Encounters;
use super::programme;
use super::source::Source;
use super::survey::Survey;

/// Makes a design's groups of the animals in a file.
type Assembler = fn(&Source, Design, Encounters, &mut Account) -> Result<Vec<Group>>;

/// The designs that read every shape of animals.
const FROM_ENCOUNTERS: &[(Design, Assembler)] = &[
    (Design::Closed, histories::groups),
    (Design::Open, histories::groups),
    (Design::Schnabel, histories::groups),
    (Design::Petersen, histories::groups),
];

fn assembler(design: Design) -> Option<Assembler> {
    let line = FROM_ENCOUNTERS.iter().find(|(of, _)| *of == design);
    line.map(|&(_, assembler)| assembler)
}

/// Whether `design` can use what `shape` yields.
pub(super) fn serves(shape: &Shape, design: Design) -> bool {
    match shape.read {
        Read::Studies(designs, _) => designs.contains(&design),
        Read::Encounters(_) => assembler(design).is_some(),
    }
}

/// Reads the table as `shape`, and gives the studies for the claim's design.
pub(super) fn groups(
    survey: &Survey,
    shape: &Shape,
    claim: &Claim,
    account: &mut Account,
) -> Result<Vec<Group>> {
    let (source, design) = (survey.source, claim.design);
    match shape.read {
        Read::Studies(_, read) => {
            let mut groups = read(survey, claim, account)?;
            if design == Design::Petersen {
                groups.iter_mut().for_each(|group| narrow(source, group));
            }
            programme::complete(source, design, groups, None, account)
        }
        Read::Encounters(read) => {
            let assemble = assembler(design)
                .ok_or_else(|| Error::usage(format!("{design} cannot use {}", shape.about)))?;
            let mut encounters = read(survey, claim, account)?;
            let weighed = programme::follow(source, &mut encounters, account)?;
            let groups = assemble(source, design, encounters, account)?;
            let groups = programme::complete(source, design, groups, Some(weighed), account)?;
            account.note_unused(source.free());
            Ok(groups)
        }
    }
}

/// Makes two samples of a series, if that is all it has.
fn narrow(source: &Source, group: &mut Group) {
    let Ok(Study::Series(series)) = &group.study else {
        return;
    };
    group.study = match series.samples() {
        &[first, second] if first.marked() == 0 => Ok(second.into()),
        samples => {
            let count = samples.len();
            let error = Error::data(format!("petersen needs two samples, but there are {count}"));
            Err(source.table.error(error.with_remedy(
                "Use `recapture schnabel`, or give the columns marked, caught and recaptured.",
            )))
        }
    };
}
