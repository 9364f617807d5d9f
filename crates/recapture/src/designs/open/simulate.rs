//! Simulated open populations.
//!
//! Animals with the same history and catchability are followed together and split by binomial
//! draws, so the cost follows the animals caught and not the population.

use super::{Data, selection};
use crate::definition::{Case, Draw, Estimand, Generator, Mechanism, Scenario, Stress, vocabulary};
use crate::numeric::distributions::normal_quantile;
use crate::numeric::random::Stream;
use crate::numeric::special::{logistic, logit};
use crate::setting::Kind;
use crate::study::{Histories, Study};
use crate::task::Task;
use crate::{Error, Outcome, Quantity, Result, Setting};

/// A history is one word.
const MAX_OCCASIONS: u64 = 64;
const MAX_POPULATION: u64 = 1_000_000_000;
/// The most different histories that one study may be expected to have.
const MAX_HISTORIES: f64 = 2e6;
/// The classes of equal size that stand for a normal spread of catchability.
const CLASSES: usize = 10;
/// Roughly the microseconds that all the lines of a stress test may take together.
const STRESS_BUDGET: f64 = 4e6;

pub(super) static GENERATOR: Generator = Generator {
    keys: &[
        vocabulary::POPULATION
            .meaning("Animals on the first occasion")
            .taking(Kind::Whole(1, MAX_POPULATION))
            .or("300"),
        vocabulary::OCCASIONS
            .taking(Kind::Whole(3, MAX_OCCASIONS))
            .or("7"),
        vocabulary::CAPTURE.or("0.4"),
        Setting::reals("survival", 0.0, 1.0, "Chance of surviving a unit of time").or("0.7"),
        Setting::reals(
            "recruits",
            0.0,
            MAX_POPULATION as f64,
            "Mean arrivals in a step; if not given, they replace the deaths",
        ),
        Setting::reals("step-length", 1e-3, 1e3, "Time between occasions").or("1"),
        Setting::whole(
            "judged-occasion",
            1,
            MAX_OCCASIONS,
            "The occasion whose estimates are judged; if not given, the middle one",
        ),
        vocabulary::NOT_RELEASED,
        vocabulary::SPREAD.formerly(&["heterogeneity"]),
        vocabulary::TRAP_RESPONSE
            .meaning("Factor on the odds of capture once an animal is marked")
            .taking(Kind::Real(0.01, 100.0)),
        Setting::share(
            "transients",
            "Share of newly marked animals that leave at once",
        )
        .or("0"),
        vocabulary::TAG_LOSS.meaning("Share of tags lost in each step"),
        vocabulary::OVERLOOKED.meaning("Share of recaptures taken for new animals"),
    ],
    is_recognised: true,
    mechanism: |scenario| Ok(Box::new(Population::from_scenario(scenario)?)),
    replicates: 200,
    coverage: || {
        let sizes = |case: Case| case.set("population", "60,200,1000");
        let efforts = "0.3/0.5/0.35/0.25/0.45/0.3/0.4";
        let seasons = "0.8/0.6/0.75/0.65/0.85/0.7";
        vec![
            sizes(
                Case::grid()
                    .set("capture", "0.25,0.5")
                    .set("survival", "0.6,0.85"),
            ),
            sizes(Case::named("varying"))
                .set("capture", efforts)
                .set("survival", seasons),
            sizes(Case::named("varying-capture"))
                .set("capture", efforts)
                .set("survival", 0.75),
            sizes(Case::named("varying-survival")).set("survival", seasons),
        ]
    },
    coverage_replicates: 1_000,
    stress,
    presets: &[],
};

/// Ways in which the assumptions fail; each is defined by the key of its name.
#[derive(Debug, Clone, Copy, Default)]
struct Faults {
    heterogeneity: f64,
    /// The log of the key's value.
    trap_response: f64,
    transients: f64,
    tag_loss: f64,
    overlooked: f64,
}

#[derive(Debug, Clone)]
struct Population {
    size: u64,
    capture: Vec<f64>,
    /// For a unit of time.
    survival: Vec<f64>,
    recruits: Vec<f64>,
    lengths: Vec<f64>,
    not_released: f64,
    faults: Faults,
    /// From 0.
    judged: usize,
    /// A stress test leaves the recruits out, to be short.
    judges_recruits: bool,
}

