//! The report of an analysis.

use recapture::{Analysis, Outcome, words};

use super::document::{Document, Medium};
use super::{call, command_line, methods};
use crate::figure;
use crate::write::grid::Grid;
use crate::write::view::{self, Block};
use crate::write::{overview, remarks};

/// With more groups than this, they get no sections of their own if the overview says it all.
const GROUPS_IN_FULL: usize = 12;

/// The most groups with a section, where the overview cannot say it all.
const MAX_SECTIONS: usize = 200;

/// The most groups named beside one warning.
const GROUPS_NAMED: usize = 20;

/// The tables that hold a study's counts.
const DATA_TABLES: [&str; 5] = ["samples", "recoveries", "frequencies", "passes", "overlaps"];

pub(super) fn write(document: &mut Document, analysis: &Analysis) {
    let title = analysis.design.title();
    match &analysis.results[..] {
        [only] => {
            let parts: Vec<&str> = only
                .group
                .iter()
                .chain([&only.summary])
                .map(String::as_str)
                .collect();
            document.begin(title, &parts.join(": "));
            results(document, only, overview::alone(analysis, only, false), true);
            document.lesser_section("The data as read", |section| {
                analysis
                    .reading
                    .iter()
                    .for_each(|line| section.paragraph(line));
                section.paragraph(&format!("{}.", view::capitalised(&only.summary)));
                data(only).iter().for_each(|grid| section.table(grid));
            });
        }
        several => {
            document.begin(title, &words::counted(several.len() as u64, "group"));
            groups(document, analysis);
        }
    }
    document.lesser_section("Assumptions", |section| {
        section.paragraph("The estimates can be trusted only as far as these hold.");
        section.list(analysis.design.assumptions());
    });
    methods::write(document, analysis);
    if document.medium == Medium::Paper {
        repeat(document, analysis);
    }
    if let [only] = &analysis.results[..] {
        details(document, only, analysis.per.as_deref());
    }
}

fn repeat(document: &mut Document, analysis: &Analysis) {
    let (files, remark): (&[&str], _) = if analysis.options.contains_key("recaptured") {
        (&[], "")
    } else {
        (&["FILE"], "Put the data's file or files in place of FILE.")
    };
    let command = command_line(analysis.design.name(), files, &analysis.options);
    call::write(
        document,
        &analysis.version,
        Some(analysis.seed),
        &command,
        remark,
    );
}

/// The answer for someone who will read nothing else.
fn sentence(outcome: &Outcome, subject: &str) -> Option<String> {
    let Some(size) = outcome.population() else {
        let last = outcome
            .sizes()
            .filter(|row| row.estimate.is_some())
            .last()?;
        let (at, value) = (last.at.as_ref()?, words::size(last.estimate?));
        return Some(format!(
            "The latest estimate of {subject} is {value}, at occasion {at}."
        ));
    };
    let confidence = format!(
        "with {} confidence",
        words::level(size.level.unwrap_or_default())
    );
    let [value, lower, upper] = [size.estimate, size.lower, size.upper].map(|x| x.map(words::size));
    Some(match (value, lower, upper) {
        (Some(value), Some(lower), Some(upper)) => {
            format!(
                "The best estimate of {subject} is {value}, and {confidence} it lies between {lower} and {upper}."
            )
        }
        (Some(value), Some(lower), None) => format!(
            "The best estimate of {subject} is {value}. It is at least {lower} {confidence}, but these data cannot say how large it may be."
        ),
        (Some(value), None, _) => format!("The best estimate of {subject} is {value}."),
        (None, Some(lower), _) => {
            format!(
                "These data show {confidence} that {subject} is at least {lower}, but not how large it may be."
            )
        }
        (None, None, _) => format!("These data give no estimate of {subject}."),
    })
}

/// The blocks of the text output, less the data, with the figures after the estimates.
fn results(document: &mut Document, outcome: &Outcome, mut blocks: Vec<Block>, has_figures: bool) {
    let data = data(outcome);
    blocks.retain(|block| !matches!(block, Block::Table(_, grid) if data.contains(grid)));
    let is_first = |block: &&Block| {
        matches!(
            block,
            Block::Answer(_) | Block::List("Warnings", _) | Block::Table(None, _)
        )
    };
    let (first, rest) = blocks.split_at(blocks.iter().take_while(is_first).count());
    for block in first {
        match block {
            Block::Answer(lines) => {
                document.answer(lines, sentence(outcome, "the population").as_slice())
            }
            _ => document.block(block),
        }
    }
    if has_figures {
        document.figures(&figure::of_outcome(outcome));
    }
    rest.iter().for_each(|block| document.block(block));
}

