//! The numbers behind the figures.

use super::checks::expected_catches;
use super::depletion::require_counts;
use super::leslie;
use super::likelihood::Likelihood;
use crate::interval::Level;
use crate::study::Passes;
use crate::{Cell, Table};

/// Each pass, with the catch per effort that one catchability leads us to expect: by Leslie's line
/// if `by_line`, and else by the likelihood.
pub(super) fn passes(passes: &Passes, by_line: bool) -> Table {
    let columns = [
        "pass",
        "caught",
        "effort",
        "previous_catch",
        "catch_per_effort",
        "fitted",
    ];
    let mut table = Table::new("passes", columns).in_detail("Passes");
    let line = leslie::line(passes).ok().filter(|_| by_line);
    for ((number, pass), expected) in (1..).zip(passes.iter()).zip(expected_catches(passes)) {
        let row = [
            f64::from(number),
            pass.caught,
            pass.effort,
            pass.caught_before,
            pass.caught / pass.effort,
            line.map_or(expected / pass.effort, |line| line.at(pass.caught_before)),
        ];
        table.push(row.map(Cell::from));
    }
    table
}

/// The adjusted profile likelihood of the size, over all that the data leave plausible.
pub(super) fn likelihood(passes: &Passes) -> Option<Table> {
    require_counts(passes).ok()?;
    let likelihood = if passes.effort_ratio() > 1.0 {
        Likelihood::with_effort(passes)
    } else {
        Likelihood::equal_effort(passes)
    };
    let likelihood = likelihood.adjusted();
    let wide = likelihood.limits(Level::new(0.999));
    let usual = likelihood.limits(Level::new(0.95));
    let anchor = likelihood.peak().unwrap_or(usual.lower);
    let far = if usual.upper.is_finite() {
        1.5 * usual.upper
    } else {
        5.0 * anchor
    };
    let width = wide.upper.min(far).max(wide.lower + 2.0) - wide.lower;
    Some(
        likelihood
            .profile()
            .table_along(|share| wide.lower + width * share),
    )
}
