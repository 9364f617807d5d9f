//! One parameter with a formula and a normal random intercept for each cluster.
//!
//! The intercepts are integrated out on a grid. With few clusters their SD is poorly known, and
//! its likeliest value is often 0, so it is not fixed there: the coefficients are fitted at several
//! values, which are weighed by Laplace's approximation to their posterior (Rue, Martino and Chopin
//! 2009). Two weak priors keep thin data from running to an edge.

use std::hash::Hash;

use nalgebra::DMatrix;
use rustc_hash::FxHashMap;

use super::{Formula, Parameter, Patterns, Predictor};
use crate::numeric::optimise::{Basis, Covariance, Likelihood, Maximum, maximise};
use crate::study::Covariate;
use crate::{Monitor, Result, parallel};

/// The SD of the normal prior on the linear predictor, about 0.
const PRIOR_SD: f64 = 2.5;
/// The scale of the half-normal prior on the intercepts' SD, and the largest SD tried.
const PRIOR_SPREAD: f64 = 0.75;
const MAX_SPREAD: f64 = 2.1;
/// The values of the SD tried at a time, and how often their range may be narrowed.
const NODES: usize = 7;
const MAX_NARROWINGS: usize = 6;
/// A value with less than this share of the best one's posterior density is left out.
const SLIGHT: f64 = 1e-3;
/// The grid reaches this many SDs, in steps of this share of a cluster's posterior SD.
const REACH: f64 = 6.0;
const STEP: f64 = 0.8;
/// A cluster with more information than this is weighed down to it, to bound its grid.
const MAX_INFORMATION: f64 = 2_500.0;

/// The data that share one random intercept. Equal clusters are worked out once.
pub(crate) trait Cluster: Copy + Eq + Hash + Sync {
    /// The log-likelihood at this linear predictor, and its first two derivatives.
    fn log_likelihood(&self, predictor: f64) -> [f64; 3];

    /// A bound on its curvature; 0 if it says nothing of the parameter.
    fn information(&self) -> f64;
}

pub(crate) struct Mixed<C> {
    predictor: Predictor,
    basis: Basis,
    patterns: usize,
    /// Each distinct cluster with its covariate pattern, and how many records have both.
    pub clusters: Vec<(usize, C, f64)>,
    /// Each record's place among those.
    pub of_record: Vec<usize>,
}

/// The fit at one value of the intercepts' SD.
pub(crate) struct Node {
    pub spread: f64,
    /// Its share of the posterior.
    pub weight: f64,
    pub maximum: Maximum,
    pub covariance: Covariance,
}

