//! The engine, on Arnason and Schwarz's model of movement between states.

use super::Factor::{Complement, Real};
use super::*;
use crate::inference::{Finding, Value};
use crate::model::{
    CONFOUNDED, Candidates, DesignData, Formula, Link, Model, ModelSet, Parameter, Role, Variable,
    at_edge,
};
use crate::numeric::assert_close;
use crate::numeric::optimise::{Likelihood, assert_derivatives};
use crate::study::{Covariate, Histories};
use crate::{Monitor, Quantity};

const SURVIVAL: usize = 0;
const CAPTURE: usize = 1;
const MOVEMENT: usize = 2;
const SITES: usize = 3;

/// Codes 1 to 3 are the sites, and state 3 is death.
#[derive(Debug, Clone)]
struct Movement;

impl Hmm for Movement {
    fn states(&self) -> usize {
        SITES + 1
    }

    fn initial(&self, _: usize, code: u8, matrix: &mut Entries) {
        matrix.add(0, usize::from(code) - 1, []);
    }

    fn transition(&self, _: usize, occasion: usize, matrix: &mut Entries) {
        for from in 0..SITES {
            let cell = occasion * SITES + from;
            for to in 0..SITES {
                matrix.add(
                    from,
                    to,
                    [Real(SURVIVAL, cell), Real(MOVEMENT, cell * SITES + to)],
                );
            }
            matrix.add(from, SITES, [Complement(SURVIVAL, cell)]);
        }
        matrix.add(SITES, SITES, []);
    }

    fn emission(&self, _: usize, occasion: usize, matrix: &mut Entries) {
        for site in 0..SITES {
            let cell = (occasion - 1) * SITES + site;
            matrix.add(site, site + 1, [Real(CAPTURE, cell)]);
            matrix.add(site, 0, [Complement(CAPTURE, cell)]);
        }
        matrix.add(SITES, 0, [Factor::Known(1.0)]);
    }

    fn start(&self, parameter: usize) -> f64 {
        [0.7, 0.5, 0.3][parameter]
    }

    fn starts(&self) -> usize {
        3
    }
}

/// The second step lasts two units, and nothing moves from site 3 to site 1.
fn parameters(occasions: usize) -> Vec<Parameter> {
    let mut lengths = vec![1.0; occasions - 1];
    lengths[1] = 2.0;
    let cells = |first: usize, each: usize| {
        let all = (0..lengths.len() * each).map(|cell| first + cell / each);
        DesignData::new(all).with_time(first, &lengths)
    };
    let with_site = |data: DesignData, name, stride: usize, role| {
        let sites = data
            .all_cells()
            .map(|cell| (cell / stride % SITES + 1) as f64);
        data.with(Variable::factor(name, sites), role)
    };
    let by_state = |first| with_site(cells(first, SITES), "state", 1, Role::Given);
    let moves = with_site(cells(0, SITES * SITES), "from", SITES, Role::AlwaysGiven);
    let moves = with_site(moves, "to", 1, Role::AlwaysGiven)
        .with_references(|cell| cell / SITES % SITES == cell % SITES)
        .with_fixed(|cell| (cell % (SITES * SITES) == 2 * SITES).then_some(0.0));
    let steps = by_state(0).per_unit_of_time(&lengths);
    let shares = Link::Multinomial { outcomes: SITES };
    vec![
        Parameter::new(Quantity::Survival, "phi", Link::Logit, steps),
        Parameter::new(Quantity::Capture, "p", Link::Logit, by_state(1)),
        Parameter {
            drops_aliased: true,
            ..Parameter::new(Quantity::Entry, "psi", shares, moves)
        },
    ]
}

fn encounters(rows: &[(Vec<u8>, f64)]) -> Encounters {
    let mut histories = Histories::new(rows[0].0.len()).unwrap();
    for (codes, count) in rows {
        (histories.push(codes.iter().map(|&code| code != 0), *count)).unwrap();
    }
    let masses = (0..rows.len()).map(|row| Some((row % 3) as f64));
    (histories.add_covariate("mass", Covariate::Number(masses.collect()))).unwrap();
    let codes = rows.iter().flat_map(|(codes, _)| codes.iter().copied());
    Encounters::new(histories, codes.filter(|&code| code != 0)).unwrap()
}

