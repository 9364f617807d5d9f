//! The generator of series of samples.

use crate::definition::{
    Answer, Case, Draw, Estimand, Generator, Mechanism, Preset, RECOMMENDED, Scenario, Shortcut,
    Stress, fitted_size,
};
use crate::designs::schnabel::marking::{
    Breaches, Effort, Ending, Fieldwork, LimitsCache, POPULATION, THIN_TO_RICH, Totals,
    with_breaches,
};
use crate::designs::schnabel::{self, Census, ESTIMATORS, Run, Tuning};
use crate::interval::Limits;
use crate::method::Estimator;
use crate::numeric::random::Stream;
use crate::simulator::exact;
use crate::study::{MAX_COUNT, Series, Study};
use crate::task::Task;
use crate::{Error, Interval, Outcome, Result, Setting};

const MAX_SAMPLES: u64 = 10_000;

/// The most microseconds that are spent on a scenario's exact figures.
const EXACT_BUDGET: f64 = 3e6;

const KEYS: [Setting; 20] = with_breaches(&[
    POPULATION,
    Setting::whole(
        "samples",
        2,
        MAX_SAMPLES,
        "Samples, counting the first, which only marks",
    )
    .suggested("6"),
    Setting::reals(
        "sample-size",
        0.0,
        MAX_COUNT as f64,
        "Animals in a sample, or in each in turn",
    )
    .suggested("50"),
    Setting::reals(
        "marks-at-large",
        0.0,
        MAX_COUNT as f64,
        "Marks at large before each sample, if the samples do not mark",
    ),
    Setting::whole(
        "until-marked",
        1,
        MAX_COUNT,
        "Go on sampling until this many are marked",
    ),
]);

pub(super) static GENERATOR: Generator = Generator {
    keys: &KEYS,
    is_recognised: true,
    mechanism,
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
    cache: LimitsCache,
}

impl From<Fieldwork> for Samples {
    fn from(work: Fieldwork) -> Self {
        let cache = LimitsCache::default();
        Self { work, cache }
    }
}

