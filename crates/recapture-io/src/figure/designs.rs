//! The charts that come from a design's own tables.

use recapture::{Cell, Outcome, words};

use super::analysis::{estimate_key, interval_name};
use super::axis::Axis;
use super::canvas::{BLUE, INK, PALE_BLUE, PALEST_BLUE, Pen, Point, RED};
use super::chart::{Chart, Combination, HeatMap, Mark, Plot, Range, Sets};
use super::{column, gathered, label, points};

/// The most combinations of lists that are drawn.
const MAX_COMBINATIONS: usize = 31;

fn population_axis() -> Axis {
    Axis::new("Population").whole().log_if_wide()
}

/// A plot against the population's size, with the recommended interval shaded.
fn against_population(outcome: &Outcome, up: Axis) -> Plot {
    let plot = Plot::new(population_axis(), up.including([0.0]));
    let size = outcome.population();
    match size.zip(size.and_then(|size| size.lower)) {
        Some((size, lower)) => {
            let end = if size.upper.is_none() {
                ", with no upper limit"
            } else {
                ""
            };
            let name = interval_name([size]).unwrap_or_default();
            let key = format!("{name} ({}){end}", size.method);
            plot.with(key, Pen::new(PALEST_BLUE), Mark::Stretch(lower, size.upper))
        }
        None => plot,
    }
}

pub(super) fn likelihood(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let logs = points(outcome.table("likelihood")?, "population", "log_likelihood");
    let curve: Vec<Point> = logs.iter().map(|(size, log)| (*size, log.exp())).collect();
    curve.first()?;
    let plot = against_population(outcome, Axis::new("Relative likelihood").including([1.0]));
    let mut plot = plot.with("", Pen::new(BLUE), Mark::Line(curve));
    if let Some(top) = summit(&logs) {
        let key = format!("maximum, near {}", words::size(top));
        plot = plot.with(key, Pen::dashed(RED), Mark::Vertical(top));
    }
    Some(plot.boxed())
}

/// Where a curve is highest: the top of the parabola through its highest point and its
/// neighbours. A curve that is still rising at its end has no such place.
fn summit(curve: &[Point]) -> Option<f64> {
    let top = (0..curve.len()).max_by(|&a, &b| curve[a].1.total_cmp(&curve[b].1))?;
    let (middle, right) = (curve[top], *curve.get(top + 1)?);
    let Some(left) = top.checked_sub(1).map(|before| curve[before]) else {
        return Some(middle.0);
    };
    let rise = (middle.1 - left.1) / (middle.0 - left.0);
    let fall = (middle.1 - right.1) / (right.0 - middle.0);
    let place = left.0.midpoint(middle.0) + (right.0 - left.0) / 2.0 * rise / (rise + fall);
    Some(if place.is_finite() { place } else { middle.0 })
}

pub(super) fn posterior(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("posterior")?;
    let rows = table
        .column("method")?
        .zip(points(table, "population", "density"));
    let mut plot = against_population(outcome, Axis::new("Posterior density"));
    for (index, (method, rows)) in gathered(rows, |(method, _)| label(method))
        .into_iter()
        .enumerate()
    {
        let curve = rows.into_iter().map(|(_, point)| point).collect();
        plot = plot.with(method, Pen::series(index), Mark::Line(curve));
    }
    Some(plot.boxed())
}

pub(super) fn marked_share(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("samples")?;
    let (marked, caught) = (column(table, "marked"), column(table, "caught"));
    let shares = |name: &str| -> Vec<Point> {
        let rows = marked.iter().zip(&caught).zip(column(table, name));
        let share = |((marked, caught), count): ((&Option<f64>, &Option<f64>), Option<f64>)| {
            Some(((*marked)?, count? / caught.filter(|&caught| caught > 0.0)?))
        };
        rows.filter_map(share).collect()
    };
    let mut expected = shares("expected");
    expected.sort_by(|a, b| a.0.total_cmp(&b.0));
    let across = Axis::new("Marked animals at large (M)")
        .whole()
        .including([0.0]);
    let up = Axis::new("Share of the catch marked (R/C)")
        .percent()
        .including([0.0, 0.01]);
    let plot = Plot::new(across, up)
        .with("expected", Pen::new(RED), Mark::Line(expected))
        .with(
            "samples",
            Pen::new(BLUE),
            Mark::Points(shares("recaptured")),
        );
    Some(plot.boxed())
}

