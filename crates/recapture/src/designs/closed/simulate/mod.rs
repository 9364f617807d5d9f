//! Simulated histories, for `simulate`, `--stress` and the coverage grid.

mod trapping;

use super::classes::{Class, normal_grid};
use super::data::Data;
use super::methods::{ESTIMATORS, place};
use super::selection::Selection;
use crate::definition::{
    Case, Generator, Mechanism, Preset, Scenario, Stress, fitted_size, vocabulary,
};
use crate::setting::Kind;
use crate::study::{Covariate, MAX_COUNT, Study};
use crate::task::Task;
use crate::{Error, Interval, Outcome, Result, Setting};
use trapping::Trapping;

pub(super) static GENERATOR: Generator = Generator {
    keys: &[
        vocabulary::POPULATION.or("200"),
        vocabulary::OCCASIONS.or("6"),
        vocabulary::CAPTURE
            .meaning("A typical animal's chance of first capture, on all occasions or on each")
            .or("0.25"),
        vocabulary::TRAP_RESPONSE
            .meaning("What earlier capture multiplies the odds of capture by")
            .taking(Kind::Real(0.001, 1000.0)),
        vocabulary::SPREAD,
        Setting::choice(
            "spread-shape",
            &["normal", "two-class"],
            "How the log odds are distributed",
        )
        .or("normal"),
        Setting::real(
            "weight-effect",
            -5.0,
            5.0,
            "Rise in the log odds of capture for each SD of a covariate, weight (30 ± 5)",
        )
        .or("0"),
        vocabulary::DEPARTURES.meaning("Share of the animals that die or leave over the study"),
        vocabulary::ARRIVALS
            .meaning("Animals that arrive over the study, as a share of the population"),
        vocabulary::TAG_LOSS
            .meaning("Share of tags that would be lost from the first occasion to the last")
            .formerly(&["lost-tags"]),
        vocabulary::NOT_RELEASED,
    ],
    is_recognised: true,
    mechanism: from_scenario,
    replicates: 500,
    presets: &[Preset {
        name: "closed-methods",
        about: "The methods for histories, under effects of time, behaviour and heterogeneity",
        methods: "recommended,m0,mt,mb,mh-jackknife,mh-chao,mh-mixture,mh-normal,average",
        replicates: 500,
        cases: comparison,
    }],
    coverage,
    coverage_replicates: 2_000,
    stress,
};

/// The microseconds that `--stress` may take for each of its cases, if that buys enough replicates.
const STRESS_TIME: f64 = 300_000.0;

/// Chances of capture on six occasions, with a mean of 0.25.
const UNEVEN: &str = "0.15/0.35/0.2/0.4/0.1/0.3";

fn from_scenario(scenario: &Scenario) -> Result<Box<dyn Mechanism>> {
    let (size, occasions) = (
        scenario.whole("population")?,
        scenario.whole("occasions")? as usize,
    );
    let typical = Class::new(1.0, scenario.each("capture", occasions, "occasion")?);
    let (spread, slope) = (scenario.real("spread")?, scenario.real("weight_effect")?);
    let hidden = match scenario.text("spread_shape")? {
        _ if spread == 0.0 => vec![(0.0, 1.0)],
        "normal" => normal_grid(-5.0, 5.0, 0.25),
        _ => vec![(-1.0, 0.5), (1.0, 0.5)],
    };
    let has_weight = scenario.has("weight_effect");
    let measured = if has_weight {
        normal_grid(-4.0, 4.0, 0.2)
    } else {
        vec![(0.0, 1.0)]
    };
    let response = scenario.real("trap_response")?.ln();
    let mut classes = vec![];
    for (record, (weight, of_weight)) in measured.iter().enumerate() {
        for (z, share) in &hidden {
            let shift = spread * z + slope * weight;
            classes.push(
                typical
                    .shifted(share * of_weight, shift, shift + response)
                    .of_record(record),
            );
        }
    }
    let grams = measured.iter().map(|(z, _)| Some((30.0 + 5.0 * z).round()));
    let weights = has_weight.then(|| ("weight".to_owned(), Covariate::Number(grams.collect())));
    let methods = scenario.options().list("method");
    let trapping = Trapping {
        covariates: weights.into_iter().collect(),
        departures: scenario.real("departures")?,
        arrivals: scenario.real("arrivals")?,
        lost_tags: scenario.real("tag_loss")?,
        not_released: scenario.real("not_released")?,
        ..Trapping::new(size, occasions, classes, &methods)
    };
    match trapping.is_too_large() {
        true => Err(
            Error::usage("the study has too many different histories to simulate")
                .with_remedy("Use a smaller population, or fewer occasions."),
        ),
        false => Ok(Box::new(trapping)),
    }
}

