//! `--odds-ratio`: the estimates if the interaction of all the lists were ψ, and not 1.
//!
//! That interaction is a ratio of all the table's cells, in which the unseen stand above the line
//! for an even number of lists and below it for an odd. No data bear on it, so the fit to those seen
//! stays as it is, and the unseen are multiplied or divided by ψ.

use super::{bayes_average, loglinear, search, sparse};
use crate::interval::Level;
use crate::{Estimate, Outcome, Quantity, words};

/// The methods whose models are log-linear, and so take that interaction to be 1.
const LOG_LINEAR: [&str; 4] = [
    loglinear::NAME,
    search::NAME,
    sparse::NAME,
    bayes_average::NAME,
];

pub(super) fn apply(ratio: f64, lists: usize, level: Level, outcome: &mut Outcome) {
    let factor = if lists.is_multiple_of(2) {
        ratio
    } else {
        ratio.recip()
    };
    let seen = outcome.seen.unwrap_or_default();
    let usual = outcome.population().and_then(|row| row.estimate);
    let moved = |size: f64| seen + factor * (size - seen);
    let mut others = Vec::new();
    for row in &mut outcome.estimates {
        if !LOG_LINEAR.contains(&row.method.as_str()) {
            others.push(row.method.clone());
        } else if row.quantity == Quantity::Size {
            rescale(row, seen, factor, level);
        }
    }
    others.dedup();
    for fit in outcome
        .models
        .iter_mut()
        .filter(|fit| LOG_LINEAR.contains(&fit.method.as_str()))
    {
        fit.estimate = fit.estimate.map(moved);
    }
    // Curves over the size were drawn for a ratio of 1.
    outcome.tables.retain(|table| table.title.is_some());
    let what = match lists {
        2 => "The odds ratio between the two lists".to_owned(),
        _ => format!("The interaction of all {lists} lists, as a ratio of odds ratios,"),
    };
    let mut note = format!("{what} is taken to be {ratio}, which no data can check.");
    if let Some(usual) = usual.filter(|_| !others.contains(&outcome.recommended)) {
        note += &format!(" With the usual 1, the estimate is {}.", words::size(usual));
    }
    outcome.notes.push(note);
    if !others.is_empty() {
        let message = format!("--odds-ratio has no effect on {}.", words::either(&others));
        outcome.warn("unused-option", message);
    }
}

/// The number unseen scatters about its mean m as a Poisson count, with a relative variance of 1/m.
/// That part of the error changes with the mean, and the rest keeps its relative size.
fn rescale(row: &mut Estimate, seen: f64, factor: f64, level: Level) {
    let unseen = row.estimate.map_or(0.0, |size| size - seen);
    let added = if unseen > 0.0 {
        (1.0 / factor - 1.0) / unseen
    } else {
        0.0
    };
    let limit = |limit: f64| {
        let excess = limit - seen;
        if unseen <= 0.0 || excess <= 0.0 {
            return seen + factor * excess.max(0.0);
        }
        let distance = (excess / unseen).ln();
        // With fewer than one expected the logarithm is no guide, so the change is bounded.
        let square = distance * distance;
        let square = (square + level.z().powi(2) * added.min(1.0)).max(square / 4.0);
        seen + factor * unseen * square.sqrt().copysign(distance).exp()
    };
    (row.lower, row.upper) = (row.lower.map(limit), row.upper.map(limit));
    let variance = |se: f64| (se * se + added * unseen * unseen).max(se * se / 4.0);
    row.se = row.se.map(|se| factor * variance(se).sqrt());
    row.estimate = row.estimate.map(|_| seen + factor * unseen);
}

#[cfg(test)]
mod tests {
    use crate::numeric::assert_close;
    use crate::study::Lists;
    use crate::{Design, Estimate, Options, analyse};

    /// `people` are by pattern, from that of the first list alone.
    fn size(people: &[u64], options: Options) -> Estimate {
        let lists = (people.len() + 1).ilog2() as usize;
        let mut study = Lists::new(["A", "B", "C"].into_iter().take(lists)).unwrap();
        for (pattern, &people) in (1..).zip(people) {
            study
                .add((0..lists).map(|list| pattern >> list & 1 == 1), people)
                .unwrap();
        }
        let analysis = analyse(Design::Lists, &study.into(), &options).unwrap();
        analysis.results[0].population().unwrap().clone()
    }

    #[test]
    fn two_lists_multiply_the_unseen_by_the_odds_ratio() {
        let with = |ratio| size(&[60, 30, 20], Options::new().set("odds-ratio", ratio));
        assert_close(
            with(2.0).estimate.unwrap(),
            110.0 + 2.0 * 60.0 * 30.0 / 20.0,
            1e-6,
        );
        let usual = size(&[60, 30, 20], Options::new());
        assert_close(with(1.0).lower.unwrap(), usual.lower.unwrap(), 1e-9);
        assert_close(with(1.0).upper.unwrap(), usual.upper.unwrap(), 1e-9);
    }

    #[test]
    fn the_completed_table_of_three_lists_has_that_interaction() {
        let options = Options::new()
            .set("model", "A*B + A*C + B*C")
            .set("odds-ratio", 1.5);
        let found = size(&[50, 40, 12, 30, 9, 8, 6], options);
        let unseen = found.estimate.unwrap() - 155.0;
        assert_close(
            6.0 * 50.0 * 40.0 * 30.0 / (12.0 * 9.0 * 8.0 * unseen),
            1.5,
            1e-5,
        );
    }
}
