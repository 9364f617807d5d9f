//! The Gibbs sweep. It draws how many people of each pattern are in each class, so its time does
//! not grow with the number of people.

use super::classes::{Chances, Layered};
use crate::designs::lists::Job;
use crate::numeric::random::Stream;
use crate::numeric::special::ln_gamma;

/// The most unseen people that a sweep may draw.
const MOST_UNSEEN: f64 = 1e15;
/// Up to this many people are put in their classes one by one, which is faster than binomials.
const FEW: u64 = 12;
/// α is held above this, where the prior has next to no weight that matters.
const SMALLEST_CONCENTRATION: f64 = 1e-100;

pub(super) struct Gibbs<'a> {
    job: &'a Job<'a>,
    pub stream: Stream,
    /// The log odds of each λ and of each V.
    pub log_odds: Layered,
    /// α.
    pub concentration: f64,
    chances: Chances,
    /// The people of each class who are on each list, and in all.
    counts: Layered,
    by_class: Vec<f64>,
}

impl<'a> Gibbs<'a> {
    /// A chain that starts from a draw of the prior with α = 1, so that chains start far apart.
    pub fn new(job: &'a Job<'a>, stream: Stream) -> Self {
        let (lists, classes) = (job.cells.lists, job.settings.classes);
        let mut chain = Self {
            job,
            stream,
            log_odds: Layered::new(lists, classes),
            concentration: 1.0,
            chances: Chances::new(lists, classes),
            counts: Layered::new(lists, classes),
            by_class: vec![0.0; classes],
        };
        chain.draw_parameters();
        chain
    }

    /// Draws everything once, and gives the population's size.
    pub fn sweep(&mut self) -> f64 {
        let size = self.draw_people();
        self.reorder_classes();
        self.draw_concentration();
        self.draw_parameters();
        size
    }

    fn draw_people(&mut self) -> f64 {
        let job = self.job;
        self.chances.set(&self.log_odds);
        self.counts.values.fill(0.0);
        // The number unseen is negative binomial: a Poisson count with a gamma mean.
        let odds_unseen = self.chances.of(0, &mut self.by_class) / self.chances.listed;
        let shape = job.cells.seen + 1.0 - job.settings.prior.power;
        let mean = self.stream.gamma(shape) * odds_unseen;
        let unseen = self.stream.poisson(mean.min(MOST_UNSEEN));
        for &(pattern, people) in job.study.patterns().iter().chain(&[(0, unseen)]) {
            self.chances.of(pattern, &mut self.by_class);
            share_out(people, &mut self.by_class, &mut self.stream);
            self.counts.count(pattern, &self.by_class);
        }
        job.cells.seen + unseen as f64
    }

    /// Offers each two neighbouring classes a change of places, with the Vs integrated out. Sweeps
    /// alone would keep large classes for ever in the order in which they first formed.
    fn reorder_classes(&mut self) {
        let (classes, alpha) = (self.counts.classes, self.concentration);
        let mut later = 0.0;
        for second in (1..classes).rev() {
            let sizes = self.counts.split().1;
            let (ahead, behind) = (sizes[second - 1], sizes[second]);
            let ratio = if second + 1 < classes {
                (alpha + later + behind) / (alpha + later + ahead)
            } else {
                let as_last = |people: f64| ln_gamma(alpha + people) - ln_gamma(1.0 + people);
                (as_last(ahead) - as_last(behind)).exp()
            };
            if self.stream.uniform() < ratio {
                let layers = self.counts.values.chunks_exact_mut(classes);
                layers.for_each(|layer| layer.swap(second - 1, second));
            }
            later += self.counts.split().1[second];
        }
    }

    /// A Metropolis step in log α, with the Vs integrated out.
    fn draw_concentration(&mut self) {
        let prior = &self.job.settings.prior;
        let sizes = self.counts.split().1;
        let log_density = |alpha: f64| {
            let (last, earlier) = (sizes[sizes.len() - 1], &sizes[..sizes.len() - 1]);
            let (mut onwards, mut sum) = (last, 0.0);
            for size in earlier.iter().rev() {
                onwards += size;
                sum += (alpha / (alpha + onwards)).ln();
            }
            sum + ln_gamma(alpha + last) - ln_gamma(alpha + onwards) + prior.shape * alpha.ln()
                - prior.rate * alpha
        };
        let offered = self.concentration * self.stream.normal().exp();
        let gain = log_density(offered) - log_density(self.concentration);
        if offered > SMALLEST_CONCENTRATION && self.stream.uniform().ln() < gain {
            self.concentration = offered;
        }
    }

    fn draw_parameters(&mut self) {
        let prior = &self.job.settings.prior;
        let (on_lists, sizes) = self.counts.split();
        let (of_lists, sticks) = self.log_odds.split_mut();
        for ((log_odds, on), size) in of_lists.iter_mut().zip(on_lists).zip(sizes.iter().cycle()) {
            *log_odds = beta_log_odds(prior.on + on, prior.off + (size - on), &mut self.stream);
        }
        let mut later: f64 = sizes.iter().sum();
        for (stick, size) in sticks.iter_mut().zip(&sizes[..sizes.len() - 1]) {
            later -= size;
            *stick = beta_log_odds(1.0 + size, self.concentration + later, &mut self.stream);
        }
    }
}

/// The log odds of a beta draw, which stay finite however small the shapes are.
fn beta_log_odds(first: f64, second: f64, stream: &mut Stream) -> f64 {
    let mut log_factor = 0.0;
    let mut gamma = |shape: f64, sign: f64| {
        if shape >= 1.0 {
            return stream.gamma(shape);
        }
        log_factor += sign * (1.0 - stream.uniform()).ln() / shape;
        stream.gamma(shape + 1.0)
    };
    (gamma(first, 1.0) / gamma(second, -1.0)).ln() + log_factor
}

/// Replaces the weights in `by_class` by a multinomial draw of `people`.
fn share_out(mut people: u64, by_class: &mut [f64], stream: &mut Stream) {
    // Each weight becomes the sum of it and those after it.
    for class in (1..by_class.len()).rev() {
        by_class[class - 1] += by_class[class];
    }
    for class in 0..by_class.len() {
        let (onwards, after) = (by_class[class], by_class.get(class + 1).copied());
        let passes = after.map_or(0.0, |after| after / onwards);
        let passing = if people <= FEW {
            (0..people).filter(|_| stream.uniform() < passes).count() as u64
        } else {
            stream.binomial(people, passes)
        };
        by_class[class] = (people - passing) as f64;
        people = passing;
    }
}
