//! Large-sample bias and precision of the pooled Petersen and Schaefer estimates, from Schwarz's
//! poster "The Siren call of the Schaefer Estimator".

use crate::{Error, Result};

/// How the chances of being tagged and of being recovered vary among the animals.
///
/// With k the product of their correlation and their two coefficients of variation (CVs), the mean
/// chance of both is (1 + k) times the product of the means.
///
/// ```
/// use recapture::stratified::Heterogeneity;
///
/// let run = Heterogeneity::new((0.3, 0.5), (0.3, 0.5), 0.5)?;
/// assert_eq!((run.petersen_bias(), run.schaefer_bias()), (-1.0 / 9.0, -0.125));
/// assert!((run.schaefer_cv(10_000.0) - 1.0 / 30.0).abs() < 1e-12);
/// # Ok::<(), recapture::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Heterogeneity {
    /// The product of the two mean chances.
    independent: f64,
    /// k.
    dependence: f64,
}

impl Heterogeneity {
    /// From the `(mean, CV)` of the chance of tagging and of recovery, and their correlation.
    ///
    /// # Errors
    ///
    /// If no chances between 0 and 1 could have these moments.
    pub fn new(tagging: (f64, f64), recovery: (f64, f64), correlation: f64) -> Result<Self> {
        let is_possible =
            |(mean, cv): (f64, f64)| mean > 0.0 && cv >= 0.0 && mean * (1.0 + cv * cv) <= 1.0;
        let dependence = correlation * tagging.1 * recovery.1;
        if is_possible(tagging)
            && is_possible(recovery)
            && correlation.abs() <= 1.0
            && dependence > -1.0
        {
            return Ok(Self {
                independent: tagging.0 * recovery.0,
                dependence,
            });
        }
        Err(Error::usage("no chances of tagging and recovery have these moments").with_remedy(
            "Each mean must be above 0 and at most 1/(1 + CV²), the correlation from -1 to 1, and \
             its product with both CVs above -1.",
        ))
    }

    /// The relative bias of the pooled Petersen estimate, −k/(1 + k). It is exact in large samples.
    pub fn petersen_bias(&self) -> f64 {
        -self.dependence / (1.0 + self.dependence)
    }

    /// The relative bias of Schaefer's estimate, −k. It overstates the bias when the correlation is
    /// strong.
    pub fn schaefer_bias(&self) -> f64 {
        -self.dependence
    }

    /// The CV of the pooled Petersen estimate: one over the root of the expected recaptures. It is
    /// too high unless both chances are small.
    pub fn petersen_cv(&self, population: f64) -> f64 {
        self.schaefer_cv(population) / (1.0 + self.dependence).sqrt()
    }

    /// The CV of Schaefer's estimate: as Petersen's would be with no correlation.
    pub fn schaefer_cv(&self, population: f64) -> f64 {
        1.0 / (population * self.independent).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_strong_negative_correlation_inflates_both_estimates() {
        let run = Heterogeneity::new((0.3, 0.5), (0.3, 0.5), -0.9).unwrap();
        assert_close(run.petersen_bias(), 0.290, 2e-3);
        assert_close(run.schaefer_bias(), 0.225, 1e-12);
        assert_close(run.petersen_cv(1e4), 0.038, 5e-3);
    }

    #[test]
    fn impossible_moments_are_refused() {
        for (tagging, correlation) in [((0.0, 0.5), 0.0), ((0.9, 0.5), 0.0), ((0.3, 0.5), f64::NAN)]
        {
            assert!(Heterogeneity::new(tagging, (0.3, 0.5), correlation).is_err());
        }
    }
}
