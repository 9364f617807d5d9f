//! The warnings and notes of many groups: each once, with those that it concerns.

use recapture::{Analysis, Outcome, Warning, words};

use super::keys::{self, gathered};
use super::view::Block;

/// With more wordings than this, the first stands for all the warnings of its code.
const WORDINGS: usize = 3;

/// With more different remarks on sums than this, those that differ only in numbers are merged.
const REMARKS_IN_FULL: usize = 8;

/// Words that change with a number.
const AGREEING: [&str; 6] = ["is", "are", "was", "were", "has", "have"];

#[derive(Clone)]
struct Remark<'a> {
    /// Whom it concerns; empty for all together.
    who: String,
    code: &'a str,
    message: &'a str,
}

/// The warnings of the sums, then those of `groups`, naming up to `named` beside each.
pub(crate) fn warnings(analysis: &Analysis, groups: &[Outcome], named: usize) -> Block {
    fn remark<'a>(who: &str, warning: &'a Warning) -> Remark<'a> {
        Remark {
            who: who.to_owned(),
            code: &warning.code,
            message: &warning.message,
        }
    }
    // A total that is not shown may still hold what was found over all the groups.
    let is_shown = |warning: &&Warning| {
        let is_about_total = warning.code.contains("total") || warning.code == "small-groups";
        analysis.time.is_none() || !is_about_total
    };
    let overall = analysis.total.iter().flat_map(|total| &total.warnings);
    let mut of_sums = Vec::from_iter(overall.filter(is_shown).map(|warning| remark("", warning)));
    for (who, sum) in sums(analysis) {
        of_sums.extend(sum.warnings.iter().map(|warning| remark(&who, warning)));
    }
    let of_groups = groups.iter().flat_map(|outcome| {
        let who = outcome.group.as_deref().unwrap_or_default();
        (outcome.warnings.iter()).map(move |warning| remark(who, warning))
    });
    let mut lines = in_full(of_sums, named);
    let line = |alike: Vec<Remark>| line(&alike, named, Some(groups.len()));
    lines.extend(merged(of_groups).into_iter().map(line));
    Block::List("Warnings", lines)
}

/// The notes on all the groups together and on their sums, and a reason that they all give for
/// their method.
pub(crate) fn notes(analysis: &Analysis, named: usize) -> Block {
    let mut reasons = (analysis.results.iter()).map(|outcome| outcome.recommendation.as_ref());
    let first = reasons.next().flatten();
    let reason = first.filter(|_| reasons.all(|reason| reason == first));
    let total = keys::total(analysis).map(|total| (String::new(), total));
    let mut of_sums = Vec::new();
    for (who, sum) in total.into_iter().chain(sums(analysis)) {
        let notes = sum.notes.iter();
        let notes = notes.filter(|note| !analysis.notes.contains(note));
        of_sums.extend(notes.map(|message| Remark {
            who: who.clone(),
            code: "",
            message,
        }));
    }
    let overall = reason.into_iter().chain(&analysis.notes).cloned();
    Block::List("Notes", overall.chain(in_full(of_sums, named)).collect())
}

/// The subtotals and changes, with their names for people.
fn sums(analysis: &Analysis) -> impl Iterator<Item = (String, &Outcome)> {
    let kinds = [
        ("Total", &analysis.subtotals),
        ("Change", &analysis.changes),
    ];
    kinds.into_iter().flat_map(|(kind, outcomes)| {
        outcomes.iter().map(move |outcome| match &outcome.group {
            Some(group) => (format!("{kind} for {group}"), outcome),
            None => (kind.to_owned(), outcome),
        })
    })
}

/// A line for each different message, as long as they are few.
fn in_full(remarks: Vec<Remark>, named: usize) -> Vec<String> {
    let same = gathered(remarks.clone(), |remark| remark.message.to_owned());
    let alike = match same.len() {
        ..=REMARKS_IN_FULL => same.into_iter().map(|(_, same)| same).collect(),
        _ => merged(remarks),
    };
    (alike.iter().map(|alike| line(alike, named, None))).collect()
}

/// The remarks that say the same but for their numbers, together.
fn merged<'a>(remarks: impl IntoIterator<Item = Remark<'a>>) -> Vec<Vec<Remark<'a>>> {
    let of_code = |(code, remarks): (String, Vec<Remark<'a>>)| {
        let wordings = gathered(remarks, |remark| wording(remark.message));
        let are_many = wordings.len() > WORDINGS && !code.is_empty();
        let wordings = wordings.into_iter().map(|(_, alike)| alike);
        match are_many {
            true => vec![wordings.flatten().collect()],
            false => wordings.collect::<Vec<Vec<Remark>>>(),
        }
    };
    let codes = gathered(remarks, |remark| remark.code.to_owned());
    codes.into_iter().flat_map(of_code).collect()
}

/// A message without its numbers and plurals.
fn wording(message: &str) -> String {
    (message.split(' '))
        .filter(|word| !word.contains(|letter: char| letter.is_ascii_digit()))
        .filter(|word| !AGREEING.contains(word))
        .map(|word| word.trim_end_matches(['s', 'e', ',', '.']))
        .collect()
}

/// The first message of `alike`, after those concerned. `all` is how many groups there are.
fn line(alike: &[Remark], named: usize, all: Option<usize>) -> String {
    let Some(Remark { who, message, .. }) = alike.first() else {
        return String::new();
    };
    let mut names: Vec<&str> = alike.iter().map(|remark| remark.who.as_str()).collect();
    names.dedup();
    let concerned = match names.len() {
        _ if who.is_empty() => return (*message).to_owned(),
        1 => return format!("{who}: {message}"),
        count if Some(count) == all => format!("All {}", words::counted(count as u64, "group")),
        count if count > named + 1 => {
            let more = words::count((count - named) as u64);
            format!("{} and {more} more", names[..named].join(", "))
        }
        _ => words::all_of(&names),
    };
    match alike.iter().all(|other| other.message == *message) {
        true => format!("{concerned}: {message}"),
        false => format!("{concerned}. For {who}: {message}"),
    }
}
