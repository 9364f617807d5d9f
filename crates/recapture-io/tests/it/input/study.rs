//! A study of known histories, and the layouts in which it can be written.

use proptest::collection::vec;
use proptest::prelude::*;

/// For each animal, whether it was caught on each occasion, and whether it was then lost.
#[derive(Debug, Clone)]
pub struct Study {
    pub animals: Vec<(Vec<bool>, bool)>,
}

/// The tag of the first animal.
pub const FIRST_TAG: usize = 11;

pub fn digits(history: &[bool], between: &str) -> String {
    let digits: Vec<&str> = history.iter().map(|&at| ["0", "1"][at as usize]).collect();
    digits.join(between)
}

impl Study {
    /// Fifteen animals, 27 captures and four occasions.
    pub fn sample() -> Self {
        let histories =
            "1101 1010 1000 0110 0100 0011 1000 1111 0001 1100 0101 1010 0010 1001 0010";
        let animal = |history: &str| (history.bytes().map(|at| at == b'1').collect(), false);
        Self {
            animals: histories.split(' ').map(animal).collect(),
        }
    }

    /// Random studies. One animal is always caught, so that a log shows every occasion.
    pub fn random() -> impl Strategy<Value = Self> {
        let animals = |occasions: usize| {
            let history = vec(prop::bool::weighted(0.4), occasions);
            vec((history, prop::bool::weighted(0.1)), 0..25).prop_flat_map(move |mut animals| {
                animals.retain(|(history, _)| history.contains(&true));
                animals.push((vec![true; occasions], false));
                Just(animals).prop_shuffle()
            })
        };
        let occasions = prop_oneof![12 => 2..8usize, 1 => 60..70usize];
        occasions
            .prop_flat_map(animals)
            .prop_map(|animals| Self { animals })
    }

    pub fn occasions(&self) -> usize {
        self.animals[0].0.len()
    }

    /// Each capture's tag and occasion, animal by animal.
    pub fn captures(&self) -> impl Iterator<Item = (usize, usize)> {
        (FIRST_TAG..).zip(&self.animals).flat_map(|(tag, animal)| {
            let occasions = (0..animal.0.len()).filter(|&at| animal.0[at]);
            occasions.map(move |at| (tag, at))
        })
    }

    pub fn is_recapture(&self, tag: usize, at: usize) -> bool {
        self.animals[tag - FIRST_TAG].0[..at].contains(&true)
    }

    pub fn is_lost(&self, tag: usize, at: usize) -> bool {
        let (history, lost) = &self.animals[tag - FIRST_TAG];
        *lost && !history[at + 1..].contains(&true)
    }

    /// Each occasion's caught, recaptured and marks at large, counted from the animals.
    pub fn counts(&self) -> Vec<[usize; 3]> {
        let counts = |at: usize| {
            let caught = || self.captures().filter(|capture| capture.1 == at);
            let is_at_large =
                |&tag: &usize| self.is_recapture(tag, at) && !self.is_lost(tag, at - 1);
            [
                caught().count(),
                caught()
                    .filter(|&(tag, _)| self.is_recapture(tag, at))
                    .count(),
                (FIRST_TAG..FIRST_TAG + self.animals.len())
                    .filter(is_at_large)
                    .count(),
            ]
        };
        (0..self.occasions()).map(counts).collect()
    }

    /// A row for each capture.
    pub fn log(&self, header: &str, row: impl Fn(usize, usize) -> String) -> String {
        let rows = self.captures().map(|(tag, at)| row(tag, at) + "\n");
        format!("{header}\n{}", rows.collect::<String>())
    }

    /// A row for each animal, from its tag, history and frequency.
    pub fn table(&self, header: &str, row: impl Fn(usize, &[bool], i32) -> String) -> String {
        let rows = (FIRST_TAG..).zip(&self.animals);
        let rows = rows.map(|(tag, (history, lost))| row(tag, history, 1 - 2 * i32::from(*lost)));
        format!("{header}\n{}\n", rows.collect::<Vec<_>>().join("\n"))
    }

    pub fn compact(&self) -> String {
        self.table("ch,freq", |_, history, freq| {
            format!("{},{freq}", digits(history, ""))
        })
    }
}

/// Each sample's caught, recaptured and marks at large, as the product reads them from `file`.
#[track_caller]
pub fn counts(options: &str, file: impl AsRef<[u8]>) -> Vec<[usize; 3]> {
    let series = converted(&format!("series{options}"), file);
    let row = |row: &str| {
        let mut cells = row.rsplit(',').map(|cell| cell.parse().unwrap());
        let [marked, recaptured, caught] = [(); 3].map(|()| cells.next().unwrap());
        [caught, recaptured, marked]
    };
    series.lines().skip(1).map(row).collect()
}

/// What `convert --to` writes.
#[track_caller]
pub fn converted(to: &str, file: impl AsRef<[u8]>) -> String {
    match crate::support::respond(&format!("convert --to {to}"), &file) {
        Ok(recapture_io::Response::Data { text, .. }) => text,
        Ok(other) => panic!("not a data file: {other:?}"),
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(file.as_ref())),
    }
}
