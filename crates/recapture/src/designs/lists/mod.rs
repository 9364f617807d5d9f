//! Overlapping lists of people or events.

mod bayes_average;
mod bootstrap;
mod cells;
mod completeness;
mod cone;
mod existence;
mod goodness;
mod latent_class;
mod loglinear;
mod methods;
mod mle;
mod odds_ratio;
mod order;
mod population;
mod review;
mod sample_coverage;
mod search;
mod settings;
mod simulate;
mod sparse;
mod strata;
mod terms;
#[cfg(test)]
mod testing;

use std::borrow::Cow;

use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};
use crate::inference::{Histogram, IntervalChoice, Posterior};
use crate::study::{Lists, Study};
use crate::task::{Checked, Task};
use crate::{Design, Estimate, Outcome, Quantity, Result, Table, words};
use cells::Cells;
use loglinear::LogLinear;
use methods::ESTIMATORS;
use order::Order;
use review::Reviewed;
use settings::Settings;
use terms::Hierarchy;

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Lists,
    title: "Overlapping lists",
    assumptions: &[
        "Every list covers the same population, place and period.",
        "Records are matched without error: nobody is counted as two people, and no two as one.",
        "Everybody has some chance of being on a list.",
        "The lists depend on each other only in ways that the model allows. No data can test \
         whether all of them do so at once.",
    ],
    references: methods::REFERENCES,
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: settings::SETTINGS,
    check: |options| Settings::new(options).map(Checked::new),
    analyse,
    total: Total::Reviewed(strata::review_total),
    generator: &simulate::GENERATOR,
    planning: Planning::BySimulation(None),
    interface: Interface {
        files: Files::Several,
        inputs: &[],
        counts: None,
        columns: &["ch", "freq"],
        bare: Bare::Contingency,
        examples: &[example!(
            "cases",
            None,
            "Four overlapping lists of 1,500 cases (simulated)"
        )],
        calls: &["recapture example cases | recapture lists -"],
    },
};

/// What one method is given.
#[derive(Clone, Copy)]
struct Job<'a> {
    /// The lists that somebody is on, and their table.
    study: &'a Lists,
    cells: &'a Cells,
    /// Every list.
    whole: &'a Lists,
    /// The lists' names in the user's order.
    given: &'a [String],
    settings: &'a Settings,
    task: &'a Task,
    intervals: IntervalChoice<'a>,
    /// Whether this study is all the work, so that its replicates and sweeps measure progress.
    is_watched: bool,
}

impl Job<'_> {
    /// From the order of `study` to the user's.
    fn shown(&self) -> Order {
        Order::like(self.study.names(), self.given)
    }

    /// The lists of `set` in words.
    fn named(&self, set: usize) -> String {
        let order = self.shown();
        terms::named(order.set(set), &order.names(self.study.names()))
    }

    fn formula(&self, model: &Hierarchy) -> String {
        let order = self.shown();
        let interactions = model.interactions().iter().map(|&term| order.set(term));
        Hierarchy::new(self.cells.lists, interactions).formula(&order.names(self.study.names()))
    }

    fn expect_steps(&self, steps: usize) {
        if self.is_watched {
            self.task.monitor().add_steps(steps as u64);
        }
    }

    fn advance(&self) {
        if self.is_watched {
            self.task.monitor().advance(1);
        }
    }
}

/// What the methods have found so far.
struct Results {
    outcome: Outcome,
    fits: Vec<Reviewed>,
    curves: Table,
}

impl Results {
    fn add(&mut self, row: Estimate) {
        self.outcome.estimates.push(row);
    }

    fn add_fit(&mut self, row: Estimate, fitted: LogLinear, job: &Job) {
        if fitted.fit.converged {
            self.fits.push(Reviewed::new(&row.method, fitted, job));
        }
        self.add(row);
    }

