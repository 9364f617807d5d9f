//! The population of Schwarz's poster: every animal has its own chances of being marked and of
//! being examined, and its strata are the bands that hold them.
//!
//! Both chances are uniform, with the means and CVs asked for. They are joined by a normal copula
//! of correlation 2 sin(πρ/6), which gives the chances themselves the correlation ρ.

use std::f64::consts::PI;

use super::Population;
use crate::definition::{Case, Scenario};
use crate::designs::stratified::Heterogeneity;
use crate::numeric::distributions::{normal_cdf, normal_quantile};
use crate::study::Recoveries;
use crate::{Error, Result};

/// About how many ranks of each chance the expected table is summed over.
const RANKS: usize = 600;

/// A chance that is uniform over the animals.
#[derive(Clone, Copy)]
struct Chance {
    mean: f64,
    cv: f64,
}

impl Chance {
    fn new(scenario: &Scenario, key: &str) -> Result<Self> {
        let cv = scenario.real(&format!("{key}_cv"))?;
        match *scenario.reals(key)? {
            [mean] if mean > 0.0 && (Self { mean, cv }).at(1.0) <= 1.0 => Ok(Self { mean, cv }),
            _ => Err(Error::usage(format!(
                "{key} must be one number above 0 when variation is \"animals\", and at most \
                 1/(1 + √3 {key}_cv)"
            ))),
        }
    }

    /// For the animal that has the share `rank` of all below it.
    fn at(self, rank: f64) -> f64 {
        self.mean * (1.0 + 3f64.sqrt() * self.cv * (2.0 * rank - 1.0))
    }
}

pub(super) fn population(scenario: &Scenario) -> Result<Population> {
    let (size, strata) = (
        scenario.whole("population")?,
        scenario.whole("strata")? as usize,
    );
    let (tagging, recovery) = (
        Chance::new(scenario, "tagging")?,
        Chance::new(scenario, "recovery")?,
    );
    let correlation = scenario.real("correlation")?;
    let along = 2.0 * (PI * correlation / 6.0).sin();
    let across = (1.0 - along * along).max(0.0).sqrt();

    let count = RANKS.next_multiple_of(strata);
    let ranks = (0..count).map(|index| (index as f64 + 0.5) / count as f64);
    let scores: Vec<f64> = ranks.clone().map(normal_quantile).collect();
    let band = |rank: f64| ((rank * strata as f64) as usize).min(strata - 1);
    let animals = size as f64 / (count * count) as f64;
    let mut expected = Recoveries::zeros(strata, strata);
    for (first, score) in ranks.zip(&scores) {
        for noise in &scores {
            let second = normal_cdf(along * score + across * noise);
            expected.expect(
                (band(first), tagging.at(first)),
                (band(second), recovery.at(second)),
                animals,
            );
        }
    }
    let moments = Heterogeneity::new(
        (tagging.mean, tagging.cv),
        (recovery.mean, recovery.cv),
        correlation,
    );
    Ok(Population {
        heterogeneity: Some(moments?),
        ..Population::new(size, expected)
    })
}

pub(super) fn cases() -> Vec<Case> {
    let case = |(mean, cv): (f64, f64)| {
        Case::named(format!("mean={mean} cv={cv}"))
            .set("variation", "animals")
            .set("population", 10_000)
            .set("strata", 3)
            .set("tagging", mean)
            .set("recovery", mean)
            .set("tagging_cv", cv)
            .set("recovery_cv", cv)
            .set("correlation", "-0.9,-0.5,0,0.5,0.9")
    };
    [(0.3, 0.5), (0.3, 0.25), (0.1, 0.5), (0.1, 0.25)]
        .map(case)
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::numeric::assert_close;

    #[test]
    fn the_expected_table_has_the_moments_asked_for() {
        let options = Options::new()
            .set("tagging", 0.3)
            .set("recovery", 0.2)
            .set("correlation", -0.9);
        let scenario = Scenario::new(super::super::GENERATOR.keys, &options).unwrap();
        let expected = population(&scenario).unwrap().expected;
        let share = |counts: &[f64]| counts.iter().sum::<f64>() / 20_000.0;
        assert_close(share(&expected.released), 0.3, 1e-9);
        assert_close(share(&expected.examined), 0.2, 1e-9);
        assert_close(share(&expected.recaptured), 0.06 * (1.0 - 0.9 * 0.25), 2e-4);
    }
}
