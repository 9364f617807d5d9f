//! Stratified studies, from files to results.

use recapture::simulate::Performance;
use recapture::{Estimate, Interval, Outcome, Quantity, Status};
use recapture_io::{Example, Response, run};

use crate::support::{analysis, refusal, request};

/// The odds against tagging are 4 and 9, so the strata hold 1,000 animals each.
const SQUARE: &str = "week,released,a,b\n1,200,30,10\n2,100,5,20\nexamined,,200,250\n";

fn outcome(line: &str, file: &str) -> Outcome {
    analysis(line.trim(), file).results.remove(0)
}

fn sockeye(options: &str) -> Outcome {
    let file = Example::named("sockeye").unwrap().csv;
    outcome(&format!("stratified {options}"), file)
}

fn total<'a>(outcome: &'a Outcome, method: &str) -> &'a Estimate {
    let mut rows = outcome.estimates.iter();
    (rows.find(|row| row.method == method && row.at.is_none())).unwrap()
}

fn rounded(row: &Estimate) -> [Option<f64>; 2] {
    [row.estimate, row.se].map(|figure| figure.map(f64::round))
}

fn strata(outcome: &Outcome) -> Vec<(&str, f64)> {
    let sizes = (outcome.estimates.iter()).filter(|row| row.quantity == Quantity::Size);
    sizes
        .filter_map(|row| Some((row.at.as_deref()?, row.estimate?.round())))
        .collect()
}

fn warns(outcome: &Outcome, code: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.code == code)
}

fn simulated(options: &str) -> Vec<Performance> {
    match run(&request(&format!("simulate {options}"))) {
        Ok(Response::Simulation(simulation)) => simulation.results,
        other => panic!("not a simulation: {other:?}"),
    }
}

#[test]
fn schwarzs_poster_has_47_345_by_petersen_and_47_886_by_schaefer() {
    let result = sockeye("");
    // The poster drops the fraction of 47,345.5.
    let petersen = total(&result, "pooled-petersen").estimate;
    assert_eq!(petersen.map(f64::floor), Some(47_345.0));
    assert_eq!(rounded(total(&result, "schaefer"))[0], Some(47_886.0));
    // The poster sets Chapman's standard error beside Petersen's estimate.
    let se = total(&result, "pooled-chapman").se.unwrap();
    assert!((se - 1_780.0).abs() < 1.0, "{se}");
    assert!(result.notes.iter().any(|note| note.contains("no cure")));
}

#[test]
fn the_posters_just_over_57_000_is_57_090_with_two_rows_and_three_columns() {
    let result = sockeye("--pool-rows 1-5,6-8 --pool-columns 1-2,3-5,6-9");
    let wanted = [Some(57_090.0), Some(4_928.0)];
    assert_eq!(rounded(total(&result, "darroch")), wanted);
    let labels: Vec<&str> = strata(&result).iter().map(|stratum| stratum.0).collect();
    assert_eq!(labels, ["1-5", "6-8"]);
}

#[test]
fn the_chosen_pooling_can_be_pasted_back() {
    let automatic = sockeye("");
    assert_eq!(automatic.recommended, "darroch");
    let mut notes = automatic.notes.iter();
    let flags = notes.find_map(|note| Some(&note[note.find("--pool-rows")?..]));
    let flags: Vec<&str> = flags.unwrap().split(' ').take(4).collect();
    let pasted = sockeye(&flags.join(" "));
    let (chosen, given) = (total(&automatic, "darroch"), total(&pasted, "darroch"));
    assert_eq!((chosen.estimate, chosen.se), (given.estimate, given.se));
    assert!(chosen.upper > given.upper, "the choice widens the interval");
    assert!(automatic.table("poolings").unwrap().rows.len() > 3);
}

#[test]
fn logical_pooling_keeps_the_total_and_every_stratum() {
    let physical = sockeye("--pool-rows 1-5,6-8");
    let logical = sockeye("--pool-rows 1-5,6-8 --pooling logical");
    assert_eq!(total(&physical, "darroch"), total(&logical, "darroch"));
    assert_eq!(strata(&logical).len(), 8);
    let sum: f64 = strata(&logical).iter().map(|stratum| stratum.1).sum();
    assert!((sum - 55_594.0).abs() <= 4.0, "{sum}");
}

#[test]
fn every_layout_is_recognised_and_gives_the_same_strata() {
    let unmarked = SQUARE.replace("examined,,200,250", "unmarked,,165,220");
    let spas = "30,10,160\n5,20,75\n165,220,0\n";
    let animals = "release_week,recovery_week,count\n2,a,5\n2,b,20\n2,,75\n\
                   1,a,30\n1,b,10\n1,,160\n,a,165\n,b,220\n";
    let mut events = "tag,event,stratum\n".to_owned();
    for (kind, fate) in animals.lines().skip(1).enumerate() {
        let fate: Vec<&str> = fate.split(',').collect();
        for animal in 0..fate[2].parse().unwrap() {
            let tag = match fate[0] {
                "" => String::new(),
                _ => format!("T{kind}-{animal}"),
            };
            for (event, stratum) in [("release", fate[0]), ("recovery", fate[1])] {
                if !stratum.is_empty() {
                    events += &format!("{tag},{event},{stratum}\n");
                }
            }
        }
    }
    for file in [SQUARE, &unmarked, spas, animals, &events] {
        let result = outcome("estimate", file);
        assert_eq!(
            strata(&result),
            [("1", 1000.0), ("2", 1000.0)],
            "{file:.60}"
        );
    }
}

