//! The Bayesian latent-class model (Manrique-Vallier 2016).
//!
//! People fall in classes, and within a class the lists are independent:
//!
//! ```text
//! P(h) = Σₖ πₖ Πⱼ λⱼₖ^hⱼ (1 − λⱼₖ)^(1 − hⱼ)          λⱼₖ ~ Beta(on, off)
//! πₖ = Vₖ Π(1 − Vᵢ) over i < k          Vₖ ~ Beta(1, α)          α ~ Gamma(shape, rate)
//! ```
//!
//! The last V is 1. Gibbs sweeps alone creep along the ridges of this posterior, so they take turns
//! with Hamiltonian updates, which leave the same posterior unchanged.

mod classes;
mod gibbs;
mod hamiltonian;

use super::{Job, Results};
use crate::inference::Histogram;
use crate::mcmc::{Chains, Convergence, Sampler, Schedule};
use crate::{Estimate, Quantity, Result, words};
use gibbs::Gibbs;
use hamiltonian::Hamiltonian;

pub(super) const NAME: &str = "latent-class";

/// Sweeps in a chain when none is asked for: fewer for tables with over 100 patterns.
const DEFAULT_SWEEPS: usize = 50_000;
const FEWEST_DEFAULT_SWEEPS: usize = 2_000;
const PATTERNS_AT_FULL_LENGTH: usize = 100;
const SWEEPS_AN_UPDATE: usize = 10;
/// The most draws kept of one chain; longer chains are thinned evenly.
const MOST_DRAWS: usize = 10_000;
/// The fewest draws under the bound from which an estimate is given.
const FEWEST_DRAWS: usize = 40;

/// The sweeps in a chain, after its warm-up.
pub(super) fn sweeps(asked: Option<usize>, patterns: usize) -> usize {
    let affordable = DEFAULT_SWEEPS * PATTERNS_AT_FULL_LENGTH / patterns.max(1);
    asked.unwrap_or(affordable.clamp(FEWEST_DEFAULT_SWEEPS, DEFAULT_SWEEPS))
}

pub(super) fn run(job: &Job, results: &mut Results) -> Result<()> {
    let sweeps = sweeps(job.settings.iterations, job.study.patterns().len());
    let (count, warm_up) = (job.settings.chains, (sweeps / 10).max(500));
    job.expect_steps(count * ((warm_up + sweeps) / SWEEPS_AN_UPDATE));
    let schedule = Schedule {
        warm_up,
        thinning: sweeps.div_ceil(MOST_DRAWS),
    };
    let chains = Chains::new(count, job.task.seed, schedule, |stream| Alternating {
        job,
        gibbs: Gibbs::new(job, stream),
        hamiltonian: Hamiltonian::new(job),
        sweeps: 0,
        size: job.cells.seen,
    });
    let chains = chains
        .run_to(sweeps, job.task.monitor())?
        .traces(|&size| size);
    let bound = (job.settings.bound).map_or(f64::INFINITY, |bound| bound.size(job.cells.seen));
    let mut draws = chains.concat();
    let drawn = draws.len() as f64;
    draws.retain(|&size| size <= bound);
    if draws.len() < FEWEST_DRAWS {
        let reason = "the sampler found next to no size as small as --max-population";
        results.add(Estimate::not_estimable(NAME, Quantity::Size, reason));
        return Ok(());
    }
    let mut convergence = Convergence::new(&chains);
    convergence.effective *= draws.len() as f64 / drawn;
    results.outcome.notes.push(format!(
        "{NAME} ran {} of {} sweeps: {}.",
        words::counted(count as u64, "chain"),
        words::count(sweeps as u64),
        convergence.in_words(),
    ));
    convergence.report(NAME, count, sweeps, &mut results.outcome);
    results.add_posterior(NAME, &Histogram::from_draws(draws), job);
    Ok(())
}

