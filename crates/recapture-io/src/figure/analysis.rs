//! The figures of an analysis, and those among them that draw its estimates.

use recapture::{Analysis, Estimate, Outcome, Quantity, words};

use super::axis::Axis;
use super::canvas::{BLUE, GREY, Pen};
use super::chart::{Chart, Mark, Plot, Range, Row, Rows, Spread};
use super::{Figure, MAX_PANELS, Panel, designs, gathered, time};
use crate::write::{tidy, view};

/// The most rows of intervals in a panel, which then fills a printed page.
const ROWS_IN_PANEL: usize = 50;

/// The most lines in a plot over time.
const MAX_SERIES: usize = 7;

/// A chart, if the outcome holds what it needs.
type Draw = fn(&Outcome) -> Option<Box<dyn Chart>>;

/// Each figure's name, caption and chart. The first that an outcome has is its main one.
const FIGURES: [(&str, &str, Draw); 12] = [
    (
        "marked-share",
        "The share of each sample that was marked, against the marks at large. In a closed population the points scatter about a straight line through zero.",
        designs::marked_share,
    ),
    (
        "running",
        "The estimate after each sample. It should settle as recaptures add up; a steady drift suggests that animals came or went.",
        designs::running,
    ),
    (
        "recoveries",
        "Marked animals recovered, by the stratum of their release and of their recovery.",
        designs::recoveries,
    ),
    (
        "frequencies",
        "How many animals were caught once, twice and so on, beside the numbers that the model expects.",
        designs::frequencies,
    ),
    (
        "depletion",
        "The catch falls as animals are removed. The population is the total catch at which it would reach zero.",
        designs::depletion,
    ),
    (
        "overlaps",
        "How many are on each combination of lists. Dark dots mark the lists that they are on.",
        designs::overlaps,
    ),
    (
        "posterior",
        "How probable each size of the population is, given the data and the prior.",
        designs::posterior,
    ),
    ("size", "The population at each occasion.", size),
    (
        "survival",
        "The chance of surviving and staying, from each occasion to the next.",
        survival,
    ),
    (
        "likelihood",
        "How well each size of the population explains the data, relative to the size that explains them best.",
        designs::likelihood,
    ),
    ("strata", "The population in each stratum.", strata),
    (
        "methods",
        "Each method's estimate of the population, with its interval.",
        methods,
    ),
];

pub(super) fn figures(analysis: &Analysis) -> Vec<Figure> {
    let outcomes = analysis.results.iter();
    let headed = outcomes.map(|outcome| (outcome.group.as_deref().unwrap_or_default(), outcome));
    time::figures(analysis)
        .into_iter()
        .chain(by_group(analysis))
        .chain(with_panels(headed))
        .collect()
}

/// The figures of one group alone.
pub(crate) fn of_outcome(outcome: &Outcome) -> Vec<Figure> {
    with_panels([("", outcome)].into_iter())
}

fn with_panels<'a>(outcomes: impl Iterator<Item = (&'a str, &'a Outcome)> + Clone) -> Vec<Figure> {
    let figure = |&(name, caption, draw): &(&'static str, &'static str, Draw)| {
        let panels = (outcomes.clone())
            .filter_map(|(heading, outcome)| Some((heading.to_owned(), draw(outcome)?)));
        Figure::new(name, caption, panels)
    };
    FIGURES.iter().filter_map(figure).collect()
}

/// The figures of all the groups that a report shows.
pub(crate) fn of_groups(analysis: &Analysis) -> Vec<Figure> {
    let figures = time::figures(analysis);
    match figures.is_empty() {
        true => by_group(analysis),
        false => figures,
    }
}

/// The groups' populations side by side, their densities, and their subtotals.
fn by_group(analysis: &Analysis) -> Vec<Figure> {
    let figure = |name, caption, outcomes: &[Outcome], quantity| {
        let estimates: Vec<(String, &Estimate)> = (outcomes.iter())
            .filter_map(|outcome| Some((outcome.group.clone()?, view::whole(outcome, quantity)?)))
            .collect();
        let axis = measured(quantity, analysis.per.as_deref());
        compared(name, caption, &estimates, axis, None)
    };
    let (groups, sums) = (&analysis.results[..], &analysis.subtotals[..]);
    let of_sums = "Each subtotal, with its interval.";
    let figures = [
        figure(
            "groups",
            "Each group's population, with its interval.",
            groups,
            Quantity::Size,
        ),
        figure(
            "density",
            "Each group's density, with its interval.",
            groups,
            Quantity::Density,
        ),
        figure("subtotals", of_sums, sums, Quantity::Density)
            .or_else(|| figure("subtotals", of_sums, sums, Quantity::Size)),
    ];
    figures.into_iter().flatten().collect()
}

