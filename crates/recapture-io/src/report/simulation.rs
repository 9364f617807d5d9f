//! The reports of a simulation and of a plan.

use recapture::plan::Plan;
use recapture::simulate::Simulation;
use recapture::{Design, words};

use super::document::{Document, Medium};
use super::{call, command_line, methods};
use crate::figure::Figure;

/// The figures of a simulation that come before its lesser sections.
const MAIN_FIGURES: [&str; 3] = ["boxes", "bias", "coverage"];

pub(super) fn simulation(document: &mut Document, simulation: &Simulation, figures: &[Figure]) {
    document.begin("Simulation", &simulation.title);
    let (main, lesser): (Vec<&Figure>, Vec<&Figure>) = figures
        .iter()
        .partition(|figure| MAIN_FIGURES.contains(&figure.name));
    let blocks = crate::simulate::blocks(simulation, false);
    blocks.iter().for_each(|block| document.block(block));
    document.figures(main);
    if !lesser.is_empty() {
        document.lesser_section("More figures", |section| section.figures(lesser));
    }
    document.lesser_section("Methods", |section| {
        section.paragraph(&format!(
            "Each scenario was simulated {} with recapture {}, and every method was applied to the same simulated studies. Means and standard deviations leave out the studies in which a method gave no finite estimate. Coverage is the share of {} intervals that held the true value.",
            words::counted(simulation.replicates as u64, "time"),
            simulation.version,
            words::level(simulation.level),
        ));
        for &design in Design::ALL {
            let rows = simulation.results.iter().filter(|row| row.design == design);
            let used = methods::used(design, rows.map(|row| row.method.as_str()));
            if !used.is_empty() {
                methods::describe(section, design, &used, &[]);
            }
        }
    });
    if document.medium == Medium::Paper {
        let command = command_line("simulate", &[], &simulation.options);
        call::write(
            document,
            &simulation.version,
            Some(simulation.seed),
            &command,
            "",
        );
    }
}

pub(super) fn plan(document: &mut Document, plan: &Plan, figures: &[Figure]) {
    let guess = words::count(plan.population);
    document.begin(
        "Study plan",
        &format!("{}, for a population of about {guess}", plan.design.title()),
    );
    let blocks = crate::plan::blocks(plan);
    let (answer, rest) = blocks.split_at(1);
    document.block(&answer[0]);
    document.figures(figures);
    rest.iter().for_each(|block| document.block(block));
    document.lesser_section("Assumptions", |section| {
        section.list(plan.design.assumptions())
    });
    if document.medium == Medium::Paper {
        let mut options = plan.options.clone();
        options.insert("design".to_owned(), plan.design.to_string());
        call::write(
            document,
            &plan.version,
            None,
            &command_line("plan", &[], &options),
            "",
        );
    }
}
