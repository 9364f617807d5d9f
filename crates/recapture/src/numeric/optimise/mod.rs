//! Maximum likelihood from exact gradients.
//!
//! Newton's method does all the work for a model that gives its second derivatives. Any other is
//! searched by BFGS (Nocedal and Wright 2006, chapter 6), and the maximum is then confirmed by
//! Newton's method on differences of the gradient, which the covariance needs anyway.

mod basis;
mod covariance;

use nalgebra::{DMatrix, DVector};

use crate::{Monitor, Result};
pub(crate) use basis::Basis;
pub(crate) use covariance::Covariance;
use covariance::spectrum;

/// The search stops when the Newton decrement, the gain in log-likelihood that a full step is
/// expected to make, is less than this.
const NEGLIGIBLE: f64 = 1e-12;
/// A search that can go no further counts as converged if the decrement is less than this.
const ACCEPTABLE: f64 = 1e-6;
/// The longest step along any direction of the basis.
const MAX_STEP: f64 = 4.0;
const MAX_NEWTON_STEPS: usize = 150;
const MAX_CONFIRMING_STEPS: usize = 20;
const MAX_BFGS_STEPS: usize = 2000;
const MAX_HALVINGS: usize = 40;
/// The step for central differences of the gradient.
const NUDGE: f64 = 2e-5;

/// A log-likelihood in unconstrained parameters.
pub(crate) trait Likelihood {
    /// The log-likelihood at `at`. Adds its slopes to `gradient`, which comes filled with 0.
    /// A value that is not finite marks a point to keep away from.
    fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64;

    /// Minus the second derivatives, if the model has them exactly.
    fn information(&self, _at: &[f64]) -> Option<DMatrix<f64>> {
        None
    }

    /// Both of these at once, for a model that gets them from the same pass over its data.
    fn evaluate_with_information(
        &self,
        at: &[f64],
        gradient: &mut [f64],
    ) -> (f64, Option<DMatrix<f64>>) {
        (self.evaluate(at, gradient), None)
    }
}

/// Where a search ended.
#[derive(Debug, Clone)]
pub(crate) struct Maximum {
    /// The parameters. One whose best value is infinite ends far out, at 15 or more.
    pub at: Vec<f64>,
    pub log_likelihood: f64,
    /// Whether this is a maximum. If not, nothing else here may be reported.
    pub converged: bool,
    /// The information, in the basis.
    information: DMatrix<f64>,
    basis: Basis,
}

impl Maximum {
    /// The inverse of the observed information.
    pub fn covariance(&self) -> Covariance {
        Covariance::new(&self.information, &self.basis)
    }
}

/// Searches from `start`. Fails only if `monitor` is cancelled.
pub(crate) fn maximise(
    likelihood: &impl Likelihood,
    start: &[f64],
    basis: &Basis,
    monitor: &Monitor,
) -> Result<Maximum> {
    let search = Search {
        likelihood,
        basis,
        monitor,
    };
    let mut point = search.point(DVector::from_column_slice(start));
    let mut information = search.exact_information(&point);
    let is_exact = information.is_some();
    let mut steps_left = MAX_NEWTON_STEPS;
    if !is_exact {
        point = search.bfgs(point)?;
        steps_left = MAX_CONFIRMING_STEPS;
    }
    loop {
        monitor.check()?;
        let curvature = match information {
            Some(exact) => exact,
            None => search.differenced_information(&point)?,
        };
        let mut step = newton_step(&curvature, &point.slopes, is_exact);
        let decrement = step.dot(&point.slopes) / 2.0;
        let enough = if is_exact { 1.0 } else { 1e3 } * point.negligible();
        let goes_on = decrement > enough && steps_left > 0;
        let Some(next) = goes_on
            .then(|| search.line_search(&point, &mut step))
            .flatten()
        else {
            return Ok(Maximum {
                converged: point.is_sound() && decrement < ACCEPTABLE + point.rounding(),
                at: point.at.data.into(),
                log_likelihood: point.value,
                information: curvature,
                basis: basis.clone(),
            });
        };
        point = next;
        information = search.exact_information(&point);
        steps_left -= 1;
    }
}

struct Point {
    at: DVector<f64>,
    value: f64,
    /// The gradient, in the basis.
    slopes: DVector<f64>,
    /// In the coefficients, if it came with the value.
    information: Option<DMatrix<f64>>,
}

impl Point {
    fn is_sound(&self) -> bool {
        self.value.is_finite() && self.slopes.iter().all(|slope| slope.is_finite())
    }

    /// How far rounding may have moved the value.
    fn rounding(&self) -> f64 {
        1e-13 * (1.0 + self.value.abs())
    }

    fn negligible(&self) -> f64 {
        NEGLIGIBLE + 1e-4 * self.rounding()
    }
}

struct Search<'a, L> {
    likelihood: &'a L,
    basis: &'a Basis,
    monitor: &'a Monitor,
}

