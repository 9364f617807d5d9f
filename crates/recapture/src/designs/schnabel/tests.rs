use proptest::prelude::*;

use super::*;
use crate::Estimate;
use crate::numeric::random::Stream;
use crate::numeric::{assert_close, seeded};
use crate::study::TwoSample;
use crate::{Interval, Options, Status, analyse};

/// Gerking (1953): caught, recaptured and newly marked.
pub(super) fn sunfish() -> Series {
    let caught = [10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 16, 5, 7, 19];
    let recaptured = [0, 0, 0, 0, 0, 0, 2, 1, 5, 5, 4, 2, 2, 3];
    let newly_marked = [10, 27, 17, 7, 1, 5, 4, 14, 4, 13, 10, 3, 4, 0];
    Series::with_newly_marked(&std::array::from_fn::<_, 14, _>(|i| {
        (caught[i], recaptured[i], newly_marked[i])
    }))
    .unwrap()
}

/// Small series with empty samples, losses and no recaptures among them.
pub(super) fn any_series() -> impl Strategy<Value = Series> {
    prop::collection::vec((0..25u64, 0.0..1.1f64, prop::bool::weighted(0.2)), 1..7).prop_map(
        |rows| {
            let mut marked = 0;
            let rows = rows.into_iter().map(|(caught, share, loses)| {
                let recaptured = ((caught as f64 * share) as u64).min(caught).min(marked);
                let released = if loses { caught / 2 } else { caught };
                marked = marked - recaptured + released;
                (caught, recaptured, released)
            });
            Series::with_released(&rows.collect::<Vec<_>>()).unwrap()
        },
    )
}

fn outcome(series: &Series, options: Options) -> Outcome {
    analyse(Design::Schnabel, &series.clone().into(), &options)
        .unwrap()
        .results
        .remove(0)
}

fn one(series: &Series, method: &str, options: Options) -> Estimate {
    outcome(series, options.set("method", method))
        .estimates
        .remove(0)
}

fn size(series: &Series, method: &str, terms: u32) -> f64 {
    let line = ESTIMATORS
        .iter()
        .find(|line| line.method.name == method)
        .unwrap();
    let tuning = Tuning {
        terms,
        ..Tuning::default()
    };
    let value = line.run.value(&Census::new(series.samples()), &tuning);
    value.extended().unwrap_or(f64::NAN)
}

/// Fifteen samples of 60 from 1,000 animals; `recaptures` draws each sample's from its marks.
fn simulated(replicate: u64, mut recaptures: impl FnMut(&mut Stream, u64, u64) -> u64) -> Series {
    let (mut stream, mut marked) = (Stream::new(7, replicate), 0);
    let rows = (0..15).map(|sample| {
        let recaptured = recaptures(&mut stream, sample, marked).min(marked);
        marked += 60 - recaptured;
        (60, recaptured)
    });
    Series::new(&rows.collect::<Vec<_>>()).unwrap()
}

fn check(series: &Series, name: &str) -> Option<crate::Check> {
    let mut outcome = Outcome::default();
    checks::add(
        &mut outcome,
        &Census::new(series.samples()),
        &DEFINITION.task(&Options::new()).unwrap(),
    );
    outcome.checks.into_iter().find(|check| check.name == name)
}

#[test]
fn gerkings_sums_and_marks_are_those_of_qins_table() {
    let series = sunfish();
    let marks: Vec<u64> = series.samples()[1..]
        .iter()
        .map(TwoSample::marked)
        .collect();
    assert_eq!(
        marks,
        [10, 37, 54, 61, 62, 67, 71, 85, 89, 102, 112, 115, 119]
    );
    let census = Census::new(series.samples());
    assert_eq!(
        (census.samples, census.caught_by_marked, census.recaptured),
        (13, 10_740.0, 24.0)
    );
}

#[test]
fn qins_estimates_for_gerking_are_reproduced() {
    let printed = [
        ("schnabel-series", 3, 438.5),
        ("schnabel-series", 5, 442.1),
        ("schnabel-series", 7, 442.3),
        ("schnabel-bound", 5, 442.4),
        ("schnabel", 5, 447.5),
        ("min-chi-square", 5, 355.3),
    ];
    for (method, terms, wanted) in printed {
        assert_eq!(
            (size(&sunfish(), method, terms) * 10.0).round() / 10.0,
            wanted,
            "{method}"
        );
    }
}

