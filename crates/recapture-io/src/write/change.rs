//! The ratios and trends of `--change`, in words and as a table. A rise or a fall is called clear
//! only if the interval leaves out no change at all.

use recapture::{Analysis, Estimate, Outcome, Quantity, words};

use super::grid::Grid;
use super::keys::{Keys, time_name};
use super::view;

/// From this factor on, `4 times` reads better than `300% above`.
const MANIFOLD: f64 = 3.0;

/// The ratios of one outcome of `changes`, in the order of time.
pub(crate) fn ratios(change: &Outcome) -> impl Iterator<Item = &Estimate> {
    (change.estimates.iter()).filter(|row| row.quantity == Quantity::Ratio)
}

/// Its trend, unless that only repeats its one ratio.
pub(crate) fn trend(change: &Outcome) -> Option<&Estimate> {
    ratios(change).nth(1)?;
    (change.estimates.iter()).find(|row| row.quantity == Quantity::Trend)
}

/// The first and last time that a row of `change` compares.
pub(crate) fn span<'a>(change: &'a Outcome, row: &'a Estimate) -> [&'a str; 2] {
    let (first, last) = match row.quantity {
        Quantity::Trend => (ratios(change).next(), ratios(change).last()),
        _ => (Some(row), Some(row)),
    };
    let from = first.and_then(|row| row.given.get("from"));
    [from, last.and_then(|row| row.at.as_ref())].map(|time| time.map_or("", String::as_str))
}

/// `2024 is 9% below 2023 (95% interval 20% below to 4% above), which is no clear change.`
pub(crate) fn sentence(analysis: &Analysis, change: &Outcome, row: &Estimate) -> String {
    let [from, to] = span(change, row).map(|time| time_name(analysis, time));
    let is_trend = row.quantity == Quantity::Trend;
    let (noun, sides) = match is_trend {
        true => ("trend", ["down", "up"]),
        false => ("change", ["below", "above"]),
    };
    let amount = |factor: f64| match factor {
        MANIFOLD.. => format!("{} times", words::number(factor)),
        _ => {
            let side = sides[usize::from(factor >= 1.0)];
            format!("{} {side}", words::percent((factor - 1.0).abs()))
        }
    };
    let level = words::level(row.level.unwrap_or_default());
    let limits = match (row.lower.map(amount), row.upper.map(amount)) {
        (Some(lower), Some(upper)) => format!("{level} interval {lower} to {upper}"),
        (Some(lower), None) => format!("{level} interval from {lower}, with no upper limit"),
        (None, _) => "no interval".to_owned(),
    };
    let subject = format!("the {noun} from {from} to {to}");
    let text = match row.estimate.map(amount) {
        Some(amount) => {
            let finding = match &analysis.time {
                Some(time) if is_trend => format!("{subject} is {amount} per {time}"),
                _ if is_trend => format!("{subject} is {amount}"),
                _ => format!("{to} is {amount} {from}"),
            };
            match verdict(row) {
                Some(verdict) => format!("{finding} ({limits}), which is {verdict}."),
                None => format!("{finding} ({limits}), so chance cannot be ruled out."),
            }
        }
        None => {
            let limits = row.lower.map(|_| format!(" ({limits})"));
            let reason = row.reason.as_ref().map(|reason| format!(": {reason}"));
            let rest: String = limits.into_iter().chain(reason).collect();
            format!("{subject} has no estimate{rest}.")
        }
    };
    match &change.group {
        Some(group) => format!("{group}: {text}"),
        None => view::capitalised(&text),
    }
}

/// What the interval shows, if there is one.
fn verdict(row: &Estimate) -> Option<&'static str> {
    Some(match (row.lower?, row.upper) {
        (lower, _) if lower > 1.0 => "a clear rise",
        (_, Some(upper)) if upper < 1.0 => "a clear fall",
        _ if row.quantity == Quantity::Trend => "no clear trend",
        _ => "no clear change",
    })
}

/// A line for each ratio and trend.
pub(crate) fn grid(analysis: &Analysis) -> Grid {
    let keys = Keys::of(analysis, &analysis.changes);
    let rows = analysis.changes.iter().flat_map(|change| &change.estimates);
    let heading = view::interval_heading(rows);
    let mut grid = Grid::new(["from", "to", ">change", "", &heading, ""]).after(&keys.headings());
    let signed = |factor: f64| {
        let sign = if factor < 1.0 { '-' } else { '+' };
        format!("{sign}{}", words::percent((factor - 1.0).abs()))
    };
    for change in &analysis.changes {
        for row in ratios(change).chain(trend(change)) {
            let time = (analysis.time.as_ref()).filter(|_| row.quantity == Quantity::Trend);
            let cells = [
                row.estimate.map_or("none".to_owned(), signed),
                time.map(|time| format!("per {time}")).unwrap_or_default(),
                view::limits(row, signed),
                (view::remark(row).or(verdict(row).map(str::to_owned))).unwrap_or_default(),
            ];
            let labels = keys.values(change).into_iter().chain(span(change, row));
            grid.push(labels.map(str::to_owned).chain(cells));
        }
    }
    grid.without_empty_columns()
}
