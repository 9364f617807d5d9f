//! Tags that differ only as one tag does when it is mistyped, or stored as a number.

use recapture::Warning;
use rustc_hash::FxHashMap;

use super::shorten;

/// A way in which one tag becomes two.
struct Slip {
    /// The tag without the slip; `None` if it is the same.
    plain: fn(&str) -> Option<String>,
    changes_length: bool,
    advice: &'static str,
}

/// The fewest characters of a transponder's code, in which a dot or a space means nothing.
const LONG: usize = 10;

const SLIPS: [Slip; 4] = [
    Slip {
        plain: |tag| (tag.len() > 1 && tag.starts_with('0')).then(|| unpadded(tag)),
        changes_length: true,
        advice: "If a spreadsheet has dropped zeros from some tags, write them all one way.",
    },
    Slip {
        plain: |tag| {
            let is_mixed = memchr::memchr2(b'O', b'o', tag.as_bytes()).is_some()
                && tag.bytes().any(|byte| byte.is_ascii_digit());
            is_mixed.then(|| tag.replace(['O', 'o'], "0"))
        },
        changes_length: false,
        advice: "If the letter O was typed for a zero, correct it.",
    },
    Slip {
        plain: |tag| {
            let is_dotted = tag.ends_with('0') && tag.contains('.') && tag.parse::<f64>().is_ok();
            // In a short tag, 1.1 and 1.10 are a site's first animal and its tenth.
            (is_dotted && tag.len() > 5).then(|| tag.trim_end_matches('0').to_owned())
        },
        changes_length: true,
        advice: "A tag that is stored as a number loses its last zeros: store them all as text.",
    },
    Slip {
        plain: |tag| {
            const MARKS: [char; 4] = ['.', ' ', '-', '_'];
            (tag.len() > LONG && tag.contains(MARKS)).then(|| tag.replace(MARKS, ""))
        },
        changes_length: true,
        advice: "If they are one tag, write it one way.",
    },
];

fn unpadded(tag: &str) -> String {
    tag.trim_start_matches('0').to_owned()
}

/// The warning `similar-tags`, if two of the different `tags` look like one.
pub(crate) fn similar_tags(tags: &[&str]) -> Option<Warning> {
    let is_even = tags.windows(2).all(|pair| pair[0].len() == pair[1].len());
    let mut slips = SLIPS
        .iter()
        .filter(|slip| !(is_even && slip.changes_length));
    slips.find_map(|slip| {
        let (one, other) = twins(tags, slip)?;
        let (one, other, advice) = (shorten(one), shorten(other), slip.advice);
        let message = format!("The tags {one} and {other} count as different animals. {advice}");
        Some(Warning::new("similar-tags", message))
    })
}

/// A tag that has the slip, and one that is the same without it.
fn twins<'a>(tags: &[&'a str], slip: &Slip) -> Option<(&'a str, &'a str)> {
    let mut slipped: FxHashMap<String, &str> = FxHashMap::default();
    for &tag in tags {
        if let Some(mut plain) = (slip.plain)(tag) {
            plain.make_ascii_lowercase();
            if let Some(other) = slipped.insert(plain, tag) {
                return Some((other, tag));
            }
        }
    }
    if slipped.is_empty() {
        return None;
    }
    let mut lower = String::new();
    tags.iter().find_map(|&tag| {
        tag.clone_into(&mut lower);
        lower.make_ascii_lowercase();
        Some((*slipped.get(&lower)?, tag))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_slip_names_its_two_tags() {
        for pair in [
            ["0056", "56"],
            ["5OC14", "50c14"],
            ["982.000123456780", "982.00012345678"],
            ["3D9.1C2D929849", "3D91C2D929849"],
        ] {
            let message = similar_tags(&["A17", pair[1], pair[0]]).unwrap().message;
            assert!(message.contains(&pair.join(" and ")), "{message}");
        }
    }

    #[test]
    fn tags_that_are_merely_alike_pass() {
        let tags = [
            "1.1", "1.10", "1-23", "12-3", "O12", "Bob", "B0b", "007", "70",
        ];
        assert!(similar_tags(&tags).is_none());
    }
}
