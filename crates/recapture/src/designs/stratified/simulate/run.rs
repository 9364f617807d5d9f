//! A run that passes the marking site stratum by stratum, and is recovered some strata later.

use super::Population;
use crate::definition::{Case, Scenario};
use crate::study::Recoveries;
use crate::{Error, Result};

const MAX_DELAYS: usize = 100;

pub(super) fn population(scenario: &Scenario) -> Result<Population> {
    let (size, rows) = (
        scenario.whole("population")?,
        scenario.whole("strata")? as usize,
    );
    let run = shares("run", &scenario.each("run", rows, "row")?)?;
    let delay = shares("delay", scenario.reals("delay")?)?;
    if delay.len() > MAX_DELAYS {
        return Err(Error::usage(format!(
            "delay may have at most {MAX_DELAYS} numbers"
        )));
    }
    let columns = rows + delay.len() - 1;
    let tagging = scenario.each("tagging", rows, "row")?;
    let recovery = scenario.each("recovery", columns, "column")?;
    let mixing = scenario.real("mixing")?;

    let moves = |row: usize, column: usize| {
        let share = column.checked_sub(row).and_then(|later| delay.get(later));
        share.copied().unwrap_or(0.0)
    };
    let mut expected = Recoveries::zeros(rows, columns);
    for (column, &examined) in recovery.iter().enumerate() {
        let whole_run: f64 = (0..rows).map(|row| run[row] * moves(row, column)).sum();
        for (row, &marked) in tagging.iter().enumerate() {
            let arriving = mixing * whole_run + (1.0 - mixing) * moves(row, column);
            let animals = size as f64 * run[row] * arriving;
            expected.expect((row, marked), (column, examined), animals);
        }
    }
    Ok(Population::new(size, expected))
}

fn shares(key: &str, numbers: &[f64]) -> Result<Vec<f64>> {
    let sum: f64 = numbers.iter().sum();
    if sum == 0.0 {
        return Err(Error::usage(format!("{key} needs a number above 0")));
    }
    Ok(numbers.iter().map(|number| number / sum).collect())
}

/// Populations that mix well and badly, each from a few recaptures to about a thousand.
pub(super) fn coverage() -> Vec<Case> {
    let (rising, falling) = (
        "0.04/0.06/0.08/0.1/0.13/0.16",
        "0.16/0.13/0.1/0.08/0.06/0.04",
    );
    let run = |name: &str, tagging: &str, recovery: &str, sizes: &str| {
        Case::named(name)
            .set("population", sizes)
            .set("strata", 6)
            .set("run", "1/3/5/5/3/1")
            .set("delay", "0.6/0.3/0.1")
            .set("tagging", tagging)
            .set("recovery", recovery)
    };
    let late = "0.05/0.08/0.11/0.15/0.19/0.23/0.27/0.3";
    let (well, badly) = ("250,2000,20000,80000", "250,2000,8000,20000,80000");
    vec![
        run("mixed", rising, late, well).set("mixing", 1),
        run("even-tagging", "0.09", late, well),
        run("even-recovery", rising, "0.15", well),
        run("both-rise", rising, late, badly),
        run("opposed", falling, late, badly),
        run("half-mixed", rising, late, badly).set("mixing", 0.5),
        run(
            "flood",
            "0.12/0.12/0.03/0.1/0.12/0.12",
            "0.2/0.2/0.06/0.1/0.2/0.2/0.2/0.2",
            badly,
        ),
        // Carcass surveys: few marks early and late, and recoveries spread over many weeks.
        run(
            "long-overlap",
            "0.015/0.02/0.06/0.06/0.015/0.015",
            "0.04/0.05/0.08/0.13/0.1/0.06/0.04/0.03/0.03/0.03",
            "10000,40000,80000,320000",
        )
        .set("run", "2/4/3/3/4/1")
        .set("delay", "0.2/0.3/0.25/0.15/0.1"),
    ]
}
