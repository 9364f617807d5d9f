//! Stepwise choice of the pairs of lists that depend on each other, made for tables with empty
//! overlaps (Chan, Silverman and Vincent 2021).
//!
//! A pair outside the model is judged by the number on both its lists, o, against a Poisson count X
//! with the fitted mean:
//!
//! ```text
//! p = min(P(X ≤ o), P(X ≥ o))
//! ```
//!
//! The pair with the smallest p enters, if that is under the threshold and leaves the model with a
//! finite estimate. The bootstrap makes the whole choice again in every replicate.

use super::bootstrap;
use super::cells::{Cells, pairs};
use super::existence::Support;
use super::loglinear::LogLinear;
use super::mle::PoissonMle;
use super::terms::Hierarchy;
use super::{Job, Results};
use crate::inference::{Failure, Value};
use crate::numeric::distributions::{normal_cdf, poisson_at_least, poisson_at_most};
use crate::numeric::special::divergence;
use crate::{Interval, Result, Table, words};

pub(super) const NAME: &str = "sparse";

/// Above this mean the Poisson tails take long to sum, and the deviance gives them as well.
const LARGE_MEAN: f64 = 1e6;

/// A pair, as it looked before it entered the model.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub pair: usize,
    expected: f64,
    p: f64,
}

pub(super) fn run(job: &Job, results: &mut Results) -> Result<()> {
    let (cells, threshold) = (job.cells, job.settings.threshold);
    let (fitted, steps) = select(cells, threshold, None);
    let value = fitted.point(cells);
    let is_ordinary = matches!(value, Value::Known { .. });
    let row = if is_ordinary && job.intervals.kinds().next() == Some(Interval::Bootstrap) {
        let start = LogLinear::new(cells, Hierarchy::independence(cells.lists), None).fit;
        bootstrap::row(NAME, value, job, |patterns| {
            let cells = Cells::new(cells.lists, patterns);
            match select(&cells, threshold, Some(&start)).0.point(&cells) {
                // Overlaps that say nothing of the unseen set no upper limit either.
                Value::Missing(Failure::NotEstimable(reason)) => Value::unbounded(reason),
                value => value,
            }
        })?
    } else {
        fitted.row(NAME, job)?
    };
    if is_ordinary && cells.lists > 2 && !job.task.is_replicate() {
        results.outcome.notes.push(note(&steps, job));
        let table = (!steps.is_empty()).then(|| dependence(&steps, &fitted.fit, job));
        results.outcome.tables.extend(table);
    }
    results.outcome.models.push(fitted.summary(NAME, job));
    results.add_fit(row, fitted, job);
    Ok(())
}

/// `near` is the fit of independence to a similar table, from which to start.
pub(super) fn select(
    cells: &Cells,
    threshold: f64,
    near: Option<&PoissonMle>,
) -> (LogLinear, Vec<Step>) {
    let mut current = LogLinear::new(cells, Hierarchy::independence(cells.lists), near);
    let mut steps = Vec::new();
    while let Some((step, model, support)) = next_step(cells, &current, threshold) {
        let fit = PoissonMle::new(cells, support, Some(&current.fit));
        current = LogLinear { model, fit };
        steps.push(step);
    }
    (current, steps)
}

fn next_step(
    cells: &Cells,
    current: &LogLinear,
    threshold: f64,
) -> Option<(Step, Hierarchy, Support)> {
    current.fit.unseen()?;
    let outside = pairs(cells.lists).filter(|pair| !current.model.interactions().contains(pair));
    let mut candidates: Vec<Step> = outside
        .filter_map(|pair| {
            let expected = current.fit.totals[pair];
            let p = tail_under(threshold, cells.totals[pair], expected)?;
            Some(Step { pair, expected, p })
        })
        .collect();
    while let Some(least) = candidates.iter().map(|step| step.p).reduce(f64::min) {
        // Of pairs that differ only by rounding, the first in canonical order goes first.
        let first = (candidates.iter()).position(|step| step.p <= least * (1.0 + 1e-9))?;
        let step = candidates.remove(first);
        let model = current.model.toggled(step.pair);
        let support = Support::new(cells, &model);
        if support.is_regular {
            return Some((step, model, support));
        }
    }
    None
}

