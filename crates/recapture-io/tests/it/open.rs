//! Open populations, from files to results.

use recapture::{Estimate, Outcome, Quantity, Status};
use recapture_io::Example;

use crate::support::{analysis, assert_near, refusal};

const SUMMARY: &str =
    "occasion,n,m,R,r,z\n1,50,,49,29,\n2,59,19,59,29,10\n3,79,24,74,24,15\n4,90,39,-,-,-\n";

const METHOD_B: &str = "\
Time of last capture,1,2,3,4
1,,19,7,3
2,,,17,12
3,,,,24
Total marked (m),0,19,24,39
Total caught (n),50,59,79,90
Total released (s),49,59,74,90
";

/// Histories that give the tables above.
const HISTORIES: &str = "1100 19;\n1010 7;\n1001 3;\n1000 20;\n1000 -1;\n0110 17;\n0101 12;\n0100 11;\n\
                         0011 24;\n0010 26;\n0010 -5;\n0001 51;\n";

fn outcome(line: &str, file: &str) -> Outcome {
    analysis(line, file).results.remove(0)
}

fn songbirds(options: &str) -> Outcome {
    let file = Example::named("songbirds").unwrap().csv;
    outcome(format!("open {options}").trim(), file)
}

fn rows(outcome: &Outcome, quantity: Quantity) -> Vec<&Estimate> {
    let all = outcome.estimates.iter();
    all.filter(|row| row.quantity == quantity).collect()
}

fn warns(outcome: &Outcome, code: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.code == code)
}

#[test]
fn histories_and_both_classic_tables_give_the_same_estimates() {
    let from_histories = outcome("open", HISTORIES);
    let jollys_letters = SUMMARY.replace("R,r,z", "s,R,Z");
    for file in [SUMMARY, METHOD_B, &jollys_letters] {
        assert_eq!(
            outcome("estimate", file).estimates,
            from_histories.estimates
        );
    }
    let array = &from_histories.table("m-array").unwrap().rows[0];
    let first_release: Vec<f64> = array.iter().filter_map(|cell| cell.number()).collect();
    assert_eq!(first_release, [1.0, 49.0, 19.0, 7.0, 3.0, 20.0]);
}

#[test]
fn a_table_that_cannot_be_true_is_refused_at_its_cell() {
    let message = refusal("open", SUMMARY.replace("24,15", "24,16"));
    assert!(message.contains("row 4, column \"z\""), "{message}");
    let message = refusal("open", METHOD_B.replace("2,,,17", "2,,4,17"));
    assert!(message.contains("row 3"), "{message}");
    let message = refusal("open", METHOD_B.replace("0,19,24", "0,19,25"));
    assert!(message.contains("add up to 24"), "{message}");
}

#[test]
fn impossible_jolly_seber_estimates_stand_with_a_warning() {
    let file = "n,m,R,r\n40,0,40,30\n30,5,30,3\n10,9,10,2\n22,21,22,0\n";
    let result = outcome("open --method jolly-seber", file);
    assert_near(
        rows(&result, Quantity::Survival)[0].estimate,
        198.75 / 40.0,
        1e-12,
    );
    assert!(warns(&result, "survival-above-one") && warns(&result, "negative-recruitment"));
}

#[test]
fn the_headline_is_an_average_of_ranked_models() {
    let result = songbirds("");
    assert_eq!(result.recommended, "popan");
    assert_eq!(result.sizes().count(), 7);
    assert!(
        result
            .sizes()
            .all(|row| row.model.as_deref() == Some("averaged"))
    );
    let popan = &result.models[..8];
    assert!(popan.is_sorted_by_key(|fit| fit.aicc));
    assert_near(popan.iter().map(|fit| fit.weight).sum(), 1.0, 1e-12);
}

#[test]
fn a_formula_with_groups_matches_the_groups_fitted_apart() {
    let file = Example::named("songbirds").unwrap().csv;
    let apart = analysis("open --method cjs --phi ~1 --by sex", file).results;
    let together = songbirds("--method cjs --phi ~sex --p ~sex");
    for (group, row) in apart.iter().zip(rows(&together, Quantity::Survival)) {
        assert_eq!(group.group.as_ref(), row.given.get("sex"));
        let alone = rows(group, Quantity::Survival)[0];
        assert_near(row.estimate, alone.estimate.unwrap(), 1e-6);
        assert_near(row.se, alone.se.unwrap(), 1e-6);
    }
    let apart = analysis("open --method popan --phi ~1 --pent ~1 --by sex", file).results;
    let together = songbirds("--method popan --phi ~sex --p ~sex --pent ~sex");
    let all = |result| rows(result, Quantity::SuperPopulation)[0].estimate;
    assert_near(all(&together), apart.iter().filter_map(all).sum(), 1e-5);
}

