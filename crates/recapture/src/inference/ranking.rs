//! Ranking models and averaging over them (Burnham and Anderson 2002).

use super::Value;

/// A number is averaged only if the models that can estimate it have this much of the weight.
pub(crate) const QUORUM: f64 = 0.75;

/// A model in a comparison.
#[derive(Debug)]
pub(crate) struct Ranked<M> {
    pub model: M,
    /// AIC or the like: lower is better, and infinite if the model cannot be ranked.
    pub criterion: f64,
    pub weight: f64,
}

/// Each `(model, criterion)` with its Akaike weight, the best first. Rounding does not choose
/// between models that tie: they stay in their order.
pub(crate) fn rank<M>(models: impl IntoIterator<Item = (M, f64)>) -> Vec<Ranked<M>> {
    let mut models: Vec<(M, f64)> = models.into_iter().collect();
    models.sort_by(|a, b| (a.1 * 1e6).round().total_cmp(&(b.1 * 1e6).round()));
    let criteria: Vec<f64> = models.iter().map(|&(_, criterion)| criterion).collect();
    let ranked = |((model, criterion), weight)| Ranked {
        model,
        criterion,
        weight,
    };
    (models.into_iter().zip(weights(&criteria)).map(ranked)).collect()
}

/// AIC with Hurvich and Tsai's correction for a small sample; infinite if the sample is too
/// small for the model. For QAICc, divide the log-likelihood by ĉ.
pub(crate) fn aicc(log_likelihood: f64, parameters: usize, sample_size: f64) -> f64 {
    let parameters = parameters as f64;
    let spare = sample_size - parameters - 1.0;
    if spare <= 0.0 {
        return f64::INFINITY;
    }
    2.0 * (parameters * sample_size / spare - log_likelihood)
}

/// Akaike weights. A criterion that is not finite gets none.
pub(crate) fn weights(criteria: &[f64]) -> Vec<f64> {
    let usable = criteria.iter().copied().filter(|value| value.is_finite());
    let best = usable.fold(f64::INFINITY, f64::min);
    let support = |value: &f64| match value.is_finite() {
        true => ((best - value) / 2.0).exp(),
        false => 0.0,
    };
    let total = criteria.iter().map(support).sum::<f64>().max(1.0);
    criteria
        .iter()
        .map(|value| support(value) / total)
        .collect()
}

/// The weighted mean of the estimates in `(weight, value)`, and a standard error that includes the
/// models' disagreement. A value at a boundary has no error of its own, and the weights need not
/// add up to 1.
pub(crate) fn average(values: impl Iterator<Item = (f64, Value)> + Clone) -> (f64, f64) {
    let term = |(weight, value): (f64, Value)| {
        let se = value.se().filter(|se| se.is_finite()).unwrap_or(0.0);
        Some((weight, value.estimate()?, se)).filter(|_| weight > 0.0)
    };
    let weighed = || values.clone().filter_map(term);
    let total: f64 = weighed().map(|(weight, ..)| weight).sum();
    let mean_of = |value: &dyn Fn(f64, f64) -> f64| {
        let terms = weighed().map(|(weight, estimate, se)| weight * value(estimate, se));
        terms.sum::<f64>() / total
    };
    let mean = mean_of(&|estimate, _| estimate);
    let variance = mean_of(&|estimate, se| se * se + (estimate - mean).powi(2));
    (mean, variance.sqrt())
}

/// The average of each model's `(weight, value)` for one number. The weights add up to 1.
pub(crate) fn combine(values: &[(f64, Value)]) -> Value {
    let weight_of = |holds: &dyn Fn(Value) -> bool| -> f64 {
        let chosen = values.iter().filter(|&&(_, value)| holds(value));
        chosen.map(|(weight, _)| weight).sum()
    };
    let mut all = values.iter().map(|&(_, value)| value);
    let usable = weight_of(&|value| value.estimate().is_some());
    if usable < QUORUM {
        let is_unbounded = weight_of(&Value::is_unbounded) > (1.0 - usable) / 2.0;
        let unbounded = all.find(|value| is_unbounded && value.is_unbounded());
        let reason = "the best models cannot separate it from other parameters";
        return unbounded.unwrap_or(Value::not_estimable(reason));
    }
    let (estimate, se) = average(values.iter().copied());
    let is_near = |edge: &Value| {
        edge.estimate()
            .is_some_and(|edge| (edge - estimate).abs() < 0.5)
    };
    match all.find(|value| value.is_boundary() && is_near(value)) {
        Some(edge) if weight_of(&|value| value == edge) > 0.999 * usable => edge,
        _ => Value::new(estimate, se * se),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn the_correction_is_the_textbook_one() {
        assert_close(aicc(-10.0, 3, 20.0), 26.0 + 24.0 / 16.0, 1e-14);
        assert_eq!(aicc(-10.0, 3, 4.0), f64::INFINITY);
    }

    #[test]
    fn two_units_of_aic_are_a_factor_of_e() {
        let shares = weights(&[1002.0, 1000.0, f64::INFINITY, f64::NAN]);
        assert_close(shares[1] / shares[0], std::f64::consts::E, 1e-12);
        assert_close(shares.iter().sum(), 1.0, 1e-14);
        assert_eq!(weights(&[f64::INFINITY]), [0.0]);
    }

    #[test]
    fn disagreement_widens_the_standard_error() {
        let values = [96.0, 104.0, f64::NAN].map(|estimate| (1.0, Value::new(estimate, 9.0)));
        assert_eq!(average(values.into_iter()), (100.0, 5.0));
    }

    #[test]
    fn models_that_tie_keep_their_order() {
        let ranked = rank([
            ('a', f64::INFINITY),
            ('b', 3.0 + 1e-9),
            ('c', 3.0),
            ('d', 1.0),
        ]);
        assert_eq!(String::from_iter(ranked.iter().map(|of| of.model)), "dbca");
    }

    #[test]
    fn a_number_is_averaged_only_if_most_of_the_weight_can_estimate_it() {
        let (known, unknown) = (Value::new(8.0, 4.0), Value::not_estimable(""));
        let with = |weight: f64, other| combine(&[(1.0 - weight, known), (weight, other)]);
        assert_eq!(with(0.125, unknown), known);
        assert_eq!(with(0.5, unknown).extended(), None);
        assert!(with(0.5, Value::unbounded("")).is_unbounded());
        assert_eq!(with(0.5, Value::new(14.0, 28.0)), Value::new(11.0, 25.0));
    }
}
