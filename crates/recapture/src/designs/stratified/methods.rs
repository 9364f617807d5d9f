//! The method table.

use super::data::Data;
use super::rows;
use crate::Interval::{Bootstrap, Likelihood, LogNormal, Normal};
use crate::designs::petersen;
use crate::method::Estimator;
use crate::{Estimate, Method, Result};

/// Gives a method's rows, that of the total first.
type Run = fn(&Method, &Data) -> Result<Vec<Estimate>>;

pub(super) static ESTIMATORS: &[Estimator<Run>] = &[
    Estimator {
        method: DARROCH,
        run: rows::darroch,
    },
    Estimator {
        method: POOLED_CHAPMAN,
        run: |method, data| rows::pooled(&petersen::CHAPMAN, method, data),
    },
    Estimator {
        method: POOLED_PETERSEN,
        run: |method, data| rows::pooled(&petersen::LINCOLN, method, data),
    },
    Estimator {
        method: SCHAEFER,
        run: rows::schaefer,
    },
];

pub(super) const DARROCH: Method = Method {
    name: "darroch",
    description: "Maximum likelihood, with a tagging probability for each stratum",
    citation: "Darroch (1961)",
    intervals: &[Likelihood, Bootstrap, LogNormal, Normal],
    by_default: true,
};

pub(super) const POOLED_CHAPMAN: Method = Method {
    name: "pooled-chapman",
    description: "Chapman's estimate from the totals; the most precise if the strata mix",
    citation: "Chapman (1951)",
    intervals: petersen::INTERVALS,
    by_default: true,
};

const POOLED_PETERSEN: Method = Method {
    name: "pooled-petersen",
    description: "Petersen's estimate from the totals",
    citation: "Petersen (1896)",
    intervals: petersen::INTERVALS,
    by_default: true,
};

pub(super) const SCHAEFER: Method = Method {
    name: "schaefer",
    description: "For comparison with older reports; as biased as the pooled estimates",
    citation: "Schaefer (1951)",
    intervals: &[LogNormal, Normal],
    by_default: true,
};
