//! A fit's row for the population's size, with its interval.

use super::data::Data;
use super::methods::{self, ESTIMATORS};
use super::selection::{RESPONDING, Selection};
use super::warnings::FEW_RECAPTURES;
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
    selection: &Selection,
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
    let mut take_in = |method, other: Limits| {
        if other.lower < own.lower || other.upper > own.upper {
            all = Limits::new(all.lower.min(other.lower), all.upper.max(other.upper));
            moved.push(method);
        }
    };
    for &rival in &selection.rivals {
        if let Some((_, other)) = limits(data, rival)? {
            take_in(rival, other);
        }
    }
    // With fewer recaptures the plain interval is wide enough, and an allowance would leave nothing.
    let has_enough = data.all.recaptures() >= FEW_RECAPTURES;
    for &method in selection.passed_over.iter().filter(|_| has_enough) {
        let (method, other) = allowance(data, method, own)?;
        take_in(method, other);
    }
    if !moved.is_empty() {
        *row = row
            .clone()
            .with_limits(Interval::Combined, data.task.level, all);
    }
    Ok(moved)
}

/// The `own` limits of a plain model, with room for the effect of `method`, which its test may have
/// missed. That model's upper limit is often endless, so trap-shy animals get its lower limit alone,
/// and unequal ones the upper limit of Chao's bound.
fn allowance(data: &Data, method: &'static str, own: Limits) -> Result<(&'static str, Limits)> {
    let of = |method| Ok(limits(data, method)?.map_or(own, |(_, limits)| limits));
    Ok(match RESPONDING.contains(&method) {
        true => (method, Limits::new(of(method)?.lower, own.upper)),
        false => ("mh-chao", Limits::new(own.lower, of("mh-chao")?.upper)),
    })
}
