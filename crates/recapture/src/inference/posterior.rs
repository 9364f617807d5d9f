//! A posterior distribution of the population's size: its row, and its curve.

use super::{Finding, IntervalEstimate, Value};
use crate::interval::{Level, Limits};
use crate::{Cell, Estimate, Interval, Table};

/// The points of the curve that figures draw.
const CURVE_POINTS: f64 = 80.0;

/// A distribution over whole numbers.
pub(crate) trait Posterior {
    /// The smallest size whose cumulative probability reaches `share`.
    fn quantile(&self, share: f64) -> f64;

    /// `None` if the tail is too long for one.
    fn variance(&self) -> Option<f64>;

    fn median(&self) -> Value {
        let median = Value::point(self.quantile(0.5));
        (self.variance()).map_or(median, |variance| median.with_variance(variance))
    }

    /// The equal-tailed credible limits.
    fn limits(&self, level: Level) -> Limits {
        let quantile = |share| self.quantile(share);
        Limits::new(quantile(level.tail()), quantile(1.0 - level.tail()))
    }

    /// The median, with the standard deviation and the credible limits.
    fn row(&self, method: &str, level: Level) -> Estimate {
        let interval = IntervalEstimate::new(Interval::Credible, level, self.limits(level));
        Finding::size(self.median(), 0.0).row(method, interval)
    }
}

#[derive(Debug, Clone, Copy)]
struct Bin {
    first: f64,
    width: f64,
    mass: f64,
    /// The mass of the bins before it.
    before: f64,
}

/// A posterior as weights on runs of whole numbers.
#[derive(Debug, Default)]
pub(crate) struct Histogram {
    bins: Vec<Bin>,
    total: f64,
}

impl Histogram {
    pub fn from_draws(mut draws: Vec<f64>) -> Self {
        draws.sort_unstable_by(f64::total_cmp);
        let mut histogram = Self::default();
        for equal in draws.chunk_by(|a, b| a == b) {
            histogram.push(equal[0], 1.0, equal.len() as f64);
        }
        histogram
    }

    /// Spreads `mass` evenly over `width` sizes from `first`, which is above all the sizes so far.
    pub fn push(&mut self, first: f64, width: f64, mass: f64) {
        let before = self.total;
        self.total += mass;
        self.bins.push(Bin {
            first,
            width,
            mass,
            before,
        });
    }

    /// The probability of the sizes below `size`.
    fn below(&self, size: f64) -> f64 {
        let earlier = &self.bins[..self.bins.partition_point(|bin| bin.first < size)];
        earlier.last().map_or(0.0, |bin| {
            (bin.before + bin.mass * ((size - bin.first) / bin.width).min(1.0)) / self.total
        })
    }

    /// The probability of `size`, over that of the most probable size.
    pub fn relative_density(&self, size: f64) -> f64 {
        let densities = self.bins.iter().map(|bin| bin.mass / bin.width);
        (self.below(size + 1.0) - self.below(size)) * self.total / densities.fold(0.0, f64::max)
    }

    /// The table `posterior`, with no curve in it yet.
    pub fn table() -> Table {
        Table::new("posterior", ["method", "population", "density"])
    }

    /// Adds its curve, over all but the far tails, to that [table](Self::table).
    pub fn draw(&self, method: &str, table: &mut Table) {
        let (first, last) = (self.quantile(0.0005), self.quantile(0.995));
        let width = ((last - first + 1.0) / CURVE_POINTS).ceil();
        let starts = (0..).map(|point| first + f64::from(point) * width);
        for start in starts.take_while(|&start| start <= last) {
            let density = (self.below(start + width) - self.below(start)) / width;
            let middle = start + (width - 1.0) / 2.0;
            table.push([Cell::from(method), middle.into(), density.into()]);
        }
    }
}

impl Posterior for Histogram {
    fn quantile(&self, share: f64) -> f64 {
        let wanted = share * self.total;
        let place = (self.bins).partition_point(|bin| bin.before + bin.mass < wanted);
        self.bins.get(place).map_or(f64::NAN, |bin| {
            let sizes = (wanted - bin.before) / bin.mass * bin.width;
            bin.first + (sizes.ceil() - 1.0).clamp(0.0, bin.width - 1.0)
        })
    }

    fn variance(&self) -> Option<f64> {
        let moment = |about: f64, power: i32| {
            let middle = |bin: &Bin| bin.first + (bin.width - 1.0) / 2.0;
            let part = |bin: &Bin| bin.mass * (middle(bin) - about).powi(power);
            self.bins.iter().map(part).sum::<f64>() / self.total
        };
        Some(moment(moment(0.0, 1), 2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn even_draws_give_their_own_quantiles_and_a_level_curve() {
        let posterior = Histogram::from_draws((1..=1000).rev().map(f64::from).collect());
        let row = posterior.row("method", Level::new(0.951));
        let wanted = [500.0, 25.0, 976.0].map(Some);
        assert_eq!([row.estimate, row.lower, row.upper], wanted);
        assert_close(row.se.unwrap(), (999_999f64 / 12.0).sqrt(), 1e-12);
        let mut table = Histogram::table();
        posterior.draw("method", &mut table);
        assert_close(table.rows[0][2].number().unwrap(), 1e-3, 1e-12);
    }
}
