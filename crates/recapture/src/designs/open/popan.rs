//! The POPAN likelihood of first captures, which adds entries and sizes to Cormack–Jolly–Seber.
//!
//! A share b of a super-population of N animals enters just before each occasion. With u the
//! animals first caught on an occasion, and n all those seen:
//!
//! ```text
//! ψ_{j+1} = ψ_j(1 − p_j)s_j + b_{j+1}        Q = 1 − Σ ψp
//! ln L = ln N!/(N − n)! − Σ ln u! + (N − n) ln Q + Σ u ln ψp
//! ```
//!
//! Animals never seen have no measurements, so with a numeric covariate the likelihood is
//! conditional on being seen, Σ u ln ψp − n ln(1 − Q), and N = Σ 1/(1 − Q) over the animals.
//! Schwarz and Arnason (1996); Huggins (1989).

use super::rates::{Links, Rate};
use crate::numeric::special::{ln_factorial, ln_falling, ln_falling_slope, x_ln_y};
use crate::study::Occasion;

pub(super) const NAME: &str = "popan";

/// The chances that a member of the super-population is caught at least once, and never.
pub(super) fn seen_and_unseen(rates: &[Rate]) -> (f64, f64) {
    rates.iter().fold((0.0, 0.0), |(seen, unseen), rate| {
        (
            seen + rate.unmarked * rate.capture,
            unseen + rate.entry * rate.miss * rate.never_again,
        )
    })
}

/// The log-likelihood of the first captures of animals that share `rates`, and its slope in the
/// log of `never_seen`, which is N − n, or `None` to condition on being seen. Adds its other slopes
/// to `slopes`.
pub(super) fn log_likelihood(
    counts: &[Occasion],
    rates: &[Rate],
    never_seen: Option<f64>,
    slopes: &mut Links,
) -> (f64, f64) {
    let animals: f64 = counts.iter().map(|row| row.unmarked()).sum();
    let (seen, unseen) = seen_and_unseen(rates);
    let Some(never_seen) = never_seen else {
        let total = first_captures(counts, rates, -animals / seen, slopes);
        return (total - x_ln_y(animals, seen), 0.0);
    };
    let ln_unseen = if seen < 0.5 {
        (-seen).ln_1p()
    } else {
        unseen.ln()
    };
    let size = animals + never_seen;
    let orders: f64 = counts.iter().map(|row| ln_factorial(row.unmarked())).sum();
    let total = ln_falling(size, animals) - orders
        + never_seen * ln_unseen
        + first_captures(counts, rates, -never_seen / unseen, slopes);
    let slope = never_seen * (ln_falling_slope(size, animals) + ln_unseen);
    (total, slope)
}

/// Σ u ln ψp. Adds its slopes, and those of a term whose slope in Σ ψp is `by_seen`.
fn first_captures(counts: &[Occasion], rates: &[Rate], by_seen: f64, slopes: &mut Links) -> f64 {
    let mut total = 0.0;
    // The slope in the next occasion's ψ, which is also that in its b.
    let mut by_unmarked = 0.0;
    let mut by_all_entries = 0.0;
    for (index, (row, rate)) in counts.iter().zip(rates).enumerate().rev() {
        let first_caught = rate.unmarked * rate.capture;
        total += x_ln_y(row.unmarked(), first_caught);
        let onward = by_unmarked * rate.slips_through();
        slopes.survival[index] += rate.survival_slope * onward * rate.unmarked;
        slopes.capture[index] +=
            (row.unmarked() + by_seen * first_caught) * rate.miss - onward * first_caught;
        by_unmarked = row.unmarked() / rate.unmarked + by_seen * rate.capture + onward;
        slopes.entry[index] += by_unmarked * rate.entry;
        by_all_entries += by_unmarked * rate.entry;
    }
    for (slope, rate) in slopes.entry.iter_mut().zip(rates) {
        *slope -= by_all_entries * rate.entry;
    }
    total
}
