//! Removal studies, from files to results.

use recapture::{Estimate, Outcome, Quantity, Status};
use recapture_io::{Example, Response, run};

use crate::support::{analysis, refusal, request};

fn outcome(line: &str, file: &str) -> Outcome {
    analysis(line.trim(), file).results.remove(0)
}

/// The result for catches joined by commas.
fn fished(options: &str, catches: &str) -> Outcome {
    let file = format!("caught\n{}\n", catches.replace(',', "\n"));
    outcome(&format!("removal {options}"), &file)
}

fn sizes(outcome: &Outcome) -> impl Iterator<Item = &Estimate> {
    (outcome.estimates.iter()).filter(|row| row.quantity == Quantity::Size)
}

fn size<'a>(outcome: &'a Outcome, method: &str) -> &'a Estimate {
    sizes(outcome).find(|row| row.method == method).unwrap()
}

fn warns(outcome: &Outcome, code: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.code == code)
}

#[test]
fn catches_that_fall_exactly_give_the_truth() {
    let result = fished("--method all", "400,240,144");
    for (method, tolerance) in [
        ("zippin", 1e-8),
        ("leslie", 1e-8),
        ("moran", 5.0),
        ("burnham", 5.0),
        ("gould-pollock", 5.0),
        ("carle-strub", 10.0),
        ("delury", 15.0),
    ] {
        let estimate = size(&result, method).estimate.unwrap();
        assert!((estimate - 1000.0).abs() < tolerance, "{method} {estimate}");
    }
    assert_eq!(size(&result, "two-pass").status, Status::NotEstimable);
    assert!(!result.checks[0].failed() && result.warnings.is_empty());
}

#[test]
fn catches_of_100_75_240_show_no_depletion() {
    let result = fished("--method all", "100,75,240");
    assert!(warns(&result, "no-depletion"));
    let headline = result.population().unwrap();
    assert_eq!((headline.estimate, headline.upper), (None, None));
    assert_eq!(
        headline.lower,
        Some(415.0),
        "no more than the catch is certain"
    );
    for method in ["zippin", "moran", "burnham", "leslie", "delury"] {
        let row = size(&result, method);
        assert_eq!(row.status, Status::Unbounded);
        assert!(row.reason.as_ref().unwrap().contains("no depletion"));
    }
    assert_eq!(size(&result, "carle-strub").status, Status::Ok);
    let normal = fished("--method carle-strub --interval normal", "100,75,240");
    assert_eq!(size(&normal, "carle-strub").lower, Some(415.0));
    assert!(warns(&normal, "no-depletion"));
}

#[test]
fn catches_of_4_2_0_took_them_all() {
    let result = fished("--method all", "4,2,0");
    let row = result.population().unwrap();
    assert_eq!((row.estimate, row.lower), (Some(6.0), Some(6.0)));
    assert!(row.status == Status::Boundary && row.upper > Some(6.0));
    assert_eq!(size(&result, "delury").status, Status::NotEstimable);
}

#[test]
fn no_catch_and_one_pass_have_no_estimate() {
    for (catches, code) in [("0,0,0", "no-catch"), ("17", "one-pass")] {
        let result = fished("--method all", catches);
        assert!(sizes(&result).all(|row| row.status == Status::NotEstimable));
        assert!(warns(&result, code));
    }
}

#[test]
fn awkward_sites_leave_the_others_standing() {
    let mut file = "site,area,pass1,pass2,pass3\nrising,1,12,15,21\nempty,1,0,0,0\n\
                    first,1,9,0,0\nshort,1,45,11,\n"
        .to_owned();
    file.extend((0..300).map(|site| format!("s{site},50,{},20,8\n", 50 + site)));
    let results = analysis("estimate --by site --area area", &file).results;
    let statuses = results.iter().map(|site| site.population().unwrap().status);
    let wanted = [
        Status::Unbounded,
        Status::NotEstimable,
        Status::Boundary,
        Status::Ok,
        Status::Ok,
    ];
    assert_eq!(statuses.take(5).collect::<Vec<_>>(), wanted);
    assert!(results.len() == 304 && warns(&results[2], "first-pass-only"));
    let mut rows = results[4].estimates.iter();
    let density = rows.find(|row| row.quantity == Quantity::Density).unwrap();
    let size = results[4].population().unwrap().estimate;
    assert_eq!(density.estimate, size.map(|size| size / 50.0));
}

