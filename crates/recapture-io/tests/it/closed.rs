//! Closed populations, from files to results.

use recapture::simulate::Performance;
use recapture::{Estimate, Interval, Outcome, Quantity, Status};
use recapture_io::{Example, Response, run};

use crate::support::{analysis, assert_near, refusal, request};

/// Edwards and Eberhardt's (1967) 135 penned rabbits, trapped on 18 nights.
const RABBITS: &str = "times_caught,animals\n1,43\n2,16\n3,8\n4,6\n6,2\n7,1\n";

const VOLES: &str =
    "--population 200 --occasions 6 --capture 0.25 --spread 0.3 --weight-effect 0.9";
const UNEVEN: &str = "--capture 0.15/0.35/0.2/0.4/0.1/0.3";

fn outcome(options: &str, file: &str) -> Outcome {
    analysis(format!("closed {options}").trim(), file)
        .results
        .remove(0)
}

fn voles(options: &str) -> Outcome {
    outcome(options, Example::named("voles").unwrap().csv)
}

fn simulated(scenario: &str) -> String {
    match run(&request(&format!(
        "simulate --design closed --data {scenario}"
    )))
    .unwrap()
    {
        Response::Data { text, .. } => text,
        other => panic!("not data: {other:?}"),
    }
}

fn performance(scenario: &str) -> Vec<Performance> {
    match run(&request(&format!("simulate --design closed {scenario}"))).unwrap() {
        Response::Simulation(simulation) => simulation.results,
        other => panic!("not a simulation: {other:?}"),
    }
}

fn size<'a>(outcome: &'a Outcome, method: &str) -> &'a Estimate {
    let mut rows = outcome.estimates.iter();
    rows.find(|row| row.method == method && row.quantity == Quantity::Size)
        .unwrap()
}

fn warning<'a>(outcome: &'a Outcome, code: &str) -> Option<&'a str> {
    let found = outcome.warnings.iter().find(|warning| warning.code == code);
    found.map(|warning| warning.message.as_str())
}

const BY_SEX: &str = "ch,sex,male,freq\n110,F,0,9\n011,F,0,7\n100,F,0,14\n001,F,0,12\n111,F,0,3\n\
                      101,M,1,4\n010,M,1,21\n100,M,1,17\n011,M,1,2\n";

#[test]
fn a_column_of_0_and_1_makes_the_groups_that_its_text_would() {
    let [number, text] = ["--p ~male", "--p ~sex"].map(|formula| outcome(formula, BY_SEX));
    let chances = |study: &Outcome| -> Vec<f64> {
        let rows = study.estimates.iter().filter(|row| !row.given.is_empty());
        rows.map(|row| row.estimate.unwrap()).collect()
    };
    let sizes = |study: &Outcome, table| -> Vec<f64> {
        let rows = study.table(table).unwrap().rows.iter();
        rows.map(|row| row[row.len() - 4].number().unwrap())
            .collect()
    };
    assert_eq!(chances(&number).len(), 2);
    assert_eq!(chances(&number), chances(&text));
    assert_eq!(sizes(&number, "groups"), sizes(&text, "groups"));
    let total = sizes(&number, "groups").iter().sum();
    assert_near(size(&number, "huggins").estimate, total, 1e-12);
    let both = outcome("--p ~sex + male", BY_SEX);
    assert_eq!(both.table("groups").unwrap().columns[..2], ["sex", "seen"]);
    assert_near(
        sizes(&both, "subgroups").first().copied(),
        sizes(&text, "groups")[0],
        1e-6,
    );
}

#[test]
fn a_response_that_differs_on_every_occasion_leaves_the_size_unknown() {
    let study = outcome("--method huggins --p ~time*c", BY_SEX);
    assert_eq!(size(&study, "huggins").status, Status::NotEstimable);
    // Two of the three chances of first capture, and two of recapture.
    assert_eq!(study.models[0].parameters, 4);
}

