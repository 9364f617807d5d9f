//! Log-linear models of the counts of the histories.
//!
//! ```text
//! ln μ = α + βk + h(k)        N = S + exp α        var N = exp α + exp(2α) var α
//! ```
//!
//! for a history with k captures. With `--time`, the sum of its occasions' βⱼ replaces βk. h stands
//! for differences between animals. Source: Rivest and Baillargeon (2007).

mod fitting;
mod likelihood;

use rustc_hash::FxHashMap;

use super::data::{Data, kept};
use super::estimation::{Estimation, NO_RECAPTURES};
use super::tally::Tally;
use crate::inference::{Failure, Profile, Value};
use crate::numeric::special::{ln_choose, ln_factorial};
use crate::{ModelFit, Monitor, Options, Result};
use fitting::Fitted;
use likelihood::LogLinear;

pub(super) const HETEROGENEITIES: &[&str] = &["none", "chao", "poisson2", "darroch", "gamma3.5"];

/// With `--time` the work grows as the cube of the occasions.
const MAX_TIMED_OCCASIONS: usize = 200;
const TOO_MANY_TIMED: &str = "--time takes at most 200 occasions";

/// A variance of α above this shows that the fit ran off to infinity.
const ADRIFT: f64 = 1e5;

/// The model asked for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    heterogeneity: &'static str,
    time: bool,
}

impl Choice {
    pub fn from_options(options: &Options) -> Result<Self> {
        let heterogeneity = options.choice("heterogeneity", HETEROGENEITIES)?;
        Ok(Self {
            heterogeneity: heterogeneity.unwrap_or("none"),
            time: options.is_on("time")?,
        })
    }

    pub fn has_heterogeneity(self) -> bool {
        self.heterogeneity != "none"
    }

    pub fn has_time(self) -> bool {
        self.time
    }

    fn label(self) -> String {
        match (self.heterogeneity, self.time) {
            ("none", true) => "time".to_owned(),
            (name, true) => format!("{name} + time"),
            (name, false) => name.to_owned(),
        }
    }

    /// The one term of h, where it has one.
    fn shape(self) -> Option<fn(f64) -> f64> {
        match self.heterogeneity {
            "poisson2" => Some(|times| times.exp2() - 1.0),
            "darroch" => Some(|times| times * times / 2.0),
            "gamma3.5" => Some(|times| -(times / 3.5).ln_1p()),
            _ => None,
        }
    }

    /// The model without h. An empty occasion's coefficient is −∞, which is to leave it out.
    fn base(self, tally: &Tally, occasions: usize) -> LogLinear {
        let catches: Vec<f64> = (tally.active().filter(|_| self.time))
            .map(|at| at.caught)
            .collect();
        let occasions = if self.time { catches.len() } else { occasions };
        let linear = (!self.time).then(|| (0..=occasions).map(|times| times as f64).collect());
        let animals = (1..=occasions).map(|times| tally.caught(times));
        LogLinear {
            occasions,
            catches,
            animals: [0.0].into_iter().chain(animals).collect(),
            is_complete: false,
            terms: linear.into_iter().collect(),
        }
    }
}

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let fit = unlabelled(data)?;
    Ok(fit.labelled(data.settings.loglinear.label()))
}

