//! The design's own options, checked once.

use super::terms::Hierarchy;
use crate::model::Formula;
use crate::{Options, Result, Setting};

const ODDS_RATIO: Setting = Setting::real("odds-ratio", 0.01, 100.0, "The dependence of all the lists at once, which no data can show; for two lists, their odds ratio").usually("1");

const CRITERION: Setting = Setting::choice(
    "criterion",
    &["aic", "bic"],
    "How loglinear-search ranks its models",
)
.usually("bic");

const THRESHOLD: Setting = Setting::share(
    "threshold",
    "The p-value under which sparse adds a pair of lists",
)
.or("0.02");

const CLASSES: Setting = Setting::whole("classes", 1, 50, "Classes in latent-class").or("10");

const CHAINS: Setting = Setting::whole("chains", 1, 64, "Chains of latent-class").or("4");

const ITERATIONS: Setting = Setting::whole(
    "iterations",
    100,
    100_000_000,
    "Sweeps in each chain of latent-class",
)
.usually("50000, fewer above 100 patterns");

pub(super) const SETTINGS: &[Setting] = &[
    Setting::new("model", "FORMULA",
        "The lists that depend on each other in loglinear, as \"A*B + C\"").usually("independence"),
    ODDS_RATIO,
    CRITERION,
    THRESHOLD,
    Setting::new(
        "max-population",
        "N",
        "The largest population that the Bayesian methods allow: 50000, or 10x for ten times those seen").usually("31x for bayes-average, none for latent-class"),
    Setting::new(
        "prior",
        "NAME=X,...",
        "The Bayesian methods' priors").usually("power=1,cells=1,on=1,off=1,shape=0.25,rate=0.25"),
    CLASSES,
    CHAINS,
    ITERATIONS,
];

/// Whole numbers up to here are exact in an `f64`, with room to spare.
const LARGEST_BOUND: f64 = 1e15;

#[derive(Debug, Clone)]
pub(super) struct Settings {
    pub formula: Option<Formula>,
    /// As given; the search is then run with any number of lists.
    pub criterion: Option<Criterion>,
    pub odds_ratio: Option<f64>,
    pub threshold: f64,
    pub bound: Option<Bound>,
    pub prior: Prior,
    pub classes: usize,
    pub chains: usize,
    pub iterations: Option<usize>,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let whole = |setting| Ok(options.whole_of(setting)?.map(|count| count as usize));
        let bound = "a number of people, or a multiple of those seen such as 10x";
        Ok(Self {
            formula: Formula::from_options(options, "model")?,
            criterion: match options.choice_of(&CRITERION)? {
                Some("aic") => Some(Criterion::Aic),
                given => given.map(|_| Criterion::Bic),
            },
            odds_ratio: options.real_of(&ODDS_RATIO)?,
            threshold: options.real_of(&THRESHOLD)?.unwrap_or_default(),
            bound: options.parse("max-population", bound, Bound::parse)?,
            prior: Prior::new(options)?,
            classes: whole(&CLASSES)?.unwrap_or_default(),
            chains: whole(&CHAINS)?.unwrap_or_default(),
            iterations: whole(&ITERATIONS)?,
        })
    }

    pub fn criterion(&self) -> Criterion {
        self.criterion.unwrap_or(Criterion::Bic)
    }

    /// The terms of `--model` for the lists of these `names`.
    pub fn model(&self, names: &[String]) -> Result<Option<Hierarchy>> {
        let model = |formula| Hierarchy::from_formula(formula, names);
        self.formula.as_ref().map(model).transpose()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Criterion {
    Aic,
    Bic,
}

impl Criterion {
    pub fn name(self) -> &'static str {
        match self {
            Self::Aic => "AIC",
            Self::Bic => "BIC",
        }
    }
}

/// The largest population that a prior allows.
#[derive(Debug, Clone, Copy)]
pub(super) enum Bound {
    People(f64),
    TimesSeen(f64),
}

impl Bound {
    fn parse(text: &str) -> Option<Self> {
        let number =
            |text: &str| (text.trim().parse().ok()).filter(|x| (1.0..=LARGEST_BOUND).contains(x));
        match text.strip_suffix(['x', 'X', '×']) {
            Some(multiple) => number(multiple).map(Self::TimesSeen),
            None => number(text).map(Self::People),
        }
    }

    pub fn size(self, seen: f64) -> f64 {
        match self {
            Self::People(size) => size.floor(),
            Self::TimesSeen(multiple) => (multiple * seen).floor().min(LARGEST_BOUND),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Prior {
    /// The size's prior is 1/N to this power: 1 or 0.
    pub power: f64,
    /// The prior people in the whole table, for `bayes-average`.
    pub cells: f64,
    /// The shapes of the beta prior of a class's chance of being on a list.
    pub on: f64,
    pub off: f64,
    /// The gamma prior of the concentration of the classes' weights.
    pub shape: f64,
    pub rate: f64,
}

impl Prior {
    fn new(options: &Options) -> Result<Self> {
        let mut prior = Self {
            power: 1.0,
            cells: 1.0,
            on: 1.0,
            off: 1.0,
            shape: 0.25,
            rate: 0.25,
        };
        for item in options.list("prior") {
            let (name, value) = item.split_once('=').unwrap_or((item, ""));
            let value = value.trim().parse().unwrap_or(f64::NAN);
            let within = |low: f64, high: f64| (low..=high).contains(&value);
            let place = match name.trim().to_lowercase().as_str() {
                "power" if value == 0.0 || value == 1.0 => &mut prior.power,
                "cells" if within(0.001, 1e6) => &mut prior.cells,
                "on" if within(0.1, 1e6) => &mut prior.on,
                "off" if within(0.1, 1e6) => &mut prior.off,
                "shape" if within(0.001, 1e6) => &mut prior.shape,
                "rate" if within(0.001, 1e6) => &mut prior.rate,
                _ => {
                    let wanted = "names with values, such as power=0,cells=4";
                    return Err(options.invalid("prior", wanted).with_remedy(
                        "power is 0 or 1; cells, shape and rate run from 0.001, and on and off \
                         from 0.1, to a million.",
                    ));
                }
            };
            *place = value;
        }
        Ok(prior)
    }
}
