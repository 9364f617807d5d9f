//! The POPAN likelihood of first captures, which adds entries and sizes to Cormack–Jolly–Seber.
//!
//! A share b of a super-population of N animals enters just before each occasion. With u the
//! animals first caught on an occasion, and n all those seen:
//!
//! ```text
//! ψ_{j+1} = ψ_j(1 − p_j)s_j + b_{j+1}        Q = 1 − Σ ψp
//! ln L = ln N!/(N − n)! − Σ ln u! + (N − n) ln Q + Σ u ln ψp
//! ```
//!
//! Animals never seen have no measurements, so with a numeric covariate the likelihood is
//! conditional on being seen, Σ u ln ψp − n ln(1 − Q), and N = Σ 1/(1 − Q) over the animals.
//! Schwarz and Arnason (1996); Huggins (1989).

use super::Data;
use super::cjs::{self, Cjs, IDEAL_RELEASE, Step, expected_counts};
use super::rates::{CAPTURE, ENTRY, NEVER_SEEN, Rate, SURVIVAL, rough_rates, set_rates};
use crate::Quantity;
use crate::model::{DesignData, Link, Model, Parameter, Patterns, Process, Reals, Slopes, ratio};
use crate::numeric::special::{ln_factorial, ln_falling, ln_falling_slope, x_ln_y};
use crate::study::{Occasion, OpenSummary};

pub(super) const NAME: &str = "popan";

/// Survival, capture and entry. The entries before the first occasion are the reference.
pub(super) fn parameters(lengths: &[f64]) -> Vec<Parameter> {
    let outcomes = lengths.len() + 1;
    let entries = DesignData::new(0..outcomes).with_time(1, lengths);
    let entries = entries.with_references(|cell| cell == 0);
    let link = Link::Multinomial { outcomes };
    let mut parameters = cjs::parameters(0, lengths);
    parameters.push(Parameter::new(Quantity::Entry, "pent", link, entries).by_default("~time"));
    parameters
}

/// N − n, which the likelihood has unless it is conditional.
pub(super) fn never_seen() -> Parameter {
    Parameter::never_seen(Quantity::SuperPopulation, DesignData::new([0]))
}

#[derive(Debug, Clone)]
pub(super) struct Popan {
    /// What became of the animals after their first capture.
    marked: Cjs,
    /// Rough survival over a step, and capture.
    rough: (f64, f64),
}

impl Popan {
    pub fn new(data: &Data, patterns: &Patterns) -> Self {
        Self {
            marked: Cjs::new(data, patterns),
            rough: rough_rates(&data.summary),
        }
    }

    /// By covariate pattern.
    pub fn counts(&self) -> &[OpenSummary] {
        &self.marked.counts
    }
}

impl Process for Popan {
    type Scratch = (Vec<Step>, Vec<Rate>);

    fn animals(&self, pattern: usize) -> f64 {
        self.marked.animals(pattern)
    }

    fn start(&self, parameter: usize, pattern: usize) -> f64 {
        let (survival, capture) = self.rough;
        match parameter {
            ENTRY => 1.0 - survival,
            NEVER_SEEN => self.animals(pattern) * ((1.0 - survival) * (1.0 - capture) / capture),
            _ => self.marked.start(parameter, pattern),
        }
    }

    fn log_likelihood(
        &self,
        pattern: usize,
        reals: &Reals,
        slopes: &mut Slopes,
        (steps, rates): &mut Self::Scratch,
    ) -> f64 {
        let recaptures = self.marked.log_likelihood(pattern, reals, slopes, steps);
        set_rates(rates, reals);
        let (counts, animals) = (self.counts()[pattern].occasions(), self.animals(pattern));
        let (seen, unseen) = seen_and_unseen(rates);
        let Some(never_seen) = reals.get(NEVER_SEEN).map(|of| of[0].value) else {
            let firsts = first_captures(counts, rates, -animals / seen, slopes);
            return recaptures + (firsts - x_ln_y(animals, seen));
        };
        let ln_unseen = if seen < 0.5 {
            (-seen).ln_1p()
        } else {
            unseen.ln()
        };
        let size = animals + never_seen;
        slopes[NEVER_SEEN][0] += ln_falling_slope(size, animals) + ln_unseen;
        let orders: f64 = counts.iter().map(|row| ln_factorial(row.unmarked())).sum();
        let firsts = first_captures(counts, rates, -never_seen / unseen, slopes);
        recaptures + (ln_falling(size, animals) - orders + never_seen * ln_unseen + firsts)
    }

    fn expected(model: &Model<Self>, coefficients: &[f64]) -> Option<Self> {
        let (mut counts, mut rates) = (Vec::new(), Vec::new());
        model.visit(coefficients, |_, reals| {
            set_rates(&mut rates, reals);
            let all = rates.len() as f64 * IDEAL_RELEASE / seen_and_unseen(&rates).0;
            let unmarked = |index: usize| all * rates[index].unmarked * rates[index].capture;
            counts.push(expected_counts(reals, 0, unmarked));
        });
        Some(Self {
            marked: model.process.marked.with_counts(counts),
            ..*model.process
        })
    }
}

/// The chances that a member of the super-population is caught at least once, and never.
pub(super) fn seen_and_unseen(rates: &[Rate]) -> (f64, f64) {
    rates.iter().fold((0.0, 0.0), |(seen, unseen), rate| {
        (
            seen + rate.unmarked * rate.capture,
            unseen + rate.entry * rate.miss * rate.never_again,
        )
    })
}

/// Σ u ln ψp. Adds its slopes, and those of a term whose slope in Σ ψp is `by_seen`.
fn first_captures(counts: &[Occasion], rates: &[Rate], by_seen: f64, slopes: &mut Slopes) -> f64 {
    let mut total = 0.0;
    // The slope in the next occasion's ψ, which is also that in its b.
    let mut by_unmarked = 0.0;
    for (index, (row, rate)) in counts.iter().zip(rates).enumerate().rev() {
        total += x_ln_y(row.unmarked(), rate.unmarked * rate.capture);
        if let Some(slope) = slopes[SURVIVAL].get_mut(index) {
            *slope += by_unmarked * rate.unmarked * rate.miss;
        }
        slopes[CAPTURE][index] += ratio(row.unmarked(), rate.capture)
            + (by_seen - by_unmarked * rate.survival) * rate.unmarked;
        by_unmarked = ratio(row.unmarked(), rate.unmarked)
            + by_seen * rate.capture
            + by_unmarked * rate.slips_through();
        slopes[ENTRY][index] += by_unmarked;
    }
    total
}