/// The animals present on the judged occasion, and those that arrived in the step after it.
#[derive(Debug, Clone, Copy, Default)]
struct Census {
    size: u64,
    recruits: u64,
}

/// Tagged animals at large that share a history.
#[derive(Debug, Clone, Copy)]
struct Cohort {
    history: u64,
    count: u64,
}

impl Population {
    fn from_scenario(scenario: &Scenario) -> Result<Self> {
        let (size, occasions) = (scenario.whole("population")?, scenario.whole("occasions")?);
        let steps = occasions as usize - 1;
        let judged = match scenario.has("judged_occasion") {
            true => scenario.whole("judged_occasion")? as usize - 1,
            false => steps / 2,
        };
        if judged > steps {
            let message = format!("judged_occasion must be from 1 to {occasions}");
            return Err(Error::usage(message));
        }
        let mut population = Self {
            size,
            capture: scenario.each("capture", steps + 1, "occasion")?,
            survival: scenario.each("survival", steps, "step")?,
            recruits: Vec::new(),
            lengths: scenario.each("step_length", steps, "step")?,
            not_released: scenario.real("not_released")?,
            faults: Faults {
                heterogeneity: scenario.real("spread")?,
                trap_response: scenario.real("trap_response")?.ln(),
                transients: scenario.real("transients")?,
                tag_loss: scenario.real("tag_loss")?,
                overlooked: scenario.real("overlooked")?,
            },
            judged,
            judges_recruits: true,
        };
        population.recruits = match scenario.has("recruits") {
            true => scenario.each("recruits", steps, "step")?,
            false => population.recruits_for(&vec![size as f64; steps + 1]),
        };
        if population.histories() > MAX_HISTORIES {
            return Err(
                Error::usage("the study would have millions of different histories")
                    .with_remedy("Simulate a smaller population, or fewer occasions."),
            );
        }
        Ok(population)
    }

    /// The study as the recommended method estimates it. Where that has no estimate, the mean of
    /// the other occasions stands in.
    fn fitted(data: &Data, outcome: &Outcome) -> Result<Self> {
        let counts = data.summary.occasions();
        let capture = by_occasion(outcome, Quantity::Capture, counts.len())?;
        let capture: Vec<f64> = capture.iter().map(|p| p.clamp(0.001, 0.99)).collect();
        let survival = by_occasion(outcome, Quantity::Survival, data.lengths.len())?;
        let sizes = by_occasion(outcome, Quantity::Size, counts.len()).unwrap_or_else(|_| {
            let pairs = counts.iter().zip(&capture);
            pairs.map(|(row, capture)| row.caught / capture).collect()
        });
        let mut population = Self {
            size: sizes[0].round().max(1.0) as u64,
            capture,
            survival: survival.iter().map(|phi| phi.min(1.0)).collect(),
            recruits: Vec::new(),
            lengths: data.lengths.clone(),
            not_released: data.summary.total(|row| row.lost())
                / data.summary.total(|row| row.caught),
            faults: Faults::default(),
            judged: data.lengths.len() / 2,
            judges_recruits: false,
        };
        population.recruits = population.recruits_for(&sizes);
        Ok(population)
    }

    fn survival_over(&self, step: usize) -> f64 {
        self.survival[step].powf(self.lengths[step])
    }

    /// The arrivals that bring the population to these sizes, where arrivals can.
    fn recruits_for(&self, sizes: &[f64]) -> Vec<f64> {
        let arrivals = |(step, pair): (usize, &[f64])| {
            let kept = 1.0 - self.capture[step] * self.not_released;
            (pair[1] - pair[0] * kept * self.survival_over(step)).max(0.0)
        };
        sizes.windows(2).enumerate().map(arrivals).collect()
    }

    /// A rough bound on the number of different histories.
    fn histories(&self) -> f64 {
        let animals = self.size as f64 + self.recruits.iter().sum::<f64>();
        let caught = animals * self.capture.iter().sum::<f64>().min(1.0);
        caught.min(2_f64.powi(self.capture.len() as i32) * CLASSES as f64)
    }