/// The smaller Poisson tail at `observed`, if that is under `threshold`.
pub(super) fn tail_under(threshold: f64, observed: f64, mean: f64) -> Option<f64> {
    // Neither tail is below the deviance's normal tail, which clears most pairs at little cost.
    let floor = normal_cdf(-(2.0 * divergence(observed, mean)).sqrt());
    let p = if floor >= threshold || mean > LARGE_MEAN {
        floor
    } else {
        smaller_tail(observed, mean)
    };
    (p < threshold).then_some(p)
}

fn smaller_tail(observed: f64, mean: f64) -> f64 {
    if observed < mean - 1.0 {
        poisson_at_most(observed, mean)
    } else if observed > mean + 1.0 {
        poisson_at_least(observed, mean)
    } else {
        poisson_at_most(observed, mean).min(poisson_at_least(observed, mean))
    }
}

fn note(steps: &[Step], job: &Job) -> String {
    let threshold = job.settings.threshold;
    match steps.len() {
        0 => format!("{NAME} found no pair of lists that depend on each other (p < {threshold})."),
        count => format!(
            "{NAME} allows for {} of lists that depend on each other (p < {threshold}).",
            words::counted(count as u64, "pair")
        ),
    }
}

/// The pairs chosen, in order.
fn dependence(steps: &[Step], fit: &PoissonMle, job: &Job) -> Table {
    let columns = ["lists", "on_both", "expected", "p", "odds_ratio", "meaning"];
    let mut table = Table::new("dependence", columns).shown("Lists that depend on each other");
    for step in steps {
        let odds_ratio = fit.coefficient(step.pair).map_or(0.0, f64::exp);
        let meaning = match odds_ratio {
            0.0 => "they share nobody",
            ..1.0 => "being on one makes the other less likely",
            _ => "being on one makes the other more likely",
        };
        table.push([
            job.named(step.pair).into(),
            job.cells.totals[step.pair].into(),
            step.expected.into(),
            step.p.into(),
            odds_ratio.into(),
            meaning.into(),
        ]);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::lists::testing::cells;
    use crate::numeric::assert_close;

    fn chosen(people: &[u64], threshold: f64) -> (Vec<usize>, f64) {
        let cells = cells(people);
        let (fitted, steps) = select(&cells, threshold, None);
        (
            steps.iter().map(|step| step.pair).collect(),
            fitted.point(&cells).estimate().unwrap(),
        )
    }

    #[test]
    fn a_dependent_pair_is_found_unless_the_threshold_is_zero() {
        // 1,500 people, a fifth of them on C, and an odds ratio of 4 between A and B.
        let people = [200, 200, 200, 150, 50, 50, 50];
        let (pairs, size) = chosen(&people, 0.02);
        assert_eq!(pairs, [0b011]);
        assert_close(size, 1500.0, 1e-9);
        assert_eq!(chosen(&people, 0.0).0, []);
    }

    #[test]
    fn a_pair_that_would_leave_no_estimate_is_passed_over() {
        // Only A and B overlap, so their pair is the most striking and must stay out.
        let (pairs, size) = chosen(&[100, 80, 40, 120, 0, 0, 0], 0.02);
        assert_eq!(pairs, [0b101, 0b110]);
        assert_close(size, 340.0 + 100.0 * 80.0 / 40.0, 1e-9);
    }

    #[test]
    fn the_tail_of_a_large_mean_joins_the_exact_one() {
        let mean = 1.001 * LARGE_MEAN;
        let exact = poisson_at_least(mean + 2500.0, mean);
        assert_close(tail_under(1.0, mean + 2500.0, mean).unwrap(), exact, 5e-3);
    }

    #[test]
    fn the_quick_bound_never_clears_a_pair_that_the_exact_tail_would_take() {
        for mean in [0.01, 0.3, 1.0, 2.5, 7.0, 40.0, 150.0] {
            for observed in (0..100).map(f64::from) {
                let exact = smaller_tail(observed, mean);
                assert_eq!(
                    tail_under(1.001 * exact + 1e-300, observed, mean),
                    Some(exact)
                );
            }
        }
    }
}
