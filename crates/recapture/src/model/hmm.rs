//! The hidden-Markov form of a process.
//!
//! From its first capture an animal moves among hidden states, and each occasion gives a code that
//! depends on its state. With δ the weights of the states at release, Γ the transitions and
//! E(y) the diagonal matrix of each state's chance of code y:
//!
//! ```text
//! P(history) = δ Γ₁ E₂(y₂) Γ₂ E₃(y₃) ⋯ 1
//! ```
//!
//! A design declares each entry as a product of reals and complements. The forward pass gives P,
//! and the backward pass its slope in every entry, so no design has derivatives of its own. The
//! same declaration simulates. Zucchini, MacDonald and Langrock (2016); Pradel (2005).

#[cfg(test)]
mod tests;

use std::ops::Range;

use super::{Patterns, Process, Reals, Slopes};
use crate::numeric::random::Stream;
use crate::study::Encounters;

/// The forward weights are scaled up when their sum falls below this.
const SMALL: f64 = 1e-30;
/// About how many histories are simulated for the test of confounding.
const SAMPLE: usize = 4000;

/// A model's states and matrices. A `cohort` is the occasion of first capture; all count from 0.
pub(crate) trait Hmm: Send + Sync {
    fn states(&self) -> usize;

    /// The weight of each state just after a first capture with this code, as row 0.
    fn initial(&self, cohort: usize, code: u8, matrix: &mut Entries);

    /// The chances of going from each state (row) to each state, over the step after `occasion`.
    fn transition(&self, cohort: usize, occasion: usize, matrix: &mut Entries);

    /// The chances that an animal in each state (row) gives each code on `occasion`.
    fn emission(&self, cohort: usize, occasion: usize, matrix: &mut Entries);

    /// As [`Process::start`].
    fn start(&self, parameter: usize) -> f64;

    /// As [`Process::starts`].
    fn starts(&self) -> usize {
        1
    }
}

/// One factor of an entry.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Factor {
    /// A parameter's real in a cell.
    Real(usize, usize),
    /// 1 less that real.
    Complement(usize, usize),
    Known(f64),
}

impl Factor {
    fn value(self, reals: &Reals) -> f64 {
        match self {
            Self::Real(parameter, cell) => reals[parameter][cell].value,
            Self::Complement(parameter, cell) => reals[parameter][cell].complement,
            Self::Known(value) => value,
        }
    }
}

/// The entries of matrices that are not 0.
#[derive(Debug, Default)]
pub(crate) struct Entries {
    entries: Vec<Entry>,
    factors: Vec<Factor>,
}

#[derive(Debug, Clone)]
struct Entry {
    row: usize,
    column: usize,
    factors: Range<usize>,
    value: f64,
    /// The log-likelihood's slope in `value`.
    slope: f64,
}

impl Entries {
    /// Adds a product to an entry; the product of no factors is 1.
    pub fn add(&mut self, row: usize, column: usize, factors: impl IntoIterator<Item = Factor>) {
        let start = self.factors.len();
        self.factors.extend(factors);
        self.entries.push(Entry {
            row,
            column,
            factors: start..self.factors.len(),
            value: 0.0,
            slope: 0.0,
        });
    }

    /// The places of the entries that `declare` adds.
    fn declared(&mut self, reals: &Reals, declare: impl FnOnce(&mut Self)) -> Range<usize> {
        let start = self.entries.len();
        declare(self);
        for entry in &mut self.entries[start..] {
            let factors = self.factors[entry.factors.clone()].iter();
            entry.value = factors.map(|factor| factor.value(reals)).product();
        }
        start..self.entries.len()
    }

    /// Moves the slopes in the entries into those in the reals, by the product rule.
    fn carry_back(&mut self, reals: &Reals, slopes: &mut Slopes) {
        for entry in self.entries.iter_mut().filter(|entry| entry.slope != 0.0) {
            let factors = &self.factors[entry.factors.clone()];
            for (place, factor) in factors.iter().enumerate() {
                let others = factors[..place].iter().chain(&factors[place + 1..]);
                let slope = others.fold(entry.slope, |all, other| all * other.value(reals));
                match *factor {
                    Factor::Real(parameter, cell) => slopes[parameter][cell] += slope,
                    Factor::Complement(parameter, cell) => slopes[parameter][cell] -= slope,
                    Factor::Known(_) => {}
                }
            }
            entry.slope = 0.0;
        }
    }
}

