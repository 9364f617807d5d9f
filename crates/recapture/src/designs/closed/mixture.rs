//! Model Mh with two classes of animal, each with its own chance of capture.
//!
//! ```text
//! ln C(N, S) + Σₖ fₖ ln[π aᵏ(1 − a)ᵗ⁻ᵏ + (1 − π) bᵏ(1 − b)ᵗ⁻ᵏ]        f₀ = N − S
//! ```
//!
//! The parameters are the log odds of π, a and b, and ln f₀. The likelihood has several peaks, so
//! it is maximised from several starts. Source: Pledger (2000).

use super::methods::M0;
use nalgebra::{DMatrix, Matrix3, Vector3};

use super::classes::Class;
use super::data::Data;
use super::estimation::{Estimation, NO_RECAPTURES, TIE};
use super::tally::is_lost;
use crate::inference::{Failure, Profile, Value, horizon};
use crate::numeric::optimise::{Basis, Likelihood, Maximum, maximise};
use crate::numeric::special::{ln_choose, ln_falling_curvature, ln_falling_slope, logistic, logit};
use crate::{ModelFit, Monitor, Result};

/// Starting values: the share of the first class, and the ratio of its odds to the second's.
const STARTS: [(f64, f64); 6] = [
    (0.5, 0.25),
    (0.9, 0.2),
    (0.99, 0.1),
    (0.1, 0.2),
    (0.5, 0.02),
    (0.9, 0.01),
];

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    if data.all.recaptures() == 0.0 {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    }
    let (mixture, alike) = (Mixture::new(data), data.fit(M0)?);
    let Some((plain_size, plain)) = alike.size.estimate().zip(alike.log_likelihood()) else {
        return Ok(alike.size.into());
    };
    let (seen, monitor) = (mixture.seen, data.task.monitor().clone());
    let starts = STARTS.map(|start| {
        let size = plain_size * if start.1 < 0.05 { 1.5 } else { 1.1 };
        [&mixture.start(size, start)[..], &[(size - seen).ln()]].concat()
    });
    let Some(mle) = highest(&mixture, &starts, &monitor)? else {
        return Ok(Failure::NOT_CONVERGED.into());
    };
    let unseen = mle.at[3].exp();
    let found = if mle.log_likelihood < plain + TIE {
        Estimation::from(alike.size).labelled("classes alike")
    } else if unseen < TIE {
        Value::point(seen).into()
    } else if mixture.profile(horizon(seen), &mle.at, &monitor) > mle.log_likelihood - TIE {
        Estimation::unbounded("one class may be all but impossible to catch")
    } else {
        let se = mle.covariance().se_of(3).map(|se| unseen * se);
        Value::point(seen + unseen).with_se(se).into()
    };
    let log_likelihood = mle.log_likelihood.max(plain);
    let best = found.size.estimate().unwrap_or(f64::INFINITY);
    let class =
        |side: f64, odds: f64| Class::new(best * logistic(side * mle.at[0]), vec![logistic(odds)]);
    let classes = match found.label {
        Some(_) => alike.classes.clone(),
        None if best.is_finite() => vec![class(1.0, mle.at[1]), class(-1.0, mle.at[2])],
        None => vec![],
    };
    let profile = move |size| mixture.profile(size, &mle.at, &monitor);
    Ok(Estimation {
        model: Some(ModelFit::new("", 4, log_likelihood)),
        profile: Some(Profile::fitted(profile, seen, best).boxed()),
        classes,
        ..found
    })
}

/// The highest of the maxima, unless none that converged came near it.
fn highest(
    likelihood: &impl Likelihood,
    starts: &[Vec<f64>],
    monitor: &Monitor,
) -> Result<Option<Maximum>> {
    let from =
        |start: &Vec<f64>| maximise(likelihood, start, &Basis::identity(start.len()), monitor);
    let mut ends = starts.iter().map(from).collect::<Result<Vec<_>>>()?;
    let values = ends.iter().map(|end| end.log_likelihood);
    let largest = values.fold(f64::NEG_INFINITY, f64::max);
    ends.retain(|end| end.converged && end.log_likelihood > largest - 1e-3);
    let by_value = |a: &Maximum, b: &Maximum| a.log_likelihood.total_cmp(&b.log_likelihood);
    Ok(ends.into_iter().max_by(by_value))
}

