//! Samples that each have one extra chance ω of holding no recapture, as when one is taken where
//! no marked animal has gone.
//!
//! P(R = 0) = ω + (1 − ω)(1 − M/N)^C, and any other count has 1 − ω times its binomial probability.

use super::Run;
use crate::Interval::{Likelihood, Normal};
use crate::designs::schnabel::Census;
use crate::designs::schnabel::dispersion::{Dispersion, Plain, binomial_slope};
use crate::method::Estimator;
use crate::numeric::mass::ln_binomial;
use crate::numeric::roots;
use crate::{Method, words};

pub(super) const ESTIMATOR: Estimator<Run> = Estimator {
    method: Method {
        name: "zero-inflated",
        description: "Maximum likelihood with extra samples that hold no recapture",
        citation: "Qin (2024)",
        intervals: &[Likelihood, Normal],
        by_default: false,
    },
    run: Run {
        note: |census, _, size| {
            let extra = ZeroInflated::extra(census, size);
            (extra > 0.0).then(|| {
                format!(
                    "zero-inflated finds that {} of samples could hold no recapture.",
                    words::percent(extra)
                )
            })
        },
        ..Run::of_dispersion::<ZeroInflated>()
    },
};

pub(in crate::designs::schnabel) struct ZeroInflated;

impl Dispersion for ZeroInflated {
    fn extra(census: &Census, size: f64) -> f64 {
        let slope = |extra: f64| {
            census.sum(|marked, caught, recaptured| {
                if recaptured > 0.0 {
                    return -1.0 / (1.0 - extra);
                }
                let none = chance_of_none(marked, caught, size);
                (1.0 - none) / (extra + (1.0 - extra) * none)
            })
        };
        roots::between(slope, 0.0, 1.0).unwrap_or(0.0)
    }

    fn log_likelihood(census: &Census, size: f64, extra: f64) -> f64 {
        if extra == 0.0 {
            return Plain::log_likelihood(census, size, 0.0);
        }
        census.sum(|marked, caught, recaptured| {
            if recaptured > 0.0 {
                (-extra).ln_1p() + ln_binomial(recaptured, caught, marked / size)
            } else {
                (extra + (1.0 - extra) * chance_of_none(marked, caught, size)).ln()
            }
        })
    }

    fn slope(census: &Census, size: f64, extra: f64) -> f64 {
        census.sum(|marked, caught, recaptured| {
            let plain = binomial_slope(marked, caught, recaptured, size);
            if recaptured > 0.0 || extra == 0.0 {
                return plain;
            }
            let by_chance = (1.0 - extra) * chance_of_none(marked, caught, size);
            plain * by_chance / (extra + by_chance)
        })
    }
}

fn chance_of_none(marked: f64, caught: f64, size: f64) -> f64 {
    (caught * (-marked / size).ln_1p()).exp()
}
