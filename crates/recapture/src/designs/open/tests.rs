//! The likelihoods against sums over every life that an animal could have had, and fits of
//! simulated studies.

use proptest::prelude::*;

use super::cjs::Cjs;
use super::popan::Popan;
use super::rates::{CAPTURE, NEVER_SEEN, Rate, SURVIVAL, set_rates};
use super::selection::OpenProcess;
use super::simulate::GENERATOR;
use super::sizes::Sizes;
use super::*;
use crate::Options;
use crate::definition::{Draw, Scenario};
use crate::model::hmm::{Entries, Factor, Hidden, Hmm};
use crate::model::{Candidates, Formula, Model, Patterns};
use crate::numeric::optimise::{Likelihood, assert_derivatives};
use crate::numeric::random::Stream;
use crate::numeric::special::ln_factorial;
use crate::numeric::{assert_close, seeded};
use crate::study::{Covariate, Encounters, Record};
use crate::{Estimate, Monitor, Quantity, Status};

fn options(line: &str) -> Options {
    let pairs = line
        .split_whitespace()
        .filter_map(|pair| pair.split_once('='));
    pairs.fold(Options::new(), |all, (name, value)| all.set(name, value))
}

fn outcome(study: &Study, line: &str) -> Outcome {
    analyse(study, &DEFINITION.task(&options(line)).unwrap()).unwrap()
}

fn simulated(line: &str, replicate: u64) -> Draw {
    let scenario = Scenario::new(GENERATOR.keys, &options(line)).unwrap();
    let mut draw = Draw::empty();
    let model = (GENERATOR.mechanism)(&scenario).unwrap();
    (model.draw(&mut Stream::new(8, replicate), &mut draw)).unwrap();
    draw
}

/// Every history of four occasions, some not released, with two covariates.
fn assorted() -> Study {
    let mut histories = Histories::new(4).unwrap();
    for bits in 1..16_u64 {
        let sign = if bits % 5 == 0 { -1.0 } else { 1.0 };
        let count = sign * (1 + bits * 7 % 11) as f64;
        histories.push_bits(&[bits], count).unwrap();
    }
    let sexes = (1..16).map(|index| Some(["F", "M", "M"][index % 3]));
    let weights = (1..16).map(|index| Some(f64::from(index * 3 % 7) / 4.0));
    (histories.add_covariate("sex", Covariate::factor(sexes))).unwrap();
    (histories.add_covariate("weight", Covariate::Number(weights.collect()))).unwrap();
    histories.set_intervals(vec![1.0, 2.5, 0.5]).unwrap();
    histories.into()
}

/// A model of `study`, and coefficients with no pattern.
fn model_at_random<P: OpenProcess>(study: &Study, formulas: &[&str]) -> (Model<P>, Vec<f64>) {
    let task = DEFINITION.task(&Options::new()).unwrap();
    let parse = |text: &&str| Formula::parse("phi", text).ok();
    let formulas: Vec<Option<Formula>> = formulas.iter().map(parse).collect();
    let data = Data::new(study, &task).unwrap();
    let model = P::models(&formulas, &data, &task).unwrap().remove(0);
    let at = (0..model.size()).map(|index| (index as f64 * 2.4).sin());
    let at = at.collect();
    (model, at)
}

/// The chance of being caught on just these occasions, and present on all of `during`.
fn chance_of(rates: &[Rate], captures: &[usize], released: bool, during: &[usize]) -> f64 {
    let lives = (0..rates.len()).flat_map(|born| (born..rates.len()).map(move |last| born..=last));
    let possible = lives.filter(|life| captures.iter().chain(during).all(|j| life.contains(j)));
    let chance = |life: std::ops::RangeInclusive<usize>| {
        let (born, last) = (*life.start(), *life.end());
        let ends = match released {
            true => 1.0 - rates[last].survival,
            false => f64::from(captures.last() == Some(&last)),
        };
        let detection = |j| match captures.contains(&j) {
            true => rates[j].capture,
            false => 1.0 - rates[j].capture,
        };
        let lives: f64 = rates[born..last].iter().map(|rate| rate.survival).product();
        rates[born].entry * lives * ends * life.map(detection).product::<f64>()
    };
    possible.map(chance).sum()
}

fn records(study: &Study) -> impl Iterator<Item = (Record<'_>, Vec<usize>)> {
    let Study::Histories(histories) = study else {
        panic!("not histories");
    };
    (histories.records()).map(|record| (record, record.captures().collect()))
}

