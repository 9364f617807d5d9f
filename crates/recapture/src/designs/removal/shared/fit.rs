//! The fit to all sites, and each site's rows from it.

use super::SHARED;
use super::site::{Prediction, Site};
use crate::definition::JointErrors;
use crate::inference::{Finding, IntervalEstimate, Scale, Value};
use crate::interval::{Level, Limits};
use crate::model::mixed::{Mixed, Node, integrate};
use crate::numeric::optimise::{Covariance, Maximum};
use crate::numeric::roots;
use crate::numeric::special::{logistic, logit};
use crate::{Estimate, Interval, Monitor, Quantity, Result, parallel};

/// A chance of capture is not determined if its log odds have an SD above the first of these, and
/// two SDs reach below the second chance.
const VAGUE: (f64, f64) = (0.75, 0.1);
/// Log odds beyond this stand for a chance of 0 or 1.
const FAR_OUT: f64 = 8.0;

const UNDETERMINED: Value = Value::unbounded(
    "the repeated passes are too few, or fell too little, to tell the chance of capture",
);

pub(super) struct Sites {
    model: Mixed<Site>,
    nodes: Vec<Node>,
    /// The fit with no random effect, if the estimates are to be its own.
    fixed: Option<(Maximum, Covariance)>,
    /// For each distinct site, what each node says of it.
    predictions: Vec<Vec<Prediction>>,
    /// Each group's place among the distinct sites; `None` if it took no part.
    places: Vec<Option<usize>>,
}

impl Sites {
    /// `members` says which groups are the model's records, among `groups` in all.
    pub fn new(
        (model, nodes): (Mixed<Site>, Vec<Node>),
        is_fixed: bool,
        (members, groups): (&[usize], usize),
        monitor: &Monitor,
    ) -> Result<Self> {
        let fixed = is_fixed.then(|| model.fit_fixed(monitor)).transpose()?;
        let predictions = parallel::map(&model.clusters, |(pattern, site, _)| {
            let mut points = Vec::new();
            let predict = |node: &Node| {
                site.predict(
                    model.predict(*pattern, &node.maximum),
                    node.spread,
                    &mut points,
                )
            };
            nodes.iter().map(predict).collect()
        });
        let mut places = vec![None; groups];
        for (&member, &place) in members.iter().zip(&model.of_record) {
            places[member] = Some(place);
        }
        let fixed = fixed.map(|maximum| {
            let covariance = maximum.covariance();
            (maximum, covariance)
        });
        Ok(Self {
            model,
            nodes,
            fixed,
            predictions,
            places,
        })
    }

    pub fn place(&self, group: usize) -> Option<usize> {
        self.places[group]
    }

    /// The posterior mean of the SD between sites of the log odds of capture.
    pub fn spread(&self) -> f64 {
        self.nodes
            .iter()
            .map(|node| node.weight * node.spread)
            .sum()
    }

    fn mean(&self, place: usize, of: fn(&Prediction) -> f64) -> f64 {
        let both = self.nodes.iter().zip(&self.predictions[place]);
        both.map(|(node, prediction)| node.weight * of(prediction))
            .sum()
    }

    /// The variance that the coefficients and the spread give to a weighted sum over distinct sites.
    /// `of` picks a figure and its slope.
    fn variance(&self, terms: &[(usize, f64)], of: fn(&Prediction) -> (f64, f64)) -> f64 {
        moments(&self.nodes, |index, node| {
            let parts = || {
                terms
                    .iter()
                    .map(|&(place, weight)| (place, weight, of(&self.predictions[place][index])))
            };
            let slopes = parts()
                .map(|(place, weight, (_, slope))| (self.model.clusters[place].0, weight * slope));
            let variance = self.model.variance(&node.covariance, slopes);
            (
                parts().map(|(_, weight, (value, _))| weight * value).sum(),
                variance,
            )
        })
        .1
    }

    /// The rows of the size and the chance of capture, for each distinct site.
    pub fn rows(&self, level: Level) -> Vec<[Estimate; 2]> {
        parallel::map(0..self.predictions.len(), |place| {
            let (pattern, site, _) = self.model.clusters[place];
            let is_determined = is_determined(&self.model, &self.nodes, pattern);
            let [size, capture] = self.estimates(place, is_determined);
            let alone = [(place, 1.0)];
            let middle = self.mean(place, |own| own.size);
            let se = (self.mean(place, |own| own.size_variance)
                + self.variance(&alone, |own| (own.size, own.size_slope)))
            .sqrt();
            let limits = match is_determined {
                false => Limits::new(site.caught(), f64::INFINITY),
                true if site.caught() == 0.0 => Limits::new(0.0, self.most_unseen(place, level)),
                true => Limits::log_normal(middle, se, site.caught(), level),
            };
            let limits = (size.extended())
                .map_or(limits, |size| limits.holding(size))
                .widened_to_whole();
            let size = Finding::size(size.with_se(is_determined.then_some(se)), site.caught());

            let chance = self.mean(place, |own| own.capture);
            let chance_se = (self.mean(place, |own| own.capture_variance)
                + self.variance(&alone, |own| (own.capture, own.capture_slope)))
            .sqrt();
            let chances = (capture.estimate().filter(|_| is_determined))
                .map_or(Limits::NONE, |estimate| {
                    Limits::logit(chance, chance_se, level).holding(estimate)
                });
            let capture = capture.with_se(is_determined.then_some(chance_se));
            [
                size.row(
                    SHARED,
                    IntervalEstimate::new(Interval::LogNormal, level, limits),
                ),
                Finding::probability(Quantity::Capture, capture).row(
                    SHARED,
                    IntervalEstimate::new(Interval::Logit, level, chances),
                ),
            ]
        })
    }

