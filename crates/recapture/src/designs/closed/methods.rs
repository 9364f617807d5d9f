//! The method table.

use super::data::Data;
use super::estimation::Estimation;
use super::{
    chao, coverage, huggins, jackknife, loglinear, m0, mb, mbh, mixture, mt, mtb, normal, ranking,
};
use crate::Interval::{self, Likelihood, LogNormal, Normal};
use crate::inference::{Failure, require};
use crate::method::Estimator;
use crate::{Error, Method, Result};
use Occasions::{Any, Four, Three};

// The methods that other files call on by name.
pub(super) const M0: &str = "m0";
pub(super) const MT: &str = "mt";
pub(super) const MB: &str = "mb";
pub(super) const MBH: &str = "mbh";
pub(super) const MTB_FULL: &str = "mtb-full";
pub(super) const MH_JACKKNIFE: &str = "mh-jackknife";
pub(super) const MH_CHAO: &str = "mh-chao";
pub(super) const MH_MIXTURE: &str = "mh-mixture";
pub(super) const MH_NORMAL: &str = "mh-normal";
pub(super) const MTH_NORMAL: &str = "mth-normal";
pub(super) const MTH_COVERAGE: &str = "mth-coverage";
pub(super) const LOGLINEAR: &str = "loglinear";
pub(super) const HUGGINS: &str = "huggins";

pub(super) const NEEDS_HISTORIES: &str = "needs histories, not frequencies";

const PROFILED: &[Interval] = &[Likelihood, LogNormal, Normal];
const FROM_SE: &[Interval] = &[LogNormal, Normal];

pub(super) struct Run {
    pub fit: fn(&Data) -> Result<Estimation>,
    needs_histories: bool,
    least_occasions: Occasions,
    /// Whether its likelihood is that of the whole histories of all N animals, so that it can be
    /// ranked against the others that are.
    pub is_comparable: bool,
    pub cost: Cost,
}

/// What a method's time grows with.
#[derive(Clone, Copy)]
pub(super) enum Cost {
    /// A formula or a root in the counts by occasion.
    Counts,
    /// A search over several parameters.
    Search,
    /// Such searches from several starts.
    Starts,
    /// A search in which each step goes through the records.
    Records,
}

impl Cost {
    /// Roughly how long one study takes.
    pub fn microseconds(self, occasions: f64, records: f64) -> f64 {
        occasions
            * match self {
                Self::Counts => 5.0,
                Self::Search => 150.0 + 5.0 * occasions.min(150.0),
                Self::Starts => 500.0,
                Self::Records => 30.0 + occasions + records / 2.0,
            }
    }
}

/// How many occasions must have captures.
#[derive(Clone, Copy)]
enum Occasions {
    Any,
    Three,
    Four,
}

impl Run {
    const fn comparable(self) -> Self {
        Self {
            is_comparable: true,
            ..self
        }
    }

    /// Whether the method applies to these data.
    pub fn condition(&self, data: &Data) -> Result<(), Failure> {
        require(
            !self.needs_histories || data.histories.is_some(),
            NEEDS_HISTORIES,
        )?;
        let has = |least| data.all.useful_occasions() >= least;
        match self.least_occasions {
            Any => Ok(()),
            Three => require(has(3), "needs captures on at least 3 occasions"),
            Four => require(has(4), "needs captures on at least 4 occasions"),
        }
    }
}

pub(super) fn line(method: &str) -> Result<&'static Estimator<Run>> {
    Ok(&ESTIMATORS[place(method)?])
}

/// A method's place in the table.
pub(super) fn place(method: &str) -> Result<usize> {
    let place = ESTIMATORS
        .iter()
        .position(|line| line.method.name == method);
    place.ok_or_else(|| Error::usage(format!("closed has no method \"{method}\"")))
}

const fn from_frequencies(
    fit: fn(&Data) -> Result<Estimation>,
    least_occasions: Occasions,
    cost: Cost,
) -> Run {
    Run {
        fit,
        needs_histories: false,
        least_occasions,
        is_comparable: false,
        cost,
    }
}

const fn from_histories(
    fit: fn(&Data) -> Result<Estimation>,
    least_occasions: Occasions,
    cost: Cost,
) -> Run {
    Run {
        fit,
        needs_histories: true,
        least_occasions,
        is_comparable: false,
        cost,
    }
}

