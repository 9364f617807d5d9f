//! The method table.

use super::data::Data;
use super::fit::Fit;
use super::{
    chao, coverage, huggins, jackknife, loglinear, m0, mb, mbh, mixture, mt, mtb, normal, ranking,
};
use crate::Interval::{self, Likelihood, LogNormal, Normal};
use crate::method::Estimator;
use crate::{Error, Method, Result};

pub(super) const NEEDS_HISTORIES: &str = "needs histories, not frequencies";

const PROFILED: &[Interval] = &[Likelihood, LogNormal, Normal];
const FROM_SE: &[Interval] = &[LogNormal, Normal];

pub(super) struct Run {
    pub fit: fn(&Data) -> Result<Fit>,
    needs_histories: bool,
    least_occasions: usize,
}

impl Run {
    /// Why the method does not apply to these data, if it does not.
    pub fn obstacle(&self, data: &Data) -> Option<String> {
        let least = self.least_occasions;
        if self.needs_histories && data.histories.is_none() {
            Some(NEEDS_HISTORIES.to_owned())
        } else if least > 2 && data.all.useful_occasions() < least {
            Some(format!("needs captures on at least {least} occasions"))
        } else {
            None
        }
    }
}

/// A method's place in the table.
pub(super) fn place(method: &str) -> Result<usize> {
    let place = ESTIMATORS
        .iter()
        .position(|line| line.method.name == method);
    place.ok_or_else(|| Error::usage(format!("closed has no method \"{method}\"")))
}

const fn from_frequencies(fit: fn(&Data) -> Result<Fit>, least_occasions: usize) -> Run {
    Run {
        fit,
        needs_histories: false,
        least_occasions,
    }
}

const fn from_histories(fit: fn(&Data) -> Result<Fit>, least_occasions: usize) -> Run {
    Run {
        fit,
        needs_histories: true,
        least_occasions,
    }
}

pub(super) static ESTIMATORS: &[Estimator<Run>] = &[
    Estimator {
        method: Method {
            name: "m0",
            description: "One chance of capture for every animal and occasion",
            citation: "Otis, Burnham, White and Anderson (1978)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_frequencies(m0::fit, 2),
    },
    Estimator {
        method: Method {
            name: "mt",
            description: "The chance of capture varies by occasion",
            citation: "Darroch (1958)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_histories(mt::fit, 2),
    },
    Estimator {
        method: Method {
            name: "mb",
            description: "Animals become trap-happy or trap-shy",
            citation: "Otis, Burnham, White and Anderson (1978)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_histories(mb::fit, 2),
    },
    Estimator {
        method: Method {
            name: "mbh",
            description: "A response to capture, with the easiest animals caught first",
            citation: "Otis, Burnham, White and Anderson (1978)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_histories(mbh::fit, 3),
    },
    Estimator {
        method: Method {
            name: "mtb",
            description: "Occasions differ and animals respond to capture; conditional on being caught",
            citation: "Huggins (1991)",
            intervals: &[LogNormal, Likelihood, Normal],
            by_default: false,
        },
        run: from_histories(huggins::fit_mtb, 3),
    },
    Estimator {
        method: Method {
            name: "mtb-full",
            description: "The model of mtb by full likelihood, which can be ranked with the others",
            citation: "Chao, Chu and Hsu (2000)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_histories(mtb::fit, 3),
    },
    Estimator {
        method: Method {
            name: "mh-jackknife",
            description: "Animals differ; a weighted sum of the capture frequencies",
            citation: "Burnham and Overton (1979)",
            intervals: FROM_SE,
            by_default: true,
        },
        run: from_frequencies(jackknife::fit, 2),
    },
    Estimator {
        method: Method {
            name: "mh-chao",
            description: "Animals differ in any way; a lower bound",
            citation: "Chao (1987)",
            intervals: FROM_SE,
            by_default: true,
        },
        run: from_frequencies(chao::fit, 2),
    },
    Estimator {
        method: Method {
            name: "mh-mixture",
            description: "Two classes of animal, one easier to catch",
            citation: "Pledger (2000)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_frequencies(mixture::fit, 4),
    },
    Estimator {
        method: Method {
            name: "mh-normal",
            description: "Animals differ, with normally distributed log odds of capture",
            citation: "Coull and Agresti (1999)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_frequencies(normal::fit, 3),
    },
    Estimator {
        method: Method {
            name: "mth-normal",
            description: "As mh-normal, and occasions differ too",
            citation: "Coull and Agresti (1999)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_histories(normal::fit_with_time, 3),
    },
    Estimator {
        method: Method {
            name: "mth-coverage",
            description: "Animals and occasions differ; from the share of animals caught only once",
            citation: "Chao, Lee and Jeng (1992)",
            intervals: FROM_SE,
            by_default: false,
        },
        run: from_histories(coverage::fit, 2),
    },
    Estimator {
        method: Method {
            name: "loglinear",
            description: "Poisson regression on the histories, set by --heterogeneity and --time",
            citation: "Rivest and Baillargeon (2007)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_frequencies(loglinear::fit, 2),
    },
    Estimator {
        method: Method {
            name: "huggins",
            description: "Logistic regression on occasions, earlier capture and covariates, set by --p",
            citation: "Huggins (1991)",
            intervals: FROM_SE,
            by_default: false,
        },
        run: from_histories(huggins::fit, 2),
    },
    Estimator {
        method: Method {
            name: "average",
            description: "The full-likelihood models, averaged by their AICc weights",
            citation: "Burnham and Anderson (2002)",
            intervals: FROM_SE,
            by_default: true,
        },
        run: from_frequencies(ranking::average, 2),
    },
];
