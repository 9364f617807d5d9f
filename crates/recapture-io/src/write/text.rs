//! An analysis as the text that the command prints.

use recapture::{Analysis, Outcome, words};

use super::grid::wrap;
use super::view::{self, Block};
use super::{overview, remarks};

/// With more groups than this, only their overview and warnings are shown unless details are
/// asked for.
const GROUPS_IN_FULL: usize = 6;

/// The most rows in a table of groups or sums, unless details are asked for.
const ROWS_SHOWN: usize = 100;

/// The most groups named beside one warning.
const GROUPS_NAMED: usize = 4;

pub(crate) fn write(analysis: &Analysis, details: bool) -> String {
    let summary = match &analysis.results[..] {
        [only] if only.group.is_none() => only.summary.clone(),
        groups => words::counted(groups.len() as u64, "group"),
    };
    let mut text = wrap(&format!("{}: {summary}", analysis.design.title()), "", "  ");
    text.extend(analysis.reading.iter().map(|line| wrap(line, "", "  ")));
    let are_several = analysis.results.len() > 1;
    if are_several {
        let are_many = analysis.results.len() > GROUPS_IN_FULL || !analysis.subtotals.is_empty();
        let is_all = are_many && !details && is_all_in_overview(analysis);
        text += &together(analysis, details, is_all);
        if is_all {
            return text + "\nAdd --details for each group's methods and checks.\n";
        }
    }
    for outcome in &analysis.results {
        if let Some(group) = &outcome.group {
            text += &format!(
                "\n{}",
                wrap(&format!("{group}: {}", outcome.summary), "== ", "   ")
            );
        }
        let blocks = match are_several {
            true => view::blocks(outcome, analysis.per.as_deref(), details),
            false => overview::alone(analysis, outcome, details),
        };
        text.extend(blocks.iter().map(block));
    }
    text
}

/// What is said of all the groups together. If that `is_all`, it holds their own warnings too.
fn together(analysis: &Analysis, details: bool, is_all: bool) -> String {
    let mut answer = overview::answer(analysis, &overview::headlines(analysis));
    answer.extend(overview::changes(analysis));
    let most = if details { usize::MAX } else { ROWS_SHOWN };
    let cut = |mut block: Block| match &mut block {
        Block::Table(_, grid) if grid.rows.len() > most => {
            let left_out = grid.rows.len() - most;
            grid.rows.truncate(most);
            (block, left_out)
        }
        _ => (block, 0),
    };
    let mut blocks = vec![(Block::Answer(answer), 0)];
    blocks.extend(overview::sums(analysis).into_iter().map(cut));
    blocks.push(overview::groups(analysis, most));
    blocks.extend(details.then(|| (overview::coefficients(analysis), 0)));
    let warned: &[Outcome] = if is_all { &analysis.results } else { &[] };
    blocks.push((remarks::warnings(analysis, warned, GROUPS_NAMED), 0));
    blocks.push((remarks::notes(analysis, GROUPS_NAMED), 0));
    blocks.retain(|(block, _)| !block.is_empty());
    let write = |(part, left_out): &(Block, usize)| match left_out {
        0 => block(part),
        _ => {
            let more = words::count(*left_out as u64);
            let rest = format!("... and {more} more. --output results.xlsx writes them all.");
            block(part) + &wrap(&rest, "  ", "  ")
        }
    };
    blocks.iter().map(write).collect()
}

/// Whether the overview holds what was asked for: not sizes by occasion, nor a stress test.
fn is_all_in_overview(analysis: &Analysis) -> bool {
    let fits =
        |outcome: &Outcome| outcome.population().is_some() && outcome.table("stress").is_none();
    analysis.results.iter().all(fits)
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
