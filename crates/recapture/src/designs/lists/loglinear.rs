//! One log-linear model (Fienberg 1972), with Cormack's (1992) profile-likelihood limits.
//!
//! The estimate is the number seen, n, plus the model's mean for the cell of those on no list. For
//! the profile that cell is given N − n people, and the model is fitted to the whole table:
//!
//! ```text
//! ℓ(N) = log N!/(N − n)! + Σ y log(μ/N) = log Binomial(n; N, n/N) − deviance/2 + constant
//! ```

use std::cell::RefCell;

use super::cells::Cells;
use super::existence::Support;
use super::mle::PoissonMle;
use super::terms::Hierarchy;
use super::{Job, Results};
use crate::analysis::finite;
use crate::designs::schnabel::Census;
use crate::designs::schnabel::exact::{self, Tails};
use crate::inference::{Failure, Finding, IntervalEstimate, Profile, Value};
use crate::interval::Limits;
use crate::numeric::mass::ln_binomial;
use crate::study::TwoSample;
use crate::{Estimate, Interval, ModelFit, Result, Status};

pub(super) const NAME: &str = "loglinear";
/// What a row calls the model with no interactions.
pub(super) const INDEPENDENCE: &str = "independence";

/// Stands for nobody unseen, so that one support serves the whole profile.
const NEARLY_NOBODY: f64 = 1e-7;

pub(super) fn run(job: &Job, results: &mut Results) -> Result<()> {
    // The formula may name a list that nobody is on, which the other methods leave out.
    let job = &Job {
        study: job.whole,
        cells: &Cells::new(job.whole.names().len(), job.whole.patterns()),
        ..*job
    };
    let fitted = super::fit_of(NAME, job.whole.names(), job.cells, job.settings)?;
    let label = match fitted.model.interactions() {
        [] => INDEPENDENCE.to_owned(),
        _ => job.formula(&fitted.model),
    };
    let is_independence = fitted.model.interactions().is_empty();
    let row = match exact_interval(job).filter(|_| is_independence) {
        exact @ Some(_) => fitted.finding(job.cells).row(NAME, exact),
        None => fitted.row(NAME, job)?,
    };
    let row = row.with_model(label);
    results.outcome.models.push(fitted.summary(NAME, job));
    results.add_fit(row, fitted, job);
    Ok(())
}

/// Two independent lists are two samples, whose exact limits cover better when few are on both.
fn exact_interval(job: &Job) -> Option<IntervalEstimate> {
    let is_wanted = (job.task.interval).is_none_or(|kind| kind == Interval::Exact);
    if job.cells.lists != 2 || !job.task.wants_limits() || !is_wanted {
        return None;
    }
    let [first, second, both] = [0b01, 0b10, 0b11].map(|set| job.study.on_all(set));
    let samples = [TwoSample::new(first, second, both).ok()?];
    let limits = exact::limits(&Census::new(&samples), Tails::Whole, job.task.level);
    IntervalEstimate::new(Interval::Exact, job.task.level, limits)
}

/// A model with its fit.
#[derive(Debug, Clone)]
pub(super) struct LogLinear {
    pub model: Hierarchy,
    pub fit: PoissonMle,
}

impl LogLinear {
    pub fn new(cells: &Cells, model: Hierarchy, near: Option<&PoissonMle>) -> Self {
        let fit = PoissonMle::new(cells, Support::new(cells, &model), near);
        Self { model, fit }
    }

    /// The estimate, without its standard error.
    pub fn point(&self, cells: &Cells) -> Value {
        match self.fit.support.status(cells, &self.model) {
            Status::Ok => match self.fit.unseen() {
                Some(unseen) => Value::point(cells.seen + unseen),
                None => Failure::NOT_CONVERGED.into(),
            },
            Status::Boundary => Value::boundary(
                cells.seen,
                "the model fits best with nobody missing from the lists",
            ),
            Status::Unbounded => {
                Value::unbounded("the lists that the model takes as independent share nobody")
            }
            Status::NotEstimable => Value::not_estimable(
                "under this model the overlaps say nothing of those on no list",
            ),
        }
    }

    fn finding(&self, cells: &Cells) -> Finding {
        Finding::size(self.point(cells).with_se(self.fit.se()), cells.seen)
    }

    /// The estimate, with limits that take the model as given.
    pub fn row(&self, method: &str, job: &Job) -> Result<Estimate> {
        self.finding(job.cells)
            .row_with(method, job.intervals, |finding, kind| match kind {
                Interval::Likelihood => self.profile_limits(finding.value, job),
                _ => Ok(finding.wald(kind, job.task.level)),
            })
    }

