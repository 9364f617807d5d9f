//! `--marking-ends`: a log of many days as a marking sample and a recapture sample.

use recapture::{Error, Options, Result};

use super::MARKING_ENDS;
use crate::read::account::Account;
use crate::read::gather::encounters::Encounters;
use crate::read::gather::times::{Period, Times};
use crate::read::source::Source;
use crate::read::values::{Calendar, DateFormat};

pub(super) fn make_two_samples(
    source: &Source,
    encounters: &mut Encounters,
    account: &mut Account,
) -> Result<()> {
    let Some(last) = last_day(source.options)? else {
        return Ok(());
    };
    if source.options.get("occasion-by").is_some() {
        return Err(
            Error::usage("--marking-ends and --occasion-by both make the occasions")
                .with_remedy("Leave one of them out."),
        );
    }
    let mut populations = encounters.groups.iter().flat_map(|(_, of)| of);
    let is_plain = populations.all(|population| population.letters.is_empty());
    let (Times::Days(days), true) = (std::mem::take(&mut encounters.times), is_plain) else {
        return Err(needs_a_log());
    };
    let name = |day: &i32| Period::Day.name(*day);
    let (marking, later) = days.split_at(days.partition_point(|&day| day <= last));
    let (Some(start), Some(end)) = (marking.first(), later.last()) else {
        let side = if later.is_empty() { "after" } else { "by" };
        let [start, end] = [days.first(), days.last()].map(|day| day.map(name).unwrap_or_default());
        let error = Error::data(format!("nothing was caught {side} {}", name(&last)));
        return Err(error.with_remedy(format!(
            "Give --marking-ends the last day of marking. The captures run from {start} to {end}."
        )));
    };
    account.note(format!(
        "Marking ran from {} to {}, and recapture from {} to {}. An animal counts once in each.",
        name(start),
        name(&marking[marking.len() - 1]),
        name(&later[0]),
        name(end)
    ));
    for population in encounters.groups.iter_mut().flat_map(|(_, of)| of) {
        let marking = (population.places).partition_point(|&place| days[place] <= last);
        let samples = |record: usize| {
            let is_caught = |occasion| population.is_caught(record, occasion);
            u64::from((0..marking).any(is_caught))
                | u64::from((marking..population.occasions).any(is_caught)) << 1
        };
        population.bits = (0..population.counts.len()).map(samples).collect();
        (population.occasions, population.places) = (2, vec![0, 1]);
    }
    Ok(())
}

/// Refuses the option, for a shape that does not follow animals.
pub(super) fn check_not_given(source: &Source) -> Result<()> {
    match source.options.get(MARKING_ENDS.name) {
        Some(_) => Err(needs_a_log()),
        None => Ok(()),
    }
}

fn needs_a_log() -> Error {
    Error::data("--marking-ends needs a row for each capture, with its tag and its date")
        .with_remedy("Name them with --column id=NAME,date=NAME, or leave the option out.")
}

fn last_day(options: &Options) -> Result<Option<i32>> {
    let format = DateFormat::given(options)?;
    let day = |text: &str, format| match &Calendar::readings(&[text], format).ok()?[..] {
        [only] => only.days.first().copied(),
        _ => None,
    };
    options.parse(MARKING_ENDS.name, "a date such as 2025-04-15", |text| {
        day(text, format.as_ref()).or_else(|| day(text, None))
    })
}