#[test]
fn confounding_is_found_for_any_formula() {
    let parameters = |formulas| songbirds(&format!("--method cjs {formulas}")).models[0].parameters;
    assert_eq!(parameters("--phi ~sex*time --p ~sex*time"), 2 * 11);
    assert_eq!(parameters("--phi ~sex*time --p ~time"), 12 + 6 - 1);
    assert_eq!(parameters("--phi ~time+Time"), 6 + 1);
}

#[test]
fn a_probability_at_one_is_named_and_counted() {
    let file = "ch,freq\n111,20\n110,10\n100,15\n011,12\n010,9\n";
    let result = outcome("open --method cjs --phi ~1", file);
    let capture = rows(&result, Quantity::Capture)[0];
    assert_eq!(
        (capture.estimate, capture.status),
        (Some(1.0), Status::Boundary)
    );
    assert_eq!(result.models[0].parameters, 2);
    assert!(warns(&result, "boundary-estimates"));
    // With every survivor seen, survival is a plain proportion: 62 of 96.
    let (survival, share) = (rows(&result, Quantity::Survival)[0], 62.0_f64 / 96.0);
    assert_near(survival.estimate, share, 1e-6);
    assert_near(survival.se, (share * (1.0 - share) / 96.0).sqrt(), 1e-6);
}

#[test]
fn where_every_animal_is_caught_the_recruits_are_the_new_ones() {
    let file = "ch,freq\n1111,20\n1110,9\n1100,10\n1000,15\n0111,12\n0110,4\n0100,9\n\
                0011,14\n0010,7\n0001,23\n";
    let result = outcome("open --method popan", file);
    for (row, new) in rows(&result, Quantity::Recruits)
        .iter()
        .zip([25.0, 21.0, 23.0])
    {
        assert_near(row.estimate, new, 1e-3);
    }
}

#[test]
fn the_unit_of_time_changes_survival_but_no_size() {
    let in_years = songbirds("--method popan --phi ~1");
    let in_days = songbirds("--method popan --phi ~1 --time-intervals 365,365,365,365,365,365");
    let survival = |result| rows(result, Quantity::Survival)[0].estimate;
    assert_near(
        survival(&in_years),
        survival(&in_days).unwrap().powi(365),
        1e-5,
    );
    for (a, b) in in_years.sizes().zip(in_days.sizes()) {
        assert_near(a.estimate, b.estimate.unwrap(), 1e-5);
    }
}

#[test]
fn c_hat_widens_intervals_and_gives_qaicc() {
    let plain = songbirds("--method all --phi ~1");
    let wide = songbirds("--method all --phi ~1 --c-hat 4");
    for (plain, wide) in plain.estimates.iter().zip(&wide.estimates) {
        assert_eq!(plain.se.map(|se| 2.0 * se), wide.se);
    }
    let fit = &wide.models[0];
    let gain = 1.5 * fit.log_likelihood.unwrap();
    assert_near(fit.qaicc, fit.aicc.unwrap() + gain, 1e-12);
}

#[test]
fn transients_are_named() {
    let file = "ch,freq\n111,30\n110,20\n101,10\n100,50\n011,10\n010,90\n";
    let result = outcome("open --method cjs", file);
    let check = &result.checks[0];
    assert_eq!(check.name, "test-3sr");
    let pearson = 150.0 * (30.0 * 90.0 - 20.0 * 10.0_f64).powi(2) / (50.0 * 100.0 * 40.0 * 110.0);
    assert_near(check.statistic, pearson, 1e-12);
    assert!(check.message.contains("may be transients") && warns(&result, "lack-of-fit"));
}

#[test]
fn wrong_options_are_refused() {
    for (option, wanted) in [
        ("--time-intervals 1,1", "4 occasions need 3"),
        ("--time-intervals 1,0,1", "must be numbers from"),
        ("--c-hat 0.5", "from 1 to 100"),
        ("--phi ~sex", "no \"sex\""),
    ] {
        let message = refusal(&format!("open {option}"), SUMMARY);
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn hundreds_of_occasions_get_trends_and_a_refusal_of_more() {
    let history = |animal: usize| -> String {
        let days = [animal, animal + 1 + animal % 7, animal + 9 * (animal % 3)];
        (0..400)
            .map(|day| if days.contains(&day) { '1' } else { '0' })
            .collect()
    };
    let file: String = (0..380).map(|animal| history(animal) + " 1;\n").collect();
    let result = outcome("open", &file);
    assert_eq!(result.sizes().count(), 400);
    assert!(warns(&result, "many-occasions"));
    let message = refusal("open --method cjs --phi ~time", &file);
    assert!(message.contains("the limit is 300"), "{message}");
}
