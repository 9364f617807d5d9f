//! What a design provides to `simulate`, `--stress` and the coverage grid.
//!
//! The terms are those of Morris, White and Crowther (2019). A design has one [`Generator`], whose
//! keys are those of scenario files and the flags of the command; it takes the common ones from the
//! [`vocabulary`](super::vocabulary). The engine expands lists into a grid, checks each cell
//! against the keys, and hands it over as a [`Scenario`], from which the generator makes a
//! data-generating [`Mechanism`]. Each replicate is one [`Mechanism::draw`], estimated by the
//! design's own `analyse` unless the mechanism has a shortcut. `designs/removal/simulate.rs` is a
//! short one to copy.
//!
//! The design's own options (`terms`, `p`, `pool`) pass through to its estimators, and may be axes
//! of the grid too, unless a key has the same name: then only `METHOD:OPTION=VALUE` sets the option.

use std::fmt::Display;

use super::Scenario;
use crate::inference::Value;
use crate::interval::Limits;
use crate::numeric::random::Stream;
use crate::study::{Series, Study};
use crate::task::Task;
use crate::{Error, Estimate, Interval, Options, Outcome, Quantity, Result, Setting};

/// The pseudo-method that stands for whichever estimator the design recommends for each study.
pub(crate) const RECOMMENDED: &str = "recommended";

/// Everything that the simulator knows of a design.
pub(crate) struct Generator {
    pub keys: &'static [Setting],
    /// Whether a scenario that names no design is taken for this one, if no other has its keys.
    /// A new design says no, or stored scenarios that share its keys would become ambiguous.
    pub is_recognised: bool,
    /// Checks what the keys' ranges cannot (usage errors), and does any work that replicates share.
    pub mechanism: fn(&Scenario) -> Result<Box<dyn Mechanism>>,
    /// The number of replicates when none is asked for.
    pub replicates: usize,
    pub presets: &'static [Preset],
    /// The design's part of the preset `coverage`: mechanism true, from thin to rich. It is run with
    /// [`RECOMMENDED`] unless a case sets `method`.
    pub coverage: fn() -> Vec<Case>,
    pub coverage_replicates: usize,
    /// The user's study as a model, and with each assumption broken. A data error means that this
    /// study cannot be simulated; its message becomes a note on the outcome.
    pub stress: fn(&Study, &Task, &Outcome) -> Result<Stress>,
}

/// A population and the way that it is sampled.
pub(crate) trait Mechanism: Send + Sync {
    /// Makes one study, from `stream` alone. `draw` holds an earlier replicate, whose memory may be
    /// used again. A data error (nothing was caught) counts as a replicate without an estimate.
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()>;

    /// Roughly how many microseconds one draw takes with its estimates, so that a request that
    /// would run for days is refused, and the work is cut into pieces that can be stopped.
    fn cost(&self) -> f64;

    /// The microseconds that `method` adds to [`cost`](Self::cost), where it or its interval is slow.
    fn extra_cost(&self, _method: &str, task: &Task) -> f64 {
        let is_resampled = task.wants_limits() && task.interval == Some(Interval::Bootstrap);
        f64::from(is_resampled) * task.replicates.unwrap_or(1_000) as f64 * self.cost()
    }

    /// What is estimated. Each method gets a row for each estimand that it estimates.
    fn estimands(&self) -> Vec<Estimand> {
        vec![Estimand::new(Quantity::Size)]
    }

    /// A cheaper way than `analyse` to the very same answers of `method`, which may be
    /// [`RECOMMENDED`]. It is made afresh for each batch of replicates, so it may keep scratch
    /// space, but its answers must not depend on earlier calls.
    fn shortcut(&self, _method: &str, _task: &Task) -> Result<Option<Shortcut<'_>>> {
        Ok(None)
    }

    /// Further figures for a method's row, named in `snake_case`: exact moments, approximations.
    /// Names that end in `_bias`, `_coverage`, `_undefined` or `_share` are shown as percentages.
    fn figures(&self, _method: &str, _task: &Task, _target: &Estimand) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

/// Fills in an [`Answer`] for each of the model's estimands; they start as [`Answer::ABSENT`].
pub(crate) type Shortcut<'a> = Box<dyn FnMut(&Draw, &mut [Answer]) -> Result<()> + 'a>;

