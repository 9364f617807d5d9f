use super::*;
use crate::interval::Level;
use crate::numeric::assert_close;
use crate::numeric::mass::Hypergeometric;
use crate::{Group, Options, Status, analyse, analyse_groups};

fn outcome(marked: u64, caught: u64, recaptured: u64, options: Options) -> Outcome {
    let study = TwoSample::new(marked, caught, recaptured).unwrap().into();
    analyse(Design::Petersen, &study, &options)
        .unwrap()
        .results
        .remove(0)
}

fn one(method: &str, marked: u64, caught: u64, recaptured: u64) -> Estimate {
    outcome(
        marked,
        caught,
        recaptured,
        Options::new().set("method", method),
    )
    .estimates
    .remove(0)
}

/// Each possible study, with its probability.
fn outcomes(
    population: u64,
    marked: u64,
    caught: u64,
) -> impl Iterator<Item = (TwoSample, f64)> + Clone {
    let urn = Hypergeometric {
        population: population as f64,
        marked: marked as f64,
        caught: caught as f64,
    };
    let counts = urn.support().0 as u64..=urn.support().1 as u64;
    counts.map(move |count| {
        (
            TwoSample::new(marked, caught, count).unwrap(),
            urn.ln_mass(count as f64).exp(),
        )
    })
}

#[test]
fn johnsons_goldfish_are_341_and_305() {
    assert_eq!(one("integer-mle", 50, 41, 6).estimate, Some(341.0));
    assert_eq!(one("chapman", 50, 41, 6).estimate, Some(305.0));
    let possible =
        [1, 2, 41].map(|recaptured| one("integer-mle", 50, 41, recaptured).estimate.unwrap());
    assert_eq!(possible, [2050.0, 1025.0, 50.0]);
}

/// Johnson prints 370.35 (sd 206.45) and 317.09 (sd 120.59), from 1,000 draws.
#[test]
fn johnsons_simulated_moments_are_near_the_exact_ones() {
    let moments = |line: &Estimator<Run>| {
        let sizes = outcomes(323, 50, 41)
            .map(|(study, chance)| (line.run.value(&study).extended().unwrap(), chance));
        let finite = sizes.filter(|(size, _)| size.is_finite());
        let sum = |power: i32| {
            finite
                .clone()
                .map(|(size, chance)| size.powi(power) * chance)
                .sum::<f64>()
        };
        let mean = sum(1) / sum(0);
        (mean, (sum(2) / sum(0) - mean * mean).sqrt())
    };
    for (line, mean, sd) in [
        (integer_mle::ESTIMATOR, 376.165, 199.799),
        (chapman::ESTIMATOR, 322.859, 128.353),
    ] {
        assert_close(moments(&line).0, mean, 3e-6);
        assert_close(moments(&line).1, sd, 5e-6);
    }
    assert_close(outcomes(323, 50, 41).next().unwrap().1, 0.000_607, 1e-3);
}

#[test]
fn the_pond_of_the_two_sample_notes_holds_200() {
    let row = one("petersen", 50, 40, 10);
    assert_eq!(row.estimate, Some(200.0));
    assert_close(row.se.unwrap().powi(2), 3000.0, 1e-12);
}

#[test]
fn the_birds_of_the_two_sample_notes_tie_at_14_and_15() {
    let birds = outcome(5, 6, 2, Options::new().set("method", "integer-mle"));
    assert_eq!(birds.estimates[0].estimate, Some(15.0));
    assert_eq!(
        birds.notes,
        ["integer-mle is a tie: 14 is exactly as likely as 15."]
    );
}

/// The notes search only up to ten times the animals seen, which here is 1,990.
#[test]
fn a_maximum_beyond_ten_times_those_seen_is_found() {
    assert_eq!(one("integer-mle", 100, 100, 1).estimate, Some(10_000.0));
}

/// Schwarz's poster prints Chapman's standard error beside Petersen's estimate.
#[test]
fn the_sockeye_are_47345_and_1780_is_chapmans_error() {
    assert_eq!(
        one("integer-mle", 2351, 10_472, 520).estimate,
        Some(47_345.0)
    );
    assert_eq!(
        one("chapman", 2351, 10_472, 520).se.unwrap().round(),
        1780.0
    );
    assert_eq!(
        one("petersen", 2351, 10_472, 520).se.unwrap().round(),
        2024.0
    );
}

