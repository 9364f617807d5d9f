//! The gamma function and its relatives, in forms that do not cancel when N is huge.

/// ln √(2π).
pub(super) const LN_ROOT_TWO_PI: f64 = 0.918_938_533_204_672_8;

/// From here on the asymptotic series below are accurate to the last digit.
const ASYMPTOTIC: f64 = 15.0;

pub(crate) fn ln_gamma(x: f64) -> f64 {
    libm::lgamma(x)
}

/// ln n!, for any real n ≥ 0.
pub(crate) fn ln_factorial(n: f64) -> f64 {
    ln_gamma(n + 1.0)
}

/// ln n! less Stirling's formula, (n + ½) ln n − n + ln √(2π), for n > 0.
pub(super) fn stirling_error(n: f64) -> f64 {
    if n < ASYMPTOTIC {
        return ln_factorial(n) - (n + 0.5) * n.ln() + n - LN_ROOT_TWO_PI;
    }
    let x = 1.0 / (n * n);
    (1.0 / 12.0 - x * (1.0 / 360.0 - x * (1.0 / 1260.0 - x * (1.0 / 1680.0 - x / 1188.0)))) / n
}

/// ln n!/(n − k)!, for real n ≥ k ≥ 0. A difference of `ln_gamma`s is off by 5e-3 at n = 1e12.
pub(crate) fn ln_falling(n: f64, k: f64) -> f64 {
    if n - k < ASYMPTOTIC {
        return ln_factorial(n) - ln_factorial(n - k);
    }
    k * n.ln() + ln_falling_share(n, k)
}

/// ln n!/((n − k)! nᵏ): the log of the chance that k draws with replacement from n all differ.
pub(crate) fn ln_falling_share(n: f64, k: f64) -> f64 {
    let rest = n - k;
    if rest < ASYMPTOTIC {
        return ln_factorial(n) - ln_factorial(rest) - x_ln_y(k, n);
    }
    // −(rest + ½) ln(1 − k/n) − k, with the part that cancels taken out in `divergence`.
    -divergence(rest, n) - 0.5 * (-k / n).ln_1p() + stirling_error(n) - stirling_error(rest)
}

/// x ln(x/mean) + mean − x, without cancellation when x is near its mean (Loader 2000).
pub(crate) fn divergence(x: f64, mean: f64) -> f64 {
    let ratio = (x - mean) / (x + mean);
    if ratio.is_nan() || ratio.abs() >= 0.1 {
        return x_ln_y(x, x / mean) + mean - x;
    }
    let mut sum = (x - mean) * ratio;
    let mut power = 2.0 * x * ratio;
    for odd in (3..40).step_by(2) {
        power *= ratio * ratio;
        let next = sum + power / f64::from(odd);
        if next == sum {
            break;
        }
        sum = next;
    }
    sum
}

/// ln of the binomial coefficient, for real n ≥ k ≥ 0.
pub(crate) fn ln_choose(n: f64, k: f64) -> f64 {
    let k = k.min(n - k);
    ln_falling(n, k) - ln_factorial(k)
}

/// The derivative in n of [`ln_falling`]: ψ(n + 1) − ψ(n − k + 1), or Σ 1/(n − j) for j < k.
pub(crate) fn ln_falling_slope(n: f64, k: f64) -> f64 {
    // ψ(x) = ln x − remainder(x) once x is large; smaller ones are shifted up.
    let remainder = |x: f64| {
        let y = 1.0 / (x * x);
        0.5 / x + y * (1.0 / 12.0 - y * (1.0 / 120.0 - y * (1.0 / 252.0 - y / 240.0)))
    };
    let (mut low, mut sum) = (n - k + 1.0, 0.0);
    while low < ASYMPTOTIC {
        sum += k / (low * (low + k));
        low += 1.0;
    }
    sum + (k / low).ln_1p() + remainder(low) - remainder(low + k)
}

/// Minus the second derivative in n of [`ln_falling`]: Σ 1/(n − j)² for j < k.
pub(crate) fn ln_falling_curvature(n: f64, k: f64) -> f64 {
    // ψ′(x) = 1/x + remainder(x) once x is large.
    let remainder = |x: f64| {
        let y = 1.0 / (x * x);
        y * (0.5 + (1.0 / 6.0 - y * (1.0 / 30.0 - y * (1.0 / 42.0 - y / 30.0))) / x)
    };
    let (mut low, mut sum) = (n - k + 1.0, 0.0);
    while low < ASYMPTOTIC {
        sum += low.powi(-2) - (low + k).powi(-2);
        low += 1.0;
    }
    sum + k / (low * (low + k)) + remainder(low) - remainder(low + k)
}

/// x ln y, with 0 ln 0 = 0.
pub(crate) fn x_ln_y(x: f64, y: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x * y.ln() }
}

/// 1/(1 + e⁻ˣ).
pub(crate) fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

/// ln p/(1 − p).
pub(crate) fn logit(p: f64) -> f64 {
    (p / (1.0 - p)).ln()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn falling_factorials_and_their_derivatives_match_direct_sums() {
        for n in [7.0, 20.5, 1000.0, 1e9, 1e12, 1e15] {
            for k in [1, 3, 7, 500].into_iter().filter(|&k| f64::from(k) <= n) {
                let sum = |term: &dyn Fn(f64) -> f64| (0..k).map(|j| term(f64::from(j))).sum();
                let k = f64::from(k);
                assert_close(ln_falling(n, k), sum(&|j| (n - j).ln()), 1e-13);
                assert_close(ln_falling_slope(n, k), sum(&|j| 1.0 / (n - j)), 1e-11);
                assert_close(
                    ln_falling_curvature(n, k),
                    sum(&|j| (n - j).powi(-2)),
                    1e-10,
                );
                if k > 1.0 {
                    assert_close(ln_falling_share(n, k), sum(&|j| (-j / n).ln_1p()), 1e-10);
                }
            }
        }
    }
}
