//! Simulated lists, for `simulate`, `--stress` and the coverage grid.

use super::cells::{Cells, members, pairs};
use super::loglinear::LogLinear;
use super::methods::{ESTIMATORS, Work};
use super::order::Order;
use super::population::{Population, miss_matches};
use super::settings::Settings;
use super::terms::named;
use super::{bootstrap, fit_of, lists_of, sparse};
use crate::definition::{
    Case, Draw, Generator, Mechanism, Preset, RECOMMENDED, Scenario, Stress, fitted_size,
    vocabulary,
};
use crate::numeric::random::Stream;
use crate::setting::Kind;
use crate::study::{Lists, MAX_COUNT, MAX_LISTS, Study};
use crate::task::Task;
use crate::{Error, Interval, Outcome, Result, Setting, words};

pub(super) static GENERATOR: Generator = Generator {
    keys: &[
        vocabulary::POPULATION
            .meaning("People in the population")
            .or("1000"),
        Setting::whole(
            "lists",
            2,
            MAX_LISTS as u64,
            "Number of lists, called A, B, C ...",
        )
        .or("4"),
        vocabulary::CAPTURE
            .meaning("Share of the population on each list")
            .taking(Kind::Reals(1e-9, 0.999))
            .or("0.2"),
        Setting::word(
            "pairs",
            "The lists that depend on each other: AB/CD, or all",
        )
        .or("AB"),
        Setting::real(
            "odds-ratio",
            0.0,
            100.0,
            "Odds ratio between each of those pairs",
        )
        .or("1"),
        vocabulary::SPREAD
            .meaning("SD between people of the log odds of being listed")
            .taking(Kind::Real(0.0, 3.0))
            .formerly(&["heterogeneity"]),
        Setting::share(
            "missed-matches",
            "Share of people on several lists with a record left unmatched",
        )
        .or("0"),
    ],
    is_recognised: true,
    mechanism: from_scenario,
    replicates: 200,
    presets: &[Preset {
        name: "lists-methods",
        about: "Every method for lists, under independence, dependent pairs and unequal people",
        methods: "all",
        replicates: 200,
        cases: comparison,
    }],
    coverage,
    coverage_replicates: 1_000,
    stress,
};

/// The microseconds that `--stress` may take for each of its cases, if that buys enough replicates.
const STRESS_TIME: f64 = 500_000.0;
/// Above this many lists `--stress` judges the likelihood interval in place of the bootstrap.
const MOST_FOR_STRESSED_BOOTSTRAP: usize = 7;

struct Listing {
    /// The lists, with nobody on them.
    blank: Lists,
    size: u64,
    /// The chance of each pattern, given that it is none of those before it.
    hazards: Vec<f64>,
    missed_matches: f64,
    cost: f64,
}

impl Listing {
    fn new(names: &[String], population: Population, cost: f64) -> Result<Self> {
        let (size, missed_matches) = (population.size, population.missed_matches);
        let mut hazards = population.chances();
        let mut onwards = 0.0;
        for chance in hazards.iter_mut().rev().filter(|chance| **chance > 0.0) {
            onwards += *chance;
            *chance /= onwards;
        }
        Ok(Self {
            blank: Lists::new(names)?,
            size,
            hazards,
            missed_matches,
            cost,
        })
    }
}

impl Mechanism for Listing {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let mut left = self.size;
        let next = |&hazard: &f64| {
            let people = stream.binomial(left, hazard);
            left -= people;
            people
        };
        let mut people: Vec<u64> = self.hazards.iter().map(next).collect();
        if self.missed_matches > 0.0 {
            miss_matches(&mut people, self.missed_matches, stream);
        }
        let mut study = self.blank.clone();
        study.refill(&people);
        draw.set(study, &[self.size as f64]);
        Ok(())
    }

    fn cost(&self) -> f64 {
        self.cost
    }
}

fn from_scenario(scenario: &Scenario) -> Result<Box<dyn Mechanism>> {
    let lists = scenario.whole("lists")? as usize;
    let names: Vec<String> = ('A'..).take(lists).map(String::from).collect();
    let shares = scenario.each("capture", lists, "list")?;
    let mut population = Population::new(scenario.whole("population")?, shares);
    for pair in dependent_pairs(scenario.text("pairs")?, lists)? {
        population.tilt(pair, scenario.real("odds_ratio")?);
    }
    population.heterogeneity = scenario.real("spread")?;
    population.missed_matches = scenario.real("missed_matches")?;
    let settings = Settings::new(scenario.options())?;
    settings.model(&names)?;
    let methods = scenario.options().list("method");
    let resamples = match scenario.options().get("interval") {
        Some(kind) if !kind.eq_ignore_ascii_case(Interval::Bootstrap.name()) => 0,
        _ => (scenario.options().whole("bootstrap", 0..=u64::MAX)?)
            .map_or(bootstrap::default_replicates(lists, false), |size| {
                size as usize
            }),
    };
    let of = |method: &str| cost(method, lists, resamples, &settings);
    let cost = match methods[..] {
        [] => of(RECOMMENDED),
        _ => methods
            .iter()
            .map(|item| of(item.split(':').next().unwrap_or(item)))
            .sum(),
    };
    Ok(Box::new(Listing::new(&names, population, cost)?))
}