#[test]
fn rows_of_sites_of_passes_and_of_fish_agree() {
    let wide = "site,species,pass1,pass2,pass3\nmill,trout,9,4,1\nmill,eel,3,1,0\n";
    let long = "site,species,pass,catch\nmill,trout,3,1\nmill,trout,1,9\nmill,trout,2,4\n\
                mill,eel,1,3\nmill,eel,2,1\n";
    let mut fish = "site,species,pass,length\n".to_owned();
    for line in long.lines().skip(1) {
        let (start, count) = line.rsplit_once(',').unwrap();
        fish += &format!("{start},120\n").repeat(count.parse().unwrap());
    }
    let estimates = |file: &str| -> Vec<Vec<Estimate>> {
        let results = analysis("removal --by site,species", file).results;
        results.into_iter().map(|group| group.estimates).collect()
    };
    assert_eq!(estimates(long), estimates(wide));
    assert_eq!(estimates(&fish), estimates(wide));
    let two_sites = format!("{long}ford,eel,1,7\n");
    assert!(refusal("removal", two_sites).contains("removal study.csv --by site"));
}

#[test]
fn a_missing_pass_costs_only_its_own_site() {
    let wide = "site,pass1,pass2,pass3\nmill,9,NA,1\nford,30,12,5\n";
    let long = "site,pass,catch\nmill,1,9\nmill,2,\nmill,3,1\nford,1,30\nford,2,12\nford,3,5\n";
    let wanted = fished("", "30,12,5").population().unwrap().estimate;
    for file in [wide, long, &long.replace("mill,2,", "mill,,4")] {
        let sites = analysis("removal --by site", file).results;
        let [mill, ford] = [0, 1].map(|site| sites[site].population().unwrap());
        assert_eq!((mill.status, ford.estimate), (Status::NotEstimable, wanted));
    }
}

#[test]
fn effort_and_weights_change_the_recommendation() {
    let counts = outcome("estimate", "catch,effort\n200,2\n80,1\n216,3\n");
    assert_eq!(counts.recommended, "gould-pollock");
    let weights = outcome("estimate", "catch,effort\n20,2\n8,1\n21.6,3\n");
    assert_eq!(weights.recommended, "leslie");
    assert!((weights.population().unwrap().estimate.unwrap() - 100.0).abs() < 1e-9);
}

#[test]
fn a_long_tail_fails_the_test_of_constant_catchability() {
    let result = fished("", "200,40,35,30");
    assert_eq!(result.checks[0].name, "constant-catchability");
    assert!(result.checks[0].failed() && warns(&result, "changing-catchability"));
}

#[test]
fn impossible_catches_are_refused_at_their_cell() {
    for (file, wanted) in [
        ("caught\n30\n-2\n", "row 3, column \"caught\""),
        ("caught\n30\n1O\n5\n", "1O"),
        ("caught,effort\n30,1\n12,0\n", "row 3, column \"effort\""),
        ("pass1,pass2,pass3\n30,,4\n", "row 2, column \"pass2\""),
    ] {
        let message = refusal("removal", file);
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn the_default_interval_covers_small_and_large_sites() {
    let line = "simulate --design removal --population 30,500 --capture 0.4 \
                --method recommended --replicates 1000";
    let Ok(Response::Simulation(simulation)) = run(&request(line)) else {
        panic!("not a simulation");
    };
    for row in simulation.results {
        assert!((0.93..0.98).contains(&row.coverage.unwrap()), "{row:?}");
    }
}

#[test]
fn falling_catchability_lowers_the_estimate_in_the_stress_test() {
    let file = Example::named("trout").unwrap().csv;
    let result = outcome("removal --by site --stress --replicates 300", file);
    let biases = result.table("stress").unwrap().column("relative_bias");
    let biases: Vec<f64> = biases.unwrap().filter_map(|cell| cell.number()).collect();
    assert!(biases[0].abs() < 0.02 && biases[1] < -0.05, "{biases:?}");
}
