//! Capture frequencies: `times_caught,animals`.

use recapture::study::{Frequencies, MAX_OCCASIONS};
use recapture::{Design, Group, Result, Setting};

use super::{Fit, Layout};
use crate::read::account::Account;
use crate::read::parts::Part;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::table::Column;

const TIMES: Role = Role::new(
    "times_caught",
    &[
        "times caught",
        "times captured",
        "times",
        "times seen",
        "times trapped",
        "times observed",
        "capture frequency",
        "frequency of capture",
        "captures",
        "sightings",
        "k",
        "j",
        "i",
        "x",
    ],
);
const ANIMALS: Role = Role::new(
    "animals",
    &[
        "animals",
        "individuals",
        "number of animals",
        "no of animals",
        "n animals",
        "number of individuals",
        "no of individuals",
        "n individuals",
        "number of fish",
        "no of fish",
        "people",
        "freq",
        "frequency",
        "count",
        "number",
        "fk",
        "fj",
        "fi",
        "fx",
        "f",
        "n",
    ],
);

pub(super) const LAYOUT: Layout = Layout {
    about: "capture frequencies (times_caught, animals)",
    designs: &[Design::Closed],
    roles: &[TIMES, ANIMALS],
    settings: &[Setting::new(
        "occasions",
        "T",
        "For capture frequencies, the number of occasions [default: captures at any time]",
    )],
    several_files: false,
    private: false,
    recognise,
    read,
};

fn recognise(source: &Source) -> Option<(Design, Fit)> {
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
    let is_histories = source.has(&super::compact::HISTORY)
        || super::wide::tick_columns(source)
            .iter()
            .filter(|&&column| column != times)
            .count()
            > 1;
    match others.count() {
        _ if is_histories => None,
        _ if is_spelt_out(times) => Some((Design::Closed, Fit::Likely)),
        0 => Some((Design::Closed, Fit::Weak)),
        _ => None,
    }
}

fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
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
