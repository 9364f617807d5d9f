//! A fit's row for the population's size, with its interval.

use super::data::Data;
use super::methods::{self, ESTIMATORS};
use crate::interval::Limits;
use crate::{Estimate, Interval, Result};

pub(super) fn size(data: &Data, method: &str) -> Result<Estimate> {
    let row = data.fit(method)?.row(method, data.all.seen);
    Ok(match limits(data, method)? {
        Some((kind, limits)) => row.with_limits(kind, data.task.level, limits),
        None => row,
    })
}

/// The interval asked for, or else the first of the method's own that the data can give.
fn limits(data: &Data, method: &str) -> Result<Option<(Interval, Limits)>> {
    let (task, fit, seen) = (data.task, data.fit(method)?, data.all.seen);
    if !task.wants_limits() || fit.size.is_nan() {
        return Ok(None);
    }
    let of_kind = |kind: Interval| {
        let limits = match kind {
            Interval::Likelihood => fit.curve.as_ref()?.limits(task.level),
            Interval::LogNormal => Limits::log_normal(fit.size, fit.se, seen, task.level),
            _ if fit.size <= seen => return None,
            _ => Limits::normal(fit.size, fit.se, task.level).at_least(seen),
        };
        limits.exist().then_some((kind, limits))
    };
    let offered = ESTIMATORS[methods::place(method)?].method.intervals;
    let asked = task.interval.filter(|kind| offered.contains(kind));
    let found = asked.iter().chain(offered).copied().find_map(of_kind);
    task.monitor().check()?;
    Ok(found)
}

/// Stretches the row's interval over those of its rivals, unless another kind was asked for.
/// Gives the rivals that moved it.
pub(super) fn widen(
    row: &mut Estimate,
    data: &Data,
    rivals: &[&'static str],
) -> Result<Vec<&'static str>> {
    let is_wanted = data
        .task
        .interval
        .is_none_or(|kind| kind == Interval::Combined);
    let Some(lower) = row.lower.filter(|_| is_wanted) else {
        return Ok(vec![]);
    };
    let own = Limits::new(lower, row.upper.unwrap_or(f64::INFINITY));
    let (mut all, mut moved) = (own, vec![]);
    for &rival in rivals {
        let wider =
            |(_, other): &(Interval, Limits)| other.lower < own.lower || other.upper > own.upper;
        if let Some((_, other)) = limits(data, rival)?.filter(wider) {
            all = Limits::new(all.lower.min(other.lower), all.upper.max(other.upper));
            moved.push(rival);
        }
    }
    if !moved.is_empty() {
        *row = row
            .clone()
            .with_limits(Interval::Combined, data.task.level, all);
    }
    Ok(moved)
}
