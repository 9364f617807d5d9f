//! Which strata are added together, as `--pool-rows` and `--pool-columns` write it.

use std::fmt;

use crate::{Error, Options, Result, words};

/// Groups as an option gives them: ranges of positions from 1, not yet held against a table.
#[derive(Debug, Clone)]
pub(super) struct Positions {
    option: &'static str,
    groups: Vec<Vec<(usize, usize)>>,
}

impl Positions {
    /// Reads `1-3,4,5+7`.
    pub fn from_option(options: &Options, option: &'static str) -> Result<Self> {
        let wanted = "groups of positions from 1, such as 1-3,4,5-8 or 1+3,2";
        let group = |group: &str| group.split('+').map(range).collect();
        let groups = options.parse(option, wanted, |text| text.split(',').map(group).collect())?;
        let groups = groups.unwrap_or_default();
        Ok(Self { option, groups })
    }
}

/// Groups of strata by their positions from 0, each in order and none empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Groups(Vec<Vec<usize>>);

impl Groups {
    /// Every stratum on its own.
    pub fn apart(strata: usize) -> Self {
        Self((0..strata).map(|position| vec![position]).collect())
    }

    /// The groups asked for among so many `strata`. A stratum that is left out stays on its own.
    pub fn new(asked: &Positions, strata: usize) -> Result<Self> {
        let name = asked.option;
        let mut is_taken = vec![false; strata];
        let mut groups = Vec::new();
        for ranges in &asked.groups {
            let mut group = Vec::new();
            for position in ranges.iter().flat_map(|&(first, last)| first..=last) {
                match is_taken.get_mut(position - 1) {
                    Some(taken @ false) => *taken = true,
                    Some(_) => return Err(repeated(name, position)),
                    None => return Err(missing(name, position, strata)),
                }
                group.push(position - 1);
            }
            group.sort_unstable();
            groups.push(group);
        }
        groups.extend((0..strata).filter(|&at| !is_taken[at]).map(|at| vec![at]));
        groups.sort_unstable();
        Ok(Self(groups))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// Each group's sum of its strata's `values`.
    pub fn sums(&self, values: &[f64]) -> Vec<f64> {
        let sum = |group: &[usize]| group.iter().map(|&position| values[position]).sum();
        self.iter().map(sum).collect()
    }

    /// These groups, less those whose `counts` are all 0.
    pub fn without_empty(mut self, counts: &[f64]) -> Self {
        self.0
            .retain(|group| group.iter().any(|&position| counts[position] > 0.0));
        self
    }

    /// These groups with number `first` joined to the next.
    pub fn merged(mut self, first: usize) -> Self {
        let next = self.0.remove(first + 1);
        self.0[first].extend(next);
        self.0[first].sort_unstable();
        self
    }

    /// The same groups, with each stratum at its place in `positions`.
    pub fn moved_to(&self, positions: &[usize]) -> Self {
        let moved = |group: &[usize]| {
            let mut group: Vec<usize> = group.iter().map(|&at| positions[at]).collect();
            group.sort_unstable();
            group
        };
        let mut groups: Vec<Vec<usize>> = self.iter().map(moved).collect();
        groups.sort_unstable();
        Self(groups)
    }

    /// Each group's label, from its strata's: `week1-week3`.
    pub fn labels(&self, labels: &[String]) -> Vec<String> {
        self.iter()
            .map(|group| label(group, |position| labels[position].clone()))
            .collect()
    }
}

impl fmt::Display for Groups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let positions = |group| label(group, |position| (position + 1).to_string());
        f.write_str(&self.iter().map(positions).collect::<Vec<_>>().join(","))
    }
}

fn label(group: &[usize], name: impl Fn(usize) -> String) -> String {
    let runs = group
        .chunk_by(|one, next| one + 1 == *next)
        .map(|run| match *run {
            [first, .., last] => format!("{}-{}", name(first), name(last)),
            _ => name(run[0]),
        });
    runs.collect::<Vec<_>>().join("+")
}

/// `2-5` or `4`.
fn range(text: &str) -> Option<(usize, usize)> {
    let (first, last) = text.split_once(['-', '–', ':']).unwrap_or((text, text));
    let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
    (1 <= first && first <= last).then_some((first, last))
}

fn repeated(name: &str, position: usize) -> Error {
    Error::usage(format!("--{name} has position {position} twice"))
        .with_remedy("Put each stratum in one group only.")
}

fn missing(name: &str, position: usize, strata: usize) -> Error {
    let strata = words::counted(
        strata as u64,
        name.trim_start_matches("pool-").trim_end_matches('s'),
    );
    Error::usage(format!(
        "--{name} has position {position}, but the table has {strata} of strata"
    ))
    .with_remedy("Count the strata from 1 in the table's order, whatever their labels.")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<String> {
        let options = Options::new().set("pool-rows", text);
        Groups::new(&Positions::from_option(&options, "pool-rows")?, 6)
            .map(|groups| groups.to_string())
    }

    #[test]
    fn groups_are_written_as_they_are_read() {
        assert_eq!(read("1-3,4,5-6").unwrap(), "1-3,4,5-6");
        assert_eq!(read("5 - 6, 4+1-2").unwrap(), "1-2+4,3,5-6");
    }

    #[test]
    fn faulty_groups_are_refused() {
        for text in [
            "",
            "0-2",
            "3-1",
            "1-3,3-4",
            "5-7",
            "1-99999999999999",
            "a",
            "1,,2",
        ] {
            assert!(read(text).is_err(), "{text}");
        }
    }
}
