//! The figures of a simulation.

use recapture::simulate::{Performance, Simulation};
use recapture::words;

use super::axis::Axis;
use super::canvas::{BLUE, GREY, INK, PALE_BLUE, Pen, Point, RED};
use super::chart::{Chart, Mark, Plot, Range, Row, Rows, Spread};
use super::{Figure, Panel, gathered, label};
use crate::write::view::{capitalised, writer};

/// The rows of each scenario, under its heading.
type Scenarios<'a> = [(String, Vec<&'a Performance>)];

/// One number that says how a method did.
struct Measure {
    name: &'static str,
    caption: &'static str,
    axis: fn() -> Axis,
    value: fn(&Performance) -> Option<f64>,
    /// The value to hope for, given the confidence level, and what to call it.
    ideal: fn(f64) -> (&'static str, f64),
}

const MEASURES: [Measure; 4] = [
    Measure {
        name: "bias",
        caption: "How far each method's mean estimate is from the truth.",
        axis: || Axis::new("Bias").percent(),
        value: |row| row.relative_bias,
        ideal: |_| ("no bias", 0.0),
    },
    Measure {
        name: "sd",
        caption: "How much each method's estimate varies from study to study.",
        axis: || Axis::new("Standard deviation"),
        value: |row| row.sd,
        ideal: |_| ("", 0.0),
    },
    Measure {
        name: "rmse",
        caption: "Each method's typical error, from bias and chance together.",
        axis: || Axis::new("Root mean squared error"),
        value: |row| row.rmse,
        ideal: |_| ("", 0.0),
    },
    Measure {
        name: "coverage",
        caption: "How often each method's interval holds the truth.",
        axis: || Axis::new("Coverage").percent(),
        value: |row| row.coverage,
        ideal: |level| ("stated level", level),
    },
];

pub(super) fn figures(simulation: &Simulation) -> Vec<Figure> {
    let mut scenarios = gathered(&simulation.results, |row| {
        heading([row.scenario.clone(), target(simulation, row)])
    });
    if let [(heading, _)] = &mut scenarios[..] {
        heading.clear();
    }
    let each = |draw: fn(&str, &[&Performance]) -> Vec<Panel>| {
        (scenarios.iter()).flat_map(move |(heading, rows)| draw(heading, rows))
    };
    let mut figures = vec![
        Figure::new(
            "boxes",
            "Each method's estimates against the truth. The box holds the middle half, with a line at the median; the whiskers hold 95%.",
            each(boxes),
        )
        .map(Figure::stacked),
        Figure::new("histogram", "How often each estimate came up.", each(histograms)),
        Figure::new(
            "versus",
            "One method against another. Each point is one simulated study.",
            each(|heading, rows| versus(heading, rows, "Estimate by", |rows| rows[0].estimates.clone())),
        ),
    ];
    if scenarios.len() > 1 {
        let rows: Vec<&Performance> = simulation.results.iter().collect();
        figures.push(Figure::new(
            "versus-mean",
            "One method's mean estimate against another's. Each point is one scenario.",
            versus("", &rows, "Mean of", |rows| {
                rows.iter().map(|row| row.mean).collect()
            }),
        ));
        figures.push(Figure::new(
            "versus-sd",
            "One method's standard deviation against another's. Each point is one scenario.",
            versus("", &rows, "Standard deviation of", |rows| {
                rows.iter().map(|row| row.sd).collect()
            }),
        ));
    }
    let key = grid_key(simulation);
    figures.extend(MEASURES.iter().map(|measure| {
        let panels = match key {
            Some(key) => along_grid(simulation, key, measure),
            None => by_scenario(&scenarios, measure, simulation.level),
        };
        Figure::new(measure.name, measure.caption, panels)
    }));
    figures.into_iter().flatten().collect()
}

fn heading(parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    parts.join(", ")
}

/// What a row estimates, unless that is what the first row does: `survival at 3`.
fn target(simulation: &Simulation, row: &Performance) -> String {
    match &row.at {
        Some(at) => format!("{} at {at}", row.quantity.label()),
        None if row.quantity == simulation.results[0].quantity => String::new(),
        None => row.quantity.label().to_owned(),
    }
}

fn estimate_axis(row: &Performance) -> Axis {
    Axis::new(format!("Estimate of {}", row.quantity.label()))
}

fn truth(row: &Performance) -> Option<(String, Pen, f64)> {
    let key = format!("truth, {}", writer(row.quantity)(row.truth?));
    Some((key, Pen::dashed(RED), row.truth?))
}

fn boxes(heading: &str, rows: &[&Performance]) -> Vec<Panel> {
    let row = |row: &&Performance| Row {
        name: row.method.clone(),
        spread: (row.quantiles).map_or(Spread::Missing("no estimates"), |points| {
            Spread::Box(points, row.mean)
        }),
        figures: match row.undefined {
            0.0 => String::new(),
            ..0.001 => "under 0.1% undefined".to_owned(),
            share => format!("{} undefined", words::percent(share)),
        },
    };
    let chart = Rows {
        axis: estimate_axis(rows[0]).log_if_wide(),
        rows: rows.iter().map(row).collect(),
        keys: Vec::new(),
        reference: truth(rows[0]),
    };
    vec![(heading.to_owned(), chart.boxed())]
}

fn bars(row: &Performance) -> Vec<[f64; 3]> {
    let bins = row.histogram.iter().flat_map(|histogram| {
        let edge = |bin: usize| histogram.start + bin as f64 * histogram.width;
        let counts = histogram.counts.iter().enumerate();
        counts.map(move |(bin, &count)| [edge(bin), edge(bin + 1), count as f64])
    });
    bins.collect()
}

/// A panel for each method, all on the same scales.
fn histograms(scenario: &str, rows: &[&Performance]) -> Vec<Panel> {
    let all: Vec<[f64; 3]> = rows.iter().flat_map(|row| bars(row)).collect();
    let panel = |row: &&Performance| {
        let histogram = row.histogram.as_ref()?;
        let across = estimate_axis(row).including(all.iter().flat_map(|bar| [bar[0], bar[1]]));
        let up = Axis::new("Simulated studies")
            .whole()
            .including(all.iter().map(|bar| bar[2]));
        let mut plot = Plot::new(across, up).with("", Pen::new(PALE_BLUE), Mark::Bars(bars(row)));
        if let Some((key, pen, truth)) = truth(row) {
            plot = plot.with(key, pen, Mark::Vertical(truth));
        }
        if let Some(mean) = row.mean {
            let key = format!("mean, {}", writer(row.quantity)(mean));
            plot = plot.with(
                key,
                Pen {
                    width: 1.2,
                    ..Pen::new(INK)
                },
                Mark::Vertical(mean),
            );
        }
        let method = match histogram.below + histogram.above {
            0 => row.method.clone(),
            outside => format!(
                "{} ({} in the tails not drawn)",
                row.method,
                words::count(outside)
            ),
        };
        Some((heading([scenario.to_owned(), method]), plot.boxed()))
    };
    rows.iter().filter_map(panel).collect()
}

/// Each later method against the first; `values` gives a method's numbers from its rows.
fn versus(
    heading: &str,
    rows: &[&Performance],
    title: &str,
    values: fn(&[&Performance]) -> Vec<Option<f64>>,
) -> Vec<Panel> {
    let methods = gathered(rows.iter().copied(), |row| row.method.clone());
    let [(first, first_rows), others @ ..] = &methods[..] else {
        return Vec::new();
    };
    let panel = |(method, rows): &(String, Vec<&Performance>)| {
        // Methods that were not run in the same scenarios cannot be paired.
        let cases = |rows: &[&Performance]| -> Vec<_> {
            rows.iter()
                .map(|row| (row.scenario.clone(), row.quantity, row.at.clone()))
                .collect()
        };
        let pairs = values(first_rows).into_iter().zip(values(rows));
        let points: Vec<Point> = pairs.filter_map(|(x, y)| x.zip(y)).collect();
        let all = points.iter().flat_map(|&(x, y)| [x, y]);
        let ends = [all.clone().reduce(f64::min)?, all.reduce(f64::max)?];
        let axis = |method: &str| Axis::new(format!("{title} {method}")).log_if_wide();
        let plot = Plot::new(axis(first), axis(method))
            .with(
                "equal",
                Pen::dashed(GREY),
                Mark::Line(ends.map(|end| (end, end)).to_vec()),
            )
            .with("", Pen::new(BLUE), Mark::Points(points));
        (cases(first_rows) == cases(rows)).then(|| (heading.to_owned(), plot.boxed()))
    };
    others.iter().filter_map(panel).collect()
}

/// The key of the grid that takes the most numbers, if one takes several.
fn grid_key(simulation: &Simulation) -> Option<&str> {
    let distinct = |key: &String| {
        let values = simulation
            .results
            .iter()
            .map(|row| row.values.get(key)?.number());
        let values: Option<Vec<f64>> = values.collect();
        gathered(values.unwrap_or_default(), f64::to_string).len()
    };
    let keys = simulation.axes.iter().rev().filter(|key| distinct(key) > 1);
    keys.max_by_key(|key| distinct(key)).map(String::as_str)
}

/// A line for each method along `key`, in a panel for each value of the other keys.
fn along_grid(simulation: &Simulation, key: &str, measure: &Measure) -> Vec<Panel> {
    let spoken = |key: &str| key.replace('_', " ");
    let others = |row: &&Performance| {
        let keys = simulation.axes.iter().filter(|other| *other != key);
        let values = keys
            .filter_map(|key| Some(format!("{} = {}", spoken(key), label(row.values.get(key)?))));
        heading(values.chain([target(simulation, row)]))
    };
    let point = |row: &&Performance| row.values.get(key)?.number().zip((measure.value)(row));
    let panel = |(heading, rows): (String, Vec<&Performance>)| {
        let all: Vec<Point> = rows.iter().filter_map(point).collect();
        all.first()?;
        let across = Axis::new(capitalised(&spoken(key))).log_if_wide();
        let across = if all.iter().all(|(x, _)| x.fract() == 0.0) {
            across.whole()
        } else {
            across
        };
        let (name, ideal) = (measure.ideal)(simulation.level);
        let mut plot = Plot::new(across, (measure.axis)()).with(
            name,
            Pen::thin(GREY),
            Mark::Horizontal(ideal),
        );
        for (index, (method, rows)) in gathered(rows, |row| row.method.clone())
            .into_iter()
            .enumerate()
        {
            let mut line: Vec<Point> = rows.iter().filter_map(point).collect();
            line.sort_by(|a, b| a.0.total_cmp(&b.0));
            plot = plot.with(method, Pen::series(index), Mark::Series(line));
        }
        Some((heading, plot.boxed()))
    };
    gathered(&simulation.results, others)
        .into_iter()
        .filter_map(panel)
        .collect()
}

/// Where the scenarios lie along no grid: a panel for each, with a row for each method.
fn by_scenario(scenarios: &Scenarios, measure: &Measure, level: f64) -> Vec<Panel> {
    let (name, ideal) = (measure.ideal)(level);
    let row = |row: &&Performance| Row {
        name: row.method.clone(),
        spread: match (measure.value)(row) {
            None => Spread::Missing("none"),
            value => Spread::Interval(
                Range {
                    value,
                    ..Range::default()
                },
                Pen::new(BLUE),
            ),
        },
        figures: String::new(),
    };
    let panel = |(heading, rows): &(String, Vec<&Performance>)| {
        rows.iter().find_map(|row| (measure.value)(row))?;
        let chart = Rows {
            axis: (measure.axis)(),
            rows: rows.iter().map(row).collect(),
            keys: Vec::new(),
            reference: Some((name.to_owned(), Pen::thin(GREY), ideal)),
        };
        Some((heading.clone(), chart.boxed()))
    };
    scenarios.iter().filter_map(panel).collect()
}
