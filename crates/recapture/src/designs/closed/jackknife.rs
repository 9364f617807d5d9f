//! The jackknife of order K: a weighted sum of the capture frequencies.
//!
//! ```text
//! N = Σ aₖ fₖ        var N = Σ aₖ² fₖ − N
//! aₖ = 1 − (−1)ᵏ hₖ(t − K, …, t − k) / [t(t − 1)…(t − k + 1)]
//! ```
//!
//! hₖ is the sum of all products of k of its arguments, repeats allowed. This equals the usual
//! alternating sum, which cancels badly when t is large. Source: Burnham and Overton (1979).

use super::data::Data;
use super::estimation::Estimation;
use super::tally::Tally;
use crate::Result;
use crate::analysis::SIGNIFICANCE;
use crate::numeric::distributions::chi_square_tail;

pub(super) const MAX_ORDER: u64 = 10;
const MAX_CHOSEN_ORDER: usize = 5;

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let tally = data.kept();
    let order = match data.settings.order {
        Some(order) if order as f64 > tally.trials() => {
            return Ok(Estimation::not_estimable(
                "--order is above the number of occasions",
            ));
        }
        Some(order) => order as f64,
        None => choose_order(tally),
    };
    let (lower, share) = (order.floor() as usize, order.fract());
    let weight = |times: f64| {
        let of_order = |order| weight(order, times as usize, tally.trials());
        match share > 0.0 {
            true => (1.0 - share) * of_order(lower) + share * of_order(lower + 1),
            false => of_order(lower),
        }
    };
    let size = tally.sum(weight);
    let fit = Estimation::new(size + data.lost(), tally.sum(|k| weight(k).powi(2)) - size);
    let decimals = if share > 0.0 { 2 } else { 0 };
    Ok(fit.labelled(format!("order {order:.decimals$}")))
}

fn weight(order: usize, times: usize, trials: f64) -> f64 {
    if times > order {
        return 1.0;
    }
    let mut sums = [0.0; MAX_ORDER as usize + 1];
    sums[0] = 1.0;
    for step in times..=order {
        for degree in 1..=times {
            sums[degree] += sums[degree - 1] * (trials - step as f64);
        }
    }
    let divisor: f64 = (0..times).map(|step| step as f64 - trials).product();
    1.0 - sums[times] / divisor
}

/// The order at which the next would stop making a significant difference, interpolated.
fn choose_order(tally: &Tally) -> f64 {
    let highest = MAX_CHOSEN_ORDER.min(tally.trials() as usize - 1);
    let mut previous = None;
    for order in 1..highest {
        let p = next_order_p(tally, order);
        if p > SIGNIFICANCE {
            let shortfall = |before: f64| (p - SIGNIFICANCE) / (p - before);
            return order as f64 - previous.map_or(0.0, shortfall);
        }
        previous = Some(p);
    }
    highest as f64
}

fn next_order_p(tally: &Tally, order: usize) -> f64 {
    let change = |times: f64| {
        let of_order = |order| weight(order, times as usize, tally.trials());
        of_order(order + 1) - of_order(order)
    };
    let (total, seen) = (tally.sum(change), tally.seen);
    let squares = tally.sum(|times| (change(times) - total / seen).powi(2));
    match total * total * (seen - 1.0) / (seen * squares) {
        statistic if statistic.is_nan() => 1.0,
        f64::INFINITY => 0.0,
        statistic => chi_square_tail(statistic, 1.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn the_weights_are_burnham_and_overtons_polynomials() {
        for t in [6.0f64, 1000.0] {
            assert_close(weight(1, 1, t), 1.0 + (t - 1.0) / t, 1e-14);
            assert_close(weight(5, 1, t), 1.0 + (5.0 * t - 15.0) / t, 1e-14);
            let second = (3.0 * t * t - 15.0 * t + 19.0) / (t * (t - 1.0));
            assert_close(weight(3, 2, t), 1.0 - second, 1e-13);
            let third = (t - 3.0).powi(3) / (t * (t - 1.0) * (t - 2.0));
            assert_close(weight(3, 3, t), 1.0 + third, 1e-14);
        }
    }
}