pub(super) fn running(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("samples")?;
    let [values, lowers, uppers] = ["estimate", "lower", "upper"].map(|name| column(table, name));
    let ranges = values.into_iter().zip(lowers).zip(uppers);
    let ranges = ranges.map(|((value, lower), upper)| Range {
        value,
        lower,
        upper,
    });
    let ranges: Vec<(f64, Range)> = (1..).map(f64::from).zip(ranges).collect();
    ranges.iter().find_map(|(_, range)| range.values().next())?;
    let key = format!("running {}", estimate_key(&outcome.estimates));
    let mut plot = Plot::new(Axis::new("Sample").whole(), population_axis());
    if let Some(size) = outcome.population().and_then(|size| size.estimate) {
        plot = plot.with("final estimate", Pen::dashed(RED), Mark::Horizontal(size));
    }
    Some(plot.with(key, Pen::new(BLUE), Mark::Ranges(ranges)).boxed())
}

pub(super) fn recoveries(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("recoveries")?;
    // The last row holds the numbers examined, and the first two columns the releases.
    let (_, releases) = table.rows.split_last()?;
    let counts = |row: &Vec<Cell>| {
        row.iter()
            .skip(2)
            .map(|cell| cell.number().unwrap_or(0.0))
            .collect()
    };
    let chart = HeatMap {
        titles: ["Release stratum", "Recovery stratum", "Marks recovered"],
        rows: releases
            .iter()
            .filter_map(|row| row.first())
            .map(label)
            .collect(),
        columns: table.columns.get(2..)?.to_vec(),
        counts: releases.iter().map(counts).collect(),
    };
    Some(chart.boxed())
}

pub(super) fn frequencies(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("frequencies")?;
    let [observed, fitted] = ["observed", "fitted"].map(|name| points(table, "times_caught", name));
    // A long study has a long tail of frequencies that no animal reached.
    let reached = observed
        .iter()
        .chain(&fitted)
        .filter(|(_, animals)| *animals >= 0.5);
    let last = reached.map(|(times, _)| times + 1.0).reduce(f64::max)?;
    let bars = observed.iter().filter(|(times, _)| *times <= last);
    let bars = bars.map(|&(times, animals)| [times - 0.4, times + 0.4, animals]);
    let fitted = fitted.into_iter().filter(|(times, _)| *times <= last);
    let plot = Plot::new(
        Axis::new("Times caught").whole(),
        Axis::new("Animals").whole(),
    )
    .with("observed", Pen::new(PALE_BLUE), Mark::Bars(bars.collect()))
    .with(
        "fitted",
        Pen {
            dashes: "",
            ..Pen::series(1)
        },
        Mark::Series(fitted.collect()),
    );
    Some(plot.boxed())
}

pub(super) fn depletion(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("passes")?;
    let [observed, fitted] =
        ["catch_per_effort", "fitted"].map(|name| points(table, "previous_catch", name));
    let has_effort = column(table, "effort")
        .iter()
        .flatten()
        .any(|&effort| effort != 1.0);
    let up = Axis::new(if has_effort {
        "Catch per unit of effort"
    } else {
        "Catch"
    });
    let across = Axis::new("Total caught in earlier passes").whole();
    let mut plot = Plot::new(across, up.including([0.0]));
    let size = outcome.population().and_then(|size| size.estimate);
    if let Some((size, &last)) = size.zip(fitted.last()) {
        let key = format!("population, {}", words::size(size));
        plot = plot
            .with("", Pen::dashed(RED), Mark::Line(vec![last, (size, 0.0)]))
            .with(
                key,
                Pen {
                    shape: 1,
                    ..Pen::new(INK)
                },
                Mark::Points(vec![(size, 0.0)]),
            );
    }
    let plot = plot.with("fitted", Pen::new(RED), Mark::Line(fitted)).with(
        "passes",
        Pen::new(BLUE),
        Mark::Points(observed),
    );
    Some(plot.boxed())
}

pub(super) fn overlaps(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let table = outcome.table("overlaps")?;
    // From the right, since a list may be called "people" too.
    let lists = table.columns.iter().rposition(|name| name == "people")?;
    let combination = |row: &Vec<Cell>| {
        Some(Combination {
            is_in: row
                .iter()
                .take(lists)
                .map(|cell| cell.number() == Some(1.0))
                .collect(),
            count: row.get(lists)?.number()?,
            fitted: row.get(lists + 1).and_then(Cell::number),
        })
    };
    let mut combinations: Vec<Combination> = table.rows.iter().filter_map(combination).collect();
    combinations.retain(|row| row.is_in.contains(&true));
    combinations.sort_by(|a, b| b.count.total_cmp(&a.count));
    let mut title = "Number on exactly these lists".to_owned();
    if combinations.len() > MAX_COMBINATIONS {
        title += &format!(" (the {MAX_COMBINATIONS} most common combinations)");
        combinations.truncate(MAX_COMBINATIONS);
    }
    let chart = Sets {
        axis: Axis::new(title).whole(),
        names: table.columns[..lists].to_vec(),
        combinations,
    };
    Some(chart.boxed())
}
