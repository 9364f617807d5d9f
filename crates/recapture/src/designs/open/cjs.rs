//! The Cormack–Jolly–Seber likelihood: what happened to each animal after its first capture.
//!
//! With s = φ^Δ the survival over a step, χ the chance of never being caught again, and the counts
//! of the Jolly–Seber summary table:
//!
//! ```text
//! χ_j = 1 − s_j + s_j(1 − p_{j+1})χ_{j+1}
//! ln L = Σ (r + z) ln s + m ln p + z ln(1 − p) + (R − r) ln χ
//! ```
//!
//! Animals with the same covariates therefore cost no more than one. Cormack (1964); Lebreton,
//! Burnham, Clobert and Anderson (1992).

use std::ops::Range;

use super::Data;
use super::rates::{CAPTURE, SURVIVAL, rough_rates};
use crate::Quantity;
use crate::model::{
    Curvature, DesignData, Link, LogSum, Model, Parameter, Patterns, Process, Real, Reals, Slopes,
    ratio,
};
use crate::numeric::special::logistic;
use crate::study::{Occasion, OpenSummary};

pub(super) const NAME: &str = "cjs";

/// The animals that ideal data release on each occasion.
pub(super) const IDEAL_RELEASE: f64 = 1e4;

/// Survival over each step, and capture from occasion `first` on.
pub(super) fn parameters(first: usize, lengths: &[f64]) -> Vec<Parameter> {
    let steps = DesignData::new(0..lengths.len()).with_time(0, lengths);
    let steps = steps.per_unit_of_time(lengths);
    let occasions = DesignData::new(first..=lengths.len()).with_time(first, lengths);
    vec![
        Parameter::new(Quantity::Survival, "phi", Link::Logit, steps),
        Parameter::new(Quantity::Capture, "p", Link::Logit, occasions),
    ]
}

#[derive(Debug, Clone)]
pub(super) struct Cjs {
    /// By covariate pattern.
    pub counts: Vec<OpenSummary>,
    /// The starts of survival and capture.
    rough: [f64; 2],
}

/// What the likelihood works out for the occasion that starts a step.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Step {
    /// χ
    never_again: Real,
    /// The slope in χ, through its own term and through every earlier χ.
    by_never_again: f64,
}

impl Cjs {
    pub fn new(data: &Data, patterns: &Patterns) -> Self {
        let mut counts = vec![data.summary.clone()];
        if patterns.count() > 1 {
            counts = vec![OpenSummary::empty(data.histories.occasions()); patterns.count()];
            for (record, &pattern) in data.histories.records().zip(patterns.of_records()) {
                counts[pattern].add(record);
            }
        }
        let (survival, capture) = rough_rates(&data.summary);
        let mean_length = data.lengths.iter().sum::<f64>() / data.lengths.len() as f64;
        let per_unit = survival.powf(1.0 / mean_length);
        Self {
            counts,
            rough: [per_unit.clamp(logistic(-5.0), logistic(30.0)), capture],
        }
    }

    pub fn with_counts(&self, counts: Vec<OpenSummary>) -> Self {
        Self { counts, ..*self }
    }

    /// The first occasion on which any of the pattern's animals was caught.
    fn first(&self, pattern: usize) -> usize {
        let counts = self.counts[pattern].occasions();
        let first = counts.iter().position(|row| row.caught > 0.0);
        first.unwrap_or(counts.len() - 1)
    }
}

/// The captures that end each step. A model with entries has one more, before them.
fn at_ends<T>(captures: &[T], steps: usize) -> &[T] {
    &captures[captures.len() - steps..]
}

/// Sets χ from occasion `first` on.
fn set_never_again(steps: &mut Vec<Step>, reals: &Reals, first: usize) {
    let survivals = &reals[SURVIVAL];
    let captures = at_ends(&reals[CAPTURE], survivals.len());
    steps.resize(survivals.len() + 1, Step::default());
    let mut later = Real::new(1.0);
    steps[survivals.len()].never_again = later;
    for step in (first..survivals.len()).rev() {
        let (survival, capture) = (survivals[step], captures[step]);
        later = Real {
            value: survival.complement + survival.value * capture.complement * later.value,
            complement: survival.value * seen_from(capture, later),
        };
        steps[step].never_again = later;
    }
}

/// The chance that an animal alive on an occasion is caught then or later.
fn seen_from(capture: Real, never_again: Real) -> f64 {
    capture.value + capture.complement * never_again.complement
}

