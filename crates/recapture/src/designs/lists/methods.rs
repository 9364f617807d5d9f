//! The method table.

use super::settings::Settings;
use super::{
    Job, Results, bayes_average, latent_class, loglinear, sample_coverage, search, sparse,
};
use crate::Interval::{Bootstrap, Credible, Likelihood, LogNormal, Normal};
use crate::method::Estimator;
use crate::{Method, Result};

pub(super) struct Run {
    pub estimate: fn(&Job, &mut Results) -> Result<()>,
    /// Roughly the microseconds that one study takes.
    pub cost: fn(Work) -> f64,
}

/// What a method's time depends on.
#[derive(Clone, Copy)]
pub(super) struct Work<'a> {
    pub lists: usize,
    /// The size of any bootstrap.
    pub resamples: usize,
    pub settings: &'a Settings,
}

impl Work<'_> {
    /// The patterns that somebody may have.
    fn patterns(self) -> usize {
        (1 << self.lists).min(1000)
    }

    /// The microseconds of one log-linear fit.
    fn fit(self) -> f64 {
        3.0 + (self.lists << self.lists) as f64 / 40.0
    }
}

pub(super) static ESTIMATORS: &[Estimator<Run>] = &[
    Estimator {
        method: Method {
            name: sparse::NAME,
            description: "Adds the pairs of lists that depend on each other, and copes with empty overlaps",
            citation: "Chan, Silverman and Vincent (2021)",
            intervals: &[Bootstrap, Likelihood, LogNormal, Normal],
            by_default: true,
        },
        run: Run {
            estimate: sparse::run,
            cost: |work| work.fit() * (40 + 2 * work.resamples) as f64,
        },
    },
    Estimator {
        method: Method {
            name: loglinear::NAME,
            description: "One log-linear model: independent lists, or the one given as --model",
            citation: "Fienberg (1972)",
            intervals: &[Likelihood, LogNormal, Normal],
            by_default: true,
        },
        run: Run {
            estimate: loglinear::run,
            cost: |work| 40.0 * work.fit(),
        },
    },
    Estimator {
        method: Method {
            name: bayes_average::NAME,
            description: "A Bayesian average over the graphs of which lists depend on each other",
            citation: "Madigan and York (1997)",
            intervals: &[Credible],
            by_default: true,
        },
        run: Run {
            estimate: bayes_average::run,
            cost: |work| 100.0 * 3f64.powi(work.lists.min(8) as i32),
        },
    },
    Estimator {
        method: Method {
            name: search::NAME,
            description: "The best of all log-linear models, by BIC or AIC",
            citation: "Fienberg (1972)",
            intervals: &[Likelihood, LogNormal, Normal],
            by_default: false,
        },
        run: Run {
            estimate: search::run,
            cost: |work| work.fit() * 2f64.powi((work.lists * work.lists / 2).min(15) as i32),
        },
    },
    Estimator {
        method: Method {
            name: sample_coverage::NAME,
            description: "From the share of each list that the others hold; allows for unequal people",
            citation: "Chao and Tsay (1998)",
            intervals: &[Bootstrap, LogNormal],
            by_default: false,
        },
        run: Run {
            estimate: sample_coverage::run,
            cost: |work| ((1 + work.resamples) * work.patterns()) as f64 / 5.0,
        },
    },
    Estimator {
        method: Method {
            name: latent_class::NAME,
            description: "Bayesian classes of people who differ in how easily each list finds them",
            citation: "Manrique-Vallier (2016)",
            intervals: &[Credible],
            by_default: false,
        },
        run: Run {
            estimate: latent_class::run,
            cost: |work| {
                let Work {
                    lists, settings, ..
                } = work;
                let sweeps =
                    latent_class::sweeps(settings.iterations, 1 << lists) * settings.chains;
                (sweeps * settings.classes * work.patterns()) as f64 / 10.0
            },
        },
    },
];

pub(super) const REFERENCES: &[&str] = &[
    "Chan, Silverman and Vincent (2021). Multiple systems estimation for sparse capture data: \
     inferential challenges when there are nonoverlapping lists. Journal of the American \
     Statistical Association 116, 1297–1306.",
    "Chao and Tsay (1998). A sample coverage approach to multiple-system estimation with \
     application to census undercount. Journal of the American Statistical Association 93, 283–293.",
    "Fienberg (1972). The multiple recapture census for closed populations and incomplete 2^k \
     contingency tables. Biometrika 59, 591–603.",
    "Madigan and York (1997). Bayesian methods for estimation of the size of a closed population. \
     Biometrika 84, 19–31.",
    "Manrique-Vallier (2016). Bayesian population size estimation using Dirichlet process \
     mixtures. Biometrics 72, 1246–1254.",
];
