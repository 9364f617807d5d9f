//! The likelihood curve that figures draw.

use crate::Table;
use crate::interval::Limits;

const POINTS: u32 = 80;

/// The `likelihood` table: the log-likelihood less `top`, its largest value, from a little below
/// `limits` (but not below `floor`) to a little above.
pub(crate) fn curve(
    mut log_likelihood: impl FnMut(f64) -> f64,
    top: f64,
    limits: Limits,
    floor: f64,
) -> Table {
    let mut table = Table::new("likelihood", ["population", "log_likelihood"]);
    let lower = limits.lower.max(1.0);
    let upper = if limits.upper.is_finite() {
        limits.upper.max(lower + 2.0)
    } else {
        12.0 * lower
    };
    let margin = (upper / lower).powf(0.2).min(1.3);
    let (from, to) = ((lower / margin).max(floor), upper * margin);
    for point in 0..=POINTS {
        // Even steps in ln N put more points on the steep left side.
        let size = from * (to / from).powf(f64::from(point) / f64::from(POINTS));
        let height = log_likelihood(size) - top;
        if height.is_finite() && size.is_finite() {
            table.push([size.into(), height.into()]);
        }
    }
    table
}
