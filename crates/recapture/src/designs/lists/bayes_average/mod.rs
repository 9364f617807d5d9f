//! Bayesian averaging over decomposable graphs (Madigan and York 1997).
//!
//! A graph links the lists that depend on each other directly. Every decomposable one but the
//! complete one has the same prior weight, and the table has a hyper-Dirichlet prior of δ people in
//! all. With N − n people put in the cell of those on no list, the counts c of the margin on a set
//! S, and a = δ/2^|S|:
//!
//! ```text
//! H(S) = Γ(δ)/Γ(δ + N) · Π Γ(a + c)/Γ(a)
//! P(N, graph) ∝ prior(N) · N!/(N − n)! · Π H(clique) / Π H(separator)
//! ```

mod evidence;
mod graph;

use rustc_hash::FxHashSet;

use super::cells::pairs;
use super::{Job, Results};
use crate::inference::Histogram;
use crate::{Estimate, Quantity, Result, Table, words};
use evidence::{Evidence, Mode};
use graph::Graph;

pub(super) const NAME: &str = "bayes-average";

/// The bound on the size, in multiples of the number seen, when none is asked for.
const DEFAULT_BOUND: f64 = 31.0;
/// Six lists have 18,153 graphs to average, and seven 617,674.
const MOST_FOR_ALL_GRAPHS: usize = 6;
/// With more lists, the neighbours of this many graphs are tried, and so many of the best are kept.
const GRAPHS_EXPLORED: usize = 300;
const GRAPHS_KEPT: usize = 1000;
/// Weights whose logarithm is this far below the largest are left out of the sums.
const NEGLIGIBLE: f64 = 21.0;
/// Sizes are summed in blocks no wider than one part in this many of the number unseen and of any
/// graph's range, which means one by one until both are twice as large.
const RESOLUTION: f64 = 1024.0;
/// The posterior presses on the bound if it has this much of its top's density there.
const PRESSING: f64 = 0.02;

pub(super) fn run(job: &Job, results: &mut Results) -> Result<()> {
    let (lists, seen) = (job.cells.lists, job.cells.seen);
    let bound = (job.settings.bound).map_or(DEFAULT_BOUND * seen, |bound| bound.size(seen));
    if bound < seen {
        let reason = "--max-population is below the number seen";
        results.add(Estimate::not_estimable(NAME, Quantity::Size, reason));
        return Ok(());
    }
    let mut evidence = Evidence::new(job, bound);
    let modes = if lists <= MOST_FOR_ALL_GRAPHS {
        let graphs = Graph::all(lists).into_iter();
        graphs.filter_map(|graph| evidence.mode(graph)).collect()
    } else {
        results.outcome.notes.push(format!(
            "{lists} lists have too many graphs to average them all, so {NAME} went stepwise, \
             adding and dropping one link at a time, and averaged the best that it found."
        ));
        explore(&mut evidence, job)?
    };
    let (posterior, weights) = sum(&evidence, &modes, job)?;
    if posterior.relative_density(bound) > PRESSING {
        let message = format!(
            "The data do not rule out populations above {}, the largest that {NAME} allows, so \
             that bound shapes its answer. Set a bound that you believe with --max-population.",
            words::size(bound)
        );
        results.outcome.warn("prior-bound", message);
    }
    if lists > 2 && !job.task.is_replicate() {
        results.outcome.tables.push(links(&modes, &weights, job));
    }
    results.add_posterior(NAME, &posterior, job);
    Ok(())
}

