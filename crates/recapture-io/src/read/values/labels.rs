//! Numbering the different texts of a column.

use rustc_hash::FxHashMap;

use super::fold;

/// The different texts among some cells, ignoring case.
#[derive(Debug, Default)]
pub(crate) struct Labels<'a> {
    /// Each text as it was first written, in order of first appearance.
    pub names: Vec<&'a str>,
    /// Each cell's place in `names`, or [`Labels::NONE`].
    pub codes: Vec<u32>,
}

impl<'a> Labels<'a> {
    /// The code of a cell that was set aside by [`without`](Self::without).
    pub const NONE: u32 = u32::MAX;

    pub fn of(cells: impl IntoIterator<Item = &'a str>) -> Self {
        // Most labels fit in a key that needs no allocation, and no second look at the text.
        let mut short: FxHashMap<[u64; 2], u32> = FxHashMap::default();
        let mut long: FxHashMap<String, u32> = FxHashMap::default();
        let mut names: Vec<&str> = Vec::new();
        let mut previous = None;
        let codes = cells.into_iter().map(|text| {
            if let Some((same, code)) = previous
                && same == text
            {
                return code;
            }
            let next = names.len() as u32;
            let code = match packed(text).ok_or_else(|| folded(text)) {
                Ok(key) => *short.entry(key).or_insert(next),
                Err(folded) => match packed(&folded) {
                    Some(key) => *short.entry(key).or_insert(next),
                    None => *long.entry(folded).or_insert(next),
                },
            };
            if code == next {
                names.push(text);
            }
            previous = Some((text, code));
            code
        });
        let codes = codes.collect();
        Self { names, codes }
    }

    /// These labels, less those that `unwanted` picks, whose cells get [`NONE`](Self::NONE).
    pub fn without(mut self, unwanted: impl Fn(&str) -> bool) -> Self {
        let mut places = Vec::with_capacity(self.names.len());
        let mut kept = 0;
        self.names.retain(|name| {
            let keep = !unwanted(name);
            places.push(if keep { kept } else { Self::NONE });
            kept += u32::from(keep);
            keep
        });
        if self.names.len() < places.len() {
            for code in self.codes.iter_mut().filter(|code| **code != Self::NONE) {
                *code = places[*code as usize];
            }
        }
        self
    }

    /// Gives blank cells the label above them, if each label is written once only and at the top of
    /// its rows, as merged cells are saved. Says whether it did.
    pub fn fill_down(&mut self) -> bool {
        let Some(blank) = self.names.iter().position(|name| name.is_empty()) else {
            return false;
        };
        let blanks = self
            .codes
            .iter()
            .filter(|&&code| code as usize == blank)
            .count();
        let written = self.names.len() - 1;
        if blank == 0 || blanks + written != self.codes.len() || blanks < written.max(2) {
            return false;
        }
        self.names.remove(blank);
        let mut seen = 0;
        for code in &mut self.codes {
            seen += u32::from(*code as usize != blank);
            *code = seen - 1;
        }
        true
    }

    /// The first cell that has the label `code`.
    pub fn first(&self, code: usize) -> usize {
        let place = self.codes.iter().position(|&other| other as usize == code);
        place.unwrap_or(0)
    }

    /// Whether the cells of each label stand together.
    pub fn is_in_blocks(&self) -> bool {
        self.codes.is_sorted()
    }
}

fn folded(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        fold(text)
    }
}

/// Up to 18 ASCII characters in lower case, at seven bits each.
#[inline]
fn packed(text: &str) -> Option<[u64; 2]> {
    if text.len() > 18 || !text.is_ascii() {
        return None;
    }
    let pack = |bytes: &[u8]| {
        let lower = bytes
            .iter()
            .map(|byte| u64::from(byte.to_ascii_lowercase()));
        lower.fold(0, |key, byte| key << 7 | byte)
    };
    let (head, tail) = text.as_bytes().split_at(text.len().min(9));
    Some([pack(head), pack(tail)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_is_ignored_at_any_length() {
        let long = "3D9.1C2D929849-left-side";
        let lower = long.to_lowercase();
        let labels = Labels::of(["A1", long, "", "a1", &lower, "Ａ1", "É", "é"]);
        assert_eq!(labels.codes, [0, 1, 2, 0, 1, 0, 3, 3]);
        assert_eq!(
            labels.without(str::is_empty).codes[2..],
            [Labels::NONE, 0, 1, 0, 2, 2]
        );
    }
}