/// The counts that the reals lead one to expect, if `unmarked` animals are caught on each occasion
/// from `first` on.
pub(super) fn expected_counts(
    reals: &Reals,
    first: usize,
    unmarked: impl Fn(usize) -> f64,
) -> OpenSummary {
    let mut steps = Vec::new();
    set_never_again(&mut steps, reals, first);
    let captures = at_ends(&reals[CAPTURE], steps.len() - 1);
    let mut occasions = vec![Occasion::default(); steps.len()];
    let (mut recaptured, mut missed) = (0.0, 0.0);
    for (index, row) in occasions.iter_mut().enumerate().skip(first) {
        let (caught, again) = (
            recaptured + unmarked(index),
            steps[index].never_again.complement,
        );
        *row = Occasion {
            caught,
            recaptured,
            released: caught,
            caught_again: caught * again,
            missed: missed * again,
        };
        if let Some(capture) = captures.get(index) {
            let marked = (caught + missed) * reals[SURVIVAL][index].value;
            (recaptured, missed) = (marked * capture.value, marked * capture.complement);
        }
    }
    OpenSummary::from_occasions(occasions)
}

impl Process for Cjs {
    type Scratch = Vec<Step>;

    fn animals(&self, pattern: usize) -> f64 {
        self.counts[pattern].animals()
    }

    fn start(&self, parameter: usize, _: usize) -> f64 {
        self.rough[parameter]
    }

    fn cells(&self, _: usize, pattern: usize) -> Option<Range<usize>> {
        Some(self.first(pattern)..self.counts[pattern].occasions().len() - 1)
    }

    fn log_likelihood(
        &self,
        pattern: usize,
        reals: &Reals,
        slopes: &mut Slopes,
        steps: &mut Vec<Step>,
    ) -> f64 {
        let (counts, first) = (self.counts[pattern].occasions(), self.first(pattern));
        set_never_again(steps, reals, first);
        let before_ends = reals[CAPTURE].len() - reals[SURVIVAL].len();
        let (mut total, mut carried) = (LogSum::new(), 0.0);
        for step in first..counts.len() - 1 {
            let (now, then, end) = (counts[step], counts[step + 1], before_ends + step);
            let (survival, capture) = (reals[SURVIVAL][step], reals[CAPTURE][end]);
            let (never_again, later) = (steps[step].never_again, steps[step + 1].never_again);
            total.add(now.survivors(), survival);
            total.add(then.recaptured, capture);
            total.add(then.missed, capture.opposite());
            total.add(now.vanished(), never_again);
            let by_never_again = carried + ratio(now.vanished(), never_again.value);
            steps[step].by_never_again = by_never_again;
            slopes[SURVIVAL][step] +=
                ratio(now.survivors(), survival.value) - by_never_again * seen_from(capture, later);
            slopes[CAPTURE][end] += ratio(then.recaptured, capture.value)
                - ratio(then.missed, capture.complement)
                - by_never_again * survival.value * later.value;
            carried = by_never_again * survival.value * capture.complement;
        }
        total.total()
    }

    fn has_curvature(&self) -> bool {
        true
    }

    /// The running gradient is that of χ, from the last occasion back.
    fn curvature(&self, pattern: usize, reals: &Reals, steps: &Vec<Step>, sums: &mut Curvature) {
        let counts = self.counts[pattern].occasions();
        let first_vanished = counts.iter().position(|row| row.vanished() != 0.0);
        let bend = |count: f64, chance: f64| -ratio(count, chance * chance);
        for step in (self.first(pattern)..counts.len() - 1).rev() {
            let (now, then) = (counts[step], counts[step + 1]);
            let (s, p) = ((SURVIVAL, step), (CAPTURE, step));
            let (survival, capture) = (reals[SURVIVAL][step], reals[CAPTURE][step]);
            let (slope, later) = (steps[step].by_never_again, steps[step + 1].never_again);
            sums.add_own(s, bend(now.survivors(), survival.value));
            sums.add_own(p, bend(then.recaptured, capture.value));
            sums.add_own(p, bend(then.missed, capture.complement));
            // Before any animal vanished, no term holds χ.
            if step < first_vanished.unwrap_or(counts.len()) {
                continue;
            }
            sums.add_mixed(s, p, -slope * later.value);
            sums.add_running_with(s, slope * capture.complement);
            sums.add_running_with(p, -slope * survival.value);
            sums.scale_running(survival.value * capture.complement);
            sums.extend_running(s, -seen_from(capture, later));
            sums.extend_running(p, -survival.value * later.value);
            sums.add_running_squared(bend(now.vanished(), steps[step].never_again.value));
        }
    }

    fn expected(model: &Model<Self>, coefficients: &[f64]) -> Option<Self> {
        let (cjs, mut counts) = (&model.process, Vec::new());
        model.visit(coefficients, |pattern, reals| {
            counts.push(expected_counts(reals, cjs.first(pattern), |_| {
                IDEAL_RELEASE
            }));
        });
        Some(cjs.with_counts(counts))
    }
}