/// The matrices of one cohort at given reals, and room for the two passes.
#[derive(Debug, Default)]
pub(crate) struct Matrices {
    all: Entries,
    states: usize,
    /// By the code at release.
    initial: Vec<Range<usize>>,
    /// By step since release.
    transitions: Vec<Range<usize>>,
    /// By step, and then by the code at its end. Each is diagonal.
    emissions: Vec<Range<usize>>,
    /// The matrices of the history in hand, each with the factor that scaled its result.
    path: Vec<(Range<usize>, f64)>,
    /// The weights of the states before each of those matrices, and after the last.
    forward: Vec<f64>,
    backward: [Vec<f64>; 2],
}

impl Matrices {
    /// The log of the chance of `codes`, which start at release. Adds `count` times its slopes to
    /// those in the entries.
    fn forward_backward(&mut self, codes: &[u8], count: f64) -> f64 {
        let (states, kinds) = (self.states, self.initial.len());
        self.path.clear();
        (self.path).push((self.initial[usize::from(codes[0])].clone(), 1.0));
        for (step, &code) in codes[1..].iter().enumerate() {
            let emission = &self.emissions[step * kinds + usize::from(code)];
            (self.path).extend([&self.transitions[step], emission].map(|of| (of.clone(), 1.0)));
        }

        self.forward.clear();
        self.forward.resize((self.path.len() + 1) * states, 0.0);
        self.forward[0] = 1.0;
        let (mut ln_scale, mut total) = (0.0, 1.0);
        for (place, (matrix, scale)) in self.path.iter_mut().enumerate() {
            let (before, after) = self.forward[place * states..][..2 * states].split_at_mut(states);
            for entry in &self.all.entries[matrix.clone()] {
                after[entry.column] += before[entry.row] * entry.value;
            }
            total = after.iter().sum();
            if total < f64::MIN_POSITIVE {
                return f64::NEG_INFINITY;
            } else if total < SMALL {
                after.iter_mut().for_each(|weight| *weight /= total);
                (ln_scale, *scale, total) = (ln_scale + total.ln(), total.recip(), 1.0);
            }
        }

        let [after, before] = &mut self.backward;
        after.clear();
        after.resize(states, count / total);
        before.resize(states, 0.0);
        for (place, (matrix, scale)) in self.path.iter().enumerate().rev() {
            let forward = &self.forward[place * states..][..states];
            before.fill(0.0);
            // A state that the history rules out has no weight for a slope to be in proportion to,
            // and its backward weight could overflow.
            for entry in &mut self.all.entries[matrix.clone()] {
                if forward[entry.row] != 0.0 {
                    let onward = after[entry.column] * scale;
                    entry.slope += forward[entry.row] * onward;
                    before[entry.row] += entry.value * onward;
                }
            }
            std::mem::swap(after, before);
        }
        ln_scale + total.ln()
    }

    /// Makes `codes` the history of an animal released with `code`, from then on.
    pub fn simulate(&self, code: u8, stream: &mut Stream, codes: &mut Vec<u8>) {
        let of = |matrix: &Range<usize>, row: usize| {
            let entries = self.all.entries[matrix.clone()].iter();
            entries.filter(move |entry| entry.row == row)
        };
        let moves = |matrix, row| of(matrix, row).map(|entry| (entry.column, entry.value));
        codes.clear();
        codes.push(code);
        let mut state = draw(moves(&self.initial[usize::from(code)], 0), stream);
        let emissions = self.emissions.chunks(self.initial.len());
        for (transition, by_code) in self.transitions.iter().zip(emissions) {
            state = draw(moves(transition, state), stream);
            let chances = (by_code.iter().enumerate())
                .flat_map(|(code, matrix)| of(matrix, state).map(move |entry| (code, entry.value)));
            codes.push(draw(chances, stream) as u8);
        }
    }
}

/// One of some `(outcome, weight)`, in proportion to its weight.
fn draw(outcomes: impl Iterator<Item = (usize, f64)> + Clone, stream: &mut Stream) -> usize {
    let mut left = stream.uniform() * outcomes.clone().map(|(_, weight)| weight).sum::<f64>();
    let mut drawn = 0;
    for (outcome, weight) in outcomes.filter(|&(_, weight)| weight > 0.0) {
        (drawn, left) = (outcome, left - weight);
        if left < 0.0 {
            break;
        }
    }
    drawn
}

/// The animals that share a covariate pattern, a history and a fate.
#[derive(Debug, Clone)]
struct Alike {
    cohort: usize,
    /// From release to the last occasion at large.
    codes: Box<[u8]>,
    count: f64,
}

