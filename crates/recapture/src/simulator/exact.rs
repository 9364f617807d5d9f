//! The figures of endless replicates, by summing over the outcomes of a study.

use crate::definition::Answer;

/// The moments of the finite estimates, and the coverage if the answers have limits. Each outcome
/// comes with its chance.
pub(crate) fn figures(outcomes: &[(f64, Answer)], truth: f64) -> Vec<(&'static str, f64)> {
    let chance_that = |happens: &dyn Fn(&Answer) -> bool| {
        let chosen = outcomes.iter().filter(|(_, answer)| happens(answer));
        chosen.fold(0.0, |total, (chance, _)| total + chance)
    };
    let defined = chance_that(&|answer| answer.estimate.is_finite());
    let average = |term: &dyn Fn(f64) -> f64| {
        let finite = outcomes.iter().filter(|(_, one)| one.estimate.is_finite());
        let terms = finite.map(|(chance, answer)| chance * term(answer.estimate));
        terms.sum::<f64>() / defined
    };
    let mean = average(&|size| size);
    let spread = |centre: f64| average(&|size| (size - centre).powi(2)).sqrt();
    let covered = chance_that(&|one| (one.limits.lower..=one.limits.upper).contains(&truth));
    vec![
        ("exact_mean", mean),
        ("exact_sd", spread(mean)),
        ("exact_relative_bias", mean / truth - 1.0),
        ("exact_rmse", spread(truth)),
        (
            "exact_undefined",
            chance_that(&|answer| !answer.estimate.is_finite()),
        ),
        (
            "exact_coverage",
            covered / chance_that(&|answer| answer.limits.exist()),
        ),
    ]
}
