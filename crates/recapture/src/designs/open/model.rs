//! One Cormack–Jolly–Seber or POPAN model of one study: from coefficients to a likelihood.
//!
//! The coefficients are those of survival, capture and entry in turn, then for POPAN the log of
//! each group's number never seen.

use std::ops::Range;

use super::cjs::{self, Curvature};
use super::groups::is_category;
use super::rates::{Links, Rate, first_capture, set_entries, set_rates};
use super::{Data, popan};
use crate::model::{Formula, Matrix, Profiles, Variable};
use crate::numeric::optimise::{Basis, Likelihood};
use crate::numeric::special::logit;
use crate::study::{Occasion, OpenSummary};
use crate::{Error, Quantity, Result, words};
use nalgebra::DMatrix;

const MAX_COEFFICIENTS: usize = 300;
/// The most occasions times different combinations of covariates, which bounds memory.
const MAX_CELLS: usize = 5_000_000;
/// The most cells times coefficients, which bounds time. POPAN's steps are ten times as dear.
const MAX_WORK: usize = 400_000_000;
/// Profiles are summed in batches of a fixed size, so that threads cannot change a result.
const BATCH: usize = 512;

pub(super) const TIME: &str = "time";
const TREND: &str = "Time";
/// The variables that every formula may use.
pub(super) const BUILT_IN: [&str; 2] = [TIME, TREND];

/// Which likelihood a model has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Cjs,
    Popan,
    /// POPAN, conditional on an animal's being seen.
    Conditional,
}

/// The formula of one parameter.
#[derive(Debug, Clone)]
pub(super) struct Part {
    pub quantity: Quantity,
    pub formula: Formula,
    /// The occasions that have this parameter, from 0; they are the matrix's cells.
    pub occasions: Range<usize>,
    pub matrix: Matrix,
    /// The places of its coefficients.
    pub columns: Range<usize>,
}

impl Part {
    pub fn varies_with_time(&self) -> bool {
        self.formula.uses(TIME) || self.formula.uses(TREND)
    }

    /// The parameter's value on the link scale.
    pub fn link(&self, profile: usize, occasion: usize, at: &[f64]) -> f64 {
        let cell = occasion - self.occasions.start;
        (self.matrix).predict(profile, cell, &at[self.columns.clone()])
    }

    /// Adds `weight` times the link's gradient to `sums`.
    pub fn accumulate(&self, profile: usize, occasion: usize, weight: f64, sums: &mut [f64]) {
        let cell = occasion - self.occasions.start;
        (self.matrix).accumulate(profile, cell, weight, &mut sums[self.columns.clone()]);
    }

    fn occasions_from(&self, first: usize) -> Range<usize> {
        first.max(self.occasions.start)..self.occasions.end
    }
}

#[derive(Debug, Clone)]
pub(super) struct Model {
    pub kind: Kind,
    pub parts: Vec<Part>,
    pub profiles: Profiles,
    /// The counts of each profile.
    pub counts: Vec<OpenSummary>,
    pub lengths: Vec<f64>,
}

/// One profile's counts and probabilities.
pub(super) struct Animals<'a> {
    pub profile: usize,
    pub counts: &'a [Occasion],
    /// Set from occasion `first` on.
    pub rates: &'a [Rate],
    pub first: usize,
    /// Where it is a coefficient.
    pub never_seen: Option<f64>,
}

impl Model {
    /// `formulas` are for survival and capture, and for POPAN entry too. A model past a limit is a
    /// data error.
    pub fn new(data: &Data, formulas: &[&Formula]) -> Result<Self> {
        let profiles = Profiles::new(&data.histories, formulas, &BUILT_IN)?;
        let is_measured = |variable| !is_category(variable, formulas);
        let kind = match formulas.len() {
            2 => Kind::Cjs,
            _ if profiles.variables().iter().any(is_measured) => Kind::Conditional,
            _ => Kind::Popan,
        };
        let mut model = Self {
            kind,
            parts: parts(formulas, &profiles, &data.lengths)?,
            profiles,
            counts: Vec::new(),
            lengths: data.lengths.clone(),
        };
        model.check_size()?;
        model.counts = count_profiles(data, &model.profiles);
        Ok(model)
    }