/// One simulated study.
pub(crate) struct Draw {
    pub study: Study,
    /// The true value of each estimand, in this replicate.
    pub truths: Vec<f64>,
    /// The seed for estimators that draw at random; the engine sets it.
    pub seed: u64,
}

impl Draw {
    pub fn empty() -> Self {
        Self {
            study: Series::default().into(),
            truths: Vec::new(),
            seed: 0,
        }
    }

    pub fn set(&mut self, study: impl Into<Study>, truths: &[f64]) {
        self.study = study.into();
        self.set_truths(truths);
    }

    pub fn set_truths(&mut self, truths: &[f64]) {
        self.truths.clear();
        self.truths.extend_from_slice(truths);
    }
}

/// A number that estimators are judged on: a method's first [`Estimate`] of this `quantity` `at`
/// this place.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Estimand {
    pub quantity: Quantity,
    pub at: Option<String>,
}

impl Estimand {
    pub fn new(quantity: Quantity) -> Self {
        Self { quantity, at: None }
    }

    pub fn at(mut self, at: impl ToString) -> Self {
        self.at = Some(at.to_string());
        self
    }
}

/// What one method says of one estimand in one replicate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Answer {
    /// Infinite or NaN if there is none.
    pub estimate: f64,
    pub limits: Limits,
    /// Whether the analysis carried a warning; `None` where a shortcut does not know.
    pub warned: Option<bool>,
    /// Whether the method estimates this estimand at all.
    pub is_given: bool,
}

impl Answer {
    pub const ABSENT: Self = Self {
        is_given: false,
        ..Self::new(f64::NAN, Limits::NONE)
    };

    pub fn of(value: Value) -> Self {
        Self::new(value.extended().unwrap_or(f64::NAN), Limits::NONE)
    }

    pub const fn new(estimate: f64, limits: Limits) -> Self {
        Self {
            estimate,
            limits,
            warned: None,
            is_given: true,
        }
    }
}

impl From<&Estimate> for Answer {
    fn from(row: &Estimate) -> Self {
        let limits = row.lower.map_or(Limits::NONE, |lower| {
            Limits::new(lower, row.upper.unwrap_or(f64::INFINITY))
        });
        Self::new(row.estimate.unwrap_or(f64::NAN), limits)
    }
}

/// A ready-made simulation, for `--preset`.
pub(crate) struct Preset {
    pub name: &'static str,
    /// One line on what it reruns.
    pub about: &'static str,
    /// Its methods, joined by commas.
    pub methods: &'static str,
    pub replicates: usize,
    pub cases: fn() -> Vec<Case>,
}

/// Keys and options as a user would give them; a list joined by commas makes a grid.
#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) options: Options,
}

impl Case {
    /// A case whose scenarios are called `name`, followed by their values on any axes.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            options: Options::new(),
        }
    }

    /// A case whose scenarios are called by their values alone.
    pub fn grid() -> Self {
        Self::named("")
    }

    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        self.options = self.options.set(key, value);
        self
    }
}

/// A user's study as a model, and the same with one assumption broken at a time. The outcome's
/// recommended method is run on each, with the user's options.
pub(crate) struct Stress {
    /// For each case, when none is asked for: so many that all take about a second together.
    pub(crate) replicates: usize,
    pub(crate) cases: Vec<(String, Box<dyn Mechanism>)>,
    pub(crate) interval: Option<Interval>,
}

impl Stress {
    pub fn new(replicates: usize, as_assumed: impl Mechanism + 'static) -> Self {
        let stress = Self {
            replicates,
            cases: Vec::new(),
            interval: None,
        };
        stress.case("every assumption holds", as_assumed)
    }

    /// Judges this interval in place of the user's, which is slow and here nearly the same.
    pub fn with_interval(mut self, kind: Interval) -> Self {
        self.interval = Some(kind);
        self
    }

    /// `condition` follows "if", and states the amount: `10% of tags are lost`.
    pub fn case(
        mut self,
        condition: impl Into<String>,
        mechanism: impl Mechanism + 'static,
    ) -> Self {
        self.cases.push((condition.into(), Box::new(mechanism)));
        self
    }
}

/// The recommended estimate as a whole population to simulate.
pub(crate) fn fitted_size(outcome: &Outcome) -> Result<u64> {
    let estimate = outcome.population().and_then(|row| row.estimate);
    let size = estimate.ok_or_else(|| Error::data("there is no finite estimate to simulate"))?;
    Ok(size.max(outcome.seen.unwrap_or(0.0)).round() as u64)
}