impl<L: Likelihood> Search<'_, L> {
    fn point(&self, at: DVector<f64>) -> Point {
        let mut gradient = vec![0.0; at.len()];
        let (value, information) =
            (self.likelihood).evaluate_with_information(at.as_slice(), &mut gradient);
        let slopes = self.basis.slopes(&gradient);
        Point {
            at,
            value,
            slopes,
            information,
        }
    }

    fn moved(&self, from: &Point, step: DVector<f64>) -> Point {
        self.point(&from.at + self.basis.displacement(step))
    }

    /// Shortens `step` until it gains a fair part of what the slope predicts (Armijo's rule).
    fn line_search(&self, from: &Point, step: &mut DVector<f64>) -> Option<Point> {
        *step *= (MAX_STEP / step.amax()).min(1.0);
        for _ in 0..MAX_HALVINGS {
            let next = self.moved(from, step.clone());
            let predicted = step.dot(&from.slopes);
            let gain = next.value - from.value;
            // Where rounding hides the gain, the slopes at both ends still measure it.
            let hidden = gain.abs() <= from.rounding() && step.dot(&next.slopes) > -0.9 * predicted;
            if next.is_sound() && (gain >= 1e-4 * predicted || hidden) {
                return Some(next);
            }
            *step /= 2.0;
        }
        None
    }

    fn bfgs(&self, mut point: Point) -> Result<Point> {
        let size = point.at.len();
        let mut inverse = DMatrix::identity(size, size) / point.slopes.norm().max(1.0);
        let mut is_scaled = false;
        for _ in 0..MAX_BFGS_STEPS {
            self.monitor.check()?;
            let mut step = &inverse * &point.slopes;
            if !point.is_sound() || step.dot(&point.slopes) <= point.negligible() {
                break;
            }
            let Some(next) = self.line_search(&point, &mut step) else {
                break;
            };
            let change = &point.slopes - &next.slopes;
            let bend = step.dot(&change);
            if bend > 1e-10 * step.norm() * change.norm() {
                if !std::mem::replace(&mut is_scaled, true) {
                    inverse.fill_diagonal(step.norm_squared() / bend);
                }
                let image = &inverse * &change;
                inverse.ger((1.0 + change.dot(&image) / bend) / bend, &step, &step, 1.0);
                inverse.ger(-1.0 / bend, &image, &step, 1.0);
                inverse.ger(-1.0 / bend, &step, &image, 1.0);
            } else {
                // The slope did not ease along the step, so a longer one is safe.
                inverse.ger(2.0 / step.dot(&point.slopes), &step, &step, 1.0);
            }
            point = next;
        }
        Ok(point)
    }

    fn exact_information(&self, point: &Point) -> Option<DMatrix<f64>> {
        let apart = || self.likelihood.information(point.at.as_slice());
        let information = point.information.clone().or_else(apart)?;
        Some(self.basis.restate(information))
    }

    fn differenced_information(&self, point: &Point) -> Result<DMatrix<f64>> {
        let size = point.at.len();
        let mut differences = DMatrix::zeros(size, size);
        for direction in 0..size {
            self.monitor.check()?;
            let [before, after] = [-NUDGE, NUDGE].map(|nudge| {
                let mut step = DVector::zeros(size);
                step[direction] = nudge;
                self.moved(point, step).slopes
            });
            differences.set_column(direction, &((before - after) / (2.0 * NUDGE)));
        }
        Ok((differences.transpose() + differences) / 2.0)
    }
}

/// Newton's step, turned uphill where the surface curves the wrong way and kept short where it
/// is flat. NaN if the information is not finite.
fn newton_step(information: &DMatrix<f64>, slopes: &DVector<f64>, is_exact: bool) -> DVector<f64> {
    let noise = if is_exact { 1e-14 } else { 1e-10 };
    let floor = noise * information.amax().max(1.0);
    if is_exact {
        let mut ridged = information.clone();
        ridged.set_diagonal(&information.diagonal().add_scalar(floor));
        if let Some(factor) = ridged.cholesky() {
            return factor.solve(slopes);
        }
    }
    let Some((values, vectors)) = spectrum(information) else {
        return slopes * f64::NAN;
    };
    let along = vectors.tr_mul(slopes);
    vectors * along.zip_map(&values, |slope, value| slope / value.abs().max(floor))
}

