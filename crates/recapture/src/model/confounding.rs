//! What the data leave undetermined, and how many parameters count.
//!
//! A likelihood is flat in some direction for either of two reasons. A probability may lie at 0 or
//! 1: it is known, and counts as a parameter. Or parameters may be confounded, and then only their
//! estimable combinations count. A search can slide along a ridge as far as a boundary, so flatness
//! at the maximum cannot tell the two apart alone. The model is therefore also examined with ideal
//! data, plentiful and from ordinary probabilities, where only confounding makes it flat (Burnham
//! et al. 1987; Gimenez et al. 2004). These are the counts that the process expects, or else a
//! sample whose scores span every direction that is not flat. A process that gives neither is
//! judged at its maximum alone.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::likelihood::Workspace;
use super::link::likeliest;
use super::{Fit, Link, Model, Predictor, Process, Real};
use crate::Result;
use crate::numeric::optimise::{Basis, Covariance, maximise};
use crate::numeric::random::Stream;

/// Where the likelihood is flat, a probability this near 0 or 1 is at it.
pub(crate) const EDGE: f64 = 1e-4;
/// Where the likelihood is flat, fewer animals than this are none,
pub(crate) const NONE: f64 = 1e-2;
/// and this many times the animals seen are infinitely many.
pub(crate) const ENDLESS: f64 = 1e4;

/// The largest size of a linear predictor in ideal data.
const IDEAL_PREDICTOR: f64 = 1.5;

impl Link {
    /// Whether a value at which the likelihood is flat lies at an end of the link's range.
    pub(super) fn is_at_edge(self, value: f64) -> bool {
        match self {
            Self::Logit | Self::Multinomial { .. } => !(EDGE..1.0 - EDGE).contains(&value),
            Self::Log => !(EDGE..1.0 / EDGE).contains(&value),
            Self::Identity => false,
        }
    }
}

impl<P: Process> Fit<P> {
    /// Adds the parameters at a boundary to the count, and finds those that are confounded.
    pub(super) fn counted(mut self) -> Result<Self> {
        let size = self.coefficients.len();
        if self.parameters < size {
            let ideal = self.model.with_ideal_data()?;
            let lacking = |ideal: &Self| ideal.coefficients.len() - ideal.parameters;
            let confounded = ideal.as_ref().map_or(0, lacking);
            self.parameters = (self.parameters + self.boundaries()).min(size - confounded);
            self.ideal = ideal.filter(|_| confounded > 0).map(Box::new);
        }
        Ok(self)
    }

    /// How many of the flat directions move a real that is at an end of its range.
    fn boundaries(&self) -> usize {
        let (model, flat) = (&self.model, self.covariance.flat_directions());
        let mut products = DMatrix::zeros(flat.len(), flat.len());
        let mut workspace = model.workspace(&self.coefficients);
        for pattern in model.all_patterns() {
            workspace.set(pattern, &*model.process);
            let seen = model.process.animals(pattern);
            for (place, predictor) in model.predictors.iter().enumerate() {
                let reals = &workspace.links.reals[place];
                for cell in workspace.links.chains[place].cells.clone() {
                    if is_extreme(predictor, reals[cell], seen) {
                        let change =
                            |along: &Vec<f64>| shift(predictor, pattern, cell, reals, along);
                        let changes = DVector::from_iterator(flat.len(), flat.iter().map(change));
                        products.ger(1.0, &changes, &changes, 1.0);
                    }
                }
            }
        }
        Covariance::new(&products, &Basis::identity(flat.len())).rank()
    }
}

fn is_extreme(predictor: &Predictor, Real { value, .. }: Real, seen: f64) -> bool {
    match (&predictor.formula, predictor.parameter.link) {
        (None, _) => !(NONE..ENDLESS * seen).contains(&value),
        (_, Link::Multinomial { .. }) => value < EDGE,
        (_, link) => link.is_at_edge(value),
    }
}

/// How far a step in the coefficients moves a cell's predictor. In a multinomial run, that is
/// relative to the likeliest outcome.
fn shift(predictor: &Predictor, pattern: usize, cell: usize, reals: &[Real], step: &[f64]) -> f64 {
    let of = |cell| predictor.predict(pattern, cell, step);
    let run = predictor.run_of(cell);
    match (predictor.parameter.link, predictor.is_fixed(cell)) {
        (Link::Multinomial { .. }, false) => of(cell) - of(run.start + likeliest(&reals[run])),
        _ => of(cell),
    }
}

impl<P: Process> Model<P> {
    /// The numbers never seen are left out, because their term tilts a ridge a little towards a
    /// small population, though it tells nothing about capture.
    fn with_ideal_data(&self) -> Result<Option<Fit<P>>> {
        let modelled = self.predictors.iter().filter(|of| of.formula.is_some());
        let mut twin = Self {
            process: Arc::clone(&self.process),
            predictors: modelled.cloned().collect(),
            patterns: Arc::clone(&self.patterns),
            monitor: self.monitor.clone(),
        };
        let mut ordinary = vec![0.0; twin.size()];
        for predictor in &mut twin.predictors {
            (predictor.parameter.data.cells.iter_mut()).for_each(|cell| cell.length = 1.0);
            set_ordinary(predictor, self.patterns.count(), &mut ordinary);
        }
        let basis = twin.basis();
        if let Some(process) = P::expected(&twin, &ordinary) {
            twin.process = Arc::new(process);
            let maximum = maximise(&twin, &ordinary, &basis, &self.monitor)?;
            return Ok(Some(Fit::at(twin, maximum)));
        }
        let Some(information) = twin.products_of_scores(&ordinary)? else {
            return Ok(None);
        };
        let covariance = Covariance::new(&basis.restate(information), &basis);
        Ok(Some(Fit {
            model: twin,
            coefficients: ordinary,
            log_likelihood: 0.0,
            parameters: covariance.rank(),
            covariance,
            ideal: None,
        }))
    }

    /// `None` if the process gives no scores.
    fn products_of_scores(&self, coefficients: &[f64]) -> Result<Option<DMatrix<f64>>> {
        let size = coefficients.len();
        let (mut products, mut score) = (None, DVector::zeros(size));
        let mut workspace = self.workspace(coefficients);
        for pattern in self.all_patterns() {
            self.monitor.check()?;
            workspace.set(pattern, &*self.process);
            let Workspace { links, slopes } = &mut workspace;
            (self.process).scores(pattern, &links.reals, slopes, &mut |slopes| {
                score.fill(0.0);
                links.carry_back(slopes, score.as_mut_slice());
                let sums = products.get_or_insert_with(|| DMatrix::zeros(size, size));
                sums.ger(1.0, &score, &score, 1.0);
            });
        }
        Ok(products)
    }
}

/// Gives a formula coefficients with no pattern, which keep every probability well inside 0 to 1.
fn set_ordinary(predictor: &Predictor, patterns: usize, coefficients: &mut [f64]) {
    let columns = predictor.columns.clone();
    let mut stream = Stream::new(0, columns.start as u64);
    let step = DVector::from_fn(columns.len(), |_, _| stream.normal());
    let own = predictor.matrix.basis().displacement(step);
    coefficients[columns.clone()].copy_from_slice(own.as_slice());
    let cells = predictor.parameter.data.all_cells();
    let largest = (0..patterns)
        .flat_map(|pattern| cells.clone().map(move |cell| (pattern, cell)))
        .map(|(pattern, cell)| predictor.predict(pattern, cell, coefficients).abs())
        .fold(IDEAL_PREDICTOR, f64::max);
    for coefficient in &mut coefficients[columns] {
        *coefficient *= IDEAL_PREDICTOR / largest;
    }
}
