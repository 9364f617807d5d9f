//! Each estimator's standard error and interval.

use super::exact::{self, Tails};
use super::{Census, Run, Tuning, likelihood, resample};
use crate::inference::{Finding, IntervalChoice, IntervalEstimate, Value};
use crate::interval::{Level, Limits};
use crate::method::Estimator;
use crate::numeric::distributions::poisson_at_most;
use crate::numeric::roots;
use crate::task::Task;
use crate::{Estimate, Interval, Result};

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

/// One estimator's row, with its standard error and interval.
pub(super) fn row(
    line: &Estimator<Run>,
    census: &Census,
    tuning: &Tuning,
    task: &Task,
) -> Result<Estimate> {
    let estimate = |census: &Census| line.run.value(census, tuning);
    let value = estimate(census);
    let (interval, resampled) = interval(line, value, census, tuning, task, task.seed)?;
    let se = match (
        value.estimate(),
        interval.map(|found| found.kind),
        line.run.se,
    ) {
        (None, ..) => None,
        (_, Some(Interval::Jackknife), _) | (_, Some(Interval::Bootstrap), None) => resampled,
        (Some(size), _, Some(formula)) => Some(formula(census, tuning, size)),
        (_, _, None) => resample::bootstrap(census, estimate, task, task.seed)?.0,
    };
    Ok(Finding::size(value.with_se(se), census.seen).row(line.method.name, interval))
}

/// The limits alone, for simulations; `seed` is that of any bootstrap.
pub(crate) fn limits(
    line: &Estimator<Run>,
    census: &Census,
    tuning: &Tuning,
    task: &Task,
    seed: u64,
) -> Result<Limits> {
    let value = line.run.value(census, tuning);
    let (interval, _) = interval(line, value, census, tuning, task, seed)?;
    Ok(interval.map_or(Limits::NONE, |interval| interval.limits))
}

/// The interval asked for, or else the method's usual one, or else the best that the data allow;
/// and the standard error if it came from resampling.
fn interval(
    line: &Estimator<Run>,
    value: Value,
    census: &Census,
    tuning: &Tuning,
    task: &Task,
    seed: u64,
) -> Result<(Option<IntervalEstimate>, Option<f64>)> {
    let Some(size) = value.extended() else {
        return Ok((None, None));
    };
    let (estimate, level) = (|census: &Census| line.run.value(census, tuning), task.level);
    let context = Context {
        census,
        tuning,
        size,
        level,
        seed,
    };
    let se = || line.run.se.map(|formula| formula(census, tuning, size));
    let shared = |kind: Interval| match kind {
        Interval::T => se().map_or(Limits::NONE, |se| {
            resample::reciprocal_t(size, se, census.samples as f64, level)
        }),
        Interval::Normal | Interval::LogNormal => {
            Finding::size(value.with_se(se()), census.seen).wald(kind, level)
        }
        _ => from_counts(kind, census, level),
    };
    let usual = match line.method.intervals[0] {
        Interval::Poisson if census.recaptured >= MANY_RECAPTURES => Interval::T,
        kind => kind,
    };
    let (fallbacks, mut resampled) = ([usual, Interval::Exact], None);
    let choice = IntervalChoice::new(task, line.method.intervals).always();
    let found = first_usable(choice.otherwise(&fallbacks), census, |kind| {
        let limits;
        (resampled, limits) = match kind {
            Interval::Bootstrap => resample::bootstrap(census, estimate, task, seed)?,
            Interval::Jackknife => resample::jackknife(census, size, estimate, task)?,
            _ => (
                None,
                (line.run.own_limits)(kind, &context).unwrap_or_else(|| shared(kind)),
            ),
        };
        Ok(limits)
    })?;
    let last_resort = || {
        IntervalEstimate::new(
            Interval::Likelihood,
            level,
            likelihood::limits(census, level),
        )
    };
    Ok((found.or_else(last_resort), resampled))
}

/// The first interval of `choice` that makes sense for these counts, raised to the number seen.
pub(crate) fn first_usable(
    choice: IntervalChoice,
    census: &Census,
    mut limits: impl FnMut(Interval) -> Result<Limits>,
) -> Result<Option<IntervalEstimate>> {
    use Interval::{Binomial, Credible, Exact, Likelihood, MidP, Poisson};
    choice.first(|kind| {
        // With no recaptures, only the intervals that then have no upper limit make sense.
        let can_be_endless = matches!(kind, Exact | MidP | Likelihood | Poisson | Binomial);
        if census.samples == 0 || (census.recaptured == 0.0 && !can_be_endless) {
            return Ok(Limits::NONE);
        }
        let limits = limits(kind)?;
        // An interval of no width is a failure, unless it comes from the probabilities themselves.
        let is_usable = limits.upper > limits.lower * (1.0 + 1e-12)
            || matches!(kind, Exact | MidP | Likelihood | Credible);
        // Raised to the number seen, an interval that lies under it would claim certainty.
        let is_too_low = limits.lower < census.seen && limits.upper <= census.seen;
        Ok(if is_usable && !is_too_low && limits.exist() {
            limits.at_least(census.seen)
        } else {
            Limits::NONE
        })
    })
}

/// The intervals that rest on the counts alone, and so are the same for every estimator.
pub(crate) fn from_counts(kind: Interval, census: &Census, level: Level) -> Limits {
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
        // Only methods for the same marks at large in every sample offer it.
        Interval::Binomial => Limits::clopper_pearson(census.recaptured, census.caught, level)
            .dividing(census.most_marked),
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
