//! The natural order of labels: `day 2` before `day 10`, `second` before `third`, `May` before
//! `June`, `fall 2020` before `spring 2021`.

use super::dates::is_also_a_word;
use super::{Decimal, fold, month_number};

/// Words that come in an order. Those in one string, divided by bars, share a place.
const SEQUENCES: [&[&str]; 7] = [
    &[
        "first|one",
        "second|two",
        "third|three",
        "fourth|four",
        "fifth|five",
        "sixth|six",
        "seventh|seven",
        "eighth|eight",
        "ninth|nine",
        "tenth|ten",
        "eleventh|eleven",
        "twelfth|twelve",
        "thirteenth|thirteen",
        "fourteenth|fourteen",
        "fifteenth|fifteen",
        "sixteenth|sixteen",
        "seventeenth|seventeen",
        "eighteenth|eighteen",
        "nineteenth|nineteen",
        "twentieth|twenty",
        "last|final",
    ],
    &[
        "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv",
        "xv", "xvi", "xvii", "xviii", "xix", "xx",
    ],
    &["spring", "summer", "autumn|fall", "winter"],
    &[
        "monday|mon",
        "tuesday|tue|tues",
        "wednesday|wed",
        "thursday|thu|thur|thurs",
        "friday|fri",
        "saturday|sat",
        "sunday|sun",
    ],
    &[
        "dawn",
        "morning|am",
        "noon|midday",
        "afternoon|pm",
        "dusk|evening",
        "night",
    ],
    &[
        "early|before|pre|start",
        "mid|middle|during",
        "late|after|post|end",
    ],
    &[
        "mark|marking|marked|m|tagging|capture|release|initial",
        "recapture|recaptured|recap|r|recovery|census|resight",
    ],
];

/// The places of `labels` from first to last, if their numbers and words give them an order.
pub(crate) fn natural_order(labels: &[&str]) -> Option<Vec<usize>> {
    let numbers = labels
        .iter()
        .map(|label| Some(vec![Decimal::Point.number(label)?]));
    // 1.10 follows 1.9 where the labels are a session and its sample.
    let is_dotted = [".9", ".10"]
        .iter()
        .all(|end| labels.iter().any(|label| label.ends_with(end)));
    let numbers = numbers.collect::<Option<_>>().filter(|_| !is_dotted);
    let keys = numbers.or_else(|| keys(labels))?;
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by(|&a, &b| keys[a].partial_cmp(&keys[b]).unwrap_or(a.cmp(&b)));
    let is_strict = order.windows(2).all(|pair| keys[pair[0]] != keys[pair[1]]);
    is_strict.then_some(order)
}

/// Each label's rank in every position at which the labels differ, years first.
fn keys(labels: &[&str]) -> Option<Vec<Vec<f64>>> {
    let parts: Vec<Vec<String>> = labels.iter().map(|label| parts(label)).collect();
    let mut positions: Vec<Vec<f64>> = Vec::new();
    for position in 0..parts.iter().map(Vec::len).max()?.min(12) {
        let words = parts
            .iter()
            .map(|parts| parts.get(position).map_or("", String::as_str));
        let words: Vec<&str> = words.collect();
        if words.iter().any(|word| *word != words[0]) {
            positions.push(ranks(&words)?);
        }
    }
    positions.sort_by_key(|ranks| !ranks.iter().all(|rank| (1800.0..2200.0).contains(rank)));
    let key = |label: usize| positions.iter().map(|ranks| ranks[label]).collect();
    Some((0..labels.len()).map(key).collect())
}

/// The ranks of `words` on the first scale that has them all.
fn ranks(words: &[&str]) -> Option<Vec<f64>> {
    let on = |scale: &dyn Fn(&str) -> Option<f64>| -> Option<Vec<f64>> {
        let rank = |word: &&str| {
            if word.is_empty() {
                Some(-1.0)
            } else {
                scale(word)
            }
        };
        words.iter().map(rank).collect()
    };
    let letter = |word: &str| (word.len() == 1).then(|| f64::from(word.as_bytes()[0]));
    on(&number)
        .or_else(|| on(&|word| month_number(word).map(f64::from)))
        .or_else(|| {
            SEQUENCES
                .iter()
                .find_map(|sequence| on(&|word| place(sequence, word)))
        })
        .or_else(|| on(&letter))
}

fn number(word: &str) -> Option<f64> {
    word.parse::<u64>().ok().map(|number| number as f64)
}

fn place(sequence: &[&str], word: &str) -> Option<f64> {
    let holds = |words: &&str| words.split('|').any(|known| known == word);
    sequence.iter().position(holds).map(|place| place as f64)
}

/// The runs of letters and of digits in a label, without the endings of `1st` and `2nd`.
fn parts(label: &str) -> Vec<String> {
    let characters: Vec<char> = fold(label).chars().take(200).collect();
    let kind = |character: &char| (character.is_ascii_digit(), character.is_alphabetic());
    let mut parts: Vec<String> = Vec::new();
    for run in characters.chunk_by(|a, b| kind(a) == kind(b)) {
        let part: String = run.iter().collect();
        let is_ending = ["st", "nd", "rd", "th"].contains(&part.as_str())
            && parts.last().is_some_and(|last| number(last).is_some());
        if kind(&run[0]) != (false, false) && !is_ending {
            parts.push(part);
        }
    }
    parts
}

/// What the members of a numbered family of names share: `night` for `Night 3`, and nothing at
/// all for `third`, `1998` or `28-Mar`. `None` if the name has no number, ordinal or month.
pub(crate) fn stem(name: &str) -> Option<String> {
    let counts = |part: &String| {
        number(part).is_some()
            || (month_number(part).is_some() && !is_also_a_word(part))
            || place(SEQUENCES[0], part).is_some()
    };
    let (numbers, words): (Vec<String>, Vec<String>) = parts(name).into_iter().partition(counts);
    (!numbers.is_empty()).then(|| words.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_do_not_sort_by_alphabet() {
        for labels in [
            ["fourth", "first", "third"],
            ["Day 10", "day 2", "day 9"],
            ["August", "April", "June"],
            ["spring 2021", "spring 2020", "fall 2020"],
            ["IX", "IV", "V"],
            ["3rd", "1st", "2nd"],
            ["recap 2", "mark", "recap 1"],
            ["1.5", "-1", "1.25"],
        ] {
            assert_eq!(natural_order(&labels), Some(vec![1, 2, 0]), "{labels:?}");
        }
        assert_eq!(natural_order(&["north", "east"]), None);
    }
}
