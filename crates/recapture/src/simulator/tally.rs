//! From one method's answers to its figures, in bounded memory.

use super::comparison::{Batch, Comparison};
use super::{Histogram, MonteCarloErrors, Performance};
use crate::analysis::finite;
use crate::definition::Answer;
use crate::{Result, parallel};
use std::ops::Range;

/// The most estimates and widths that are kept for quantiles, over all of a scenario's rows.
const VALUES_KEPT: usize = 3_000_000;

const BINS: f64 = 40.0;

/// A count, a mean, and the sum of squares about it. Sums are merged as by Chan and others (1979).
#[derive(Debug, Clone, Copy, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let Some(first) = values.clone().next() else {
            return Self::default();
        };
        let add = |(count, sum): (f64, f64), value: f64| (count + 1.0, sum + (value - first));
        let (count, sum) = values.clone().fold((0.0, 0.0), add);
        let mean = first + sum / count;
        let squares = values.map(|value| (value - mean).powi(2)).sum();
        Self {
            count,
            mean,
            squares,
        }
    }

    fn merge(&mut self, other: Self) {
        if other.count > 0.0 {
            let (gap, share) = (
                other.mean - self.mean,
                other.count / (self.count + other.count),
            );
            self.squares += other.squares + gap * gap * self.count * share;
            self.mean += gap * share;
            self.count += other.count;
        }
    }

    fn mean(self) -> f64 {
        if self.count > 0.0 {
            self.mean
        } else {
            f64::NAN
        }
    }

    fn sd(self) -> f64 {
        if self.count > 1.0 {
            (self.squares / (self.count - 1.0)).sqrt()
        } else {
            f64::NAN
        }
    }

    /// The standard error of the mean.
    fn se(self) -> f64 {
        self.sd() / self.count.sqrt()
    }
}

/// How often something happened, of the times that it could have.
#[derive(Debug, Clone, Copy, Default)]
struct Rate {
    hits: f64,
    tries: f64,
}

impl Rate {
    fn of(events: impl Iterator<Item = bool>) -> Self {
        events.fold(Self::default(), |rate, event| Self {
            hits: rate.hits + f64::from(event),
            tries: rate.tries + 1.0,
        })
    }

    fn merge(&mut self, other: Self) {
        self.hits += other.hits;
        self.tries += other.tries;
    }

    fn share(self) -> f64 {
        self.hits / self.tries
    }

    fn se(self) -> f64 {
        (self.share() * (1.0 - self.share()) / self.tries).sqrt()
    }
}

/// What is known of one method's answers for one estimand.
#[derive(Debug, Default)]
struct Tally {
    is_given: bool,
    truths: Moments,
    estimates: Moments,
    errors: Moments,
    squared_errors: Moments,
    undefined: Rate,
    covered: Rate,
    warned: Rate,
    covered_unwarned: Rate,
    /// The first replicates' estimates, finite or not, and the widths of their intervals.
    kept: Vec<f64>,
    widths: Vec<f64>,
}

impl Tally {
    fn of(batch: &Batch, column: usize, kept: usize) -> Self {
        let all = batch.column(column);
        let finite = all
            .clone()
            .filter(|(_, answer)| answer.estimate.is_finite());
        let errors = (finite
            .clone()
            .map(|(truth, answer)| answer.estimate - truth))
        .filter(|error| error.is_finite());
        let limited = all
            .clone()
            .filter(|(truth, answer)| answer.limits.exist() && truth.is_finite());
        let covers = |(truth, answer): (f64, &Answer)| {
            (answer.limits.lower..=answer.limits.upper).contains(&truth)
        };
        let unwarned = limited
            .clone()
            .filter(|(_, answer)| answer.warned == Some(false));
        let first = all.clone().take(kept).map(|(_, answer)| answer);
        Self {
            is_given: all.clone().any(|(_, answer)| answer.is_given),
            truths: Moments::of(
                all.clone()
                    .map(|(truth, _)| truth)
                    .filter(|truth| truth.is_finite()),
            ),
            estimates: Moments::of(finite.map(|(_, answer)| answer.estimate)),
            errors: Moments::of(errors.clone()),
            squared_errors: Moments::of(errors.map(|error| error * error)),
            undefined: Rate::of(all.clone().map(|(_, answer)| !answer.estimate.is_finite())),
            covered: Rate::of(limited.map(covers)),
            warned: Rate::of(all.filter_map(|(_, answer)| answer.warned)),
            covered_unwarned: Rate::of(unwarned.map(covers)),
            kept: first.clone().map(|answer| answer.estimate).collect(),
            widths: (first.filter(|answer| answer.limits.exist()))
                .map(|answer| answer.limits.upper - answer.limits.lower)
                .collect(),
        }
    }

