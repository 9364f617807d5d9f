//! What is said of the estimates together: the overlaps, the fit, and reasons for doubt.

use super::loglinear::{self, LogLinear};
use super::order::Order;
use super::{Job, goodness, sample_coverage, search};
use crate::numeric::distributions::chi_square_tail;
use crate::study::Lists;
use crate::task::Task;
use crate::{Cell, Check, Estimate, Outcome, Result, Table, words};

/// With fewer people than this on more than one list, the default interval can cover too little.
const FEW_OVERLAPS: u64 = 20;
/// Up to this many lists the table of overlaps has a row for each empty pattern too.
const MOST_FOR_EMPTY_ROWS: usize = 4;
/// A longer table of overlaps is shown only among the details.
const MOST_ROWS_SHOWN: usize = 31;
/// Estimates disagree if one is this many times another, whatever their intervals.
const LARGE_RATIO: f64 = 1.5;
/// A model is a rival if its AIC is this far below that of the recommended one.
const RIVAL_AIC: f64 = 2.0;

/// A log-linear fit, as the review needs it.
pub(super) struct Reviewed {
    pub method: String,
    is_independence: bool,
    deviance: f64,
    df: f64,
    /// The study that was fitted, and the fitted number with each of its patterns.
    study: Lists,
    means: Vec<f64>,
}

impl Reviewed {
    pub fn new(method: &str, fitted: LogLinear, job: &Job) -> Self {
        let (deviance, df) = goodness::deviance(&fitted.fit, job.cells);
        Self {
            method: method.to_owned(),
            is_independence: fitted.model.interactions().is_empty(),
            deviance,
            df,
            study: job.study.clone(),
            means: fitted.fit.means,
        }
    }

    fn check(&self) -> Option<Check> {
        let model = match self.is_independence {
            true => "The model of independent lists".to_owned(),
            false => format!("The model of {}", self.method),
        };
        (self.df > 0.0).then(|| {
            Check::new(
                "goodness-of-fit",
                self.deviance,
                Some(self.df),
                chi_square_tail(self.deviance, self.df),
                &format!("{model} fits the overlaps"),
                &format!("{model} does not fit the overlaps"),
            )
        })
    }
}

/// Adds the checks, warnings and table that rest on the recommended estimate.
pub(super) fn review(
    outcome: &mut Outcome,
    fits: &[Reviewed],
    study: &Lists,
    given: &[String],
    task: &Task,
) -> Result<()> {
    let own = fits.iter().find(|fit| fit.method == outcome.recommended);
    warn_of_thin_data(outcome, study);
    if let Some(check) = own.and_then(Reviewed::check) {
        if check.failed() {
            outcome.warn(
                "poor-fit",
                "The model fits poorly: the lists depend on each other in ways that it leaves out, \
                 or some people are much easier to find than others. The true number may lie \
                 outside the interval, most often above it.",
            );
        }
        outcome.checks.push(check);
    }
    let allows_dependence = own.is_some_and(|fit| !fit.is_independence);
    warn_of_disagreement(outcome, allows_dependence);
    if !task.wants(sample_coverage::NAME) {
        warn_of_unequal_people(outcome, study);
    }
    if !task.is_replicate() {
        let table = overlaps(study, given, own.or(fits.first()))?;
        outcome.tables.insert(0, table);
    }
    Ok(())
}

fn warn_of_thin_data(outcome: &mut Outcome, study: &Lists) {
    match study.overlap() {
        0 => outcome.warn(
            "no-recaptures",
            "Nobody is on more than one list, so the data set no upper limit to the population. \
             Check that the same person is written the same way on every list.",
        ),
        1..FEW_OVERLAPS => outcome.warn(
            "few-recaptures",
            format!(
                "Fewer than {FEW_OVERLAPS} people are on more than one list, so the estimate is \
                 rough, and dependence between the lists would go unnoticed."
            ),
        ),
        _ => {}
    }
    let holds_all = |&list: &usize| study.on_all(1 << list) == study.seen();
    if let Some(list) = (0..study.names().len()).find(holds_all) {
        let message = format!(
            "Everybody seen is on {}, so that list looks complete. If it was compiled from the \
             others, that says nothing of those on no list: leave it out.",
            study.names()[list]
        );
        outcome.warn("complete-list", message);
    }
    if study.names().len() == 2 {
        outcome.warn(
            "two-lists",
            "With two lists, independence cannot be tested. If being on one makes the other more \
             likely, the estimate is too low; if less likely, too high. A third list would tell.",
        );
    }
}

