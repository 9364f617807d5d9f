//! Testing a result against what was seen, since a misreading shows as too few recaptures.

use recapture::{Analysis, Design, Warning, words};

/// How many times the animals ever seen a lower limit may be before it is questioned.
const MANY_TIMES: f64 = 10.0;

/// Warns of each closed estimate from histories whose lower limit is far above the animals seen.
pub(crate) fn question(analysis: &mut Analysis) {
    if analysis.design != Design::Closed {
        return;
    }
    for outcome in &mut analysis.results {
        let lower = outcome.population().and_then(|size| size.lower);
        let Some((lower, seen)) = lower.zip(outcome.seen) else {
            continue;
        };
        if seen > 0.0 && lower > MANY_TIMES * seen {
            let message = format!(
                "Even the lower limit is {} times the animals ever seen. Tags that do not match, \
                 and births and deaths, have that effect too: check how the file was read, and \
                 whether `recapture open` suits the study better.",
                words::count((lower / seen) as u64)
            );
            outcome
                .warnings
                .insert(0, Warning::new("far-above-seen", message));
        }
    }
}
