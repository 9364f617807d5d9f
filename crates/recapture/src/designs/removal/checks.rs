//! The test of constant catchability, and the reasons to distrust a removal estimate.

use super::depletion::require_counts;
use super::{leslie, zippin};
use crate::numeric::distributions::{chi_square_tail, t_tail};
use crate::study::Passes;
use crate::task::Task;
use crate::{Check, Outcome, Quantity, Status};

const NAME: &str = "constant-catchability";
const PASSED: &str = "The catches fit the same catchability on every pass";
const FAILED: &str = "Catchability changed between passes: the estimate may be far off, and is \
                      too low if the animals left were harder to catch";

/// Passes are added together until they are expected to catch this many.
const FEWEST_EXPECTED: f64 = 2.0;

/// Each pass's expected share of the total catch under one catchability, as a number of animals.
pub(super) fn expected_catches(passes: &Passes) -> Vec<f64> {
    let rate = zippin::catchability(passes.iter());
    let caught_by = |effort: f64| match rate {
        Some(rate) if effort > 0.0 => -(-rate * effort).exp_m1(),
        _ => effort,
    };
    let scale = passes.total() / caught_by(passes.efforts().iter().sum());
    (passes.iter())
        .map(|pass| caught_by(pass.effort_before + pass.effort) - caught_by(pass.effort_before))
        .map(|share| scale * share)
        .collect()
}

/// `None` if the passes or the catches are too few for a test.
pub(super) fn constant_catchability(passes: &Passes) -> Option<Check> {
    if require_counts(passes).is_ok() {
        pearson(passes)
    } else {
        curvature(passes)
    }
}

/// Pearson's statistic for one catchability, and the number of cells that it has.
fn misfit(passes: &Passes) -> (f64, f64) {
    let mut cells: Vec<(f64, f64)> = Vec::new();
    for (&caught, expected) in passes.catches().iter().zip(expected_catches(passes)).rev() {
        match cells.last_mut() {
            Some(cell) if cell.1 < FEWEST_EXPECTED => *cell = (cell.0 + caught, cell.1 + expected),
            _ => cells.push((caught, expected)),
        }
    }
    let term = |&(caught, expected): &(f64, f64)| (caught - expected).powi(2) / expected;
    (cells.iter().map(term).sum(), cells.len() as f64)
}

fn pearson(passes: &Passes) -> Option<Check> {
    let (statistic, cells) = misfit(passes);
    let df = cells - 2.0;
    (df > 0.0 && statistic.is_finite()).then(|| {
        let p = chi_square_tail(statistic, df);
        Check::new(NAME, statistic, Some(df), p, PASSED, FAILED)
    })
}

/// A t test of a squared term in Leslie's line, for catches that have no known variance.
pub(super) fn curvature(passes: &Passes) -> Option<Check> {
    let line = leslie::line(passes).ok()?;
    let offsets = || passes.iter().map(|pass| pass.caught_before - line.mean_x);
    let skew = offsets().map(|x| x.powi(3)).sum::<f64>() / line.spread;
    let bends = || offsets().map(|x| x * x - skew * x - line.spread / line.count);
    let residuals =
        (passes.iter()).map(|pass| pass.caught / pass.effort - line.at(pass.caught_before));
    let product: f64 = bends().zip(residuals).map(|(bend, y)| bend * y).sum();
    let along = product / bends().map(|bend| bend * bend).sum::<f64>().sqrt();
    let df = line.count - 3.0;
    let statistic = along / ((line.scatter * (df + 1.0) - along * along) / df).sqrt();
    let has_scatter = line.scatter.sqrt() > 1e-12 * line.mean_y;
    (df > 0.0 && has_scatter && statistic.is_finite()).then(|| {
        let p = 2.0 * t_tail(statistic.abs(), df);
        Check::new(NAME, statistic, Some(df), p, PASSED, FAILED)
    })
}

/// Whether the catch per effort fell over the passes.
pub(super) fn is_depleted(passes: &Passes) -> bool {
    zippin::catchability(passes.iter()).is_some()
}