/// She prints 444.7 and 443, points of a search grid, and 447.8, a Monte Carlo value.
#[test]
fn qins_estimators_5_6_and_7_are_corrected() {
    assert_eq!(size(&sunfish(), "hypergeometric-mle", 5), 444.0);
    assert_close(size(&sunfish(), "binomial-mle", 5), 442.34, 1e-5);
    assert_close(size(&sunfish(), "poisson-gamma", 5), 448.53, 1e-5);
}

/// With the square where the lecture notes put it, se(1/N) would be 0.00136, not 0.0004561.
#[test]
fn the_fishmethods_output_printed_by_qin_is_reproduced() {
    let printed = [
        (
            "schnabel",
            "poisson-quantile",
            [447.5, 0.000_456_1, 315.8824, 716.0],
        ),
        (
            "schumacher-eschmeyer",
            "t",
            [422.9712, 0.000_446_5, 299.6589, 718.7388],
        ),
    ];
    for (method, kind, [estimate, reciprocal_se, lower, upper]) in printed {
        let row = one(&sunfish(), method, Options::new().set("interval", kind));
        assert_close(row.estimate.unwrap(), estimate, 1e-6);
        assert_close(row.se.unwrap() / estimate.powi(2), reciprocal_se, 2e-4);
        assert_close(row.lower.unwrap(), lower, 1e-6);
        assert_close(row.upper.unwrap(), upper, 1e-6);
    }
}

#[test]
fn the_marks_of_qins_beans_are_the_sum_of_the_new_marks() {
    let recaptured = [0, 12, 23, 27, 44, 54, 69, 65, 66, 77, 91, 85, 91, 112, 103];
    let beans = Series::new(&recaptured.map(|count| (150, count))).unwrap();
    let marks: Vec<u64> = beans.samples()[1..].iter().map(TwoSample::marked).collect();
    assert_eq!(
        marks,
        [
            150, 288, 415, 538, 644, 740, 821, 906, 990, 1063, 1122, 1187, 1246, 1284
        ]
    );
    let row = outcome(&beans, Options::new()).estimates.remove(0);
    assert_eq!(row.interval, Some(Interval::Exact));
    assert!((row.lower.unwrap()..row.upper.unwrap()).contains(&1872.0));
}

#[test]
fn every_method_has_an_error_and_an_interval_and_notes_its_conditions() {
    let result = outcome(&sunfish(), Options::new().set("method", "all"));
    for row in result
        .estimates
        .iter()
        .filter(|row| row.method != "schnabel-constant")
    {
        assert!(
            row.se.unwrap() > 50.0 && row.lower < row.estimate && row.estimate < row.upper,
            "{row:?}"
        );
    }
    for method in [
        "schnabel assumes",
        "min-chi-square needs",
        "lowers poisson-gamma by 6.5%",
    ] {
        assert!(
            result.notes.iter().any(|note| note.contains(method)),
            "{method}: {:?}",
            result.notes
        );
    }
    let running: Vec<_> = result
        .table("samples")
        .unwrap()
        .column("estimate")
        .unwrap()
        .map(crate::Cell::number)
        .collect();
    assert_eq!((running[5], running[13]), (None, Some(444.0)));
}

#[test]
fn resampled_errors_agree_with_the_formula() {
    let series = simulated(0, |stream, _, marked| {
        stream.hypergeometric(1000, marked, 60)
    });
    let formula = one(&series, RECOMMENDED, Options::new()).se.unwrap();
    assert_close(
        one(&series, "schnabel-bound", Options::new()).se.unwrap(),
        formula,
        0.1,
    );
    let jackknife = one(
        &series,
        "binomial-mle",
        Options::new().set("interval", "jackknife"),
    )
    .se
    .unwrap();
    assert_close(
        one(&series, "binomial-mle", Options::new()).se.unwrap(),
        jackknife,
        0.1,
    );
}

#[test]
fn the_checks_seldom_fail_when_the_model_is_true() {
    for (name, rates) in [
        ("goodness-of-fit", 12..=40),
        ("linearity", 12..=40),
        ("overdispersion", 1..=30),
    ] {
        let studies = (0..500).map(|replicate| {
            simulated(replicate, |stream, _, marked| {
                stream.hypergeometric(1000, marked, 60)
            })
        });
        let failures = studies
            .filter(|series| check(series, name).unwrap().failed())
            .count();
        assert!(rates.contains(&failures), "{name}: {failures} of 500");
    }
}

#[test]
fn recruitment_bends_the_line_down() {
    let series = simulated(0, |stream, sample, marked| {
        stream.hypergeometric(300 + 90 * sample, marked, 60)
    });
    assert!(
        check(&series, "linearity")
            .unwrap()
            .message
            .contains("recruitment")
    );
}

