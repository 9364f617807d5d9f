//! Tests of `simulate` and `--stress` through the public interface.

use recapture::simulate::{Performance, Simulation};
use recapture::{ErrorKind, Monitor};
use recapture_io::{Example, Format, Response, run};

use crate::support::{analysis, refusal, rendered, request, respond};

const LAKE: &str = "--design petersen --population 10000 --marked 2000 --caught 2000";

#[track_caller]
fn simulation(line: &str) -> Simulation {
    match run(&request(&format!("simulate {line}"))) {
        Ok(Response::Simulation(simulation)) => *simulation,
        other => panic!("not a simulation: {other:?}"),
    }
}

fn printed(line: &str) -> String {
    rendered(
        &run(&request(&format!("simulate {line}"))).unwrap(),
        Format::Csv,
    )
}

/// Within four Monte Carlo errors, and what the rounding or the approximation of `wanted` allows.
#[track_caller]
fn assert_near(got: Option<f64>, se: Option<f64>, wanted: f64, slack: f64) {
    let (got, se) = (got.unwrap(), se.unwrap());
    assert!(
        (got - wanted).abs() < 4.0 * se + slack,
        "{got} ± {se}, wanted {wanted}"
    );
}

fn chapman(line: &str) -> Performance {
    simulation(&format!("{line} --method chapman --replicates 400")).results[0].clone()
}

#[test]
fn goldfish_have_their_exact_moments() {
    let rows = simulation("--preset goldfish --replicates 100000").results;
    for (row, mean, sd) in [(&rows[0], 376.165, 199.799), (&rows[1], 322.859, 128.353)] {
        assert!((row.figures["exact_mean"] - mean).abs() < 5e-4);
        assert!((row.figures["exact_sd"] - sd).abs() < 5e-4);
        assert_near(row.mean, row.mc_se.mean, mean, 0.0);
        assert_near(row.sd, row.mc_se.sd, sd, 0.0);
        assert_near(
            row.coverage,
            row.mc_se.coverage,
            row.figures["exact_coverage"],
            0.0,
        );
    }
    assert!((rows[0].figures["exact_undefined"] - 0.000_607).abs() < 5e-7);
    assert_near(
        Some(rows[0].undefined),
        rows[0].mc_se.undefined,
        0.000_607,
        0.0,
    );
}

#[test]
fn qins_seventh_estimator_runs_low_by_its_prior() {
    let line = "--preset schnabel-1938 --scenario II-fixed,III-fixed --method poisson-gamma \
                --interval none --replicates 5000";
    for (prior, biases) in [("s0=1,r0=1", [-0.025, -0.066]), ("s0=0,r0=0", [0.0, 0.0])] {
        let rows = simulation(&format!("{line} --prior {prior}")).results;
        assert_eq!(rows.len(), 2);
        for (row, bias) in rows.iter().zip(biases) {
            assert_near(row.relative_bias, row.mc_se.relative_bias, bias, 0.001);
        }
    }
}

#[test]
fn each_broken_assumption_moves_two_samples_as_theory_says() {
    // With a fifth of the animals in each sample, a response k leaves x = 1 − u of the unmarked and
    // 1 − uᵏ of the marked caught, where 0.8x + 0.2(1 − uᵏ) = 0.2. The other ratios are plainer.
    let responding = |power: f64| {
        let excess = |u: f64| 0.8 * (1.0 - u) + 0.2 * (1.0 - u.powf(power)) - 0.2;
        let u = (0..100).fold(0.8, |u, _| u + 0.5 * excess(u));
        0.2 / (1.0 - u.powf(power))
    };
    for (breach, ratio) in [
        ("--tag-loss 20%", 1.25),
        ("--overlooked 0.2", 1.25),
        ("--tag-loss 0.2 --overlooked 0.2", 1.25 * 1.25),
        ("--marking-deaths 0.25", 0.95 / 0.75),
        ("--deaths 0.3", 1.0),
        ("--recruitment 0.3", 1.3),
        ("--deaths 0.5 --recruitment 0.5", 2.0),
        ("--uncatchable 0.3", 0.7),
        ("--class-catchability 1/0 --class-shares 3/1", 0.75),
        // Exponential catchabilities: exposure ¼ catches a fifth once, and a fifteenth twice.
        ("--catchability-cv 1", 0.6),
        ("--trap-response 2", responding(2.0)),
        ("--trap-response 0.5", responding(0.5)),
        (
            "--sampling poisson --effort-cv 0.3 --effort-correlation 0.5",
            1.0,
        ),
    ] {
        let row = chapman(&format!("{LAKE} {breach} --interval none"));
        let (got, se) = (row.relative_bias.unwrap(), row.mc_se.relative_bias.unwrap());
        assert!(
            (got + 1.0 - ratio).abs() < 4.0 * se,
            "{breach}: {got} ± {se}"
        );
    }
}

