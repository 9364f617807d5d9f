//! The engine of `simulate` and `--stress`, which knows a design by its definition alone.

mod comparison;
mod coverage;
pub(crate) mod exact;
mod grid;
mod results;
mod settings;
mod stress;
mod tally;

use std::ops::Range;

use crate::analysis::SCHEMA;
use crate::definition::{Draw, Registry};
use crate::interval::Level;
use crate::study::Study;
use crate::task::{self, on_threads};
use crate::{Cell, Error, Options, Result, Table, recorded, words};
use comparison::{Batch, Comparison};
use grid::Point;
pub use results::{Histogram, MonteCarloErrors, Performance, Simulation};
pub(crate) use settings::{preset_names, settings};
pub(crate) use stress::stress;

/// The most work that one call takes on, by the models' own rough costs.
const MAX_HOURS: f64 = 10.0;

const MAX_ROWS: usize = 50_000;

/// The most lines of per-replicate estimates.
const MAX_LINES: f64 = 5e6;

const MAX_FIRST_REPLICATE: u64 = 1_000_000_000_000_000;

/// How many estimates a row lists, and how many all rows list together.
const LISTED: (usize, usize) = (1_000, 24_000);

pub(crate) fn simulate(registry: Registry, options: &Options) -> Result<Simulation> {
    let (title, points) = grid::points(registry, options)?;
    let job = Job::new(&points, options)?;
    let columns: usize = job.comparisons.iter().map(Comparison::columns).sum();
    let listed = Some(LISTED.0.min(LISTED.1 / columns.max(1))).filter(|&count| count >= 100);
    let mut results = Vec::new();
    on_threads(options, || {
        for (point, comparison, numbers) in job.parts() {
            for mut row in comparison.rows(numbers, listed.unwrap_or(0))? {
                row.scenario.clone_from(&point.name);
                row.values = point.scenario.cells(point.definition.settings);
                results.push(row);
            }
        }
        Ok(())
    })?;
    let is_coverage = options
        .get("preset")
        .is_some_and(|name| name.eq_ignore_ascii_case(grid::COVERAGE));
    Ok(Simulation {
        schema: SCHEMA,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        title,
        options: recorded(options),
        seed: task::seed(options)?,
        replicates: points
            .iter()
            .map(|point| point.replicates)
            .max()
            .unwrap_or(0),
        first_replicate: job.first + 1,
        level: Level::from_options(options)?.share(),
        axes: axes(&results),
        notes: job.notes(),
        tables: is_coverage
            .then(|| coverage::summary(&results))
            .into_iter()
            .collect(),
        results,
    })
}

pub(crate) fn study(registry: Registry, options: &Options) -> Result<Study> {
    let (_, points) = grid::points(registry, options)?;
    let [point] = &points[..] else {
        return Err(Error::usage(format!(
            "there are {} scenarios, and a data set comes from one",
            points.len()
        ))
        .with_remedy("Give each key one value, or choose with --scenario NAME."));
    };
    check_work(point.mechanism.cost())?;
    let mut draw = Draw::empty();
    comparison::draw_replicate(
        point.mechanism.as_ref(),
        task::seed(options)?,
        first(options)?,
        &mut draw,
    )?;
    Ok(draw.study)
}

pub(crate) fn estimates(
    registry: Registry,
    options: &Options,
    mut take: impl FnMut(Table) + Send,
) -> Result<()> {
    let (_, points) = grid::points(registry, options)?;
    let job = Job::new(&points, options)?;
    let lines = |(point, comparison, _): (&Point, &Comparison, _)| {
        (point.replicates * comparison.columns()) as f64
    };
    if job.parts().map(lines).sum::<f64>() > MAX_LINES {
        return Err(Error::usage(format!(
            "the estimates would fill more than {} lines",
            words::size(MAX_LINES)
        ))
        .with_remedy("Write them in parts, with --replicates and --first-replicate."));
    }
    on_threads(options, || {
        job.parts().try_for_each(|(point, comparison, numbers)| {
            comparison.run(
                numbers,
                |batch| batch,
                |batch| take(lines_of(&batch, point, comparison)),
            )
        })
    })
}