    /// Follows one `share` of the population, whose log odds of capture differ by `shift`. Adds
    /// to `histories` and to `census`.
    fn follow(
        &self,
        mut unmarked: u64,
        (share, shift): (f64, f64),
        stream: &mut Stream,
        histories: &mut Histories,
        census: &mut Census,
    ) -> Result<()> {
        let mut cohorts: Vec<Cohort> = Vec::new();
        for occasion in 0..self.capture.len() {
            if occasion == self.judged {
                census.size += unmarked + cohorts.iter().map(|cohort| cohort.count).sum::<u64>();
            }
            self.sample(
                occasion,
                shift,
                &mut unmarked,
                &mut cohorts,
                stream,
                histories,
            )?;
            let Some(recruits) = self.recruits.get(occasion) else {
                break;
            };
            let survival = self.survival_over(occasion);
            unmarked = stream.binomial(unmarked, survival);
            let arrivals = stream.poisson(share * recruits);
            unmarked += arrivals;
            if occasion == self.judged {
                census.recruits += arrivals;
            }
            for cohort in &mut cohorts {
                let is_new = cohort.history == 1 << occasion;
                let stays = 1.0 - if is_new { self.faults.transients } else { 0.0 };
                let alive = stream.binomial(cohort.count, survival * stays);
                let untagged = stream.binomial(alive, self.faults.tag_loss);
                unmarked += untagged;
                cohort.finish(cohort.count - alive + untagged, 1.0, histories)?;
            }
            cohorts.retain(|cohort| cohort.count > 0);
        }
        for mut cohort in cohorts {
            cohort.finish(cohort.count, 1.0, histories)?;
        }
        Ok(())
    }

    fn sample(
        &self,
        occasion: usize,
        shift: f64,
        unmarked: &mut u64,
        cohorts: &mut Vec<Cohort>,
        stream: &mut Stream,
        histories: &mut Histories,
    ) -> Result<()> {
        let link = logit(self.capture[occasion]) + shift;
        let recapture = logistic(link + self.faults.trap_response);
        let mut new = stream.binomial(*unmarked, logistic(link));
        *unmarked -= new;
        let mut catch = Vec::new();
        for cohort in cohorts.iter_mut() {
            let caught = stream.binomial(cohort.count, recapture);
            let overlooked = stream.binomial(caught, self.faults.overlooked);
            cohort.finish(overlooked, 1.0, histories)?;
            cohort.count -= caught - overlooked;
            new += overlooked;
            catch.push((cohort.history, caught - overlooked));
        }
        for (earlier, count) in catch.into_iter().chain([(0, new)]) {
            let history = earlier | 1 << occasion;
            let mut cohort = Cohort { history, count };
            cohort.finish(stream.binomial(count, self.not_released), -1.0, histories)?;
            cohorts.push(cohort);
        }
        Ok(())
    }

    /// What is judged, with its true value.
    fn truths(&self, census: Census) -> Vec<(Estimand, f64)> {
        let at_judged = |quantity| Estimand::new(quantity).at(self.judged + 1);
        let mut truths = vec![(at_judged(Quantity::Size), census.size as f64)];
        if let Some(&survival) = self.survival.get(self.judged) {
            truths.push((at_judged(Quantity::Survival), survival));
        }
        if self.survival.iter().all(|&phi| phi == self.survival[0]) {
            truths.push((Estimand::new(Quantity::Survival), self.survival[0]));
        }
        if self.judges_recruits && self.judged < self.recruits.len() {
            truths.push((at_judged(Quantity::Recruits), census.recruits as f64));
        }
        truths
    }
}

impl Cohort {
    /// Records `count` of them, who are never identified again; `sign` is −1 if not released.
    fn finish(&mut self, count: u64, sign: f64, histories: &mut Histories) -> Result<()> {
        self.count -= count;
        match count {
            0 => Ok(()),
            _ => histories.push_bits(&[self.history], sign * count as f64),
        }
    }
}

