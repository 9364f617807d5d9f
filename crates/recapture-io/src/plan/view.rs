//! What a reader sees of a plan.

use recapture::plan::Plan;
use recapture::{Table, words};

use crate::write::grid::{Grid, wrap};
use crate::write::text::block;
use crate::write::view::Block;

/// The text that the command prints.
pub(crate) fn text(plan: &Plan, _details: bool) -> String {
    let guess = words::count(plan.population);
    let heading = format!(
        "{}: a plan for a population of about {guess}",
        plan.design.title()
    );
    wrap(&heading, "", "  ") + &blocks(plan).iter().map(block).collect::<String>()
}

/// The answer, then the tables and remarks.
pub(crate) fn blocks(plan: &Plan) -> Vec<Block> {
    let shown = plan.tables.iter().filter(|table| table.title.is_some());
    let tables = shown.map(|table| Block::Table(table.title.clone(), grid(plan, table)));
    let notes = (!plan.notes.is_empty()).then(|| Block::List("Notes", plan.notes.clone()));
    let answer = [Block::Answer(answer(plan))];
    answer.into_iter().chain(tables).chain(notes).collect()
}

fn answer(plan: &Plan) -> Vec<String> {
    let (level, figure) = (words::level(plan.level), |name| {
        plan.figures.get(name).copied()
    });
    let mut lines = vec![plan.answer.clone()];
    lines.push(match plan.precision {
        Some(share) => format!(
            "In {level} of such studies the estimate is within {} of the truth.",
            precision(share)
        ),
        None => format!("Fewer than {level} of such studies give an estimate at all."),
    });
    let is_met = |wanted: &f64| plan.precision.is_some_and(|share| share <= wanted + 1e-12);
    if let Some(wanted) = plan.wanted_precision.filter(|wanted| !is_met(wanted)) {
        let met = figure("chance").map(|met| format!(", which {} of them reach", chance(met)));
        let (wanted, met) = (words::level(wanted), met.unwrap_or_default());
        lines.push(format!("That is short of the {wanted} that you want{met}."));
    }
    if let (Some(expected), Some(none)) = (figure("recaptures"), figure("chance_of_none")) {
        let (expected, none) = (words::number(expected), chance(none));
        lines.push(format!(
            "Expect {expected} recaptures; the chance of none is {none}."
        ));
    }
    lines.extend(figure("cost").map(|cost| format!("It costs {}.", words::number(cost))));
    lines
}

fn grid(plan: &Plan, table: &Table) -> Grid {
    let mut grid = Grid::from(table);
    for (index, name) in table.columns.iter().enumerate() {
        let word: fn(Option<f64>) -> String = match name.as_str() {
            "precision" => |share| share.map_or("none".into(), |x| format!("±{}", precision(x))),
            "chance_of_none" => |share| share.map(chance).unwrap_or_default(),
            "capture" => |share| share.map(words::percent).unwrap_or_default(),
            "effort" => {
                grid.header[index].clone_from(&plan.effort_unit);
                continue;
            }
            _ => continue,
        };
        grid.numeric[index] = true;
        for (texts, cells) in grid.rows.iter_mut().zip(&table.rows) {
            texts[index] = word(cells.get(index).and_then(|cell| cell.number()));
        }
    }
    grid
}

/// To a tenth of a percent, or a hundredth under 1%, since a plan is often just inside what was asked for.
fn precision(share: f64) -> String {
    let decimals = if share < 0.01 { 2 } else { 1 };
    format!("{:.decimals$}%", 100.0 * share)
}

fn chance(share: f64) -> String {
    if share < 0.001 {
        "under 0.1%".to_owned()
    } else {
        format!("{:.1}%", 100.0 * share)
    }
}
