//! Wide tables of the recommended estimates: a row for each group or sum, and a column for each key.

use recapture::{Analysis, Cell, Estimate, Outcome, Quantity, Table};

use super::keys::{self, Keys};
use super::{change, view};

/// The quantities that get columns, where any row has them.
const QUANTITIES: [Quantity; 7] = [
    Quantity::Size,
    Quantity::Density,
    Quantity::ExpandedSize,
    Quantity::Biomass,
    Quantity::BiomassDensity,
    Quantity::Completeness,
    Quantity::Capture,
];

/// `summary`, `subtotals`, `total` and `changes`, as far as the analysis has them.
pub(crate) fn tables(analysis: &Analysis) -> Vec<Table> {
    let has_groups = analysis.results.iter().any(|group| group.group.is_some());
    let groups: &[Outcome] = if has_groups { &analysis.results } else { &[] };
    let total = keys::total(analysis).map(std::slice::from_ref);
    let tables = [
        wide("summary", analysis, groups),
        wide("subtotals", analysis, &analysis.subtotals),
        wide("total", analysis, total.unwrap_or_default()),
        changes(analysis),
    ];
    (tables.into_iter().filter(|table| !table.rows.is_empty())).collect()
}

fn wide(name: &str, analysis: &Analysis, outcomes: &[Outcome]) -> Table {
    // An open population has a row for each occasion.
    let mut places: Vec<(&Outcome, Option<&Estimate>)> = Vec::new();
    for outcome in outcomes {
        match outcome.population() {
            None if outcome.sizes().next().is_some() => {
                places.extend(outcome.sizes().map(|size| (outcome, Some(size))));
            }
            size => places.push((outcome, size)),
        }
    }
    let each = |cell: &dyn Fn(&Outcome, Option<&Estimate>) -> Cell| -> Vec<Cell> {
        let places = places.iter();
        places.map(|&(outcome, size)| cell(outcome, size)).collect()
    };
    let mut columns = Columns::default();
    let rows = places.iter().map(|(outcome, _)| *outcome);
    columns.keys(&Keys::of(analysis, outcomes), rows);
    let occasions = (places.iter()).map(|(_, size)| size.and_then(|size| size.at.as_deref()));
    columns.labels("at", occasions.map(Option::unwrap_or_default));
    columns.add("seen", each(&|outcome, _| outcome.seen.into()));
    for quantity in QUANTITIES {
        let rows: Vec<Option<&Estimate>> = (places.iter())
            .map(|&(outcome, size)| view::beside(outcome, size?, quantity))
            .collect();
        if quantity == Quantity::Size || rows.iter().any(Option::is_some) {
            let name = quantity.name().replace('-', "_");
            columns.figures(&name, &format!("{name}_"), &rows);
        }
    }
    if let Some(per) = &analysis.per {
        columns.add("per", each(&|_, _| per.as_str().into()));
    }
    columns.grounds(&Vec::from_iter(places.iter().map(|(_, size)| *size)));
    let codes = |outcome: &Outcome| {
        let mut codes = Vec::from_iter(outcome.warnings.iter().map(|found| found.code.as_str()));
        codes.dedup();
        (!codes.is_empty()).then(|| codes.join(", "))
    };
    columns.add("warnings", each(&|outcome, _| codes(outcome).into()));
    columns.table(name)
}

fn changes(analysis: &Analysis) -> Table {
    let places: Vec<(&Outcome, &Estimate)> = (analysis.changes.iter())
        .flat_map(|found| found.estimates.iter().map(move |row| (found, row)))
        .collect();
    let mut columns = Columns::default();
    let keys = Keys::of(analysis, &analysis.changes);
    columns.keys(&keys, places.iter().map(|(found, _)| *found));
    let quantities = places.iter().map(|(_, row)| row.quantity.name());
    columns.labels("quantity", quantities);
    for (end, name) in ["from", "to"].into_iter().enumerate() {
        let spans = places.iter().map(|(found, row)| change::span(found, row));
        columns.labels(name, spans.map(|span| span[end]));
    }
    let rows = Vec::from_iter(places.iter().map(|(_, row)| Some(*row)));
    columns.figures("estimate", "", &rows);
    columns.grounds(&rows);
    let sentences = (places.iter()).map(|(found, row)| change::sentence(analysis, found, row));
    columns.add("message", sentences.map(Cell::from).collect());
    columns.table("changes")
}

/// A table that is built a column at a time.
#[derive(Default)]
struct Columns(Vec<(String, Vec<Cell>)>);

impl Columns {
    fn add(&mut self, name: impl Into<String>, cells: Vec<Cell>) {
        self.0.push((name.into(), cells));
    }

    /// Adds a column unless it is empty. It holds numbers if that loses nothing, as `007` would.
    fn labels<'a>(&mut self, name: &str, labels: impl Iterator<Item = &'a str>) {
        let labels = Vec::from_iter(labels.map(|label| Some(label).filter(|l| !l.is_empty())));
        let number = |label: &str| keys::number(label).filter(|n| n.to_string() == label);
        let are_numbers = labels.iter().flatten().all(|label| number(label).is_some());
        let cell = |label: &Option<&str>| match are_numbers {
            true => Cell::from(label.and_then(number)),
            false => Cell::from(*label),
        };
        if labels.iter().any(Option::is_some) {
            self.add(name, labels.iter().map(cell).collect());
        }
    }

    fn keys<'a>(&mut self, keys: &Keys, outcomes: impl Iterator<Item = &'a Outcome>) {
        let rows = Vec::from_iter(outcomes.map(|outcome| keys.values(outcome)));
        for (index, name) in keys.headings().into_iter().enumerate() {
            self.labels(name, rows.iter().map(|row| row[index]));
        }
    }

    fn field(&mut self, name: &str, rows: &[Option<&Estimate>], field: fn(&Estimate) -> Cell) {
        let cells = rows.iter().map(|row| row.map_or(Cell::Empty, field));
        self.add(name, cells.collect());
    }

    /// The estimates under `name`, and their errors and limits under names that start with `prefix`.
    fn figures(&mut self, name: &str, prefix: &str, rows: &[Option<&Estimate>]) {
        self.field(name, rows, |row| row.estimate.into());
        self.field(&format!("{prefix}se"), rows, |row| row.se.into());
        self.field(&format!("{prefix}lower"), rows, |row| row.lower.into());
        self.field(&format!("{prefix}upper"), rows, |row| row.upper.into());
    }

    /// What the estimates rest on.
    fn grounds(&mut self, rows: &[Option<&Estimate>]) {
        self.field("level", rows, |row| row.level.into());
        self.field("method", rows, |row| row.method.as_str().into());
        self.field("status", rows, |row| row.status.name().into());
        self.field("reason", rows, |row| row.reason.as_deref().into());
    }

    fn table(self, name: &str) -> Table {
        let (names, columns): (Vec<String>, Vec<Vec<Cell>>) = self.0.into_iter().unzip();
        let mut table = Table::new(name, names);
        table.rows = vec![Vec::new(); columns.first().map_or(0, Vec::len)];
        for column in columns {
            for (row, cell) in table.rows.iter_mut().zip(column) {
                row.push(cell);
            }
        }
        table
    }
}
