//! What a reader sees of an outcome, in order and in words. The text output and the report are
//! two layouts of the same blocks.

use recapture::{Analysis, Estimate, ModelFit, Outcome, Quantity, Status, words};

use super::grid::Grid;
use super::tidy;

/// The most models shown unless details are asked for.
const MODELS_SHOWN: usize = 10;

/// One part of an outcome.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Block {
    /// The answer, a line or two.
    Answer(Vec<String>),
    Table(Option<String>, Grid),
    /// Sentences under a heading.
    List(&'static str, Vec<String>),
}

/// The answer first, then what it rests on.
pub(crate) fn blocks(outcome: &Outcome, details: bool) -> Vec<Block> {
    let mut blocks = vec![Block::Answer(answer(outcome))];
    if outcome.population().is_none() {
        blocks.push(Block::Table(None, estimates(outcome.sizes(), None)));
    }
    blocks.push(Block::List(
        "Warnings",
        outcome.warnings.iter().map(|w| w.message.clone()).collect(),
    ));
    let whole = |row: &&Estimate| row.quantity == Quantity::Size && row.at.is_none();
    let methods = estimates(outcome.estimates.iter().filter(whole), outcome.population());
    blocks.push(Block::Table(None, methods));
    blocks.extend(other_quantities(outcome, details));
    blocks.push(models(&outcome.models, details));
    for table in outcome
        .tables
        .iter()
        .filter(|table| details || !table.detail)
    {
        blocks.extend(
            table
                .title
                .clone()
                .map(|title| Block::Table(Some(title), table.into())),
        );
    }
    blocks.push(Block::List(
        "Checks",
        outcome.checks.iter().map(|c| c.message.clone()).collect(),
    ));
    let notes = outcome.recommendation.iter().chain(&outcome.notes);
    blocks.push(Block::List("Notes", notes.cloned().collect()));
    blocks.retain(|block| match block {
        Block::Table(_, grid) => !grid.rows.is_empty(),
        Block::Answer(lines) | Block::List(_, lines) => !lines.is_empty(),
    });
    blocks
}

/// `Population: 444  (95% interval 323 to 652)`, and the density if there is one.
pub(crate) fn answer(outcome: &Outcome) -> Vec<String> {
    let Some(size) = outcome.population() else {
        return vec![match outcome.sizes().next() {
            Some(_) => format!("Population by occasion ({}):", outcome.recommended),
            None => format!("Population: not estimated by {}", outcome.recommended),
        }];
    };
    let mut lines = vec![format!("Population: {}", in_words(size))];
    lines.extend(density(outcome).map(|row| format!("Density: {}", in_words(row))));
    lines
}

pub(crate) fn density(outcome: &Outcome) -> Option<&Estimate> {
    let size = outcome.population()?;
    outcome.estimates.iter().find(|row| {
        row.quantity == Quantity::Density
            && (&row.method, &row.model, &row.at) == (&size.method, &size.model, &size.at)
    })
}

fn in_words(row: &Estimate) -> String {
    let level = words::level(row.level.unwrap_or_default());
    let reason = row.reason.as_deref().unwrap_or_default();
    let write = writer(row.quantity);
    match (
        row.estimate.map(write),
        row.lower.map(write),
        row.upper.map(write),
    ) {
        (Some(size), Some(low), Some(high)) => {
            format!("{size}  ({level} interval {low} to {high})")
        }
        (Some(size), Some(low), None) => {
            format!("{size}  ({level} interval: at least {low}, with no upper limit)")
        }
        (Some(size), None, _) => format!("{size}  (no interval)"),
        (None, Some(low), _) => {
            format!("at least {low} ({level} limit), with no upper limit: {reason}")
        }
        (None, None, _) => format!("no estimate: {reason}"),
    }
}

/// Numbers of animals are shown whole.
pub(crate) fn writer(quantity: Quantity) -> fn(f64) -> String {
    match quantity.is_count() {
        true => words::size,
        false => words::number,
    }
}

/// A row's estimate, standard error and limits.
fn figures(row: &Estimate) -> [String; 3] {
    let write = writer(row.quantity);
    let limits = match (row.lower, row.upper) {
        (Some(lower), Some(upper)) => format!("{} to {}", write(lower), write(upper)),
        (Some(lower), None) => format!("{} or more", write(lower)),
        _ => String::new(),
    };
    [
        row.estimate.map_or("none".to_owned(), write),
        row.se.map(words::number).unwrap_or_default(),
        limits,
    ]
}

fn remark(row: &Estimate) -> Option<String> {
    row.reason.clone().filter(|_| row.status != Status::Ok)
}

fn interval_heading<'a>(mut rows: impl Iterator<Item = &'a Estimate>) -> String {
    let level = rows.find_map(|row| row.level);
    level.map_or("interval".to_owned(), |level| {
        format!("{} interval", words::level(level))
    })
}

