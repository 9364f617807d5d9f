//! What the plans for two samples and for a series share: their options for costs, and their report.

use super::precision::PlannedStudy;
use crate::analysis::Plan;
use crate::definition::Goal;
use crate::designs::schnabel::exact::{self, Tails};
use crate::designs::schnabel::marking::Totals;
use crate::designs::schnabel::{Census, likelihood};
use crate::{Cell, Error, Options, Result, Setting, Table, words};

pub(crate) const CATCH_COST: Setting = Setting::new(
    "catch-cost",
    "COST",
    "Cost of catching and examining one animal",
)
.usually("1");

/// The efforts at which precision is shown, as multiples of the planned one.
const EFFORTS: [f64; 7] = [0.5, 0.65, 0.8, 1.0, 1.25, 1.5, 2.0];

/// Under this many recaptures, estimates run high or low, and intervals are very wide.
const FEW_RECAPTURES: f64 = 7.0;

/// Past this many recaptures the likelihood's limits stand for the exact ones.
const MANY_RECAPTURES: f64 = 2_000.0;

pub(crate) fn cost(options: &Options, name: &str) -> Result<Option<f64>> {
    options.real(name, 1e-6..=1e12)
}

/// A number of animals that the options fix.
pub(crate) fn size(goal: &Goal, options: &Options, name: &str) -> Result<Option<u64>> {
    match options.whole(name, 1..=crate::study::MAX_COUNT)? {
        Some(size) if size > goal.population => Err(Error::usage(format!(
            "--{name} is {}, but the population is only {}",
            words::count(size),
            words::count(goal.population)
        ))
        .with_remedy("No sample can hold more animals than there are.")),
        size => Ok(size),
    }
}

/// The plan of a study with these sample `sizes`. The first of them are shown as `columns`.
pub(crate) fn report(
    goal: &Goal,
    answer: String,
    (sizes, columns): (&[u64], &[&str]),
    estimate: &dyn Fn(&Totals, u64) -> f64,
) -> Plan {
    let level = goal.level.share();
    let prospect = |population: u64, effort: f64| {
        let scaled = |&size: &u64| ((size as f64 * effort).round() as u64).clamp(1, population);
        let sizes = sizes.iter().map(scaled).collect();
        PlannedStudy::new(Totals { population, sizes }, estimate)
    };
    let handled = |study: &PlannedStudy| study.totals.sizes.iter().sum::<u64>() as f64;
    let prospects = |study: &PlannedStudy| {
        let none = study.totals.chance_of_none();
        [study.precision(level), study.mean, none].map(Cell::from)
    };
    let headings = ["precision", "recaptures", "chance_of_none"];

    let planned = prospect(goal.population, 1.0);
    let mut plan = goal.plan(answer, handled(&planned), "animals handled");
    plan.precision = Some(planned.precision(level)).filter(|share| share.is_finite());
    let own = columns.iter().zip(sizes);
    let figures = own.map(|(name, &size)| (*name, size as f64)).chain([
        ("recaptures", planned.mean),
        ("chance_of_none", planned.totals.chance_of_none()),
    ]);
    let chance = goal
        .precision
        .map(|share| ("chance", planned.chance(share)));
    for (name, value) in figures.chain(chance) {
        plan.figures.insert(name.to_owned(), value);
    }

    let names = ["effort"].iter().chain(columns).chain(&headings).copied();
    let mut curve = Table::new("precision", names).shown("With less effort, or more");
    for study in EFFORTS.map(|effort| prospect(goal.population, effort)) {
        let sizes = study.totals.sizes.iter().take(columns.len());
        let cells = [handled(&study).into()].into_iter();
        curve.push(
            cells
                .chain(sizes.map(|&size| size.into()))
                .chain(prospects(&study)),
        );
    }
    curve.rows.dedup();
    let names = ["population"].into_iter().chain(headings);
    let mut guesses = Table::new("guess", names).shown("If the guess is off");
    for population in goal.wrong_guesses() {
        let cells = [population.into()].into_iter();
        guesses.push(cells.chain(prospects(&prospect(population, 1.0))));
    }
    guesses.rows.dedup();
    plan.tables = vec![curve, guesses];
    plan.notes = notes(goal, &planned, estimate);
    plan
}

fn notes(
    goal: &Goal,
    planned: &PlannedStudy,
    estimate: &dyn Fn(&Totals, u64) -> f64,
) -> Vec<String> {
    let mut notes = Vec::new();
    let typical = (planned.mean.round() as u64).min(planned.totals.most());
    if typical > 0 {
        let study = planned.totals.study(typical);
        let census = Census::new(&study);
        let limits = if exact::applies(&census) && census.recaptured <= MANY_RECAPTURES {
            exact::limits(&census, Tails::Whole, goal.level)
        } else {
            likelihood::limits(&census, goal.level)
        };
        notes.push(format!(
            "A typical study, with {}, would give {} ({} interval {} to {}).",
            words::counted(typical, "recapture"),
            words::size(estimate(&planned.totals, typical)),
            words::level(goal.level.share()),
            words::size(limits.lower),
            words::size(limits.upper),
        ));
    }
    if planned.mean < FEW_RECAPTURES {
        notes.push(
            "With so few recaptures the interval will be wide. Aim for at least 7.".to_owned(),
        );
    }
    if !planned.is_exact() {
        notes.push("In a study this large, the recaptures are taken to be normal.".to_owned());
    }
    notes.push(
        "This holds if every assumption does. `recapture simulate` shows what broken ones would do."
            .to_owned(),
    );
    notes
}
