//! Whether the recaptures behave as those of a closed, well-mixed population would.

use super::dispersion::{Dispersion, Plain};
use super::estimators::{BetaBinomial, ZeroInflated};
use super::{Census, likelihood};
use crate::numeric::distributions::chi_square_tail;
use crate::numeric::mass::Hypergeometric;
use crate::task::Task;
use crate::{Check, ModelFit, Outcome};

/// Neighbouring samples are added up until the variance of their recaptures reaches this, without
/// which Pearson's statistic is not χ².
const LEAST_VARIANCE: f64 = 1.5;

/// The fewest samples that can show a bend or a scatter.
const LEAST_SAMPLES: usize = 3;

/// Adds the checks, and the comparison by AIC if one of the wider likelihoods was asked for.
pub(super) fn add(outcome: &mut Outcome, census: &Census, task: &Task) {
    let size = likelihood::maximum(census);
    outcome.checks.extend(goodness_of_fit(census, size));
    if census.samples < LEAST_SAMPLES {
        return;
    }
    outcome.checks.extend(linearity(census, size));
    let mut fits = [
        fit::<Plain>(census, "binomial-mle", 1),
        fit::<BetaBinomial>(census, "beta-binomial", 2),
        fit::<ZeroInflated>(census, "zero-inflated", 2),
    ];
    outcome.checks.extend(against_plain(
        "overdispersion",
        &fits[0],
        &fits[1],
        "The share marked varies between samples no more than chance explains",
        "The share marked varies between samples more than chance explains: animals may be caught \
         in schools, or marks not mixed. The interval is too narrow; use --method beta-binomial",
    ));
    if census.informative().any(|sample| sample.recaptured() == 0) {
        outcome.checks.extend(against_plain(
            "zero-inflation",
            &fits[0],
            &fits[2],
            "Samples without a recapture are no more common than expected",
            "Too many samples have no recapture: some may have missed the marked animals' area, or \
             not been checked for marks. See --method zero-inflated",
        ));
    }
    if outcome.checks.iter().any(Check::failed) {
        outcome.warn("poor-fit", "The recaptures do not behave as the method assumes, so the estimate may be biased and its interval too narrow. See the checks.");
    }
    if task.wants("beta-binomial") || task.wants("zero-inflated") {
        let aic = |fit: &ModelFit| fit.aic.unwrap_or(f64::INFINITY);
        fits.sort_by(|one, other| aic(one).total_cmp(&aic(other)));
        outcome.models.extend(fits);
    }
}

fn urns<'a>(
    census: &Census<'a>,
    population: f64,
) -> impl Iterator<Item = (Hypergeometric, f64)> + Clone + use<'a> {
    let urns = census.informative().map(move |sample| {
        let (marked, caught, recaptured) = sample.counts();
        (
            Hypergeometric {
                population,
                marked,
                caught,
            },
            recaptured,
        )
    });
    urns.filter(|(urn, _)| urn.variance() > 0.0)
}

/// Pearson's Σ(R − E)²/var R.
fn goodness_of_fit(census: &Census, size: f64) -> Option<Check> {
    let mut groups: Vec<(f64, f64)> = Vec::new();
    for (urn, recaptured) in urns(census, size) {
        let (excess, variance) = groups
            .pop_if(|group| group.1 < LEAST_VARIANCE)
            .unwrap_or_default();
        groups.push((excess + recaptured - urn.mean(), variance + urn.variance()));
    }
    if let Some(rest) = groups.pop_if(|group| group.1 < LEAST_VARIANCE) {
        let last = groups.last_mut()?;
        *last = (last.0 + rest.0, last.1 + rest.1);
    }
    let df = Some(groups.len() as f64 - 1.0).filter(|df| *df >= 1.0)?;
    let statistic = groups
        .iter()
        .map(|(excess, variance)| excess * excess / variance)
        .sum();
    Some(Check::new(
        "goodness-of-fit",
        statistic,
        Some(df),
        chi_square_tail(statistic, df),
        "The recaptures are as a closed, well-mixed population would give",
        "The recaptures are not as a closed, well-mixed population would give: compare them with those expected",
    ))
}

/// The score test of b = 0 in E(R) = exp(bM)·CM/N: whether R/C against M bends.
fn linearity(census: &Census, size: f64) -> Option<Check> {
    let urns = urns(census, size);
    let weight = |urn: Hypergeometric| urn.mean().powi(2) / urn.variance();
    let total = |term: &dyn Fn(Hypergeometric, f64) -> f64| -> f64 {
        urns.clone().map(|(urn, r)| term(urn, r)).sum()
    };
    let centre = total(&|urn, _| weight(urn) * urn.marked) / total(&|urn, _| weight(urn));
    let score =
        total(&|urn, r| (urn.marked - centre) * urn.mean() / urn.variance() * (r - urn.mean()));
    let information = total(&|urn, _| weight(urn) * (urn.marked - centre).powi(2));
    let marks_vary = urns
        .clone()
        .zip(urns.clone().skip(1))
        .any(|(one, next)| one.0.marked != next.0.marked);
    let statistic = score * score / information;
    let failed = if score < 0.0 {
        "The share marked rises more slowly than the marks at large: this suggests recruitment, lost \
         marks, trap-happy animals or unequal catchability"
    } else {
        "The share marked rises faster than the marks at large: this suggests trap-shy animals, marks \
         that mixed in slowly, or unmarked animals leaving"
    };
    let passed = "The share marked rises in step with the marks at large";
    marks_vary.then(|| {
        Check::new(
            "linearity",
            statistic,
            Some(1.0),
            chi_square_tail(statistic, 1.0),
            passed,
            failed,
        )
    })
}

fn fit<M: Dispersion>(census: &Census, method: &str, parameters: usize) -> ModelFit {
    let size = M::maximum(census);
    ModelFit {
        estimate: Some(size).filter(|size| size.is_finite()),
        ..ModelFit::new(method, parameters, M::profile(census, size))
    }
}

/// The likelihood ratio test. The extra parameter cannot be negative, which halves the p-value.
fn against_plain(
    name: &str,
    plain: &ModelFit,
    wider: &ModelFit,
    passed: &str,
    failed: &str,
) -> Option<Check> {
    let statistic = (2.0 * (wider.log_likelihood? - plain.log_likelihood?)).max(0.0);
    let p = if statistic < 1e-9 {
        1.0
    } else {
        chi_square_tail(statistic, 1.0) / 2.0
    };
    Some(Check::new(name, statistic, Some(1.0), p, passed, failed))
}