    /// The size and the chance of capture, with no errors.
    fn estimates(&self, place: usize, is_determined: bool) -> [Value; 2] {
        let (pattern, site, _) = self.model.clusters[place];
        let found = match &self.fixed {
            None => is_determined.then(|| {
                (
                    self.mean(place, |own| own.size),
                    self.mean(place, |own| own.capture),
                )
            }),
            Some((maximum, covariance)) => {
                let predictor = self.model.predict(pattern, maximum);
                let is_known = self.model.variance(covariance, [(pattern, 1.0)]).is_some();
                (maximum.converged && predictor > -FAR_OUT && (is_known || predictor > FAR_OUT))
                    .then(|| {
                        (
                            site.caught() / site.detection(predictor),
                            logistic(predictor),
                        )
                    })
            }
        };
        let Some((size, capture)) = found else {
            return [
                UNDETERMINED,
                Value::not_estimable("too few repeated passes tell of it"),
            ];
        };
        let size = match site.caught() {
            0.0 => Value::boundary(0.0, "nothing was caught"),
            _ => Value::point(size),
        };
        [size, Value::point(capture)]
    }

    /// The size at which catching nothing becomes as unlikely as the interval's tail.
    fn most_unseen(&self, place: usize, level: Level) -> f64 {
        let (pattern, site, _) = self.model.clusters[place];
        let (mean, variance) = predictor(&self.model, &self.nodes, pattern);
        let mut points = Vec::new();
        integrate(
            &site,
            mean,
            variance.sqrt().hypot(self.spread()),
            &mut points,
        );
        let excess = |size| site.chance_of_none(size, &points) - level.tail();
        roots::above(excess, 0.0, 1.0).unwrap_or(f64::INFINITY)
    }

    /// The coefficients, with errors that allow for the random effect.
    pub fn coefficients(&self, level: Level) -> Vec<Estimate> {
        let row = |(column, name): (usize, &String)| {
            let (mean, variance) = moments(&self.nodes, |_, node| {
                (
                    node.maximum.at[column],
                    node.covariance.se_of(column).map(|se| se * se),
                )
            });
            let estimate = match &self.fixed {
                Some((maximum, covariance)) => {
                    (covariance.se_of(column)).map(|_| maximum.at[column])
                }
                None => Some(mean),
            };
            let value = (estimate.filter(|_| variance.is_finite())).map_or(
                Value::not_estimable("the data do not determine it"),
                |estimate| Value::new(estimate, variance),
            );
            let mut finding = Finding::new(Quantity::Coefficient, value, Scale::Linear).at(name);
            finding.parameter = Some("p");
            finding.wald_row(SHARED, None, level)
        };
        self.model.names().iter().enumerate().map(row).collect()
    }
}

/// The mean and variance over the nodes of a figure that has a value and a variance at each.
fn moments(nodes: &[Node], at: impl Fn(usize, &Node) -> (f64, Option<f64>)) -> (f64, f64) {
    let parts = Vec::from_iter(
        (nodes.iter().enumerate()).map(|(index, node)| (node.weight, at(index, node))),
    );
    let mean: f64 = parts
        .iter()
        .map(|(weight, (value, _))| weight * value)
        .sum();
    let square = |(weight, (value, variance)): &(f64, (f64, Option<f64>))| {
        weight * (variance.unwrap_or(f64::INFINITY) + (value - mean).powi(2))
    };
    (mean, parts.iter().map(square).sum())
}

/// The mean and variance of a pattern's linear predictor.
fn predictor(model: &Mixed<Site>, nodes: &[Node], pattern: usize) -> (f64, f64) {
    moments(nodes, |_, node| {
        let variance = model.variance(&node.covariance, [(pattern, 1.0)]);
        (model.predict(pattern, &node.maximum), variance)
    })
}

/// Whether the data, and not the prior, keep a pattern's chance of capture away from 0.
pub(super) fn is_determined(model: &Mixed<Site>, nodes: &[Node], pattern: usize) -> bool {
    let (mean, variance) = predictor(model, nodes, pattern);
    let sd = variance.sqrt();
    !nodes.is_empty() && (sd <= VAGUE.0 || mean - 2.0 * sd > logit(VAGUE.1))
}

impl JointErrors for Sites {
    fn centre(&self, group: usize) -> f64 {
        self.places[group].map_or(0.0, |place| self.mean(place, |own| own.size))
    }

    fn own_variance(&self, group: usize) -> f64 {
        self.places[group].map_or(0.0, |place| self.mean(place, |own| own.size_variance))
    }

    fn shared_variance(&self, terms: &[(usize, f64)]) -> f64 {
        let place = |&(group, weight): &(usize, f64)| Some((self.places[group]?, weight));
        let terms = Vec::from_iter(terms.iter().filter_map(place));
        self.variance(&terms, |own| (own.size, own.size_slope))
    }
}