/// Each parameter's formulas are joined by commas.
fn models(rows: &[(Vec<u8>, f64)], formulas: [&str; 3]) -> Vec<Model<Hidden<Movement>>> {
    let encounters = encounters(rows);
    let parameters = parameters(encounters.occasions());
    let choices = formulas.map(|list| {
        let parse = |text| Formula::parse("phi", text).unwrap();
        list.split(',').map(parse).collect()
    });
    let covariates = encounters.histories().covariates();
    let candidates = Candidates::new(parameters, choices.into(), covariates, rows.len()).unwrap();
    let process = |patterns: &Patterns| Hidden::new(Movement, &encounters, patterns);
    candidates
        .models(|_| Ok(()), process, &Monitor::new())
        .unwrap()
}

fn model(rows: &[(Vec<u8>, f64)], formulas: [&str; 3]) -> Model<Hidden<Movement>> {
    models(rows, formulas).remove(0)
}

fn no_pattern(size: usize) -> Vec<f64> {
    (0..size).map(|index| (index as f64 * 2.4).sin()).collect()
}

/// Every history of four occasions that starts with `code`.
fn all_from(code: u8) -> impl Iterator<Item = Vec<u8>> {
    (0..64).map(move |rest| vec![code, rest & 3, rest >> 2 & 3, rest >> 4])
}

const RICH: [&str; 3] = ["~state + time", "~state + Time", "~from + to + Time"];

/// The matrices of the first cohort of a study with that many occasions.
fn matrices(occasions: usize, formulas: [&str; 3], at: Option<&[f64]>) -> Matrices {
    let model = model(&[(vec![3; occasions], 1.0)], formulas);
    let mut matrices = Matrices::default();
    model.visit(at.unwrap_or(&no_pattern(model.size())), |_, reals| {
        model.process.declare(0, reals, &mut matrices);
    });
    matrices
}

#[test]
fn the_chances_of_all_histories_add_up_to_one() {
    let mut matrices = matrices(4, RICH, None);
    for code in 1..=3 {
        let chance = |codes: Vec<u8>| matrices.forward_backward(&codes, 1.0).exp();
        assert_close(all_from(code).map(chance).sum(), 1.0, 1e-13);
    }
    assert_eq!(
        matrices.forward_backward(&[3, 1, 0, 0], 1.0),
        f64::NEG_INFINITY
    );
}

#[test]
fn simulated_histories_are_as_common_as_their_chances() {
    let (mut matrices, mut stream) = (matrices(4, RICH, None), Stream::new(5, 0));
    let (mut counts, mut codes) = (std::collections::BTreeMap::new(), Vec::new());
    for _ in 0..20_000 {
        matrices.simulate(2, &mut stream, &mut codes);
        *counts.entry(codes.clone()).or_insert(0.0) += 1.0;
    }
    for codes in all_from(2) {
        let expected = 20_000.0 * matrices.forward_backward(&codes, 1.0).exp();
        let count = counts.get(&codes).unwrap_or(&0.0);
        assert!(
            (count - expected).abs() <= 4.0 * expected.sqrt(),
            "{codes:?}"
        );
    }
}

#[test]
fn gradients_match_differences_even_where_the_chance_underflows() {
    let is_possible = |codes: &Vec<u8>| !codes.windows(2).any(|pair| pair == [3, 1]);
    let histories = (1..=3).flat_map(all_from).chain([vec![0, 2, 0, 1]]);
    let counts = [2.0, 1.0, -3.0, 5.0].into_iter().cycle();
    let rows: Vec<_> = histories.filter(is_possible).zip(counts).collect();
    let short = model(
        &rows,
        ["~state + time", "~state + mass", "~from + to + Time"],
    );
    assert_derivatives(&short, &no_pattern(short.size()));

    let codes = [1, 0, 2, 3, 0].repeat(200);
    let long = model(&[(codes, 1.0)], ["~state", "~1", "~to"]);
    let at = no_pattern(long.size());
    assert!(long.evaluate(&at, &mut vec![0.0; at.len()]) < -800.0);
    assert_derivatives(&long, &at);
}

