//! Tests for effects of time, behaviour and heterogeneity.

use super::data::{Data, kept};
use crate::analysis::SIGNIFICANCE;
use crate::numeric::distributions::{chi_square_tail, normal_cdf};
use crate::{Check, Result};

/// A normal approximation needs at least this variance.
const LEAST_VARIANCE: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Test {
    pub statistic: f64,
    df: Option<f64>,
    pub p: f64,
}

impl Test {
    pub fn is_significant(self) -> bool {
        self.p < SIGNIFICANCE
    }

    pub fn check(self, name: &str, passed: &str, failed: &str) -> Check {
        Check::new(name, self.statistic, self.df, self.p, passed, failed)
    }
}

/// The likelihood ratio test of a model against a wider one, if both could be fitted.
pub(super) fn likelihood_ratio(data: &Data, narrow: &str, wide: &str) -> Result<Option<Test>> {
    let (narrow, wide) = (data.fit(narrow)?, data.fit(wide)?);
    let Some((of_wide, of_narrow)) = wide.log_likelihood().zip(narrow.log_likelihood()) else {
        return Ok(None);
    };
    let gain = of_wide - of_narrow;
    let models = narrow.model.as_ref().zip(wide.model.as_ref());
    Ok(models.map(|(narrow, wide)| {
        let (statistic, df) = (
            2.0 * gain.max(0.0),
            (wide.parameters - narrow.parameters) as f64,
        );
        Test {
            statistic,
            df: Some(df),
            p: chi_square_tail(statistic, df),
        }
    }))
}

/// As [`likelihood_ratio`], for a variance. It cannot be negative, which halves the p-value.
pub(super) fn variance_ratio(data: &Data, narrow: &str, wide: &str) -> Result<Option<Test>> {
    let halved = |test: Test| match test.statistic > 1e-5 {
        true => Test {
            p: test.p / 2.0,
            ..test
        },
        false => Test {
            statistic: 0.0,
            p: 1.0,
            ..test
        },
    };
    Ok(likelihood_ratio(data, narrow, wide)?.map(halved))
}

/// Behaviour, whatever the differences between animals: if occasions are alike, an animal's k
/// captures fall on any k of them. First captures come later than that in trap-happy animals, and
/// the statistic is then positive.
pub(super) fn first_captures(data: &Data) -> Option<Test> {
    let tally = data.kept();
    let count = tally.occasions.len() as f64;
    let numbered = (1..).map(f64::from).zip(&tally.occasions);
    let observed: f64 = numbered.map(|(number, at)| number * at.first).sum();
    let expected = tally.sum(|k| (count + 1.0) / (k + 1.0));
    let variance = tally.sum(|k| k * (count - k) * (count + 1.0) / ((k + 1.0).powi(2) * (k + 2.0)));
    let statistic = (observed - expected) / variance.sqrt();
    (variance >= LEAST_VARIANCE).then(|| Test {
        statistic,
        df: None,
        p: 2.0 * normal_cdf(-statistic.abs()),
    })
}

/// Heterogeneity, whatever the effects of time and behaviour: the score test of whether an animal's
/// recaptures go together. It adds up the products of each animal's residuals on two occasions.
pub(super) fn recaptures(data: &Data) -> Option<Test> {
    let occasions = &data.kept().occasions;
    let chances: Vec<f64> = occasions
        .iter()
        .map(|at| at.recaptured() / at.marked().max(1.0))
        .collect();
    // Over the occasions after each: Σc, Σc², Σv and Σ of v·v′ over pairs, with v = c(1 − c).
    let mut later = vec![[0.0; 4]; chances.len()];
    for index in (1..chances.len()).rev() {
        let ([sum, squares, variances, pairs], chance) = (later[index], chances[index]);
        let variance = chance * (1.0 - chance);
        later[index - 1] = [
            sum + chance,
            squares + chance * chance,
            variances + variance,
            pairs + variances * variance,
        ];
    }
    let (mut products, mut variance) = (0.0, 0.0);
    for record in kept(data.histories?) {
        let [expected, mut squares, _, pairs] = later[record.first()];
        let mut residual = -expected;
        for occasion in record.captures().skip(1) {
            residual += 1.0;
            squares += 1.0 - 2.0 * chances[occasion];
        }
        products += record.count() * (residual * residual - squares) / 2.0;
        variance += record.count() * pairs;
    }
    let statistic = products / variance.sqrt();
    (variance >= LEAST_VARIANCE).then(|| Test {
        statistic,
        df: None,
        p: normal_cdf(-statistic),
    })
}
