//! An analysis as the text that the command prints.

use recapture::{Analysis, Outcome, words};

use super::grid::wrap;
use super::tidy;
use super::view::{self, Block};

/// With more groups than this, only their overview and warnings are shown unless details are
/// asked for.
const GROUPS_IN_FULL: usize = 6;

pub(crate) fn write(analysis: &Analysis, details: bool) -> String {
    let summary = match &analysis.results[..] {
        [only] if only.group.is_none() => only.summary.clone(),
        groups => words::counted(groups.len() as u64, "group"),
    };
    let mut text = wrap(&format!("{}: {summary}", analysis.design.title()), "", "  ");
    text.extend(analysis.reading.iter().map(|line| wrap(line, "", "  ")));
    let overview = view::overview(analysis);
    if analysis.results.len() > 1 && !overview.rows.is_empty() {
        text += &block(&Block::Table(None, overview));
        if analysis.results.len() > GROUPS_IN_FULL && !details && is_all_in_overview(analysis) {
            text += &warnings(tidy::outcomes(analysis));
            return text + "\nAdd --details for each group's methods and checks.\n";
        }
        text += &warnings(tidy::outcomes(analysis).skip(analysis.results.len()));
    }
    for outcome in &analysis.results {
        if let Some(group) = &outcome.group {
            text += &format!(
                "\n{}",
                wrap(&format!("{group}: {}", outcome.summary), "== ", "   ")
            );
        }
        text.extend(view::blocks(outcome, details).iter().map(block));
    }
    text
}

/// Whether the overview holds what was asked for: not sizes by occasion, nor a stress test.
fn is_all_in_overview(analysis: &Analysis) -> bool {
    let fits =
        |outcome: &Outcome| outcome.population().is_some() && outcome.table("stress").is_none();
    analysis.results.iter().all(fits)
}

/// Each distinct warning once, with the groups that have it.
fn warnings<'a>(outcomes: impl Iterator<Item = (Option<&'a str>, &'a Outcome)>) -> String {
    let mut places = rustc_hash::FxHashMap::default();
    let mut distinct: Vec<(&str, Vec<&str>)> = Vec::new();
    for (group, outcome) in outcomes {
        for warning in &outcome.warnings {
            let place = *places.entry(&warning.message).or_insert(distinct.len());
            if place == distinct.len() {
                distinct.push((&warning.message, Vec::new()));
            }
            distinct[place].1.extend(group);
        }
    }
    if distinct.is_empty() {
        return String::new();
    }
    let lines = distinct
        .iter()
        .map(|(message, groups)| format!("{}: {message}", groups.join(", ")));
    block(&Block::List("Warnings", lines.collect()))
}

/// One block, after a blank line.
pub(crate) fn block(block: &Block) -> String {
    let body: String = match block {
        Block::Answer(lines) => lines.iter().map(|line| wrap(line, "  ", "    ")).collect(),
        Block::Table(title, grid) => {
            title
                .as_deref()
                .map(|title| wrap(title, "", ""))
                .unwrap_or_default()
                + &grid.text()
        }
        Block::List(title, lines) => {
            format!("{title}\n")
                + &lines
                    .iter()
                    .map(|line| wrap(line, "  - ", "    "))
                    .collect::<String>()
        }
    };
    format!("\n{body}")
}