/// The best graphs found by starting with no links, and trying again and again every neighbour of
/// the best graph whose neighbours have not been tried.
fn explore(evidence: &mut Evidence, job: &Job) -> Result<Vec<Mode>> {
    let mut waiting: Vec<Mode> = evidence.mode(Graph::default()).into_iter().collect();
    let mut met = FxHashSet::from_iter([Graph::default()]);
    let mut explored = Vec::new();
    while explored.len() < GRAPHS_EXPLORED
        && let Some(best) = waiting.pop()
    {
        job.task.monitor().check()?;
        let neighbours = pairs(job.cells.lists).map(|pair| best.graph.toggled(pair));
        let new = neighbours.filter(|&graph| met.insert(graph));
        waiting.extend(new.filter_map(|graph| evidence.mode(graph)));
        waiting.sort_by(|a, b| a.height.total_cmp(&b.height));
        waiting.drain(..waiting.len().saturating_sub(GRAPHS_KEPT));
        explored.push(best);
    }
    explored.append(&mut waiting);
    explored.sort_by(|a, b| b.height.total_cmp(&a.height));
    explored.truncate(GRAPHS_KEPT);
    Ok(explored)
}

/// The posterior of the size, and the weight of each graph.
fn sum(evidence: &Evidence, modes: &[Mode], job: &Job) -> Result<(Histogram, Vec<f64>)> {
    let top = (modes.iter().map(|mode| mode.height)).fold(f64::NEG_INFINITY, f64::max);
    let line = top - NEGLIGIBLE;
    let mut live: Vec<(usize, (f64, f64))> = (modes.iter().enumerate())
        .filter(|(_, mode)| mode.height >= line)
        .map(|(index, mode)| (index, evidence.window(mode, line)))
        .collect();
    let mut posterior = Histogram::default();
    let mut weights = vec![0.0; modes.len()];
    let mut logs = vec![0.0; evidence.margins()];
    let mut next = job.cells.seen;
    while let Some((first, width)) = block(&live, next, job.cells.seen) {
        job.task.monitor().check()?;
        let middle = first + (width - 1.0) / 2.0;
        let shared = evidence.log_shared(middle) - top;
        let mut mass = 0.0;
        logs.fill(f64::NAN);
        for &(index, _) in live.iter().filter(|(_, window)| window.0 <= middle) {
            let mut log_weight = shared;
            for &(place, power) in &modes[index].factors {
                if logs[place].is_nan() {
                    logs[place] = evidence.log_margin(place, middle);
                }
                log_weight += f64::from(power) * logs[place];
            }
            let weight = width * log_weight.exp();
            weights[index] += weight;
            mass += weight;
        }
        posterior.push(first, width, mass);
        next = first + width;
        live.retain(|(_, window)| window.1 >= next);
    }
    Ok((posterior, weights))
}

/// The first size and the width of the next block, from `next` on, that some window holds.
fn block(live: &[(usize, (f64, f64))], next: f64, seen: f64) -> Option<(f64, f64)> {
    let windows = || live.iter().map(|&(_, window)| window);
    let first = windows()
        .map(|(start, _)| start)
        .reduce(f64::min)?
        .max(next);
    let end = windows().map(|(_, end)| end).reduce(f64::max)?;
    let room = |(start, end): (f64, f64)| ((end - start) / RESOLUTION).max(start - first);
    let width = (windows().map(room)).fold((first - seen) / RESOLUTION, f64::min);
    Some((first, width.min(end - first + 1.0).floor().max(1.0)))
}

