//! Depletion passes: animals are caught and kept out, and the fall in the catch shows how many
//! there were.

mod carle_strub;
mod checks;
mod delury;
mod depletion;
mod gould_pollock;
mod leslie;
mod likelihood;
mod line;
mod methods;
mod moran;
mod plan;
mod rows;
mod settings;
mod shared;
mod simulate;
mod tables;
pub(crate) mod variance;
mod zippin;

use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};
use crate::study::{Passes, Study};
use crate::task::{Checked, Task};
use crate::{Design, Outcome, Result, Status, words};
use methods::{CARLE_STRUB, ESTIMATORS, GOULD_POLLOCK, LESLIE, ZIPPIN};
use settings::Settings;

/// With fewer passes, a regression has too few points to measure their scatter.
const PASSES_FOR_A_LINE: f64 = 5.0;

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Removal,
    title: "Removal study",
    assumptions: &[
        "No animal enters or leaves between the first pass and the last, except by being caught.",
        "Every animal is as easy to catch as every other.",
        "A unit of effort catches the same share of the animals left on every pass.",
        "No animal is put back before the last pass has ended.",
    ],
    references: &[
        "Carle and Strub (1978). A new method for estimating population size from removal data. Biometrics 34, 621–630.",
        "DeLury (1947). On the estimation of biological populations. Biometrics 3, 145–167.",
        "Gould and Pollock (1997). Catch-effort maximum likelihood estimation of important population parameters. Canadian Journal of Fisheries and Aquatic Sciences 54, 890–897.",
        "Leslie and Davis (1939). An attempt to determine the absolute number of rats on a given area. Journal of Animal Ecology 8, 94–113.",
        "Moran (1951). A mathematical theory of animal trapping. Biometrika 38, 307–311.",
        "Seber and Le Cren (1967). Estimating population parameters from catches large relative to the population. Journal of Animal Ecology 36, 631–643.",
        "Van Deventer and Platts (1983). Sampling and estimating fish populations from streams. Transactions of the North American Wildlife and Natural Resources Conference 48, 349–354.",
        "Wyatt (2002). Estimating riverine fish population size from single- and multiple-pass removal sampling using a hierarchical model. Canadian Journal of Fisheries and Aquatic Sciences 59, 695–706.",
        "Zippin (1956). An evaluation of the removal method of estimating animal populations. Biometrics 12, 163–189.",
    ],
    methods: || {
        let alone = ESTIMATORS.iter().map(|line| line.method);
        alone.chain([shared::METHOD]).collect()
    },
    settings: settings::SETTINGS,
    check: |options| Settings::new(options).map(Checked::new),
    analyse,
    total: Total::Joint(shared::JOINT),
    generator: &simulate::GENERATOR,
    planning: Planning::By(&plan::PLANNER),
    interface: Interface {
        files: Files::One,
        inputs: &[],
        counts: None,
        columns: &["caught", "effort"],
        bare: Bare::Vector("caught"),
        examples: &[
            example!(
                "trout",
                Some("site"),
                "Three electrofishing passes at each of four sites (simulated)"
            ),
            example!(
                "river",
                Some("site,year"),
                "A row for each fish caught at eight sites in four years (simulated)"
            )
            .in_part(),
            example!(
                "river-visits",
                None,
                "The visits to those sites, with their passes and areas, for --join"
            )
            .in_part(),
        ],
        calls: &["recapture example trout | recapture removal - --by site"],
    },
};

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let mut outcome = alone(study, task)?;
    if task.wants(shared::SHARED) {
        outcome.estimates.push(shared::with_no_others());
    } else if task.own::<Settings>().formula.is_some() {
        outcome.warn(
            "unused-option",
            "--p has no effect: only shared takes it, for counts made with equal effort.",
        );
    }
    Ok(outcome)
}