/// Gibbs sweeps, with a Hamiltonian update after every few.
struct Alternating<'a> {
    job: &'a Job<'a>,
    gibbs: Gibbs<'a>,
    hamiltonian: Hamiltonian<'a>,
    sweeps: usize,
    size: f64,
}

impl Sampler for Alternating<'_> {
    type Draw = f64;

    fn iterate(&mut self, is_warm_up: bool) {
        self.size = self.gibbs.sweep();
        self.sweeps += 1;
        if self.sweeps.is_multiple_of(SWEEPS_AN_UPDATE) {
            self.hamiltonian.update(&mut self.gibbs, is_warm_up);
            self.job.advance();
        }
    }

    fn draw(&self) -> f64 {
        self.size
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::lists::testing::{estimate, outcome};
    use crate::inference::Posterior;
    use crate::numeric::assert_close;
    use crate::numeric::special::{ln_falling, ln_gamma};

    fn ln_beta(a: f64, b: f64) -> f64 {
        ln_gamma(a) + ln_gamma(b) - ln_gamma(a + b)
    }

    fn assert_matches(row: &Estimate, exact: &Histogram) {
        assert_close(row.estimate.unwrap(), exact.quantile(0.5), 0.03);
        assert_close(row.lower.unwrap(), exact.quantile(0.025), 0.03);
        assert_close(row.upper.unwrap(), exact.quantile(0.975), 0.06);
    }

    #[test]
    fn one_class_gives_the_exact_posterior_of_independent_lists() {
        let mut exact = Histogram::default();
        for size in (110..3000).map(f64::from) {
            let list = |on: f64| ln_beta(2.0 + on, 3.0 + size - on);
            exact.push(
                size,
                1.0,
                (ln_falling(size, 110.0) + list(80.0) + list(50.0)).exp(),
            );
        }
        let options = [
            ("classes", "1"),
            ("iterations", "5000"),
            ("prior", "power=0,on=2,off=3"),
        ];
        assert_matches(&estimate(NAME, &[60, 30, 20], &options), &exact);
    }

    #[test]
    fn two_classes_give_the_posterior_summed_over_every_way_to_fill_them() {
        // The prior holds α at 2. `taken` counts the first class's people with each pattern.
        let people = [6, 5, 2];
        let mut exact = Histogram::default();
        for unseen in 0..=87 {
            let table = [unseen, people[0], people[1], people[2]];
            let size = (13 + unseen) as f64;
            let weight = |mut code: u64| {
                let taken = table.map(|count| {
                    let part = code % (count + 1);
                    code /= count + 1;
                    part as f64
                });
                let left = [0, 1, 2, 3].map(|cell| table[cell] as f64 - taken[cell]);
                let class = |[none, a, b, both]: [f64; 4]| {
                    let orders: f64 = [none, a, b, both].iter().map(|x| ln_gamma(x + 1.0)).sum();
                    ln_beta(1.0 + a + both, 1.0 + none + b)
                        + ln_beta(1.0 + b + both, 1.0 + none + a)
                        - orders
                };
                let stick = ln_beta(
                    1.0 + taken.iter().sum::<f64>(),
                    2.0 + left.iter().sum::<f64>(),
                );
                (ln_gamma(size) + class(taken) + class(left) + stick).exp()
            };
            let ways = table.iter().map(|count| count + 1).product();
            exact.push(size, 1.0, (0..ways).map(weight).sum());
        }
        let options = [
            ("classes", "2"),
            ("iterations", "20000"),
            ("prior", "shape=200000,rate=100000"),
            ("max-population", "100"),
        ];
        assert_matches(&estimate(NAME, &people, &options), &exact);
    }

    #[test]
    fn a_short_run_is_reported_as_not_converged() {
        let found = outcome(
            &[500, 400, 60, 300, 50, 40, 45],
            &[("method", NAME), ("iterations", "100")],
        );
        assert!(
            found
                .warnings
                .iter()
                .any(|warning| warning.code == "not-converged")
        );
    }
}
