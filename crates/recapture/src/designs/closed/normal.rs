//! Models Mh and Mth in which the animals' log odds of capture are normally distributed.
//!
//! ```text
//! logit pᵢⱼ = βⱼ + σzᵢ        ln C(N, S) + Σⱼ βⱼnⱼ + Σₖ fₖ ln ∫ exp(σzk) / Πⱼ(1 + exp(βⱼ + σz)) φ(z) dz
//! ```
//!
//! with f₀ = N − S. The integral is a sum over an even grid. Occasions with equal catches have equal
//! βⱼ, so they are fitted as one; in Mh that is all of them. Source: Coull and Agresti (1999).

use super::methods::{M0, MT};
use std::cell::RefCell;

use nalgebra::DMatrix;

use super::classes::{Class, normal_grid};
use super::data::Data;
use super::estimation::{Estimation, NO_RECAPTURES, TIE};
use super::tally::Tally;
use super::{m0, mt};
use crate::inference::{Failure, Profile};
use crate::numeric::dot;
use crate::numeric::optimise::{Basis, Likelihood, Maximum, maximise};
use crate::numeric::special::{ln_choose, ln_falling_slope, logistic, logit};
use crate::{ModelFit, Monitor, Result};

/// The most different catches that `mth-normal` takes, since its work grows as their cube.
const MAX_CATCHES: usize = 150;
/// The most different numbers of captures.
const MAX_FREQUENCIES: usize = 1000;
/// A fit starts from at least this σ, since the slope at 0 is always 0.
const LEAST_START: f64 = 0.2;

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let tally = data.kept();
    let all = Group {
        occasions: tally.trials(),
        each: tally.captures / tally.trials(),
    };
    fit_groups(data, vec![all], M0, m0::of_tally)
}

pub(super) fn fit_with_time(data: &Data) -> Result<Estimation> {
    let mut catches: Vec<f64> = data.kept().active().map(|at| at.caught).collect();
    catches.sort_by(f64::total_cmp);
    let group = |same: &[f64]| Group {
        occasions: same.len() as f64,
        each: same[0],
    };
    let groups = catches.chunk_by(|a, b| a == b).map(group).collect();
    fit_groups(data, groups, MT, mt::of_tally)
}

/// `plain` is the method for the same model with σ = 0, and `fit_plain` its fit.
fn fit_groups(
    data: &Data,
    groups: Vec<Group>,
    plain: &str,
    fit_plain: fn(&Tally) -> Estimation,
) -> Result<Estimation> {
    let (tally, lost) = (data.kept(), data.lost());
    if tally.recaptures() == 0.0 {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    }
    if groups.len() > MAX_CATCHES || tally.frequencies().count() > MAX_FREQUENCIES {
        return Ok(Estimation::not_estimable("there are too many occasions"));
    }
    let (alike, alike_kept) = (data.fit(plain)?, fit_plain(tally));
    let plain_values = alike.log_likelihood().zip(alike_kept.log_likelihood());
    let Some(((of_all, of_kept), start)) = plain_values.zip(alike_kept.size.estimate()) else {
        return Ok(Failure::NOT_CONVERGED.into());
    };
    // With losses, the gain over σ = 0 is measured on the animals at large throughout.
    let offset = of_all - of_kept;
    let model = LogitNormal::new(tally, groups, data.task.monitor());
    let profiled = model.clone();
    let profile = move |size: f64| {
        let (log_likelihood, slope) = profiled.profile(size - lost);
        (log_likelihood + offset, slope)
    };
    let Some((profile, size, variance)) = Profile::maximise(profile, data.all.seen, start + lost)
    else {
        return Ok(Failure::NOT_CONVERGED.into());
    };
    let supremum = profile.supremum();
    let mut fit = if supremum < of_all + TIE {
        let mut fit = Estimation::from(alike.size).labelled("animals alike");
        fit.classes.clone_from(&alike.classes);
        fit
    } else if size.is_finite() {
        let mut fit = Estimation::new(size, variance);
        if !data.task.is_replicate() {
            fit.classes = model.classes(tally, size, lost, plain == MT);
        }
        fit
    } else {
        Estimation::unbounded("some animals may be all but impossible to catch")
    };
    let parameters = alike.model.as_ref().map_or(0, |model| model.parameters) + 1;
    fit.model = Some(ModelFit::new("", parameters, supremum.max(of_all)));
    fit.profile = Some(profile);
    Ok(fit)
}