#[test]
fn popan_is_a_sum_over_every_possible_life() {
    let study = assorted();
    let (model, at) = model_at_random::<Popan>(&study, &["~time", "~time", "~time"]);
    let (counts, mut rates) = (&model.process.counts()[0], Vec::new());
    model.visit(&at, |_, reals| {
        set_rates(&mut rates, reals);
        let (rates, never_seen) = (&rates[..], reals[NEVER_SEEN][0].value);
        let unseen = chance_of(rates, &[], true, &[]);
        let mut wanted = ln_factorial(counts.animals() + never_seen)
            - ln_factorial(never_seen)
            - counts.total(|row| ln_factorial(row.unmarked()))
            + never_seen * unseen.ln();
        let mut present =
            [0, 1, 2, 3].map(|j| never_seen * chance_of(rates, &[], true, &[j]) / unseen);
        let mut stayed = never_seen * chance_of(rates, &[], true, &[1, 2]) / unseen;
        for (record, captures) in records(&study) {
            let chance = |during: &[usize]| chance_of(rates, &captures, record.released(), during);
            wanted += record.count() * chance(&[]).ln();
            stayed += record.count() * chance(&[1, 2]) / chance(&[]);
            for (occasion, sum) in present.iter_mut().enumerate() {
                *sum += record.count() * chance(&[occasion]) / chance(&[]);
            }
        }
        assert_close(model.evaluate(&at, &mut vec![0.0; at.len()]), wanted, 1e-12);

        let mut sizes = Sizes::zero(4);
        sizes.add(counts.occasions(), rates, Some(never_seen));
        assert_close(sizes.arrived[2].value, present[2] - stayed, 1e-12);
        for ((row, hidden), wanted) in counts.occasions().iter().zip(sizes.hidden).zip(present) {
            assert_close(row.caught + row.missed + hidden.value, wanted, 1e-12);
        }
    });
}

#[test]
fn derivatives_match_differences() {
    let (model, at) = model_at_random::<Cjs>(&assorted(), &["~time + weight", "~sex * Time"]);
    assert_derivatives(&model, &at);
    for formulas in [
        ["~sex", "~time", "~Time + sex"],
        ["~weight", "~time + weight", "~time"],
    ] {
        let (model, at) = model_at_random::<Popan>(&assorted(), &formulas);
        assert_derivatives(&model, &at);
    }
}

/// Cormack–Jolly–Seber with two states: alive, and dead.
struct AliveOrDead;

impl Hmm for AliveOrDead {
    fn states(&self) -> usize {
        2
    }

    fn initial(&self, _: usize, _: u8, matrix: &mut Entries) {
        matrix.add(0, 0, []);
    }

    fn transition(&self, _: usize, occasion: usize, matrix: &mut Entries) {
        matrix.add(0, 0, [Factor::Real(SURVIVAL, occasion)]);
        matrix.add(0, 1, [Factor::Complement(SURVIVAL, occasion)]);
        matrix.add(1, 1, []);
    }

    fn emission(&self, _: usize, occasion: usize, matrix: &mut Entries) {
        matrix.add(0, 1, [Factor::Real(CAPTURE, occasion - 1)]);
        matrix.add(0, 0, [Factor::Complement(CAPTURE, occasion - 1)]);
        matrix.add(1, 0, []);
    }

    fn start(&self, _: usize) -> f64 {
        0.5
    }
}

#[test]
fn the_hidden_markov_form_has_the_likelihood_and_gradient_of_cjs() {
    let (study, formulas) = (assorted(), ["~time + weight", "~sex * Time"]);
    let (cjs, at) = model_at_random::<Cjs>(&study, &formulas);
    let Study::Histories(histories) = study else {
        panic!("not histories");
    };
    let encounters = Encounters::new(histories.clone(), [1; 32]).unwrap();
    let choices = formulas.map(|text| vec![Formula::parse("phi", text).unwrap()]);
    let parameters = cjs::parameters(1, histories.intervals().unwrap());
    let candidates =
        Candidates::new(parameters, choices.into(), histories.covariates(), 15).unwrap();
    let process = |patterns: &Patterns| Hidden::new(AliveOrDead, &encounters, patterns);
    let hidden = candidates
        .models(|_| Ok(()), process, &Monitor::new())
        .unwrap();
    let (mut got, mut wanted) = (vec![0.0; at.len()], vec![0.0; at.len()]);
    assert_close(
        hidden[0].evaluate(&at, &mut got),
        cjs.evaluate(&at, &mut wanted),
        1e-13,
    );
    for (got, wanted) in got.into_iter().zip(wanted) {
        assert_close(got, wanted, 1e-11);
    }
}

fn row(outcome: &Outcome, quantity: Quantity, at: usize) -> &Estimate {
    let mut rows = outcome.estimates.iter();
    (rows.find(|row| row.quantity == quantity && row.at == Some(at.to_string()))).unwrap()
}

