//! An analysis as tidy tables, for CSV, workbooks and data frames.

use std::borrow::Cow;

use recapture::{Analysis, Cell, Estimate, Outcome, Table};

/// What stands in the `group` column for the total over groups.
pub(crate) const TOTAL: &str = "(total)";

/// How many tables every analysis has, before its design's own.
pub(crate) const COMMON_TABLES: usize = 4;

/// `estimates`, `models`, `checks` and `warnings`, then the design's own tables.
pub(crate) fn tables(analysis: &Analysis) -> Vec<Table> {
    let table = |name: &str, columns: &str| {
        Table::new(name, ["group"].into_iter().chain(columns.split(' ')))
    };
    let mut estimates = table(
        "estimates",
        "method model quantity at estimate se lower upper interval level status reason parameter given",
    );
    let mut models = table(
        "models",
        "method model parameters log_likelihood deviance df aic aicc qaicc bic weight estimate",
    );
    let mut checks = table("checks", "name statistic df p message");
    let mut warnings = table("warnings", "code message");
    let mut own: Vec<Table> = Vec::new();
    for (group, outcome) in outcomes(analysis) {
        let group = group.as_deref();
        let add = |table: &mut Table, cells: Vec<Cell>| {
            table.push([group.into()].into_iter().chain(cells))
        };
        for row in &outcome.estimates {
            add(&mut estimates, estimate_cells(row));
        }
        for fit in &outcome.models {
            let mut cells = vec![
                fit.method.as_str().into(),
                fit.model.as_deref().into(),
                fit.parameters.into(),
            ];
            let figures = [
                fit.log_likelihood,
                fit.deviance,
                fit.df,
                fit.aic,
                fit.aicc,
                fit.qaicc,
                fit.bic,
                fit.weight,
                fit.estimate,
            ];
            cells.extend(figures.map(Cell::from));
            add(&mut models, cells);
        }
        for check in &outcome.checks {
            let (name, message) = (check.name.as_str(), check.message.as_str());
            add(
                &mut checks,
                vec![
                    name.into(),
                    check.statistic.into(),
                    check.df.into(),
                    check.p.into(),
                    message.into(),
                ],
            );
        }
        for warning in &outcome.warnings {
            add(
                &mut warnings,
                vec![
                    warning.code.as_str().into(),
                    warning.message.as_str().into(),
                ],
            );
        }
        for table in &outcome.tables {
            stack(&mut own, table, group);
        }
    }
    let common: [Table; COMMON_TABLES] = [estimates, models, checks, warnings];
    common.into_iter().chain(own).collect()
}

/// Each group's outcome with its name, then `(total)`, `(subtotal) 2024` and `(change) trout`.
fn outcomes(analysis: &Analysis) -> Vec<(Option<Cow<'_, str>>, &Outcome)> {
    let groups = analysis.results.iter();
    let mut all =
        Vec::from_iter(groups.map(|group| (group.group.as_deref().map(Cow::from), group)));
    for (kind, sums) in [
        (TOTAL, analysis.total.as_slice()),
        ("(subtotal)", &analysis.subtotals[..]),
        ("(change)", &analysis.changes[..]),
    ] {
        all.extend(sums.iter().map(|sum| match &sum.group {
            Some(group) if kind != TOTAL => (Some(Cow::from(format!("{kind} {group}"))), sum),
            _ => (Some(Cow::from(kind)), sum),
        }));
    }
    all
}

fn estimate_cells(row: &Estimate) -> Vec<Cell> {
    vec![
        row.method.as_str().into(),
        row.model.as_deref().into(),
        row.quantity.name().into(),
        row.at.as_deref().into(),
        row.estimate.into(),
        row.se.into(),
        row.lower.into(),
        row.upper.into(),
        row.interval.map(|kind| kind.name()).into(),
        row.level.into(),
        row.status.name().into(),
        row.reason.as_deref().into(),
        row.parameter.as_deref().into(),
        given(row).into(),
    ]
}

/// The covariates' values for which a row holds: `sex = Male, age = adult`.
pub(crate) fn given(row: &Estimate) -> Option<String> {
    let pairs: Vec<String> = row
        .given
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    (!pairs.is_empty()).then(|| pairs.join(", "))
}

/// Adds one group's `table` under those of the same name, matching columns by name.
fn stack(stacked: &mut Vec<Table>, table: &Table, group: Option<&str>) {
    let place = stacked
        .iter()
        .position(|earlier| earlier.name == table.name)
        .unwrap_or_else(|| {
            let mut first = Table::new(&table.name, ["group"]);
            (first.title, first.detail) = (table.title.clone(), table.detail);
            stacked.push(first);
            stacked.len() - 1
        });
    let whole = &mut stacked[place];
    let mut places: Vec<usize> = Vec::new();
    for name in &table.columns {
        let free = |&index: &usize| whole.columns[index] == *name && !places.contains(&index);
        let place = (1..whole.columns.len())
            .find(free)
            .unwrap_or(whole.columns.len());
        if place == whole.columns.len() {
            whole.columns.push(name.clone());
            whole.rows.iter_mut().for_each(|row| row.push(Cell::Empty));
        }
        places.push(place);
    }
    for row in &table.rows {
        let mut cells = vec![Cell::Empty; whole.columns.len()];
        cells[0] = group.into();
        for (&place, cell) in places.iter().zip(row) {
            cells[place] = cell.clone();
        }
        whole.rows.push(cells);
    }
}