/// Occasions that share a coefficient.
#[derive(Debug, Clone, Copy)]
struct Group {
    occasions: f64,
    /// The catch on each.
    each: f64,
}

#[derive(Debug, Clone)]
struct LogitNormal {
    groups: Vec<Group>,
    /// `(times caught, animals)`.
    frequencies: Vec<(f64, f64)>,
    seen: f64,
    /// `(z, ln share)`.
    grid: Vec<(f64, f64)>,
    monitor: Monitor,
    /// The last size fitted and its parameters, from which a fit nearby starts.
    latest: RefCell<Option<(f64, Vec<f64>)>>,
}

impl LogitNormal {
    fn new(tally: &Tally, groups: Vec<Group>, monitor: &Monitor) -> Self {
        // The more often an animal is caught, the narrower is the peak of its integrand.
        let sharpness = (tally.most_times() as f64).min(tally.trials() / 4.0);
        let grid = normal_grid(-5.0, 7.0, (0.5 / sharpness.sqrt()).clamp(0.03, 0.4));
        Self {
            groups,
            frequencies: tally.frequencies().collect(),
            seen: tally.seen,
            grid: grid.into_iter().map(|(z, share)| (z, share.ln())).collect(),
            monitor: monitor.clone(),
            latest: RefCell::default(),
        }
    }

    fn start(&self, size: f64) -> Vec<f64> {
        match self
            .latest
            .take()
            .filter(|(before, _)| (size / before).ln().abs() < 1.0)
        {
            Some((before, mut at)) => {
                let spread = at.pop().unwrap_or_default().abs().max(LEAST_START);
                let thinned = at.iter().map(|odds| odds - (size / before).ln());
                thinned.chain([spread]).collect()
            }
            None => {
                let odds = |group: &Group| logit((group.each / size).min(0.99));
                self.groups.iter().map(odds).chain([0.5]).collect()
            }
        }
    }

    /// The best parameters at this size, and the log of the chance of never being caught.
    fn mle(&self, size: f64) -> Option<(Maximum, f64)> {
        let fixed = FixedSize {
            model: self,
            unseen: (size - self.seen).max(0.0),
            latest: RefCell::default(),
        };
        let start = self.start(size);
        let mle = maximise(&fixed, &start, &Basis::identity(start.len()), &self.monitor).ok()?;
        let ln_missed = fixed.pass(&mle.at, |pass| pass.ln_missed);
        mle.converged.then(|| {
            self.latest.replace(Some((size, mle.at.clone())));
            (mle, ln_missed)
        })
    }

    /// The largest log-likelihood at this size, and its slope. NaN on failure.
    fn profile(&self, size: f64) -> (f64, f64) {
        let size = size.max(self.seen);
        let found = self.mle(size).map(|(mle, ln_missed)| {
            let log_likelihood = ln_choose(size, self.seen) + mle.log_likelihood;
            (
                log_likelihood,
                ln_falling_slope(size, self.seen) + ln_missed,
            )
        });
        found.unwrap_or((f64::NAN, f64::NAN))
    }

    fn classes(&self, tally: &Tally, size: f64, lost: f64, has_time: bool) -> Vec<Class> {
        let Some((Maximum { at, .. }, _)) = self.mle(size - lost) else {
            return vec![];
        };
        let of_catch = |caught: f64| {
            let group = self.groups.iter().position(|group| group.each == caught);
            group.map_or(f64::NEG_INFINITY, |group| at[group])
        };
        let centres = match has_time {
            true => tally
                .occasions
                .iter()
                .map(|at| of_catch(at.caught))
                .collect(),
            false => vec![at[0]],
        };
        let class = |&(z, ln_share): &(f64, f64)| {
            let chances = centres
                .iter()
                .map(|centre| logistic(centre + at[self.groups.len()] * z));
            Class::new(size * ln_share.exp(), chances.collect())
        };
        self.grid.iter().map(class).collect()
    }
}

