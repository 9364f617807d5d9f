//! The falling line y = a − q·x that Leslie's and DeLury's methods fit by least squares.

use super::depletion::{Depletion, NO_DEPLETION, require_catch};
use crate::Quantity;
use crate::inference::{Failure, require};
use crate::interval::{Level, Limits};
use crate::numeric::distributions::t_critical;
use crate::numeric::roots;
use crate::study::{Pass, Passes};

#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub count: f64,
    pub mean_x: f64,
    pub mean_y: f64,
    /// Σ(x − x̄)².
    pub spread: f64,
    /// q: minus the slope.
    pub fall: f64,
    /// s²: the residual sum of squares over k − 2.
    pub scatter: f64,
}

impl Line {
    /// The line through each pass's `(x, y)`.
    pub fn new(passes: &Passes, point: fn(Pass) -> (f64, f64)) -> Result<Self, Failure> {
        require_catch(passes)?;
        let count = passes.count();
        require(count >= 3.0, "it needs three passes or more")?;
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            passes.iter().map(point).map(|(x, y)| term(x, y)).sum()
        };
        let (mean_x, mean_y) = (sum(&|x, _| x) / count, sum(&|_, y| y) / count);
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        if spread == 0.0 {
            return Err(NO_DEPLETION);
        }
        let product = sum(&|x, y| (x - mean_x) * (y - mean_y));
        // A level line must not get a slope from rounding.
        let is_level = product.abs() <= 1e-13 * sum(&|x, y| ((x - mean_x) * y).abs());
        let fall = if is_level { 0.0 } else { -product / spread };
        let squares = sum(&|x, y| (y - mean_y + fall * (x - mean_x)).powi(2));
        Ok(Self {
            count,
            mean_x,
            mean_y,
            spread,
            fall,
            scatter: squares / (count - 2.0),
        })
    }

    pub fn at(&self, x: f64) -> f64 {
        self.mean_y - self.fall * (x - self.mean_x)
    }

    /// The variance of the line's height at `x`.
    pub fn variance_at(&self, x: f64) -> f64 {
        self.scatter * (1.0 / self.count + (x - self.mean_x).powi(2) / self.spread)
    }

    fn fall_se(&self) -> f64 {
        (self.scatter / self.spread).sqrt()
    }

    /// The estimates with this size and standard error, if the line falls.
    pub fn depletion(&self, size: f64, se: f64) -> Result<Depletion, Failure> {
        if self.fall <= 0.0 {
            return Err(NO_DEPLETION);
        }
        Ok(Depletion {
            size,
            se,
            quantity: Quantity::Catchability,
            rate: self.fall,
            rate_se: self.fall_se(),
        })
    }

    /// The range of `size(mean height, fall)` over the falling lines that a t test accepts: the
    /// profile likelihood interval for normal errors. For Leslie's line it is Fieller's.
    pub fn limits(&self, level: Level, size: impl Fn(f64, f64) -> f64) -> Limits {
        let critical = t_critical(level.tail(), self.count - 2.0);
        let across = critical * self.fall_se();
        let up = critical * (self.scatter / self.count).sqrt();
        if self.fall + across <= 0.0 {
            return Limits::NONE;
        }
        // The size of a line on the edge of the accepted ellipse, from its steepest line at 0.
        let on_edge = |angle: f64| {
            size(
                self.mean_y + up * angle.sin(),
                self.fall + across * angle.cos(),
            )
        };
        let widest = (-self.fall / across).max(-1.0).acos();
        let lower = -roots::maximum(|angle| -on_edge(angle), -widest, 0.0, 1e-7).1;
        if self.fall <= across {
            return Limits::new(lower.max(0.0), f64::INFINITY);
        }
        Limits::new(lower, roots::maximum(on_edge, 0.0, widest, 1e-7).1)
    }
}