/// The methods that need no other site.
fn alone(study: &Study, task: &Task) -> Result<Outcome> {
    let Study::Passes(passes) = study else {
        return Err(study.refused_by(Design::Removal, "the catch of each pass"));
    };
    let mut check = checks::constant_catchability(passes);
    let (recommended, why) = recommend(passes, check.as_ref().is_some_and(|test| test.failed()));
    let by_line = recommended == LESLIE;
    if by_line {
        check = checks::curvature(passes);
    }
    let mut outcome = Outcome::new(summary(passes), passes.total(), recommended);
    outcome.recommendation = why.map(str::to_owned);
    let mut lines = task.select(ESTIMATORS);
    if !task.methods_chosen {
        let line_adds_little = passes.effort_ratio() == 1.0 && passes.count() < PASSES_FOR_A_LINE;
        lines.retain(|line| match line.method.name {
            LESLIE if line_adds_little => false,
            name => name != recommended,
        });
        let is_recommended = |line: &&methods::Line| line.method.name == recommended;
        lines.splice(0..0, ESTIMATORS.iter().find(is_recommended));
    }
    for line in lines {
        task.monitor().check()?;
        let rows = rows::rows(line, passes, task)?;
        let is_idle = rows[0].status == Status::NotEstimable && line.method.name != recommended;
        if task.methods_chosen || !is_idle {
            outcome.estimates.extend(rows);
        }
    }
    if check.is_none() && passes.total() > 0.0 && passes.count() >= 2.0 {
        let note = "There are too few passes, or too small a catch, to test whether catchability \
                    was constant.";
        outcome.notes.push(note.to_owned());
    }
    outcome.checks.extend(check);
    if !task.is_replicate() {
        outcome.tables.push(tables::passes(passes, by_line));
        outcome.tables.extend(tables::likelihood(passes));
    }
    checks::warn(passes, task, &mut outcome);
    Ok(outcome)
}

/// The method to report, and why if it is not the usual one.
fn recommend(passes: &Passes, fits_badly: bool) -> (&'static str, Option<&'static str>) {
    if !passes.are_counts() {
        let why = "leslie is recommended because the catches are weights, not counts. The \
                   estimate is in the same unit.";
        (LESLIE, Some(why))
    } else if passes.effort_ratio() > 1.0 && fits_badly && passes.count() >= PASSES_FOR_A_LINE {
        let why = "leslie is recommended because the effort varied and the catches scatter more \
                   than counts of independent animals would, which its interval takes in.";
        (LESLIE, Some(why))
    } else if passes.effort_ratio() > 1.0 {
        let why = "gould-pollock is recommended because the effort differed between passes.";
        (GOULD_POLLOCK, Some(why))
    } else if checks::is_depleted(passes) {
        (CARLE_STRUB, None)
    } else {
        let why = "zippin is reported because carle-strub gives a number even without depletion.";
        (ZIPPIN, Some(why))
    }
}

/// The recommended estimate for counts made with equal effort, for planning.
pub(crate) fn usual_size(passes: &Passes) -> Option<f64> {
    let fit = carle_strub::estimate(passes).ok()?;
    checks::is_depleted(passes).then_some(fit.size)
}

/// The likeliest hazard of capture for a unit of effort if there were `size` animals.
pub(crate) fn catchability(passes: &Passes, size: f64) -> f64 {
    likelihood::Likelihood::with_effort(passes).catchability(size)
}

fn summary(passes: &Passes) -> String {
    let count = words::counted(passes.catches().len() as u64, "pass");
    format!("{count}, {} caught", words::number(passes.total()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::seeded;
    use crate::{Interval, Options, Quantity};

    #[test]
    fn an_interval_that_does_not_exist_gives_way_to_the_likelihood_one() {
        let options = Options::new()
            .set("method", "zippin")
            .set("interval", "log-normal");
        let level_catches = Passes::new(&[5, 9, 5]).unwrap().into();
        let outcome = analyse(&level_catches, &DEFINITION.task(&options).unwrap()).unwrap();
        let row = &outcome.estimates[0];
        assert_eq!(
            (row.interval, row.upper),
            (Some(Interval::Likelihood), None)
        );
        assert!(row.lower > Some(19.0));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_row_is_in_order_or_has_a_reason(
            passes in prop::collection::vec(
                (prop_oneof![4 => 0..12u64, 1 => 0..1_000_000_000_000u64], 1..3u8),
                1..6,
            ),
            has_effort: bool,
            interval in prop::sample::select(&["likelihood", "normal", "log-normal", "t"][..]),
        ) {
            let effort = |effort: u8| if has_effort { f64::from(effort) } else { 1.0 };
            let passes: Vec<_> = passes.iter().map(|pass| (pass.0 as f64, effort(pass.1))).collect();
            let passes = Passes::with_effort(&passes).unwrap();
            let options = Options::new().set("method", "all").set("interval", interval);
            let task = DEFINITION.task(&options).unwrap();
            for row in analyse(&passes.clone().into(), &task).unwrap().estimates {
                prop_assert_eq!(row.status == Status::Ok, row.reason.is_none());
                if let (Some(lower), Quantity::Size) = (row.lower, row.quantity) {
                    let upper = row.upper.unwrap_or(f64::INFINITY);
                    let size = row.estimate.unwrap_or(lower).max(passes.total());
                    prop_assert!(passes.total() <= lower && lower <= size && size <= upper, "{:?}", row);
                }
            }
        }
    }
}