/// The process of an [`Hmm`], conditional on each animal's first capture.
#[derive(Debug)]
pub(crate) struct Hidden<H> {
    pub hmm: H,
    occasions: usize,
    /// How many codes there are, 0 among them.
    kinds: usize,
    /// By pattern, in order of cohort and history.
    animals: Vec<Vec<Alike>>,
}

impl<H: Hmm> Hidden<H> {
    pub fn new(hmm: H, encounters: &Encounters, patterns: &Patterns) -> Self {
        let mut animals = vec![Vec::new(); patterns.count()];
        for (record, &pattern) in encounters.records().zip(patterns.of_records()) {
            let at_large = record.at_large();
            animals[pattern].push(Alike {
                cohort: at_large.start,
                codes: record.codes[at_large].into(),
                count: record.count.abs(),
            });
        }
        for alike in &mut animals {
            alike.sort_by(|a, b| (a.cohort, &a.codes).cmp(&(b.cohort, &b.codes)));
            alike.dedup_by(|next, kept| {
                let is_same = (next.cohort, &next.codes) == (kept.cohort, &kept.codes);
                kept.count += if is_same { next.count } else { 0.0 };
                is_same
            });
        }
        Self {
            hmm,
            occasions: encounters.occasions(),
            kinds: usize::from(encounters.highest_code()) + 1,
            animals,
        }
    }

    /// Makes `matrices` those of a cohort.
    pub fn declare(&self, cohort: usize, reals: &Reals, matrices: &mut Matrices) {
        let (hmm, all) = (&self.hmm, &mut matrices.all);
        all.entries.clear();
        all.factors.clear();
        matrices.states = hmm.states();
        matrices.transitions.clear();
        matrices.emissions.clear();
        matrices.initial.clear();
        matrices.initial.push(0..0);
        for code in 1..self.kinds {
            let declare = |all: &mut Entries| hmm.initial(cohort, code as u8, all);
            matrices.initial.push(all.declared(reals, declare));
        }
        for occasion in cohort..self.occasions - 1 {
            let transition = all.declared(reals, |all| hmm.transition(cohort, occasion, all));
            matrices.transitions.push(transition);
            let emission = all.declared(reals, |all| hmm.emission(cohort, occasion + 1, all));
            let entries = &mut all.entries[emission.clone()];
            entries.sort_by_key(|entry| entry.column);
            let start = |code| emission.start + entries.partition_point(|of| of.column < code);
            (matrices.emissions).extend((0..self.kinds).map(|code| start(code)..start(code + 1)));
            (entries.iter_mut()).for_each(|entry| entry.column = entry.row);
        }
    }

    fn cohorts(&self, pattern: usize) -> impl Iterator<Item = &[Alike]> {
        self.animals[pattern].chunk_by(|a, b| a.cohort == b.cohort)
    }
}

impl<H: Hmm> Process for Hidden<H> {
    type Scratch = Matrices;

    fn animals(&self, pattern: usize) -> f64 {
        self.animals[pattern].iter().map(|alike| alike.count).sum()
    }

    fn start(&self, parameter: usize, _: usize) -> f64 {
        self.hmm.start(parameter)
    }

    fn starts(&self) -> usize {
        self.hmm.starts()
    }

    fn log_likelihood(
        &self,
        pattern: usize,
        reals: &Reals,
        slopes: &mut Slopes,
        matrices: &mut Matrices,
    ) -> f64 {
        let mut total = 0.0;
        for cohort in self.cohorts(pattern) {
            self.declare(cohort[0].cohort, reals, matrices);
            for alike in cohort {
                total += alike.count * matrices.forward_backward(&alike.codes, alike.count);
            }
            matrices.all.carry_back(reals, slopes);
        }
        total
    }

    /// Of animals released on the occasions, and with the codes, that the real ones were.
    fn scores(
        &self,
        pattern: usize,
        reals: &Reals,
        slopes: &mut Slopes,
        take: &mut dyn FnMut(&mut Slopes),
    ) {
        let is_same_release =
            |a: &Alike, b: &Alike| (a.cohort, a.codes[0]) == (b.cohort, b.codes[0]);
        let releases = self.animals[pattern].chunk_by(is_same_release);
        let each = SAMPLE.div_ceil(self.animals.len() * releases.clone().count().max(1));
        let (mut matrices, mut codes) = (Matrices::default(), Vec::new());
        let mut stream = Stream::new(2, pattern as u64);
        for release in releases {
            self.declare(release[0].cohort, reals, &mut matrices);
            for _ in 0..each {
                matrices.simulate(release[0].codes[0], &mut stream, &mut codes);
                matrices.forward_backward(&codes, 1.0);
                matrices.all.carry_back(reals, slopes);
                take(slopes);
            }
        }
    }
}