/// The posterior probability that each two lists depend on each other directly.
fn links(modes: &[Mode], weights: &[f64], job: &Job) -> Table {
    let title = format!("Probability that two lists depend on each other ({NAME})");
    let mut table = Table::new("links", ["lists", "probability"]).in_detail(title);
    let total: f64 = weights.iter().sum();
    let order = job.shown();
    for pair in pairs(job.cells.lists).map(|pair| order.old_set(pair)) {
        let linked = (modes.iter().zip(weights)).filter(|(mode, _)| mode.graph.links(pair));
        let share = linked.fold(0.0, |sum, (_, weight)| sum + weight) / total;
        table.push([job.named(pair).into(), share.into()]);
    }
    table
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::designs::lists::testing::{estimate, outcome, sparse_tables, study};
    use crate::inference::Posterior;
    use crate::numeric::special::ln_gamma;
    use crate::numeric::{assert_close, seeded};

    #[test]
    fn the_decomposable_graphs_number_as_published() {
        let count = |lists| {
            Graph::all(lists)
                .iter()
                .filter_map(|graph| graph.factors(lists))
                .count()
        };
        assert_eq!([2, 3, 4, 5, 6].map(count), [1, 7, 60, 821, 18153]);
    }

    /// The median and limits from the definition, term by term.
    fn by_definition(people: &[u64], prior_people: f64) -> [f64; 3] {
        let (lists, seen) = (study(people).names().len(), study(people).seen());
        let graphs: Vec<_> = Graph::all(lists)
            .iter()
            .filter_map(|graph| graph.factors(lists))
            .collect();
        let mut posterior = Histogram::default();
        let mut first_log = None;
        for unseen in 0..=30 * seen {
            let size = (seen + unseen) as f64;
            let log_h = |set: usize| {
                let mut margin = vec![0.0; set + 1];
                for (pattern, &count) in [unseen].iter().chain(people).enumerate() {
                    margin[pattern & set] += count as f64;
                }
                let each = prior_people / f64::from(1 << set.count_ones());
                let cells: f64 = margin
                    .iter()
                    .map(|count| ln_gamma(each + count) - ln_gamma(each))
                    .sum();
                cells + ln_gamma(prior_people) - ln_gamma(prior_people + size)
            };
            let log_h: Vec<f64> = (0..1 << lists).map(log_h).collect();
            let weight = |factors: &Vec<graph::Factor>| {
                let parts = factors
                    .iter()
                    .map(|&(set, power)| f64::from(power) * log_h[set]);
                let log = ln_gamma(size) - ln_gamma(unseen as f64 + 1.0) + parts.sum::<f64>();
                (log - *first_log.get_or_insert(log)).exp()
            };
            posterior.push(size, 1.0, graphs.iter().map(weight).sum());
        }
        [0.5, 0.025, 0.975].map(|share| posterior.quantile(share))
    }

    proptest! {
        #![proptest_config(seeded(25))]
        #[test]
        fn pruned_sums_match_the_definition(people in sparse_tables(2..=4), cells in 1..4u8) {
            prop_assume!(study(&people).occupied() == Some(study(&people)));
            let row = estimate(NAME, &people, &[("prior", &format!("cells={cells}"))]);
            let got = [row.estimate, row.lower, row.upper].map(Option::unwrap);
            for (got, wanted) in got.into_iter().zip(by_definition(&people, cells.into())) {
                prop_assert!((got - wanted).abs() <= f64::from(wanted > 2048.0), "{got} {wanted}");
            }
        }
    }

    #[test]
    fn a_huge_table_agrees_with_the_likelihood() {
        let people = [6, 3, 2].map(|billions| billions * 1_000_000_000);
        let (bayes, likelihood) = (
            estimate(NAME, &people, &[]),
            estimate("loglinear", &people, &[]),
        );
        assert_close(bayes.se.unwrap(), likelihood.se.unwrap(), 1e-2);
        assert_close(bayes.upper.unwrap(), likelihood.upper.unwrap(), 1e-6);
    }

    #[test]
    fn seven_lists_go_stepwise_to_the_true_link() {
        let agree = |pattern: u64| pattern & 1 == pattern >> 1 & 1;
        let people: Vec<u64> = (1..128).map(|h| if agree(h) { 20 } else { 10 }).collect();
        let found = outcome(&people, &[("method", NAME)]);
        assert_close(found.estimates[0].estimate.unwrap(), 1920.0, 1e-3);
        let links = found.table("links").unwrap().column("probability").unwrap();
        let links: Vec<f64> = links.filter_map(crate::Cell::number).collect();
        assert!(links[0] > 0.999 && links[1..].iter().all(|&link| link < 0.1));
    }
}
