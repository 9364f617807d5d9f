//! How many to mark and catch.
//!
//! ```
//! use recapture::{Design, Options, plan::plan};
//!
//! let options = Options::new().set("population", 2000).set("precision", "25%");
//! let plan = plan(Design::Petersen, &options)?;
//! assert!(plan.precision.unwrap() <= 0.25 && plan.figures["marked"] > 250.0);
//! # Ok::<(), recapture::Error>(())
//! ```

pub use crate::analysis::Plan;
use crate::definition::{Goal, Planner, Planning};
use crate::designs::REGISTRY;
use crate::interval::Level;
use crate::options::number;
use crate::study::MAX_COUNT;
use crate::task::{self, on_threads};
use crate::{Design, Error, Options, Result, Setting, recorded, words};

/// The options of every plan.
const SHARED: [Setting; 4] = [
    Setting::new("population", "N", "Your guess at the population's size"),
    Setting::new(
        "precision",
        "SHARE",
        "How near the truth the estimate should be, as 25% or 0.25",
    ),
    Setting::new(
        "level",
        "LEVEL",
        "The chance with which it should be so near",
    )
    .usually("95%"),
    task::THREADS,
];

/// Every option that [`plan`] takes, for any design.
pub fn settings() -> Vec<Setting> {
    let own = planners().flat_map(|(_, planner)| planner.settings);
    Setting::distinct(SHARED.iter().chain(own).copied())
}

/// The options of a plan for `design` beyond those of every plan; `None` if it has no planner.
#[doc(hidden)]
pub fn settings_of(design: Design) -> Option<Vec<Setting>> {
    Some(planner(design).ok()?.settings.to_vec())
}

/// The least effort that gives the `precision` in `options` for their `population`; or, where they
/// state the whole effort, the precision that it buys. The options are those of [`settings`].
///
/// # Errors
///
/// If an option is wrong, the design has no planner, or no effort within the limits will do.
pub fn plan(design: Design, options: &Options) -> Result<Plan> {
    let planner = planner(design)?;
    let known = [&SHARED, planner.settings].concat();
    options.check_names(&known, &format!("plan {design}"))?;
    let population = options.whole("population", 2..=MAX_COUNT)?.ok_or_else(|| {
        Error::usage("a plan needs a guess at the population's size")
            .with_remedy("Give one with --population. The plan shows what happens if it is off.")
    })?;
    let wanted = "from 0.1% to 100%, written as 25% or 0.25";
    let goal = Goal {
        design,
        population,
        precision: options.parse("precision", wanted, share)?,
        level: Level::from_options(options)?,
    };
    let mut plan = on_threads(options, || (planner.plan)(&goal, options))?;
    plan.options = recorded(options);
    Ok(plan)
}

/// The designs that have a planner.
fn planners() -> impl Iterator<Item = (Design, &'static Planner)> {
    REGISTRY
        .iter()
        .filter_map(|definition| match definition.planning {
            Planning::By(planner) => Some((definition.design, planner)),
            Planning::BySimulation(_) => None,
        })
}

fn planner(design: Design) -> Result<&'static Planner> {
    let like = match design.definition().planning {
        Planning::By(planner) => return Ok(planner),
        Planning::BySimulation(like) => like,
    };
    let designs: Vec<&str> = planners().map(|(design, _)| design.name()).collect();
    let designs = words::all_of(&designs);
    let compare = like.map_or("Compare".to_owned(), |like| format!("{like}, or compare"));
    Err(Error::usage(format!(
        "there are plans for {designs}, but not for {design}"
    ))
    .with_remedy(format!(
        "{compare} efforts with `recapture simulate --design {design}`."
    )))
}

/// A share from 0.1% to 100%. A bare number from 1 up is a percentage.
fn share(text: &str) -> Option<f64> {
    let value = number(text.trim_start_matches('±'))?;
    let is_bare_percent = value >= 1.0 && !text.ends_with('%');
    let share = if is_bare_percent {
        value / 100.0
    } else {
        value
    };
    (0.001..=1.0).contains(&share).then_some(share)
}