    fn check_size(&self) -> Result<()> {
        let (size, cells) = (self.size(), self.profiles.count() * self.occasions());
        let most_work = MAX_WORK / if self.kind == Kind::Cjs { 1 } else { 10 };
        let most_cells = MAX_CELLS.min(most_work / size);
        let message = if size > MAX_COEFFICIENTS {
            format!("the model has {size} coefficients, and the limit is {MAX_COEFFICIENTS}")
        } else if cells > most_cells {
            format!(
                "the occasions times the different values of the covariates come to {}, and the \
                 limit for this model is {}",
                words::count(cells as u64),
                words::count(most_cells as u64)
            )
        } else {
            return Ok(());
        };
        Err(Error::data(message).with_remedy(
            "Use ~Time for ~time, round the covariates, or group dates with --occasion-by.",
        ))
    }

    pub fn method(&self) -> &'static str {
        match self.kind {
            Kind::Cjs => cjs::NAME,
            _ => popan::NAME,
        }
    }

    /// `phi(~time) p(~1)`.
    pub fn label(&self) -> String {
        let label = |part: &Part| format!("{}({})", part.quantity.name(), part.formula.label());
        self.parts.iter().map(label).collect::<Vec<_>>().join(" ")
    }

    pub fn occasions(&self) -> usize {
        self.lengths.len() + 1
    }

    /// How many coefficients the formulas have.
    pub fn columns(&self) -> usize {
        self.parts.last().map_or(0, |part| part.columns.end)
    }

    /// How many coefficients there are in all.
    pub fn size(&self) -> usize {
        self.columns() + usize::from(self.kind == Kind::Popan) * self.profiles.count()
    }

    pub fn basis(&self) -> Basis {
        let mut bases: Vec<Basis> = self.parts.iter().map(|part| part.matrix.basis()).collect();
        bases.push(Basis::identity(self.size() - self.columns()));
        Basis::join(&bases)
    }

    pub fn mean_length(&self) -> f64 {
        self.lengths.iter().sum::<f64>() / self.lengths.len() as f64
    }

    /// Rough constant probabilities, from the animals known to be alive.
    pub fn start(&self, pooled: &OpenSummary) -> Vec<f64> {
        let share = |yes: f64, no: f64| (yes + 1.0) / (yes + no + 2.0);
        let recaptures = pooled.total(|row| row.recaptured);
        let capture = share(recaptures, pooled.total(|row| row.missed)).min(0.7);
        let vanished = pooled.total(Occasion::vanished);
        let survival = share(pooled.total(Occasion::survivors), vanished).max(0.5);
        let links = [
            logit(survival.powf(1.0 / self.mean_length())).clamp(-5.0, 30.0),
            logit(capture),
            (1.0 - survival).ln(),
        ];
        let mut start = vec![0.0; self.columns()];
        for (part, link) in self.parts.iter().zip(links) {
            if part.formula.has_intercept() {
                start[part.columns.start] = link;
            }
        }
        if self.kind == Kind::Popan {
            let odds = (1.0 - survival) * (1.0 - capture) / capture;
            let never_seen = |counts: &OpenSummary| (counts.animals() * odds).ln();
            start.extend(self.counts.iter().map(never_seen));
        }
        start
    }

    /// Hands `visit` each of `profiles` with its probabilities at the coefficients `at`.
    pub fn visit(&self, profiles: Range<usize>, at: &[f64], mut visit: impl FnMut(Animals)) {
        let mut links = Links::zero(self.occasions());
        let mut rates = vec![Rate::default(); self.occasions()];
        for profile in profiles {
            let counts = self.counts[profile].occasions();
            let first = match self.kind {
                Kind::Cjs => first_capture(counts),
                _ => 0,
            };
            for part in &self.parts {
                let links = links.of(part.quantity);
                for occasion in part.occasions_from(first) {
                    links[occasion] = part.link(profile, occasion, at);
                }
            }
            set_rates(&mut rates, &links, &self.lengths, first);
            if self.kind != Kind::Cjs {
                set_entries(&mut rates, &links);
            }
            visit(Animals {
                profile,
                counts,
                rates: &rates,
                first,
                never_seen: at.get(self.columns() + profile).map(|log| log.exp()),
            });
        }
    }

    /// Does `work` on every batch of profiles, in order.
    fn in_batches<T: Send>(&self, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        let count = self.counts.len();
        if count <= BATCH {
            return vec![work(0..count)];
        }
        let batch = |number: usize| work(number * BATCH..count.min((number + 1) * BATCH));
        let numbers = 0..count.div_ceil(BATCH);
        crate::parallel::map(numbers, batch)
    }

    fn evaluate_batch(&self, profiles: Range<usize>, at: &[f64]) -> (f64, Vec<f64>) {
        let (mut total, mut gradient) = (0.0, vec![0.0; at.len()]);
        let mut slopes = Links::zero(self.occasions());
        self.visit(profiles, at, |animals| {
            let (counts, rates) = (animals.counts, animals.rates);
            total += cjs::log_likelihood(counts, rates, animals.first, &mut slopes);
            if self.kind != Kind::Cjs {
                let (value, slope) =
                    popan::log_likelihood(counts, rates, animals.never_seen, &mut slopes);
                total += value;
                if let Some(sum) = gradient.get_mut(self.columns() + animals.profile) {
                    *sum += slope;
                }
            }
            for part in &self.parts {
                let slopes = slopes.of(part.quantity);
                for occasion in part.occasions_from(animals.first) {
                    let slope = std::mem::take(&mut slopes[occasion]);
                    part.accumulate(animals.profile, occasion, slope, &mut gradient);
                }
            }
        });
        (total, gradient)
    }

    fn information_of_batch(&self, profiles: Range<usize>, at: &[f64]) -> DMatrix<f64> {
        let mut curvature = Curvature::new(at.len());
        self.visit(profiles, at, |animals| {
            let fill = |step: usize, rows: &mut [Vec<(usize, f64)>; 2]| {
                for (row, part) in rows.iter_mut().zip(&self.parts) {
                    let entries = part.matrix.entries(animals.profile, step);
                    row.extend(entries.map(|(column, x)| (part.columns.start + column, x)));
                }
            };
            let (counts, rates) = (animals.counts, animals.rates);
            curvature.add(counts, rates, &self.lengths, animals.first, fill);
        });
        curvature.information()
    }
}

