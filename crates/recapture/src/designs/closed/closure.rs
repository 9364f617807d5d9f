//! Whether the population was closed. The two classical tests here both leave out animals lost on capture.

use super::data::Data;
use super::methods::MT;
use super::mt;
use super::selection::{Effect, Selection};
use super::tally::{Occasion, Tally};
use super::turnover::Turnover;
use crate::analysis::SIGNIFICANCE;
use crate::interval::Level;
use crate::model::contingency::pearson;
use crate::numeric::distributions::{chi_square_tail, normal_cdf};
use crate::{Check, Outcome, Result, words};

/// With fewer recaptures than this for each occasion, the χ² approximation raises false alarms.
const LEAST_RECAPTURES: f64 = 2.0;

/// A lower limit of so many times the animals seen is not believed of a study that looks open.
const IMPLAUSIBLE: f64 = 2.0;

/// What the tests of closure find.
#[derive(Default)]
pub(super) struct Closure {
    checks: Vec<Check>,
    is_rejected: bool,
    /// Whether animals are lost in a way that no closed model explains.
    has_turnover: bool,
}

impl Closure {
    /// Turnover looks like a strong response to capture, or like very unequal animals. Where that
    /// has led to an enormous estimate, the plain model is recommended in its place.
    pub fn restrain(&self, data: &Data, selection: &mut Selection) -> Result<()> {
        let is_suspect = self.has_turnover || selection.effect.has(Effect::Behaviour);
        if !self.is_rejected || !is_suspect {
            return Ok(());
        }
        let profile = data.fit(selection.method)?.profile.as_ref();
        let lower = profile.map_or(0.0, |profile| profile.limits(Level::new(0.95)).lower);
        let plain = data.fit(MT)?.size.estimate().unwrap_or(f64::INFINITY);
        if lower > plain.max(IMPLAUSIBLE * data.all.seen) {
            let reason = format!(
                "closure fails. The tests would choose {}, with at least {}, but births and \
                 deaths are enough to mislead that model",
                selection.method,
                words::size(lower)
            );
            selection.overrule(MT, reason);
        }
        Ok(())
    }

    pub fn report(self, selection: &Selection, outcome: &mut Outcome) {
        if self.is_rejected {
            let finding = match selection.effect.has(Effect::Behaviour) && !self.has_turnover {
                true => "A test of closure fails, which a response to capture is enough to cause",
                false => "The population does not look closed",
            };
            let message = format!(
                "{finding}. If animals were born, died or moved during the study, the estimate is \
                 above the number present at any one time: use `recapture open`, or a shorter run \
                 of occasions."
            );
            outcome.warn("not-closed", message);
        }
        outcome.checks.extend(self.checks);
    }
}

pub(super) fn test(data: &Data, selection: &Selection) -> Closure {
    let tally = data.kept();
    if tally.occasions.len() < 3 || tally.recaptures() == 0.0 {
        return Closure::default();
    }
    let is_sparse = tally.recaptures() < LEAST_RECAPTURES * tally.active().count() as f64;
    let excuse = match selection.effect {
        Effect::None if is_sparse => Some("so few recaptures on each occasion"),
        Effect::None => None,
        Effect::Behaviour => Some("a response to capture"),
        Effect::Heterogeneity | Effect::Both => Some("differences between animals"),
    };
    let passes = |score: f64| normal_cdf(score) >= SIGNIFICANCE;
    let score = span_score(tally, &even_spans(tally.occasions.len()));
    let is_uneven = score.is_some_and(|score| !passes(score))
        && span_score(tally, &uneven_spans(tally)).is_some_and(passes);
    let spans = score.map(|score| otis(score, is_uneven));
    let turnover = stanley_burnham(tally, excuse);
    let is_rejected = (spans.iter().filter(|_| !is_uneven))
        .chain(turnover.iter().filter(|_| excuse.is_none()))
        .any(Check::failed);
    let has_turnover = Turnover::of(data.histories).is_clear();
    Closure {
        checks: spans.into_iter().chain(turnover).collect(),
        is_rejected: is_rejected || has_turnover,
        has_turnover,
    }
}

