//! Two-sample counts: `marked,caught,recaptured`, with a row for each study.

use recapture::study::TwoSample;
use recapture::{Design, Group, Result};

use crate::read::account::Account;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::studies::note_unused_beside;
use crate::read::parts::Part;
use crate::read::survey::marks::marks_of_studies;
use crate::read::survey::{Grain, Survey};
use crate::read::vocabulary::counts::{CAUGHT, MARKED, RECAPTURED, UNMARKED};

pub(super) const SHAPE: Shape = Shape {
    grains: &[Grain::Sample],
    ..Shape::new(
        "two samples (marked, caught, recaptured)",
        &[MARKED, CAUGHT, RECAPTURED, UNMARKED],
        claim,
        Read::Studies(&[Design::Petersen], read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let counts = survey.counts().ok().filter(|_| survey.has_counts())?;
    let marked = marks_of_studies(survey.source, &counts)?;
    let claim = Claim::new(
        Design::Petersen,
        Evidence::Names,
        "each row has its own marks and catch",
    );
    let bind = |claim: Claim, (role, column)| claim.bind(role, column);
    Some(
        counts
            .all()
            .into_iter()
            .fold(claim.bind(&MARKED, [marked]), bind),
    )
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let mut counts = survey.counts()?;
    let marked = claim.column(source, &MARKED)?;
    let used = counts.columns();
    counts.marked = Some(marked);
    (counts.released, counts.newly_marked, counts.dead) = (None, None, None);
    counts.record(account);

    let parts = source.row_parts(&used)?;
    if parts.len() > 1 && source.by().is_empty() {
        let series = source.call().of(Design::Schnabel);
        account.note(format!(
            "Each row is taken as a study of its own. For one series of samples, run: {series}"
        ));
    }
    note_unused_beside(source, &parts, account);
    let group = |part: &Part| {
        let marked = marked.count(part.rows[0])?;
        let study = counts
            .catch(part.rows[0], marked == 0)?
            .and_then(|(caught, recaptured)| TwoSample::new(marked, caught, recaptured));
        Ok(part.group(study.map_err(|error| account.locate(&source.table, &part.rows, error))))
    };
    parts.iter().map(group).collect()
}
