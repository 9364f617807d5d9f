//! Ranking models and averaging over them (Burnham and Anderson 2002).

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

/// The weighted mean of `(weight, estimate, se)`, and a standard error that includes the
/// models' disagreement. The weights need not add up to 1.
pub(crate) fn average(models: &[(f64, f64, f64)]) -> (f64, f64) {
    let weighed = || models.iter().filter(|&&(weight, ..)| weight > 0.0);
    let total: f64 = weighed().map(|(weight, ..)| weight).sum();
    let mean_of = |value: &dyn Fn(f64, f64) -> f64| {
        let terms = weighed().map(|&(weight, estimate, se)| weight * value(estimate, se));
        terms.sum::<f64>() / total
    };
    let mean = mean_of(&|estimate, _| estimate);
    let variance = mean_of(&|estimate, se| se * se + (estimate - mean).powi(2));
    (mean, variance.sqrt())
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
        let models = [(1.0, 96.0, 3.0), (1.0, 104.0, 3.0), (0.0, f64::NAN, 0.0)];
        assert_eq!(average(&models), (100.0, 5.0));
    }
}