#[test]
fn schools_of_four_double_the_spread_and_spoil_the_coverage() {
    let (alone, schools) = (chapman(LAKE), chapman(&format!("{LAKE} --school-size 4")));
    assert_near(
        schools.sd,
        schools.mc_se.sd,
        2.0 * alone.figures["exact_sd"],
        0.0,
    );
    // ±1.96 becomes ±0.98 standard deviations.
    assert_near(schools.coverage, schools.mc_se.coverage, 0.673, 0.02);
}

#[test]
fn the_cost_of_unequal_animals_does_not_follow_the_population() {
    let sea = "--design petersen --population 1e12 --marked 1e8 --caught 1e8";
    let row = chapman(&format!("{sea} --class-catchability 1/3 --interval none"));
    // 1/(1 + cv²), with cv = ½.
    assert_near(row.relative_bias, row.mc_se.relative_bias, -0.2, 1e-4);
}

#[test]
fn sampling_can_go_on_until_there_are_enough() {
    let series = "--design schnabel --population 500 --sample-size 20 --data";
    let study = |ending: &str| -> Vec<Vec<u64>> {
        let counts = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let text = printed(&format!("{series} {ending}"));
        text.lines().skip(1).map(counts).collect()
    };
    let last = study("--until-marked 150").pop().unwrap();
    assert!(last[3] < 150 && last[3] + last[1] - last[2] >= 150);
    let recaptures: Vec<u64> = study("--until-recaptured 30")
        .iter()
        .map(|row| row[2])
        .collect();
    let total: u64 = recaptures.iter().sum();
    assert!(total >= 30 && total - recaptures.last().unwrap() < 30);
    // Inverse sampling catches r(N + 1)/(M + 1) on average.
    let line = "--design petersen --population 999 --marked 99 --until-recaptured 10";
    let row = &simulation(&format!("{line} --method petersen --replicates 3000")).results[0];
    assert_near(row.mean, row.mc_se.mean, 990.0, 0.0);
}

#[test]
fn threads_change_nothing_and_parts_make_the_whole() {
    let study = "--design schnabel --population 400 --samples 5 --sample-size 30 --tag-loss 0,0.1";
    let on = |threads: u32| simulation(&format!("{study} --replicates 300 --threads {threads}"));
    assert_eq!(on(1), on(3));
    let part = |range: &str| printed(&format!("--preset goldfish --estimates {range}"));
    let rest = part("--first-replicate 201 --replicates 100");
    assert_eq!(
        part("--replicates 300"),
        part("--replicates 200") + rest.split_once('\n').unwrap().1
    );
    assert_ne!(part("--replicates 50"), part("--replicates 50 --seed 2"));
}

#[test]
fn estimate_reads_a_simulated_study_and_gives_that_replicates_answers() {
    for study in [
        "--preset goldfish",
        "--preset schnabel-1938 --scenario III-poisson",
    ] {
        let replicate = format!("{study} --first-replicate 7 --method recommended");
        let found = analysis("estimate", printed(&format!("{replicate} --data")));
        let size = found.results[0].population().unwrap();
        let [estimate, lower, upper] = [size.estimate, size.lower, size.upper].map(Option::unwrap);
        let lines = printed(&format!("{replicate} --estimates --replicates 1"));
        let numbers = lines
            .trim_end()
            .rsplit(',')
            .take(3)
            .flat_map(str::parse::<f64>);
        assert_eq!(numbers.collect::<Vec<_>>(), [upper, lower, estimate]);
    }
}

#[test]
fn a_scenario_file_makes_a_grid_and_flags_override_it() {
    let file = "schema = 1\ndesign = \"schnabel\"\npopulation = [500, 2000]\nsamples = 15\n\
                sample_size = 150\nterms = [1, 9]\nmethods = [\"schnabel-series\"]\n\
                replicates = 9\n";
    let Ok(Response::Simulation(found)) = respond("simulate --replicates 50 --interval none", file)
    else {
        panic!("not a simulation");
    };
    assert_eq!(
        (&found.axes[..], found.replicates),
        (&["population", "terms"].map(String::from)[..], 50)
    );
    assert_eq!(found.results[3].scenario, "population=2000 terms=9");
    assert!(found.results[2].mean < found.results[3].mean);
}

