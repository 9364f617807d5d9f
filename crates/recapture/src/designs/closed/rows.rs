//! A fit's row for the population's size, with its interval.

use super::data::Data;
use super::methods::{self, MH_CHAO};
use super::selection::{RESPONDING, Selection};
use super::warnings::FEW_RECAPTURES;
use crate::inference::{IntervalChoice, IntervalEstimate};
use crate::interval::Limits;
use crate::{Estimate, Interval, Result};

pub(super) fn size(data: &Data, method: &str) -> Result<Estimate> {
    let fit = data.fit(method)?;
    let row = fit
        .finding(data.all.seen)
        .row(method, interval(data, method)?);
    Ok(Estimate {
        model: fit.label.clone(),
        ..row
    })
}

fn interval(data: &Data, method: &str) -> Result<Option<IntervalEstimate>> {
    let (task, fit) = (data.task, data.fit(method)?);
    let size = fit.finding(data.all.seen);
    let choice = IntervalChoice::new(task, methods::line(method)?.method.intervals);
    size.interval(choice, |kind| {
        let limits = match (kind, &fit.profile) {
            (Interval::Likelihood, Some(profile)) => profile.limits(task.level),
            _ if size.value.is_boundary() => Limits::NONE,
            _ => size.wald(kind, task.level),
        };
        task.monitor().check()?;
        Ok(limits)
    })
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
        if let Some(other) = interval(data, rival)? {
            take_in(rival, other.limits);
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
    let of = |method| Ok(interval(data, method)?.map_or(own, |found| found.limits));
    Ok(match RESPONDING.contains(&method) {
        true => (method, Limits::new(of(method)?.lower, own.upper)),
        false => (MH_CHAO, Limits::new(own.lower, of(MH_CHAO)?.upper)),
    })
}