    fn merge(&mut self, other: Self) {
        self.is_given |= other.is_given;
        self.truths.merge(other.truths);
        self.estimates.merge(other.estimates);
        self.errors.merge(other.errors);
        self.squared_errors.merge(other.squared_errors);
        self.undefined.merge(other.undefined);
        self.covered.merge(other.covered);
        self.warned.merge(other.warned);
        self.covered_unwarned.merge(other.covered_unwarned);
        self.kept.extend(other.kept);
        self.widths.extend(other.widths);
    }

    /// The row of `column`, with no scenario yet, listing the first `listed` estimates.
    fn row(self, comparison: &Comparison, column: usize, listed: usize) -> Performance {
        let (variant, estimand) = comparison.heading(column);
        let estimates = self
            .kept
            .iter()
            .take(listed)
            .map(|&value| finite(value))
            .collect();
        let (mut kept, widths) = (self.kept, Sorted::new(self.widths));
        kept.retain(|value| value.is_finite());
        let kept = Sorted::new(kept);
        let (truth, rmse) = (self.truths.mean(), self.squared_errors.mean().sqrt());
        let figures = comparison
            .mechanism
            .figures(variant.method, &variant.task, estimand);
        let replicates = self.undefined.tries;
        Performance {
            scenario: String::new(),
            method: variant.label.clone(),
            design: comparison.definition.design,
            quantity: estimand.quantity,
            at: estimand.at.clone(),
            values: Default::default(),
            replicates: replicates as usize,
            truth: finite(truth),
            mean: finite(self.estimates.mean()),
            median: finite(kept.quantile(0.5)),
            sd: finite(self.estimates.sd()),
            bias: finite(self.errors.mean()),
            relative_bias: finite(self.errors.mean() / truth),
            rmse: finite(rmse),
            coverage: finite(self.covered.share()),
            median_width: finite(widths.quantile(0.5)),
            undefined: self.undefined.share(),
            no_interval: (variant.task.wants_limits())
                .then(|| 1.0 - self.covered.tries / replicates),
            warned: finite(self.warned.share()),
            unwarned_coverage: finite(self.covered_unwarned.share()),
            mc_se: MonteCarloErrors {
                mean: finite(self.estimates.se()),
                median: finite(kept.se_of_median()),
                sd: finite(kept.se_of_sd(self.estimates)),
                relative_bias: finite(self.errors.se() / truth.abs()),
                rmse: finite(self.squared_errors.se() / (2.0 * rmse)),
                coverage: finite(self.covered.se()),
                median_width: finite(widths.se_of_median()),
                undefined: finite(self.undefined.se()),
            },
            figures: (figures.into_iter().filter(|(_, value)| value.is_finite()))
                .map(|(name, value)| (name.to_owned(), value))
                .collect(),
            quantiles: (!kept.0.is_empty())
                .then(|| [0.025, 0.25, 0.5, 0.75, 0.975].map(|p| kept.quantile(p))),
            histogram: kept.histogram(),
            estimates,
        }
    }
}

/// Numbers in rising order.
pub(super) struct Sorted(Vec<f64>);