#[test]
fn a_wrong_scenario_names_its_line_and_the_remedy() {
    let start = "design = \"schnabel\"\npopulation = 500\nsamples = 4\n";
    for (rest, words) in [
        (
            "sample_sise = 9",
            ["row 4", "Did you mean \"sample_size\"?"],
        ),
        ("sample_size = 900", ["row 4", "only 500"]),
        ("sample_size = 9\ntag_loss = 10", ["row 5", "from 0 to 1"]),
        (
            "sample_size = 9\nmethods = [\"shnabel\"]",
            ["row 5", "\"schnabel\"?"],
        ),
        (
            "sample_size = [[9, 9]]",
            ["row 4", "2 numbers for 4 samples"],
        ),
        ("schema = 2", ["row 4", "later release"]),
        ("sample_size 9", ["row 4", "not valid TOML"]),
        ("", ["does not give sample_size", "--sample-size"]),
    ] {
        let message = refusal("simulate", format!("{start}{rest}"));
        assert!(
            words.iter().all(|words| message.contains(words)),
            "{message}"
        );
    }
}

#[test]
fn too_much_work_is_refused_and_long_work_can_be_stopped() {
    let hundred: Vec<String> = (101..=201).map(|size| size.to_string()).collect();
    let grid = format!("{LAKE} --marked {0} --caught {0}", hundred.join(","));
    for (line, words) in [
        ("--preset schnabel-1938 --replicates 1e8", "hours"),
        (
            "--preset schnabel-1938 --interval bootstrap --replicates 1e6",
            "hours",
        ),
        ("--preset goldfish --estimates --replicates 1e7", "lines"),
        (&grid, "10,000 scenarios"),
    ] {
        let error = run(&request(&format!("simulate {line}"))).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let monitor = Monitor::new();
    monitor.cancel();
    let stopped = run(&request("simulate --preset goldfish").monitor(&monitor));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn a_series_has_the_exact_figures_that_its_replicates_approach() {
    let study = "--design schnabel --population 300 --samples 4 --sample-size 22";
    let row = &simulation(&format!("{study} --method recommended --replicates 20000")).results[0];
    assert_near(row.mean, row.mc_se.mean, row.figures["exact_mean"], 0.0);
    assert_near(
        row.coverage,
        row.mc_se.coverage,
        row.figures["exact_coverage"],
        0.0,
    );
}

#[test]
fn exact_intervals_never_cover_under_their_level_on_the_coverage_grid() {
    let series = "schnabel --scenario 4 samples of 12 from 300,12 samples of 21 from 300";
    for (design, is_whole) in [("petersen", true), (series, false)] {
        let found = simulation(&format!(
            "--preset coverage --design {design} --replicates 1"
        ));
        let exact: Vec<f64> = (found
            .results
            .iter()
            .map(|row| row.figures["exact_coverage"]))
        .collect();
        let summary = |name| {
            found.tables[0]
                .column(name)
                .unwrap()
                .next()
                .unwrap()
                .number()
        };
        assert_eq!(
            summary("worst_coverage"),
            exact.iter().copied().reduce(f64::min)
        );
        assert!(summary("worst_coverage") >= Some(0.95));
        assert!(!is_whole || summary("mean_coverage") <= Some(0.97));
    }
}

#[test]
fn a_stress_test_simulates_the_users_own_study() {
    let file = "marked,caught,recaptured\n2000,2000,399\n";
    let found = analysis("petersen --stress --replicates 500", file);
    let table = found.results[0].table("stress").unwrap();
    let cell = |condition: &str, name: &str| {
        let mut conditions = table.column("condition").unwrap();
        let row = conditions.position(|cell| cell.text().unwrap().starts_with(condition));
        table
            .column(name)
            .unwrap()
            .nth(row.unwrap())
            .unwrap()
            .number()
    };
    assert_eq!(cell("every assumption", "truth"), Some(10_009.0));
    for (condition, bias) in [
        ("every", 0.0),
        ("10% of tags", 1.0 / 9.0),
        ("10% more", 0.1),
    ] {
        assert_near(
            cell(condition, "relative_bias"),
            cell(condition, "bias_se_share"),
            bias,
            0.0,
        );
    }
    assert!(cell("every", "coverage") > Some(0.92) && cell("10% of tags", "coverage") < Some(0.5));
}

#[test]
fn a_stress_test_follows_a_series_that_left_animals_unmarked() {
    let input = Example::named("sunfish").unwrap().input();
    let response = run(&request("estimate --stress --replicates 100").input(input)).unwrap();
    let text = rendered(&response, Format::Text);
    assert!(
        text.contains("simulated 100 times") && text.contains("10% of tags are lost"),
        "{text}"
    );
    let none = analysis("petersen --stress", "marked,caught,recaptured\n50,41,0\n");
    assert!(none.results[0].notes[0].starts_with("There is no stress test"));
}
