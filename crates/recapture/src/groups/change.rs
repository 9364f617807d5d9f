//! The change from each time to the next, and the trend over them all.
//!
//! A ratio compares the sums of the groups that have an estimate at both times. The trend is the
//! geometric mean of the ratios, for one unit of time. The logarithm of either is, to first order, a
//! weighted sum of the groups' sizes, and takes its limits from that sum's errors.

use std::collections::BTreeMap;

use super::layout::{Part, divide, key_columns};
use super::sum::{Terms, plain};
use super::total::Totals;
use crate::inference::{Finding, IntervalEstimate, Scale, Value};
use crate::interval::Limits;
use crate::{Estimate, Interval, Outcome, Quantity, words};

/// A ratio, with the slope of its logarithm in each group's size.
struct Ratio {
    value: f64,
    slopes: Vec<(usize, f64)>,
}

/// The ratios and the trend of `members` over the values of the column `time`.
pub(super) fn of(members: &[usize], time: usize, totals: &Totals) -> Outcome {
    let times = divide(totals.groups, members.iter().copied(), &[time]);
    let when = |part: &Part| &totals.groups[part.members[0]].traits[time];
    let is_finite = |member: &usize| (totals.sizes.get(*member)).is_some_and(|size| size.is_finite);
    let usable: Vec<usize> = members.iter().copied().filter(is_finite).collect();
    let method = totals.method(&usable);
    let summary = format!(
        "{} at {}",
        words::counted(members.len() as u64, "group"),
        words::counted(times.len() as u64, "time")
    );
    let mut outcome = Outcome::new(summary, f64::NAN, method);
    let mut others = key_columns(totals.groups, |_| true);
    others.retain(|&column| column != time);

    let (mut ratios, mut unmatched) = (Vec::new(), Vec::new());
    for pair in times.windows(2) {
        let both = pair.iter().flat_map(|part| &part.members).copied();
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for place in divide(totals.groups, both, &others) {
            match place.members[..] {
                [first, second] if is_finite(&first) && is_finite(&second) => {
                    before.push(first);
                    after.push(second);
                }
                _ => unmatched.extend(place.members),
            }
        }
        let (mut row, ratio) = compare(method, &before, &after, totals);
        row.at = Some(when(&pair[1]).value.to_string());
        (row.given).insert("from".to_owned(), when(&pair[0]).value.to_string());
        outcome.estimates.push(row);
        ratios.push(ratio);
    }
    let ends = [&times[0], &times[times.len() - 1]].map(|part| when(part).number);
    let elapsed = (ends[0].zip(ends[1])).map_or(ratios.len() as f64, |(first, last)| last - first);
    outcome
        .estimates
        .push(trend(method, ratios, elapsed, totals));
    warn(unmatched, &usable, totals, &mut outcome);
    outcome
}

/// The row of one ratio, and the ratio if it has a logarithm.
fn compare(
    method: &str,
    before: &[usize],
    after: &[usize],
    totals: &Totals,
) -> (Estimate, Option<Ratio>) {
    let [earlier, later] = [before, after].map(|members| totals.sizes.value(&plain(members)));
    if earlier > 0.0 && later > 0.0 {
        let down = before.iter().map(|&group| (group, -1.0 / earlier));
        let up = after.iter().map(|&group| (group, 1.0 / later));
        let ratio = Ratio {
            value: later / earlier,
            slopes: down.chain(up).collect(),
        };
        let row = row(method, Quantity::Ratio, ratio.value, &ratio.slopes, totals);
        return (row, Some(ratio));
    }
    let [first, second] = [before, after].map(|members| totals.size(method, members));
    let over =
        |top: Option<f64>, bottom: Option<f64>| top.zip(bottom).map(|(top, bottom)| top / bottom);
    let (value, limits) = match (earlier > 0.0, later > 0.0) {
        _ if before.is_empty() => (
            Value::not_estimable("no group has an estimate at both times"),
            Limits::NONE,
        ),
        (true, _) => (
            Value::boundary(0.0, "nothing was caught"),
            Limits::new(
                0.0,
                over(second.upper, first.lower).unwrap_or(f64::INFINITY),
            ),
        ),
        (_, true) => (
            Value::unbounded("nothing was caught the time before"),
            Limits::new(
                over(second.lower, first.upper).unwrap_or(0.0),
                f64::INFINITY,
            ),
        ),
        _ => (
            Value::not_estimable("nothing was caught at either time"),
            Limits::NONE,
        ),
    };
    let interval = IntervalEstimate::new(Interval::Combined, totals.sizes.level, limits);
    (
        Finding::new(Quantity::Ratio, value, Scale::Linear).row(method, interval),
        None,
    )
}

fn trend(method: &str, ratios: Vec<Option<Ratio>>, elapsed: f64, totals: &Totals) -> Estimate {
    let missing = |reason| Estimate::not_estimable(method, Quantity::Trend, reason);
    if ratios.is_empty() || elapsed <= 0.0 {
        return missing("there is only one time");
    }
    let Some(ratios) = ratios.into_iter().collect::<Option<Vec<Ratio>>>() else {
        return missing("a ratio is 0 or cannot be given");
    };
    let mut slopes: BTreeMap<usize, f64> = BTreeMap::new();
    for &(group, slope) in ratios.iter().flat_map(|ratio| &ratio.slopes) {
        *slopes.entry(group).or_default() += slope / elapsed;
    }
    // A time whose groups are the same in both its ratios cancels exactly.
    slopes.retain(|_, slope| *slope != 0.0);
    let logarithm: f64 = ratios.iter().map(|ratio| ratio.value.ln()).sum();
    let value = (logarithm / elapsed).exp();
    row(
        method,
        Quantity::Trend,
        value,
        &Vec::from_iter(slopes),
        totals,
    )
}

/// The row of a `value` whose logarithm has these `slopes` in the groups' sizes.
fn row(method: &str, quantity: Quantity, value: f64, slopes: &Terms, totals: &Totals) -> Estimate {
    let (errors, level) = (totals.sizes.errors(slopes), totals.sizes.level);
    let (below, above) = errors.distances(level);
    let [lower, upper] = [-below, above].map(|distance| value * (errors.shift + distance).exp());
    let kind = if errors.is_joint {
        Interval::LogNormal
    } else {
        Interval::Combined
    };
    let interval = IntervalEstimate::new(kind, level, Limits::new(lower, upper).holding(value));
    let se = errors.variance().map(|variance| value * variance.sqrt());
    Finding::new(quantity, Value::point(value).with_se(se), Scale::Linear).row(method, interval)
}

fn warn(mut unmatched: Vec<usize>, usable: &[usize], totals: &Totals, outcome: &mut Outcome) {
    unmatched.sort_unstable();
    unmatched.dedup();
    if !unmatched.is_empty() {
        let message = format!(
            "Each ratio rests on the groups that have an estimate at both its times, so one or more leave out {}.",
            totals.names(&unmatched)
        );
        outcome.warn("unmatched-groups", message);
    }
    let mut unbounded = usable.to_vec();
    unbounded.retain(|&member| !totals.is_bounded(member));
    if !unbounded.is_empty() {
        let message = format!(
            "There is no upper limit for {}, so a ratio that rests on one of those lacks a limit on one side.{}",
            totals.names(&unbounded),
            totals.remedy(&unbounded)
        );
        outcome.warn("unbounded-change", message);
    }
}