/// A line for each row. Method and model are shown in a comparison, or where they differ.
fn estimates<'a>(rows: impl Iterator<Item = &'a Estimate>, recommended: Option<&Estimate>) -> Grid {
    let rows: Vec<&Estimate> = rows.collect();
    let heading = interval_heading(rows.iter().copied());
    let mut grid = Grid::new([
        "method",
        "for",
        "at",
        "given",
        ">estimate",
        ">se",
        &heading,
        "",
        "",
    ]);
    let same_method = rows
        .windows(2)
        .all(|pair| (&pair[0].method, &pair[0].model) == (&pair[1].method, &pair[1].model));
    for row in rows {
        let method = match &row.model {
            _ if same_method && recommended.is_none() => String::new(),
            Some(model) => format!("{} ({model})", row.method),
            None => row.method.clone(),
        };
        let is_recommended = recommended.is_some_and(|best| std::ptr::eq(best, row));
        let remarks: Vec<String> = is_recommended
            .then(|| "recommended".to_owned())
            .into_iter()
            .chain(remark(row))
            .collect();
        let labels = [
            Some(method),
            row.parameter.clone(),
            row.at.clone(),
            tidy::given(row),
        ];
        let kind = row.interval.map_or("", |kind| kind.name()).to_owned();
        grid.push(
            labels
                .map(Option::unwrap_or_default)
                .into_iter()
                .chain(figures(row))
                .chain([kind, remarks.join("; ")]),
        );
    }
    grid.without_empty_columns()
}

/// A table for each quantity besides the answer: the recommended method's, or with details all.
fn other_quantities(outcome: &Outcome, details: bool) -> Vec<Block> {
    let in_answer = |row: &Estimate| match (row.quantity, outcome.population()) {
        (Quantity::Size, None) if row.method == outcome.recommended => row.given.is_empty(),
        (Quantity::Size, _) => row.at.is_none(),
        (Quantity::Density, Some(_)) => !details,
        _ => false,
    };
    let few_methods = outcome
        .estimates
        .iter()
        .all(|row| row.method == outcome.recommended);
    let wanted = |row: &&Estimate| {
        let is_main = row.method == outcome.recommended
            && (few_methods || row.quantity != Quantity::Coefficient);
        !in_answer(row) && (details || is_main)
    };
    let mut quantities: Vec<(Quantity, Vec<&Estimate>)> = Vec::new();
    for row in outcome.estimates.iter().filter(wanted) {
        match quantities
            .iter_mut()
            .find(|(quantity, _)| *quantity == row.quantity)
        {
            Some((_, rows)) => rows.push(row),
            None => quantities.push((row.quantity, vec![row])),
        }
    }
    let table = |(quantity, rows): (Quantity, Vec<&Estimate>)| {
        let mut title = capitalised(quantity.label());
        if rows.iter().all(|row| row.method == rows[0].method) {
            title += &format!(" ({})", rows[0].method);
        }
        Block::Table(Some(title), estimates(rows.into_iter(), None))
    };
    quantities.into_iter().map(table).collect()
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

fn models(fits: &[ModelFit], details: bool) -> Block {
    let mut grid = Grid::new([
        "method",
        "model",
        ">parameters",
        ">deviance",
        ">df",
        ">AIC",
        ">AICc",
        ">QAICc",
        ">BIC",
        ">weight",
        ">population",
    ]);
    let shown = if details { fits.len() } else { MODELS_SHOWN };
    let fixed = |value: Option<f64>, decimals: usize| {
        value.map(|value| format!("{:.decimals$}", value + 0.0))
    };
    for fit in fits.iter().take(shown) {
        let cells = [
            Some(fit.method.clone()),
            fit.model.clone(),
            Some(fit.parameters.to_string()),
            fixed(fit.deviance.map(|deviance| deviance.max(0.0)), 1),
            fixed(fit.df, 0),
            fixed(fit.aic.filter(|_| fit.aicc.or(fit.qaicc).is_none()), 1),
            fixed(fit.aicc.filter(|_| fit.qaicc.is_none()), 1),
            fixed(fit.qaicc, 1),
            fixed(fit.bic, 1),
            fixed(fit.weight, 2),
            fit.estimate.map(words::size),
        ];
        grid.push(cells.map(Option::unwrap_or_default));
    }
    let title = if fits.len() > shown {
        format!("Models (the first {shown} of {})", fits.len())
    } else {
        "Models".to_owned()
    };
    Block::Table(Some(title), grid.without_empty_columns())
}

/// A line for each group's recommended estimate, and for their total.
pub(crate) fn overview(analysis: &Analysis) -> Grid {
    let sizes = || tidy::outcomes(analysis).filter_map(|(_, outcome)| outcome.population());
    let heading = interval_heading(sizes());
    let mut grid = Grid::new([
        "group",
        ">seen",
        ">estimate",
        ">se",
        &heading,
        ">density",
        "method",
        "",
    ]);
    for (group, outcome) in tidy::outcomes(analysis) {
        let Some(size) = outcome.population() else {
            continue;
        };
        let labels = [group.map(str::to_owned), outcome.seen.map(words::size)];
        let density = density(outcome)
            .and_then(|row| row.estimate)
            .map(words::number);
        let rest = [density, Some(size.method.clone()), remark(size)];
        let cells = labels
            .map(Option::unwrap_or_default)
            .into_iter()
            .chain(figures(size));
        grid.push(cells.chain(rest.map(Option::unwrap_or_default)));
    }
    grid.without_empty_columns()
}
