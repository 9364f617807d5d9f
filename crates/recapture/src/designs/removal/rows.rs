//! From a method's estimates to its intervals and its rows of results.

use super::checks::defy_depletion;
use super::depletion::Depletion;
use super::methods::Line;
use crate::inference::{Finding, IntervalChoice, IntervalEstimate, Scale, Value};
use crate::interval::{Level, Limits};
use crate::numeric::distributions::t_critical;
use crate::study::Passes;
use crate::task::Task;
use crate::{Estimate, Interval, Quantity, Result};

const CERTAIN: &str = "the first pass took the whole catch";

/// The row of the size, then that of the chance of capture or the catchability.
pub(super) fn rows(line: &Line, passes: &Passes, task: &Task) -> Result<Vec<Estimate>> {
    let attempt = (line.run.estimate)(passes);
    let value = attempt.map_or_else(Value::from, |found| size(&found, passes));
    let choice = IntervalChoice::new(task, line.method.intervals).always();
    let limits = |size: &Finding, kind| Ok(size_limits(line, passes, size, kind, task.level));
    let mut rows =
        vec![Finding::size(value, passes.total()).row_with(line.method.name, choice, limits)?];
    rows.extend(attempt.map(|found| rate_row(line, passes, &found, task.level)));
    Ok(rows)
}

fn size(found: &Depletion, passes: &Passes) -> Value {
    // A regression may miss the catch by rounding.
    let value = match (found.size - passes.total()).abs() <= 1e-14 * passes.total() {
        true => Value::boundary(passes.total(), "all seem to have been caught"),
        false => Value::point(found.size),
    };
    value.with_se(found.se)
}

/// The limits of one kind, which hold the estimate.
fn size_limits(
    line: &Line,
    passes: &Passes,
    size: &Finding,
    kind: Interval,
    level: Level,
) -> Limits {
    let limits = match (kind, size.value.estimate().zip(size.value.se())) {
        (Interval::Likelihood, _) if defy_depletion(passes) => {
            Limits::new(passes.total(), f64::INFINITY)
        }
        (Interval::Likelihood, _) => (line.run.profile)(passes, level),
        (Interval::T, Some((estimate, se))) => {
            let critical = t_critical(level.tail(), (line.run.df)(passes, estimate));
            Limits::around(estimate, se, critical)
        }
        _ => size.wald(kind, level),
    };
    (size.value.extended()).map_or(limits, |estimate| limits.holding(estimate))
}

fn rate_row(line: &Line, passes: &Passes, found: &Depletion, level: Level) -> Estimate {
    let (method, value) = (
        line.method.name,
        Value::point(found.rate).with_se(found.rate_se),
    );
    if found.quantity == Quantity::Capture {
        let value = if found.rate >= 1.0 {
            value.at_boundary(CERTAIN)
        } else {
            value
        };
        return Finding::probability(found.quantity, value).wald_row(method, None, level);
    }
    if found.rate.is_infinite() {
        return Finding::new(found.quantity, Value::unbounded(CERTAIN), Scale::Linear)
            .row(method, None);
    }
    let critical = t_critical(level.tail(), (line.run.df)(passes, found.size));
    let limits = Limits::around(found.rate, found.rate_se, critical).at_least(0.0);
    let interval = IntervalEstimate::new(Interval::T, level, limits);
    Finding::new(found.quantity, value, Scale::Linear).row(method, interval)
}
