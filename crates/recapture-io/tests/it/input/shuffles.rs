//! The same data give the same answer, in whatever order their rows and columns stand.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use recapture::{Analysis, Quantity};
use recapture_io::Example;

use crate::support::{analysis, assert_near, seeded};

/// `csv` with its rows and its columns in any order. Every example's are labelled or mean nothing.
fn shuffled(csv: &'static str) -> impl Strategy<Value = String> {
    let table: Vec<Vec<&str>> = csv.lines().map(|row| row.split(',').collect()).collect();
    let rows = Just(Vec::from_iter(1..table.len())).prop_shuffle();
    let columns = Just(Vec::from_iter(0..table[0].len())).prop_shuffle();
    (rows, columns).prop_map(move |(rows, columns)| {
        let line =
            |row: usize| Vec::from_iter(columns.iter().map(|&at| table[row][at])).join(",") + "\n";
        [0].into_iter().chain(rows).map(line).collect()
    })
}

/// Each group's sizes with their errors and limits, under what they are of, in a fixed order.
fn sizes(analysis: &Analysis) -> Vec<(String, [Option<f64>; 4])> {
    let mut sizes = Vec::new();
    for outcome in &analysis.results {
        for row in outcome
            .estimates
            .iter()
            .filter(|row| row.quantity == Quantity::Size)
        {
            let of = (&outcome.group, &outcome.recommended, &row.method, &row.at);
            sizes.push((
                format!("{of:?}"),
                [row.estimate, row.se, row.lower, row.upper],
            ));
        }
    }
    sizes.sort_by(|one, other| one.0.cmp(&other.0));
    sizes
}

#[test]
fn no_example_depends_on_the_order_of_its_rows_or_columns() {
    for example in Example::ALL {
        let quick = match example.command {
            "lists" => " --method sparse,loglinear --replicates 30",
            "open" => " --method jolly-seber",
            _ => "",
        };
        let by = example
            .by
            .map(|by| format!(" --by {by}"))
            .unwrap_or_default();
        let line = format!("{}{by}{quick}", example.command);
        let wanted = sizes(&analysis(&line, example.csv));
        assert!(!wanted.is_empty(), "{}", example.name);
        let agrees = |file: String| {
            let found = sizes(&analysis(&line, file));
            prop_assert_eq!(found.len(), wanted.len());
            for ((of, found), (name, wanted)) in found.iter().zip(&wanted) {
                prop_assert_eq!(
                    (of, found.map(|x| x.is_some())),
                    (name, wanted.map(|x| x.is_some()))
                );
                for (found, wanted) in found.iter().zip(wanted) {
                    wanted.inspect(|&wanted| assert_near(*found, wanted, 1e-5));
                }
            }
            Ok(())
        };
        let config = ProptestConfig {
            max_shrink_iters: 0,
            ..seeded(3)
        };
        let outcome = TestRunner::new(config).run(&shuffled(example.csv), agrees);
        outcome.unwrap_or_else(|error| panic!("{}: {error}", example.name));
    }
}

#[test]
fn the_pooling_shown_for_a_shuffled_table_can_be_pasted_back() {
    let pastes = |file: String| {
        let automatic = analysis("stratified --method darroch --interval normal", &file)
            .results
            .remove(0);
        let chosen = automatic
            .notes
            .iter()
            .find_map(|note| note.strip_prefix("darroch chose "));
        let line = format!(
            "stratified --method darroch --interval normal {}",
            chosen.unwrap()
        );
        let pasted = analysis(&line, &file).results.remove(0);
        for outcome in [automatic, pasted] {
            assert_near(outcome.population().unwrap().estimate, 54_240.0, 1e-5);
        }
        Ok(())
    };
    let sockeye = shuffled(Example::named("sockeye").unwrap().csv);
    TestRunner::new(seeded(3)).run(&sockeye, pastes).unwrap();
}

#[test]
fn positions_given_for_pooling_count_in_the_files_order() {
    let file = "week,released,a,b\n3,150,15,15\n1,200,30,10\n2,100,5,20\nexamined,,400,450\n";
    let added = "week,released,a,b\nx,350,45,25\ny,100,5,20\nexamined,,400,450\n";
    let size = |options: &str, file| {
        let line = format!("stratified --method darroch {options}");
        analysis(&line, file).results[0]
            .population()
            .unwrap()
            .estimate
    };
    assert_near(
        size("--pool-rows 1-2,3", file),
        size("--pool none", added).unwrap(),
        1e-9,
    );
}
