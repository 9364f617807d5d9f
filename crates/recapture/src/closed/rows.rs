//! A fit's row for the population's size, with its interval.

use std::f64::consts::SQRT_2;

use super::data::Data;
use super::methods::{self, ESTIMATORS};
use super::selection::{RESPONDING, Selection};
use crate::interval::{Level, Limits};
use crate::numeric::distributions::normal_cdf;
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
    for &method in &selection.passed_over {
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
/// missed. That model's whole interval is often endless, so trap-shy animals get its lower limit at
/// half the usual fall in likelihood, and unequal ones the upper limit of Chao's bound.
fn allowance(data: &Data, method: &'static str, own: Limits) -> Result<(&'static str, Limits)> {
    if !RESPONDING.contains(&method) {
        let upper = limits(data, "mh-chao")?.map_or(own.upper, |(_, chao)| chao.upper);
        return Ok(("mh-chao", Limits::new(own.lower, upper)));
    }
    let level = Level::new(2.0 * normal_cdf(data.task.level.z() / SQRT_2) - 1.0);
    let curve = data.fit(method)?.curve.as_ref();
    let lower = curve.map_or(own.lower, |curve| curve.limits(level).lower);
    Ok((method, Limits::new(lower.min(own.lower), own.upper)))
}
