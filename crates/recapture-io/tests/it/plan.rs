//! Tests of `plan` through the public interface.

use recapture::plan::Plan;
use recapture_io::{Format, Response, run};

use crate::support::{rendered, request};

fn respond(line: &str) -> recapture::Result<Response> {
    run(&request(&format!("plan --design {line}")))
}

#[track_caller]
fn plan(line: &str) -> Plan {
    match respond(line) {
        Ok(Response::Plan(plan)) => *plan,
        other => panic!("not a plan: {other:?}"),
    }
}

fn column(plan: &Plan, table: &str, name: &str) -> Vec<f64> {
    let cells = plan.table(table).unwrap().column(name).unwrap();
    cells.map(|cell| cell.number().unwrap()).collect()
}

/// The chance that Chapman's estimate is within `precision`, from plain binomial coefficients.
fn chance(population: usize, marked: usize, caught: usize, precision: f64) -> f64 {
    let choose = |n: usize, k: usize| {
        let factors = (0..k).map(|j| n.saturating_sub(j) as f64 / (j + 1) as f64);
        factors.product::<f64>()
    };
    let is_near = |recaptured: &usize| {
        let size = ((marked + 1) * (caught + 1)) as f64 / (recaptured + 1) as f64 - 1.0;
        (size / population as f64 - 1.0).abs() <= precision + 1e-12
    };
    let ways = (1..=marked.min(caught)).filter(is_near).map(|recaptured| {
        choose(marked, recaptured) * choose(population - marked, caught - recaptured)
    });
    ways.sum::<f64>() / choose(population, caught)
}

/// The share of simulated estimates that fall within `precision` of `population`.
fn simulated_chance(scenario: &str, population: f64, precision: f64) -> f64 {
    let line = format!(
        "simulate --design {scenario} --population {population} --method recommended \
         --interval none --replicates 20000 --estimates"
    );
    let text = rendered(&run(&request(&line)).unwrap(), Format::Csv);
    let sizes = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(6).unwrap());
    let is_near = |size: &f64| (size / population - 1.0).abs() <= precision + 1e-12;
    sizes.flat_map(str::parse::<f64>).filter(is_near).count() as f64 / 20_000.0
}

#[test]
fn the_split_is_the_cheapest_of_all_that_are_precise_enough() {
    for (population, precision, mark_cost) in
        [(160, 0.4, 1), (200, 0.5, 4), (180, 0.3, 2), (150, 1.0, 9)]
    {
        let found = plan(&format!(
            "petersen --population {population} --precision {}% --mark-cost {mark_cost}",
            100.0 * precision
        ));
        let half = 1..=population / 2;
        let pairs =
            (half.clone()).flat_map(|marked| half.clone().map(move |caught| (marked, caught)));
        let costs = pairs
            .filter(|&(marked, caught)| chance(population, marked, caught, precision) >= 0.95)
            .map(|(marked, caught)| mark_cost * marked + caught);
        assert_eq!(found.figures["cost"], costs.min().unwrap() as f64);
        let [marked, caught] = ["marked", "caught"].map(|name| found.figures[name] as usize);
        let wanted = chance(population, marked, caught, precision);
        assert!((found.figures["chance"] - wanted).abs() < 1e-10);
    }
}

#[test]
fn with_one_sample_settled_the_other_is_the_least_that_will_do() {
    let least = (1..400).find(|&caught| chance(400, 90, caught, 0.25) >= 0.9);
    for (given, found) in [("marked", "caught"), ("caught", "marked")] {
        let line = format!("petersen --population 400 --precision 25 --level 90 --{given} 90");
        assert_eq!(plan(&line).figures[found], least.unwrap() as f64);
    }
}