/// Animals with the same number of captures in the same number of trials.
#[derive(Debug, Clone, Copy)]
struct Cell {
    times: f64,
    trials: f64,
    animals: f64,
}

/// A log-likelihood with its derivatives in the three log odds.
#[derive(Default)]
struct Terms {
    value: f64,
    gradient: Vector3<f64>,
    information: Matrix3<f64>,
}

impl Terms {
    fn add(&mut self, other: &Self, times: f64) {
        self.value += times * other.value;
        self.gradient += times * other.gradient;
        self.information += times * other.information;
    }
}

#[derive(Debug, Clone)]
struct Mixture {
    cells: Vec<Cell>,
    seen: f64,
    trials: f64,
    captures: f64,
}

impl Mixture {
    fn new(data: &Data) -> Self {
        let trials = data.all.trials();
        let whole = |(times, animals)| Cell {
            times,
            trials,
            animals,
        };
        let mut cut_short = std::collections::BTreeMap::new();
        if let Some(histories) = data.histories.filter(|_| data.lost() > 0.0) {
            let records = histories.records();
            for record in records.filter(|&record| is_lost(record, histories.occasions())) {
                *cut_short
                    .entry((record.times(), record.last() + 1))
                    .or_default() += record.count();
            }
        }
        let cut_short = cut_short
            .into_iter()
            .map(|((times, trials), animals)| Cell {
                times: times as f64,
                trials: trials as f64,
                animals,
            });
        Self {
            cells: data
                .kept()
                .frequencies()
                .map(whole)
                .chain(cut_short)
                .collect(),
            seen: data.all.seen,
            trials,
            captures: data.all.captures,
        }
    }

    /// Log odds at which a population of this size would give about the captures made.
    fn start(&self, size: f64, (share, ratio): (f64, f64)) -> Vec<f64> {
        let mean = logit((self.captures / (size * self.trials)).min(0.99));
        let second = mean - (share * ratio + 1.0 - share).ln();
        vec![logit(share), second + ratio.ln(), second]
    }

    /// The log-likelihood at one size, given the parameters of the overall maximum. NaN on failure.
    fn profile(&self, size: f64, mle: &[f64], monitor: &Monitor) -> f64 {
        // The added animals join the class that is harder to catch.
        let (hard, easy) = if mle[1] < mle[2] { (1, 2) } else { (2, 1) };
        let best = self.seen + mle[3].exp();
        let easy_animals = best * logistic(if easy == 1 { mle[0] } else { -mle[0] });
        let hard_animals = (size - easy_animals).max(0.5);
        let thinning = ((best - easy_animals).max(0.5) / hard_animals).ln();
        let mut starts = vec![
            vec![
                (hard_animals / easy_animals).ln(),
                mle[hard] + thinning,
                mle[easy],
            ],
            self.start(size, STARTS[0]),
        ];
        if size > 2.0 * self.seen {
            let rate = logit((self.captures / (self.seen * self.trials)).min(0.9));
            let hidden = (size / self.seen).ln();
            starts.push(vec![hidden + 0.7, rate - hidden - 1.5, rate]);
        }
        let fixed = FixedSize {
            mixture: self,
            unseen: size - self.seen,
        };
        let found = highest(&fixed, &starts, monitor).ok().flatten();
        found.map_or(f64::NAN, |mle| {
            mle.log_likelihood + ln_choose(size, self.seen)
        })
    }

    /// The terms of all the animals, and those of one that was never caught.
    fn terms(&self, at: &[f64], unseen: f64) -> (Terms, Terms) {
        let classes = Classes::new(at);
        let missed = classes.terms(0.0, self.trials);
        let mut all = Terms::default();
        all.add(&missed, unseen);
        for cell in &self.cells {
            all.add(&classes.terms(cell.times, cell.trials), cell.animals);
        }
        (all, missed)
    }
}

/// π, a and b, each with the logarithms of itself and of its complement.
struct Classes([(f64, f64, f64); 3]);

