//! The total over independent groups.
//!
//! The estimates add up, and so do their variances. The limits come from the groups' own by the
//! method of variance estimates recovery (Zou and Donner 2008), which keeps their skew:
//!
//! ```text
//! lower = ΣN − √Σ(N − lower)²        upper = ΣN + √Σ(upper − N)²
//! ```

use crate::interval::{Level, Limits};
use crate::{Estimate, Interval, Outcome, Quantity, Status, words};

/// The method's name in a total over groups that recommend different methods.
const MIXED: &str = "recommended";

pub(super) fn total(groups: &[Outcome], level: Level) -> Outcome {
    let usable = |row: &&Estimate| row.status != Status::NotEstimable;
    let (counted, left_out): (Vec<&Outcome>, Vec<&Outcome>) = groups
        .iter()
        .partition(|group| group.population().filter(usable).is_some());
    let rows: Vec<&Estimate> = counted
        .iter()
        .filter_map(|group| group.population())
        .collect();
    let method = match rows.split_first() {
        Some((first, rest)) if rest.iter().all(|row| row.method == first.method) => &first.method,
        _ => MIXED,
    };
    let seen: f64 = counted.iter().filter_map(|group| group.seen).sum();
    let mut outcome = Outcome::new(words::counted(rows.len() as u64, "group"), seen, method);
    outcome.estimates.push(sum(method, &rows, seen, level));
    if !left_out.is_empty() {
        let mut names: Vec<String> = left_out
            .iter()
            .take(5)
            .filter_map(|group| group.group.clone())
            .collect();
        if left_out.len() > 5 {
            names.push(format!("{} more", left_out.len() - 5));
        }
        let names = words::all_of(&names);
        outcome.warn(
            "partial-total",
            format!("The total leaves out {names}, with no estimate."),
        );
    }
    outcome
}

fn sum(method: &str, rows: &[&Estimate], seen: f64, level: Level) -> Estimate {
    if rows.is_empty() {
        return Estimate::not_estimable(method, Quantity::Size, "no group has an estimate");
    }
    let (mut size, mut variance, mut below, mut above) = (0.0, 0.0, 0.0, 0.0);
    for row in rows {
        // A group with no finite estimate still adds its lower limit to the total's.
        let centre = row.estimate.or(row.lower).unwrap_or(0.0);
        size += centre;
        variance += row.se.unwrap_or(f64::NAN).powi(2);
        below += (centre - row.lower.unwrap_or(0.0)).max(0.0).powi(2);
        above += (row.upper.unwrap_or(f64::INFINITY) - centre)
            .max(0.0)
            .powi(2);
    }
    let row = if rows.iter().all(|row| row.estimate.is_some()) {
        Estimate::size(method, size).with_se(variance.sqrt())
    } else {
        Estimate::unbounded(method, Quantity::Size, "a group has no finite estimate")
    };
    let limits = Limits::new(size - below.sqrt(), size + above.sqrt()).at_least(seen);
    row.with_limits(Interval::Combined, level, limits)
}
