//! What a reader sees of many groups together: the answer, the sums, and a row for each group.

use recapture::{Analysis, Estimate, Outcome, Quantity, words};

use super::grid::Grid;
use super::keys::{self, Keys, time_name};
use super::view::{self, Block};
use super::{change, tidy};

/// With more series than this, such as species, the tables are the answer.
const SERIES_IN_ANSWER: usize = 5;

/// A sum that the answer gives.
pub(crate) struct Headline<'a> {
    pub outcome: &'a Outcome,
    /// When and of what, after a space: ` in 2024 (trout)`. Empty for the total of all groups.
    pub scope: String,
    /// Whether it adds up groups, and is not itself one.
    pub is_sum: bool,
}

/// The total; or where there are times, the latest sum of each series.
pub(crate) fn headlines(analysis: &Analysis) -> Vec<Headline<'_>> {
    if let Some(outcome) = keys::total(analysis) {
        return vec![Headline {
            outcome,
            scope: String::new(),
            is_sum: true,
        }];
    }
    let (outcomes, most) = match &analysis.subtotals[..] {
        [] => (&analysis.results[..], 1),
        subtotals => (subtotals, SERIES_IN_ANSWER),
    };
    let series = keys::series(analysis, outcomes);
    let shown = if series.len() <= most { most } else { 0 };
    let latest = series.iter().take(shown).filter_map(|series| {
        let &(time, outcome) = series.points.last()?;
        let time = time_name(analysis, time);
        outcome.population().map(|_| Headline {
            outcome,
            scope: match series.name.as_str() {
                "" => format!(" in {time}"),
                name => format!(" in {time} ({name})"),
            },
            is_sum: outcomes.len() < analysis.results.len(),
        })
    });
    latest.collect()
}

/// Every figure of one headline; of several, only each one's density, or else its size.
pub(crate) fn answer(analysis: &Analysis, headlines: &[Headline]) -> Vec<String> {
    let mut lines = Vec::new();
    for headline in headlines {
        let mut rows = view::answers(headline.outcome);
        if headlines.len() > 1 {
            let density = view::density(headline.outcome);
            rows = Vec::from_iter(density.or(headline.outcome.population()));
        }
        lines.extend(rows.into_iter().map(|row| {
            let name = match row.quantity {
                Quantity::Size if headline.is_sum => "Total population".to_owned(),
                quantity => view::name(quantity),
            };
            let figures = view::in_words(row, analysis.per.as_deref());
            format!("{name}{}: {figures}", headline.scope)
        }));
    }
    lines
}

/// The latest change of each series in a sentence, and the trend of a lone one in another.
pub(crate) fn changes(analysis: &Analysis) -> Vec<String> {
    let count = analysis.changes.len();
    let mut sentences = Vec::new();
    for found in (analysis.changes.iter()).filter(|_| count <= SERIES_IN_ANSWER) {
        let trend = change::trend(found).filter(|_| count == 1);
        let rows = change::ratios(found).last().into_iter().chain(trend);
        sentences.extend(rows.map(|row| change::sentence(analysis, found, row)));
    }
    sentences
}

/// The tables of subtotals and changes, less those that only repeat what is said elsewhere.
pub(crate) fn sums(analysis: &Analysis) -> Vec<Block> {
    use Quantity::{Biomass, BiomassDensity, Density, ExpandedSize, Size};
    let subtotals = &analysis.subtotals;
    let has = |quantity| (subtotals.iter()).any(|sum| view::whole(sum, quantity).is_some());
    let table = |title: &str, quantities: &[Quantity]| {
        let rows = subtotals.iter().map(|sum| (None, sum));
        let has_sizes = quantities.contains(&Size);
        let summary = |sum: &Outcome| has_sizes.then(|| sum.summary.clone());
        let keys = Keys::of(analysis, subtotals);
        let grid = grid(analysis, &keys, rows, ("sum of", &summary), quantities);
        Block::Table(Some(title.to_owned()), grid.without_empty_columns())
    };
    let mut blocks = Vec::new();
    if has(ExpandedSize) || (has(Size) && subtotals.len() < analysis.results.len()) {
        blocks.push(table("Totals", &[Size, Density, ExpandedSize]));
    }
    if has(Biomass) {
        blocks.push(table("Biomass", &[Biomass, BiomassDensity]));
    }
    let is_long = |found: &Outcome| change::ratios(found).nth(1).is_some();
    if analysis.changes.len() > SERIES_IN_ANSWER || analysis.changes.iter().any(is_long) {
        let title = Some("Changes".to_owned());
        blocks.push(Block::Table(title, change::grid(analysis)));
    }
    blocks
}