fn dependent_pairs(text: &str, lists: usize) -> Result<Vec<usize>> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(pairs(lists).collect());
    }
    let pair = |item: &str| {
        let letters = item.bytes().filter(|sign| !b" *:-".contains(sign));
        let places = letters.map(|letter| letter.to_ascii_uppercase().wrapping_sub(b'A').into());
        match places.collect::<Vec<usize>>()[..] {
            [a, b] if a != b && a.max(b) < lists => Some(1 << a | 1 << b),
            _ => None,
        }
    };
    let chosen = text.split('/').map(pair).collect::<Option<Vec<usize>>>();
    let chosen = chosen.ok_or_else(|| {
        let last = char::from(b'A' + lists as u8 - 1);
        Error::usage(format!(
            "pairs must name pairs of the lists A to {last}, not \"{text}\""
        ))
        .with_remedy("Write them as AB/AC, or give \"all\".")
    })?;
    Ok(pairs(lists).filter(|pair| chosen.contains(pair)).collect())
}

/// Roughly the microseconds that `method` takes on one study, with a bootstrap of `resamples`.
fn cost(method: &str, lists: usize, resamples: usize, settings: &Settings) -> f64 {
    let work = Work {
        lists,
        resamples,
        settings,
    };
    // A name that is no method's stands for the one recommended, which is the first.
    let named = ESTIMATORS.iter().find(|line| line.method.name == method);
    match method {
        "all" => ESTIMATORS.iter().map(|line| (line.run.cost)(work)).sum(),
        _ => (named.unwrap_or(&ESTIMATORS[0]).run.cost)(work),
    }
}

/// From about three people on several lists to about 2,000.
fn coverage() -> Vec<Case> {
    let case = |name, lists, population, capture| {
        (Case::named(name).set("lists", lists))
            .set("population", population)
            .set("capture", capture)
    };
    let dependent = |case: Case| case.set("odds-ratio", 3);
    vec![
        case("two", 2, "300,3000", "0.1,0.4"),
        case("three", 3, "100,500,5000", "0.1,0.4"),
        case("five", 5, "150,1000", "0.05,0.2"),
        dependent(case("four-dependent", 4, "1000,5000", "0.1,0.3")),
    ]
}

fn comparison() -> Vec<Case> {
    let case = |name| {
        Case::named(name)
            .set("population", "500,5000")
            .set("iterations", 2000)
            .set("chains", 2)
    };
    vec![
        case("independent"),
        case("pairs").set("pairs", "AB/CD").set("odds-ratio", 3),
        case("unequal").set("heterogeneity", 0.75),
    ]
}

fn stress(study: &Study, task: &Task, outcome: &Outcome) -> Result<Stress> {
    let given = lists_of(study)?;
    let order = Order::canonical(&given);
    let study = order.study(&given)?;
    if task.own::<Settings>().odds_ratio.is_some() {
        return Err(Error::data(
            "its lists are simulated without the dependence of --odds-ratio",
        ));
    }
    let (names, settings) = (study.names(), task.own::<Settings>());
    let assumed = as_fitted(&study, settings, outcome)?;
    let is_bootstrap =
        (outcome.population()).and_then(|row| row.interval) == Some(Interval::Bootstrap);
    let is_replaced = is_bootstrap
        && outcome.recommended == sparse::NAME
        && names.len() > MOST_FOR_STRESSED_BOOTSTRAP;
    let resamples = match is_bootstrap && !is_replaced {
        true => bootstrap::default_replicates(names.len(), true),
        false => 0,
    };
    let cost = cost(&outcome.recommended, names.len(), resamples, settings);
    let listing = |change: &dyn Fn(&mut Population)| {
        let mut population = assumed.clone();
        change(&mut population);
        Listing::new(names, population, cost)
    };
    let size = |pair: &usize| {
        members(*pair)
            .map(|list| study.on_all(1 << list))
            .sum::<u64>()
    };
    let largest = pairs(names.len()).max_by_key(size).unwrap_or(0b11);
    let replicates = (STRESS_TIME / cost).clamp(20.0, 1_000.0) as usize;
    let mut stress = Stress::new(replicates.next_multiple_of(10), listing(&|_| ())?);
    if is_replaced {
        stress = stress.with_interval(Interval::Likelihood);
    }
    Ok(stress
        .case(
            format!(
                "the odds ratio between {} doubles",
                named(order.old_set(largest), given.names())
            ),
            listing(&|population| population.tilt(largest, 2.0))?,
        )
        .case(
            "some people are easier to find (SD 0.75 in log odds)",
            listing(&|population| population.heterogeneity = 0.75)?,
        )
        .case(
            "10% of those on several lists have an unmatched record",
            listing(&|population| population.missed_matches = 0.1)?,
        )
        .case(
            "10% of people are beyond the reach of every list",
            listing(&|population| population.out_of_reach = 0.1)?,
        ))
}

/// A population of the recommended size, whose lists depend on each other as the study's do.
fn as_fitted(study: &Lists, settings: &Settings, outcome: &Outcome) -> Result<Population> {
    let size = fitted_size(outcome)?;
    if size > MAX_COUNT || size == study.seen() {
        let size = words::count(size);
        return Err(Error::data(format!(
            "an estimate of {size} is at the edge of what is possible"
        )));
    }
    let mut cells = Cells::new(study.names().len(), study.patterns());
    let model = fit_of(&outcome.recommended, study.names(), &cells, settings)?.model;
    cells.set_unseen((size - study.seen()) as f64);
    let shares = (0..cells.lists).map(|list| cells.totals[1 << list] / size as f64);
    Ok(Population {
        weights: LogLinear::new(&cells, model, None).fit.means,
        ..Population::new(size, shares.collect())
    })
}