/// Whether first and last captures lie too close together (Otis et al. 1978). The test takes all
/// occasions to be alike, so it also fails when the middle ones caught most: `is_uneven` says so.
fn otis(statistic: f64, is_uneven: bool) -> Check {
    let meaning = match is_uneven {
        true => "the uneven catches are enough to explain this",
        false => "animals may have come or gone",
    };
    Check::new(
        "closure-otis",
        statistic,
        None,
        normal_cdf(statistic),
        "Each animal's captures are spread over the study as in a closed population",
        &format!(
            "Each animal's captures lie closer together than in a closed population: {meaning}"
        ),
    )
}

/// The mean and variance of the steps from first capture to last, by number of captures from 1.
type Spans = Vec<(f64, f64)>;

/// How many standard errors the mean spans lie above those `expected`.
fn span_score(tally: &Tally, expected: &Spans) -> Option<f64> {
    let count = tally.occasions.len() as f64;
    let (mut excess, mut variance) = (0.0, 0.0);
    for (k, animals) in tally.frequencies().filter(|&(k, _)| k > 1.0 && k < count) {
        let (usual, scatter) = expected[k as usize - 1];
        excess += tally.spans[k as usize - 1] / animals - usual;
        variance += scatter / animals;
    }
    (variance > 0.0).then(|| excess / variance.sqrt())
}

fn even_spans(occasions: usize) -> Spans {
    let count = occasions as f64;
    let moments = |k: f64| {
        let mean = (k - 1.0) * (count + 1.0) / (k + 1.0);
        (mean, 2.0 * (count - k) * mean / ((k + 2.0) * (k + 1.0)))
    };
    (1..=occasions).map(|k| moments(k as f64)).collect()
}

/// With each occasion's own chance of capture. Given the number of captures, a factor on an animal's
/// odds cancels, so these hold for animals that differ too.
fn uneven_spans(tally: &Tally) -> Spans {
    let size = mt::size(tally).max(tally.seen + 1.0);
    let chances: Vec<f64> = tally.occasions.iter().map(|at| at.caught / size).collect();
    spans_of(&chances)
}

fn spans_of(chances: &[f64]) -> Spans {
    // By number of captures so far, the chance times the 0th, 1st and 2nd powers of the steps from
    // the first capture: up to now (`running`), and up to the latest capture (`ended`).
    let mut running = vec![[0.0; 3]; chances.len()];
    let mut ended = running.clone();
    let mut never = 1.0;
    for (index, &chance) in chances.iter().enumerate() {
        for [mass, steps, squares] in &mut running[..index] {
            *squares += 2.0 * *steps + *mass;
            *steps += *mass;
        }
        for k in (0..=index).rev() {
            let before = k.checked_sub(1).map_or([never, 0.0, 0.0], |k| running[k]);
            for sums in [&mut running[k], &mut ended[k]] {
                *sums = [0, 1, 2].map(|i| (1.0 - chance) * sums[i] + chance * before[i]);
            }
        }
        never *= 1.0 - chance;
    }
    let moments =
        |[mass, steps, squares]: [f64; 3]| (steps / mass, squares / mass - (steps / mass).powi(2));
    ended.into_iter().map(moments).collect()
}

/// Model Mt against the Jolly–Seber model (Stanley and Burnham 1999). Empty occasions are left out.
fn stanley_burnham(tally: &Tally, excuse: Option<&str>) -> Option<Check> {
    let occasions: Vec<&Occasion> = tally.active().collect();
    if occasions.len() < 3 {
        return None;
    }
    let size = mt::size(tally);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_equal_chances_the_spans_are_those_of_otis() {
        for (found, known) in spans_of(&[0.3; 7]).into_iter().zip(even_spans(7)) {
            assert!((found.0 - known.0).abs() < 1e-9 && (found.1 - known.1).abs() < 1e-9);
        }
    }

    #[test]
    fn a_busy_middle_occasion_shortens_the_spans() {
        // The odds are 1, 4 and 1, so two captures are a step apart in 8 cases of 9.
        let (mean, variance) = spans_of(&[0.5, 0.8, 0.5])[1];
        assert!((mean - 10.0 / 9.0).abs() < 1e-12 && (variance - 8.0 / 81.0).abs() < 1e-12);
    }
}
