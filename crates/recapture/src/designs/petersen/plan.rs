//! How many to mark, and how many to catch afterwards.

use crate::analysis::Plan;
use crate::definition::{Goal, Planner};
use crate::designs::petersen::{ESTIMATORS, RECOMMENDED};
use crate::designs::schnabel::marking::Totals;
use crate::designs::schnabel::plan::marking::{self, CATCH_COST};
use crate::designs::schnabel::plan::precision::{
    PlannedStudy, Verdict, least, least_under, stride,
};
use crate::numeric::roots;
use crate::study::TwoSample;
use crate::{Monitor, Options, Result, Setting, words};

const ESTIMATES: &[&str] = &["chapman", "petersen", "integer-mle", "bailey"];

/// How many numbers to mark in a row must come nowhere close before the search gives up on a side.
const PATIENCE: u32 = 3;

pub(super) static PLANNER: Planner = Planner {
    settings: &[
        Setting::new("marked", "N", "Animals to mark, if that is settled"),
        Setting::new(
            "caught",
            "N",
            "Animals in the second sample, if that is settled",
        ),
        Setting::new(
            "mark-cost",
            "COST",
            "Cost of catching and marking one animal",
        )
        .usually("1"),
        CATCH_COST,
        Setting::new("estimator", "NAME", "The estimate that will be used")
            .usually("chapman")
            .one_of(ESTIMATES),
    ],
    plan,
};

struct Search<'a> {
    goal: &'a Goal,
    precision: f64,
    estimate: &'a dyn Fn(&Totals, u64) -> f64,
    monitor: &'a Monitor,
}

impl Search<'_> {
    fn verdict(&self, marked: u64, caught: u64) -> Verdict {
        let (population, sizes) = (self.goal.population, vec![marked, caught]);
        PlannedStudy::new(Totals { population, sizes }, self.estimate)
            .verdict(self.precision, self.goal.level.share())
    }

    /// The least size that is enough. Taking the whole population always is.
    fn least(&self, verdict: impl Fn(u64) -> Verdict) -> Result<u64> {
        let population = self.goal.population;
        let found = least((1, population), population.isqrt(), self.monitor, verdict)?;
        Ok(found.unwrap_or(population))
    }

    /// The pair that is enough for the least cost. Neither sample takes over half the population
    /// unless equal ones must, since "mark nearly all and catch one" works only if the guess is right.
    fn cheapest(&self, [mark_cost, catch_cost]: [f64; 2]) -> Result<(u64, u64)> {
        let cost =
            |(marked, caught): (u64, u64)| mark_cost * marked as f64 + catch_cost * caught as f64;
        let even = self.least(|size| self.verdict(size, size))?;
        let most = even.max(self.goal.population / 2);
        let start = self.near_best(even, most, mark_cost / catch_cost);
        let caught = least((1, most), even, self.monitor, |size| {
            self.verdict(start, size)
        })?;
        let first = caught.map(|caught| (start, caught));
        let mut best = first
            .filter(|&pair| cost(pair) < cost((even, even)))
            .unwrap_or((even, even));
        // Outwards from the start, both ways in turn, until nothing cheaper comes close.
        let mut fronts = vec![(start, true, 0), (start - 1, false, 0)];
        while !fronts.is_empty() {
            let (marked, is_rising, misses) = fronts.remove(0);
            if !(1..=most).contains(&marked) || misses == PATIENCE {
                continue;
            }
            let affordable = ((cost(best) - cost((marked, 0))) / catch_cost) as u64;
            let verdict = |size| self.verdict(marked, size);
            let (caught, is_close) = least_under(1, affordable.min(most), self.monitor, verdict)?;
            best = (caught.map(|caught| (marked, caught)))
                .filter(|&pair| cost(pair) < cost(best))
                .unwrap_or(best);
            let has_hope = is_close || (is_rising && affordable > most);
            let next = match is_rising {
                true => marked + stride(marked),
                false => marked - stride(marked),
            };
            fronts.push((next, is_rising, if has_hope { 0 } else { misses + 1 }));
        }
        Ok(best)
    }

    /// About the cheapest number to mark. Precision depends on little but the product of the odds
    /// of being in each sample.
    fn near_best(&self, even: u64, most: u64, cost_ratio: f64) -> u64 {
        if even == most {
            return even;
        }
        let population = self.goal.population as f64;
        let odds = |size: f64| size / (population - size);
        let partner = |size: f64| population / (1.0 + odds(size) / odds(even as f64).powi(2));
        let saving = |marked: f64| -(cost_ratio * marked + partner(marked));
        let best = roots::maximum(saving, partner(most as f64), most as f64, 0.01).0;
        (best.round() as u64).clamp(1, most)
    }
}

fn plan(goal: &Goal, options: &Options) -> Result<Plan> {
    let name = options
        .choice("estimator", ESTIMATES)?
        .unwrap_or(RECOMMENDED);
    let line = ESTIMATORS.iter().find(|line| line.method.name == name);
    let run = &line.unwrap_or(&ESTIMATORS[0]).run;
    let estimate = |totals: &Totals, recaptured: u64| {
        let study = TwoSample::trusted(totals.sizes[0], totals.sizes[1], recaptured);
        run.value(&study).extended().unwrap_or(f64::NAN)
    };
    let given = [
        marking::cost(options, "mark-cost")?,
        marking::cost(options, "catch-cost")?,
    ];
    let costs = given.map(|cost| cost.unwrap_or(1.0));
    let search = goal
        .wanted("--marked and --caught")
        .map(|precision| Search {
            goal,
            precision,
            estimate: &estimate,
            monitor: options.watcher(),
        });
    let (marked, caught) = match (
        marking::size(goal, options, "marked")?,
        marking::size(goal, options, "caught")?,
        search,
    ) {
        (Some(marked), Some(caught), _) => (marked, caught),
        (_, _, Err(error)) => return Err(error),
        (Some(marked), None, Ok(search)) => {
            (marked, search.least(|size| search.verdict(marked, size))?)
        }
        (None, Some(caught), Ok(search)) => {
            (search.least(|size| search.verdict(size, caught))?, caught)
        }
        (None, None, Ok(search)) => search.cheapest(costs)?,
    };
    let answer = format!(
        "Mark {}, then catch {}.",
        words::counted(marked, "animal"),
        words::count(caught)
    );
    let sizes = (&[marked, caught][..], &["marked", "caught"][..]);
    let mut plan = marking::report(goal, answer, sizes, &estimate);
    if given != [None; 2] {
        let cost = costs[0] * marked as f64 + costs[1] * caught as f64;
        plan.figures.insert("cost".to_owned(), cost);
    }
    Ok(plan)
}
