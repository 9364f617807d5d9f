//! A simulation as tidy tables.

use std::collections::BTreeSet;

use recapture::simulate::{Performance, Simulation};
use recapture::{Cell, Table};

type Column = (&'static str, fn(&Performance) -> Cell);

const COLUMNS: [Column; 26] = [
    ("scenario", |row| row.scenario.as_str().into()),
    ("method", |row| row.method.as_str().into()),
    ("truth", |row| row.truth.into()),
    ("mean", |row| row.mean.into()),
    ("median", |row| row.median.into()),
    ("sd", |row| row.sd.into()),
    ("relative_bias", |row| row.relative_bias.into()),
    ("rmse", |row| row.rmse.into()),
    ("coverage", |row| row.coverage.into()),
    ("median_width", |row| row.median_width.into()),
    ("undefined", |row| row.undefined.into()),
    ("mc_se_mean", |row| row.mc_se.mean.into()),
    ("mc_se_median", |row| row.mc_se.median.into()),
    ("mc_se_sd", |row| row.mc_se.sd.into()),
    ("mc_se_relative_bias", |row| row.mc_se.relative_bias.into()),
    ("mc_se_rmse", |row| row.mc_se.rmse.into()),
    ("mc_se_coverage", |row| row.mc_se.coverage.into()),
    ("mc_se_median_width", |row| row.mc_se.median_width.into()),
    ("mc_se_undefined", |row| row.mc_se.undefined.into()),
    ("no_interval", |row| row.no_interval.into()),
    ("warned", |row| row.warned.into()),
    ("unwarned_coverage", |row| row.unwarned_coverage.into()),
    ("replicates", |row| row.replicates.into()),
    ("design", |row| row.design.name().into()),
    ("quantity", |row| row.quantity.name().into()),
    ("at", |row| row.at.as_deref().into()),
];

/// The results with their values on the grid's axes and any figures from theory, then the rest.
pub(crate) fn tables(simulation: &Simulation) -> Vec<Table> {
    let figures = figure_names(simulation);
    let names = COLUMNS.iter().map(|(name, _)| *name);
    let axes = simulation.axes.iter();
    let mut table = Table::new(
        "results",
        names
            .chain(axes.clone().map(String::as_str))
            .chain(figures.clone()),
    );
    for row in &simulation.results {
        let fixed = COLUMNS.iter().map(|(_, cell)| cell(row));
        let values = axes
            .clone()
            .map(|axis| row.values.get(axis).cloned().into());
        let figures = figures
            .iter()
            .map(|name| row.figures.get(*name).copied().into());
        table.push(fixed.chain(values).chain(figures));
    }
    std::iter::once(table)
        .chain(simulation.tables.iter().cloned())
        .collect()
}

/// The names of the figures from theory that any row has.
pub(super) fn figure_names(simulation: &Simulation) -> BTreeSet<&str> {
    let names = simulation.results.iter().flat_map(|row| row.figures.keys());
    names.map(String::as_str).collect()
}