/// From about three recaptures to about 3,000, with each effect that the default can correct for.
fn coverage() -> Vec<Case> {
    let case = |name, population, occasions, capture| {
        let case = Case::named(name).set("population", population);
        case.set("occasions", occasions).set("capture", capture)
    };
    vec![
        case("alike", "100,400", 3, "0.1,0.3"),
        case("alike", "50,200,2000", 6, "0.07,0.25"),
        case("alike", "100,500", 20, "0.03"),
        case("time", "50,200,2000", 6, UNEVEN),
        case("time", "100,1000", 2, "0.2/0.3"),
        case("behaviour", "100,400,2000", 6, "0.25").set("trap_response", "0.33,3"),
        case("time and behaviour", "2000", 6, UNEVEN).set("trap_response", 3),
        case("heterogeneity", "100,400,2000", 6, "0.25").set("spread", 1),
        case("time and heterogeneity", "400,2000", 6, UNEVEN).set("spread", 1),
    ]
}

fn comparison() -> Vec<Case> {
    let case = |name| Case::named(name).set("population", 400);
    vec![
        case("alike"),
        case("time").set("capture", UNEVEN),
        case("trap-happy").set("trap_response", 3),
        case("trap-shy").set("trap_response", 0.33),
        case("normal").set("spread", 1),
        case("two-class")
            .set("spread", 1)
            .set("spread-shape", "two-class"),
    ]
}

fn stress(study: &Study, task: &Task, outcome: &Outcome) -> Result<Stress> {
    let assumed = as_fitted(&Data::new(study, task)?, outcome)?;
    let with = |change: fn(&mut Trapping)| {
        let mut trapping = assumed.clone();
        change(&mut trapping);
        trapping
    };
    let shifted = |shifts: &[(f64, f64)]| {
        let share = 1.0 / shifts.len() as f64;
        let parts = assumed.classes.iter().flat_map(|class| {
            shifts
                .iter()
                .map(move |(first, again)| class.shifted(share, first.ln(), again.ln()))
        });
        Trapping {
            classes: parts.collect(),
            ..assumed.clone()
        }
    };
    let replicates = (STRESS_TIME / assumed.cost()).clamp(20.0, 1_000.0) as usize;
    let mut stress = Stress::new(replicates.next_multiple_of(10), assumed.clone());
    // The method is held fixed, so it has no rivals to widen its interval.
    if outcome.population().and_then(|row| row.interval) == Some(Interval::Combined) {
        let method = ESTIMATORS[place(&outcome.recommended)?].method;
        stress = stress.with_interval(method.intervals[0]);
    }
    Ok(stress
        .case(
            "20% of the animals die or leave during the study",
            with(|study| study.departures = 0.2),
        )
        .case(
            "20% more arrive during the study",
            with(|study| study.arrivals = 0.2),
        )
        .case(
            "10% of tags are lost by the end",
            with(|study| study.lost_tags = 0.1),
        )
        .case(
            "capture doubles the odds of recapture",
            shifted(&[(1.0, 2.0)]),
        )
        .case(
            "capture halves the odds of recapture",
            shifted(&[(1.0, 0.5)]),
        )
        .case(
            "half the animals have four times the odds of the rest",
            shifted(&[(0.5, 0.5), (2.0, 2.0)]),
        ))
}

/// A population of the recommended size, as the recommended method sees it. A method with no model
/// of the captures borrows the one that the tests choose.
fn as_fitted(data: &Data, outcome: &Outcome) -> Result<Trapping> {
    let (size, method) = (fitted_size(outcome)?, outcome.recommended.as_str());
    let occasions = (data.all.occasion_count)
        .ok_or_else(|| Error::data("the number of occasions is not known (--occasions)"))?;
    let mut classes = data.fit(method)?.classes.clone();
    let mut covariates = vec![];
    if let (Some(histories), "huggins") = (data.histories, method) {
        let all = histories.covariates();
        covariates.extend(all.map(|(name, values)| (name.to_owned(), values.clone())));
    } else if classes.is_empty() {
        let selection = Selection::new(data)?;
        for other in [selection.method].iter().chain(&selection.rivals).rev() {
            let fitted = &data.fit(other)?.classes;
            if !fitted.is_empty() {
                classes.clone_from(fitted);
            }
        }
    }
    let trapping = Trapping {
        covariates,
        not_released: data.all.total(|at| at.lost) / data.all.captures,
        ..Trapping::new(size, occasions, classes, &[method])
    };
    if trapping.classes.is_empty() {
        Err(Error::data("no model of the captures could be fitted"))
    } else if size > MAX_COUNT || trapping.is_too_large() {
        Err(Error::data("the study is too large to simulate"))
    } else {
        Ok(trapping)
    }
}

/// Roughly the microseconds that `methods` take on a study; none means the usual ones.
fn estimation_cost(methods: &[&str], occasions: f64, records: f64) -> f64 {
    let cost = |method: &str| match super::methods::line(method) {
        Ok(line) => line.run.cost.microseconds(occasions, records),
        Err(_) if method == "all" => ESTIMATORS.len() as f64 * 200.0 * occasions,
        // Whichever is recommended, or a method with options of its own.
        Err(_) => super::methods::Cost::Search.microseconds(occasions, records),
    };
    match methods {
        [] => cost("all"),
        _ => methods.iter().map(|method| cost(method)).sum(),
    }
}
