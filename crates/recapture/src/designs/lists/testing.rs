//! Studies and runs shared by the design's tests.

use proptest::prelude::*;

use super::cells::Cells;
use crate::study::Lists;
use crate::{Design, Estimate, Options, Outcome, analyse};

/// Lists called A, B, ..., from the people with pattern 1, 2, 3 and so on.
pub(super) fn study(people: &[u64]) -> Lists {
    let lists = (people.len() + 1).ilog2() as usize;
    let mut study = Lists::new(('A'..).take(lists)).unwrap();
    study.refill(&[&[0], people].concat());
    study
}

pub(super) fn cells(people: &[u64]) -> Cells {
    let study = study(people);
    Cells::new(study.names().len(), study.patterns())
}

pub(super) fn outcome(people: &[u64], options: &[(&str, &str)]) -> Outcome {
    let options = (options.iter()).fold(Options::new(), |all, (name, value)| all.set(name, value));
    let mut analysis = analyse(Design::Lists, &study(people).into(), &options).unwrap();
    analysis.results.remove(0)
}

/// The first row of `method`.
pub(super) fn estimate(method: &str, people: &[u64], options: &[(&str, &str)]) -> Estimate {
    let options = [&[("method", method)], options].concat();
    outcome(people, &options).estimates.remove(0)
}

/// Tables of that many lists, with about half their cells empty.
pub(super) fn sparse_tables(
    lists: std::ops::RangeInclusive<u32>,
) -> impl Strategy<Value = Vec<u64>> {
    let count = || prop_oneof![4 => Just(0), 3 => 1..4u64, 1 => 4..60u64];
    lists.prop_flat_map(move |lists| prop::collection::vec(count(), (1 << lists) - 1))
}