fn data(outcome: &Outcome) -> Vec<Grid> {
    let tables = DATA_TABLES.iter().filter_map(|name| outcome.table(name));
    tables.map(Grid::from).collect()
}

/// What `--details` adds to the text output.
fn details(document: &mut Document, outcome: &Outcome, per: Option<&str>) {
    let (shown, data) = (view::blocks(outcome, per, false), data(outcome));
    let mut blocks = view::blocks(outcome, per, true);
    blocks.retain(|block| matches!(block, Block::Table(_, grid) if !data.contains(grid) && !shown.contains(block)));
    if !blocks.is_empty() {
        document.lesser_section("Further details", |section| {
            blocks.iter().for_each(|block| section.block(block));
        });
    }
}

/// The totals and the change, in figures and in a sentence each.
fn opening(document: &mut Document, analysis: &Analysis) {
    let headlines = overview::headlines(analysis);
    let totals = headlines.iter().filter_map(|headline| {
        let subject = match (headline.is_sum, headline.scope.as_str()) {
            (true, "") => "the total over all groups".to_owned(),
            (true, scope) => format!("the total{scope}"),
            (false, scope) => format!("the population{scope}"),
        };
        sentence(headline.outcome, &subject)
    });
    let sentences = Vec::from_iter(totals.chain(overview::changes(analysis)));
    if !sentences.is_empty() {
        document.answer(&overview::answer(analysis, &headlines), &sentences);
    }
}

fn groups(document: &mut Document, analysis: &Analysis) {
    opening(document, analysis);
    let (mut first, mut later) = (overview::sums(analysis), Vec::new());
    // The long table of groups waits for the figures, if the sums have given the gist.
    match first.is_empty() {
        true => first.push(overview::groups(analysis, usize::MAX).0),
        false => later.push(overview::groups(analysis, usize::MAX).0),
    }
    first.push(remarks::warnings(analysis, &analysis.results, GROUPS_NAMED));
    later.push(overview::coefficients(analysis));
    later.push(remarks::notes(analysis, GROUPS_NAMED));
    first.iter().for_each(|block| document.block(block));
    document.figures(&figure::of_groups(analysis));
    later.iter().for_each(|block| document.block(block));

    let outcomes = &analysis.results;
    let are_few = outcomes.len() <= GROUPS_IN_FULL && analysis.subtotals.is_empty();
    let says_more =
        |outcome: &Outcome| outcome.population().is_none() || outcome.table("stress").is_some();
    if are_few || outcomes.iter().any(says_more) {
        for outcome in outcomes.iter().take(MAX_SECTIONS) {
            document.lesser_section(outcome.group.as_deref().unwrap_or_default(), |section| {
                let blocks = view::blocks(outcome, analysis.per.as_deref(), false);
                results(section, outcome, blocks, are_few);
                for grid in data(outcome) {
                    section.block(&Block::Table(Some("Data".to_owned()), grid));
                }
            });
        }
        document.left_out(outcomes.len(), MAX_SECTIONS, "group");
    } else {
        failed_checks(document, outcomes);
    }
    document.lesser_section("The data as read", |section| {
        analysis
            .reading
            .iter()
            .for_each(|line| section.paragraph(line));
        let mut grid = Grid::new(["group", "data"]);
        for outcome in outcomes {
            grid.push([
                outcome.group.clone().unwrap_or_default(),
                outcome.summary.clone(),
            ]);
        }
        section.table(&grid);
    });
}

fn failed_checks(document: &mut Document, outcomes: &[Outcome]) {
    let (mut grid, mut made) = (Grid::new(["group", "finding"]), 0);
    for outcome in outcomes {
        made += outcome.checks.len() as u64;
        for check in outcome.checks.iter().filter(|check| check.failed()) {
            grid.push([
                outcome.group.clone().unwrap_or_default(),
                check.message.clone(),
            ]);
        }
    }
    if made > 0 {
        document.section("Checks", |section| {
            let (failed, made) = (grid.rows.len(), words::counted(made, "check"));
            section.paragraph(&format!(
                "{failed} of {made} failed. About one in twenty fails by chance alone."
            ));
            if failed > 0 {
                section.table(&grid);
            }
        });
    }
}