/// The axis of a quantity: `Density per 100 m²`.
pub(super) fn measured(quantity: Quantity, per: Option<&str>) -> Axis {
    let label = view::capitalised(quantity.label());
    match per {
        Some(per) if quantity == Quantity::Density => Axis::new(format!("{label} per {per}")),
        _ if quantity.is_count() => Axis::new(label).whole(),
        _ => Axis::new(label),
    }
}

/// A figure of named estimates side by side, if there are several.
pub(super) fn compared(
    name: &'static str,
    caption: &'static str,
    estimates: &[(String, &Estimate)],
    axis: Axis,
    reference: Option<(String, Pen, f64)>,
) -> Option<Figure> {
    let rows = Rows {
        axis: axis.log_if_wide(),
        reference,
        ..side_by_side(estimates, None).filter(|_| estimates.len() > 1)?
    };
    let mut figure = Figure::new(name, caption, in_panels(&rows))?;
    let drawn = MAX_PANELS * ROWS_IN_PANEL;
    if estimates.len() > drawn {
        let all = words::count(estimates.len() as u64);
        figure.note = format!("Only the first {drawn} of {all} groups are drawn.");
    }
    Some(figure)
}

/// Panels of about equal length, on one scale.
fn in_panels(whole: &Rows) -> impl Iterator<Item = Panel> {
    let count = whole.rows.len();
    let length = count.div_ceil(count.div_ceil(ROWS_IN_PANEL));
    let length = if count > MAX_PANELS * ROWS_IN_PANEL {
        ROWS_IN_PANEL
    } else {
        length
    };
    let axis = whole.shared_axis();
    whole.rows.chunks(length).map(move |rows| {
        let panel = Rows {
            axis: axis.clone(),
            rows: rows.to_vec(),
            keys: whole.keys.clone(),
            reference: whole.reference.clone(),
        };
        (String::new(), panel.boxed())
    })
}

pub(super) fn range(row: &Estimate) -> Range {
    Range {
        value: row.estimate,
        lower: row.lower,
        upper: row.upper,
    }
}

/// `95% interval`, from the first row that has one.
pub(super) fn interval_name<'a>(rows: impl IntoIterator<Item = &'a Estimate>) -> Option<String> {
    let level = rows.into_iter().find_map(|row| row.level)?;
    Some(format!("{} interval", words::level(level)))
}

pub(super) fn estimate_key<'a>(rows: impl IntoIterator<Item = &'a Estimate>) -> String {
    interval_name(rows).map_or("estimate".to_owned(), |name| format!("estimate and {name}"))
}

/// `444 (323–652)`.
fn in_figures(row: &Estimate) -> String {
    let write = view::writer(row.quantity);
    match (
        row.estimate.map(write),
        row.lower.map(write),
        row.upper.map(write),
    ) {
        (Some(value), Some(lower), Some(upper)) => format!("{value} ({lower} to {upper})"),
        (Some(value), Some(lower), None) => format!("{value} ({lower} or more)"),
        (None, Some(lower), _) => format!("{lower} or more"),
        (value, None, _) => value.unwrap_or_default(),
    }
}

/// A row for each named estimate. If one is recommended, the others are grey.
fn side_by_side(estimates: &[(String, &Estimate)], recommended: Option<&Estimate>) -> Option<Rows> {
    let (main, other) = (
        Pen::new(BLUE),
        Pen {
            shape: 1,
            width: 1.2,
            ..Pen::new(GREY)
        },
    );
    let row = |(name, estimate): &(String, &Estimate)| {
        let is_main = recommended.is_none_or(|best| std::ptr::eq(best, *estimate));
        Row {
            name: name.clone(),
            spread: match estimate.estimate.or(estimate.lower) {
                Some(_) => Spread::Interval(range(estimate), if is_main { main } else { other }),
                None => Spread::Missing("no estimate"),
            },
            figures: in_figures(estimate),
        }
    };
    let key = estimate_key(estimates.iter().map(|(_, estimate)| *estimate));
    let quantity = estimates.first()?.1.quantity;
    Some(Rows {
        axis: measured(quantity, None).log_if_wide(),
        rows: estimates.iter().map(row).collect(),
        keys: match recommended {
            Some(_) => vec![(other, key), (main, "recommended".to_owned())],
            None => vec![(main, key)],
        },
        reference: None,
    })
}