/// The likelihood of the βⱼ and σ, without the binomial coefficient.
struct FixedSize<'a> {
    model: &'a LogitNormal,
    unseen: f64,
    latest: RefCell<Option<Pass>>,
}

/// Everything about the likelihood at one point.
struct Pass {
    at: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
    information: DMatrix<f64>,
    ln_missed: f64,
}

/// An animal at one point of the grid.
#[derive(Default)]
struct Node {
    z: f64,
    ln_share: f64,
    /// Minus the log of its chance of never being caught.
    hazard: f64,
    /// Its expected number of captures.
    captures: f64,
    /// Over all the animals, the sums of 1, the slope in σ and its square, each weighted by the
    /// chance of lying here.
    moments: [f64; 3],
}

impl FixedSize<'_> {
    fn pass<T>(&self, at: &[f64], read: impl FnOnce(&Pass) -> T) -> T {
        let mut latest = self.latest.borrow_mut();
        latest.take_if(|pass| pass.at != at);
        read(latest.get_or_insert_with(|| self.compute(at)))
    }

    /// The grid, and each node's expected captures in each group.
    fn nodes(&self, at: &[f64]) -> (Vec<Node>, Vec<f64>) {
        let LogitNormal { groups, grid, .. } = self.model;
        let centres: Vec<f64> = at.iter().map(|odds| odds.exp()).collect();
        let mut means = Vec::with_capacity(groups.len() * grid.len());
        let node = |&(z, ln_share): &(f64, f64)| {
            let mut node = Node {
                z,
                ln_share,
                ..Node::default()
            };
            let factor = (at[groups.len()] * z).exp();
            for (group, centre) in groups.iter().zip(&centres) {
                let odds = centre * factor;
                let mean = group.occasions * odds / (1.0 + odds);
                node.hazard += group.occasions * odds.ln_1p();
                node.captures += mean;
                means.push(mean);
            }
            node
        };
        (grid.iter().map(node).collect(), means)
    }

    fn compute(&self, at: &[f64]) -> Pass {
        let groups = &self.model.groups;
        let last = groups.len();
        let (mut nodes, means) = self.nodes(at);
        let catches = groups.iter().map(|group| group.occasions * group.each);
        let mut gradient: Vec<f64> = catches.chain([0.0]).collect();
        let (mut value, mut ln_missed) = (dot(&gradient, at), 0.0);
        let mut information = DMatrix::zeros(last + 1, last + 1);
        let (mut weights, mut slopes) = (vec![0.0; nodes.len()], vec![0.0; last + 1]);
        for &(times, animals) in [(0.0, self.unseen)].iter().chain(&self.model.frequencies) {
            let ln_chance = posterior(&nodes, at[last] * times, &mut weights);
            if times == 0.0 {
                ln_missed = precise_ln_missed(&nodes, ln_chance);
            }
            value += animals * if times == 0.0 { ln_missed } else { ln_chance };
            slopes.fill(0.0);
            for ((node, means), weight) in nodes.iter_mut().zip(means.chunks(last)).zip(&weights) {
                let on_spread = node.z * (times - node.captures);
                node.moments[0] += animals * weight;
                node.moments[1] += animals * weight * on_spread;
                node.moments[2] += animals * weight * on_spread * on_spread;
                slopes[last] += weight * on_spread;
                for (slope, mean) in slopes.iter_mut().zip(means) {
                    *slope -= weight * mean;
                }
            }
            for (sum, slope) in gradient.iter_mut().zip(&slopes) {
                *sum += animals * slope;
            }
            add_products(&mut information, animals, &slopes);
        }
        for (node, means) in nodes.iter().zip(means.chunks(last)) {
            let [animals, on_spread, squares] = node.moments;
            add_products(&mut information, -animals, means);
            information[(last, last)] -= squares;
            for (index, (group, mean)) in groups.iter().zip(means).enumerate() {
                let bend = animals * mean * (1.0 - mean / group.occasions);
                information[(index, index)] += bend;
                information[(index, last)] += bend * node.z + on_spread * mean;
                information[(last, last)] += bend * node.z * node.z;
            }
        }
        information.fill_lower_triangle_with_upper_triangle();
        Pass {
            at: at.to_vec(),
            value,
            gradient,
            information,
            ln_missed,
        }
    }
}

