//! The `samples` table: each sample's counts, and the estimate from the samples up to it.

use super::{Census, likelihood};
use crate::interval::Limits;
use crate::study::TwoSample;
use crate::task::Task;
use crate::{Cell, Result, Table};

/// Up to this many samples, each has its running estimate. Each estimate goes over all the samples
/// before it, so a longer series gets them at wider steps.
const EVERY_SAMPLE: usize = 500;

/// Longer tables are left out of the text output unless details are asked for.
const SHORT: usize = 30;

pub(super) fn table(samples: &[TwoSample], task: &Task) -> Result<Table> {
    let columns = [
        "sample",
        "caught",
        "recaptured",
        "marked",
        "expected",
        "estimate",
        "lower",
        "upper",
    ];
    let table = Table::new("samples", columns);
    let title =
        "Samples, with the recaptures expected and the running estimate (likelihood limits)";
    let mut table = if samples.len() <= SHORT {
        table.shown(title)
    } else {
        table.in_detail(title)
    };
    let size = likelihood::maximum(&Census::new(samples));
    let step = samples.len().pow(2).div_ceil(EVERY_SAMPLE.pow(2));
    for (number, sample) in (1..).zip(samples) {
        task.monitor().check()?;
        let due = (samples.len() - number).is_multiple_of(step);
        let so_far = due
            .then(|| Census::new(&samples[..number]))
            .filter(|census| census.samples > 0);
        let (estimate, limits) = so_far.map_or((f64::NAN, Limits::NONE), |census| {
            let best = likelihood::maximum(&census);
            (best, likelihood::limits_around(&census, best, task.level))
        });
        let (marked, caught, recaptured) = sample.counts();
        let expected = marked * caught / size;
        let cells = [
            number as f64,
            caught,
            recaptured,
            marked,
            expected,
            estimate,
            limits.lower,
            limits.upper,
        ];
        table.push(cells.map(Cell::from));
    }
    Ok(table)
}