fn warn_of_disagreement(outcome: &mut Outcome, allows_dependence: bool) {
    let Some(main) = outcome.population().cloned() else {
        return;
    };
    let Some(size) = main.estimate else {
        return;
    };
    let inside = main.lower.unwrap_or(0.0).max(size / LARGE_RATIO)
        ..=main.upper.unwrap_or(f64::INFINITY).min(size * LARGE_RATIO);
    // Once dependence is allowed for, it is no news that independence gives something else.
    let is_baseline =
        |row: &Estimate| allows_dependence && row.model.as_deref() == Some(loglinear::INDEPENDENCE);
    let by_method = outcome.estimates.chunk_by(|a, b| a.method == b.method);
    let methods = (by_method.map(|rows| &rows[0]))
        .filter(|row| !is_baseline(row))
        .filter_map(|row| Some((row.method.clone(), row.estimate?)));
    let mut others: Vec<(String, f64)> = methods.filter(|(_, x)| !inside.contains(x)).collect();
    if others.iter().all(|(method, _)| method != search::NAME) {
        others.extend(rival(outcome).filter(|(_, x)| !inside.contains(x)));
    }
    if others.is_empty() {
        return;
    }
    let others: Vec<String> = (others.iter())
        .map(|(name, size)| format!("{name} gives {}", words::size(*size)))
        .collect();
    let message = format!(
        "The methods disagree: {} gives {}, but {}. The answer depends on what is assumed, so \
         report the range.",
        main.method,
        words::size(size),
        words::all_of(&others)
    );
    outcome.warn("methods-disagree", message);
}

/// People who differ make every pair of lists depend a little, which tests of single pairs miss.
fn warn_of_unequal_people(outcome: &mut Outcome, study: &Lists) {
    let upper = outcome.population().and_then(|row| row.upper);
    let size = sample_coverage::size(study);
    let can_tell = study.names().len() > 2 && study.overlap() >= FEW_OVERLAPS;
    if can_tell && size.is_finite() && upper.is_some_and(|upper| size > upper) {
        let message = format!(
            "Some people may be easier to find than others, which makes the estimate too low. \
             --method {} allows for that, and gives {}.",
            sample_coverage::NAME,
            words::size(size)
        );
        outcome.warn("unequal-people", message);
    }
}

/// The searched model with the lowest AIC, if it clearly fits better than the recommended one.
fn rival(outcome: &Outcome) -> Option<(String, f64)> {
    let of = |method| {
        outcome
            .models
            .iter()
            .filter(move |fit| fit.method == method)
    };
    let own = of(outcome.recommended.as_str()).next()?.aic?;
    let (_, model, size) = of(search::NAME)
        .filter_map(|fit| Some((fit.aic?, fit.model.as_ref()?, fit.estimate?)))
        .filter(|&(aic, ..)| aic < own - RIVAL_AIC)
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((format!("the model {model}"), size))
}

/// The people with each pattern, beside the number that `fit` gives it.
fn overlaps(study: &Lists, given: &[String], fit: Option<&Reviewed>) -> Result<Table> {
    let study = fit.map_or(study, |fit| &fit.study);
    let order = Order::like(study.names(), given);
    let study = order.study(study)?;
    let mut rows = study.patterns().to_vec();
    if study.names().len() <= MOST_FOR_EMPTY_ROWS {
        let is_empty = |&pattern: &usize| study.patterns().iter().all(|row| row.0 != pattern);
        let empty = (1..1 << study.names().len()).filter(is_empty);
        rows.extend(empty.map(|pattern| (pattern, 0)));
    }
    rows.sort_by_key(|&(pattern, _)| (pattern.count_ones(), !pattern.reverse_bits()));
    let columns = (study.names().iter().map(String::as_str)).chain(["people", "fitted"]);
    let mut table = Table::new("overlaps", columns);
    for &(pattern, people) in &rows {
        let fitted = Cell::from(fit.map(|fit| fit.means[order.old_set(pattern)]));
        table.push(study.cells_of(pattern).chain([people.into(), fitted]));
    }
    let title = fit.map_or("Overlaps".to_owned(), |fit| {
        format!("Overlaps (fitted by {})", fit.method)
    });
    Ok(match rows.len() {
        ..=MOST_ROWS_SHOWN => table.shown(title),
        _ => table.in_detail(title),
    })
}