impl<C: Cluster> Mixed<C> {
    /// `parameter` has one cell, and each covariate a value for every one of the `records`.
    pub fn new<'a>(
        parameter: &Parameter,
        formula: &Formula,
        covariates: impl Iterator<Item = (&'a str, &'a Covariate)>,
        records: &[C],
    ) -> Result<Self> {
        let uses = [(parameter, formula)].into_iter();
        let patterns = Patterns::new(covariates, records.len(), uses)?;
        let predictor = Predictor::new(parameter, Some(formula), &patterns, 0)?;
        let (mut places, mut clusters) = (FxHashMap::default(), Vec::new());
        let place = |(&pattern, &cluster): (&usize, &C)| {
            let place = *places.entry((pattern, cluster)).or_insert(clusters.len());
            if place == clusters.len() {
                clusters.push((pattern, cluster, 0.0));
            }
            clusters[place].2 += 1.0;
            place
        };
        let of_record = patterns
            .of_records()
            .iter()
            .zip(records)
            .map(place)
            .collect();
        Ok(Self {
            basis: predictor.matrix.basis(),
            predictor,
            patterns: patterns.count(),
            clusters,
            of_record,
        })
    }

    /// The coefficients' names.
    pub fn names(&self) -> &[String] {
        self.predictor.matrix.names()
    }

    pub fn predict(&self, pattern: usize, maximum: &Maximum) -> f64 {
        self.predictor.predict(pattern, 0, &maximum.at)
    }

    /// The variance of Σ slope × the linear predictor of a pattern; `None` if it is not determined.
    pub fn variance(
        &self,
        covariance: &Covariance,
        slopes: impl IntoIterator<Item = (usize, f64)>,
    ) -> Option<f64> {
        let mut gradient = vec![0.0; self.names().len()];
        for (pattern, slope) in slopes {
            (self.predictor.row(pattern, 0)).for_each(|(column, x)| gradient[column] += slope * x);
        }
        covariance.variance(&gradient)
    }

    fn fit(&self, spread: Option<f64>, start: &[f64], monitor: &Monitor) -> Result<Maximum> {
        maximise(
            &Marginal {
                model: self,
                spread,
            },
            start,
            &self.basis,
            monitor,
        )
    }

    /// The plain maximum-likelihood fit, with no random intercepts and no prior.
    pub fn fit_fixed(&self, monitor: &Monitor) -> Result<Maximum> {
        self.fit(None, &vec![0.0; self.names().len()], monitor)
    }

    /// The posterior of the intercepts' SD, the heaviest value first; empty if no fit converged.
    pub fn posterior(&self, monitor: &Monitor) -> Result<Vec<Node>> {
        let (mut low, mut high) = (0.0, MAX_SPREAD);
        let mut nodes: Vec<Node> = Vec::new();
        for _ in 0..=MAX_NARROWINGS {
            let start = (nodes.first()).map_or(vec![0.0; self.names().len()], |best| {
                best.maximum.at.clone()
            });
            let step = (high - low) / NODES as f64;
            let spreads = (0..NODES).map(|place| low + (place as f64 + 0.5) * step);
            nodes = parallel::try_map(spreads, |spread| self.node(spread, &start, monitor))?;
            nodes.retain(|node| node.maximum.converged && node.weight.is_finite());
            nodes.sort_by(|a, b| b.weight.total_cmp(&a.weight));
            let best = nodes.first().map_or(0.0, |node| node.weight);
            nodes.retain(|node| node.weight - best > SLIGHT.ln());
            (nodes.iter_mut()).for_each(|node| node.weight = (node.weight - best).exp());
            if !matches!(nodes.len(), 1..=3) {
                break;
            }
            // The posterior lies between the nearest values that were left out.
            let spreads = || nodes.iter().map(|node| node.spread);
            low = (spreads().fold(f64::MAX, f64::min) - step).max(0.0);
            high = (spreads().fold(0.0, f64::max) + step).min(MAX_SPREAD);
        }
        let total: f64 = nodes.iter().map(|node| node.weight).sum();
        nodes.iter_mut().for_each(|node| node.weight /= total);
        Ok(nodes)
    }

    /// The fit at `spread`, with its log posterior density as its weight.
    fn node(&self, spread: f64, start: &[f64], monitor: &Monitor) -> Result<Node> {
        let maximum = self.fit(Some(spread), start, monitor)?;
        let covariance = maximum.covariance();
        let prior = -0.5 * (spread / PRIOR_SPREAD).powi(2);
        Ok(Node {
            spread,
            weight: maximum.log_likelihood + prior + 0.5 * covariance.ln_determinant(),
            maximum,
            covariance,
        })
    }
}

/// Sets `points` to the posterior of a cluster's linear predictor, given its `mean` and `spread`
/// over all clusters, and gives the cluster's marginal log-likelihood. The grid does not depend on
/// the mean, so that the derivatives in it are exact.
pub(crate) fn integrate(
    cluster: &impl Cluster,
    mean: f64,
    spread: f64,
    points: &mut Vec<Point>,
) -> f64 {
    let information = cluster.information();
    let share = (MAX_INFORMATION / information).min(1.0);
    let step = STEP / (1.0 + spread * spread * share * information).sqrt();
    let steps = (REACH / step) as i32;
    points.clear();
    points.extend((-steps..=steps).map(|place| {
        let z = f64::from(place) * step;
        let predictor = mean + spread * z;
        let [value, slope, bend] = cluster.log_likelihood(predictor).map(|part| share * part);
        Point {
            predictor,
            weight: value - z * z / 2.0,
            slope,
            bend,
        }
    }));
    let top = (points.iter()).fold(f64::MIN, |top, point| top.max(point.weight));
    (points.iter_mut()).for_each(|point| point.weight = (point.weight - top).exp());
    let total: f64 = points.iter().map(|point| point.weight).sum();
    points.iter_mut().for_each(|point| point.weight /= total);
    top + (total * step / std::f64::consts::TAU.sqrt()).ln()
}

/// One value of a cluster's linear predictor, with its posterior weight and the first two
/// derivatives of the log-likelihood there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    pub predictor: f64,
    pub weight: f64,
    pub slope: f64,
    bend: f64,
}

/// The likelihood of the coefficients: with a `spread`, the marginal one times their prior.
struct Marginal<'a, C> {
    model: &'a Mixed<C>,
    spread: Option<f64>,
}

