//! Which design `estimate` runs.

use recapture::Design;

use crate::support::analysis;

/// Histories on six occasions of 400 animals alive at a time, in their expected numbers. `chance`
/// is that of capture, for one of two kinds of animal, marked or not.
fn expected(survival: f64, chance: impl Fn(usize, bool) -> f64) -> String {
    let mut file = "ch,freq\n".to_owned();
    for bits in 1..64 {
        let history = format!("{bits:06b}");
        let mut count = 0.0;
        for kind in 0..2 {
            // The animals with this history so far that are alive, and that are dead.
            let (mut alive, mut dead, mut is_marked) = (200.0, 0.0, false);
            for is_caught in history.bytes().map(|digit| digit == b'1') {
                let p = chance(kind, is_marked);
                (alive, dead) = match is_caught {
                    true => (alive * p, 0.0),
                    false => (alive * (1.0 - p), dead),
                };
                is_marked |= is_caught;
                dead += alive * (1.0 - survival);
                let born = if is_marked {
                    0.0
                } else {
                    200.0 * (1.0 - survival)
                };
                alive = alive * survival + born;
            }
            count += alive + dead;
        }
        file += &format!("{history},{count:.0}\n");
    }
    file
}

const YEARS: &str = "tag,date\nA,2021-06-15\nB,2021-06-15\nA,2022-06-15\nC,2022-06-15\n\
                     B,2023-06-15\nC,2023-06-15\nD,2023-06-15\n";

#[test]
fn deaths_run_open_and_say_why() {
    let found = analysis("estimate", expected(0.6, |_, _| 0.35));
    assert_eq!(found.design, Design::Open);
    assert!(
        found
            .reading
            .concat()
            .contains("longer ago they were marked (p < 0.001)")
    );
}

#[test]
fn turnover_is_not_taken_for_an_enormous_closed_population() {
    // 400 live at the start, and 180 are born in each of five intervals.
    let result = analysis("closed", expected(0.55, |_, _| 0.45))
        .results
        .remove(0);
    assert!(result.warnings.iter().any(|of| of.code == "not-closed"));
    assert_eq!(result.recommended, "mt");
    assert!(result.population().unwrap().lower < Some(2.0 * 1300.0));
    assert!(result.recommendation.unwrap().contains("closure fails"));
}

#[test]
fn unequal_or_trap_happy_animals_stay_closed() {
    let unequal = expected(1.0, |kind, _| [0.1, 0.6][kind]);
    let happy = expected(1.0, |_, is_marked| if is_marked { 0.6 } else { 0.2 });
    for file in [unequal, happy] {
        assert_eq!(analysis("estimate", file).design, Design::Closed);
    }
}

#[test]
fn dates_over_more_than_a_year_run_open() {
    for log in [YEARS.to_owned(), format!("{YEARS},2022-06-15\n")] {
        let found = analysis("estimate", &log);
        assert_eq!(found.design, Design::Open);
        assert!(found.reading.concat().contains("more than a year"));
        assert_eq!(found.results, analysis("open", &log).results);
    }
    let weeks = YEARS
        .replace("2022-06", "2021-07")
        .replace("2023-06", "2021-08");
    assert_eq!(analysis("estimate", weeks).design, Design::Closed);
}

#[test]
fn two_occasions_are_petersen() {
    for file in [
        "ch,freq\n10,44\n11,6\n01,35\n",
        "caught,recaptured\n50,0\n41,6\n",
    ] {
        let found = analysis("estimate", file);
        assert_eq!(found.design, Design::Petersen);
        assert_eq!(found.results[0].population().unwrap().estimate, Some(305.0));
    }
}

#[test]
fn a_method_or_a_designs_own_option_chooses_the_design() {
    for (options, design) in [
        ("--method m0", Design::Closed),
        ("--method all", Design::Closed),
        ("--p ~1", Design::Closed),
        ("--method schnabel", Design::Schnabel),
        ("--level 0.9", Design::Open),
    ] {
        assert_eq!(
            analysis(&format!("estimate {options}"), YEARS).design,
            design,
            "{options}"
        );
    }
    for options in ["--method jolly-seber", "--phi ~1"] {
        let found = analysis(&format!("estimate {options}"), "ch\n101\n110\n011\n111\n");
        assert_eq!(found.design, Design::Open);
    }
}