/// Fills in each node's share of the animals whose captures tilt the grid by `tilt`, and gives
/// the logarithm of their integral.
fn posterior(nodes: &[Node], tilt: f64, weights: &mut [f64]) -> f64 {
    let log = |node: &Node| node.ln_share + tilt * node.z - node.hazard;
    let largest = nodes.iter().map(log).fold(f64::NEG_INFINITY, f64::max);
    for (weight, node) in weights.iter_mut().zip(nodes) {
        *weight = (log(node) - largest).exp();
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    largest + total.ln()
}

/// `rough` loses its digits when nearly every animal is missed, just where they count most.
fn precise_ln_missed(nodes: &[Node], rough: f64) -> f64 {
    if rough < -0.1 {
        return rough;
    }
    let change = |node: &Node| node.ln_share.exp() * (-node.hazard).exp_m1();
    nodes.iter().map(change).sum::<f64>().ln_1p()
}

/// Adds `weight` times the products of `values` to the upper triangle.
fn add_products(sums: &mut DMatrix<f64>, weight: f64, values: &[f64]) {
    let size = sums.nrows();
    for (index, column) in sums
        .as_mut_slice()
        .chunks_mut(size)
        .take(values.len())
        .enumerate()
    {
        let factor = weight * values[index];
        for (sum, value) in column[..=index].iter_mut().zip(values) {
            *sum += factor * value;
        }
    }
}

impl Likelihood for FixedSize<'_> {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        self.pass(at, |pass| {
            gradient.copy_from_slice(&pass.gradient);
            pass.value
        })
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        Some(self.pass(at, |pass| pass.information.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::optimise::assert_derivatives;
    use crate::study::Histories;

    #[test]
    fn the_likelihood_is_the_integral_over_each_history() {
        let seen = [
            (0b001, 3.0),
            (0b011, 2.0),
            (0b110, 1.0),
            (0b111, 1.0),
            (0b100, 2.0),
        ];
        let mut histories = Histories::new(3).unwrap();
        for (bits, count) in seen {
            histories.push_bits(&[bits], count).unwrap();
        }
        let at = [-0.3, -0.9, 0.8];
        let ln_chance = |bits: u64| {
            let given = |(z, share): (f64, f64)| {
                let side = |occasion: usize| if bits >> occasion & 1 == 1 { 1.0 } else { -1.0 };
                let chance =
                    |occasion: usize| logistic(side(occasion) * (at[occasion.min(1)] + at[2] * z));
                share * (0..3).map(chance).product::<f64>()
            };
            normal_grid(-9.0, 9.0, 0.01)
                .into_iter()
                .map(given)
                .sum::<f64>()
                .ln()
        };
        let everyone = seen.into_iter().chain([(0, 4.5)]);
        let wanted: f64 = everyone.map(|(bits, count)| count * ln_chance(bits)).sum();

        let groups = [(1.0, 6.0), (2.0, 4.0)].map(|(occasions, each)| Group { occasions, each });
        let tally = Tally::of_records(histories.records(), 3);
        let model = LogitNormal::new(&tally, groups.to_vec(), &Monitor::new());
        let fixed = FixedSize {
            model: &model,
            unseen: 4.5,
            latest: RefCell::default(),
        };
        assert_close(fixed.evaluate(&at, &mut [0.0; 3]), wanted, 1e-7);
        assert_derivatives(&fixed, &at);
        let difference = (model.profile(15.01).0 - model.profile(14.99).0) / 0.02;
        assert_close(model.profile(15.0).1, difference, 1e-4);
    }
}
