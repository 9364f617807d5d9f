//! Model Mtb by full likelihood: each occasion has its own chance of first capture, and having been
//! caught multiplies the odds by one `ratio`.
//!
//! ```text
//! ln C(N, S) + Σⱼ [uⱼ ln pⱼ + (Uⱼ − uⱼ) ln(1 − pⱼ) + mⱼ ln cⱼ + (Mⱼ − mⱼ) ln(1 − cⱼ)]
//! ```
//!
//! Uⱼ and Mⱼ are the unmarked and marked animals at large, and uⱼ and mⱼ those caught. Given N and
//! the ratio, each occasion's odds solve a quadratic. After Chao, Chu and Hsu (2000), whose ratio is
//! of chances, not of odds.

use super::classes::Class;
use super::data::Data;
use super::estimation::{Estimation, NO_RECAPTURES};
use super::methods::MT;
use super::tally::{Occasion, Tally};
use crate::inference::{Failure, Profile};
use crate::numeric::roots;
use crate::numeric::special::{ln_choose, ln_falling_slope, x_ln_y};
use crate::{ModelFit, Result};

/// The logarithm of the ratio is held within this distance of 0.
const MAX_RESPONSE: f64 = 40.0;
/// The odds that stand for certain capture.
const CERTAIN: f64 = 1e100;

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let Some(start) = data.fit(MT)?.size.estimate() else {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    };
    let tally = data.all.clone();
    let found = Profile::maximise(move |size| profile(&tally, size), data.all.seen, start);
    let Some((profile, size, variance)) = found else {
        return Ok(Failure::NOT_CONVERGED.into());
    };
    let tally = &data.all;
    let mut fit =
        Estimation::unbounded("a response to capture cannot be told from an effect of time");
    if size.is_finite() {
        let ratio = best_ratio(tally, size);
        let chances = |factor: f64| {
            let odds = tally
                .occasions
                .iter()
                .map(|at| factor * odds(at, size, ratio));
            odds.map(|odds| odds / (1.0 + odds)).collect()
        };
        fit = Estimation::new(size, variance);
        fit.classes = vec![Class::new(size, chances(1.0)).responding(chances(ratio))];
    }
    fit.model = Some(ModelFit::new(
        "",
        tally.occasions.len() + 2,
        profile.supremum(),
    ));
    fit.profile = Some(profile);
    Ok(fit)
}

/// The odds of first capture at which the expected catch is the observed one.
fn odds(at: &Occasion, size: f64, ratio: f64) -> f64 {
    let (unmarked, marked) = (size - at.seen_before, at.marked());
    let square = ratio * (unmarked + marked - at.caught);
    let linear = (unmarked - at.caught) + ratio * (marked - at.caught);
    let root = (linear * linear + 4.0 * square * at.caught).sqrt();
    if at.caught == 0.0 {
        0.0
    } else if square <= 0.0 {
        CERTAIN
    } else if linear > 0.0 {
        2.0 * at.caught / (linear + root)
    } else {
        (root - linear) / (2.0 * square)
    }
}

/// The ratio at which the expected recaptures are those observed.
fn best_ratio(tally: &Tally, size: f64) -> f64 {
    let excess = |response: f64| {
        let ratio = response.exp();
        tally.total(|at| {
            let again = ratio * odds(at, size, ratio);
            at.recaptured() - at.marked() * again / (1.0 + again)
        })
    };
    let ends = [-MAX_RESPONSE, MAX_RESPONSE].map(|response| (response, excess(response)));
    let root = roots::bracketed(excess, ends[0], ends[1], 1e-12);
    root.unwrap_or(MAX_RESPONSE.copysign(ends[0].1 - 1e-9))
        .exp()
}

fn log_likelihood(tally: &Tally, size: f64, ratio: f64) -> f64 {
    let binomial = |hits: f64, trials: f64, odds: f64| {
        x_ln_y(hits, odds / (1.0 + odds)) - (trials - hits) * odds.ln_1p()
    };
    let of_occasion = |at: &Occasion| {
        let odds = odds(at, size, ratio);
        binomial(at.first, size - at.seen_before, odds)
            + binomial(at.recaptured(), at.marked(), ratio * odds)
    };
    ln_choose(size, tally.seen) + tally.total(of_occasion)
}

/// The largest log-likelihood at this size, and its slope.
fn profile(tally: &Tally, size: f64) -> (f64, f64) {
    let ratio = best_ratio(tally, size);
    let hazard = tally.total(|at| odds(at, size, ratio).ln_1p());
    (
        log_likelihood(tally, size, ratio),
        ln_falling_slope(size, tally.seen) - hazard,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designs::closed::mt;
    use crate::numeric::assert_close;
    use crate::study::Histories;

    #[test]
    fn the_profile_is_the_top_over_the_ratio_and_holds_mt() {
        let mut histories = Histories::new(3).unwrap();
        for (bits, count) in [(1, 9.0), (2, -4.0), (3, 5.0), (4, 3.0), (6, 2.0), (7, 4.0)] {
            histories.push_bits(&[bits], count).unwrap();
        }
        let tally = Tally::of_records(histories.records(), 3);
        let without = mt::of_tally(&tally).profile.unwrap();
        assert_close(log_likelihood(&tally, 40.0, 1.0), without.at(40.0), 1e-12);
        let ((top, slope), ratio) = (profile(&tally, 40.0), best_ratio(&tally, 40.0));
        assert!(
            [0.999, 1.001]
                .iter()
                .all(|by| log_likelihood(&tally, 40.0, by * ratio) < top)
        );
        let difference = (profile(&tally, 40.0001).0 - profile(&tally, 39.9999).0) / 2e-4;
        assert_close(slope, difference, 1e-6);
    }
}
