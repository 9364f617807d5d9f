//! Studies in which samples are caught, examined for marks and marked: what the generators of two
//! samples and of a series share.

mod breaches;
mod cache;
mod capture_times;
mod effort;
mod population;
mod totals;

pub(crate) use breaches::{Breaches, with_breaches};
pub(crate) use cache::LimitsCache;
use capture_times::Quota;
pub(crate) use effort::Effort;
use population::Population;
pub(crate) use totals::Totals;

use crate::definition::vocabulary;
use crate::numeric::random::Stream;
use crate::study::TwoSample;
use crate::{Error, Result, Setting, words};

pub(crate) const POPULATION: Setting = vocabulary::POPULATION
    .meaning("Animals in the population at the start")
    .suggested("1000");

/// The recaptures that the studies of the preset `coverage` expect, in steps of about √10.
pub(crate) const THIN_TO_RICH: [f64; 5] = [3.0, 10.0, 30.0, 100.0, 300.0];

/// A population, and how it is sampled.
#[derive(Debug, Clone)]
pub(crate) struct Fieldwork {
    pub population: u64,
    /// The planned size of each sample; the first only marks, unless `marks` are given.
    pub sizes: Vec<u64>,
    /// The marks at large before each sample, where catches of their own provide them. Otherwise
    /// every animal caught without a mark is given one.
    pub marks: Option<Vec<u64>>,
    pub effort: Effort,
    pub ending: Ending,
    pub breaches: Breaches,
}

/// What ends a study before its last sample, or within it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    AsPlanned,
    /// The sample that brings the marks to this number.
    Marks(u64),
    /// The sample that brings the recaptures to this number.
    Recaptures(u64),
    /// The last sample is taken one animal at a time, until it holds this many marks.
    Inverse(u64),
}

impl Fieldwork {
    /// Samples of fixed sizes, with every assumption true.
    pub fn new(population: u64, sizes: Vec<u64>) -> Self {
        Self {
            population,
            sizes,
            marks: None,
            effort: Effort::FIXED,
            ending: Ending::AsPlanned,
            breaches: Breaches::NONE,
        }
    }

    /// Refuses samples larger than the population; `key` is the one that gave them.
    pub fn check_sizes(population: u64, key: &str, sizes: &[u64]) -> Result<()> {
        match sizes.iter().find(|&&size| size > population) {
            None => Ok(()),
            Some(&size) => Err(Error::usage(format!(
                "{key} is {}, but the population is only {}",
                words::count(size),
                words::count(population)
            ))
            .with_remedy("No sample can hold more animals than there are.")),
        }
    }

    /// Whether recaptures are hypergeometric counts.
    pub fn is_plain(&self) -> bool {
        self.breaches == Breaches::NONE && !matches!(self.ending, Ending::Inverse(_))
    }

    /// Whether, besides, the catches are the same in every replicate.
    pub fn is_fixed(&self) -> bool {
        self.is_plain() && self.effort == Effort::FIXED
    }

    /// About how many animals are caught with a mark, or rather more.
    pub fn recaptures(&self) -> f64 {
        let caught = self.extent().1;
        caught * (0.5 * caught / self.population as f64).min(1.0)
    }

    /// About how many samples are taken, and how many animals they hold together.
    pub fn extent(&self) -> (f64, f64) {
        let population = self.population as f64;
        let (mut samples, mut caught, mut marked, mut recaptured) = (0.0, 0.0, 0.0, 0.0);
        for size in self.sizes.iter().map(|&size| size as f64) {
            let found = size * marked / population;
            (samples, caught) = (samples + 1.0, caught + size);
            (marked, recaptured) = (marked + size - found, recaptured + found);
            if self.ending.is_reached(marked as u64, recaptured as u64) {
                break;
            }
        }
        if let Ending::Inverse(wanted) = self.ending {
            caught += wanted as f64 * population / marked.max(1.0);
        }
        let marks = self.marks.iter().flatten().max();
        (samples, caught + marks.map_or(0.0, |&most| most as f64))
    }

    /// About how many microseconds [`run`](Self::run) takes.
    pub fn cost(&self) -> f64 {
        let (samples, caught) = self.extent();
        if self.is_plain() {
            0.1 * samples
        } else {
            samples * (1.0 + 0.03 * self.breaches.groups(samples, caught))
        }
    }

    /// One study: each sample with the marks that the records show to be at large before it.
    pub fn run(&self, stream: &mut Stream, samples: &mut Vec<TwoSample>) -> Result<()> {
        samples.clear();
        if self.is_plain() {
            self.run_plain(stream, samples);
            Ok(())
        } else {
            self.run_in_pond(stream, samples)
        }
    }

    fn run_plain(&self, stream: &mut Stream, samples: &mut Vec<TwoSample>) {
        let mut effort = self.effort.start();
        let (mut marked, mut recaptures) = (0, 0);
        for (index, &planned) in self.sizes.iter().enumerate() {
            if let Some(marks) = &self.marks {
                marked = marks[index];
            }
            let caught = effort.size(planned, stream).min(self.population);
            let recaptured = stream.hypergeometric(self.population, marked, caught);
            samples.push(TwoSample::trusted(marked, caught, recaptured));
            (marked, recaptures) = (marked + caught - recaptured, recaptures + recaptured);
            if index > 0 && self.ending.is_reached(marked, recaptures) {
                break;
            }
        }
    }

    fn run_in_pond(&self, stream: &mut Stream, samples: &mut Vec<TwoSample>) -> Result<()> {
        let mut pond = Population::new(self.population, &self.breaches, stream);
        let mut effort = self.effort.start();
        let (mut marked, mut recaptures) = (0, 0);
        for (index, &planned) in self.sizes.iter().enumerate() {
            if let Some(marks) = &self.marks {
                marked = pond.bring_marks_to(marks[index], marked, stream)?;
            }
            if marked > 0 || index > 0 {
                pond.wait(stream);
            }
            let quota = match self.ending {
                Ending::Inverse(wanted) if index + 1 == self.sizes.len() => Quota::Marked(wanted),
                _ => Quota::Animals(effort.size(planned, stream)),
            };
            let (caught, recaptured) = pond.sample(quota, self.marks.is_none(), stream)?;
            samples.push(TwoSample::trusted(marked, caught, recaptured));
            recaptures += recaptured;
            if self.marks.is_none() {
                marked += caught - recaptured;
            }
            if index > 0 && self.ending.is_reached(marked, recaptures) {
                break;
            }
        }
        Ok(())
    }
}

impl Ending {
    fn is_reached(self, marked: u64, recaptures: u64) -> bool {
        match self {
            Self::Marks(wanted) => marked >= wanted,
            Self::Recaptures(wanted) => recaptures >= wanted,
            Self::AsPlanned | Self::Inverse(_) => false,
        }
    }
}
