//! A model: a process with a formula for each parameter, and so a likelihood in coefficients.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::DMatrix;

use super::curvature::Hessian;
use super::predictor::Chain;
use super::{Formula, Link, Patterns, Predictor, Process, Real, Reals, Slopes};
use crate::numeric::optimise::{Basis, Likelihood};
use crate::{Monitor, parallel};

/// Patterns are summed in batches of a fixed size, so that threads cannot change a result.
const BATCH: usize = 512;

/// One model of one study. Its coefficients are those of each parameter in turn.
#[derive(Debug)]
pub(crate) struct Model<P> {
    /// Shared by the models of a set.
    pub process: Arc<P>,
    pub predictors: Vec<Predictor>,
    pub patterns: Arc<Patterns>,
    pub(super) monitor: Monitor,
}

/// The reals of one pattern after another at the same coefficients, and the way back from slopes.
pub(super) struct Workspace<'a> {
    pub links: Links<'a>,
    pub slopes: Vec<Vec<f64>>,
}

/// The reals of the pattern in hand, with their derivatives.
pub(super) struct Links<'a> {
    predictors: &'a [Predictor],
    coefficients: &'a [f64],
    pub chains: Vec<Chain>,
    pub reals: Vec<Vec<Real>>,
}

impl Workspace<'_> {
    /// Sets the reals that `pattern` needs.
    pub fn set(&mut self, pattern: usize, process: &impl Process) {
        let links = &mut self.links;
        for (place, predictor) in links.predictors.iter().enumerate() {
            let (chain, reals) = (&mut links.chains[place], &mut links.reals[place]);
            let all = predictor.parameter.data.all_cells();
            let needed = process.cells(place, pattern).unwrap_or(all.clone());
            // Where no covariate matters, the first pattern's reals serve for all.
            let is_shared = !predictor.matrix.varies_by_pattern();
            if !is_shared || chain.cells.is_empty() {
                chain.cells = if is_shared { all } else { needed.clone() };
                predictor.set_reals(pattern, links.coefficients, chain, reals);
            }
            chain.cells = needed;
        }
    }
}

impl Links<'_> {
    /// Moves `slopes` into `gradient` by the chain rule, and leaves them 0.
    pub fn carry_back(&self, slopes: &mut Slopes, gradient: &mut [f64]) {
        for (place, predictor) in self.predictors.iter().enumerate() {
            let (chain, reals) = (&self.chains[place], &self.reals[place]);
            predictor.carry_back(chain, reals, &mut slopes[place], gradient);
        }
    }
}

/// The sums over some patterns.
struct Sums {
    log_likelihood: f64,
    gradient: Vec<f64>,
    information: Option<DMatrix<f64>>,
}

impl<P: Process> Model<P> {
    /// `phi(~time) p(~1)`.
    pub fn label(&self) -> String {
        let label = |predictor: &Predictor| {
            let (name, formula) = (predictor.parameter.quantity.name(), &predictor.formula);
            Some(format!("{name}({})", formula.as_ref()?.label()))
        };
        let labels: Vec<String> = self.predictors.iter().filter_map(label).collect();
        labels.join(" ")
    }

    /// How many coefficients there are.
    pub fn size(&self) -> usize {
        self.predictors.last().map_or(0, |last| last.columns.end)
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        self.predictors.iter().flat_map(|of| &of.formula).collect()
    }

    pub fn all_patterns(&self) -> Range<usize> {
        0..self.patterns.count()
    }

    pub(super) fn basis(&self) -> Basis {
        let basis = |predictor: &Predictor| match predictor.formula {
            Some(_) => predictor.matrix.basis(),
            None => Basis::identity(predictor.columns.len()),
        };
        Basis::join(&self.predictors.iter().map(basis).collect::<Vec<_>>())
    }

    pub(super) fn workspace<'a>(&'a self, coefficients: &'a [f64]) -> Workspace<'a> {
        let sizes = (self.predictors.iter()).map(|of| of.parameter.data.all_cells().len());
        Workspace {
            slopes: sizes.clone().map(|cells| vec![0.0; cells]).collect(),
            links: Links {
                predictors: &self.predictors,
                coefficients,
                chains: self.predictors.iter().map(Predictor::blank_chain).collect(),
                reals: sizes.map(|cells| vec![Real::default(); cells]).collect(),
            },
        }
    }

    /// Hands `visit` every pattern with its reals at these coefficients.
    pub fn visit(&self, coefficients: &[f64], mut visit: impl FnMut(usize, &Reals)) {
        let mut workspace = self.workspace(coefficients);
        for pattern in self.all_patterns() {
            workspace.set(pattern, &*self.process);
            visit(pattern, &workspace.links.reals);
        }
    }

    fn sum_batch(&self, patterns: Range<usize>, at: &[f64], with_curvature: bool) -> Sums {
        let (process, mut workspace) = (&*self.process, self.workspace(at));
        let mut hessian = with_curvature.then(|| Hessian::new(at.len(), &workspace.slopes));
        let (mut log_likelihood, mut gradient) = (0.0, vec![0.0; at.len()]);
        let mut scratch = P::Scratch::default();
        for pattern in patterns {
            if self.monitor.check().is_err() {
                log_likelihood = f64::NAN;
                break;
            }
            workspace.set(pattern, process);
            let Workspace { links, slopes } = &mut workspace;
            log_likelihood += process.log_likelihood(pattern, &links.reals, slopes, &mut scratch);
            if let Some(hessian) = &mut hessian {
                hessian.add(&links.chains, slopes, |curvature| {
                    process.curvature(pattern, &links.reals, &scratch, curvature);
                });
            }
            links.carry_back(slopes, &mut gradient);
        }
        Sums {
            log_likelihood,
            gradient,
            information: hessian.map(Hessian::information),
        }
    }

    fn sum(
        &self,
        at: &[f64],
        gradient: &mut [f64],
        with_curvature: bool,
    ) -> (f64, Option<DMatrix<f64>>) {
        let count = self.patterns.count();
        let batches = parallel::map(0..count.div_ceil(BATCH), |number| {
            let patterns = number * BATCH..count.min((number + 1) * BATCH);
            self.sum_batch(patterns, at, with_curvature)
        });
        let mut total = 0.0;
        for batch in &batches {
            total += batch.log_likelihood;
            for (sum, slope) in gradient.iter_mut().zip(&batch.gradient) {
                *sum += slope;
            }
        }
        let informations = batches.into_iter().filter_map(|batch| batch.information);
        (total, informations.reduce(|sum, batch| sum + batch))
    }
}

impl<P: Process> Likelihood for Model<P> {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        self.sum(at, gradient, false).0
    }

    fn evaluate_with_information(
        &self,
        at: &[f64],
        gradient: &mut [f64],
    ) -> (f64, Option<DMatrix<f64>>) {
        // A multinomial link mixes its cells, which `Curvature` does not allow for.
        let mixes = |of: &Predictor| matches!(of.parameter.link, Link::Multinomial { .. });
        let is_exact = self.process.has_curvature() && !self.predictors.iter().any(mixes);
        self.sum(at, gradient, is_exact)
    }
}
