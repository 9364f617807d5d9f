//! The method table.

use super::depletion::Attempt;
use super::likelihood::Likelihood;
use super::{carle_strub, delury, gould_pollock, leslie, moran, zippin};
use crate::Interval::{self, LogNormal, Normal, T};
use crate::Method;
use crate::interval::{Level, Limits};
use crate::method::Estimator;
use crate::study::Passes;

pub(super) type Line = Estimator<Run>;

pub(super) struct Run {
    pub estimate: fn(&Passes) -> Attempt,
    /// The likelihood interval.
    pub profile: fn(&Passes, Level) -> Limits,
    /// The degrees of freedom of the t interval, given the estimate.
    pub df: fn(&Passes, f64) -> f64,
}

pub(super) const CARLE_STRUB: &str = "carle-strub";
pub(super) const ZIPPIN: &str = "zippin";
pub(super) const GOULD_POLLOCK: &str = "gould-pollock";
pub(super) const LESLIE: &str = "leslie";

const COUNTS: &[Interval] = &[Interval::Likelihood, LogNormal, Normal, T];
const REGRESSION: &[Interval] = &[Interval::Likelihood, T, Normal];

const fn equal_effort(estimate: fn(&Passes) -> Attempt) -> Run {
    Run {
        estimate,
        profile: |passes, level| Likelihood::equal_effort(passes).adjusted().limits(level),
        df: |_, size| size - 1.0,
    }
}

const fn unadjusted(estimate: fn(&Passes) -> Attempt) -> Run {
    Run {
        profile: |passes, level| Likelihood::equal_effort(passes).limits(level),
        ..equal_effort(estimate)
    }
}

const fn regression(
    estimate: fn(&Passes) -> Attempt,
    profile: fn(&Passes, Level) -> Limits,
) -> Run {
    Run {
        estimate,
        profile,
        df: |passes, _| passes.count() - 2.0,
    }
}

pub(super) static ESTIMATORS: &[Line] = &[
    Estimator {
        method: Method {
            name: CARLE_STRUB,
            description: "Equal effort; the steadiest for small catches, and always finite",
            citation: "Carle and Strub (1978)",
            intervals: COUNTS,
            by_default: true,
        },
        run: equal_effort(carle_strub::estimate),
    },
    Estimator {
        method: Method {
            name: ZIPPIN,
            description: "Equal effort; maximum likelihood from the passes' shares of the catch",
            citation: "Zippin (1956)",
            intervals: COUNTS,
            by_default: true,
        },
        run: equal_effort(zippin::estimate),
    },
    Estimator {
        method: Method {
            name: "moran",
            description: "Equal effort; the peak of the full likelihood",
            citation: "Moran (1951)",
            intervals: COUNTS,
            by_default: false,
        },
        run: unadjusted(moran::estimate),
    },
    Estimator {
        method: Method {
            name: "burnham",
            description: "Equal effort; the likeliest whole number, as in MicroFish",
            citation: "Van Deventer and Platts (1983)",
            intervals: COUNTS,
            by_default: true,
        },
        run: unadjusted(moran::burnham),
    },
    Estimator {
        method: Method {
            name: "two-pass",
            description: "Equal effort; the formula for exactly two passes",
            citation: "Seber and Le Cren (1967)",
            intervals: COUNTS,
            by_default: false,
        },
        run: equal_effort(zippin::two_pass),
    },
    Estimator {
        method: Method {
            name: GOULD_POLLOCK,
            description: "Any effort; the peak of the full likelihood",
            citation: "Gould and Pollock (1997)",
            intervals: COUNTS,
            by_default: false,
        },
        run: Run {
            profile: |passes, level| Likelihood::with_effort(passes).adjusted().limits(level),
            ..equal_effort(gould_pollock::estimate)
        },
    },
    Estimator {
        method: Method {
            name: LESLIE,
            description: "Any effort, counts or weights; catch per effort against earlier catch",
            citation: "Leslie and Davis (1939)",
            intervals: REGRESSION,
            by_default: true,
        },
        run: regression(leslie::estimate, leslie::limits),
    },
    Estimator {
        method: Method {
            name: "delury",
            description: "Any effort, counts or weights; log catch per effort against effort",
            citation: "DeLury (1947)",
            intervals: REGRESSION,
            by_default: false,
        },
        run: regression(delury::estimate, delury::limits),
    },
];
