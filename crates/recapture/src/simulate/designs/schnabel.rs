//! The generator of series of samples.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::interval::Limits;
use crate::method::Estimator;
use crate::numeric::random::Stream;
use crate::schnabel::{self, Census, ESTIMATORS, Run, Tuning};
use crate::simulate::marking::{Breaches, Effort, Ending, Fieldwork, POPULATION, with_breaches};
use crate::simulate::{
    Answer, Case, Draw, Generator, Key, Model, Preset, Scenario, Shortcut, Stress, fitted_size,
};
use crate::study::{MAX_COUNT, Series, Study};
use crate::task::Task;
use crate::{Error, Interval, Outcome, Result};

const MAX_SAMPLES: u64 = 10_000;

/// How many counts the remembered limits may hold together.
const MAX_REMEMBERED: usize = 500_000;

const KEYS: [Key; 20] = with_breaches(&[
    POPULATION,
    Key::whole(
        "samples",
        2,
        MAX_SAMPLES,
        "Samples, counting the first, which only marks",
    ),
    Key::reals(
        "sample_size",
        0.0,
        MAX_COUNT as f64,
        "Animals in a sample, or in each in turn",
    ),
    Key::reals(
        "marks_at_large",
        0.0,
        MAX_COUNT as f64,
        "Marks at large before each sample, if the samples do not mark",
    ),
    Key::whole(
        "until_marked",
        1,
        MAX_COUNT,
        "Go on sampling until this many are marked",
    ),
]);

pub(super) static GENERATOR: Generator = Generator {
    keys: &KEYS,
    model,
    replicates: 1_000,
    presets: &[Preset {
        name: "schnabel-1938",
        about: "Qin's three lakes after Schnabel (1938), with fixed and Poisson samples",
        methods: "schnabel-series:terms=3,schnabel-series,schnabel-series:terms=7,schnabel-bound,\
                  schnabel,min-chi-square,hypergeometric-mle,binomial-mle,poisson-gamma",
        replicates: 1_000,
        cases: lakes,
    }],
    coverage,
    coverage_replicates: 2_000,
    stress,
};

struct Samples {
    work: Fieldwork,
    /// Exact limits by the kind and level of interval, the total recaptures, and the catches.
    remembered: Mutex<FxHashMap<Vec<u64>, Limits>>,
}

impl From<Fieldwork> for Samples {
    fn from(work: Fieldwork) -> Self {
        let remembered = Mutex::default();
        Self { work, remembered }
    }
}

fn model(scenario: &Scenario) -> Result<Box<dyn Model>> {
    let population = scenario.whole("population")?;
    let ending = match (
        scenario.has("until_marked"),
        scenario.has("until_recaptured"),
    ) {
        (false, false) => Ending::AsPlanned,
        (true, false) if !scenario.has("marks_at_large") => {
            Ending::Marks(scenario.whole("until_marked")?)
        }
        (false, true) => Ending::Recaptures(scenario.whole("until_recaptured")?),
        _ => {
            return Err(Error::usage(
                "until_marked cannot go with until_recaptured or marks_at_large",
            )
            .with_remedy("Leave one of them out."));
        }
    };
    let samples = match (
        scenario.has("samples"),
        scenario.reals("sample_size")?.len() as u64,
    ) {
        (false, listed @ 2..=MAX_SAMPLES) => listed,
        (false, _) if ending != Ending::AsPlanned => MAX_SAMPLES,
        _ => scenario.whole("samples")?,
    };
    let counts = |key: &str| -> Result<Vec<u64>> {
        let numbers = scenario.each(key, samples as usize, "sample")?;
        if let Some(number) = numbers.iter().find(|number| number.fract() != 0.0) {
            return Err(Error::usage(format!(
                "{key} must be whole numbers, not {number}"
            )));
        }
        let counts: Vec<u64> = numbers.iter().map(|&number| number as u64).collect();
        Fieldwork::check_sizes(population, key, &counts).map(|()| counts)
    };
    Ok(Box::new(Samples::from(Fieldwork {
        population,
        sizes: counts("sample_size")?,
        marks: scenario
            .has("marks_at_large")
            .then(|| counts("marks_at_large"))
            .transpose()?,
        effort: Effort::new(scenario)?,
        ending,
        breaches: Breaches::new(scenario)?,
    })))
}

fn series(name: String, population: u64, samples: u64, size: u64) -> Case {
    let case = Case::named(name).set("population", population);
    case.set("samples", samples).set("sample_size", size)
}

/// Qin's scenarios. She gave no intervals, so the slow resampled ones are left out.
fn lakes() -> Vec<Case> {
    let lakes = [
        ("I", 1_300_542, 80, 200),
        ("II", 15_344, 40, 250),
        ("III", 1_872, 15, 150),
    ];
    let both = |(lake, population, samples, size)| {
        ["fixed", "poisson"].map(|sampling| {
            let case = series(format!("{lake}-{sampling}"), population, samples, size);
            case.set("sampling", sampling).set("bootstrap", 0)
        })
    };
    lakes.into_iter().flat_map(both).collect()
}

