//! Special functions, distributions, roots and random draws, accurate for populations up to 1e15.

pub(crate) mod cholesky;
pub(crate) mod distributions;
pub(crate) mod mass;
pub(crate) mod nonnegative;
pub(crate) mod optimise;
pub(crate) mod random;
pub(crate) mod roots;
pub(crate) mod special;

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// The mean and the sample standard deviation.
pub(crate) fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0)).sqrt())
}

/// Asserts that `got` is within the relative tolerance of `wanted`.
#[cfg(test)]
#[track_caller]
pub(crate) fn assert_close(got: f64, wanted: f64, tolerance: f64) {
    assert!(
        (got - wanted).abs() <= tolerance * wanted.abs(),
        "got {got}, wanted {wanted}"
    );
}

/// A seeded configuration for property tests.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1938),
        failure_persistence: None,
        ..Default::default()
    }
}
