//! The population of a whole stream or region, from sites sampled in it (Hankin 1984).
//!
//! With n sites of areas a and sizes N, in a whole of area A, of which f = Σa / A was sampled:
//!
//! ```text
//! estimate = A·D, where D = ΣN / Σa
//! variance = (A / Σa)² [(1 − f) Σ (N − D·a)² / (1 − a / Σa)  +  f Σ var N  +  shared]
//! ```
//!
//! The scatter between sites already holds their own errors, so only the share f of those is added.
//! An error that all sites share does not show in the scatter, and is added whole.
//!
//! The limits are Student's on n − 1 degrees of freedom, for the logarithm. Animals are patchy, and
//! a few sites that miss the richest understate both the mean and its error, so an upper distance x
//! becomes x + x²/2. That is our own rule, chosen by simulation.

use super::sum::{Sizes, plain};
use super::total::Site;
use crate::inference::{Finding, IntervalEstimate, Scale, Value};
use crate::interval::Limits;
use crate::numeric::distributions::t_critical;
use crate::{Estimate, Interval, Outcome, Quantity, words};

/// An upper limit beyond this distance in the logarithm, a factor of some 2,000, says nothing.
const FARTHEST: f64 = 3.0;

/// `size` is the sites' total. Adds to `outcome` what the reader should know of the row.
pub(super) fn row(
    sites: &[Site],
    whole: f64,
    size: &Estimate,
    sizes: &Sizes,
    outcome: &mut Outcome,
) -> Estimate {
    let row = |value, limits| {
        let interval = IntervalEstimate::new(Interval::T, sizes.level, limits);
        Finding::new(Quantity::ExpandedSize, value, Scale::Linear).row(&size.method, interval)
    };
    let sampled: f64 = sites.iter().map(|site| site.area).sum();
    if sampled > whole * (1.0 + 1e-9) {
        let (sampled, whole) = (words::number(sampled), words::number(whole));
        outcome.warn(
            "whole-too-small",
            format!("The sites cover {sampled}, and --expand gives the whole as only {whole}. Check that both are in one unit."),
        );
        return row(
            Value::not_estimable("the sites are larger than the whole"),
            Limits::NONE,
        );
    }
    let Some(sum) = size.estimate else {
        let limits = Limits::new(size.lower.unwrap_or(0.0), f64::INFINITY);
        return row(Value::unbounded("a group has no finite estimate"), limits);
    };
    let (factor, share) = (whole / sampled, (sampled / whole).min(1.0));
    let value = Value::point(factor * sum);
    if sites.len() < 2 || sum == 0.0 {
        outcome.warn(
            "no-scatter",
            "The expanded population has no interval: that needs two sites or more, and a catch.",
        );
        return row(value, Limits::NONE);
    }
    let square = |site: &Site| {
        let residual = sizes.value(&plain(&site.members)) - sum * site.area / sampled;
        residual * residual / (1.0 - site.area / sampled).max(f64::EPSILON)
    };
    let between = (1.0 - share) * sites.iter().map(square).sum::<f64>();
    let members: Vec<usize> = sites.iter().flat_map(|site| site.members.clone()).collect();
    let errors = sizes.errors(&plain(&members));
    let t = t_critical(sizes.level.tail(), sites.len() as f64 - 1.0);
    let rest = t * t * between + sizes.level.z().powi(2) * errors.shared_variance;
    let middle = sum + errors.shift;
    let [below, above] =
        [errors.below, errors.above].map(|own| (rest + share * own).sqrt() / middle);
    let upper = match above < FARTHEST {
        true => factor * middle * (above + above * above / 2.0).exp(),
        false => f64::INFINITY,
    };
    let limits = Limits::new(factor * middle * (-below).exp(), upper);
    let variance = (errors.own_variance).map(|own| between + share * own + errors.shared_variance);
    row(
        value.with_se(variance.map(|variance| factor * variance.sqrt())),
        (limits.at_least(size.lower.unwrap_or(0.0))).holding(factor * sum),
    )
}
