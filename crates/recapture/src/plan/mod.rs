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

mod marking;
mod petersen;
mod prospect;
mod removal;
mod schnabel;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::analysis::SCHEMA;
use crate::interval::Level;
use crate::simulate::number;
use crate::study::MAX_COUNT;
use crate::task::{self, on_threads};
use crate::{Design, Error, Options, Result, Setting, Table, recorded, words};

static PLANNERS: [(Design, &Planner); 3] = [
    (Design::Petersen, &petersen::PLANNER),
    (Design::Schnabel, &schnabel::PLANNER),
    (Design::Removal, &removal::PLANNER),
];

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
        "The chance with which it should be so near [default: 95%]",
    ),
    task::THREADS,
];

/// The true populations that a plan is also tried on, as multiples of the guess.
const WRONG_GUESSES: [f64; 4] = [0.5, 1.0, 1.5, 2.0];

/// Each design's own options once, with a help that ends in the designs that have it.
static OWN_SETTINGS: LazyLock<Vec<(Setting, String)>> = LazyLock::new(|| {
    let mut found: Vec<(Setting, String)> = Vec::new();
    for setting in PLANNERS.iter().flat_map(|(_, planner)| planner.settings) {
        let has_it =
            |planner: &Planner| planner.settings.iter().any(|own| own.name == setting.name);
        let owners = PLANNERS.iter().filter(|(_, planner)| has_it(planner));
        let owners: Vec<&str> = owners.map(|(design, _)| design.name()).collect();
        if found.iter().all(|(other, _)| other.name != setting.name) {
            found.push((
                *setting,
                format!("{} [{}]", setting.help, owners.join(", ")),
            ));
        }
    }
    found
});

/// Every option that [`plan`] takes, for any design.
pub fn settings() -> Vec<Setting> {
    let own = OWN_SETTINGS.iter();
    let own = own.map(|(setting, help)| Setting { help, ..*setting });
    SHARED.into_iter().chain(own).collect()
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

fn planner(design: Design) -> Result<&'static Planner> {
    if let Some((_, planner)) = PLANNERS.iter().find(|(own, _)| *own == design) {
        return Ok(planner);
    }
    let designs = words::all_of(&PLANNERS.map(|(design, _)| design.name()));
    let like = match design {
        Design::Closed => "Plan it as schnabel if all animals are equally catchable, or compare",
        Design::Stratified => "Plan its totals as petersen, or compare",
        _ => "Compare",
    };
    Err(Error::usage(format!(
        "there are plans for {designs}, but not for {design}"
    ))
    .with_remedy(format!(
        "{like} efforts with `recapture simulate --design {design}`."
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

/// How one design is planned.
struct Planner {
    /// Its own options, beyond [`SHARED`].
    pub settings: &'static [Setting],
    /// The effort that the goal needs, or what the effort in the options buys.
    /// It runs inside `on_threads`.
    pub plan: fn(&Goal, &Options) -> Result<Plan>,
}

/// What every plan starts from.
#[derive(Debug, Clone, Copy)]
struct Goal {
    pub design: Design,
    /// The guess at the population's size.
    pub population: u64,
    /// How near the truth the estimate should be, as a share of it, with the chance `level`.
    pub precision: Option<f64>,
    pub level: Level,
}

impl Goal {
    /// The precision, where the options leave some of the effort open; `effort` names them all.
    fn wanted(&self, effort: &str) -> Result<f64> {
        self.precision.ok_or_else(|| {
            Error::usage("a plan needs the precision that you want").with_remedy(format!(
                "Give --precision, such as 25%; or give {effort} to see what precision that buys."
            ))
        })
    }

    /// The populations that the plan is also tried on.
    fn wrong_guesses(&self) -> [u64; 4] {
        WRONG_GUESSES.map(|factor| (factor * self.population as f64).ceil() as u64)
    }
}

/// The effort that a study needs, or what a given effort buys. Its JSON is a stored format.
///
/// A study's precision is the share of the true size within which its estimate falls, with the
/// chance `level`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the JSON format.
    pub schema: u32,
    /// The version of `recapture` that made it.
    #[serde(default)]
    pub version: String,
    /// The kind of study.
    pub design: Design,
    /// The options that were set.
    #[serde(default)]
    pub options: BTreeMap<String, String>,
    /// The guess at the population's size.
    pub population: u64,
    /// The chance with which a precision is met.
    pub level: f64,
    /// The precision asked for, if any.
    pub wanted_precision: Option<f64>,
    /// The precision of the planned study; `None` if it too often gives no estimate.
    pub precision: Option<f64>,
    /// The plan in a sentence: `Mark 210 animals, then catch 210.`
    pub answer: String,
    /// Its numbers by name: `marked`, `caught`, `samples`, `sample_size`, `passes`, `cost`,
    /// `recaptures` (expected), `chance_of_none`, `chance` (of meeting the precision asked for).
    pub figures: BTreeMap<String, f64>,
    /// What else to know, a sentence each.
    #[serde(default)]
    pub notes: Vec<String>,
    /// What the `effort` column counts: `animals handled`, `passes`.
    pub effort_unit: String,
    /// The effort of the planned study.
    pub effort: f64,
    /// First `precision`, with the columns `effort` and `precision` (a share) and perhaps more; then
    /// `guess` (`population`, `precision`): the planned study if the guess is off; then any others.
    pub tables: Vec<Table>,
}

impl Plan {
    /// A plan with no precision, figures or tables yet.
    fn new(goal: &Goal, answer: String, effort: f64, effort_unit: &str) -> Self {
        Self {
            schema: SCHEMA,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            design: goal.design,
            options: BTreeMap::new(),
            population: goal.population,
            level: goal.level.share(),
            wanted_precision: goal.precision,
            precision: None,
            answer,
            figures: BTreeMap::new(),
            notes: Vec::new(),
            effort_unit: effort_unit.to_owned(),
            effort,
            tables: Vec::new(),
        }
    }

    /// The table of that name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }
}
