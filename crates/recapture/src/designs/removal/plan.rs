//! How many passes a removal study needs.
//!
//! The precision of each number of passes is simulated with Carle and Strub's estimate, since
//! Zippin's variance is far too hopeful for the small catches of most sites.

use crate::analysis::Plan;
use crate::definition::{Goal, Planner};
use crate::designs::removal;
use crate::numeric::random::Stream;
use crate::options::number;
use crate::study::Passes;
use crate::{Cell, Error, Options, Result, Setting, Table, parallel, task, words};

const MAX_PASSES: u64 = 100;
const REPLICATES: usize = 4_000;
const MAX_REPLICATES: u64 = 200_000;

/// The replicates that share one study's memory.
const BATCH: usize = 64;

pub(super) static PLANNER: Planner = Planner {
    settings: &[
        Setting::new(
            "capture",
            "P",
            "Share of the animals that one pass catches, as 0.4 or 40%",
        )
        .usually("50%"),
        Setting::new(
            "passes",
            "K",
            "Number of passes, to see what precision they buy",
        ),
        task::SEED,
        Setting::new("replicates", "N", "Studies to simulate").usually("4000"),
    ],
    plan,
};

/// A population, and the means to simulate fishing it.
#[derive(Clone, Copy)]
struct Trial<'a> {
    population: u64,
    capture: f64,
    level: f64,
    seed: u64,
    replicates: usize,
    options: &'a Options,
}

impl Trial<'_> {
    /// Infinite if the catches too often fail to fall.
    fn precision(&self, passes: u64) -> Result<f64> {
        let template = Passes::new(&vec![0; passes as usize])?;
        let error = |study: &mut Passes, replicate: usize| {
            self.options.watcher().check()?;
            let mut stream = Stream::new(self.seed, replicate as u64);
            let mut left = self.population;
            for caught in study.catches_mut() {
                let taken = stream.binomial(left, self.capture);
                (*caught, left) = (taken as f64, left - taken);
            }
            let size = removal::usual_size(study).unwrap_or(f64::INFINITY);
            Ok((size / self.population as f64 - 1.0).abs())
        };
        let batches = parallel::try_map((0..self.replicates).step_by(BATCH), |first| {
            let mut study = template.clone();
            let batch = first..self.replicates.min(first + BATCH);
            batch.map(|number| error(&mut study, number)).collect()
        });
        let batches: Vec<Vec<f64>> = batches?;
        let mut errors = batches.concat();
        let rank = (self.level * self.replicates as f64).ceil() as usize;
        Ok(*errors
            .select_nth_unstable_by(rank.clamp(1, self.replicates) - 1, f64::total_cmp)
            .1)
    }

    fn fewest_passes(&self, wanted: f64) -> Result<u64> {
        for passes in 2..=MAX_PASSES {
            if self.precision(passes)? <= wanted {
                return Ok(passes);
            }
        }
        let wanted = words::percent(wanted);
        Err(Error::usage(format!(
            "even {MAX_PASSES} passes would not come within {wanted}"
        ))
        .with_remedy("Catch a larger share on each pass, or plan a petersen study."))
    }

    /// The precision of every number of passes near `passes`.
    fn curve(&self, passes: u64) -> Result<Table> {
        let table = Table::new("precision", ["effort", "precision", "caught"]);
        let mut table = table.shown("Precision by number of passes");
        for count in passes.saturating_sub(5).max(2)..=(passes + 2).max(5) {
            let caught = self.population as f64 * (1.0 - (1.0 - self.capture).powf(count as f64));
            table.push([count as f64, self.precision(count)?, caught.round()].map(Cell::from));
        }
        Ok(table)
    }

    /// The precision of `passes` if either guess is off.
    fn wrong_guesses(&self, goal: &Goal, passes: u64) -> Result<[Table; 2]> {
        let mut sizes =
            Table::new("guess", ["population", "precision"]).shown("If the guess is off");
        for population in goal.wrong_guesses() {
            let precision = Self {
                population,
                ..*self
            }
            .precision(passes)?;
            sizes.push([population.into(), precision.into()]);
        }
        let chances = Table::new("capture", ["capture", "precision"]);
        let mut chances = chances.shown("If a pass catches another share");
        for capture in [0.75, 1.0, 1.25].map(|factor| factor * self.capture) {
            if capture <= 1.0 {
                let precision = Self { capture, ..*self }.precision(passes)?;
                chances.push([capture, precision].map(Cell::from));
            }
        }
        Ok([sizes, chances])
    }
}

fn plan(goal: &Goal, options: &Options) -> Result<Plan> {
    let share = |text: &str| number(text).filter(|share| (0.001..=1.0).contains(share));
    let capture = options.parse("capture", "from 0.1% to 100%, written as 0.4 or 40%", share)?;
    let replicates = options.whole("replicates", 1..=MAX_REPLICATES)?;
    let trial = Trial {
        population: goal.population,
        capture: capture.unwrap_or(0.5),
        level: goal.level.share(),
        seed: task::seed(options)?,
        replicates: replicates.map_or(REPLICATES, |count| count as usize),
        options,
    };
    let passes = match options.whole("passes", 2..=MAX_PASSES)? {
        Some(passes) => passes,
        None => trial.fewest_passes(goal.wanted("--passes")?)?,
    };
    let each = words::percent(trial.capture);
    let answer = format!("Make {passes} passes, each catching {each} of the animals left.");
    let mut plan = goal.plan(answer, passes as f64, "passes");
    plan.precision = Some(trial.precision(passes)?).filter(|precision| precision.is_finite());
    plan.figures.insert("passes".to_owned(), passes as f64);
    plan.figures.insert("capture".to_owned(), trial.capture);
    plan.tables.push(trial.curve(passes)?);
    plan.tables.extend(trial.wrong_guesses(goal, passes)?);
    if capture.is_none() {
        let note = "A pass is taken to catch half the animals. Give your own guess with --capture.";
        plan.notes.push(note.to_owned());
    }
    if passes == 2 {
        let note = "Two passes cannot show whether catchability changed. A third can.";
        plan.notes.push(note.to_owned());
    }
    Ok(plan)
}