fn methods(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let name = |row: &Estimate| {
        let details: Vec<String> = row
            .model
            .clone()
            .into_iter()
            .chain(tidy::given(row))
            .collect();
        match details.join(", ").as_str() {
            "" => row.method.clone(),
            details => format!("{} ({details})", row.method),
        }
    };
    let mut estimates: Vec<(String, &Estimate)> = (outcome.estimates.iter())
        .filter(|row| row.quantity == Quantity::Size && row.at.is_none())
        .map(|row| (name(row), row))
        .collect();
    let note = cut(&mut estimates, ROWS_IN_PANEL, "estimates");
    let recommended = outcome.population().filter(|_| estimates.len() > 1);
    let mut rows = side_by_side(&estimates, recommended)?;
    rows.axis = rows.axis.noting(note);
    Some(rows.boxed())
}

/// Keeps the first `most` of `items`, and says so if there were more.
fn cut<T>(items: &mut Vec<T>, most: usize, plural: &str) -> Option<String> {
    let all = items.len();
    items.truncate(most);
    (all > most).then(|| format!("the first {most} of {} {plural}", words::count(all as u64)))
}

fn strata(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    outcome.population()?;
    let estimates: Vec<(String, &Estimate)> = (outcome.sizes())
        .filter_map(|row| Some((row.at.clone()?, row)))
        .collect();
    let rows = side_by_side(&estimates, None).filter(|_| estimates.len() <= ROWS_IN_PANEL);
    rows.map(Rows::boxed)
}

fn size(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let up = Axis::new("Population").whole().including([0.0]);
    over_time(outcome, Quantity::Size, up).filter(|_| outcome.population().is_none())
}

fn survival(outcome: &Outcome) -> Option<Box<dyn Chart>> {
    let up = Axis::new("Survival").including([0.0, 1.0]);
    over_time(outcome, Quantity::Survival, up)
}

/// A quantity by occasion, as the recommended method has it or else the first that does, with a
/// line for each value of the covariates.
fn over_time(outcome: &Outcome, quantity: Quantity, up: Axis) -> Option<Box<dyn Chart>> {
    let dated = (outcome.estimates.iter())
        .filter(|row| row.quantity == quantity && row.estimate.is_some())
        .filter_map(|row| Some((f64::from(row.at.as_ref()?.parse::<u32>().ok()?), row)));
    let (_, first) = (dated.clone()).min_by_key(|(_, row)| row.method != outcome.recommended)?;
    let dated = dated.filter(|(_, row)| (&row.method, &row.model) == (&first.method, &first.model));
    let mut series = gathered(dated, |(_, row)| tidy::given(row).unwrap_or_default());
    let across = Axis::new("Occasion").whole();
    let mut plot = Plot::new(across.noting(cut(&mut series, MAX_SERIES, "lines")), up);
    for (index, (given, rows)) in series.iter().enumerate() {
        let shift = 0.12 * (index as f64 - (series.len() - 1) as f64 / 2.0);
        let line = rows
            .iter()
            .filter_map(|(at, row)| Some((at + shift, row.estimate?)));
        let ranges = rows.iter().map(|(at, row)| (at + shift, range(row)));
        let key = match (given.as_str(), series.len()) {
            ("", 1) => format!(
                "{}: {}",
                first.method,
                estimate_key(rows.iter().map(|(_, row)| *row))
            ),
            ("", _) => "all".to_owned(),
            _ => given.clone(),
        };
        let pen = Pen::series(index);
        plot = plot
            .with("", Pen { width: 0.8, ..pen }, Mark::Line(line.collect()))
            .with(key, pen, Mark::Ranges(ranges.collect()));
    }
    Some(plot.boxed())
}
