//! One site's catches, and what they say given the chances of capture at all sites.
//!
//! A site has k passes, catches cᵢ and their sum T; q = 1 − p, and π = 1 − qᵏ is the chance of being
//! caught at all. Given T, the log-likelihood is Σ cᵢ ln[p qⁱ⁻¹ / π], which needs only T and
//! X = Σ (i − 1) cᵢ.
//!
//! With p uncertain, the estimate is T / E(π), the mean being over what this site and all others
//! say of its p. Sums of T · E(1/π) would run high, since a large catch is more often a lucky one.

use crate::model::mixed::{Cluster, Point, integrate};
use crate::numeric::special::logistic;
use crate::study::Passes;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site {
    passes: u32,
    caught: u64,
    /// X, the passes that the animals caught had survived.
    escapes: u64,
}

/// What one fit says of a site, and the slopes of that in the site's linear predictor.
#[derive(Debug, Clone, Copy)]
pub(super) struct Prediction {
    pub size: f64,
    pub size_variance: f64,
    pub size_slope: f64,
    pub capture: f64,
    pub capture_variance: f64,
    pub capture_slope: f64,
}

impl Site {
    /// `None` unless the catches are counts, made with equal effort.
    pub fn new(passes: &Passes) -> Option<Self> {
        let escapes = (0..)
            .zip(passes.catches())
            .map(|(before, &caught)| before * caught as u64);
        (passes.are_counts() && passes.effort_ratio() == 1.0).then(|| Self {
            passes: passes.catches().len() as u32,
            caught: passes.total() as u64,
            escapes: escapes.sum(),
        })
    }

    pub fn caught(&self) -> f64 {
        self.caught as f64
    }

    /// ln qᵏ.
    fn ln_missed(&self, predictor: f64) -> f64 {
        f64::from(self.passes) * logistic(-predictor).ln()
    }

    /// π.
    pub fn detection(&self, predictor: f64) -> f64 {
        -self.ln_missed(predictor).exp_m1()
    }

    /// `mean` and `spread` are those of the linear predictor over sites like this one.
    pub fn predict(&self, mean: f64, spread: f64, points: &mut Vec<Point>) -> Prediction {
        integrate(self, mean, spread, points);
        let score: f64 = points.iter().map(|point| point.weight * point.slope).sum();
        let mut means = [0.0; 6];
        for point in points.iter() {
            let (p, ln_missed) = (logistic(point.predictor), self.ln_missed(point.predictor));
            let detection = (-ln_missed.exp_m1()).max(f64::MIN_POSITIVE.sqrt());
            // A mean's slope is that of what is averaged, plus its covariance with the score.
            let tilt = point.slope - score;
            let parts = [
                detection,
                1.0 / detection,
                f64::from(self.passes) * p * ln_missed.exp() + tilt * detection,
                p,
                p * p,
                p * (1.0 - p) + tilt * p,
            ];
            (means.iter_mut().zip(parts)).for_each(|(mean, part)| *mean += point.weight * part);
        }
        let [
            detection,
            inverse,
            detection_slope,
            capture,
            square,
            capture_slope,
        ] = means;
        let size = self.caught() / detection;
        // The animals missed are negative binomial given π, whose own error is then added.
        let missed = size * (inverse - 1.0);
        let of_detection = size * size * (inverse * detection - 1.0);
        Prediction {
            size,
            size_variance: (missed + of_detection).max(0.0),
            size_slope: -size / detection * detection_slope,
            capture,
            capture_variance: (square - capture * capture).max(0.0),
            capture_slope,
        }
    }

    /// The chance that none of `size` animals is caught, at a site where none was.
    pub fn chance_of_none(&self, size: f64, points: &[Point]) -> f64 {
        let none = |point: &Point| point.weight * (size * self.ln_missed(point.predictor)).exp();
        points.iter().map(none).sum()
    }
}

impl Cluster for Site {
    /// The pass of capture is geometric, cut off at k: an exponential family in ln q.
    fn log_likelihood(&self, predictor: f64) -> [f64; 3] {
        let q = logistic(-predictor).max(f64::MIN_POSITIVE);
        let (mut power, mut sums) = (1.0, [0.0; 3]);
        for before in (0..self.passes).map(f64::from) {
            sums[0] += power;
            sums[1] += power * before;
            sums[2] += power * before * before;
            power *= q;
        }
        let (caught, escapes, p) = (self.caught(), self.escapes as f64, 1.0 - q);
        let mean = sums[1] / sums[0];
        let (excess, variance) = (escapes - caught * mean, sums[2] / sums[0] - mean * mean);
        [
            escapes * q.ln() - caught * sums[0].ln(),
            -p * excess,
            -p * q * excess - p * p * caught * variance,
        ]
    }

    fn information(&self) -> f64 {
        self.caught() * (f64::from(self.passes - 1) / 8.0).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::special::logit;

    fn site(catches: &[u64]) -> Site {
        Site::new(&Passes::new(catches).unwrap()).unwrap()
    }

    #[test]
    fn the_likelihood_is_that_of_the_passes_given_their_sum() {
        let shares = [0.4_f64, 0.24, 0.144].map(|chance| (chance / 0.784).ln());
        let [value, slope, bend] = site(&[9, 4, 3]).log_likelihood(logit(0.4));
        assert_close(
            value,
            9.0 * shares[0] + 4.0 * shares[1] + 3.0 * shares[2],
            1e-12,
        );
        let near = |step: f64| site(&[9, 4, 3]).log_likelihood(logit(0.4) + step);
        assert_close(slope, (near(1e-5)[0] - near(-1e-5)[0]) / 2e-5, 1e-6);
        assert_close(bend, (near(1e-5)[1] - near(-1e-5)[1]) / 2e-5, 1e-6);
    }

    #[test]
    fn with_a_known_chance_the_missed_are_negative_binomial() {
        let found = site(&[20]).predict(logit(0.4), 0.0, &mut Vec::new());
        assert_close(found.size, 50.0, 1e-9);
        assert_close(found.size_variance, 20.0 * 0.6 / 0.16, 1e-9);
    }

    #[test]
    fn the_slopes_match_differences() {
        let at = |mean| site(&[9, 4, 3]).predict(mean, 0.6, &mut Vec::new());
        let (low, high) = (at(-1e-5), at(1e-5));
        assert_close(at(0.0).size_slope, (high.size - low.size) / 2e-5, 1e-6);
        assert_close(
            at(0.0).capture_slope,
            (high.capture - low.capture) / 2e-5,
            1e-6,
        );
    }
}
