//! What a reader sees of an outcome, in order and in words. The text output and the report are
//! two layouts of the same blocks.

use recapture::{Estimate, ModelFit, Outcome, Quantity, Status, words};

use super::grid::Grid;
use super::tidy;

/// The most models shown unless details are asked for.
const MODELS_SHOWN: usize = 10;

/// The quantities that an answer gives, where there are any.
const ANSWERS: [Quantity; 6] = [
    Quantity::Size,
    Quantity::Density,
    Quantity::ExpandedSize,
    Quantity::Biomass,
    Quantity::BiomassDensity,
    Quantity::Completeness,
];

/// One part of an outcome.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Block {
    /// The answer, a line or two.
    Answer(Vec<String>),
    Table(Option<String>, Grid),
    /// Sentences under a heading.
    List(&'static str, Vec<String>),
}

impl Block {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Table(_, grid) => grid.rows.is_empty(),
            Self::Answer(lines) | Self::List(_, lines) => lines.is_empty(),
        }
    }
}

/// The answer first, then what it rests on. Densities are `per` so much.
pub(crate) fn blocks(outcome: &Outcome, per: Option<&str>, details: bool) -> Vec<Block> {
    let mut blocks = vec![Block::Answer(answer(outcome, per))];
    blocks.push(match outcome.population() {
        Some(size) => Block::Table(None, completeness(outcome, size)),
        None => Block::Table(None, estimates(outcome.sizes(), None)),
    });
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
    blocks.retain(|block| !block.is_empty());
    blocks
}

/// `Population: 444  (95% interval 323 to 652)`, and the density and the like if there are any.
fn answer(outcome: &Outcome, per: Option<&str>) -> Vec<String> {
    if outcome.population().is_none() {
        return vec![match outcome.sizes().next() {
            Some(_) => format!("Population by occasion ({}):", outcome.recommended),
            None => format!("Population: not estimated by {}", outcome.recommended),
        }];
    }
    let line = |row: &Estimate| format!("{}: {}", name(row.quantity), in_words(row, per));
    answers(outcome).into_iter().map(line).collect()
}

/// The rows that an answer gives. If the size is unknown, the others need not say so again.
pub(crate) fn answers(outcome: &Outcome) -> Vec<&Estimate> {
    let mut rows = Vec::from_iter(ANSWERS.iter().filter_map(|&found| whole(outcome, found)));
    if (rows.first()).is_some_and(|size| size.estimate.or(size.lower).is_none()) {
        rows.truncate(1);
    }
    rows
}

/// What an answer calls a quantity.
pub(crate) fn name(quantity: Quantity) -> String {
    match quantity {
        Quantity::Completeness => "On at least one list".to_owned(),
        _ => capitalised(quantity.label()),
    }
}

/// The recommended estimate of a quantity for the whole study.
pub(crate) fn whole(outcome: &Outcome, quantity: Quantity) -> Option<&Estimate> {
    beside(outcome, outcome.population()?, quantity)
}

pub(crate) fn density(outcome: &Outcome) -> Option<&Estimate> {
    whole(outcome, Quantity::Density)
}

/// The estimate of a quantity that goes with `size`, one of the outcome's rows.
pub(crate) fn beside<'a>(
    outcome: &'a Outcome,
    size: &Estimate,
    quantity: Quantity,
) -> Option<&'a Estimate> {
    (outcome.estimates.iter())
        .find(|row| row.quantity == quantity && row.at == size.at && goes_with(row, size))
}

fn goes_with(row: &Estimate, size: &Estimate) -> bool {
    let is_of_model = row.model.is_none() || row.model == size.model;
    row.method == size.method && is_of_model && row.given.is_empty()
}

/// A line for the share of the population that each list holds.
fn completeness(outcome: &Outcome, size: &Estimate) -> Grid {
    let rows = outcome.estimates.iter().filter(|row| {
        let is_known = row.estimate.or(row.lower).is_some();
        row.quantity == Quantity::Completeness && goes_with(row, size) && is_known
    });
    let mut grid = Grid::new(["list", ">completeness", &interval_heading(rows.clone())]);
    for (list, row) in rows.filter_map(|row| Some((row.at.clone()?, row))) {
        let [estimate, _, limits] = figures(row);
        grid.push([list, estimate, limits]);
    }
    grid.without_empty_columns()
}

/// `21.3 per 100 m²  (95% interval 18.0 to 26.1)`.
pub(crate) fn in_words(row: &Estimate, per: Option<&str>) -> String {
    let level = words::level(row.level.unwrap_or_default());
    let reason = row.reason.as_deref().unwrap_or_default();
    let unit = match row.quantity {
        Quantity::Density | Quantity::BiomassDensity => {
            format!(" per {}", per.unwrap_or("unit of area"))
        }
        _ => String::new(),
    };
    let write = writer(row.quantity);
    match (
        row.estimate.map(write),
        row.lower.map(write),
        row.upper.map(write),
    ) {
        (Some(size), Some(low), Some(high)) => {
            format!("{size}{unit}  ({level} interval {low} to {high})")
        }
        (Some(size), Some(low), None) => {
            format!("{size}{unit}  ({level} interval: at least {low}, with no upper limit)")
        }
        (Some(size), None, _) => format!("{size}{unit}  (no interval)"),
        (None, Some(low), Some(high)) => {
            format!("between {low} and {high}{unit} ({level} interval): {reason}")
        }
        (None, Some(low), None) => {
            format!("at least {low}{unit} ({level} limit), with no upper limit: {reason}")
        }
        (None, None, _) => format!("no estimate: {reason}"),
    }
}

/// Numbers of animals are shown whole, and completeness as a percentage.
pub(crate) fn writer(quantity: Quantity) -> fn(f64) -> String {
    match quantity {
        Quantity::Completeness => percentage,
        _ if quantity.is_count() => words::size,
        _ => words::number,
    }
}

/// A share that is nearly whole keeps a decimal, so that it does not pass for all.
fn percentage(share: f64) -> String {
    match (0.99..1.0).contains(&share) {
        true => format!("{:.1}%", (100.0 * share).min(99.9)),
        false => words::percent(share),
    }
}

/// A row's estimate, standard error and limits.
pub(crate) fn figures(row: &Estimate) -> [String; 3] {
    let write = writer(row.quantity);
    let se = match row.quantity {
        Quantity::Completeness => row.se.map(write),
        _ => row.se.map(words::number),
    };
    [
        row.estimate.map_or("none".to_owned(), write),
        se.unwrap_or_default(),
        limits(row, write),
    ]
}

pub(crate) fn limits(row: &Estimate, write: impl Fn(f64) -> String) -> String {
    match (row.lower, row.upper) {
        (Some(lower), Some(upper)) => format!("{} to {}", write(lower), write(upper)),
        (Some(lower), None) => format!("{} or more", write(lower)),
        _ => String::new(),
    }
}

pub(crate) fn remark(row: &Estimate) -> Option<String> {
    row.reason.clone().filter(|_| row.status != Status::Ok)
}

pub(crate) fn interval_heading<'a>(mut rows: impl Iterator<Item = &'a Estimate>) -> String {
    let level = rows.find_map(|row| row.level);
    level.map_or("interval".to_owned(), |level| {
        format!("{} interval", words::level(level))
    })
}

/// A line for each row. Method and model are shown in a comparison, or where they differ.
pub(crate) fn estimates<'a>(
    rows: impl Iterator<Item = &'a Estimate>,
    recommended: Option<&Estimate>,
) -> Grid {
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
        (quantity, Some(_)) if ANSWERS.contains(&quantity) => !details,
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