#[test]
fn the_rabbits_give_the_figures_of_secr_and_spader() {
    let rabbits = outcome("--occasions 18 --method all --order 2", RABBITS);
    for (method, estimate, se) in [("m0", 96.2588, 6.8461), ("mh-jackknife", 141.4477, 14.8719)] {
        assert_near(size(&rabbits, method).estimate, estimate, 1e-6);
        assert_near(size(&rabbits, method).se, se, 1e-5);
    }
    let unseen = 43.0 * 43.0 / 32.0;
    assert_near(
        size(&rabbits, "mh-chao").estimate,
        76.0 + unseen * 17.0 / 18.0,
        1e-12,
    );
    assert_eq!(size(&rabbits, "mt").status, Status::NotEstimable);
    let any_time = outcome("", RABBITS);
    assert_near(size(&any_time, "mh-chao").estimate, 76.0 + unseen, 1e-12);
    for outcome in [rabbits, any_time] {
        let answer = outcome.population().unwrap();
        assert_eq!(answer.method, "mh-normal");
        assert!(answer.lower.unwrap() < 135.0 && 135.0 < answer.upper.unwrap());
    }
}

#[test]
fn two_occasions_give_petersens_estimate() {
    let study = outcome(
        "--method all --p ~time --time",
        "ch,freq\n10,44\n01,35\n11,6\n",
    );
    for method in ["huggins", "loglinear"] {
        assert_near(size(&study, method).estimate, 50.0 * 41.0 / 6.0, 1e-6);
    }
    assert_eq!(size(&study, "mh-mixture").status, Status::NotEstimable);
    assert_eq!(
        outcome("", "ch,freq\n10,44\n01,35\n11,6\n").recommended,
        "mt"
    );
}

#[test]
fn the_logistic_and_log_linear_forms_of_a_model_agree() {
    for options in ["--p ~1", "--p ~time --time"] {
        let study = voles(&format!("--method huggins,loglinear {options}"));
        let (huggins, loglinear) = (size(&study, "huggins"), size(&study, "loglinear"));
        assert_near(huggins.estimate, loglinear.estimate.unwrap(), 1e-7);
        assert_near(huggins.se, loglinear.se.unwrap(), 1e-5);
    }
    let study = voles("--method mt,loglinear,mtb,huggins --time --p ~c + time");
    assert_near(
        size(&study, "loglinear").upper,
        size(&study, "mt").upper.unwrap(),
        1e-6,
    );
    assert_near(
        size(&study, "mtb").estimate,
        size(&study, "huggins").estimate.unwrap(),
        1e-6,
    );
}

#[test]
fn each_effect_is_found_and_corrected_for() {
    for (scenario, method, failed) in [
        ("--capture 0.25".to_owned(), "m0", &[][..]),
        (UNEVEN.to_owned(), "mt", &["time"]),
        ("--trap-response 0.3".to_owned(), "mb", &["behaviour"]),
        (
            format!("{UNEVEN} --trap-response 4"),
            "mtb-full",
            &["time", "behaviour"],
        ),
        ("--spread 1".to_owned(), "mh-normal", &["heterogeneity"]),
    ] {
        let study = outcome("", &simulated(&format!("--population 20000 {scenario}")));
        assert_eq!(study.recommended, method);
        assert_near(study.population().unwrap().estimate, 20_000.0, 0.06);
        let effects = study
            .checks
            .iter()
            .filter(|check| !check.name.starts_with("closure"));
        let found: Vec<&str> = effects
            .filter(|check| check.failed())
            .map(|check| &*check.name)
            .collect();
        assert_eq!(found, failed);
        let table = study.table("frequencies").unwrap();
        let [observed, fitted] =
            ["observed", "fitted"].map(|name| table.column(name).unwrap().nth(1).unwrap().number());
        assert_near(fitted, observed.unwrap(), 0.05);
    }
}

#[test]
fn the_average_is_that_of_the_ranked_models() {
    let study = outcome("", &simulated("--population 3000 --capture 0.4"));
    assert_eq!(study.models.len(), 7);
    assert!(study.models.is_sorted_by(|a, b| a.aicc <= b.aicc));
    let weighed = study
        .models
        .iter()
        .map(|model| model.weight.unwrap() * model.estimate.unwrap());
    assert_near(size(&study, "average").estimate, weighed.sum(), 1e-3);
    let mixed = voles("--method m0,mt,huggins");
    let ranked: Vec<bool> = mixed
        .models
        .iter()
        .map(|model| model.weight.is_some())
        .collect();
    assert_eq!(ranked, [true, true, false]);
}

