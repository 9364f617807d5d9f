//! The summary of the preset `coverage`: one row for each design, method and quantity.
//!
//! Where a cell's coverage and bias are known exactly, those figures are used.

use super::Performance;
use crate::{Cell, Table};

pub(super) fn summary(results: &[Performance]) -> Table {
    let mut table = Table::new(
        "coverage",
        [
            "design",
            "method",
            "quantity",
            "cells",
            "worst_coverage",
            "mean_coverage",
            "worst_bias",
            "mean_bias",
            "width_share",
            "warned_share",
            "worst_scenario",
        ],
    );
    let mut groups: Vec<Vec<&Performance>> = Vec::new();
    for row in results {
        let is_alike = |first: &Performance| {
            (first.design, &first.method, first.quantity) == (row.design, &row.method, row.quantity)
        };
        match groups.iter_mut().find(|group| is_alike(group[0])) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    groups.iter().for_each(|rows| table.push(line(rows)));
    table.shown("Summary")
}

fn line(rows: &[&Performance]) -> [Cell; 11] {
    let mean = |figure: fn(&Performance) -> Option<f64>| {
        let values = rows.iter().filter_map(|row| figure(row));
        values.clone().sum::<f64>() / values.count() as f64
    };
    let worst = (rows
        .iter()
        .filter_map(|row| Some((coverage(row)?, &row.scenario))))
    .min_by(|a, b| a.0.total_cmp(&b.0));
    let biases = rows.iter().filter_map(|row| bias(row));
    [
        rows[0].design.name().into(),
        rows[0].method.as_str().into(),
        rows[0].quantity.name().into(),
        rows.len().into(),
        worst.map(|(coverage, _)| coverage).into(),
        mean(coverage).into(),
        biases.max_by(|a, b| a.abs().total_cmp(&b.abs())).into(),
        mean(bias).into(),
        median_width(rows).into(),
        mean(|row| row.warned).into(),
        worst.map(|(_, scenario)| scenario.as_str()).into(),
    ]
}

fn coverage(row: &Performance) -> Option<f64> {
    row.figures.get("exact_coverage").copied().or(row.coverage)
}

fn bias(row: &Performance) -> Option<f64> {
    let exact = row.figures.get("exact_relative_bias");
    exact.copied().or(row.relative_bias)
}

/// The median over the cells of the median width as a share of the truth.
fn median_width(rows: &[&Performance]) -> f64 {
    let share = |row: &&Performance| Some(row.median_width.unwrap_or(f64::INFINITY) / row.truth?);
    let widths = rows
        .iter()
        .filter(|row| row.coverage.is_some())
        .filter_map(share);
    super::tally::Sorted::new(widths.collect()).quantile(0.5)
}