/// Whether the catches are further from falling than chance allows in a population of any size.
/// The likelihood then favours huge sizes only because the model is false.
pub(super) fn defy_depletion(passes: &Passes) -> bool {
    if require_counts(passes).is_err() || is_depleted(passes) {
        return false;
    }
    let (statistic, cells) = misfit(passes);
    cells > 1.0 && statistic.is_finite() && chi_square_tail(statistic, cells - 1.0) < 0.05
}

/// The messages hold no figures, so that many sites with one fault share one line.
pub(super) fn warn(passes: &Passes, task: &Task, outcome: &mut Outcome) {
    if let Some((code, message)) = shortcoming(passes, outcome) {
        outcome.warn(code, message);
    }
    if outcome.checks.iter().any(Check::failed) {
        outcome.warn(
            "changing-catchability",
            "The catches do not fit one catchability, so the interval may miss the truth.",
        );
    }
    let rows = || outcome.estimates.iter();
    let ignores_effort = rows().any(|row| row.quantity == Quantity::Capture);
    let is_below_catch = rows().any(|row| {
        let is_size = row.quantity == Quantity::Size && row.status == Status::Ok;
        let is_wanted = task.methods_chosen || row.method == outcome.recommended;
        is_size && is_wanted && row.estimate < Some(passes.total())
    });
    if ignores_effort && passes.effort_ratio() > 1.0 {
        outcome.warn(
            "unequal-effort",
            "The effort differed a little between passes. Only gould-pollock, leslie and delury \
             allow for that.",
        );
    }
    if is_below_catch {
        outcome.warn(
            "below-catch",
            "A regression puts the population below the catch, which cannot be. Take the catch \
             as its estimate.",
        );
    }
}

fn shortcoming(passes: &Passes, outcome: &Outcome) -> Option<(&'static str, &'static str)> {
    let is_open_ended = |row: &crate::Estimate| row.lower.is_some() && row.upper.is_none();
    Some(if passes.total() == 0.0 {
        (
            "no-catch",
            "Nothing was caught: either no animals were there, or they could not be caught.",
        )
    } else if passes.count() < 2.0 {
        (
            "one-pass",
            "One pass gives only the least that the population can be. Make at least two.",
        )
    } else if !is_depleted(passes) {
        (
            "no-depletion",
            "There was no depletion: the catches did not fall, so they cannot say how many are \
             left. Do not report a finite estimate, such as carle-strub's. Make more passes, or \
             mark and recapture.",
        )
    } else if passes.catches()[0] == passes.total() {
        (
            "first-pass-only",
            "Only the first pass caught anything. The estimate is that catch, which is right \
             unless the other animals hid or left.",
        )
    } else if outcome.estimates.first().is_some_and(is_open_ended)
        && outcome.population().is_none_or(is_open_ended)
    {
        (
            "weak-depletion",
            "The catches fell too little to set an upper limit, and the estimate may be far too \
             low. More passes would help.",
        )
    } else {
        return None;
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn catches_that_fall_exactly_fit_exactly() {
        let passes = Passes::with_effort(&[(512.0, 1.0), (384.0, 2.0), (64.0, 1.0)]).unwrap();
        for (expected, &caught) in expected_catches(&passes).into_iter().zip(passes.catches()) {
            assert_close(expected, caught, 1e-12);
        }
    }

    #[test]
    fn a_long_tail_fails_and_two_passes_cannot_be_tested() {
        let test = |catches: &[u64]| constant_catchability(&Passes::new(catches).unwrap());
        let check = test(&[200, 40, 35, 30]).unwrap();
        assert!(check.failed() && check.df == Some(2.0));
        assert_eq!([test(&[200, 40]), test(&[4, 2, 0])], [None, None]);
    }

    #[test]
    fn weights_are_tested_for_a_bend() {
        let weights = [50.5, 21.0, 12.5, 9.0, 8.0, 6.5].map(|weight| (weight, 1.0));
        let check = constant_catchability(&Passes::with_effort(&weights).unwrap()).unwrap();
        // R: summary(lm(y ~ x + I(x^2))).
        assert_close(check.statistic.unwrap(), 16.797_048, 1e-6);
    }
}
