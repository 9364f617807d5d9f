//! An analysis, a simulation or a plan as a record.

use recapture::plan::Plan;
use recapture::{Analysis, Cell, Estimate, Outcome, Result, Table};
use recapture_io::{Format, Response};

use crate::Value;

/// The record of a response: its `kind`, `json` and `tables`, and the fields of its kind.
pub(crate) fn record(response: &Response) -> Result<Value> {
    let mut fields = match response {
        Response::Analysis(analysis) => analysis_fields(analysis),
        Response::Plan(plan) => plan_fields(plan),
        _ => vec![("kind", "simulation".into())],
    };
    let json = response.render(Format::Json)?;
    fields.push(("json", String::from_utf8_lossy(&json).as_ref().into()));
    fields.push(("tables", Value::frames(&response.tables())));
    Ok(Value::record(fields))
}

fn analysis_fields(analysis: &Analysis) -> Vec<(&'static str, Value)> {
    vec![
        ("kind", "analysis".into()),
        ("design", analysis.design.name().into()),
        ("sizes", sizes(&analysis.results)),
        ("total", sizes(analysis.total.as_slice())),
    ]
}

fn plan_fields(plan: &Plan) -> Vec<(&'static str, Value)> {
    let figures = plan.figures.iter();
    let figures = figures.map(|(name, &figure)| (name, Value::Number(Some(figure))));
    vec![
        ("kind", "plan".into()),
        ("design", plan.design.name().into()),
        ("answer", plan.answer.as_str().into()),
        ("precision", Value::Number(plan.precision)),
        ("figures", Value::record(figures)),
    ]
}

/// The recommended estimates: a row for each group, or for each occasion of an open population.
fn sizes(outcomes: &[Outcome]) -> Value {
    let columns = "group at method model estimate se lower upper interval level status reason seen";
    let mut table = Table::new("sizes", columns.split(' '));
    for outcome in outcomes {
        let rows: Vec<&Estimate> = match outcome.population() {
            Some(whole) => vec![whole],
            None => outcome.sizes().collect(),
        };
        if rows.is_empty() {
            table.push(no_size(outcome));
        }
        for row in rows {
            table.push(size(outcome, row));
        }
    }
    (&table).into()
}

fn size(outcome: &Outcome, row: &Estimate) -> [Cell; 13] {
    [
        outcome.group.as_deref().into(),
        row.at.as_deref().into(),
        row.method.as_str().into(),
        row.model.as_deref().into(),
        row.estimate.into(),
        row.se.into(),
        row.lower.into(),
        row.upper.into(),
        row.interval.map(|kind| kind.name()).into(),
        row.level.into(),
        row.status.name().into(),
        row.reason.as_deref().into(),
        outcome.seen.into(),
    ]
}

/// The first cells of the row for a method that estimates no size, as `cjs` does not.
fn no_size(outcome: &Outcome) -> [Cell; 3] {
    [
        outcome.group.as_deref().into(),
        Cell::Empty,
        outcome.recommended.as_str().into(),
    ]
}