/// Three populations and two lengths of series, from about 3 expected recaptures to 100.
fn coverage() -> Vec<Case> {
    let mut cases = Vec::new();
    for population in [300, 5_000, 100_000] {
        for recaptures in [3, 7, 20, 100] {
            for samples in [4, 12] {
                let pairs = samples * (samples - 1) / 2;
                let size = ((population * recaptures) as f64 / pairs as f64)
                    .sqrt()
                    .round() as u64;
                let name = format!("{samples} samples of {size} from {population}");
                cases.push(series(name, population, samples, size));
            }
        }
    }
    cases
}

fn stress(study: &Study, task: &Task, outcome: &Outcome) -> Result<Stress> {
    let series = schnabel::series_of(study)?;
    let (samples, census) = (series.samples(), Census::new(series.samples()));
    if census.recaptured == 0.0 {
        return Err(Error::data(
            "with no recaptures there is no size at which to simulate",
        ));
    }
    let mut work = Fieldwork::new(
        fitted_size(outcome)?,
        samples.iter().map(|one| one.caught()).collect(),
    );
    if samples
        .windows(2)
        .any(|pair| pair[1].marked() != pair[0].seen())
    {
        work.marks = Some(samples.iter().map(|one| one.marked()).collect());
    } else if samples[0].marked() > 0 {
        work.sizes.insert(0, samples[0].marked());
    }
    let intervals =
        work.sizes.len() - usize::from(work.marks.is_none() || samples[0].marked() == 0);
    let replicates = (30_000 / samples.len()).clamp(100, 2_000);
    let stress = Breaches::stress(replicates, intervals, |breaches| {
        Samples::from(Fieldwork {
            breaches,
            ..work.clone()
        })
    });
    // The exact interval costs about the catch times the root of the recaptures.
    let is_slow =
        census.caught * census.recaptured.sqrt() > 2e4 && schnabel::exact::applies(&census);
    let is_exact = outcome
        .population()
        .is_some_and(|row| row.interval == Some(Interval::Exact));
    let can_swap = is_exact && task.interval.is_none();
    Ok(if is_slow && can_swap {
        stress.with_interval(Interval::Likelihood)
    } else {
        stress
    })
}

impl Model for Samples {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        draw.set_truths(&[self.work.population as f64]);
        if let Study::Series(series) = &mut draw.study {
            return self.work.run(stream, series.samples_mut());
        }
        draw.study = Series::default().into();
        self.draw(stream, draw)
    }

    fn cost(&self) -> f64 {
        self.work.cost() + 0.2 * self.work.extent().0
    }

    fn shortcut(&self, method: &str, task: &Task) -> Result<Option<Shortcut<'_>>> {
        let Some(line) = ESTIMATORS.iter().find(|line| line.method.name == method) else {
            return Ok(None);
        };
        let (tuning, wants_limits) = (Tuning::from_options(&task.options)?, task.wants_limits());
        let task = task.clone();
        Ok(Some(Box::new(move |draw, answers| {
            if let Study::Series(series) = &draw.study {
                let census = Census::new(series.samples());
                answers[0] = Answer::new(line.run.size(&census, &tuning), Limits::NONE);
                if wants_limits {
                    answers[0].limits = self.limits(line, &census, &tuning, &task, draw.seed)?;
                }
            }
            Ok(())
        })))
    }
}

impl Samples {
    /// Exact limits are slow, but for given catches they depend on the total recaptures alone.
    fn limits(
        &self,
        line: &Estimator<Run>,
        census: &Census,
        tuning: &Tuning,
        task: &Task,
        seed: u64,
    ) -> Result<Limits> {
        let compute = || Ok(schnabel::limits(line, census, tuning, task, seed)?.1);
        let recurs = self.work.effort == Effort::FIXED && line.method.name == schnabel::RECOMMENDED;
        let kind = match task.interval_for(&line.method) {
            Some(kind @ (Interval::Exact | Interval::MidP | Interval::Likelihood))
                if recurs && census.is_complete() =>
            {
                kind
            }
            _ => return compute(),
        };
        let first = census
            .informative()
            .next()
            .map_or(0, |first| first.marked());
        let mut key = vec![
            kind as u64,
            task.level.share().to_bits(),
            census.recaptured as u64,
            first,
        ];
        key.extend(census.informative().map(|sample| sample.caught()));
        let remembered = || {
            self.remembered
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(&limits) = remembered().get(&key) {
            return Ok(limits);
        }
        let limits = compute()?;
        let mut remembered = remembered();
        if remembered.len() * key.len() < MAX_REMEMBERED {
            remembered.insert(key, limits);
        }
        Ok(limits)
    }
}
