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
//! with Hamiltonian leaps, which leave the same posterior unchanged.

mod classes;
mod convergence;
mod gibbs;
mod leap;

use super::posterior::Posterior;
use super::{Findings, Job};
use crate::numeric::random::Stream;
use crate::{Cell, Estimate, Quantity, Result, Table, words};
use convergence::Convergence;
use gibbs::Chain;
use leap::Leaper;

pub(super) const NAME: &str = "latent-class";

/// Sweeps in a chain when none is asked for: fewer for tables with over 100 patterns.
const DEFAULT_SWEEPS: usize = 50_000;
const FEWEST_DEFAULT_SWEEPS: usize = 2_000;
const PATTERNS_AT_FULL_LENGTH: usize = 100;
const SWEEPS_A_LEAP: usize = 10;
/// The most draws kept of one chain; longer chains are thinned evenly.
const MOST_DRAWS: usize = 10_000;
/// The fewest draws under the bound from which an estimate is given.
const FEWEST_DRAWS: usize = 40;
const LARGEST_R_HAT: f64 = 1.05;
const FEWEST_EFFECTIVE: f64 = 400.0;

/// The sweeps in a chain, after its warm-up.
pub(super) fn sweeps(asked: Option<usize>, patterns: usize) -> usize {
    let affordable = DEFAULT_SWEEPS * PATTERNS_AT_FULL_LENGTH / patterns.max(1);
    asked.unwrap_or(affordable.clamp(FEWEST_DEFAULT_SWEEPS, DEFAULT_SWEEPS))
}

pub(super) fn run(job: &Job, findings: &mut Findings) -> Result<()> {
    let sweeps = sweeps(job.settings.iterations, job.study.patterns().len());
    job.expect_steps(job.settings.chains * ((warm_up(sweeps) + sweeps) / SWEEPS_A_LEAP));
    let chain = |number: usize| sample(job, sweeps, Stream::new(job.task.seed, number as u64));
    let chains = crate::parallel::try_map(0..job.settings.chains, chain)?;
    let bound = (job.settings.bound).map_or(f64::INFINITY, |bound| bound.size(job.cells.seen));
    let mut draws = chains.concat();
    let drawn = draws.len() as f64;
    draws.retain(|&size| size <= bound);
    if draws.len() < FEWEST_DRAWS {
        let reason = "the sampler found next to no size as small as --max-population";
        findings.add(Estimate::not_estimable(NAME, Quantity::Size, reason));
        return Ok(());
    }
    let mut convergence = Convergence::new(&chains);
    convergence.effective *= draws.len() as f64 / drawn;
    report(&convergence, job.settings.chains, sweeps, findings);
    findings.add_posterior(NAME, &Posterior::from_draws(draws), job);
    Ok(())
}

fn warm_up(sweeps: usize) -> usize {
    (sweeps / 10).max(500)
}

/// One chain's draws of the size, after its warm-up.
fn sample(job: &Job, sweeps: usize, stream: Stream) -> Result<Vec<f64>> {
    let mut chain = Chain::new(job, stream);
    let mut leaper = Leaper::new(job);
    let (warm_up, spacing) = (warm_up(sweeps), sweeps.div_ceil(MOST_DRAWS));
    let mut draws = Vec::with_capacity(sweeps / spacing + 1);
    for sweep in 0..warm_up + sweeps {
        job.task.monitor().check()?;
        let size = chain.sweep();
        if sweep % SWEEPS_A_LEAP == SWEEPS_A_LEAP - 1 {
            leaper.leap(&mut chain, sweep < warm_up);
            job.advance();
        }
        if sweep >= warm_up && (sweep - warm_up) % spacing == 0 {
            draws.push(size);
        }
    }
    Ok(draws)
}

fn report(convergence: &Convergence, chains: usize, sweeps: usize, findings: &mut Findings) {
    let Convergence { r_hat, effective } = *convergence;
    let figures = format!(
        "R-hat {r_hat:.3}, {} effective draws",
        words::size(effective)
    );
    let outcome = &mut findings.outcome;
    outcome.notes.push(format!(
        "{NAME} ran {} of {} sweeps: {figures}.",
        words::counted(chains as u64, "chain"),
        words::count(sweeps as u64),
    ));
    let mut table = Table::new(
        "sampler",
        ["chains", "iterations", "r_hat", "effective_draws"],
    );
    table.push([
        Cell::from(chains),
        sweeps.into(),
        r_hat.into(),
        effective.into(),
    ]);
    outcome
        .tables
        .push(table.in_detail(format!("The sampler of {NAME}")));
    if r_hat > LARGEST_R_HAT || effective < FEWEST_EFFECTIVE {
        let message = format!(
            "The sampler of {NAME} has not converged ({figures}), so another seed would give \
             another answer. Raise --iterations until R-hat is under {LARGEST_R_HAT}, with at \
             least {FEWEST_EFFECTIVE} effective draws."
        );
        outcome.warn("not-converged", message);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::lists::testing::{estimate, outcome};
    use crate::numeric::assert_close;
    use crate::numeric::special::{ln_falling, ln_gamma};

    fn ln_beta(a: f64, b: f64) -> f64 {
        ln_gamma(a) + ln_gamma(b) - ln_gamma(a + b)
    }

    fn assert_matches(row: &Estimate, exact: &Posterior) {
        assert_close(row.estimate.unwrap(), exact.quantile(0.5), 0.03);
        assert_close(row.lower.unwrap(), exact.quantile(0.025), 0.03);
        assert_close(row.upper.unwrap(), exact.quantile(0.975), 0.06);
    }

    #[test]
    fn one_class_gives_the_exact_posterior_of_independent_lists() {
        let mut exact = Posterior::default();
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
        let mut exact = Posterior::default();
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