impl Sorted {
    pub fn new(mut values: Vec<f64>) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        Self(values)
    }

    /// By straight lines between the values, as R's `quantile` does.
    pub fn quantile(&self, share: f64) -> f64 {
        let Some(last) = self.0.len().checked_sub(1) else {
            return f64::NAN;
        };
        let place = share.clamp(0.0, 1.0) * last as f64;
        let (low, high) = (
            self.0[place.floor() as usize],
            self.0[place.ceil() as usize],
        );
        if low == high {
            low
        } else {
            low + place.fract() * (high - low)
        }
    }

    /// A quarter of the distance between the values two standard errors of rank to either side.
    fn se_of_median(&self) -> f64 {
        let reach = 1.0 / (self.0.len() as f64).sqrt();
        let distance = self.quantile(0.5 + reach) - self.quantile(0.5 - reach);
        if self.0.len() > 1 {
            distance / 4.0
        } else {
            f64::NAN
        }
    }

    /// From the variance of the squared deviations, since estimates are far from normal.
    fn se_of_sd(&self, all: Moments) -> f64 {
        let squares = Moments::of(self.0.iter().map(|value| (value - all.mean).powi(2)));
        squares.sd() / all.count.sqrt() / (2.0 * all.sd())
    }

    /// Bins of a round width over all but the outer half percent at each end.
    fn histogram(&self) -> Option<Histogram> {
        let (low, high) = (finite(self.quantile(0.005))?, self.quantile(0.995));
        let rough = ((high - low) / BINS).max(1e-3 * low.abs()).max(1e-9);
        let power = 10f64.powf(rough.log10().floor());
        let width = power
            * [1.0, 2.0, 2.5, 5.0, 10.0]
                .into_iter()
                .find(|step| step * power >= rough)?;
        let start = (low / width).floor() * width;
        let under = |bin: usize| {
            self.0
                .partition_point(|&value| value < start + bin as f64 * width) as u64
        };
        let bins = ((high - start) / width) as usize + 1;
        Some(Histogram {
            start,
            width,
            counts: (0..bins).map(|bin| under(bin + 1) - under(bin)).collect(),
            below: under(0),
            above: self.0.len() as u64 - under(bins),
        })
    }
}

impl Comparison<'_> {
    /// How many replicates the medians, quantiles and histograms can rest on.
    pub(super) fn replicates_kept(&self) -> usize {
        let with_widths = self
            .variants
            .iter()
            .any(|variant| variant.task.wants_limits());
        VALUES_KEPT / (self.columns().max(1) * if with_widths { 2 } else { 1 })
    }

    /// A row for each variant and each estimand that it estimates; at least one a variant.
    pub(super) fn rows(&self, numbers: Range<u64>, listed: usize) -> Result<Vec<Performance>> {
        let kept_until = numbers.start + self.replicates_kept() as u64;
        let mut tallies: Vec<Tally> = (0..self.columns()).map(|_| Tally::default()).collect();
        let digest = |batch: Batch| -> Vec<Tally> {
            let kept = kept_until.saturating_sub(batch.numbers.start) as usize;
            (0..self.columns())
                .map(|column| Tally::of(&batch, column, kept))
                .collect()
        };
        self.run(numbers, digest, |parts| {
            tallies
                .iter_mut()
                .zip(parts)
                .for_each(|(tally, part)| tally.merge(part));
        })?;
        for own in tallies.chunks_mut(self.estimands.len().max(1)) {
            own[0].is_given |= own.iter().all(|tally| !tally.is_given);
        }
        let given = (tallies.into_iter().enumerate()).filter(|(_, tally)| tally.is_given);
        Ok(parallel::map(given, |(column, tally)| {
            tally.row(self, column, listed)
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{assert_close, mean_and_sd};

    #[test]
    fn merged_moments_are_those_of_the_whole() {
        let values: Vec<f64> = (0..100)
            .map(|index| 1e12 + f64::from(index * index % 17))
            .collect();
        let mut merged = Moments::default();
        for part in values.chunks(7) {
            merged.merge(Moments::of(part.iter().copied()));
        }
        let (mean, sd) = mean_and_sd(&values);
        assert_close(merged.mean(), mean, 1e-15);
        assert_close(merged.sd(), sd, 1e-4);
    }

    #[test]
    fn a_histogram_counts_every_value_once() {
        let sorted = Sorted::new((0..1_000).map(|index| f64::from(index).powi(2)).collect());
        let histogram = sorted.histogram().unwrap();
        assert_eq!((histogram.start, histogram.width), (0.0, 25_000.0));
        assert_eq!(
            histogram.counts.iter().sum::<u64>() + histogram.below + histogram.above,
            1_000
        );
        assert_eq!(sorted.quantile(0.5), (499.0 * 499.0 + 500.0 * 500.0) / 2.0);
    }

    #[test]
    fn mostly_endless_intervals_have_no_median_width() {
        let widths = Sorted::new(vec![f64::INFINITY, 3.0, f64::INFINITY]);
        assert_eq!(finite(widths.quantile(0.5)), None);
    }
}
