//! From a method's fit to its intervals and its rows of results.

use super::checks::defy_depletion;
use super::fit::{Attempt, Failure, Fit};
use super::methods::Line;
use crate::interval::{Level, Limits};
use crate::numeric::distributions::t_critical;
use crate::numeric::special::{logistic, logit};
use crate::study::Passes;
use crate::task::Task;
use crate::{Estimate, Interval, Quantity, Status};

/// The row of the size, then that of the chance of capture or the catchability.
pub(super) fn rows(line: &Line, passes: &Passes, task: &Task) -> Vec<Estimate> {
    let (name, total) = (line.method.name, passes.total());
    let attempt = (line.run.estimate)(passes);
    let kind = task.interval_for(&line.method).unwrap_or(Interval::Normal);
    let size = match attempt {
        Ok(fit) if is_whole_catch(&fit, passes) => Estimate::size(name, total)
            .with_se(fit.se)
            .with_status(Status::Boundary, "all seem to have been caught"),
        Ok(fit) => Estimate::size(name, fit.size).with_se(fit.se),
        Err(Failure::NoDepletion) => {
            Estimate::unbounded(name, Quantity::Size, "there was no depletion")
        }
        Err(Failure::NotEstimable(why)) => Estimate::not_estimable(name, Quantity::Size, why),
    };
    let limits = size_limits(line, passes, &attempt, kind, task.level);
    let mut rows = vec![size.with_limits(kind, task.level, limits)];
    rows.extend(attempt.map(|fit| rate_row(line, passes, &fit, task.level)));
    rows
}

/// Whether the size is the catch, but for the rounding of a regression.
fn is_whole_catch(fit: &Fit, passes: &Passes) -> bool {
    (fit.size - passes.total()).abs() <= 1e-14 * passes.total()
}

/// The interval for the size, which holds the estimate and is never below the catch.
pub(super) fn size_limits(
    line: &Line,
    passes: &Passes,
    attempt: &Attempt,
    kind: Interval,
    level: Level,
) -> Limits {
    let total = passes.total();
    let limits = match (attempt, kind) {
        (Ok(_) | Err(Failure::NoDepletion), Interval::Likelihood) if defy_depletion(passes) => {
            Limits::new(total, f64::INFINITY)
        }
        (Err(Failure::NoDepletion), Interval::Likelihood) => {
            Limits::new((line.run.profile)(passes, level).lower, f64::INFINITY)
        }
        (Err(_), _) => Limits::NONE,
        (Ok(_), Interval::Likelihood) => (line.run.profile)(passes, level),
        (Ok(fit), Interval::LogNormal) => Limits::log_normal(fit.size, fit.se, total, level),
        (Ok(fit), Interval::T) => {
            let critical = t_critical(level.tail(), (line.run.df)(passes, fit.size));
            Limits::around(fit.size, fit.se, critical)
        }
        (Ok(fit), _) => Limits::normal(fit.size, fit.se, level),
    };
    match attempt {
        Ok(fit) if limits.exist() => {
            let size = if is_whole_catch(fit, passes) {
                total
            } else {
                fit.size
            };
            Limits::new(limits.lower.min(size), limits.upper.max(size)).at_least(total)
        }
        _ => limits.at_least(total),
    }
}

fn rate_row(line: &Line, passes: &Passes, fit: &Fit, level: Level) -> Estimate {
    let row = Estimate::new(line.method.name, fit.quantity, fit.rate).with_se(fit.rate_se);
    let certain = "the first pass took the whole catch";
    match fit.quantity {
        Quantity::Capture if fit.rate >= 1.0 => row.with_status(Status::Boundary, certain),
        Quantity::Capture => {
            let se = fit.rate_se / (fit.rate * (1.0 - fit.rate));
            let odds = Limits::normal(logit(fit.rate), se, level);
            let limits = Limits::new(logistic(odds.lower), logistic(odds.upper));
            row.with_limits(Interval::Logit, level, limits)
        }
        _ if fit.rate.is_infinite() => row.with_status(Status::Unbounded, certain),
        _ => {
            let critical = t_critical(level.tail(), (line.run.df)(passes, fit.size));
            let limits = Limits::around(fit.rate, fit.rate_se, critical);
            row.with_limits(Interval::T, level, limits.at_least(0.0))
        }
    }
}