    fn profile_limits(&self, value: Value, job: &Job) -> Result<Limits> {
        let seen = job.cells.seen;
        let mut table = job.cells.clone();
        table.set_unseen(value.estimate().map_or(seen, |size| size - seen + 1.0));
        let fit = PoissonMle::new(&table, Support::new(&table, &self.model), None);
        // Each fit starts from the one before.
        let latest = RefCell::new((table, fit));
        let log_likelihood = |size: f64| {
            if job.task.monitor().check().is_err() {
                return f64::NAN;
            }
            let (table, fit) = &mut *latest.borrow_mut();
            table.set_unseen((size - seen).max(NEARLY_NOBODY));
            fit.refit(table);
            match fit.converged {
                true => ln_binomial(seen, size, seen / size) - fit.deviance(table) / 2.0,
                false => f64::NAN,
            }
        };
        let profile = match value.estimate() {
            // The profile's maximum is never above the estimate (Sanathanan 1972).
            Some(size) => {
                let tolerance = 1e-5 * value.se().unwrap_or(1.0).min(size);
                Profile::peaking_below(log_likelihood, seen, size + 1.0, tolerance)
            }
            None => Profile::fitted(log_likelihood, seen, f64::INFINITY),
        };
        let limits = profile.limits(job.task.level);
        job.task.monitor().check()?;
        Ok(limits)
    }

    /// Its line in the table of models.
    pub fn summary(&self, method: &str, job: &Job) -> ModelFit {
        let cells = job.cells;
        let parameters = self.model.terms().len();
        let if_converged = |value: f64| if self.fit.converged { value } else { f64::NAN };
        let log_likelihood = if_converged(self.fit.log_likelihood(cells));
        ModelFit {
            model: Some(job.formula(&self.model)),
            deviance: finite(if_converged(self.fit.deviance(cells))),
            df: Some(self.fit.df(cells)),
            bic: finite(parameters as f64 * cells.seen.ln() - 2.0 * log_likelihood),
            estimate: self.point(cells).estimate(),
            ..ModelFit::new(method, parameters, log_likelihood)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::designs::lists::search::candidates;
    use crate::designs::lists::testing::{cells, estimate, sparse_tables};
    use crate::numeric::special::{ln_falling, x_ln_y};
    use crate::numeric::{assert_close, roots, seeded};

    #[test]
    fn two_lists_give_petersens_estimate_and_sekar_and_demings_variance() {
        for scale in [1, 1_000_000_000] {
            let row = estimate(NAME, &[60 * scale, 30 * scale, 20 * scale], &[]);
            assert_close(row.estimate.unwrap(), 200.0 * scale as f64, 1e-10);
            let variance = 80.0 * 50.0 * 60.0 * 30.0 / 20f64.powi(3) * scale as f64;
            assert_close(row.se.unwrap(), variance.sqrt(), 1e-8);
        }
    }

    #[test]
    fn all_pairs_of_three_lists_give_fienbergs_closed_form() {
        let row = estimate(NAME, &[50, 40, 12, 30, 9, 7, 5], &[("model", "(A+B+C)^2")]);
        let unseen = 5.0 * 50.0 * 40.0 * 30.0 / (12.0 * 9.0 * 7.0);
        assert_close(row.estimate.unwrap(), 153.0 + unseen, 1e-9);
    }

    /// The profile for two lists, whose fit has a closed form.
    fn profile_of_two(size: f64, first: f64, second: f64, seen: f64) -> f64 {
        let list = |on: f64| x_ln_y(on, on / size) + x_ln_y(size - on, 1.0 - on / size);
        ln_falling(size, seen) + list(first) + list(second)
    }

    #[test]
    fn the_limits_lie_where_the_multinomial_likelihood_has_dropped() {
        let row = estimate(NAME, &[60, 30, 20], &[("interval", "likelihood")]);
        let profile = |size| profile_of_two(size, 80.0, 50.0, 110.0);
        let top = roots::maximum(profile, 110.0, 400.0, 1e-6).1;
        for limit in [row.lower, row.upper] {
            assert_close(top - profile(limit.unwrap()), 1.920_729, 1e-5);
        }
    }

    #[test]
    fn two_lists_get_the_exact_limits_of_two_samples() {
        let row = estimate(NAME, &[44, 35, 6], &[]);
        assert_eq!(row.interval, Some(Interval::Exact));
        assert_eq!((row.lower, row.upper), (Some(182.0), Some(872.0)));
    }

    #[test]
    fn lists_that_share_nobody_still_give_a_lower_limit() {
        let row = estimate(NAME, &[60, 30, 0], &[("interval", "likelihood")]);
        assert_eq!(
            (row.status, row.estimate, row.upper),
            (Status::Unbounded, None, None)
        );
        let profile = |size| profile_of_two(size, 60.0, 30.0, 90.0);
        assert_close(profile(1e9) - profile(row.lower.unwrap()), 1.920_729, 1e-4);
    }

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn every_fit_matches_the_observed_margins(people in sparse_tables(3..=4), choice in 0..113usize) {
            let cells = cells(&people);
            let models = candidates(cells.lists);
            let LogLinear { model, fit } = LogLinear::new(&cells, models[choice % models.len()].clone(), None);
            prop_assert!(fit.converged);
            for &term in model.terms() {
                prop_assert!((fit.totals[term] - cells.totals[term]).abs() < 1e-6);
            }
        }
    }
}
