//! How many samples a series needs, and of what size, for the maximum likelihood estimate.

pub(crate) mod marking;
pub(crate) mod precision;

use crate::analysis::Plan;
use crate::definition::{Goal, Planner};
use crate::designs::schnabel::marking::Totals;
use crate::designs::schnabel::{Census, likelihood};
use crate::numeric::roots;
use crate::{Cell, Error, Monitor, Options, Result, Setting, Table, words};
use marking::CATCH_COST;
use precision::{PlannedStudy, Verdict, least};

const MAX_SAMPLES: u64 = 1_000;
const USUAL_SAMPLES: u64 = 5;

/// The lengths of series that are shown beside the planned one.
const ALTERNATIVES: [u64; 5] = [2, 3, 5, 10, 20];

pub(super) static PLANNER: Planner = Planner {
    settings: &[
        Setting::new(
            "samples",
            "K",
            "Number of samples, counting the first, if that is settled",
        ),
        Setting::new(
            "sample-size",
            "N",
            "Animals in each sample, if that is settled",
        ),
        Setting::new(
            "sample-cost",
            "COST",
            "Cost of taking a sample, whatever its size; finds the cheapest number of samples",
        ),
        CATCH_COST,
    ],
    plan,
};

fn estimate(totals: &Totals, recaptured: u64) -> f64 {
    likelihood::maximum(&Census::new(&totals.study(recaptured)))
}

struct Search<'a> {
    goal: &'a Goal,
    precision: f64,
    monitor: &'a Monitor,
}

impl Search<'_> {
    fn totals(&self, samples: u64, size: u64) -> Totals {
        let (population, sizes) = (self.goal.population, vec![size; samples as usize]);
        Totals { population, sizes }
    }

    fn verdict(&self, samples: u64, size: u64) -> Verdict {
        PlannedStudy::new(self.totals(samples, size), &estimate)
            .verdict(self.precision, self.goal.level.share())
    }

    /// Nearly the least of `range` that is enough, where `totals` gives the study of each.
    fn guess(&self, (floor, ceiling): (u64, u64), totals: impl Fn(u64) -> Totals) -> u64 {
        let will_do = |value: f64| {
            value >= ceiling as f64
                || PlannedStudy::rough(totals(value as u64), &estimate).chance(self.precision)
                    >= self.goal.level.share()
        };
        roots::first_whole(will_do, floor as f64, floor as f64)
            .map_or(ceiling, |value| value as u64)
    }

    fn rough_size(&self, samples: u64) -> u64 {
        self.guess((1, self.goal.population), |size| self.totals(samples, size))
    }

    /// Taking the whole population is always enough.
    fn size(&self, samples: u64) -> Result<u64> {
        let (range, guess) = ((1, self.goal.population), self.rough_size(samples));
        let found = least(range, guess, self.monitor, |size| {
            self.verdict(samples, size)
        })?;
        Ok(found.unwrap_or(self.goal.population))
    }

    fn samples(&self, size: u64) -> Result<u64> {
        let range = (2, MAX_SAMPLES);
        let guess = self.guess(range, |samples| self.totals(samples, size));
        let found = least(range, guess, self.monitor, |samples| {
            self.verdict(samples, size)
        })?;
        found.ok_or_else(|| {
            Error::usage(format!(
                "even {} samples of {} would not come within {}",
                words::count(MAX_SAMPLES),
                words::count(size),
                words::percent(self.precision)
            ))
            .with_remedy("Take larger samples, or give --samples to find their size.")
        })
    }

    /// The length of series that costs least. Each further sample saves fewer animals than the last,
    /// so the search ends once a few longer series in a row have saved nothing.
    fn cheapest(&self, cost: impl Fn(u64, u64) -> f64) -> Result<(u64, u64)> {
        let mut best = (2, self.size(2)?);
        let (mut samples, mut misses) = (3, 0);
        while samples <= MAX_SAMPLES && misses < 4 {
            let tried = (samples, self.size(samples)?);
            misses += 1;
            if cost(tried.0, tried.1) < cost(best.0, best.1) {
                (best, misses) = (tried, 0);
            }
            samples += samples.div_ceil(12);
        }
        Ok(best)
    }

    fn alternatives(&self, planned: (u64, u64)) -> Result<Table> {
        let table = Table::new("samples", ["samples", "sample_size", "effort"]);
        let mut table = table.shown("Other ways to the same precision");
        let mut ways = vec![planned];
        for samples in ALTERNATIVES.into_iter().filter(|&count| count != planned.0) {
            ways.push((samples, self.size(samples)?));
        }
        ways.sort_unstable();
        for (samples, size) in ways {
            table.push([samples, size, samples * size].map(Cell::from));
        }
        Ok(table)
    }
}

fn plan(goal: &Goal, options: &Options) -> Result<Plan> {
    let sample_cost = marking::cost(options, "sample-cost")?;
    let catch_cost = marking::cost(options, "catch-cost")?;
    let cost = |samples: u64, size: u64| {
        samples as f64 * (sample_cost.unwrap_or(0.0) + catch_cost.unwrap_or(1.0) * size as f64)
    };
    let given = (
        options.whole("samples", 2..=MAX_SAMPLES)?,
        marking::size(goal, options, "sample-size")?,
    );
    let mut alternatives = None;
    let (samples, size) = if let (Some(samples), Some(size)) = given {
        (samples, size)
    } else {
        let search = Search {
            goal,
            precision: goal.wanted("--samples and --sample-size")?,
            monitor: options.watcher(),
        };
        let planned = match given {
            (Some(samples), _) => (samples, search.size(samples)?),
            (_, Some(size)) => (search.samples(size)?, size),
            _ if sample_cost.is_some() => search.cheapest(cost)?,
            _ => (USUAL_SAMPLES, search.size(USUAL_SAMPLES)?),
        };
        alternatives = Some(search.alternatives(planned)?);
        planned
    };
    let answer = format!(
        "Take {} of {}, and mark all that have no mark.",
        words::counted(samples, "sample"),
        words::counted(size, "animal")
    );
    let sizes = vec![size; samples as usize];
    let mut plan = marking::report(goal, answer, (&sizes, &["sample_size"]), &estimate);
    plan.figures.insert("samples".to_owned(), samples as f64);
    if sample_cost.or(catch_cost).is_some() {
        plan.figures.insert("cost".to_owned(), cost(samples, size));
    }
    plan.tables.extend(alternatives);
    Ok(plan)
}
