//! The generator of two-sample studies, with exact moments where recaptures are hypergeometric.

use crate::interval::Limits;
use crate::method::Estimator;
use crate::numeric::mass::Hypergeometric;
use crate::numeric::random::Stream;
use crate::petersen::{self, ESTIMATORS, Run};
use crate::simulate::marking::{Breaches, Effort, Ending, Fieldwork, POPULATION, with_breaches};
use crate::simulate::{
    Answer, Case, Draw, Generator, Key, Model, Preset, Scenario, Shortcut, Stress, Target,
    fitted_size,
};
use crate::study::{MAX_COUNT, Study, TwoSample};
use crate::task::Task;
use crate::{Error, Interval, Outcome, Result};

/// The most outcomes that are summed over for exact moments, and for an exact coverage.
const MAX_OUTCOMES: (f64, f64) = (200_000.0, 2_000.0);

const KEYS: [Key; 18] = with_breaches(&[
    POPULATION,
    Key::whole("marked", 1, MAX_COUNT, "Animals marked and released"),
    Key::whole("caught", 1, MAX_COUNT, "Animals in the second sample"),
]);

pub(super) static GENERATOR: Generator = Generator {
    keys: &KEYS,
    model,
    replicates: 10_000,
    presets: &[Preset {
        name: "goldfish",
        about: "Johnson's classroom pond of goldfish crackers",
        methods: "integer-mle,chapman",
        replicates: 10_000,
        cases: || {
            let pond = Case::named("goldfish").set("population", 323);
            vec![pond.set("marked", 50).set("caught", 41)]
        },
    }],
    coverage,
    coverage_replicates: 10_000,
    stress,
};

struct TwoSamples(Fieldwork);

fn model(scenario: &Scenario) -> Result<Box<dyn Model>> {
    let (population, marked) = (scenario.whole("population")?, scenario.whole("marked")?);
    Fieldwork::check_sizes(population, "marked", &[marked])?;
    let mut work = Fieldwork::new(population, vec![marked, 0]);
    if !scenario.has("until_recaptured") {
        work.sizes[1] = scenario.whole("caught")?;
        Fieldwork::check_sizes(population, "caught", &work.sizes[1..])?;
    } else if scenario.has("caught") || scenario.whole("until_recaptured")? > marked {
        return Err(Error::usage(
            "until_recaptured takes the place of caught, and cannot exceed marked",
        )
        .with_remedy("Leave out caught, and ask for no more recaptures than there are marks."));
    } else {
        work.ending = Ending::Inverse(scenario.whole("until_recaptured")?);
    }
    (work.effort, work.breaches) = (Effort::new(scenario)?, Breaches::new(scenario)?);
    Ok(Box::new(TwoSamples(work)))
}

/// Three populations, from 3 expected recaptures to 100, with even and uneven samples.
fn coverage() -> Vec<Case> {
    let mut cases = Vec::new();
    for population in [300.0, 5_000.0, 1e6] {
        for recaptures in [3.0, 7.0, 20.0, 100.0] {
            for ratio in [1.0, 2.5] {
                let marked = f64::sqrt(population * recaptures * ratio).round();
                let caught = (population * recaptures / marked).round();
                let case = Case::named(format!("{marked} and {caught} of {population}"));
                cases.push(
                    case.set("population", population)
                        .set("marked", marked)
                        .set("caught", caught),
                );
            }
        }
    }
    cases
}

fn stress(study: &Study, _: &Task, outcome: &Outcome) -> Result<Stress> {
    let study = petersen::counts_of(study)?;
    if study.recaptured() == 0 {
        return Err(Error::data(
            "with no recaptures there is no size at which to simulate",
        ));
    }
    let work = Fieldwork::new(fitted_size(outcome)?, vec![study.marked(), study.caught()]);
    let replicates = if study.recaptured() < 1_000 {
        10_000
    } else {
        1_000
    };
    Ok(Breaches::stress(replicates, 1, |breaches| {
        TwoSamples(Fieldwork {
            breaches,
            ..work.clone()
        })
    }))
}

