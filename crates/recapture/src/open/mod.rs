//! Capture histories with births and deaths.
//!
//! `jolly_seber` has estimates in closed form. `cjs` and `popan` hold likelihoods, which a `model`
//! joins to formulas and `fit` maximises; `probabilities` and `numbers` read a fit, and `selection`
//! ranks and averages fits.

mod checks;
mod cjs;
mod fit;
mod groups;
mod jolly_seber;
mod m_array;
mod model;
mod numbers;
mod popan;
mod probabilities;
mod rates;
mod reading;
mod selection;
pub(crate) mod simulate;
mod sizes;
#[cfg(test)]
mod tests;
mod warnings;

use std::borrow::Cow;

use crate::design::Definition;
use crate::interval::Level;
use crate::method::Estimator;
use crate::study::{Histories, OpenSummary, Study};
use crate::task::Task;
use crate::{Design, Error, Interval, Method, Options, Outcome, Result, Setting, Table, words};
use checks::Tests;
use m_array::MArray;

const MAX_C_HAT: f64 = 100.0;
/// The shortest and longest step between occasions.
const LENGTHS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

pub(crate) static DEFINITION: Definition = Definition {
    name: "open",
    title: "Open population",
    about: "Capture histories with births and deaths",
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
    settings: &[
        Setting::new(
            "phi",
            "FORMULA",
            "Formula for survival, such as ~time or \"~sex + weight\" [default: average the usual \
             models; ~1 beside another formula]",
        ),
        Setting::new(
            "p",
            "FORMULA",
            "Formula for the chance of capture [default: as for --phi]",
        ),
        Setting::new(
            "pent",
            "FORMULA",
            "Formula for entry, in popan [default: average the usual models; ~time beside another \
             formula]",
        ),
        Setting::new(
            "time-intervals",
            "1,1,2",
            "Time from each occasion to the next; survival is for one unit of it [default: from \
             a tag log's dates, or else 1]",
        ),
        Setting::new(
            "c-hat",
            "NUMBER",
            "Multiply variances by this and rank models by QAICc; `auto` takes it from the \
             goodness-of-fit tests [default: 1]",
        ),
    ],
    has_total: false,
    is_parallel: |_| true,
    analyse,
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
        run: |method, data, task, outcome| selection::report(method.name, data, task, outcome),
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
        run: |method, data, task, outcome| selection::report(method.name, data, task, outcome),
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
                return Err(Design::Open.refuse(study, needs));
            }
        };
        if summary.animals() == 0.0 {
            return Err(Error::data("no animal was caught"));
        }
        Ok(Self {
            lengths: lengths(&histories, &task.options)?,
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

fn lengths(histories: &Histories, options: &Options) -> Result<Vec<f64>> {
    let steps = histories.occasions() - 1;
    let wanted = "numbers from 0.000001 to 1,000,000, joined by commas";
    let given: Option<Vec<f64>> = options.parse("time-intervals", wanted, |text| {
        let length = |item: &str| item.trim().parse().ok().filter(|x| LENGTHS.contains(x));
        text.split(',').map(length).collect()
    })?;
    match given {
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
fn inflation(options: &Options, tests: Option<&Tests>, outcome: &mut Outcome) -> Result<f64> {
    let estimate = tests.and_then(Tests::c_hat);
    let is_auto = |text: &str| text.eq_ignore_ascii_case("auto");
    let wanted = format!("a number from 1 to {MAX_C_HAT}, or auto");
    let inflation = options.parse("c-hat", wanted, |text| match is_auto(text) {
        true => Some(estimate.unwrap_or(1.0).max(1.0)),
        false => text.parse().ok().filter(|x| (1.0..=MAX_C_HAT).contains(x)),
    })?;
    if estimate.is_none() && options.get("c-hat").is_some_and(is_auto) {
        let message = "These data allow no goodness-of-fit test, so c-hat is taken to be 1.";
        outcome.warn("no-c-hat", message);
    }
    let inflation = inflation.unwrap_or(1.0);
    if inflation > 1.0 {
        outcome.notes.push(format!(
            "Variances are multiplied by a c-hat of {}, and models are ranked by QAICc.",
            words::number(inflation)
        ));
    }
    Ok(inflation)
}

fn analyse(study: &Study, task: &Task) -> Result<Outcome> {
    let mut data = Data::new(study, task)?;
    let mut names = ESTIMATORS.iter().map(|line| line.method.name);
    let recommended = names.find(|name| task.wants(name)).unwrap_or_default();
    let mut outcome = Outcome::new(data.in_words(), data.summary.animals(), recommended);

    let array = matches!(study, Study::Histories(_)).then(|| MArray::new(&data.histories));
    let tests = array.as_ref().map(Tests::new);
    data.precision.inflation = inflation(&task.options, tests.as_ref(), &mut outcome)?;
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
