//! What a reader sees of a simulation.

use recapture::simulate::{Performance, Simulation};
use recapture::{Cell, Quantity, words};

use super::tables::figure_names;
use crate::write::grid::{Grid, wrap};
use crate::write::text::block;
use crate::write::view::Block;

/// The text that the command prints.
pub(crate) fn text(simulation: &Simulation, details: bool) -> String {
    let text = wrap(&heading(simulation), "", "  ");
    text + &blocks(simulation, details)
        .iter()
        .map(block)
        .collect::<String>()
}

/// What was simulated, how often, and from which seed.
fn heading(simulation: &Simulation) -> String {
    let is_even = simulation
        .results
        .iter()
        .all(|row| row.replicates == simulation.replicates);
    let from = match simulation.first_replicate {
        0 | 1 => String::new(),
        first => format!(" from number {}", words::count(first)),
    };
    format!(
        "{}: {}{}{from}, seed {}",
        simulation.title,
        if is_even { "" } else { "up to " },
        words::counted(simulation.replicates as u64, "replicate"),
        simulation.seed
    )
}

/// The tables and remarks, in order.
pub(crate) fn blocks(simulation: &Simulation, details: bool) -> Vec<Block> {
    let mut blocks = Vec::new();
    for rows in simulation.results.chunk_by(|a, b| a.design == b.design) {
        let is_alone = rows.len() == simulation.results.len();
        let title = if is_alone {
            setting(simulation)
        } else {
            rows[0].design.title().to_owned()
        };
        blocks.push(Block::Table(
            Some(title),
            performance(rows, simulation.level),
        ));
    }
    // A summary takes the figures from theory in, so they are then a detail.
    if !figure_names(simulation).is_empty() && (details || simulation.tables.is_empty()) {
        blocks.push(Block::Table(
            Some("From theory".to_owned()),
            theory(simulation),
        ));
    }
    if details {
        blocks.push(Block::Table(
            Some("Monte Carlo standard errors".to_owned()),
            errors(&simulation.results),
        ));
    }
    for table in simulation
        .tables
        .iter()
        .filter(|table| table.title.is_some())
    {
        let mut grid = Grid::from(table);
        for (row, cells) in grid.rows.iter_mut().zip(&table.rows) {
            for ((text, cell), name) in row.iter_mut().zip(cells).zip(&table.columns) {
                *text = cell
                    .number()
                    .map_or(text.clone(), |value| figure(name, value));
            }
        }
        grid.header
            .iter_mut()
            .for_each(|name| *name = name.trim_end_matches(" share").to_owned());
        blocks.push(Block::Table(
            table.title.clone(),
            grid.without_empty_columns(),
        ));
    }
    blocks.push(Block::List("Notes", notes(simulation, details)));
    blocks.retain(|block| !matches!(block, Block::List(_, lines) if lines.is_empty()));
    blocks
}

/// The values that every scenario shares, without those that switch nothing on.
fn setting(simulation: &Simulation) -> String {
    let values = simulation
        .results
        .iter()
        .take(1)
        .flat_map(|row| &row.values);
    let shown = values
        .filter(|(key, _)| !simulation.axes.contains(key))
        .filter_map(|(key, value)| {
            let is_given = simulation.options.contains_key(&key.replace('_', "-"));
            match value {
                Cell::Number(number) if is_given || ![0.0, 1.0].contains(number) => {
                    Some(format!("{key} = {number}"))
                }
                Cell::Text(text) => Some(format!("{key} = {text}")),
                _ => None,
            }
        });
    let shown: Vec<String> = shown.collect();
    if shown.is_empty() {
        "Results".to_owned()
    } else {
        format!("With {}", shown.join(", "))
    }
}

/// A grid whose first columns say which row is which, as far as they differ.
fn labelled<const COUNT: usize>(
    rows: &[Performance],
    headings: [&str; COUNT],
    cells: impl Fn(&Performance) -> [String; COUNT],
) -> Grid {
    with_labels(rows, &headings, |row| cells(row).to_vec())
}

fn with_labels(
    rows: &[Performance],
    headings: &[&str],
    cells: impl Fn(&Performance) -> Vec<String>,
) -> Grid {
    let mut grid = Grid::new(
        ["scenario", "method", "of"]
            .into_iter()
            .chain(headings.iter().copied()),
    );
    let has_scenarios = rows.iter().any(|row| row.scenario != rows[0].scenario);
    let has_targets = rows
        .iter()
        .any(|row| row.quantity != Quantity::Size || row.at.is_some());
    let mut last = None;
    for row in rows {
        let cells = cells(row);
        if cells.iter().all(String::is_empty) {
            continue;
        }
        let is_new = last.replace(&row.scenario) != Some(&row.scenario);
        let target = format!(
            "{} {}",
            row.quantity.name(),
            row.at.as_deref().unwrap_or_default()
        );
        let labels = [
            (has_scenarios && is_new).then(|| row.scenario.clone()),
            Some(row.method.clone()),
            has_targets.then_some(target),
        ];
        grid.push(
            labels
                .map(Option::unwrap_or_default)
                .into_iter()
                .chain(cells),
        );
    }
    grid.without_empty_columns()
}

