//! Each estimator's standard error and interval.

use super::exact::{self, Tails};
use super::{Census, Run, Tuning, likelihood, resample};
use crate::interval::{Level, Limits};
use crate::method::Estimator;
use crate::numeric::distributions::poisson_at_most;
use crate::numeric::roots;
use crate::task::Task;
use crate::{Interval, Result};

/// From this many recaptures on, the textbooks give Schnabel's estimate a t interval.
const MANY_RECAPTURES: f64 = 50.0;

/// What an estimator's own interval is computed from.
pub(crate) struct Context<'a> {
    pub census: &'a Census<'a>,
    pub tuning: &'a Tuning,
    pub size: f64,
    pub level: Level,
    pub seed: u64,
}

/// The standard error, the kind of interval and its limits.
pub(super) fn of(
    line: &Estimator<Run>,
    census: &Census,
    tuning: &Tuning,
    task: &Task,
) -> Result<(f64, Interval, Limits)> {
    let (resampled, kind, limits) = interval(line, census, tuning, task, task.seed)?;
    let estimate = |census: &Census| line.run.size(census, tuning);
    let se = match (resampled, line.run.se) {
        (Some(se), _) if kind == Interval::Jackknife => se,
        (_, Some(formula)) => formula(census, tuning, estimate(census)),
        (Some(se), None) => se,
        (None, None) => resample::bootstrap(census, estimate, task, task.seed)?.0,
    };
    Ok((se, kind, limits))
}

/// The interval alone, for simulations; `seed` is that of any bootstrap.
pub(crate) fn limits(
    line: &Estimator<Run>,
    census: &Census,
    tuning: &Tuning,
    task: &Task,
    seed: u64,
) -> Result<(Interval, Limits)> {
    interval(line, census, tuning, task, seed).map(|(_, kind, limits)| (kind, limits))
}

/// The interval asked for, or else the method's usual one, or else the best that the data allow;
/// and the standard error if it came from resampling.
fn interval(
    line: &Estimator<Run>,
    census: &Census,
    tuning: &Tuning,
    task: &Task,
    seed: u64,
) -> Result<(Option<f64>, Interval, Limits)> {
    let estimate = |census: &Census| line.run.size(census, tuning);
    let (size, level) = (estimate(census), task.level);
    let context = Context {
        census,
        tuning,
        size,
        level,
        seed,
    };
    let usual = match line.method.intervals[0] {
        Interval::Poisson if census.recaptured >= MANY_RECAPTURES => Interval::T,
        kind => kind,
    };
    let asked = task
        .interval
        .filter(|kind| line.method.intervals.contains(kind));
    let kinds = asked.into_iter().chain([usual, Interval::Exact]);
    for kind in kinds.filter(|&kind| !size.is_nan() && suits(kind, census)) {
        let resampled = |(se, limits): (f64, Limits)| (Some(se), limits);
        let (se, limits) = match kind {
            Interval::Bootstrap => resampled(resample::bootstrap(census, estimate, task, seed)?),
            Interval::Jackknife => resampled(resample::jackknife(census, estimate, task)?),
            _ => (
                None,
                (line.run.own_limits)(kind, &context)
                    .unwrap_or_else(|| shared(kind, line, &context)),
            ),
        };
        // Raised to the number seen, an interval that lies under it would claim certainty.
        let is_too_low = limits.lower < census.seen && limits.upper <= census.seen;
        if is_usable(kind, limits) && !is_too_low {
            return Ok((se, kind, limits.at_least(census.seen)));
        }
    }
    let limits = if size.is_nan() {
        Limits::NONE
    } else {
        likelihood::limits(census, level)
    };
    Ok((None, Interval::Likelihood, limits))
}

/// With no recaptures, only the intervals that then have no upper limit make sense.
pub(crate) fn suits(kind: Interval, census: &Census) -> bool {
    use Interval::{Binomial, Exact, Likelihood, MidP, Poisson};
    census.recaptured > 0.0 || matches!(kind, Exact | MidP | Likelihood | Poisson | Binomial)
}

/// An interval of no width is a failure, unless it comes from the probabilities themselves.
pub(crate) fn is_usable(kind: Interval, limits: Limits) -> bool {
    use Interval::{Credible, Exact, Likelihood, MidP};
    limits.exist()
        && (limits.upper > limits.lower * (1.0 + 1e-12)
            || matches!(kind, Exact | MidP | Likelihood | Credible))
}

fn shared(kind: Interval, line: &Estimator<Run>, context: &Context) -> Limits {
    let &Context {
        census,
        tuning,
        size,
        level,
        ..
    } = context;
    let se = || {
        line.run
            .se
            .map_or(f64::NAN, |formula| formula(census, tuning, size))
    };
    match kind {
        Interval::Exact => exact::limits(census, Tails::Whole, level),
        Interval::MidP => exact::limits(census, Tails::MidP, level),
        Interval::Likelihood => likelihood::limits(census, level),
        Interval::Poisson => {
            Limits::garwood(census.recaptured, level).dividing(census.caught_by_marked)
        }
        Interval::PoissonQuantile => {
            poisson_quantiles(census.recaptured, level).dividing(census.caught_by_marked)
        }
        Interval::T => resample::reciprocal_t(size, se(), census.samples as f64, level),
        Interval::Normal => Limits::normal(size, se(), level),
        Interval::LogNormal => Limits::log_normal(size, se(), census.seen, level),
        _ => Limits::NONE,
    }
}

fn poisson_quantiles(mean: f64, level: Level) -> Limits {
    let quantile = |share: f64, deviations: f64| {
        let reaches = |count: f64| poisson_at_most(count, mean) >= share;
        roots::first_whole(reaches, 0.0, mean + deviations * mean.sqrt()).unwrap_or(f64::NAN)
    };
    Limits::new(
        quantile(level.tail(), -level.z()),
        quantile(1.0 - level.tail(), level.z()),
    )
}