#[test]
fn the_goldfish_study_buys_what_its_distribution_says() {
    let found = plan("petersen --population 323 --marked 50 --caught 41");
    let precision = found.precision.unwrap();
    assert!(chance(323, 50, 41, precision) >= 0.95);
    assert!(chance(323, 50, 41, precision - 1e-6) < 0.95);
    assert!((found.figures["chance_of_none"] - 0.000_607).abs() < 1e-6);
    assert_eq!(
        column(&found, "guess", "population"),
        [162.0, 323.0, 485.0, 646.0]
    );
    assert!(column(&found, "guess", "chance_of_none").is_sorted());
}

#[test]
fn a_series_does_as_planned_when_simulated() {
    let found = plan("schnabel --population 2000 --precision 25% --samples 8");
    let size = found.figures["sample_size"];
    let scenario = format!("schnabel --samples 8 --sample-size {size}");
    let simulated = simulated_chance(&scenario, 2000.0, 0.25);
    assert!(found.figures["chance"] >= 0.95 && (found.figures["chance"] - simulated).abs() < 0.006);
    let smaller = format!("--precision 25% --samples 8 --sample-size {}", size - 1.0);
    assert!(plan(&format!("schnabel --population 2000 {smaller}")).figures["chance"] < 0.95);
    let reverse = format!("schnabel --population 2000 --precision 25% --sample-size {size}");
    assert_eq!(plan(&reverse).figures["samples"], 8.0);
}

#[test]
fn dearer_outings_make_a_shorter_series() {
    let samples = |cost: u32| {
        let line = format!("schnabel --population 2000 --precision 25% --sample-cost {cost}");
        plan(&line).figures["samples"]
    };
    assert!(samples(2) > samples(30) && samples(30) > 2.0);
    assert_eq!(samples(1000), 2.0);
}

#[test]
fn a_huge_population_needs_the_recaptures_that_poisson_counts_would() {
    for design in ["petersen", "schnabel"] {
        let found = plan(&format!("{design} --population 1e12 --precision 1%"));
        let recaptures = found.figures["recaptures"];
        assert!((recaptures / 38_415.0 - 1.0).abs() < 0.01, "{recaptures}");
    }
}

#[test]
fn removal_takes_the_fewest_passes_that_will_do() {
    let study = "removal --population 200 --capture 40% --precision 10%";
    let found = plan(study);
    let fewer = plan(&format!(
        "{study} --passes {}",
        found.figures["passes"] - 1.0
    ));
    assert!(found.precision.unwrap() <= 0.1 && fewer.precision.unwrap() > 0.1);
}

#[test]
fn a_hopeless_study_is_called_so_and_survives_json() {
    let response = respond("petersen --population 5000 --marked 20 --caught 20 --precision 25%");
    let response = response.unwrap();
    let text = rendered(&response, Format::Text);
    assert!(
        text.contains("Fewer than 95% of such studies give an estimate"),
        "{text}"
    );
    assert!(text.contains("the chance of none is 92.3%"), "{text}");
    let Response::Plan(read) = Response::from_json(&rendered(&response, Format::Json)).unwrap()
    else {
        panic!("not a plan");
    };
    assert_eq!((read.precision, read.effort), (None, 40.0));
    assert!(rendered(&response, Format::Csv).starts_with("design,population,level,"));
}

#[test]
fn wrong_calls_say_what_to_do() {
    for (line, words) in [
        ("petersen --precision 25%", "--population"),
        ("petersen --population 500", "--marked and --caught"),
        (
            "petersen --population 500 --precision 0",
            "from 0.1% to 100%",
        ),
        ("petersen --population 50 --marked 60 --caught 5", "only 50"),
        (
            "petersen --population 500 --samples 4",
            "no option --samples",
        ),
        (
            "schnabel --population 1e9 --precision 5% --sample-size 2",
            "even 1,000 samples",
        ),
        (
            "open --population 500 --precision 25%",
            "simulate --design open",
        ),
    ] {
        let message = respond(line).unwrap_err().to_string();
        assert!(message.contains(words), "{line}: {message}");
    }
}
