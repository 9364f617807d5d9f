//! The classes' parameters, and the chance that they give each pattern in each class.

use crate::designs::lists::cells::members;
use crate::numeric::special::logistic;

/// Log odds of being on a list are held within this, so that a product of 15 odds stays finite.
const LARGEST_LOG_ODDS: f64 = 40.0;

/// Values for each list in each class, a list after another, and then one for each class.
#[derive(Debug, Clone)]
pub(super) struct Layered {
    pub classes: usize,
    pub values: Vec<f64>,
}

impl Layered {
    pub fn new(lists: usize, classes: usize) -> Self {
        let values = vec![0.0; (lists + 1) * classes];
        Self { classes, values }
    }

    /// The values for the lists, and those for the classes.
    pub fn split(&self) -> (&[f64], &[f64]) {
        self.values.split_at(self.values.len() - self.classes)
    }

    pub fn split_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        let lists = self.values.len() - self.classes;
        self.values.split_at_mut(lists)
    }

    /// Counts `people`, a number for each class, in their classes and on the lists of `pattern`.
    pub fn count(&mut self, pattern: usize, people: &[f64]) {
        let classes = self.classes;
        let (on_lists, in_classes) = self.split_mut();
        let add = |sums: &mut [f64]| sums.iter_mut().zip(people).for_each(|(sum, x)| *sum += x);
        members(pattern).for_each(|list| add(&mut on_lists[list * classes..][..classes]));
        add(in_classes);
    }
}

/// The odds of being on each list in each class, and the chance of each class with no list.
#[derive(Debug, Clone)]
pub(super) struct Chances {
    pub odds: Layered,
    /// The chance of being on some list.
    pub listed: f64,
}

impl Chances {
    pub fn new(lists: usize, classes: usize) -> Self {
        let odds = Layered::new(lists, classes);
        Self { odds, listed: 0.0 }
    }

    /// From the log odds of each λ and of each V. The last class's V is not read.
    pub fn set(&mut self, log_odds: &Layered) {
        let classes = log_odds.classes;
        let (of_lists, sticks) = log_odds.split();
        let (odds, unlisted) = self.odds.split_mut();
        // First the odds of being on some list, Π(1 + odds) − 1, formed without cancelling.
        unlisted.fill(0.0);
        for (odds, logs) in (odds.chunks_exact_mut(classes)).zip(of_lists.chunks_exact(classes)) {
            for ((odds, log), any) in odds.iter_mut().zip(logs).zip(&mut *unlisted) {
                *odds = log.clamp(-LARGEST_LOG_ODDS, LARGEST_LOG_ODDS).exp();
                *any += *odds * (1.0 + *any);
            }
        }
        let mut left = 1.0;
        self.listed = 0.0;
        for (class, (chance, &stick)) in unlisted.iter_mut().zip(sticks).enumerate() {
            let share = if class + 1 < classes {
                logistic(stick)
            } else {
                1.0
            };
            let any = *chance;
            *chance = left * share / (1.0 + any);
            self.listed += *chance * any;
            left *= 1.0 - share;
        }
    }

    /// Fills in the chance of each class together with `pattern`, and gives their sum.
    pub fn of(&self, pattern: usize, by_class: &mut [f64]) -> f64 {
        let (odds, unlisted) = self.odds.split();
        by_class.copy_from_slice(unlisted);
        for list in members(pattern) {
            let odds = &odds[list * unlisted.len()..];
            by_class
                .iter_mut()
                .zip(odds)
                .for_each(|(chance, odds)| *chance *= odds);
        }
        by_class.iter().sum()
    }
}
