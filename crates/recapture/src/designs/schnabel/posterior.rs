//! The posterior of whole N, with the hypergeometric likelihood and a prior ∝ 1/N.
//!
//! It is summed in panels that spread out from the mode until nothing is left. Short panels are
//! added term by term. In long ones the terms change so slowly that their sum equals an integral,
//! so the work does not grow with N. The tail falls as N^−(R+1): the posterior needs one recapture
//! to exist, and three to have a standard deviation.

use super::{Census, likelihood};
use crate::inference::Posterior;
use crate::interval::Level;
use crate::numeric::roots;

/// Panels of up to this many terms are added one by one.
const SHORT: f64 = 64.0;

/// The positive nodes and the weights of eight-point Gauss–Legendre quadrature.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

pub(crate) struct SummedPosterior<'a> {
    census: &'a Census<'a>,
    mode: f64,
    supremum: f64,
    /// Each panel's first and last N and its mass, in order.
    panels: Vec<(f64, f64, f64)>,
    /// The sums of the mass times 1, (N − mode) and (N − mode)².
    moments: [f64; 3],
}

impl<'a> SummedPosterior<'a> {
    /// `None` with no recaptures.
    pub fn new(census: &'a Census<'a>) -> Option<Self> {
        let mode = Some(likelihood::maximum(census)).filter(|mode| mode.is_finite())?;
        let supremum = likelihood::log_likelihood(census, mode);
        let mut posterior = Self {
            census,
            mode,
            supremum,
            panels: Vec::new(),
            moments: [0.0; 3],
        };
        // A panel spans about one standard deviation of ln N, and less near the number seen.
        let near = likelihood::limits_around(census, mode, Level::new(0.95));
        let spread = ((near.upper / near.lower).ln() / 4.0).min(0.4);
        let width = |at: f64| (spread * at).min((at - census.seen) / 2.0).floor().max(1.0);

        let mut last = mode - 1.0;
        while last >= census.seen {
            let first = (last - width(last)).max(census.seen);
            if posterior.add(first, last) {
                break;
            }
            last = first - 1.0;
        }
        posterior.panels.reverse();
        let mut first = mode;
        while !posterior.add(first, first + width(first)) {
            first += width(first) + 1.0;
        }
        Some(posterior)
    }

    /// Adds a panel, and says whether it is so light that no more are needed on its side.
    fn add(&mut self, first: f64, last: f64) -> bool {
        let sums = self.sums(first, last);
        self.panels.push((first, last, sums[0]));
        self.moments = std::array::from_fn(|power| self.moments[power] + sums[power]);
        let adds_spread = self.has_spread() && sums[2] > 1e-10 * self.moments[2];
        !(sums[0] > 1e-16 * self.moments[0] || adds_spread)
    }

    fn sums(&self, first: f64, last: f64) -> [f64; 3] {
        let mut sums = [0.0; 3];
        let mut add = |size: f64, weight: f64| {
            let relative = likelihood::log_likelihood(self.census, size) - self.supremum;
            let (mass, offset) = (weight * relative.exp() * self.mode / size, size - self.mode);
            sums = [
                sums[0] + mass,
                sums[1] + mass * offset,
                sums[2] + mass * offset * offset,
            ];
        };
        let terms = last - first + 1.0;
        if terms <= SHORT {
            (0..terms as u32).for_each(|step| add(first + f64::from(step), 1.0));
        } else {
            let (centre, half) = (first.midpoint(last), terms / 2.0);
            for (node, weight) in GAUSS {
                add(centre - half * node, half * weight);
                add(centre + half * node, half * weight);
            }
        }
        sums
    }

    fn has_spread(&self) -> bool {
        self.census.recaptured >= 3.0
    }
}

impl Posterior for SummedPosterior<'_> {
    fn quantile(&self, share: f64) -> f64 {
        let mut wanted = share * self.moments[0];
        for &(first, last, mass) in &self.panels {
            if mass >= wanted {
                let reaches = |size: f64| size >= last || self.sums(first, size)[0] >= wanted;
                let near = roots::between(|size| self.sums(first, size)[0] - wanted, first, last);
                return roots::first_whole(reaches, first, near.unwrap_or(first)).unwrap_or(last);
            }
            wanted -= mass;
        }
        f64::NAN
    }

    fn variance(&self) -> Option<f64> {
        let [mass, first, second] = self.moments;
        (self.has_spread()).then(|| (second / mass - (first / mass).powi(2)).max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::distributions::gamma_quantile;
    use crate::study::TwoSample;

    #[test]
    fn panels_agree_with_adding_every_term() {
        for (marked, caught, recaptured) in [
            (50, 41, 6),
            (948, 421, 167),
            (30, 30, 28),
            (20, 12, 12),
            (900, 700, 9),
        ] {
            let sample = [TwoSample::new(marked, caught, recaptured).unwrap()];
            let census = Census::new(&sample);
            let posterior = SummedPosterior::new(&census).unwrap();
            let sizes = (0..1_000_000).map(|extra| census.seen + f64::from(extra));
            let mass = |size: f64| {
                (likelihood::log_likelihood(&census, size) - posterior.supremum).exp() / size
            };
            let terms: Vec<(f64, f64)> = sizes
                .take(30 * posterior.mode as usize)
                .map(|size| (size, mass(size)))
                .collect();
            let total: f64 = terms.iter().map(|term| term.1).sum();
            for share in [0.025, 0.5, 0.975] {
                let mut sum = 0.0;
                let reached = terms.iter().find(|term| {
                    sum += term.1;
                    sum >= share * total
                });
                assert_eq!(posterior.quantile(share), reached.unwrap().0);
            }
            let moment = |power: i32| {
                terms
                    .iter()
                    .map(|(size, mass)| size.powi(power) * mass)
                    .sum::<f64>()
                    / total
            };
            assert_close(
                posterior.variance().unwrap().sqrt(),
                (moment(2) - moment(1).powi(2)).sqrt(),
                1e-2,
            );
        }
    }

    #[test]
    fn in_a_huge_population_the_expected_recaptures_are_gamma() {
        for recaptured in [1, 1000] {
            let sample = [TwoSample::new(1_000_000_000, 1_000_000_000, recaptured).unwrap()];
            let census = Census::new(&sample);
            let posterior = SummedPosterior::new(&census).unwrap();
            for share in [0.025, 0.5, 0.975] {
                assert_close(
                    posterior.quantile(share),
                    1e18 / gamma_quantile(1.0 - share, recaptured as f64),
                    1e-6,
                );
            }
        }
    }
}
