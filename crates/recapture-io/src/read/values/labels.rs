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
        const BATCH: usize = 32;
        let mut cells = cells.into_iter();
        let mut codes = Vec::with_capacity(cells.size_hint().0);
        let mut names: Vec<&str> = Vec::new();
        // Most labels fit in a key that needs no allocation, and no second look at the text.
        let mut short = Slots::new(16);
        let mut long: FxHashMap<String, u32> = FxHashMap::default();
        let mut batch: Vec<(&str, Option<Key>)> = Vec::with_capacity(BATCH);
        loop {
            batch.extend(cells.by_ref().take(BATCH).map(|text| (text, packed(text))));
            if batch.is_empty() {
                return Self { names, codes };
            }
            short.fetch(batch.iter().filter_map(|(_, key)| *key));
            for (text, key) in batch.drain(..) {
                let next = names.len() as u32;
                let code = match key.ok_or_else(|| folded(text)) {
                    Ok(key) => short.code(key, next),
                    Err(folded) => match packed(&folded) {
                        Some(key) => short.code(key, next),
                        None => *long.entry(folded).or_insert(next),
                    },
                };
                if code == next {
                    names.push(text);
                }
                codes.push(code);
            }
        }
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

type Key = [u64; 2];

/// A hash table from keys to codes. With many tags, the time goes in waiting for memory, and the
/// standard table has no way to wait for several look-ups at once.
struct Slots {
    /// A power of two of them; an empty one has the code [`Labels::NONE`].
    slots: Vec<(Key, u32)>,
    filled: usize,
}

impl Slots {
    fn new(size: usize) -> Self {
        Self {
            slots: vec![([0; 2], Labels::NONE); size],
            filled: 0,
        }
    }

    #[inline]
    fn home(&self, [head, tail]: Key) -> usize {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = head.wrapping_mul(ODD) ^ tail;
        let hash = (mixed ^ (mixed >> 32)).wrapping_mul(ODD);
        (hash >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    /// Brings the slots of `keys` into the cache.
    #[inline]
    fn fetch(&self, keys: impl Iterator<Item = Key>) {
        if self.slots.len() > 4096 {
            let codes = keys.map(|key| self.slots[self.home(key)].1);
            std::hint::black_box(codes.fold(0, |all, code| all ^ code));
        }
    }

    /// The code of `key`, which becomes `next` if it has none.
    #[inline]
    fn code(&mut self, key: Key, next: u32) -> u32 {
        let mut place = self.home(key);
        while self.slots[place].1 != Labels::NONE {
            if self.slots[place].0 == key {
                return self.slots[place].1;
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
        self.slots[place] = (key, next);
        self.filled += 1;
        if 8 * self.filled > 5 * self.slots.len() {
            self.grow();
        }
        next
    }

    #[cold]
    fn grow(&mut self) {
        let larger = Self::new(2 * self.slots.len());
        let old = std::mem::replace(self, larger);
        for (key, code) in old.slots.into_iter().filter(|slot| slot.1 != Labels::NONE) {
            self.code(key, code);
        }
    }
}

fn folded(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        fold(text)
    }
}

/// Up to 16 ASCII characters in lower case, eight to a word.
#[inline]
fn packed(text: &str) -> Option<Key> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let bytes = text.as_bytes();
    let words = match (bytes.first_chunk(), bytes.last_chunk()) {
        _ if bytes.len() > 16 => return None,
        (Some(&head), Some(&tail)) => {
            let rest = u64::from_le_bytes(tail).checked_shr(8 * (16 - bytes.len() as u32));
            [u64::from_le_bytes(head), rest.unwrap_or(0)]
        }
        _ => [
            bytes
                .iter()
                .fold(0, |word, &byte| word << 8 | u64::from(byte)),
            0,
        ],
    };
    // In the first sum a byte's top bit is set from A on, and in the second from past Z.
    let capitals = |word: u64| (word + 0x3f * EACH) & !(word + 0x25 * EACH) & (0x80 * EACH);
    let is_ascii = (words[0] | words[1]) & (0x80 * EACH) == 0;
    is_ascii.then(|| words.map(|word| word | capitals(word) >> 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_ignore_the_case_of_letters_and_nothing_else() {
        for length in 1..=16 {
            let texts: Vec<String> = (1..128_u8)
                .map(|last| format!("{}{}", "q".repeat(length - 1), char::from(last)))
                .collect();
            let labels = Labels::of(texts.iter().map(String::as_str));
            assert_eq!(labels.names.len(), 127 - 26);
            assert_eq!(
                labels.codes[usize::from(b'Z' - 1)],
                labels.codes[usize::from(b'z' - 1)]
            );
        }
        assert_ne!(packed("aaaaaaaaa"), packed("aaaaaaaaaa"));
    }

    #[test]
    fn many_labels_keep_their_codes() {
        let tags: Vec<String> = (0..30_000)
            .map(|row| format!("3D9.{:010X}", row % 9000))
            .collect();
        let labels = Labels::of(tags.iter().map(String::as_str));
        assert!(
            labels
                .codes
                .into_iter()
                .eq((0..30_000).map(|row| row % 9000))
        );
    }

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