impl<C: Cluster> Marginal<'_, C> {
    /// For each pattern, the log-likelihood and its first two derivatives in the linear predictor.
    fn by_pattern(&self, at: &[f64]) -> Vec<[f64; 3]> {
        let model = self.model;
        let predict = |pattern| model.predictor.predict(pattern, 0, at);
        let means: Vec<f64> = (0..model.patterns).map(predict).collect();
        let precision = (self.spread).map_or(0.0, |_| PRIOR_SD.powi(-2) / model.patterns as f64);
        let prior = |mean: &f64| [-0.5 * mean * mean, -mean, -1.0].map(|part| precision * part);
        let mut sums: Vec<[f64; 3]> = means.iter().map(prior).collect();
        let mut points = Vec::new();
        let informative =
            (model.clusters.iter()).filter(|(_, cluster, _)| cluster.information() > 0.0);
        for (pattern, cluster, count) in informative {
            let parts = match self.spread {
                None => cluster.log_likelihood(means[*pattern]),
                Some(spread) => {
                    let value = integrate(cluster, means[*pattern], spread, &mut points);
                    let slope: f64 = points.iter().map(|point| point.weight * point.slope).sum();
                    let bend =
                        |point: &Point| point.weight * (point.bend + (point.slope - slope).powi(2));
                    [value, slope, points.iter().map(bend).sum()]
                }
            };
            (sums[*pattern].iter_mut().zip(parts)).for_each(|(sum, part)| *sum += count * part);
        }
        sums
    }
}

impl<C: Cluster> Likelihood for Marginal<'_, C> {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        self.evaluate_with_information(at, gradient).0
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        self.evaluate_with_information(at, &mut vec![0.0; at.len()])
            .1
    }

    fn evaluate_with_information(
        &self,
        at: &[f64],
        gradient: &mut [f64],
    ) -> (f64, Option<DMatrix<f64>>) {
        let (mut total, mut information) = (0.0, DMatrix::zeros(at.len(), at.len()));
        for (pattern, [value, slope, bend]) in self.by_pattern(at).into_iter().enumerate() {
            total += value;
            let row = || self.model.predictor.row(pattern, 0);
            for (first, x) in row() {
                gradient[first] += slope * x;
                row().for_each(|(second, y)| information[(first, second)] -= bend * x * y);
            }
        }
        (total, Some(information))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Quantity;
    use crate::model::{DesignData, Link};
    use crate::numeric::assert_close;
    use crate::numeric::optimise::assert_derivatives;

    /// One measurement in tenths, with an error of variance ¼.
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    struct Measured(i32);

    impl Cluster for Measured {
        fn log_likelihood(&self, mean: f64) -> [f64; 3] {
            let error = f64::from(self.0) / 10.0 - mean;
            [-2.0 * error * error, 4.0 * error, -4.0]
        }

        fn information(&self) -> f64 {
            4.0
        }
    }

    fn model(tenths: &[Measured]) -> Mixed<Measured> {
        let parameter = Parameter::new(Quantity::Capture, "p", Link::Logit, DesignData::new([0]));
        let formula = Formula::parse("p", "~1").unwrap();
        Mixed::new(&parameter, &formula, [].into_iter(), tenths).unwrap()
    }

    #[test]
    fn a_normal_cluster_has_the_normal_marginal_likelihood() {
        let variance: f64 = 0.25 + 0.8 * 0.8;
        let exact = -0.5 * 1.2 * 1.2 / variance + 0.5 * (0.25 / variance).ln();
        assert_close(
            integrate(&Measured(15), 0.3, 0.8, &mut Vec::new()),
            exact,
            1e-8,
        );
    }

    #[test]
    fn the_derivatives_are_exact() {
        let model = &model(&[3, -8, 15, 3].map(Measured));
        assert_derivatives(
            &Marginal {
                model,
                spread: Some(0.6),
            },
            &[0.2],
        );
    }

    #[test]
    fn many_clusters_pin_down_their_spread() {
        // A variance of 1, of which ¼ is error.
        let model = model(&[Measured(-10), Measured(10)].repeat(2_000));
        let nodes = model.posterior(&Monitor::new()).unwrap();
        let mean: f64 = nodes.iter().map(|node| node.weight * node.spread).sum();
        assert_close(mean, 0.75_f64.sqrt(), 2e-3);
        assert!(nodes.len() > 3);
    }
}
