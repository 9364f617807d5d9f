//! The two tests of whether the population was closed. Both leave out animals lost on capture.

use super::data::Data;
use super::mt;
use super::selection::{Effect, Selection};
use super::tally::{Occasion, Tally};
use crate::model::contingency::pearson;
use crate::numeric::distributions::{chi_square_tail, normal_cdf};
use crate::{Check, Outcome};

/// With fewer recaptures than this for each occasion, the χ² approximation raises false alarms.
const LEAST_RECAPTURES: f64 = 2.0;

pub(super) fn check(data: &Data, selection: &Selection, outcome: &mut Outcome) {
    let tally = data.kept();
    if tally.occasions.len() < 3 || tally.recaptures() == 0.0 {
        return;
    }
    let is_sparse = tally.recaptures() < LEAST_RECAPTURES * tally.active().count() as f64;
    let excuse = match selection.effect {
        Effect::None if is_sparse => Some("so few recaptures on each occasion"),
        Effect::None => None,
        Effect::Behaviour => Some("a response to capture"),
        Effect::Heterogeneity | Effect::Both => Some("differences between animals"),
    };
    let (spans, turnover) = (otis(tally), stanley_burnham(tally, excuse));
    let is_rejected = spans
        .iter()
        .chain(turnover.iter().filter(|_| excuse.is_none()))
        .any(Check::failed);
    if is_rejected {
        outcome.warn(
            "not-closed",
            "The population does not look closed. If animals were born, died or moved during the \
             study, the estimate is above the number present at any one time: use `recapture open`, \
             or a shorter run of occasions.",
        );
    }
    outcome.checks.extend(spans.into_iter().chain(turnover));
}

/// Whether first and last captures lie too close together (Otis et al. 1978).
fn otis(tally: &Tally) -> Option<Check> {
    let count = tally.occasions.len() as f64;
    let (mut excess, mut variance) = (0.0, 0.0);
    for (k, animals) in tally.frequencies().filter(|&(k, _)| k > 1.0 && k < count) {
        let usual = (k - 1.0) * (count + 1.0) / (k + 1.0);
        excess += tally.spans[k as usize - 1] / animals - usual;
        variance += 2.0 * (count - k) * usual / ((k + 2.0) * (k + 1.0) * animals);
    }
    let statistic = excess / variance.sqrt();
    (variance > 0.0).then(|| {
        Check::new(
            "closure-otis",
            statistic,
            None,
            normal_cdf(statistic),
            "Each animal's captures are spread over the study as in a closed population",
            "Each animal's captures lie closer together than in a closed population: animals may \
             have come or gone",
        )
    })
}

/// Model Mt against the Jolly–Seber model (Stanley and Burnham 1999). Empty occasions are left out.
fn stanley_burnham(tally: &Tally, excuse: Option<&str>) -> Option<Check> {
    let occasions: Vec<&Occasion> = tally.active().collect();
    if occasions.len() < 3 {
        return None;
    }
    let size = mt::of_tally(tally).size;
    let binomial = |hits: f64, trials: f64, chance: f64| match trials * chance * (1.0 - chance) {
        variance if variance > 1e-9 => (hits - trials * chance).powi(2) / variance,
        _ => 0.0,
    };
    let (mut statistic, mut df) = (0.0, occasions.len() as f64 - 2.0);
    // The chance of a later capture, and the animals that had one.
    let (mut chance_later, mut later) = (0.0, 0.0);
    for (index, at) in occasions.iter().enumerate().rev() {
        let chance = at.caught / size;
        let (chance_onwards, onwards) = (chance + (1.0 - chance) * chance_later, later + at.last);
        if index + 1 < occasions.len() {
            statistic += binomial(at.caught - at.last, at.caught, chance_later)
                + binomial(at.caught, onwards, chance / chance_onwards);
            let new_later = tally.seen - at.seen_before - at.first;
            let missed = onwards - at.caught - new_later;
            let table = pearson(&[[at.recaptured(), missed], [at.first, new_later]]);
            if table.least_expected >= 2.0 {
                (statistic, df) = (statistic + table.statistic, df + 1.0);
            }
        }
        (chance_later, later) = (chance_onwards, onwards);
    }
    let finding = "The pattern of new and returning animals suggests arrivals or departures";
    let failed = match excuse {
        Some(cause) => {
            format!("{finding}: {cause} can also cause this, but if not, use `recapture open`")
        }
        None => finding.to_owned(),
    };
    Some(Check::new(
        "closure-stanley-burnham",
        statistic,
        Some(df),
        chi_square_tail(statistic, df),
        "The pattern of new and returning animals shows no arrivals or departures",
        &failed,
    ))
}