fn unlabelled(data: &Data) -> Result<Estimation> {
    let (choice, tally, monitor) = (data.settings.loglinear, data.kept(), data.task.monitor());
    let Some(occasions) = tally.occasion_count else {
        return Ok(Estimation::not_estimable("needs --occasions"));
    };
    if choice.time && data.histories.is_none() {
        return Ok(Estimation::not_estimable(
            "--time needs histories, not frequencies",
        ));
    }
    if tally.recaptures() == 0.0 {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    }
    let base = choice.base(tally, occasions);
    if base.catches.len() > MAX_TIMED_OCCASIONS {
        return Ok(Estimation::not_estimable(TOO_MANY_TIMED));
    }
    if choice.has_heterogeneity() && base.occasions < 3 {
        return Ok(Estimation::not_estimable(
            "heterogeneity needs at least 3 occasions",
        ));
    }
    let mut fitted = Fitted::new(base, monitor)?;
    if let Some(shape) = choice.shape() {
        fitted = fitted.with_term(shape, monitor)?;
    } else if choice.has_heterogeneity() {
        fitted = fitted.with_bends(monitor)?;
    }
    if !fitted.mle.converged {
        return Ok(Failure::NOT_CONVERGED.into());
    }
    let dropped = if choice.time {
        occasions - fitted.model.occasions
    } else {
        0
    };
    let parameters = 1 + fitted.model.parameters() + dropped;
    let model = goodness(data, occasions, parameters, fitted.mle.log_likelihood);
    let mut fit = size(&fitted, data.all.seen);
    fit.model = Some(model);
    if let Some(size) = fit.size.estimate() {
        let chances = fitted.model.distribution(&fitted.mle.at).chances;
        fit.expected = chances[1..]
            .iter()
            .map(|chance| chance * tally.seen)
            .collect();
        let (seen, lost, monitor) = (data.all.seen, data.lost(), monitor.clone());
        let log_likelihood = move |size: f64| profile(&fitted, size - lost, &monitor);
        let ceiling = 2.0 * size - seen + 1.0;
        let tolerance = 1e-4 * (ceiling - seen).sqrt();
        fit.profile =
            Some(Profile::peaking_below(log_likelihood, seen, ceiling, tolerance).boxed());
    }
    Ok(fit)
}

fn size(fitted: &Fitted, seen: f64) -> Estimation {
    let Fitted { model, mle, .. } = fitted;
    let distribution = model.distribution(&mle.at);
    let unseen = model.weight() * (-distribution.ln_total).exp();
    let means = model.means(&distribution, &distribution.chances);
    match mle.covariance().variance(&means) {
        Some(variance) if variance < ADRIFT => {
            let of_intercept = variance + 1.0 / model.weight();
            Estimation::new(seen + unseen, unseen + unseen * unseen * of_intercept)
        }
        _ if unseen < 1e-4 => Value::point(seen).into(),
        _ if unseen > 1e4 * seen => {
            Estimation::unbounded("too few animals were caught more than once")
        }
        _ => Estimation::not_estimable("the data do not determine the model"),
    }
}

/// The multinomial log-likelihood of a population of this size (Cormack 1992). NaN on failure.
fn profile(fitted: &Fitted, size: f64, monitor: &Monitor) -> f64 {
    let seen = fitted.model.weight();
    match fitted.completed((size - seen).max(0.0), monitor) {
        Ok(mle) if mle.converged => ln_choose(size.max(seen), seen) + mle.log_likelihood,
        _ => f64::NAN,
    }
}

/// The Poisson regression's figures, from the log-likelihood given the animals seen.
fn goodness(data: &Data, occasions: usize, parameters: usize, conditional: f64) -> ModelFit {
    let (tally, trials) = (data.kept(), occasions as f64);
    let (counts, cells, offsets): (Vec<f64>, _, _) = match data.histories {
        Some(histories) => {
            let mut counts = FxHashMap::default();
            for record in kept(histories) {
                *counts.entry(record.bits()).or_default() += record.count();
            }
            (counts.into_values().collect(), trials.exp2() - 1.0, 0.0)
        }
        None => (
            tally.frequencies().map(|(_, animals)| animals).collect(),
            trials,
            tally.sum(|times| ln_choose(trials, times)),
        ),
    };
    let fitted = conditional + offsets + tally.seen * tally.seen.ln();
    let perfect: f64 = counts.iter().map(|count| count * count.ln()).sum();
    let orderings: f64 = counts.iter().map(|&count| ln_factorial(count)).sum();
    ModelFit {
        deviance: Some((2.0 * (perfect - fitted)).max(0.0)),
        df: Some(cells - parameters as f64).filter(|&df| df < 1e20),
        ..ModelFit::new("", parameters, fitted - tally.seen - orderings)
    }
}
