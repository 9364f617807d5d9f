//! A user's stratified study as a population, with one assumption broken at a time.

use super::Population;
use crate::definition::Stress;
use crate::designs::stratified;
use crate::study::{MAX_COUNT, Recoveries, Study};
use crate::task::Task;
use crate::{Design, Error, Outcome, Result};

pub(super) fn stress(study: &Study, task: &Task, outcome: &Outcome) -> Result<Stress> {
    let Study::Strata(strata) = study else {
        return Err(study.refused_by(Design::Stratified, "releases and recoveries by stratum"));
    };
    let fitted = stratified::fitted_table(strata.counts(), &outcome.recommended, task)?;
    let (size, expected) = fitted
        .filter(|(size, _)| *size <= MAX_COUNT as f64)
        .ok_or_else(|| Error::data("there is no finite estimate to simulate"))?;
    let fitted = Population::new(size.round() as u64, expected);
    let replicates = (15_000 / fitted.expected.recaptured.len()).clamp(40, 500);
    Ok(Stress::new(replicates, fitted.clone())
        .case(
            "10% of tags are lost or overlooked",
            fitted.clone().losing_tags(0.1),
        )
        .case(
            "10% of marked animals die or drop out",
            fitted.recovering_marked(0.9),
        )
        .case(
            "marked animals are 20% more likely to be recovered",
            fitted.recovering_marked(1.2),
        )
        .case(
            "marking is half as likely in the later half of the release strata",
            fitted.marking_less_later(0.5),
        ))
}

impl Population {
    /// The same, with each marked animal's chance of recovery times `factor`, up to 1.
    fn recovering_marked(&self, factor: f64) -> Self {
        self.changed(|row, recaptured, table| {
            let factor = factor.min(self.expected.released[row] / recaptured);
            for (column, count) in self.expected.row(row).iter().enumerate() {
                table.add(Some(row), Some(column), (factor - 1.0) * count);
            }
            table.released[row] = self.expected.released[row];
        })
    }

    fn marking_less_later(&self, factor: f64) -> Self {
        self.changed(|row, _, table| {
            if 2 * row >= table.rows() {
                let columns = table.columns();
                table.released[row] *= factor;
                for count in &mut table.recaptured[row * columns..][..columns] {
                    *count *= factor;
                }
            }
        })
    }

    /// The same after `change(row, its recaptures, expected table)` for every row.
    fn changed(&self, change: impl Fn(usize, f64, &mut Recoveries)) -> Self {
        let mut expected = self.expected.clone();
        for (row, recaptured) in self.expected.row_sums().into_iter().enumerate() {
            change(row, recaptured, &mut expected);
        }
        Self::new(self.size, expected)
    }
}
