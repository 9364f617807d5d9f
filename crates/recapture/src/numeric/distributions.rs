//! Tails and quantiles of the continuous distributions, and of the Poisson through the gamma.
//!
//! Quantiles invert the tails with a bracketed solver, so none can hang or land far off.

use std::f64::consts::SQRT_2;

use super::mass::{ln_poisson, ln_two_way};
use super::roots;
use super::special::{LN_ROOT_TWO_PI, logistic};

/// More terms than any series here needs: they take about √shape, and shapes stay under 1e13.
const MAX_TERMS: u32 = 100_000_000;

pub(crate) fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

pub(crate) fn normal_quantile(p: f64) -> f64 {
    let tail = p.min(1.0 - p);
    if tail <= 0.0 {
        return f64::INFINITY.copysign(p - 0.5);
    }
    // Hastings's approximation (Abramowitz and Stegun 26.2.22), then Halley's method.
    let t = (-2.0 * tail.ln()).sqrt();
    let mut z = (2.307_53 + 0.270_61 * t) / (1.0 + t * (0.992_29 + 0.044_81 * t)) - t;
    for _ in 0..3 {
        let step = (normal_cdf(z) - tail) / (-0.5 * z * z - LN_ROOT_TWO_PI).exp();
        z -= step / (1.0 + 0.5 * z * step);
    }
    if p > 0.5 { -z } else { z }
}

/// 1/(b₀ + a₁/(b₁ + a₂/(b₂ + …))) by Lentz's method; `term(k)` gives (aₖ, bₖ).
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let nonzero = |x: f64| if x.abs() < 1e-300 { 1e-300 } else { x };
    let mut value = nonzero(first);
    let (mut c, mut d) = (value, 0.0);
    for k in 1..MAX_TERMS {
        let (a, b) = term(f64::from(k));
        d = 1.0 / nonzero(b + a * d);
        c = nonzero(b + a / c);
        value *= c * d;
        if value.is_nan() || (c * d - 1.0).abs() < 1e-15 {
            break;
        }
    }
    1.0 / value
}

/// P(X ≤ x) and P(X > x) for a gamma variable of scale 1.
fn gamma_tails(x: f64, shape: f64) -> (f64, f64) {
    if x <= 0.0 {
        return (0.0, 1.0);
    }
    if x == f64::INFINITY {
        return (1.0, 0.0);
    }
    let front = ln_poisson(shape, x).exp();
    if x < shape + 1.0 {
        let (mut term, mut sum, mut divisor) = (1.0, 1.0, shape);
        while term > 1e-17 * sum {
            divisor += 1.0;
            term *= x / divisor;
            sum += term;
        }
        (front * sum, 1.0 - front * sum)
    } else {
        let first = x + 1.0 - shape;
        let upper =
            front * shape * continued_fraction(first, |k| (k * (shape - k), first + 2.0 * k));
        (1.0 - upper, upper)
    }
}

/// The quantile of a gamma variable of scale 1.
pub(crate) fn gamma_quantile(p: f64, shape: f64) -> f64 {
    let gap = |x: f64| gamma_tails(x, shape).0 - p;
    let step = 2.0 * shape.sqrt() + 1.0;
    let root = if gap(shape) < 0.0 {
        roots::above(gap, shape, step)
    } else {
        let near = (shape - 4.0 * step).max(0.0);
        roots::between(gap, near, shape).or_else(|| roots::between(gap, 0.0, near))
    };
    root.unwrap_or(f64::NAN)
}

/// P(X > `statistic`) for a χ² variable.
pub(crate) fn chi_square_tail(statistic: f64, df: f64) -> f64 {
    gamma_tails(statistic / 2.0, df / 2.0).1
}

/// P(X ≤ `count`) for a Poisson variable.
pub(crate) fn poisson_at_most(count: f64, mean: f64) -> f64 {
    gamma_tails(mean, count + 1.0).1
}

/// P(X ≥ `count`) for a Poisson variable.
pub(crate) fn poisson_at_least(count: f64, mean: f64) -> f64 {
    if count <= 0.0 {
        1.0
    } else {
        gamma_tails(mean, count).0
    }
}

/// P(X ≤ x) for a beta variable; `complement` is 1 − x, given so that it is not rounded.
fn beta_cdf(x: f64, complement: f64, a: f64, b: f64) -> f64 {
    if x <= 0.0 || complement <= 0.0 {
        return f64::from(u8::from(x > 0.0));
    }
    let lower_tail = |x: f64, complement: f64, a: f64, b: f64| {
        let front = ln_two_way(a, b, x, complement).exp() * b / (a + b);
        front
            * continued_fraction(1.0, |k| {
                let m = (k / 2.0).floor();
                let top = if k == 2.0 * m {
                    m * (b - m)
                } else {
                    -(a + m) * (a + b + m)
                };
                (top * x / ((a + k - 1.0) * (a + k)), 1.0)
            })
    };
    if x < (a + 1.0) / (a + b + 2.0) {
        lower_tail(x, complement, a, b)
    } else {
        1.0 - lower_tail(complement, x, b, a)
    }
}

pub(crate) fn beta_quantile(p: f64, a: f64, b: f64) -> f64 {
    let gap = |log_odds: f64| beta_cdf(logistic(log_odds), logistic(-log_odds), a, b) - p;
    roots::between(gap, -700.0, 700.0).map_or(f64::NAN, logistic)
}

/// P(T > t) for Student's t.
pub(crate) fn t_tail(t: f64, df: f64) -> f64 {
    let both = beta_cdf(df / (df + t * t), 1.0 / (1.0 + df / (t * t)), df / 2.0, 0.5);
    if t > 0.0 {
        both / 2.0
    } else {
        1.0 - both / 2.0
    }
}

/// The t that leaves `tail` (under a half) above it.
pub(crate) fn t_critical(tail: f64, df: f64) -> f64 {
    if df <= 0.0 {
        return f64::NAN;
    }
    roots::above(|t| t_tail(t, df) - tail, 0.0, 2.0).unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn quantiles_match_the_tables() {
        assert_close(normal_quantile(0.975), 1.959_963_984_540_054, 1e-14);
        assert_close(normal_quantile(1e-10), -6.361_340_902_404_056, 1e-13);
        assert_close(t_critical(0.025, 1.0), 12.706_204_736, 1e-9);
        assert_close(t_critical(0.025, 12.0), 2.178_812_830, 1e-9);
        assert_close(2.0 * gamma_quantile(0.95, 0.5), 3.841_458_821, 1e-9);
        assert_close(chi_square_tail(18.307_038_05, 10.0), 0.05, 1e-8);
        assert_close(poisson_at_most(1.0, 2.0), 3.0 * (-2.0f64).exp(), 1e-13);
        assert_close(poisson_at_least(1.0, 2.0), 1.0 - (-2.0f64).exp(), 1e-13);
    }

    #[test]
    fn huge_parameters_reach_their_limits() {
        assert_close(t_critical(0.025, 1e7), 1.959_964_2, 1e-7);
        assert_close(
            beta_quantile(0.975, 2.0, 1e8) * 1e8,
            gamma_quantile(0.975, 2.0),
            1e-6,
        );
        assert_close(
            gamma_quantile(0.975, 1e9) - 1e9,
            1.959_964 * 1e9f64.sqrt(),
            1e-4,
        );
        assert_close(
            beta_quantile(0.025, 5e8, 5e8) - 0.5,
            -0.979_982 / 1e9f64.sqrt(),
            1e-5,
        );
    }
}
