//! The share of the population that each list holds, and that any does.

use crate::study::Lists;
use crate::{Estimate, Outcome, Quantity, Status};

/// Adds the rows that follow from each method's size. A share's limits are the size's, turned over.
pub(super) fn add(outcome: &mut Outcome, study: &Lists) {
    let each = (study.names().iter().enumerate())
        .map(|(list, name)| (Some(name), study.on_all(1 << list)));
    let held: Vec<(Option<&String>, u64)> = each.chain([(None, study.seen())]).collect();
    let is_whole = |row: &&Estimate| row.quantity == Quantity::Size && row.at.is_none();
    let sizes = outcome.estimates.iter().filter(is_whole);
    let sizes = sizes.filter(|size| size.estimate.or(size.lower).is_some());
    let rows = sizes.flat_map(|size| {
        held.iter()
            .map(|&(name, people)| row(size, name, people as f64))
    });
    let rows: Vec<Estimate> = rows.collect();
    outcome.estimates.extend(rows);
}

fn row(size: &Estimate, list: Option<&String>, people: f64) -> Estimate {
    let share = |size: f64| (people / size.max(1.0)).min(1.0);
    let estimate = size.estimate.map(share);
    let slope = estimate
        .zip(size.estimate)
        .map(|(share, size)| share / size.max(1.0));
    Estimate {
        quantity: Quantity::Completeness,
        at: list.cloned(),
        estimate,
        se: slope.zip(size.se).map(|(slope, se)| slope * se),
        lower: size.lower.map(|_| size.upper.map_or(0.0, share)),
        upper: size.lower.map(share),
        status: if estimate.is_some() {
            size.status
        } else {
            Status::NotEstimable
        },
        ..size.clone()
    }
}

#[cfg(test)]
mod tests {
    use crate::numeric::assert_close;
    use crate::study::Lists;
    use crate::{Design, Options, Quantity, analyse};

    #[test]
    fn completeness_is_a_list_over_the_size_and_its_limits() {
        let mut study = Lists::new(["registry", "laboratory"]).unwrap();
        for (pattern, people) in [([true, false], 60), ([false, true], 30), ([true, true], 20)] {
            study.add(pattern, people).unwrap();
        }
        let outcome = &analyse(Design::Lists, &study.into(), &Options::new())
            .unwrap()
            .results[0];
        let size = outcome.population().unwrap();
        for (at, people) in [
            (Some("registry"), 80.0),
            (Some("laboratory"), 50.0),
            (None, 110.0),
        ] {
            let mut rows = outcome
                .estimates
                .iter()
                .filter(|row| row.method == size.method);
            let row =
                rows.find(|row| row.quantity == Quantity::Completeness && row.at.as_deref() == at);
            let row = row.unwrap();
            assert_close(row.estimate.unwrap(), people / 200.0, 1e-6);
            assert_eq!(row.lower, Some(people / size.upper.unwrap()));
            assert_eq!(row.upper, Some(people / size.lower.unwrap()));
        }
    }
}