fn performance(rows: &[Performance], level: f64) -> Grid {
    let covers = format!(">{} covers", words::level(level));
    let headings = [
        ">truth",
        ">mean",
        ">median",
        ">sd",
        ">bias",
        ">rmse",
        &covers,
        ">width",
        ">undefined",
        ">warned",
    ];
    let any_undefined = rows.iter().any(|row| row.undefined > 0.0);
    labelled(rows, headings, |row| {
        let has_no_width = row.coverage.is_some() && row.median_width.is_none();
        [
            number(row.truth),
            number(row.mean),
            number(row.median),
            number(row.sd),
            row.relative_bias
                .map(|bias| figure("relative_bias", bias))
                .unwrap_or_default(),
            number(row.rmse),
            percent(row.coverage),
            if has_no_width {
                "endless".to_owned()
            } else {
                number(row.median_width)
            },
            percent(any_undefined.then_some(row.undefined)),
            percent(row.warned),
        ]
    })
}

fn errors(rows: &[Performance]) -> Grid {
    let headings = [
        ">mean",
        ">median",
        ">sd",
        ">bias",
        ">rmse",
        ">coverage",
        ">width",
        ">undefined",
    ];
    labelled(rows, headings, |Performance { mc_se: se, .. }| {
        [
            number(se.mean),
            number(se.median),
            number(se.sd),
            fine_percent(se.relative_bias),
            number(se.rmse),
            fine_percent(se.coverage),
            number(se.median_width),
            fine_percent(se.undefined),
        ]
    })
}

fn theory(simulation: &Simulation) -> Grid {
    let names = figure_names(simulation);
    let heading = |name: &&str| {
        format!(
            ">{}",
            name.trim_end_matches("_share")
                .replace("relative_", "")
                .replace('_', " ")
        )
    };
    let headings: Vec<String> = names.iter().map(heading).collect();
    let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
    with_labels(&simulation.results, &headings, |row| {
        let cell = |name: &&str| row.figures.get(*name).map(|&value| figure(name, value));
        names
            .iter()
            .map(cell)
            .map(Option::unwrap_or_default)
            .collect()
    })
}

fn notes(simulation: &Simulation, details: bool) -> Vec<String> {
    let largest = |figure: fn(&Performance) -> Option<f64>| {
        simulation
            .results
            .iter()
            .filter_map(figure)
            .max_by(f64::total_cmp)
    };
    let mut notes = Vec::new();
    let errors = [
        largest(|row| row.mc_se.relative_bias)
            .map(|se| format!("{} on a bias", fine_percent(Some(se)))),
        largest(|row| row.mc_se.coverage)
            .map(|se| format!("{} on a coverage", fine_percent(Some(se)))),
    ];
    let errors: Vec<String> = errors.into_iter().flatten().collect();
    if !details && !errors.is_empty() {
        notes.push(format!(
            "Monte Carlo standard errors are at most {}; --details lists them.",
            words::all_of(&errors)
        ));
    }
    if largest(|row| Some(row.undefined)) > Some(0.0) {
        notes.push("Replicates with no finite estimate are left out of the moments, but their limits count in the coverage.".to_owned());
    }
    if let Some(share) =
        largest(|row| row.coverage.and(row.no_interval)).filter(|&share| share > 0.0)
    {
        notes.push(format!(
            "Up to {} of replicates gave no interval, and are left out of the coverage.",
            percent(Some(share))
        ));
    }
    notes.extend(simulation.notes.iter().cloned());
    notes
}

/// A figure as its name says that it should be shown.
fn figure(name: &str, value: f64) -> String {
    match name.rsplit('_').next() {
        Some("bias") if value.abs() < 0.0005 => "0.0%".to_owned(),
        Some("bias") => format!("{:+.1}%", 100.0 * value),
        Some("coverage" | "undefined" | "share") => percent(Some(value)),
        _ => words::number(value),
    }
}

fn number(value: Option<f64>) -> String {
    value.map(words::number).unwrap_or_default()
}

/// A share to a tenth of a percent, or to a hundredth where it would otherwise vanish.
fn percent(share: Option<f64>) -> String {
    match share {
        Some(small) if (5e-5..1e-3).contains(&small) => fine_percent(share),
        _ => share
            .map(|share| format!("{:.1}%", 100.0 * share))
            .unwrap_or_default(),
    }
}

fn fine_percent(share: Option<f64>) -> String {
    share
        .map(|share| format!("{:.2}%", 100.0 * share))
        .unwrap_or_default()
}