/// 3,000 animals with survival 0.73, capture 0.5, and each move a fifth as likely as staying.
fn simulated() -> Vec<(Vec<u8>, f64)> {
    let matrices = matrices(4, ["~1"; 3], Some(&[1.0, 0.0, 0.2f64.ln()]));
    let mut stream = Stream::new(6, 0);
    let animal = |number: u32| {
        let mut codes = Vec::new();
        matrices.simulate(1 + (number % 3) as u8, &mut stream, &mut codes);
        (codes, 1.0)
    };
    (0..3000).map(animal).collect()
}

fn assert_near(finding: &Finding, truth: f64) {
    let (estimate, variance) = (
        finding.value.estimate().unwrap(),
        finding.value.variance().unwrap(),
    );
    assert!(
        (estimate - truth).abs() < 3.5 * variance.sqrt() && variance < 1e-3,
        "{finding:?}"
    );
}

#[test]
fn a_set_of_models_recovers_the_truth_for_every_move_that_is_allowed() {
    let models = models(&simulated(), ["~1,~state,~Time", "~1,~mass", "~1"]);
    let set = ModelSet::fit(models, 3000.0, 1.0).unwrap();
    let counts: Vec<usize> = set.fits.iter().map(|(fit, _)| fit.parameters).collect();
    assert_eq!(counts, [3, 5, 4, 4, 6, 5]);
    let average = |parameter| {
        let breakdown = set.breakdown(parameter);
        set.average(|fit| Ok(fit.reals(&breakdown))).unwrap()
    };
    let survivals = average(SURVIVAL);
    assert_eq!(survivals.len(), SITES * 3);
    survivals
        .iter()
        .for_each(|survival| assert_near(survival, 0.731));
    let moves = average(MOVEMENT);
    let name = |of: &Finding| format!("{}{}", of.given["from"], of.given["to"]);
    let names: Vec<String> = moves.iter().map(name).collect();
    assert_eq!(names, ["11", "12", "13", "21", "22", "23", "32", "33"]);
    assert_near(&moves[0], 1.0 / 1.4);
    assert_near(&moves[6], 0.2 / 1.2);
}

#[test]
fn the_last_survival_and_capture_are_found_to_be_confounded() {
    let fit = model(&simulated(), ["~time", "~time", "~1"])
        .fit()
        .unwrap()
        .unwrap();
    assert_eq!((fit.coefficients.len(), fit.parameters), (7, 6));
    assert!(fit.ideal.is_some());
    for parameter in [SURVIVAL, CAPTURE] {
        let reals = fit.reals(&fit.breakdown(parameter));
        let is_lost: Vec<bool> = reals.iter().map(|of| of.value == CONFOUNDED).collect();
        assert_eq!(is_lost, [false, false, true]);
    }
}

#[test]
fn a_move_that_nobody_made_is_at_its_boundary_and_counts() {
    let mut rows = simulated();
    let went = |codes: &[u8]| {
        codes
            .iter()
            .skip_while(|&&code| code != 1)
            .any(|&code| code == 3)
    };
    rows.retain(|(codes, _)| !went(codes));
    let fit = model(&rows, ["~1", "~1", "~from:to"])
        .fit()
        .unwrap()
        .unwrap();
    assert_eq!((fit.coefficients.len(), fit.parameters), (2 + 5, 2 + 5));
    let moves = fit.reals(&fit.breakdown(MOVEMENT));
    assert_eq!(moves[2].value, at_edge(0.0));
    assert!(matches!(moves[0].value, Value::Known { .. }));
}