#[test]
fn the_default_interval_never_covers_less_than_95_percent() {
    let task = DEFINITION.task(&Options::new()).unwrap();
    let sizes = [1, 2, 3, 5, 10, 20, 41, 50, 100];
    for (marked, caught) in sizes
        .iter()
        .flat_map(|&marked| sizes.map(|caught| (marked, caught)))
    {
        let by_recaptures: Vec<Limits> = (0..=marked.min(caught))
            .map(|count| {
                limits(
                    &ESTIMATORS[0],
                    &TwoSample::new(marked, caught, count).unwrap(),
                    &task,
                    0,
                )
                .unwrap()
            })
            .collect();
        for population in (marked.max(caught)..600).chain([1000, 3000, 10_000, 1_000_000]) {
            let covers = |(study, _): &(TwoSample, f64)| {
                let limits = by_recaptures[study.recaptured() as usize];
                (limits.lower..=limits.upper).contains(&(population as f64))
            };
            let coverage: f64 = outcomes(population, marked, caught)
                .filter(covers)
                .map(|(_, chance)| chance)
                .sum();
            assert!(
                coverage >= 0.95 - 1e-12,
                "{coverage} at {population}, {marked}, {caught}"
            );
        }
    }
}

#[test]
fn no_recaptures_give_a_lower_limit_alone_with_any_interval() {
    for kind in INTERVALS {
        let result = outcome(
            40,
            35,
            0,
            Options::new()
                .set("method", "all")
                .set("interval", kind.name()),
        );
        assert_eq!(result.warnings[0].code, "no-recaptures");
        for row in result.estimates {
            assert!(row.lower.unwrap() > 75.0 && row.upper.is_none(), "{row:?}");
        }
    }
}

#[test]
fn a_population_seen_in_full_is_on_the_boundary() {
    let row = one("chapman", 20, 12, 12);
    assert_eq!(
        (row.estimate, row.lower, row.upper, row.status),
        (Some(20.0), Some(20.0), Some(24.0), Status::Boundary)
    );
}

#[test]
fn huge_counts_keep_their_accuracy() {
    let billion = 1_000_000_000;
    assert_eq!(
        one("integer-mle", billion + 7, billion + 9, 1001).estimate,
        Some(999_001_014_985_015.0)
    );
    // With so small a share marked, the recaptures are Poisson to six digits.
    let poisson = Limits::garwood(1000.0, Level::new(0.95)).dividing(1e18);
    let row = one("chapman", billion, billion, 1000);
    assert_close(row.lower.unwrap(), poisson.lower, 1e-6);
    assert_close(row.upper.unwrap(), poisson.upper, 1e-6);
    // With half recaptured, they are normal.
    let row = one("chapman", billion, billion, billion / 2);
    assert_close(
        row.upper.unwrap() - row.lower.unwrap(),
        2.0 * 1.959_964 * row.se.unwrap(),
        1e-4,
    );
}

#[test]
fn the_total_of_groups_covers_their_sum() {
    let ponds = [(120, 30, 20), (300, 50, 41), (80, 25, 25)];
    let task = DEFINITION.task(&Options::new()).unwrap();
    let mut covered = 0;
    for replicate in 0..400 {
        let mut stream = crate::numeric::random::Stream::new(task.seed, replicate);
        let groups = ponds.map(|(population, marked, caught)| {
            let study = TwoSample::new(
                marked,
                caught,
                stream.hypergeometric(population, marked, caught),
            );
            Group::new(Some(population.to_string()), study.map(Study::from))
        });
        let options = Options::new().set("method", "chapman").set("threads", 1);
        let analysis = analyse_groups(Design::Petersen, &groups, &options).unwrap();
        let sum: f64 = analysis
            .results
            .iter()
            .map(|group| group.estimates[0].estimate.unwrap())
            .sum();
        let total = analysis.total.unwrap().estimates.remove(0);
        assert_eq!(total.estimate, Some(sum));
        covered += u32::from(
            (total.lower.unwrap()..=total.upper.unwrap_or(f64::INFINITY)).contains(&500.0),
        );
    }
    assert!((372..400).contains(&covered), "{covered} of 400");
}
