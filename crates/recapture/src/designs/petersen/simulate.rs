//! The generator of two-sample studies, with exact moments where recaptures are hypergeometric.

use crate::definition::{
    Answer, Case, Draw, Estimand, Generator, Mechanism, Preset, RECOMMENDED, Scenario, Shortcut,
    Stress, fitted_size,
};
use crate::designs::petersen::{self, ESTIMATORS, Run};
use crate::designs::schnabel::marking::{
    Breaches, Effort, Ending, Fieldwork, LimitsCache, POPULATION, THIN_TO_RICH, with_breaches,
};
use crate::interval::Limits;
use crate::method::Estimator;
use crate::numeric::mass::Hypergeometric;
use crate::numeric::random::Stream;
use crate::simulator::exact;
use crate::study::{MAX_COUNT, Study, TwoSample};
use crate::task::Task;
use crate::{Error, Interval, Outcome, Result, Setting};

/// The most outcomes that are summed over for exact moments, and for an exact coverage.
const MAX_OUTCOMES: (f64, f64) = (200_000.0, 2_000.0);

/// From this many recaptures on, the exact interval is slow and hardly differs from the likelihood's.
const MANY_RECAPTURES: u64 = 1_000;

const KEYS: [Setting; 18] = with_breaches(&[
    POPULATION,
    Setting::whole("marked", 1, MAX_COUNT, "Animals marked and released").suggested("100"),
    Setting::whole("caught", 1, MAX_COUNT, "Animals in the second sample").suggested("100"),
]);

