//! Capture histories with births and deaths.
//!
//! `jolly_seber` has estimates in closed form. `cjs` and `popan` are processes for [`crate::model`];
//! `selection` chooses their models and reports them, with POPAN's sizes from `numbers`.

mod checks;
mod cjs;
mod jolly_seber;
mod m_array;
mod numbers;
mod popan;
mod rates;
mod selection;
mod settings;
mod simulate;
mod sizes;
#[cfg(test)]
mod tests;
mod warnings;

use std::borrow::Cow;

use crate::definition::{Bare, Definition, Files, Interface, Planning, Total, example};
use crate::interval::Level;
use crate::method::Estimator;
use crate::study::{Histories, OpenSummary, Study};
use crate::task::{Checked, Task};
use crate::{Design, Error, Interval, Method, Outcome, Result, Table, words};
use checks::Tests;
use m_array::MArray;
use settings::{CHat, Settings};

pub(crate) static DEFINITION: Definition = Definition {
    design: Design::Open,
    title: "Open population",
    assumptions: &[
        "Every animal present on an occasion, marked or not, has the same chance of capture, \
         apart from what the formulas allow.",
        "Every animal has the same chance of surviving to the next occasion, apart from what the \
         formulas allow.",
        "Marks are neither lost nor overlooked.",
        "An animal that leaves does so for good: survival means surviving and staying.",
        "Each occasion is short beside the time between occasions.",
        "Animals live, die and are caught independently of each other.",
    ],
    references: &[
        "Jolly (1965). Explicit estimates from capture-recapture data with both death and \
         immigration: stochastic model. Biometrika 52, 225–247.",
        "Lebreton, Burnham, Clobert and Anderson (1992). Modeling survival and testing biological \
         hypotheses using marked animals. Ecological Monographs 62, 67–118.",
        "Manly (1984). Obtaining confidence limits on parameters of the Jolly-Seber model for \
         capture-recapture data. Biometrics 40, 749–758.",
        "Schwarz and Arnason (1996). A general methodology for the analysis of capture-recapture \
         experiments in open populations. Biometrics 52, 860–873.",
    ],
    methods: || ESTIMATORS.iter().map(|line| line.method).collect(),
    settings: settings::SETTINGS,
    check: |options| Settings::new(options).map(Checked::new),
    analyse,
    total: Total::None,
    generator: &simulate::GENERATOR,
    planning: Planning::BySimulation(None),
    interface: Interface {
        files: Files::One,
        inputs: &[],
        counts: None,
        columns: &["ch", "freq"],
        bare: Bare::None,
        examples: &[example!(
            "songbirds",
            None,
            "Seven years of ringing about 200 birds, with births and deaths (simulated)"
        )],
        calls: &["recapture example songbirds | recapture open -"],
    },
};

type Run = fn(&Method, &Data, &Task, &mut Outcome) -> Result<()>;

/// In order of preference for the headline.
static ESTIMATORS: &[Estimator<Run>] = &[
    Estimator {
        method: Method {
            name: popan::NAME,
            description: "Size, survival, capture and entry, from one model or an average of them",
            citation: "Schwarz and Arnason (1996)",
            intervals: &[Interval::LogNormal, Interval::Logit, Interval::Normal],
            by_default: true,
        },
        run: |_, data, task, outcome| selection::report::<popan::Popan>(data, task, outcome),
    },
    Estimator {
        method: Method {
            name: jolly_seber::NAME,
            description: "Size, survival, recruits and capture by occasion, with no model to choose",
            citation: "Jolly (1965)",
            intervals: &[Interval::Manly, Interval::Normal],
            by_default: true,
        },
        run: |method, data, task, outcome| {
            let kind = task.interval_for(method).unwrap_or(Interval::Manly);
            jolly_seber::report(&data.summary, &data.lengths, kind, data.precision, outcome);
            Ok(())
        },
    },
    Estimator {
        method: Method {
            name: cjs::NAME,
            description: "Survival and capture from the marked animals alone; no size",
            citation: "Lebreton, Burnham, Clobert and Anderson (1992)",
            intervals: &[Interval::Logit, Interval::Normal],
            by_default: true,
        },
        run: |_, data, task, outcome| selection::report::<cjs::Cjs>(data, task, outcome),
    },
];

/// What sets the width of an interval, besides the data.
#[derive(Debug, Clone, Copy)]
struct Precision {
    level: Level,
    /// ĉ, by which every variance is multiplied.
    inflation: f64,
}

impl Precision {
    fn se(self, variance: f64) -> f64 {
        (self.inflation * variance).sqrt()
    }

    #[cfg(test)]
    fn plain() -> Self {
        Self {
            level: Level::new(0.95),
            inflation: 1.0,
        }
    }
}

/// A study as the estimators take it.
struct Data<'a> {
    /// With no records if the study is a summary table.
    histories: Cow<'a, Histories>,
    summary: OpenSummary,
    /// The time from each occasion to the next.
    lengths: Vec<f64>,
    precision: Precision,
}

