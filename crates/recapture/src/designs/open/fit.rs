//! A model at its maximum, and what the data leave undetermined there.
//!
//! A likelihood is flat in some direction for either of two reasons. A probability may lie at 0 or
//! 1: it is known, and counts as a parameter. Or parameters may be confounded, and then only their
//! estimable combinations count. A climb can slide along a ridge as far as a boundary, so flatness
//! at the top cannot tell the two apart alone. The model is therefore also examined with ideal
//! data: the counts expected at ordinary probabilities, where only confounding makes it flat
//! (Burnham et al. 1987; Gimenez et al. 2004).

use nalgebra::{DMatrix, DVector};

use super::model::{Animals, Kind, Model, Part};
use super::popan::seen_and_unseen;
use crate::numeric::optimise::{Basis, Covariance, maximise};
use crate::numeric::random::Stream;
use crate::study::{Occasion, OpenSummary};
use crate::{Monitor, Quantity, Result};

/// Where the likelihood is flat, a probability this near 0 or 1 is at it.
pub(super) const EDGE: f64 = 1e-4;
/// Where the likelihood is flat, fewer animals than this are none,
pub(super) const NONE: f64 = 1e-2;
/// and this many times the animals seen are infinitely many.
pub(super) const ENDLESS: f64 = 1e4;

/// A climb along a curved ridge can run out of steps, and then goes on from where it is.
const RESTARTS: usize = 2;

/// The animals that ideal data release on each occasion.
const IDEAL_RELEASE: f64 = 1e4;
/// The largest size of a link in ideal data.
const IDEAL_LINK: f64 = 1.5;

/// A model at the top of its likelihood.
#[derive(Debug)]
pub(super) struct Top {
    pub model: Model,
    pub at: Vec<f64>,
    pub covariance: Covariance,
}

#[derive(Debug)]
pub(super) struct Fit {
    pub top: Top,
    pub log_likelihood: f64,
    /// How many parameters count in AIC.
    pub parameters: usize,
    /// The same model with ideal data, if its form leaves anything undetermined.
    pub ideal: Option<Top>,
}

impl Fit {
    /// `None` if the climb finds no top.
    pub fn new(model: Model, pooled: &OpenSummary, monitor: &Monitor) -> Result<Option<Self>> {
        let basis = model.basis();
        let mut maximum = maximise(&model, &model.start(pooled), &basis, monitor)?;
        for _ in 0..RESTARTS {
            if !maximum.converged {
                maximum = maximise(&model, &maximum.at, &basis, monitor)?;
            }
        }
        if !maximum.converged {
            return Ok(None);
        }
        let top = Top {
            model,
            covariance: maximum.covariance(),
            at: maximum.at,
        };
        let mut parameters = top.covariance.rank();
        let mut ideal = None;
        if parameters < top.at.len() {
            let twin = Top::ideal(&top.model, monitor)?;
            let confounded = twin.at.len() - twin.covariance.rank();
            parameters = (parameters + top.boundaries()).min(top.at.len() - confounded);
            ideal = (confounded > 0).then_some(twin);
        }
        Ok(Some(Self {
            top,
            log_likelihood: maximum.log_likelihood,
            parameters,
            ideal,
        }))
    }
}

impl Top {
    /// POPAN's twin is conditional, because the multinomial term tilts a ridge a little towards a
    /// small super-population, though it tells nothing about capture.
    fn ideal(model: &Model, monitor: &Monitor) -> Result<Self> {
        let mut twin = model.clone();
        if twin.kind == Kind::Popan {
            twin.kind = Kind::Conditional;
        }
        twin.lengths.fill(1.0);
        let mut at = vec![0.0; twin.size()];
        for part in &twin.parts {
            set_ordinary(part, twin.counts.len(), &mut at);
        }
        let mut counts = Vec::with_capacity(twin.counts.len());
        twin.visit(0..twin.counts.len(), &at, |animals| {
            counts.push(expected_counts(&animals, twin.kind));
        });
        twin.counts = counts;
        let maximum = maximise(&twin, &at, &twin.basis(), monitor)?;
        Ok(Self {
            model: twin,
            covariance: maximum.covariance(),
            at: maximum.at,
        })
    }

