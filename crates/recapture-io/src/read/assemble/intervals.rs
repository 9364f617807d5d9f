//! The time from each occasion to the next, which survival is measured by.

use recapture::study::Histories;
use recapture::{Design, Result, words};

use crate::read::account::Account;
use crate::read::gather::times::Times;
use crate::read::source::Source;
use crate::read::values::Calendar;

/// Gives `histories` the intervals between the occasions at `places` in `times`. The unit is
/// chosen from all of `times`, so that every group has the same.
pub(super) fn set(
    source: &Source,
    histories: &mut Histories,
    times: &Times,
    places: &[usize],
    account: &mut Account,
) -> Result<()> {
    let (values, unit) = match times {
        Times::Unknown | Times::Numbers { counted: true, .. } => return Ok(()),
        Times::Numbers { values, .. } => (values.clone(), None),
        Times::Days(days) => {
            let (values, unit) = in_unit(days);
            (values, Some(unit))
        }
    };
    let steps: Vec<f64> = places
        .windows(2)
        .map(|pair| values[pair[1]] - values[pair[0]])
        .collect();
    if unit.is_none() && steps.iter().all(|&step| step == 1.0)
        || !steps.iter().all(|step| step.is_finite())
    {
        return Ok(());
    }
    if source.wanted == Some(Design::Open) && source.options.get("time-intervals").is_none() {
        let mut shown: Vec<String> = steps
            .iter()
            .take(12)
            .map(|&step| words::number(step))
            .collect();
        shown.extend((steps.len() > 12).then(|| "so on".to_owned()));
        let shown = words::all_of(&shown);
        account.note(match unit {
            Some(unit) => format!(
                "By the dates, the occasions are {shown} {unit}s apart, and survival is per {unit}."
            ),
            None => format!(
                "By their numbers, the occasions are {shown} apart, and survival is per unit."
            ),
        });
    }
    histories.set_intervals(steps)
}

/// Each day in the unit nearest to the usual step between them, and that unit's name.
fn in_unit(days: &[i32]) -> (Vec<f64>, &'static str) {
    let dates = || days.iter().map(|&day| Calendar::date(day));
    if dates().all(|date| date.day_of_year() == 1) {
        return (dates().map(|date| date.year().into()).collect(), "year");
    }
    let mut steps: Vec<i32> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_unstable();
    let (length, unit) = match steps.get(steps.len() / 2).copied().unwrap_or(1) {
        ..6 => (1.0, "day"),
        6..25 => (7.0, "week"),
        25..300 => (365.25 / 12.0, "month"),
        _ => (365.25, "year"),
    };
    if unit == "month" && dates().all(|date| date.day() == 1) {
        let months = dates().map(|date| 12.0 * f64::from(date.year()) + f64::from(date.month()));
        return (months.collect(), unit);
    }
    (
        days.iter()
            .map(|&day| f64::from(day - days[0]) / length)
            .collect(),
        unit,
    )
}