#[test]
fn a_table_that_mixes_gets_the_pooled_estimate() {
    let file = "week,released,a,b\n1,200,30,10\n2,100,5,15\nexamined,,200,250\n";
    let result = outcome("stratified", file);
    assert_eq!(result.recommended, "pooled-chapman");
    assert!(result.recommendation.unwrap().contains("passed clearly"));
}

#[test]
fn singular_tables_and_probabilities_at_one_are_named() {
    let singular = outcome("stratified --pool none", &SQUARE.replace("5,20", "6,2"));
    let row = total(&singular, "darroch");
    assert_eq!((row.estimate, row.status), (None, Status::NotEstimable));
    assert!(row.reason.as_ref().unwrap().contains("singular"));

    let unpooled = sockeye("--pool none");
    let row = total(&unpooled, "darroch");
    assert_eq!(rounded(row), [Some(52_670.0), None]);
    assert!(row.status == Status::Boundary && warns(&unpooled, "probability-at-one"));
}

#[test]
fn rows_that_had_to_be_joined_still_widen_the_interval() {
    let file = "week,released,a,b\n1,200,30,10\n2,1000,15,5\nexamined,,2745,915\n";
    let result = outcome("stratified", file);
    let (darroch, pooled) = (total(&result, "darroch"), total(&result, "pooled-petersen"));
    assert_eq!(rounded(darroch)[0], rounded(pooled)[0]);
    assert!(darroch.lower < Some(20_000.0) && darroch.upper > Some(180_000.0));

    let uneven = outcome("stratified", &file.replace("2745,915", "1830,1830"));
    assert!(warns(&uneven, "pooling-unsafe") && warns(&uneven, "poor-fit"));
}

#[test]
fn more_rows_than_columns_give_the_recovery_strata() {
    let file = "week,released,a,b\n1,200,30,10\n2,100,5,20\n3,150,15,15\nexamined,,200,250\n";
    let result = outcome("stratified --pool none", file);
    let labels: Vec<&str> = strata(&result).iter().map(|stratum| stratum.0).collect();
    assert_eq!(labels, ["a", "b"]);
    assert!(warns(&result, "samples-swapped"));
}

#[test]
fn no_recaptures_give_only_a_lower_limit() {
    let file = "week,released,a,b\n1,20,0,0\n2,10,0,0\nexamined,,20,25\n";
    let result = outcome("stratified", file);
    let size = result.population().unwrap();
    assert!(size.lower.is_some() && size.upper.is_none() && warns(&result, "no-recaptures"));
}

#[test]
fn counts_that_cannot_be_true_are_refused_at_their_cell() {
    for (from, to, wanted) in [
        ("2,100", "2,24", "row 3, column \"released\""),
        (",,200", ",,34", "row 4, column \"a\""),
        ("30,10", "30,-1", "row 2, column \"b\""),
        ("examined,,", "3,500,", "\"examined\" or \"unmarked\""),
    ] {
        let message = refusal("stratified", SQUARE.replace(from, to));
        assert!(message.contains(wanted), "{message}");
    }
    let message = refusal("stratified --pool-rows 1-3", SQUARE);
    assert!(message.contains("position 3"), "{message}");
}

#[test]
fn the_bootstrap_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let line = format!("--interval bootstrap --replicates 60 --threads {threads}");
        total(&sockeye(&line), "darroch").clone()
    };
    let row = on(1);
    assert_eq!((row.interval, &row), (Some(Interval::Bootstrap), &on(2)));
    assert!(row.lower < Some(52_000.0) && row.upper > Some(58_000.0));
}

#[test]
fn the_posters_experiment_biases_petersen_as_it_says_and_darroch_far_less() {
    let rows = simulated(
        "--preset schaefer-petersen --scenario mean=0.3 cv=0.5 correlation=-0.5 \
         --replicates 100 --interval none",
    );
    let [petersen, schaefer, darroch] = [0, 1, 2].map(|row| rows[row].relative_bias.unwrap());
    assert!((petersen - rows[0].figures["approximate_bias"]).abs() < 0.01);
    assert!((schaefer - 0.127).abs() < 0.01, "{schaefer}");
    assert!(darroch.abs() < 0.05, "{darroch}");
}

#[test]
fn the_default_covers_a_run_that_misleads_the_pooled_estimate() {
    let rows = simulated(
        "--preset coverage --design stratified --scenario both-rise population=80000 \
         --method recommended,pooled-chapman --replicates 100",
    );
    assert!(rows[0].coverage >= Some(0.9) && rows[1].coverage < Some(0.5));
}

#[test]
fn lost_tags_raise_the_estimate_in_the_stress_test() {
    let result = outcome("stratified --stress --replicates 300", SQUARE);
    let biases = result.table("stress").unwrap().column("relative_bias");
    let biases: Vec<f64> = biases.unwrap().filter_map(|cell| cell.number()).collect();
    assert!((biases[1] - biases[0] - 0.11).abs() < 0.04, "{biases:?}");
}