impl Mechanism for Population {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let mut histories = Histories::new(self.capture.len())?;
        histories.set_intervals(self.lengths.clone())?;
        let classes = if self.faults.heterogeneity > 0.0 {
            CLASSES
        } else {
            1
        };
        let scores =
            (0..classes).map(|class| normal_quantile((class as f64 + 0.5) / classes as f64));
        let spread = (scores.clone().map(|z| z * z).sum::<f64>() / classes as f64).sqrt();
        let (mut left, mut census) = (self.size, Census::default());
        for (class, score) in scores.enumerate() {
            let members = stream.binomial(left, 1.0 / (classes - class) as f64);
            left -= members;
            let shift = self.faults.heterogeneity * score / spread.max(f64::EPSILON);
            let class = (1.0 / classes as f64, shift);
            self.follow(members, class, stream, &mut histories, &mut census)?;
        }
        let truths: Vec<f64> = self.truths(census).iter().map(|pair| pair.1).collect();
        draw.set(histories, &truths);
        Ok(())
    }

    fn cost(&self) -> f64 {
        let occasions = self.capture.len() as f64;
        100.0 * occasions * occasions + 0.1 * occasions * self.histories()
    }

    fn estimands(&self) -> Vec<Estimand> {
        self.truths(Census::default())
            .into_iter()
            .map(|pair| pair.0)
            .collect()
    }
}

/// The recommended method's estimates of `quantity` on each of `count` occasions.
fn by_occasion(outcome: &Outcome, quantity: Quantity, count: usize) -> Result<Vec<f64>> {
    let rows: Vec<(Option<usize>, f64)> = (outcome.estimates.iter())
        .filter(|row| row.method == outcome.recommended && row.quantity == quantity)
        .filter_map(|row| {
            Some((
                row.at.as_ref().and_then(|at| at.parse().ok()),
                row.estimate?,
            ))
        })
        .collect();
    if rows.is_empty() {
        let message = format!("there is no estimate of {} to simulate", quantity.label());
        return Err(Error::data(message));
    }
    let mean = rows.iter().map(|row| row.1).sum::<f64>() / rows.len() as f64;
    let at = |number| rows.iter().find(|row| row.0 == Some(number));
    Ok((1..=count)
        .map(|j| at(j).map_or(mean, |row| row.1))
        .collect())
}

fn stress(study: &Study, task: &Task, outcome: &Outcome) -> Result<Stress> {
    let data = Data::new(study, task)?;
    if data.lengths.len() >= MAX_OCCASIONS as usize {
        let message = format!("at most {MAX_OCCASIONS} occasions can be simulated");
        return Err(Error::data(message));
    }
    if selection::uses_covariates(task.own()) {
        let message = "simulated animals have no covariates for the formulas to use (try --by)";
        return Err(Error::data(message));
    }
    let fitted = Population::fitted(&data, outcome)?;
    if fitted.histories() > MAX_HISTORIES {
        return Err(Error::data("the study is too large to simulate"));
    }
    let with = |change: fn(&mut Faults)| {
        let mut broken = fitted.clone();
        change(&mut broken.faults);
        broken
    };
    let cases = [
        (
            "animals differ in catchability (sd 0.7 in log odds)",
            with(|f| f.heterogeneity = 0.7),
        ),
        (
            "marking doubles the odds of capture",
            with(|f| f.trap_response = 2_f64.ln()),
        ),
        (
            "marking halves the odds of capture",
            with(|f| f.trap_response = -2_f64.ln()),
        ),
        (
            "20% of newly marked animals are transients",
            with(|f| f.transients = 0.2),
        ),
        (
            "10% of tags are lost in each step",
            with(|f| f.tag_loss = 0.1),
        ),
        ("10% of marks are overlooked", with(|f| f.overlooked = 0.1)),
    ];
    let replicates = STRESS_BUDGET / (fitted.cost() * (cases.len() + 1) as f64);
    let stress = Stress::new((replicates as usize).clamp(20, 500), fitted.clone());
    let add = |stress: Stress, (condition, model)| stress.case(condition, model);
    Ok(cases.into_iter().fold(stress, add))
}