impl<'a> Data<'a> {
    fn new(study: &'a Study, task: &Task) -> Result<Self> {
        let (histories, summary) = match study {
            Study::Histories(histories) => {
                let mut summary = OpenSummary::empty(histories.occasions());
                histories.records().for_each(|record| summary.add(record));
                (Cow::Borrowed(histories), summary)
            }
            Study::OpenSummary(summary) => {
                let none = Histories::new(summary.occasions().len())?;
                (Cow::Owned(none), summary.clone())
            }
            _ => {
                let needs = "capture histories or a Jolly–Seber summary table";
                return Err(study.refused_by(Design::Open, needs));
            }
        };
        if summary.animals() == 0.0 {
            return Err(Error::data("no animal was caught"));
        }
        Ok(Self {
            lengths: lengths(&histories, task.own())?,
            histories,
            summary,
            precision: Precision {
                level: task.level,
                inflation: 1.0,
            },
        })
    }

    /// The releases that could have led to a recapture.
    fn releases(&self) -> f64 {
        let before_last = &self.summary.occasions()[..self.lengths.len()];
        before_last.iter().map(|row| row.released).sum()
    }

    fn in_words(&self) -> String {
        let total = |count: f64, noun| words::counted(count.round() as u64, noun);
        let mut parts = vec![
            words::counted(self.lengths.len() as u64 + 1, "occasion"),
            total(self.summary.animals(), "animal"),
            total(self.summary.total(|row| row.recaptured), "recapture"),
        ];
        let lost = self.summary.total(|row| row.lost());
        if lost > 0.0 {
            parts.push(format!("{} not released", words::size(lost)));
        }
        parts.join(", ")
    }
}

fn lengths(histories: &Histories, settings: &Settings) -> Result<Vec<f64>> {
    let steps = histories.occasions() - 1;
    match settings.lengths.clone() {
        Some(lengths) if lengths.len() == steps => Ok(lengths),
        Some(lengths) => Err(Error::usage(format!(
            "--time-intervals has {}, but {} occasions need {steps}",
            words::counted(lengths.len() as u64, "number"),
            steps + 1
        ))
        .with_remedy("Give the time from each occasion to the next.")),
        None => Ok(histories.intervals().map_or(vec![1.0; steps], Vec::from)),
    }
}

/// The ĉ to use, which is never below 1.
fn inflation(settings: &Settings, tests: Option<&Tests>, outcome: &mut Outcome) -> f64 {
    let estimate = tests.and_then(Tests::c_hat);
    let inflation = match settings.c_hat {
        CHat::Given(c_hat) => c_hat,
        CHat::Estimated => estimate.unwrap_or(1.0).max(1.0),
    };
    if estimate.is_none() && settings.c_hat == CHat::Estimated {
        let message = "These data allow no goodness-of-fit test, so c-hat is taken to be 1.";
        outcome.warn("no-c-hat", message);
    }
    if inflation > 1.0 {
        outcome.notes.push(format!(
            "Variances are multiplied by a c-hat of {}, and models are ranked by QAICc.",
            words::number(inflation)
        ));
    }
    inflation
}

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let mut data = Data::new(study, task)?;
    let mut names = ESTIMATORS.iter().map(|line| line.method.name);
    let recommended = names.find(|name| task.wants(name)).unwrap_or_default();
    let mut outcome = Outcome::new(data.in_words(), data.summary.animals(), recommended);

    let array = matches!(study, Study::Histories(_)).then(|| MArray::new(&data.histories));
    let tests = array.as_ref().map(Tests::new);
    data.precision.inflation = inflation(task.own(), tests.as_ref(), &mut outcome);
    warnings::about_study(&data, task, &mut outcome);
    let only_headline = task.is_replicate() && !task.methods_chosen;
    for line in task.select(ESTIMATORS) {
        if !only_headline || line.method.name == recommended {
            (line.run)(&line.method, &data, task, &mut outcome)?;
        }
    }
    if let Some(tests) = tests {
        tests.report(data.precision.inflation > 1.0, &mut outcome);
    }
    describe(&data, array.as_ref(), &mut outcome);
    Ok(outcome)
}

/// Shows a table with a row for each occasion, unless it is so long that it counts as a detail.
fn by_occasion(table: Table, title: &str) -> Table {
    match table.rows.len() {
        ..=12 => table.shown(title),
        _ => table.in_detail(title),
    }
}

/// Adds the tables and notes that show the data.
fn describe(data: &Data, array: Option<&MArray>, outcome: &mut Outcome) {
    let mut counts = data.summary.table();
    counts.name = "occasions".to_owned();
    (outcome.tables).push(counts.in_detail("Counts by occasion (n, m, R, r and z)"));
    match array {
        Some(array) => outcome.tables.push(array.table(&data.summary)),
        None => (outcome.notes).push("The goodness-of-fit tests need capture histories.".into()),
    }
    if data.lengths.iter().any(|&length| length != 1.0) {
        let shortest = data.lengths.iter().copied().fold(f64::MAX, f64::min);
        let longest = data.lengths.iter().copied().fold(0.0, f64::max);
        let mut range = vec![words::number(shortest), words::number(longest)];
        range.dedup();
        outcome.notes.push(format!(
            "Survival is for one unit of time, and the occasions are {} units apart.",
            range.join(" to ")
        ));
    }
}