impl Model for TwoSamples {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let mut samples = Vec::with_capacity(2);
        self.0.run(stream, &mut samples)?;
        draw.set(samples[1], &[self.0.population as f64]);
        Ok(())
    }

    fn cost(&self) -> f64 {
        self.0.cost() + 1.0
    }

    fn shortcut(&self, method: &str, task: &Task) -> Result<Option<Shortcut<'_>>> {
        let Some(line) = line(method) else {
            return Ok(None);
        };
        let task = task.clone();
        let (wants_limits, is_random) = (
            task.wants_limits(),
            task.interval == Some(Interval::Bootstrap),
        );
        // Few outcomes are possible, so most come up again and again.
        let mut known = rustc_hash::FxHashMap::default();
        Ok(Some(Box::new(move |draw, answers| {
            let study = petersen::counts_of(&draw.study)?;
            let counts = (study.marked(), study.caught(), study.recaptured());
            answers[0] = match known.get(&counts) {
                Some(&answer) if !is_random => answer,
                _ => {
                    let limits =
                        wants_limits.then(|| petersen::limits(line, &study, &task, draw.seed));
                    let limits = limits
                        .transpose()?
                        .map_or(Limits::NONE, |(_, limits)| limits);
                    let answer = Answer::new(line.run.size(&study), limits);
                    *known.entry(counts).insert_entry(answer).get()
                }
            };
            Ok(())
        })))
    }

    fn figures(&self, method: &str, task: &Task, _: &Target) -> Vec<(&'static str, f64)> {
        let is_hypergeometric = self.0.is_plain() && self.0.effort == Effort::FIXED;
        let line = line(method).filter(|_| is_hypergeometric);
        line.and_then(|line| self.exact_figures(line, task))
            .unwrap_or_default()
    }
}

fn line(method: &str) -> Option<&'static Estimator<Run>> {
    ESTIMATORS.iter().find(|line| line.method.name == method)
}

impl TwoSamples {
    /// The figures of endless replicates, by summing over the number of recaptures.
    fn exact_figures(
        &self,
        line: &Estimator<Run>,
        task: &Task,
    ) -> Option<Vec<(&'static str, f64)>> {
        let (marked, caught, truth) = (self.0.sizes[0], self.0.sizes[1], self.0.population as f64);
        let urn = Hypergeometric {
            population: truth,
            marked: marked as f64,
            caught: caught as f64,
        };
        let ((fewest, most), reach) = (urn.support(), 10.0 * urn.variance().sqrt() + 20.0);
        let (low, high) = (
            (urn.mode() - reach).max(fewest),
            (urn.mode() + reach).min(most),
        );
        let is_slow = line.method.intervals[0] == Interval::Credible;
        if high - low
            > if is_slow {
                MAX_OUTCOMES.1
            } else {
                MAX_OUTCOMES.0
            }
        {
            return None;
        }
        let outcomes: Vec<(f64, TwoSample, f64)> = (low as u64..=high as u64)
            .map(|count| {
                (
                    urn.ln_mass(count as f64).exp(),
                    TwoSample::trusted(marked, caught, count),
                )
            })
            .map(|(chance, study)| (chance, study, line.run.size(&study)))
            .collect();
        let sum = |term: &dyn Fn(f64) -> f64| -> f64 {
            let finite = outcomes.iter().filter(|(_, _, size)| size.is_finite());
            finite.map(|&(chance, _, size)| chance * term(size)).sum()
        };
        let defined = sum(&|_| 1.0);
        let mean = sum(&|size| size) / defined;
        let spread = |centre: f64| (sum(&|size| (size - centre).powi(2)) / defined).sqrt();
        let undefined = outcomes.iter().filter(|(_, _, size)| !size.is_finite());
        let mut figures = vec![
            ("exact_mean", mean),
            ("exact_sd", spread(mean)),
            ("exact_relative_bias", mean / truth - 1.0),
            ("exact_rmse", spread(truth)),
            (
                "exact_undefined",
                undefined.fold(0.0, |total, (chance, _, _)| total + chance),
            ),
        ];
        if task.wants_limits()
            && task.interval != Some(Interval::Bootstrap)
            && high - low <= MAX_OUTCOMES.1
        {
            let mut coverage = 0.0;
            for (chance, study, _) in &outcomes {
                let (_, limits) = petersen::limits(line, study, task, task.seed).ok()?;
                coverage += chance * f64::from((limits.lower..=limits.upper).contains(&truth));
            }
            figures.push(("exact_coverage", coverage));
        }
        Some(figures)
    }
}
