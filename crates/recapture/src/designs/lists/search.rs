//! The best log-linear model by AIC or BIC, among those that have a finite estimate.
//!
//! ```text
//! AIC = deviance + 2·parameters          BIC = deviance + parameters·log(people seen)
//! ```

use super::cells::{Cells, members, pairs};
use super::loglinear::LogLinear;
use super::mle::PoissonMle;
use super::settings::Criterion;
use super::terms::Hierarchy;
use super::{Job, Results};
use crate::inference::ranking;
use crate::{Estimate, ModelFit, Quantity, Result, words};

pub(super) const NAME: &str = "loglinear-search";

/// Up to this many lists every hierarchical model is tried, and with one more every set of pairs.
const MOST_FOR_ALL_MODELS: usize = 5;
/// How many of the best models are reported.
const MODELS_KEPT: usize = 50;

/// A model and its criterion, which is infinite if it has no finite estimate.
type Scored = (Hierarchy, f64);

pub(super) fn run(job: &Job, results: &mut Results) -> Result<()> {
    let (cells, lists) = (job.cells, job.cells.lists);
    let independence = LogLinear::new(cells, Hierarchy::independence(lists), None).fit;
    let is_stepwise = lists > MOST_FOR_ALL_MODELS + 1;
    let scored = if is_stepwise {
        stepwise(job, &independence)?
    } else {
        score_all(job, candidates(lists), &independence)?
    };
    let ranked = ranking::rank(scored);
    let finite = ranked.partition_point(|ranked| ranked.criterion.is_finite());
    let refit = |model: &Hierarchy| LogLinear::new(cells, model.clone(), Some(&independence));
    if !job.task.is_replicate() {
        for ranked in ranked.iter().take(MODELS_KEPT) {
            results.outcome.models.push(ModelFit {
                weight: ranked.criterion.is_finite().then_some(ranked.weight),
                ..refit(&ranked.model).summary(NAME, job)
            });
        }
    }
    if is_stepwise {
        let message = format!(
            "{lists} lists have too many models to try them all, so {NAME} added and dropped pairs \
             one at a time, and may have missed a better model."
        );
        results.outcome.warn("stepwise-search", message);
    }
    if finite == 0 {
        let reason = "no model has a finite estimate";
        results.add(Estimate::not_estimable(NAME, Quantity::Size, reason));
        return Ok(());
    }
    let best = refit(&ranked[0].model);
    results.outcome.notes.push(note(job, ranked.len(), finite));
    let row = best.row(NAME, job)?;
    let formula = job.formula(&best.model);
    results.add_fit(row.with_model(formula), best, job);
    Ok(())
}

fn note(job: &Job, tried: usize, finite: usize) -> String {
    let passed_over = match tried - finite {
        0 => String::new(),
        count => format!(" ({} with no finite estimate)", words::count(count as u64)),
    };
    format!(
        "{NAME} took the lowest {} among {}{passed_over}. Its interval ignores that the model was \
         chosen, and so is too narrow.",
        job.settings.criterion().name(),
        words::counted(tried as u64, "model"),
    )
}

/// Every hierarchical model without the term of all the lists; for six lists, every set of pairs.
pub(super) fn candidates(lists: usize) -> Vec<Hierarchy> {
    let largest = if lists > MOST_FOR_ALL_MODELS {
        2
    } else {
        lists - 1
    };
    let mut terms: Vec<usize> = (0..1usize << lists)
        .filter(|term| (2..=largest).contains(&(term.count_ones() as usize)))
        .collect();
    terms.sort_by_key(|term| term.count_ones());
    // Each model is a word with a bit for each of its interactions.
    let mut models = vec![0u64];
    for term in terms {
        let parts = members(term).map(|list| term ^ 1 << list);
        let needed =
            (parts.filter(|part| part.count_ones() > 1)).fold(0, |all, part| all | 1 << part);
        let able = models.iter().filter(|&model| model & needed == needed);
        let extended: Vec<u64> = able.map(|model| model | 1 << term).collect();
        models.extend(extended);
    }
    let interactions = |model: u64| (0..1 << lists).filter(move |term| model >> term & 1 == 1);
    (models.into_iter())
        .map(|model| Hierarchy::new(lists, interactions(model)))
        .collect()
}

fn score_all(job: &Job, models: Vec<Hierarchy>, near: &PoissonMle) -> Result<Vec<Scored>> {
    let score = |model: Hierarchy| {
        job.task.monitor().check()?;
        let fitted = LogLinear::new(job.cells, model, Some(near));
        let score = criterion(&fitted, job.cells, job.settings.criterion());
        Ok((fitted.model, score))
    };
    crate::parallel::try_map(models, score)
}

fn criterion(fitted: &LogLinear, cells: &Cells, criterion: Criterion) -> f64 {
    let penalty = match criterion {
        Criterion::Aic => 2.0,
        Criterion::Bic => cells.seen.ln(),
    };
    match fitted.fit.unseen() {
        Some(_) => fitted.fit.deviance(cells) + penalty * fitted.model.terms().len() as f64,
        None => f64::INFINITY,
    }
}

/// The models on a path from independence, each step adding or dropping the pair that gains most.
fn stepwise(job: &Job, independence: &PoissonMle) -> Result<Vec<Scored>> {
    let lists = job.cells.lists;
    let mut path = score_all(job, vec![Hierarchy::independence(lists)], independence)?;
    let mut fit = independence.clone();
    while let Some((model, score)) = path.last() {
        let neighbours = pairs(lists).map(|pair| model.toggled(pair)).collect();
        let best = (score_all(job, neighbours, &fit)?.into_iter())
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|best| best.1 < score - 1e-6);
        let Some(best) = best else { break };
        fit = LogLinear::new(job.cells, best.0.clone(), Some(&fit)).fit;
        path.push(best);
    }
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::lists::testing::{estimate, outcome};
    use crate::numeric::assert_close;

    #[test]
    fn the_models_number_as_dedekind_counted() {
        let counts = [2, 3, 4, 5, 6].map(|lists| candidates(lists).len());
        assert_eq!(counts, [1, 8, 113, 6893, 32768]);
    }

    #[test]
    fn a_model_with_no_finite_estimate_is_listed_but_never_wins() {
        let found = outcome(
            &[40, 30, 6, 20, 0, 0, 0],
            &[("method", NAME), ("criterion", "aic")],
        );
        assert_close(found.estimates[0].estimate.unwrap(), 296.0, 1e-9);
        assert_eq!(found.models.len(), 8);
        assert_eq!(found.models[7].estimate, None);
    }

    #[test]
    fn seven_lists_go_stepwise_to_the_true_model() {
        // Each list holds half of everybody, and A and B have an odds ratio of 4.
        let agree = |pattern: u64| pattern & 1 == pattern >> 1 & 1;
        let people: Vec<u64> = (1..128).map(|h| if agree(h) { 20 } else { 10 }).collect();
        let row = estimate(NAME, &people, &[]);
        assert_eq!(row.model.as_deref(), Some("A*B + C + D + E + F + G"));
        assert_close(row.estimate.unwrap(), 1920.0, 1e-9);
    }
}