#[test]
fn schools_favour_the_beta_binomial_and_widen_its_interval() {
    let series = simulated(1, |stream, _, marked| {
        6 * stream.binomial(10, marked as f64 / 1000.0)
    });
    let result = outcome(
        &series,
        Options::new().set("method", "binomial-mle,beta-binomial"),
    );
    assert!(check(&series, "overdispersion").unwrap().failed());
    assert_eq!(result.models[0].method, "beta-binomial");
    let width = |row: &Estimate| row.upper.unwrap() - row.lower.unwrap();
    assert!(width(&result.estimates[1]) > 1.5 * width(&result.estimates[0]));
}

#[test]
fn samples_that_miss_the_marks_favour_zero_inflation() {
    let rows = [
        (100, 10, 100),
        (100, 0, 100),
        (100, 11, 100),
        (100, 9, 100),
        (100, 0, 100),
    ];
    let result = outcome(
        &Series::with_marked(&rows).unwrap(),
        Options::new().set("method", "zero-inflated"),
    );
    assert_eq!(result.models[0].method, "zero-inflated");
    assert_close(result.estimates[0].estimate.unwrap(), 1000.0, 1e-3);
}

#[test]
fn the_wider_likelihoods_slopes_are_their_derivatives() {
    use super::dispersion::Dispersion;
    fn agree<M: Dispersion>() {
        let series = sunfish();
        let census = Census::new(series.samples());
        let at = |step: f64| M::log_likelihood(&census, 300.0 * step.exp(), 0.2);
        assert_close(
            M::slope(&census, 300.0, 0.2),
            (at(1e-5) - at(-1e-5)) / 2e-5,
            1e-6,
        );
    }
    agree::<estimators::BetaBinomial>();
    agree::<estimators::ZeroInflated>();
}

#[test]
fn a_t_band_that_reaches_zero_has_no_upper_limit() {
    let series = Series::new(&[(30, 0), (20, 1), (20, 1)]).unwrap();
    let row = one(&series, "schnabel", Options::new().set("interval", "t"));
    assert_eq!((row.interval, row.upper), (Some(Interval::T), None));
}

#[test]
fn no_recaptures_give_every_method_a_lower_limit_alone() {
    let result = outcome(
        &Series::new(&[(20, 0), (15, 0), (25, 0)]).unwrap(),
        Options::new().set("method", "all"),
    );
    assert_eq!(result.population().unwrap().status, Status::Unbounded);
    for row in result
        .estimates
        .iter()
        .filter(|row| row.status != Status::NotEstimable)
    {
        assert!(row.lower.unwrap() > 60.0 && row.upper.is_none(), "{row:?}");
    }
}

#[test]
fn a_series_at_1e15_is_accurate_to_the_animal() {
    let billion = 1_000_000_000;
    let series =
        Series::with_marked(&[(billion, 1000, billion), (billion, 2001, 2 * billion)]).unwrap();
    // Σ ln[1 + (MC − NR)/(N(N − M − D))] changes sign after this N, in 60-digit arithmetic.
    assert_eq!(size(&series, RECOMMENDED, 5), 999_666_777_629_678.0);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_series_and_its_bound_enclose_the_binomial_maximum(series in any_series(), terms in 1..40u32) {
        prop_assume!(Census::new(series.samples()).recaptured > 0.0);
        let [low, middle, high] = ["schnabel-series", "binomial-mle", "schnabel-bound"].map(|method| size(&series, method, terms));
        prop_assert!(low <= middle * (1.0 + 1e-12) && middle <= high * (1.0 + 1e-12), "{low} {middle} {high}");
    }

    #[test]
    fn a_series_of_two_samples_equals_petersen(marked in 1..300u64, caught in 1..300u64, share in 0.0..1.1f64) {
        let recaptured = ((share * marked.min(caught) as f64) as u64).min(marked.min(caught));
        let series = Series::new(&[(marked, 0), (caught, recaptured)]).unwrap();
        let study = TwoSample::new(marked, caught, recaptured).unwrap().into();
        let options = |methods: &str| Options::new().set("method", methods).set("interval", "exact").set("threads", 1);
        let two = analyse(Design::Petersen, &study, &options("integer-mle,petersen,bayes")).unwrap().results.remove(0);
        let many = outcome(&series, options("hypergeometric-mle,schnabel,bayes"));
        for (two, many) in two.estimates.iter().zip(&many.estimates) {
            prop_assert_eq!((two.estimate, two.lower, two.upper, two.status), (many.estimate, many.lower, many.upper, many.status));
        }
    }
}
