//! A posterior distribution of the population's size, as weights on runs of whole numbers.

use crate::interval::Limits;
use crate::{Cell, Estimate, Interval, Table};

use super::Job;

/// The points of the curve that figures draw.
const CURVE_POINTS: f64 = 80.0;

#[derive(Debug, Clone, Copy)]
struct Block {
    first: f64,
    width: f64,
    mass: f64,
    /// The mass of the blocks before it.
    before: f64,
}

#[derive(Debug, Default)]
pub(super) struct Posterior {
    blocks: Vec<Block>,
    total: f64,
}

impl Posterior {
    pub fn from_draws(mut draws: Vec<f64>) -> Self {
        draws.sort_unstable_by(f64::total_cmp);
        let mut posterior = Self::default();
        for equal in draws.chunk_by(|a, b| a == b) {
            posterior.push(equal[0], 1.0, equal.len() as f64);
        }
        posterior
    }

    /// Spreads `mass` evenly over `width` sizes from `first`, which is above all the sizes so far.
    pub fn push(&mut self, first: f64, width: f64, mass: f64) {
        let before = self.total;
        self.total += mass;
        self.blocks.push(Block {
            first,
            width,
            mass,
            before,
        });
    }

    /// The smallest size whose cumulative probability reaches `share`.
    pub fn quantile(&self, share: f64) -> f64 {
        let wanted = share * self.total;
        let place = (self.blocks).partition_point(|block| block.before + block.mass < wanted);
        self.blocks.get(place).map_or(f64::NAN, |block| {
            let sizes = (wanted - block.before) / block.mass * block.width;
            block.first + (sizes.ceil() - 1.0).clamp(0.0, block.width - 1.0)
        })
    }

    /// The probability of the sizes below `size`.
    fn below(&self, size: f64) -> f64 {
        let earlier = &self.blocks[..self.blocks.partition_point(|block| block.first < size)];
        earlier.last().map_or(0.0, |block| {
            (block.before + block.mass * ((size - block.first) / block.width).min(1.0)) / self.total
        })
    }

    /// The probability of `size`, over that of the most probable size.
    pub fn relative_density(&self, size: f64) -> f64 {
        let densities = self.blocks.iter().map(|block| block.mass / block.width);
        (self.below(size + 1.0) - self.below(size)) * self.total / densities.fold(0.0, f64::max)
    }

    fn sd(&self) -> f64 {
        let moment = |about: f64, power: i32| {
            let middle = |block: &Block| block.first + (block.width - 1.0) / 2.0;
            let part = |block: &Block| block.mass * (middle(block) - about).powi(power);
            self.blocks.iter().map(part).sum::<f64>() / self.total
        };
        moment(moment(0.0, 1), 2).sqrt()
    }

    /// The median, with the standard deviation and the equal-tailed limits.
    pub fn row(&self, method: &str, job: &Job) -> Estimate {
        let level = job.task.level;
        let limits = Limits::new(
            self.quantile(level.tail()),
            self.quantile(1.0 - level.tail()),
        );
        Estimate::size(method, self.quantile(0.5))
            .with_se(self.sd())
            .with_limits(Interval::Credible, level, limits)
    }

    /// Adds its curve, over all but the far tails, to the table `posterior`.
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
