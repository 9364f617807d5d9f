//! The posterior weight of one graph and one population size.

use rustc_hash::FxHashMap;

use super::graph::{Factor, Graph};
use crate::designs::lists::Job;
use crate::numeric::roots::first_whole;
use crate::numeric::special::{ln_falling, ln_gamma};

/// What log H(S) needs of the table's margin on a set S of lists.
struct Margin {
    /// The part that the size does not change.
    constant: f64,
    /// The people and the prior counts on some list of the set.
    listed: f64,
}

/// A graph, with the size that it makes most probable.
pub(super) struct Mode {
    pub graph: Graph,
    /// The places of its cliques' and separators' margins, with their powers.
    pub factors: Vec<Factor>,
    pub size: f64,
    /// Its log weight at that size.
    pub height: f64,
}

pub(super) struct Evidence<'a> {
    job: &'a Job<'a>,
    /// The largest size that the prior allows.
    bound: f64,
    margins: Vec<Margin>,
    places: FxHashMap<usize, usize>,
}

impl<'a> Evidence<'a> {
    pub fn new(job: &'a Job<'a>, bound: f64) -> Self {
        Self {
            job,
            bound,
            margins: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    /// `None` for a graph that is complete or not decomposable.
    pub fn mode(&mut self, graph: Graph) -> Option<Mode> {
        let mut factors = graph.factors(self.job.cells.lists)?;
        for (set, _) in &mut factors {
            *set = self.place(*set);
        }
        let seen = self.job.cells.seen;
        let is_past = |size: f64| size >= self.bound || self.rise(&factors, size) < 1.0;
        let size = first_whole(is_past, seen, seen).unwrap_or(self.bound);
        Some(Mode {
            graph,
            height: self.log_weight(&factors, size),
            factors,
            size,
        })
    }

    /// The first and the last size at which the graph's log weight reaches `line`.
    pub fn window(&self, mode: &Mode, line: f64) -> (f64, f64) {
        let is_low = |size: f64| self.log_weight(&mode.factors, size) < line;
        let seen = self.job.cells.seen;
        let first = first_whole(|size| size >= mode.size || !is_low(size), seen, seen);
        let beyond = |size: f64| size > self.bound || is_low(size);
        let after = first_whole(beyond, mode.size + 1.0, 2.0 * mode.size - seen);
        (
            first.unwrap_or(seen),
            after.map_or(self.bound, |size| size - 1.0),
        )
    }

    pub fn margins(&self) -> usize {
        self.margins.len()
    }

    /// The log of the prior of `size` times N!/(N − n)!, which all graphs share.
    pub fn log_shared(&self, size: f64) -> f64 {
        ln_falling(size, self.job.cells.seen) - self.job.settings.prior.power * size.ln()
    }

    /// log H for the margin at that place.
    pub fn log_margin(&self, place: usize, size: f64) -> f64 {
        let margin = &self.margins[place];
        margin.constant - ln_falling(size + self.job.settings.prior.cells - 1.0, margin.listed)
    }

    fn log_weight(&self, factors: &[Factor], size: f64) -> f64 {
        let part = |&(place, power): &Factor| f64::from(power) * self.log_margin(place, size);
        self.log_shared(size) + factors.iter().map(part).sum::<f64>()
    }

    /// The weight at `size` + 1 over the weight at `size`.
    fn rise(&self, factors: &[Factor], size: f64) -> f64 {
        let prior = &self.job.settings.prior;
        let shared = (size + 1.0 - prior.power) / (size + 1.0 - self.job.cells.seen);
        let per_person = (size + prior.cells).recip();
        factors.iter().fold(shared, |rise, &(place, power)| {
            let unlisted = 1.0 - self.margins[place].listed * per_person;
            rise * if power == 1 {
                unlisted
            } else {
                unlisted.powi(power)
            }
        })
    }

    fn place(&mut self, set: usize) -> usize {
        *self.places.entry(set).or_insert_with(|| {
            self.margins.push(margin(self.job, set));
            self.margins.len() - 1
        })
    }
}

fn margin(job: &Job, set: usize) -> Margin {
    let mut counts: FxHashMap<usize, f64> = FxHashMap::default();
    for &(pattern, people) in job.study.patterns() {
        *counts.entry(pattern & set).or_default() += people as f64;
    }
    let unlisted = counts.remove(&0).unwrap_or(0.0);
    let total = job.settings.prior.cells;
    let each = total / f64::from(1u32 << set.count_ones());
    let filled: f64 = counts.values().map(|count| ln_gamma(each + count)).sum();
    Margin {
        constant: filled - (counts.len() + 1) as f64 * ln_gamma(each) + ln_gamma(total),
        listed: job.cells.seen - unlisted + total - each,
    }
}
