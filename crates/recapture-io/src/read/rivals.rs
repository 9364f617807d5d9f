//! Reading a table by its best claim, without passing over a close rival in silence.

use recapture::{Design, Error, ErrorKind, Group, Result};

use super::account::Account;
use super::arbiter::{Bid, Verdict};
use super::assemble;
use super::call::Call;
use super::survey::Survey;

/// In a longer table, a rival that is not level is named without being tried.
const MAX_TRIED_ROWS: usize = 20_000;

/// The design and the studies. A rival that can be read too is named; or, if the two are level and
/// their studies differ, the user is asked which is meant.
pub(super) fn read(
    survey: &Survey,
    verdict: &Verdict,
    account: &mut Account,
) -> Result<(Design, Vec<Group>)> {
    let read = |bid: &Bid, account: &mut Account| {
        let groups = assemble::groups(survey, bid.shape, &bid.claim, account)?;
        Ok((bid.claim.design, groups))
    };
    let best = &verdict.best;
    let Some(rival) = &verdict.rival else {
        return read(best, account);
    };
    let mut other_account = account.blank();
    let own: Result<_> = read(best, account);
    let is_level = best.is_level_with(rival);
    let is_long = survey.source.table.rows.len() > MAX_TRIED_ROWS;
    let other = (is_level || !is_long).then(|| read(rival, &mut other_account));
    if other.as_ref().is_some_and(|other| !is_sound(other)) {
        return own;
    }
    let (about, call) = (rival.shape.about, choosing(survey, rival, best));
    match (own, other) {
        (own, Some(other))
            if is_level && !is_sound(&own) && rival.claim.design != best.claim.design =>
        {
            *account = other_account;
            other
        }
        (Ok(own), Some(Ok(other))) if is_level && differ(&own, &other) => {
            let remedy = format!(
                "If it holds {}:\n  {}\nIf it holds {about}:\n  {call}",
                best.shape.about,
                choosing(survey, best, rival)
            );
            Err(
                Error::data("the file can be read in two ways, whose answers differ")
                    .with_remedy(remedy),
            )
        }
        (Ok(own), Some(Ok(other))) if !differ(&own, &other) => Ok(own),
        (Ok(own), _) => {
            let reason = best.claim.reason;
            account.note(format!(
                "It is read so because {reason}. If it holds {about}, run: {call}"
            ));
            Ok(own)
        }
        (Err(error), _) if error.kind() == ErrorKind::Data => {
            let remedy = error.remedy().unwrap_or_default();
            let remedy = format!("{remedy}\nOr, if the file holds {about}:\n  {call}");
            Err(error.with_remedy(remedy.trim_start()))
        }
        (own, _) => own,
    }
}

fn is_sound(reading: &Result<(Design, Vec<Group>)>) -> bool {
    (reading.as_ref()).is_ok_and(|(_, groups)| groups.iter().any(|group| group.study.is_ok()))
}

fn differ(one: &(Design, Vec<Group>), other: &(Design, Vec<Group>)) -> bool {
    let studies = other.1.iter().map(|group| &group.study);
    one.0 != other.0 || one.1.iter().map(|group| &group.study).ne(studies)
}

/// The command under which `bid` is read and `other` is not.
fn choosing<'a>(survey: &Survey<'a>, bid: &Bid, other: &Bid) -> Call<'a> {
    let source = survey.source;
    let call = source.call().of(bid.claim.design);
    if !assemble::serves(other.shape, bid.claim.design) {
        return call;
    }
    let own_roles = bid
        .shape
        .roles
        .iter()
        .filter(|role| !other.shape.has_role(role.name));
    let mut bound = own_roles.map(|role| (role, bid.claim.columns(source, role)));
    match bound.find(|(_, columns)| !columns.is_empty()) {
        Some((role, columns)) => call.column(role, &columns),
        None => call,
    }
}