impl Likelihood for Model {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        let mut total = 0.0;
        for (value, slopes) in self.in_batches(|profiles| self.evaluate_batch(profiles, at)) {
            total += value;
            for (sum, slope) in gradient.iter_mut().zip(slopes) {
                *sum += slope;
            }
        }
        total
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        if self.kind != Kind::Cjs {
            return None;
        }
        let batches = self.in_batches(|profiles| self.information_of_batch(profiles, at));
        batches.into_iter().reduce(|sum, batch| sum + batch)
    }
}

fn parts(formulas: &[&Formula], profiles: &Profiles, lengths: &[f64]) -> Result<Vec<Part>> {
    let steps = lengths.len();
    let first_with_capture = usize::from(formulas.len() == 2);
    let parameters = [
        (Quantity::Survival, 0..steps),
        (Quantity::Capture, first_with_capture..steps + 1),
        (Quantity::Entry, 1..steps + 1),
    ];
    let mut parts: Vec<Part> = Vec::new();
    for (&formula, (quantity, occasions)) in formulas.iter().zip(parameters) {
        let elapsed = |occasion| lengths[occasions.start..occasion].iter().sum::<f64>() + 0.0;
        let built_in = [
            Variable::factor(TIME, occasions.clone().map(|index| index as f64 + 1.0)),
            Variable::number(TREND, occasions.clone().map(elapsed)),
        ];
        let matrix = Matrix::new(formula, profiles, &built_in)?;
        let start = parts.last().map_or(0, |part| part.columns.end);
        parts.push(Part {
            quantity,
            formula: formula.clone(),
            occasions,
            columns: start..start + matrix.columns(),
            matrix,
        });
    }
    Ok(parts)
}

fn count_profiles(data: &Data, profiles: &Profiles) -> Vec<OpenSummary> {
    if profiles.count() == 1 {
        return vec![data.summary.clone()];
    }
    let mut counts = vec![OpenSummary::empty(data.histories.occasions()); profiles.count()];
    for (record, &profile) in data.histories.records().zip(profiles.of_records()) {
        counts[profile].add(record);
    }
    counts
}