impl Classes {
    fn new(at: &[f64]) -> Self {
        Self([at[0], at[1], at[2]].map(|odds| {
            let shared = (-odds.abs()).exp().ln_1p();
            (
                logistic(odds),
                odds.min(0.0) - shared,
                -odds.max(0.0) - shared,
            )
        }))
    }

    /// The terms of one animal.
    fn terms(&self, times: f64, trials: f64) -> Terms {
        let [(share, ln_first, ln_second), a, b] = self.0;
        let ln_history =
            |(_, ln_hit, ln_miss): (f64, f64, f64)| times * ln_hit + (trials - times) * ln_miss;
        let (first, second) = (ln_first + ln_history(a), ln_second + ln_history(b));
        let (weight, rest) = (logistic(first - second), logistic(second - first));
        let apart = Vector3::new(1.0, times - trials * a.0, trials * b.0 - times);
        let bends = Vector3::new(
            share * (1.0 - share),
            weight * trials * a.0 * (1.0 - a.0),
            rest * trials * b.0 * (1.0 - b.0),
        );
        let on_share = weight * (1.0 - share) - rest * share;
        Terms {
            value: first.max(second) - (-weight.min(rest)).ln_1p(),
            gradient: Vector3::new(on_share, weight * apart[1], -rest * apart[2]),
            information: Matrix3::from_diagonal(&bends) - weight * rest * apart * apart.transpose(),
        }
    }
}

impl Likelihood for Mixture {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        let (unseen, seen) = (at[3].exp(), self.seen);
        let (all, missed) = self.terms(at, unseen);
        gradient[..3].copy_from_slice(all.gradient.as_slice());
        gradient[3] = unseen * (ln_falling_slope(seen + unseen, seen) + missed.value);
        ln_choose(seen + unseen, seen) + all.value
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        let (unseen, seen) = (at[3].exp(), self.seen);
        let (all, missed) = self.terms(at, unseen);
        let slope = ln_falling_slope(seen + unseen, seen) + missed.value;
        let in_size = unseen * (unseen * ln_falling_curvature(seen + unseen, seen) - slope);
        Some(DMatrix::from_fn(4, 4, |row, column| match (row, column) {
            (3, 3) => in_size,
            (3, other) | (other, 3) => -unseen * missed.gradient[other],
            place => all.information[place],
        }))
    }
}

/// The likelihood of the three log odds alone, without the binomial coefficient.
struct FixedSize<'a> {
    mixture: &'a Mixture,
    unseen: f64,
}

impl Likelihood for FixedSize<'_> {
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
        let (all, _) = self.mixture.terms(at, self.unseen);
        gradient.copy_from_slice(all.gradient.as_slice());
        all.value
    }

    fn information(&self, at: &[f64]) -> Option<DMatrix<f64>> {
        let (all, _) = self.mixture.terms(at, self.unseen);
        Some(DMatrix::from_column_slice(3, 3, all.information.as_slice()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::optimise::assert_derivatives;

    #[test]
    fn the_likelihood_and_its_derivatives_match_the_formula_at_fixed_parameters() {
        let cell = |(times, trials, animals)| Cell {
            times,
            trials,
            animals,
        };
        let mixture = Mixture {
            cells: [(1.0, 4.0, 3.0), (4.0, 4.0, 1.0), (2.0, 3.0, 1.0)]
                .map(cell)
                .to_vec(),
            seen: 5.0,
            trials: 4.0,
            captures: 9.0,
        };
        let ln_chance = |hits: i32, misses: i32| {
            let class = |chance: f64| chance.powi(hits) * (1.0 - chance).powi(misses);
            (0.7 * class(0.2) + 0.3 * class(0.6)).ln()
        };
        let wanted = 21f64.ln()
            + 2.0 * ln_chance(0, 4)
            + 3.0 * ln_chance(1, 3)
            + ln_chance(4, 0)
            + ln_chance(2, 1);
        let at = [logit(0.7), logit(0.2), logit(0.6), 2f64.ln()];
        assert_close(mixture.evaluate(&at, &mut [0.0; 4]), wanted, 1e-12);
        assert_derivatives(&mixture, &at);
    }
}