pub(super) static ESTIMATORS: &[Estimator<Run>] = &[
    Estimator {
        method: Method {
            name: M0,
            description: "One chance of capture for every animal and occasion",
            citation: "Otis, Burnham, White and Anderson (1978)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_frequencies(m0::fit, Any, Cost::Counts).comparable(),
    },
    Estimator {
        method: Method {
            name: MT,
            description: "The chance of capture varies by occasion",
            citation: "Darroch (1958)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_histories(mt::fit, Any, Cost::Counts).comparable(),
    },
    Estimator {
        method: Method {
            name: MB,
            description: "Animals become trap-happy or trap-shy",
            citation: "Otis, Burnham, White and Anderson (1978)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_histories(mb::fit, Any, Cost::Counts).comparable(),
    },
    Estimator {
        method: Method {
            name: MBH,
            description: "A response to capture, with the easiest animals caught first",
            citation: "Otis, Burnham, White and Anderson (1978)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_histories(mbh::fit, Three, Cost::Counts),
    },
    Estimator {
        method: Method {
            name: "mtb",
            description: "Occasions differ and animals respond to capture; conditional on being caught",
            citation: "Huggins (1991)",
            intervals: &[LogNormal, Likelihood, Normal],
            by_default: false,
        },
        run: from_histories(huggins::fit_mtb, Three, Cost::Records),
    },
    Estimator {
        method: Method {
            name: MTB_FULL,
            description: "The model of mtb by full likelihood, which can be ranked with the others",
            citation: "Chao, Chu and Hsu (2000)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_histories(mtb::fit, Three, Cost::Search).comparable(),
    },
    Estimator {
        method: Method {
            name: MH_JACKKNIFE,
            description: "Animals differ; a weighted sum of the capture frequencies",
            citation: "Burnham and Overton (1979)",
            intervals: FROM_SE,
            by_default: true,
        },
        run: from_frequencies(jackknife::fit, Any, Cost::Counts),
    },
    Estimator {
        method: Method {
            name: MH_CHAO,
            description: "Animals differ in any way; a lower bound",
            citation: "Chao (1987)",
            intervals: FROM_SE,
            by_default: true,
        },
        run: from_frequencies(chao::fit, Any, Cost::Counts),
    },
    Estimator {
        method: Method {
            name: MH_MIXTURE,
            description: "Two classes of animal, one easier to catch",
            citation: "Pledger (2000)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_frequencies(mixture::fit, Four, Cost::Starts).comparable(),
    },
    Estimator {
        method: Method {
            name: MH_NORMAL,
            description: "Animals differ, with normally distributed log odds of capture",
            citation: "Coull and Agresti (1999)",
            intervals: PROFILED,
            by_default: true,
        },
        run: from_frequencies(normal::fit, Three, Cost::Search).comparable(),
    },
    Estimator {
        method: Method {
            name: MTH_NORMAL,
            description: "As mh-normal, and occasions differ too",
            citation: "Coull and Agresti (1999)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_histories(normal::fit_with_time, Three, Cost::Search).comparable(),
    },
    Estimator {
        method: Method {
            name: MTH_COVERAGE,
            description: "Animals and occasions differ; from the share of animals caught only once",
            citation: "Chao, Lee and Jeng (1992)",
            intervals: FROM_SE,
            by_default: false,
        },
        run: from_histories(coverage::fit, Any, Cost::Counts),
    },
    Estimator {
        method: Method {
            name: LOGLINEAR,
            description: "Poisson regression on the histories, set by --heterogeneity and --time",
            citation: "Rivest and Baillargeon (2007)",
            intervals: PROFILED,
            by_default: false,
        },
        run: from_frequencies(loglinear::fit, Any, Cost::Search),
    },
    Estimator {
        method: Method {
            name: HUGGINS,
            description: "Logistic regression on occasions, earlier capture and covariates, set by --p",
            citation: "Huggins (1991)",
            intervals: FROM_SE,
            by_default: false,
        },
        run: from_histories(huggins::fit, Any, Cost::Records),
    },
    Estimator {
        method: Method {
            name: "average",
            description: "The full-likelihood models, averaged by their AICc weights",
            citation: "Burnham and Anderson (2002)",
            intervals: FROM_SE,
            by_default: true,
        },
        run: from_frequencies(ranking::average, Any, Cost::Starts),
    },
];