fn mechanism(scenario: &Scenario) -> Result<Box<dyn Mechanism>> {
    let population = scenario.whole("population")?;
    let ending = match (
        scenario.has("until_marked"),
        scenario.has("until_recaptured"),
    ) {
        (false, false) => Ending::AsPlanned,
        (true, false) if !scenario.has("marks_at_large") => {
            let wanted = scenario.whole("until_marked")?;
            Fieldwork::check_sizes(population, "until_marked", &[wanted])?;
            Ending::Marks(wanted)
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

/// Three populations and two lengths of series, from about 3 expected recaptures to 300.
fn coverage() -> Vec<Case> {
    let mut cases = Vec::new();
    for population in [300.0, 5_000.0, 100_000.0] {
        for recaptures in THIN_TO_RICH.into_iter().filter(|&count| count < population) {
            for samples in [4, 12] {
                let pairs = (samples * (samples - 1) / 2) as f64;
                let size = f64::sqrt(population * recaptures / pairs).round() as u64;
                let name = format!("{samples} samples of {size} from {population}");
                cases.push(series(name, population as u64, samples, size));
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

impl Mechanism for Samples {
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

    fn extra_cost(&self, method: &str, task: &Task) -> f64 {
        let Some(line) = line(method) else {
            return 0.0;
        };
        let samples = self.work.extent().0;
        let estimate = samples
            * match line.method.name {
                "bayes" | "beta-binomial" | "zero-inflated" => 30.0,
                _ => 0.05,
            };
        let resamples =
            (task.replicates).map_or((2e5 / samples).clamp(200.0, 2e3), |size| size as f64);
        let limits = match task.interval_for(&line.method) {
            _ if !task.wants_limits() => 0.0,
            Some(Interval::Bootstrap) => resamples * (0.15 * samples + estimate),
            Some(Interval::Jackknife) => samples.min(500.0) * estimate,
            Some(Interval::Credible) => 1_000.0 + estimate,
            Some(Interval::Exact | Interval::MidP) if !self.recurs(line) => self.exact_cost(),
            _ => samples + 5.0 * estimate,
        };
        estimate + limits
    }

    fn figures(&self, method: &str, task: &Task, _: &Estimand) -> Vec<(&'static str, f64)> {
        let line = line(method).filter(|_| method == RECOMMENDED);
        line.and_then(|line| self.exact_figures(line, task))
            .unwrap_or_default()
    }

    fn shortcut(&self, method: &str, task: &Task) -> Result<Option<Shortcut<'_>>> {
        let Some(line) = line(method) else {
            return Ok(None);
        };
        let (tuning, wants_limits) = (*task.own::<Tuning>(), task.wants_limits());
        let task = task.clone();
        Ok(Some(Box::new(move |draw, answers| {
            if let Study::Series(series) = &draw.study {
                let census = Census::new(series.samples());
                answers[0] = Answer::of(line.run.value(&census, &tuning));
                if wants_limits {
                    answers[0].limits = self.limits(line, &census, &tuning, &task, draw.seed)?;
                }
            }
            Ok(())
        })))
    }
}

fn line(method: &str) -> Option<&'static Estimator<Run>> {
    let name = match method {
        RECOMMENDED => schnabel::RECOMMENDED,
        name => name,
    };
    ESTIMATORS.iter().find(|line| line.method.name == name)
}

impl Samples {
    /// Whether replicates often have the same limits.
    fn recurs(&self, line: &Estimator<Run>) -> bool {
        self.work.effort == Effort::FIXED && line.method.name == schnabel::RECOMMENDED
    }

    /// About how many microseconds one exact interval takes; past its limit another is used.
    fn exact_cost(&self) -> f64 {
        let (samples, caught) = self.work.extent();
        let recursion = 0.02 * caught * (self.work.recaptures().sqrt() + 2.0);
        5.0 * samples + if caught > 1e5 { 0.0 } else { recursion }
    }

    /// The figures of endless replicates, by summing over the total recaptures.
    fn exact_figures(
        &self,
        line: &Estimator<Run>,
        task: &Task,
    ) -> Option<Vec<(&'static str, f64)>> {
        let work = &self.work;
        let totals = Totals {
            population: work.population,
            sizes: work.sizes.clone(),
        };
        let is_summable = work.is_fixed()
            && work.marks.is_none()
            && work.ending == Ending::AsPlanned
            && task.interval.is_none_or(is_sufficient);
        let outcomes = 14.0 * totals.mean_and_sd().1 + 8.0;
        if !is_summable || 0.005 * totals.work() + outcomes * self.exact_cost() > EXACT_BUDGET {
            return None;
        }
        let (tuning, (first, chances)) = (Tuning::default(), totals.chances());
        let outcome = |(total, chance): (u64, f64)| {
            task.monitor().check().ok()?;
            let study = totals.study(total);
            let census = Census::new(&study);
            let mut answer = Answer::of(line.run.value(&census, &tuning));
            if task.wants_limits() {
                answer.limits = self.limits(line, &census, &tuning, task, task.seed).ok()?;
            }
            Some((chance, answer))
        };
        let likely = (first..).zip(chances).filter(|&(_, chance)| chance > 1e-9);
        let outcomes: Option<Vec<_>> = likely.map(outcome).collect();
        Some(exact::figures(&outcomes?, work.population as f64))
    }

    /// Exact limits are slow, but for given catches they depend on the total recaptures alone.
    fn limits(
        &self,
        line: &Estimator<Run>,
        census: &Census,
        tuning: &Tuning,
        task: &Task,
        seed: u64,
    ) -> Result<Limits> {
        let compute = || schnabel::limits(line, census, tuning, task, seed);
        let kind = match task.interval_for(&line.method) {
            Some(kind) if is_sufficient(kind) && self.recurs(line) && census.is_complete() => kind,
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
        self.cache.get(&key, compute)
    }
}

/// Whether its limits for given catches depend on the total recaptures alone.
fn is_sufficient(kind: Interval) -> bool {
    matches!(
        kind,
        Interval::Exact | Interval::MidP | Interval::Likelihood
    )
}