#[test]
fn the_full_models_have_the_textbook_numbers_of_parameters() {
    for replicate in 0..10 {
        let study = simulated("occasions=6 population=150 survival=0.8", replicate).study;
        let cjs = outcome(&study, "method=cjs phi=~time p=~time");
        assert_eq!(cjs.models[0].parameters, 2 * 6 - 3);
        assert_eq!(
            row(&cjs, Quantity::Survival, 5).status,
            Status::NotEstimable
        );
        assert_eq!(row(&cjs, Quantity::Capture, 6).status, Status::NotEstimable);
        let popan = outcome(&study, "method=popan phi=~time p=~time pent=~time");
        assert_eq!(popan.models[0].parameters, 3 * 6 - 3);
        let is_estimable = [1, 2, 3, 4, 5, 6].map(|j| row(&popan, Quantity::Size, j).se.is_some());
        assert_eq!(is_estimable, [false, true, true, true, true, false]);
    }
}

#[test]
fn the_full_cjs_model_has_jollys_estimates_without_the_added_ones() {
    let study = simulated("population=2000 occasions=5", 0).study;
    let fit = outcome(&study, "method=cjs phi=~time p=~time");
    let task = DEFINITION.task(&Options::new()).unwrap();
    let summary = Data::new(&study, &task).unwrap().summary;
    for (index, counts) in summary.occasions().iter().enumerate().take(4).skip(1) {
        let marked = counts.recaptured + counts.released * counts.missed / counts.caught_again;
        let capture = row(&fit, Quantity::Capture, index + 1).estimate.unwrap();
        assert_close(capture, counts.recaptured / marked, 1e-7);
    }
}

#[test]
fn a_larger_model_never_fits_worse() {
    for replicate in 0..10 {
        let fits = outcome(&simulated("population=80", replicate).study, "").models;
        assert_eq!(fits.len(), 12);
        for (small, large) in fits.iter().flat_map(|a| fits.iter().map(move |b| (a, b))) {
            let parts = |fit: &crate::ModelFit| -> Vec<bool> {
                let label = fit.model.as_deref().unwrap();
                label.split(' ').map(|part| part.contains("time")).collect()
            };
            let is_within = parts(small).iter().zip(parts(large)).all(|(a, b)| *a <= b);
            if small.method == large.method && is_within {
                let gain = large.log_likelihood.unwrap() - small.log_likelihood.unwrap();
                assert!(gain > -1e-5, "{small:?} {large:?}");
            }
        }
    }
}

#[test]
fn intervals_cover_the_simulated_size_and_survival() {
    let scenario = "population=300 occasions=5 not-released=0.05 step-length=1/2/1/0.5";
    for method in ["method=popan", "method=jolly-seber"] {
        let mut covered = [0, 0];
        for replicate in 0..100 {
            let draw = simulated(scenario, replicate);
            let outcome = outcome(&draw.study, method);
            for (index, quantity) in [Quantity::Size, Quantity::Survival].into_iter().enumerate() {
                let (row, truth) = (row(&outcome, quantity, 3), Some(draw.truths[index]));
                covered[index] += u32::from(row.lower <= truth && truth <= row.upper);
            }
        }
        assert!(
            covered.iter().all(|&count| count >= 89),
            "{method} {covered:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_small_study_gets_sound_rows(
        occasions in 2..6_usize,
        records in prop::collection::vec((0..31_u64, -2..20_i32, 0..4_u8), 1..9),
        line in prop::sample::select(&["", "phi=~time p=~time", "phi=~x p=~factor(x) pent=~1", "p=~x"]),
    ) {
        let mut histories = Histories::new(occasions).unwrap();
        for &(bits, count, _) in &records {
            let count = if count == 0 { 1e9 } else { f64::from(count) };
            histories.push_bits(&[1 + bits % ((1 << occasions) - 1)], count).unwrap();
        }
        let values = records.iter().map(|record| Some(f64::from(record.2)));
        histories.add_covariate("x", Covariate::Number(values.collect())).unwrap();
        let outcome = outcome(&histories.into(), line);
        let counts = outcome.table("occasions").unwrap();
        for row in &outcome.estimates {
            prop_assert_eq!(row.status == Status::Ok, row.reason.is_none());
            let has_number = matches!(row.status, Status::Ok | Status::Boundary);
            prop_assert_eq!(has_number, row.estimate.is_some());
            if let (Quantity::Size, Some(at), Some(lower)) = (row.quantity, &row.at, row.lower) {
                let caught = counts.rows[at.parse::<usize>().unwrap() - 1][1].number().unwrap();
                let size = row.estimate.unwrap();
                prop_assert!(lower <= size, "{:?}", row);
                prop_assert!(!row.given.is_empty() || lower >= caught.min(size), "{:?}", row);
            }
        }
    }
}
