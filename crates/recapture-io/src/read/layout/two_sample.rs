//! Two-sample counts: `marked,caught,recaptured`, with a row for each study.

use recapture::study::TwoSample;
use recapture::{Design, Group, Result};

use super::count_roles::{CAUGHT, Counts, MARKED, RECAPTURED, UNMARKED};
use super::{Fit, Layout, series};
use crate::read::account::Account;
use crate::read::parts::Part;
use crate::read::source::Source;

pub(super) const LAYOUT: Layout = Layout {
    about: "two samples (marked, caught, recaptured)",
    designs: &[Design::Petersen],
    roles: &[MARKED, CAUGHT, RECAPTURED, UNMARKED],
    settings: &[],
    several_files: false,
    private: false,
    recognise,
    read,
};

fn recognise(source: &Source) -> Option<(Design, Fit)> {
    let counts = Counts::find(source)
        .ok()
        .filter(|_| Counts::are_in(source))?;
    let marked = counts.marked.or(counts.released).or(counts.newly_marked)?;
    let parts = source.parts().ok()?;
    let starts_unmarked = |part: &Part| {
        let is_none = |column: crate::read::table::Column| {
            column
                .optional_count(part.rows[0])
                .is_ok_and(|count| count.unwrap_or(0) == 0)
        };
        part.rows.len() > 1
            && (is_none(marked)
                || (counts.marked.is_none() && counts.recaptured.is_some_and(is_none)))
    };
    let is_series = if source.wanted.is_some() {
        parts.iter().all(starts_unmarked)
    } else {
        parts.iter().any(|part| part.rows.len() > 1)
            && (series::occasion_column(source).is_some()
                || (counts.marked.is_some() && counts.released.or(counts.newly_marked).is_some())
                || parts
                    .iter()
                    .all(|part| starts_unmarked(part) || series::marks_follow(&counts, &part.rows)))
    };
    (!is_series).then_some((Design::Petersen, Fit::Likely))
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
    let mut counts = Counts::find(source)?;
    let used = counts.columns();
    counts.marked = counts.marked.or(counts.released).or(counts.newly_marked);
    (counts.released, counts.newly_marked, counts.dead) = (None, None, None);
    counts.record(account);
    let marked = counts.marked.map_or_else(|| source.need(&MARKED), Ok)?;
    let parts = source.row_parts(&used)?;
    if parts.len() > 1 && source.by().is_empty() {
        account.note("Each row is taken as a study of its own. For one series of samples, use `recapture schnabel`.");
    }
    let group = |part: &Part| {
        let marked = marked.count(part.rows[0])?;
        let study = counts
            .catch(part.rows[0], marked == 0)?
            .and_then(|(caught, recaptured)| TwoSample::new(marked, caught, recaptured));
        Ok(part.group(study.map_err(|error| account.locate(&source.table, &part.rows, error))))
    };
    parts.iter().map(group).collect()
}
