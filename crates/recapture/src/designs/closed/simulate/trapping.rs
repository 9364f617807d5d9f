//! One simulated study. Animals with the same class and history so far are drawn together, so the
//! work grows with the number of different histories and not with the population.

use crate::Result;
use crate::definition::{Draw, Mechanism};
use crate::designs::closed::classes::Class;
use crate::numeric::random::Stream;
use crate::study::{Covariate, Histories, MAX_OCCASIONS};

/// The most different histories that a study may be expected to have.
const MAX_RECORDS: f64 = 2e6;

#[derive(Debug, Clone)]
pub(super) struct Trapping {
    /// The population at the start, which is the truth.
    pub size: u64,
    pub occasions: usize,
    /// Each animal falls in one at random, in proportion to their sizes.
    pub classes: Vec<Class>,
    /// Their values for each class's `record`.
    pub covariates: Vec<(String, Covariate)>,
    /// These three are shares over the whole study, spread evenly between the occasions.
    pub departures: f64,
    pub arrivals: f64,
    pub lost_tags: f64,
    /// The chance at each capture.
    pub not_released: f64,
    /// About how many different histories there will be.
    pub records: f64,
    pub estimation_cost: f64,
}

/// Marked animals with the same history.
#[derive(Clone, Copy)]
struct Band {
    bits: [u64; MAX_OCCASIONS.div_ceil(64)],
    animals: u64,
}

impl Band {
    /// Takes each animal away with this chance.
    fn split(&mut self, chance: f64, stream: &mut Stream) -> Option<Self> {
        let animals = if chance > 0.0 {
            stream.binomial(self.animals, chance)
        } else {
            0
        };
        self.animals -= animals;
        (animals > 0).then_some(Self { animals, ..*self })
    }
}

impl Trapping {
    pub fn new(size: u64, occasions: usize, classes: Vec<Class>, methods: &[&str]) -> Self {
        let total: f64 = classes.iter().map(|class| class.animals).sum();
        let of_class = |class: &Class| {
            let caught: f64 = (0..occasions).map(|at| class.chance(at, false)).sum();
            let seen = size as f64 * class.animals / total * caught.min(1.0);
            seen.min((occasions as f64).exp2())
        };
        let records = classes.iter().map(of_class).sum();
        Self {
            size,
            occasions,
            classes,
            covariates: vec![],
            departures: 0.0,
            arrivals: 0.0,
            lost_tags: 0.0,
            not_released: 0.0,
            records,
            estimation_cost: super::estimation_cost(methods, occasions as f64, records),
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.records > MAX_RECORDS
    }

    /// Follows the animals of one class, and adds their histories.
    fn follow(
        &self,
        class: &Class,
        animals: u64,
        stream: &mut Stream,
        histories: &mut Histories,
    ) -> Result<()> {
        let steps = (self.occasions - 1) as f64;
        let each_step = |share: f64| {
            if share > 0.0 {
                1.0 - (1.0 - share).powf(1.0 / steps)
            } else {
                0.0
            }
        };
        let (leaving, shedding) = (each_step(self.departures), each_step(self.lost_tags));
        let words = self.occasions.div_ceil(64);
        let mut write = |band: Band, sign: f64| {
            histories.push_bits(&band.bits[..words], sign * band.animals as f64)
        };
        let mut unmarked = Band {
            bits: Default::default(),
            animals,
        };
        let mut marked: Vec<Band> = vec![];
        for occasion in 0..self.occasions {
            if occasion > 0 {
                unmarked.split(leaving, stream);
                unmarked.animals += stream.poisson(self.arrivals * animals as f64 / steps);
            }
            for band in &mut marked {
                if let Some(gone) = band.split(leaving, stream) {
                    write(gone, 1.0)?;
                }
                if let Some(bare) = band.split(shedding, stream) {
                    unmarked.animals += bare.animals;
                    write(bare, 1.0)?;
                }
            }
            let (first, again) = (class.chance(occasion, false), class.chance(occasion, true));
            let mut catch: Vec<Band> = marked
                .iter_mut()
                .filter_map(|band| band.split(again, stream))
                .collect();
            catch.extend(unmarked.split(first, stream));
            for band in &mut catch {
                band.bits[occasion / 64] |= 1 << (occasion % 64);
                if let Some(lost) = band.split(self.not_released, stream) {
                    write(lost, -1.0)?;
                }
            }
            marked.append(&mut catch);
            marked.retain(|band| band.animals > 0);
        }
        marked.into_iter().try_for_each(|band| write(band, 1.0))
    }
}

impl Mechanism for Trapping {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let mut histories = Histories::new(self.occasions)?;
        let mut sources = vec![];
        let mut left = self.size;
        let mut onwards: f64 = self.classes.iter().map(|class| class.animals).sum();
        for (index, class) in self.classes.iter().enumerate() {
            let is_last = index + 1 == self.classes.len();
            let animals = if is_last {
                left
            } else {
                stream.binomial(left, class.animals / onwards)
            };
            (left, onwards) = (left - animals, onwards - class.animals);
            if animals > 0 {
                self.follow(class, animals, stream, &mut histories)?;
                sources.resize(histories.records().len(), class.record);
            }
        }
        for (name, values) in &self.covariates {
            histories.add_covariate(name, pick(values, &sources))?;
        }
        draw.set(histories, &[self.size as f64]);
        Ok(())
    }

    fn cost(&self) -> f64 {
        let groups = self.records + self.classes.len() as f64;
        self.estimation_cost + groups * self.occasions as f64 / 10.0
    }
}

/// A covariate's values at these records.
fn pick(covariate: &Covariate, records: &[usize]) -> Covariate {
    match covariate {
        Covariate::Number(numbers) => {
            Covariate::Number(records.iter().map(|&record| numbers[record]).collect())
        }
        Covariate::Factor { levels, codes } => Covariate::Factor {
            levels: levels.clone(),
            codes: records.iter().map(|&record| codes[record]).collect(),
        },
    }
}
