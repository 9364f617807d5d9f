//! The method table.

use super::{
    Job, Results, bayes_average, latent_class, loglinear, sample_coverage, search, sparse,
};
use crate::Interval::{Bootstrap, Credible, Likelihood, LogNormal, Normal};
use crate::method::Estimator;
use crate::{Method, Result};

type Run = fn(&Job, &mut Results) -> Result<()>;

pub(super) static ESTIMATORS: &[Estimator<Run>] = &[
    Estimator {
        method: Method {
            name: sparse::NAME,
            description: "Adds the pairs of lists that depend on each other, and copes with empty overlaps",
            citation: "Chan, Silverman and Vincent (2021)",
            intervals: &[Bootstrap, Likelihood, LogNormal, Normal],
            by_default: true,
        },
        run: sparse::run,
    },
    Estimator {
        method: Method {
            name: loglinear::NAME,
            description: "One log-linear model: independent lists, or the one given as --model",
            citation: "Fienberg (1972)",
            intervals: &[Likelihood, LogNormal, Normal],
            by_default: true,
        },
        run: loglinear::run,
    },
    Estimator {
        method: Method {
            name: bayes_average::NAME,
            description: "A Bayesian average over the graphs of which lists depend on each other",
            citation: "Madigan and York (1997)",
            intervals: &[Credible],
            by_default: true,
        },
        run: bayes_average::run,
    },
    Estimator {
        method: Method {
            name: search::NAME,
            description: "The best of all log-linear models, by BIC or AIC",
            citation: "Fienberg (1972)",
            intervals: &[Likelihood, LogNormal, Normal],
            by_default: false,
        },
        run: search::run,
    },
    Estimator {
        method: Method {
            name: sample_coverage::NAME,
            description: "From the share of each list that the others hold; allows for unequal people",
            citation: "Chao and Tsay (1998)",
            intervals: &[Bootstrap, LogNormal],
            by_default: false,
        },
        run: sample_coverage::run,
    },
    Estimator {
        method: Method {
            name: latent_class::NAME,
            description: "Bayesian classes of people who differ in how easily each list finds them",
            citation: "Manrique-Vallier (2016)",
            intervals: &[Credible],
            by_default: false,
        },
        run: latent_class::run,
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
