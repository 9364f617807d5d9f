//! The names of the kinds of interval.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result, words};

/// A way of computing confidence limits. Each design's page defines those that it offers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Interval {
    /// Both tails of an exact distribution, inverted: it never covers less than its level.
    Exact,
    /// As exact, with half the observed outcome's probability in each tail.
    MidP,
    /// Every value whose (profile) likelihood is near enough to the largest.
    Likelihood,
    /// The estimate ± z standard errors.
    Normal,
    /// Symmetric in the logarithm of the number never seen.
    LogNormal,
    /// From Garwood's limits for a Poisson count of recaptures.
    Poisson,
    /// From the quantiles of a Poisson count whose mean is the observed one.
    PoissonQuantile,
    /// From Clopper and Pearson's limits for the share marked.
    Binomial,
    /// From Student's t distribution.
    T,
    /// From simulated or resampled studies.
    Bootstrap,
    /// From leaving out one sample at a time.
    Jackknife,
    /// The equal tails of a Bayesian posterior.
    Credible,
    /// Symmetric in the log odds.
    Logit,
    /// Manly's transformations for Jolly–Seber estimates.
    Manly,
    /// Made from the intervals of several groups or models.
    Combined,
}

impl Interval {
    const NAMES: [(Self, &'static str); 15] = [
        (Self::Exact, "exact"),
        (Self::MidP, "mid-p"),
        (Self::Likelihood, "likelihood"),
        (Self::Normal, "normal"),
        (Self::LogNormal, "log-normal"),
        (Self::Poisson, "poisson"),
        (Self::PoissonQuantile, "poisson-quantile"),
        (Self::Binomial, "binomial"),
        (Self::T, "t"),
        (Self::Bootstrap, "bootstrap"),
        (Self::Jackknife, "jackknife"),
        (Self::Credible, "credible"),
        (Self::Logit, "logit"),
        (Self::Manly, "manly"),
        (Self::Combined, "combined"),
    ];

    /// The name that `--interval` takes: `mid-p`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::NAMES
            .iter()
            .find(|(_, known)| known.eq_ignore_ascii_case(name));
        found.map(|(kind, _)| *kind).ok_or_else(|| {
            Error::usage(format!("there is no interval \"{name}\""))
                .with_remedy(words::suggest(name, Self::NAMES.map(|(_, known)| known)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_finds_its_own_name() {
        for (kind, name) in Interval::NAMES {
            assert_eq!((kind.name(), name.parse()), (name, Ok(kind)));
        }
    }
}