fn lines_of(batch: &Batch, point: &Point, comparison: &Comparison) -> Table {
    let columns = [
        "scenario",
        "replicate",
        "method",
        "quantity",
        "at",
        "truth",
        "estimate",
        "lower",
        "upper",
    ];
    let mut table = Table::new("estimates", columns);
    let mut columns: Vec<_> = (0..comparison.columns())
        .map(|column| batch.column(column))
        .collect();
    for number in batch.numbers.clone() {
        for (column, (truth, answer)) in columns.iter_mut().filter_map(Iterator::next).enumerate() {
            let (variant, estimand) = comparison.heading(column);
            let labels: [Cell; 5] = [
                point.name.as_str().into(),
                (number + 1).into(),
                variant.label.as_str().into(),
                estimand.quantity.name().into(),
                estimand.at.as_deref().into(),
            ];
            let numbers = [
                truth,
                answer.estimate,
                answer.limits.lower,
                answer.limits.upper,
            ];
            table.push(labels.into_iter().chain(numbers.map(Cell::from)));
        }
    }
    table
}

/// Scenarios with their methods, found to be within the limits.
struct Job<'a> {
    points: &'a [Point],
    comparisons: Vec<Comparison<'a>>,
    /// The first replicate's number, from 0.
    first: u64,
}

impl<'a> Job<'a> {
    fn new(points: &'a [Point], options: &Options) -> Result<Self> {
        let (mut comparisons, mut rows, mut work) = (Vec::new(), 0, 0.0);
        for point in points {
            let comparison = Comparison::of(point, task::seed(options)?)?;
            rows += comparison.columns();
            if rows > MAX_ROWS {
                return Err(Error::usage(format!(
                    "the results would have more than {} rows",
                    words::count(MAX_ROWS as u64)
                ))
                .with_remedy("Ask for fewer scenarios or methods."));
            }
            work += comparison.cost() * point.replicates as f64;
            comparisons.push(comparison);
        }
        check_work(work)?;
        options
            .watcher()
            .add_steps(points.iter().map(|point| point.replicates as u64).sum());
        let first = first(options)?;
        Ok(Self {
            points,
            comparisons,
            first,
        })
    }

    /// Each scenario with its methods and the numbers of its replicates.
    fn parts(&self) -> impl Iterator<Item = (&Point, &Comparison<'a>, Range<u64>)> {
        (self.points.iter().zip(&self.comparisons)).map(|(point, comparison)| {
            (
                point,
                comparison,
                self.first..self.first + point.replicates as u64,
            )
        })
    }

    fn notes(&self) -> Vec<String> {
        let kept = (self
            .parts()
            .map(|(point, comparison, _)| (point.replicates, comparison.replicates_kept())))
        .filter_map(|(replicates, kept)| (kept < replicates).then_some(kept));
        let note = |kept: usize| {
            let kept = words::count(kept as u64);
            format!(
                "Medians, quantiles and histograms rest on the first {kept} replicates; other figures on all."
            )
        };
        kept.min().map(note).into_iter().collect()
    }
}

fn first(options: &Options) -> Result<u64> {
    Ok(options
        .whole("first-replicate", 1..=MAX_FIRST_REPLICATE)?
        .map_or(0, |number| number - 1))
}

/// Refuses work that would take more than [`MAX_HOURS`] on one core.
fn check_work(microseconds: f64) -> Result<()> {
    let hours = microseconds / 3.6e9;
    if hours <= MAX_HOURS {
        return Ok(());
    }
    Err(Error::usage(format!(
        "the simulation would take about {} hours on one core, and the limit is {MAX_HOURS}",
        words::size(hours)
    ))
    .with_remedy(
        "Ask for fewer replicates or scenarios, or for a quicker --interval, \
         or run it in parts with --first-replicate.",
    ))
}

/// The keys that have different values in two scenarios of one design.
fn axes(results: &[Performance]) -> Vec<String> {
    let mut axes: Vec<String> = Vec::new();
    for pair in results
        .windows(2)
        .filter(|pair| pair[0].design == pair[1].design)
    {
        for key in pair[0].values.keys().chain(pair[1].values.keys()) {
            if pair[0].values.get(key) != pair[1].values.get(key) && !axes.contains(key) {
                axes.push(key.clone());
            }
        }
    }
    // Later keys change faster, and so were found first.
    axes.reverse();
    axes
}
