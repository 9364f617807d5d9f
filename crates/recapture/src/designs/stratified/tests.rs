//! Tables for the tests, and properties of the whole design.

use proptest::prelude::*;

use super::*;
use crate::numeric::seeded;
use crate::study::Recoveries;
use crate::{Options, Quantity, Status};

pub(super) fn table<const N: usize>(
    released: &[u64],
    examined: &[u64],
    rows: &[[u64; N]],
) -> Recoveries {
    let reals = |counts: &[u64]| counts.iter().map(|&count| count as f64).collect();
    Recoveries {
        released: reals(released),
        examined: reals(examined),
        recaptured: reals(rows.as_flattened()),
    }
}

/// Schaefer (1951), as printed in Schwarz's poster.
pub(super) fn sockeye() -> Recoveries {
    table(
        &[15, 59, 410, 695, 773, 335, 59, 5],
        &[19, 132, 800, 2848, 3476, 644, 1247, 930, 376],
        &[
            [1, 0, 2, 0, 0, 0, 0, 0, 0],
            [1, 3, 7, 0, 0, 0, 0, 0, 0],
            [1, 11, 33, 24, 5, 1, 0, 1, 0],
            [0, 5, 29, 79, 52, 3, 2, 7, 3],
            [0, 0, 11, 67, 77, 2, 16, 7, 3],
            [0, 0, 0, 14, 25, 3, 10, 6, 2],
            [0, 0, 0, 0, 0, 0, 1, 5, 0],
            [0, 0, 0, 0, 0, 0, 1, 0, 0],
        ],
    )
}

/// Small tables, with many zeros and now and then a huge count.
fn any_table() -> impl Strategy<Value = Recoveries> {
    let count =
        || prop_oneof![8 => Just(0u64), 12 => 0..30u64, 4 => 0..2000u64, 1 => 0..10_000_000_000u64];
    (1..5usize, 1..5usize, prop::collection::vec(count(), 25)).prop_map(
        |(rows, columns, counts)| {
            let mut table = Recoveries::zeros(rows, columns);
            for (index, count) in counts.into_iter().enumerate() {
                let within = |at: usize, strata: usize| (at < strata).then_some(at);
                table.add(
                    within(index / 5, rows),
                    within(index % 5, columns),
                    count as f64,
                );
            }
            table
        },
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_row_is_in_order_or_has_a_reason(table in any_table(), is_automatic: bool) {
        let options = Options::new().set("pool", if is_automatic { "auto" } else { "none" });
        let task = DEFINITION.task(&options).unwrap();
        let seen = table.totals().seen() as f64;
        for row in analyse(&Strata::trusted(table).into(), &task).unwrap().estimates {
            prop_assert_eq!(row.status == Status::Ok, row.reason.is_none());
            let gave_up = row.reason.as_ref().is_some_and(|reason| reason.contains("converge"));
            prop_assert!(!gave_up || seen > 1e8, "only counts a billion times apart may defeat it");
            if row.quantity == Quantity::Size && row.at.is_none() {
                let (lower, upper) = (row.lower.unwrap_or(seen), row.upper.unwrap_or(f64::INFINITY));
                prop_assert!(seen <= lower && lower <= upper, "{:?}", row);
            }
            if let (Some(size), None, "darroch") = (row.estimate, &row.at, row.method.as_str()) {
                prop_assert!(row.lower <= Some(size) && Some(size) <= row.upper, "{:?}", row);
            }
        }
    }
}