/// A row for each group's recommended estimates, and one for their total. Only the first `most` are
/// made, and the number left out is given beside them.
pub(crate) fn groups(analysis: &Analysis, most: usize) -> (Block, usize) {
    use Quantity::{Biomass, Completeness, Density, Size};
    let groups = analysis.results.iter().map(|group| (None, group));
    let total = keys::total(analysis).map(|total| (Some(tidy::TOTAL), total));
    let rows = (groups.chain(total)).filter(|(_, outcome)| outcome.population().is_some());
    let (left_out, rows) = (rows.clone().skip(most).count(), rows.take(most));
    let seen = |outcome: &Outcome| outcome.seen.map(words::size);
    let keys = Keys::of(analysis, &analysis.results);
    let quantities = [Size, Density, Biomass, Completeness];
    let mut grid = grid(analysis, &keys, rows.clone(), (">seen", &seen), &quantities);

    let mut methods = analysis.results.iter().map(|group| &group.recommended);
    let first = methods.next();
    let title = match first.filter(|_| methods.all(|method| Some(method) == first)) {
        Some(method) => format!("Groups ({method})"),
        None => {
            let methods = rows.map(|(_, outcome)| outcome.recommended.clone());
            grid.insert(grid.header.len() - 1, "method", methods);
            "Groups".to_owned()
        }
    };
    (
        Block::Table(Some(title), grid.without_empty_columns()),
        left_out,
    )
}

/// The blocks of an analysis's only outcome, with any expansion of it, and the analysis's notes.
pub(crate) fn alone(analysis: &Analysis, outcome: &Outcome, details: bool) -> Vec<Block> {
    let sum = analysis.total.as_ref().or(analysis.subtotals.first());
    let mut outcome = outcome.clone();
    (outcome.warnings).extend(sum.iter().flat_map(|sum| &sum.warnings).cloned());
    outcome.notes.extend_from_slice(&analysis.notes);
    let mut blocks = view::blocks(&outcome, analysis.per.as_deref(), details);
    let expanded = sum.and_then(|sum| view::whole(sum, Quantity::ExpandedSize));
    if let Some((row, Block::Answer(lines))) = expanded.zip(blocks.first_mut()) {
        lines.push(format!(
            "{}: {}",
            view::name(row.quantity),
            view::in_words(row, None)
        ));
    }
    blocks
}

/// The coefficients that the groups share, if they do.
pub(crate) fn coefficients(analysis: &Analysis) -> Block {
    let rows = analysis.total.iter().flat_map(|total| &total.estimates);
    let rows = rows.filter(|row| row.quantity == Quantity::Coefficient);
    let title = "Coefficients that the groups share".to_owned();
    Block::Table(Some(title), view::estimates(rows, None))
}

/// A column's heading, and its cell for an outcome.
type Column<'a> = (&'a str, &'a dyn Fn(&Outcome) -> Option<String>);

/// A line for each outcome: its keys or else the label beside it, `extra`, each quantity with its
/// limits, and a remark.
fn grid<'a>(
    analysis: &Analysis,
    keys: &Keys,
    rows: impl Iterator<Item = (Option<&'a str>, &'a Outcome)> + Clone,
    extra: Column,
    quantities: &[Quantity],
) -> Grid {
    let sizes = rows.clone().filter_map(|(_, outcome)| outcome.population());
    let interval = view::interval_heading(sizes);
    let heading = |quantity: Quantity| match (quantity, &analysis.per) {
        (Quantity::Density | Quantity::BiomassDensity, Some(per)) => format!(">per {per}"),
        (Quantity::ExpandedSize, _) => ">expanded".to_owned(),
        _ => format!(">{}", quantity.label()),
    };
    let headings = Vec::from_iter(quantities.iter().copied().map(heading));
    let pairs = (headings.iter()).flat_map(|heading| [heading.as_str(), interval.as_str()]);
    let mut grid =
        Grid::new([extra.0].into_iter().chain(pairs).chain([""])).after(&keys.headings());
    for (label, outcome) in rows {
        let mut cells = Vec::from_iter(keys.values(outcome).into_iter().map(str::to_owned));
        if let Some(label) = label {
            cells.fill(String::new());
            cells[0] = label.to_owned();
        }
        cells.push((extra.1)(outcome).unwrap_or_default());
        let found: Vec<Option<&Estimate>> = (quantities.iter())
            .map(|&quantity| view::whole(outcome, quantity))
            .collect();
        for row in &found {
            let [estimate, _, limits] = row.map(view::figures).unwrap_or_default();
            cells.extend([estimate, limits]);
        }
        let remark = found.into_iter().flatten().find_map(view::remark);
        grid.push(cells.into_iter().chain([remark.unwrap_or_default()]));
    }
    grid
}