pub(super) static GENERATOR: Generator = Generator {
    keys: &KEYS,
    is_recognised: true,
    mechanism,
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

struct TwoSamples {
    work: Fieldwork,
    cache: LimitsCache,
}

impl From<Fieldwork> for TwoSamples {
    fn from(work: Fieldwork) -> Self {
        let cache = LimitsCache::default();
        Self { work, cache }
    }
}

fn mechanism(scenario: &Scenario) -> Result<Box<dyn Mechanism>> {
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
    Ok(Box::new(TwoSamples::from(work)))
}

/// Three populations, from 3 expected recaptures to 300, with even and uneven samples.
fn coverage() -> Vec<Case> {
    let mut cases = Vec::new();
    for population in [300.0, 5_000.0, 1e6] {
        for recaptures in THIN_TO_RICH.into_iter().filter(|&count| count < population) {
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

fn stress(study: &Study, task: &Task, outcome: &Outcome) -> Result<Stress> {
    let study = petersen::counts_of(study)?;
    if study.recaptured() == 0 {
        return Err(Error::data(
            "with no recaptures there is no size at which to simulate",
        ));
    }
    let work = Fieldwork::new(fitted_size(outcome)?, vec![study.marked(), study.caught()]);
    let is_rich = study.recaptured() >= MANY_RECAPTURES;
    let stress = Breaches::stress(if is_rich { 2_000 } else { 10_000 }, 1, |breaches| {
        TwoSamples::from(Fieldwork {
            breaches,
            ..work.clone()
        })
    });
    let is_exact = (outcome.population()).is_some_and(|row| row.interval == Some(Interval::Exact));
    Ok(if is_rich && is_exact && task.interval.is_none() {
        stress.with_interval(Interval::Likelihood)
    } else {
        stress
    })
}

impl Mechanism for TwoSamples {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let mut samples = Vec::with_capacity(2);
        self.work.run(stream, &mut samples)?;
        draw.set(samples[1], &[self.work.population as f64]);
        Ok(())
    }

    fn cost(&self) -> f64 {
        self.work.cost() + 0.2
    }

    fn extra_cost(&self, method: &str, task: &Task) -> f64 {
        let Some((_, line)) = line(method) else {
            return 0.0;
        };
        let estimate = if is_slow(line) { 300.0 } else { 0.05 };
        let recaptures = self.work.recaptures();
        let limits = match task.interval_for(&line.method) {
            _ if !task.wants_limits() => 0.0,
            Some(Interval::Bootstrap) => 0.2 * task.replicates.unwrap_or(2_000) as f64,
            _ if self.work.is_fixed() && recaptures < 1e6 => 0.1,
            Some(Interval::Exact | Interval::MidP) => 20.0 + recaptures.sqrt(),
            _ => 10.0 + estimate,
        };
        estimate + limits
    }

    fn shortcut(&self, method: &str, task: &Task) -> Result<Option<Shortcut<'_>>> {
        let Some(line) = line(method) else {
            return Ok(None);
        };
        let (task, wants_limits) = (task.clone(), task.wants_limits());
        Ok(Some(Box::new(move |draw, answers| {
            let study = petersen::counts_of(&draw.study)?;
            answers[0] = Answer::of(line.1.run.value(&study));
            if wants_limits {
                answers[0].limits = self.limits(line, &study, &task, draw.seed)?;
            }
            Ok(())
        })))
    }

    fn figures(&self, method: &str, task: &Task, _: &Estimand) -> Vec<(&'static str, f64)> {
        let line = line(method).filter(|_| self.work.is_fixed());
        line.and_then(|line| self.exact_figures(line, task))
            .unwrap_or_default()
    }
}

/// An estimator, and its place in the table.
type Line = (usize, &'static Estimator<Run>);

fn line(method: &str) -> Option<Line> {
    let name = match method {
        RECOMMENDED => petersen::RECOMMENDED,
        name => name,
    };
    (ESTIMATORS.iter().enumerate()).find(|(_, line)| line.method.name == name)
}

/// Whether it sums a posterior.
fn is_slow(line: &Estimator<Run>) -> bool {
    line.method.intervals[0] == Interval::Credible
}

impl TwoSamples {
    fn limits(
        &self,
        (place, line): Line,
        study: &TwoSample,
        task: &Task,
        seed: u64,
    ) -> Result<Limits> {
        let compute = || petersen::limits(line, study, task, seed);
        match task.interval_for(&line.method) {
            None | Some(Interval::Bootstrap) => compute(),
            Some(kind) => {
                let key = [
                    place as u64,
                    kind as u64,
                    task.level.share().to_bits(),
                    study.marked(),
                    study.caught(),
                    study.recaptured(),
                ];
                self.cache.get(&key, compute)
            }
        }
    }

    /// The figures of endless replicates, by summing over the number of recaptures.
    fn exact_figures(&self, line: Line, task: &Task) -> Option<Vec<(&'static str, f64)>> {
        let (marked, caught) = (self.work.sizes[0], self.work.sizes[1]);
        let urn = Hypergeometric {
            population: self.work.population as f64,
            marked: marked as f64,
            caught: caught as f64,
        };
        let ((fewest, most), reach) = (urn.support(), (10.0 * urn.variance().sqrt()).ceil() + 20.0);
        let low = (urn.mode() - reach).max(fewest);
        let high = (urn.mode() + reach).min(most);
        let are_few = high - low <= MAX_OUTCOMES.1;
        if high - low > MAX_OUTCOMES.0 || (is_slow(line.1) && !are_few) {
            return None;
        }
        let has_limits =
            are_few && task.wants_limits() && task.interval != Some(Interval::Bootstrap);
        let outcome = |count: u64| {
            task.monitor().check().ok()?;
            let study = TwoSample::trusted(marked, caught, count);
            let mut answer = Answer::of(line.1.run.value(&study));
            if has_limits {
                answer.limits = self.limits(line, &study, task, task.seed).ok()?;
            }
            Some((urn.ln_mass(count as f64).exp(), answer))
        };
        let outcomes: Option<Vec<_>> = (low as u64..=high as u64).map(outcome).collect();
        Some(exact::figures(&outcomes?, urn.population))
    }
}