/// Asserts that a likelihood's gradient, and its information if it has one, match differences.
#[cfg(test)]
#[track_caller]
pub(crate) fn assert_derivatives(likelihood: &impl Likelihood, at: &[f64]) {
    let (basis, monitor) = (&Basis::identity(at.len()), &Monitor::new());
    let search = Search {
        likelihood,
        basis,
        monitor,
    };
    let point = search.point(DVector::from_column_slice(at));
    let differences = DVector::from_fn(at.len(), |direction, _| {
        let step = DVector::from_fn(at.len(), |row, _| f64::from(row == direction) * NUDGE);
        (search.moved(&point, step.clone()).value - search.moved(&point, -step).value)
            / (2.0 * NUDGE)
    });
    let error = (&differences - &point.slopes).amax();
    assert!(error < 1e-6 * differences.amax(), "gradient off by {error}");
    if let Some(exact) = search.exact_information(&point) {
        let error = (search.differenced_information(&point).unwrap() - &exact).amax();
        assert!(error < 1e-6 * exact.amax(), "information off by {error}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::special::{logistic, logit};

    impl<F: Fn(&[f64], &mut [f64]) -> f64> Likelihood for F {
        fn evaluate(&self, at: &[f64], gradient: &mut [f64]) -> f64 {
            self(at, gradient)
        }
    }

    fn maximum(
        likelihood: impl Fn(&[f64], &mut [f64]) -> f64,
        basis: &Basis,
        size: usize,
    ) -> Maximum {
        maximise(&likelihood, &vec![0.0; size], basis, &Monitor::new()).unwrap()
    }

    /// The log-likelihood of `hits` in 100 trials, and its slope in the chance.
    fn binomial(hits: f64, chance: f64) -> (f64, f64) {
        let misses = 100.0 - hits;
        let value = hits * chance.ln() + misses * (-chance).ln_1p();
        (value, hits / chance - misses / (1.0 - chance))
    }

    #[test]
    fn rosenbrocks_valley_is_followed() {
        let valley = |at: &[f64], gradient: &mut [f64]| {
            let (x, wall) = (at[0], at[1] - at[0] * at[0]);
            gradient.copy_from_slice(&[2.0 * (1.0 - x) + 400.0 * x * wall, -200.0 * wall]);
            -(1.0 - x).powi(2) - 100.0 * wall * wall
        };
        assert_derivatives(&valley, &[0.3, -0.2]);
        let found = maximum(valley, &Basis::identity(2), 2);
        assert!(found.converged);
        assert_close(found.at[1], 1.0, 1e-5);
    }

    #[test]
    fn a_covariates_units_do_not_matter() {
        for (origin, unit) in [(0.0, 1.0), (2020.0, 1.0), (0.0, 1e9), (5e-7, 1e-8)] {
            let design = DMatrix::from_row_slice(2, 2, &[1.0, origin, 1.0, origin + unit]);
            let regression = |at: &[f64], gradient: &mut [f64]| {
                let groups = [(origin, 20.0), (origin + unit, 50.0)].map(|(x, hits)| {
                    let chance = logistic(at[0] + at[1] * x);
                    gradient[0] += hits - 100.0 * chance;
                    gradient[1] += (hits - 100.0 * chance) * x;
                    binomial(hits, chance).0
                });
                groups.iter().sum()
            };
            let found = maximum(regression, &Basis::whitening(&design.tr_mul(&design)), 2);
            assert_close(found.at[1] * unit, -logit(0.2), 1e-6);
            let variance = found.covariance().variance(&[0.0, unit]).unwrap();
            assert_close(variance, 1.0 / 16.0 + 1.0 / 25.0, 1e-5);
        }
    }

    #[test]
    fn only_the_product_of_confounded_chances_is_estimable() {
        let product = |at: &[f64], gradient: &mut [f64]| {
            let (a, b) = (logistic(at[0] + 1.0), logistic(at[1]));
            let (value, slope) = binomial(30.0, a * b);
            gradient.copy_from_slice(&[a, b].map(|chance| slope * a * b * (1.0 - chance)));
            value
        };
        let found = maximum(product, &Basis::identity(2), 2);
        let covariance = found.covariance();
        assert!(found.converged);
        assert_eq!((covariance.rank(), covariance.se_of(0)), (1, None));
        let chances = [logistic(found.at[0] + 1.0), logistic(found.at[1])];
        let variance = covariance.variance(&chances.map(|chance| 0.3 * (1.0 - chance)));
        assert_close(variance.unwrap(), 0.0021, 1e-5);
    }

    #[test]
    fn a_maximum_at_infinity_is_approached_and_an_endless_slope_reported() {
        let certain = |at: &[f64], gradient: &mut [f64]| {
            gradient[0] = 10.0 * logistic(-at[0]);
            10.0 * logistic(at[0]).ln()
        };
        let found = maximum(certain, &Basis::identity(1), 1);
        assert!(found.converged && found.at[0] > 15.0);
        let endless = |at: &[f64], gradient: &mut [f64]| {
            gradient[0] = 1.0;
            at[0]
        };
        assert!(!maximum(endless, &Basis::identity(1), 1).converged);
        assert!(!maximum(|_, _| f64::NAN, &Basis::identity(1), 1).converged);
    }

    #[test]
    fn a_cancelled_search_stops() {
        let monitor = Monitor::new();
        monitor.cancel();
        let flat = |_: &[f64], _: &mut [f64]| 0.0;
        assert!(maximise(&flat, &[0.0], &Basis::identity(1), &monitor).is_err());
    }
}