#[test]
fn the_voles_are_the_simulators_and_weight_explains_their_differences() {
    assert_eq!(simulated(VOLES), Example::named("voles").unwrap().csv);
    let (blind, informed) = (voles(""), voles("--p ~weight"));
    assert_eq!(
        [&*blind.recommended, &*informed.recommended],
        ["mh-normal", "huggins"]
    );
    let own = voles("--interval likelihood");
    let [wide, narrow] = [&blind, &own].map(|study| study.population().unwrap());
    assert_eq!(
        [wide.interval, narrow.interval],
        [Interval::Combined, Interval::Likelihood].map(Some)
    );
    assert!(wide.lower < narrow.lower && wide.upper >= narrow.upper);
    let slope = informed
        .estimates
        .iter()
        .find(|row| row.at.as_deref() == Some("weight"))
        .unwrap();
    assert!(slope.lower.unwrap() < 0.9 / 5.0 && 0.9 / 5.0 < slope.upper.unwrap());
}

#[test]
fn strong_heterogeneity_makes_the_models_disagree() {
    let study = outcome(
        "",
        &simulated("--population 2000 --capture 0.08 --spread 1.5"),
    );
    assert!(
        warning(&study, "models-disagree")
            .unwrap()
            .contains("cannot choose")
    );
}

#[test]
fn busy_middle_occasions_are_not_taken_for_an_open_population() {
    let file = simulated("--population 2000 --occasions 5 --capture 0.1/0.3/0.5/0.3/0.1");
    let study = outcome("", &file);
    let otis = study.checks.iter().find(|test| test.name == "closure-otis");
    assert!(otis.unwrap().failed());
    assert_eq!(warning(&study, "not-closed"), None);
}

#[test]
fn an_open_population_is_pointed_to_open() {
    let study = outcome(
        "",
        &simulated("--population 1000 --departures 0.5 --arrivals 0.5"),
    );
    assert!(
        warning(&study, "not-closed")
            .unwrap()
            .contains("recapture open")
    );
    let closure = study
        .checks
        .iter()
        .filter(|check| check.name.starts_with("closure"));
    assert_eq!(closure.filter(|check| check.failed()).count(), 2);
}

#[test]
fn losses_on_capture_bias_no_model() {
    let file = simulated("--population 50000 --capture 0.3 --not-released 0.2");
    let study = outcome("--method all --interval log-normal", &file);
    for row in study
        .estimates
        .iter()
        .filter(|row| row.quantity == Quantity::Size)
    {
        if !["mh-jackknife", "mth-coverage"].contains(&&*row.method) {
            assert_near(row.estimate, 50_000.0, 0.03);
        }
    }
    let ignored = outcome("--method m0", &file.replace('-', ""));
    assert!(size(&ignored, "m0").estimate.unwrap() > 55_000.0);
}

#[test]
fn a_hundred_occasions_need_no_table_of_histories() {
    let file = simulated("--population 500 --occasions 100 --capture 0.02 --spread 0.6");
    let study = outcome("--method all --heterogeneity chao --time --p ~Time", &file);
    for method in ["mh-normal", "mth-normal", "mh-mixture", "loglinear"] {
        assert_near(size(&study, method).estimate, 500.0, 0.15);
    }
}

#[test]
fn no_recaptures_give_a_lower_limit_alone() {
    let study = outcome("", "ch,freq\n100,10\n010,11\n001,12\n");
    let answer = study.population().unwrap();
    assert_eq!((answer.status, answer.upper), (Status::Unbounded, None));
    assert!(answer.lower.unwrap() > 100.0);
    assert!(warning(&study, "no-recaptures").is_some());
}

#[test]
fn a_formula_that_the_data_cannot_serve_is_refused() {
    let file = "ch,weight\n101,3\n011,\n110,4\n";
    assert!(refusal("closed --p ~wieght", file).contains("Did you mean \"weight\""));
    let missing = refusal("closed --p ~weight", file);
    assert!(
        missing.contains("row 3") && missing.contains("weight"),
        "{missing}"
    );
}

#[test]
fn the_default_covers_where_a_model_for_like_animals_does_not() {
    let rows = performance("--population 600 --spread 1 --method recommended,m0 --replicates 100");
    assert!(rows[0].coverage.unwrap() >= 0.9 && rows[1].coverage.unwrap() < 0.05);
}

#[test]
fn stress_keeps_the_covariates_and_shows_lost_tags_to_inflate() {
    let study = voles("--p ~weight --stress --replicates 40");
    let table = study.table("stress").unwrap();
    let biases: Vec<f64> = table
        .column("relative_bias")
        .unwrap()
        .map(|cell| cell.number().unwrap())
        .collect();
    assert!(biases[0].abs() < 0.05, "{biases:?}");
    assert!(
        biases[3] > biases[0] && biases[4] < biases[0] && biases[5] > biases[0],
        "{biases:?}"
    );
}