    fn add_posterior(&mut self, method: &str, posterior: &Histogram, job: &Job) {
        if !job.task.is_replicate() {
            posterior.draw(method, &mut self.curves);
        }
        self.add(posterior.row(method, job.task.level));
    }
}

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let given = &*lists_of(study)?;
    let settings = task.own::<Settings>();
    // A formula that names no list is refused, whichever methods are run.
    settings.model(given.names())?;
    // The simulator's lists always come in one order.
    let canonical = (!task.is_replicate())
        .then(|| Order::canonical(given).study(given))
        .transpose()?;
    let whole = canonical.as_ref().unwrap_or(given);
    let summary = format!(
        "{}, {} seen, {} on more than one",
        words::counted(whole.names().len() as u64, "list"),
        words::count(whole.seen()),
        words::count(whole.overlap()),
    );
    let mut results = Results {
        outcome: Outcome::new(summary, whole.seen() as f64, task.methods[0]),
        fits: Vec::new(),
        curves: Histogram::table(),
    };
    let Some(study) = &whole.occupied() else {
        for method in &task.methods {
            let reason = "fewer than two lists have anybody on them";
            results.add(Estimate::not_estimable(method, Quantity::Size, reason));
        }
        return Ok(results.outcome);
    };
    warn_of_empty_lists(&mut results.outcome, given, study);
    let task = &plan(task, settings, study, &mut results.outcome);
    let cells = &Cells::new(study.names().len(), study.patterns());
    let is_watched = !task.is_replicate() && task.monitor().progress() == (0, 1);
    for line in task.select(ESTIMATORS) {
        let job = Job {
            study,
            cells,
            whole,
            given: given.names(),
            settings,
            task,
            intervals: IntervalChoice::new(task, line.method.intervals),
            is_watched,
        };
        (line.run.estimate)(&job, &mut results)?;
    }
    let mut outcome = results.outcome;
    review::review(&mut outcome, &results.fits, study, given.names(), task)?;
    (outcome.tables).extend(Some(results.curves).filter(|table| !table.rows.is_empty()));
    if let Some(ratio) = settings.odds_ratio {
        odds_ratio::apply(ratio, study.names().len(), task.level, &mut outcome);
    }
    if !task.is_replicate() {
        completeness::add(&mut outcome, given);
    }
    Ok(outcome)
}

fn lists_of(study: &Study) -> Result<Cow<'_, Lists>> {
    match study {
        Study::Lists(lists) => Ok(Cow::Borrowed(lists)),
        Study::Histories(histories) => Lists::from_histories(histories).map(Cow::Owned),
        _ => Err(study.refused_by(Design::Lists, "who is on which list")),
    }
}

/// The fit that `loglinear` makes, or for any other method the one that `sparse` chooses.
fn fit_of(method: &str, names: &[String], cells: &Cells, settings: &Settings) -> Result<LogLinear> {
    if method != loglinear::NAME {
        return Ok(sparse::select(cells, settings.threshold, None).0);
    }
    let model = settings.model(names)?;
    let model = model.unwrap_or_else(|| Hierarchy::independence(cells.lists));
    Ok(LogLinear::new(cells, model, None))
}

/// The methods to run for this study, with the recommended one noted in `outcome`.
fn plan(task: &Task, settings: &Settings, study: &Lists, outcome: &mut Outcome) -> Task {
    let mut task = task.clone();
    let lists = study.names().len();
    let wants_search = lists == 3 || settings.criterion.is_some();
    if !task.methods_chosen && wants_search {
        task.methods.push(search::NAME);
    }
    // With two lists there is no pair to choose, and there are exact limits.
    if !task.methods_chosen && lists == 2 {
        task.methods.retain(|&method| method != sparse::NAME);
    }
    if settings.formula.is_some() && !task.wants(loglinear::NAME) {
        let note = "--model is not used: only the method loglinear takes it.";
        outcome.notes.push(note.to_owned());
    }
    let preferred = match settings.formula.is_some() || lists == 2 {
        true => loglinear::NAME,
        false => sparse::NAME,
    };
    let recommended = Some(preferred).filter(|method| task.wants(method));
    recommended
        .unwrap_or(task.methods[0])
        .clone_into(&mut outcome.recommended);
    task
}

fn warn_of_empty_lists(outcome: &mut Outcome, whole: &Lists, study: &Lists) {
    let names = whole.names().iter();
    let empty: Vec<&String> = names.filter(|name| !study.names().contains(name)).collect();
    if !empty.is_empty() {
        let empty = words::either(&empty);
        let message = format!("Nobody is on {empty}, so the estimate rests on the other lists.");
        outcome.warn("empty-list", message);
    }
}