    /// How many of the flat directions move a probability that is at 0 or 1, or a number never seen
    /// that is at 0 or infinite.
    fn boundaries(&self) -> usize {
        let (model, flat) = (&self.model, self.covariance.flat_directions());
        let mut products = DMatrix::zeros(flat.len(), flat.len());
        let mut add = |change: &dyn Fn(&[f64]) -> f64| {
            let changes = flat.iter().map(|direction| change(direction));
            let changes = DVector::from_iterator(flat.len(), changes);
            products.ger(1.0, &changes, &changes, 1.0);
        };
        model.visit(0..model.counts.len(), &self.at, |animals| {
            let (profile, rates) = (animals.profile, animals.rates);
            let seen = model.counts[profile].animals();
            let likeliest = (0..rates.len())
                .max_by(|&a, &b| rates[a].entry.total_cmp(&rates[b].entry))
                .unwrap_or(0);
            for part in &model.parts {
                let link = |occasion: usize, at: &[f64]| match part.occasions.contains(&occasion) {
                    true => part.link(profile, occasion, at),
                    false => 0.0,
                };
                for (occasion, rate) in rates.iter().enumerate().skip(animals.first) {
                    match part.quantity {
                        Quantity::Survival if is_at_edge(rate.survival) => {
                            add(&|at| link(occasion, at));
                        }
                        Quantity::Capture if is_at_edge(rate.capture) => {
                            add(&|at| link(occasion, at));
                        }
                        Quantity::Entry if rate.entry < EDGE => {
                            add(&|at| link(occasion, at) - link(likeliest, at));
                        }
                        _ => {}
                    }
                }
            }
            let is_extreme = |never_seen| !(NONE..ENDLESS * seen).contains(&never_seen);
            if animals.never_seen.is_some_and(is_extreme) {
                add(&|at| at[model.columns() + profile]);
            }
        });
        Covariance::new(&products, &Basis::identity(flat.len())).rank()
    }
}

pub(super) fn is_at_edge(probability: f64) -> bool {
    !(EDGE..1.0 - EDGE).contains(&probability)
}

/// Gives a formula coefficients with no pattern, which keep every probability well inside 0 to 1.
fn set_ordinary(part: &Part, profiles: usize, at: &mut [f64]) {
    // With no information every direction is flat, so these are the whole basis.
    let none = DMatrix::zeros(part.columns.len(), part.columns.len());
    let directions = Covariance::new(&none, &part.matrix.basis()).flat_directions();
    let mut stream = Stream::new(0, part.columns.start as u64);
    for direction in directions {
        let weight = stream.normal();
        for (coefficient, step) in at[part.columns.clone()].iter_mut().zip(direction) {
            *coefficient += weight * step;
        }
    }
    let largest = (0..profiles)
        .flat_map(|profile| part.occasions.clone().map(move |index| (profile, index)))
        .map(|(profile, occasion)| part.link(profile, occasion, at).abs())
        .fold(IDEAL_LINK, f64::max);
    for coefficient in &mut at[part.columns.clone()] {
        *coefficient *= IDEAL_LINK / largest;
    }
}

/// The counts that the probabilities lead one to expect, from the animals' first capture on.
fn expected_counts(animals: &Animals, kind: Kind) -> OpenSummary {
    let mut occasions = vec![Occasion::default(); animals.rates.len()];
    let (seen, _) = seen_and_unseen(animals.rates);
    let mut marked = 0.0;
    let all = occasions.len() as f64 * IDEAL_RELEASE;
    for (row, rate) in occasions.iter_mut().zip(animals.rates).skip(animals.first) {
        let unmarked = match kind {
            Kind::Cjs => IDEAL_RELEASE,
            _ => all * rate.unmarked * rate.capture / seen,
        };
        let caught = marked * rate.capture + unmarked;
        *row = Occasion {
            caught,
            recaptured: marked * rate.capture,
            released: caught,
            caught_again: caught * (1.0 - rate.never_again),
            missed: marked * rate.miss * (1.0 - rate.never_again),
        };
        marked = (marked + unmarked) * rate.survival;
    }
    OpenSummary::from_occasions(occasions)
}
