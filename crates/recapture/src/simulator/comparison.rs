//! One mechanism and the methods that are tried on it: replicates in, answers out.

use std::ops::Range;

use super::grid::Point;
use crate::definition::{Answer, Definition, Draw, Estimand, Mechanism, RECOMMENDED, Shortcut};
use crate::numeric::random::Stream;
use crate::task::{Detail, Task};
use crate::{
    Error, ErrorKind, Interval, Method, Monitor, Options, Outcome, Result, Setting, parallel,
};

/// About how many answers are held at once, unless that would leave threads idle.
const ANSWERS_AT_ONCE: usize = 1 << 18;

const MAX_BOOTSTRAP: u64 = 1_000_000;

/// A method with its options.
pub(super) struct Variant {
    /// What its rows are called: `schnabel-series:terms=3`.
    pub label: String,
    /// A name from the design's table, or [`RECOMMENDED`].
    pub method: &'static str,
    pub task: Task,
}

pub(super) struct Comparison<'a> {
    pub definition: &'a Definition,
    pub mechanism: &'a dyn Mechanism,
    pub estimands: Vec<Estimand>,
    pub variants: Vec<Variant>,
    seed: u64,
    monitor: Monitor,
}

/// The answers of some consecutive replicates.
pub(super) struct Batch {
    /// The replicates' numbers, from 0.
    pub numbers: Range<u64>,
    /// By replicate, then estimand.
    truths: Vec<f64>,
    /// By replicate, then variant, then estimand.
    answers: Vec<Answer>,
    estimands: usize,
    columns: usize,
}

impl Batch {
    /// Each replicate's truth and answer, for one variant and estimand.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (f64, &Answer)> + Clone {
        let truths = self.truths[column % self.estimands..]
            .iter()
            .step_by(self.estimands);
        truths
            .copied()
            .zip(self.answers[column..].iter().step_by(self.columns))
    }
}

/// A way to the answers of one or more variants, given by their positions.
enum Route<'a> {
    Short(usize, Shortcut<'a>),
    Analysis(Vec<usize>, Box<Task>),
}

impl Variant {
    /// `task` narrowed to `method`, and marked as that of a replicate.
    pub fn new(label: &str, method: &'static str, mut task: Task, wants_limits: bool) -> Self {
        if method != RECOMMENDED {
            (task.methods, task.methods_chosen) = (vec![method], true);
        }
        task.detail = if wants_limits {
            Detail::Limits
        } else {
            Detail::Estimates
        };
        let label = label.to_owned();
        Self {
            label,
            method,
            task,
        }
    }

    /// Those that one item of `--method` stands for: none named, `all`, or `NAME:OPTION=VALUE`.
    fn named(definition: &Definition, item: &str, options: &Options) -> Result<Vec<Self>> {
        let (name, own) = item.split_at(item.find(':').unwrap_or(item.len()));
        let settings = definition.settings;
        let wants_limits = !options
            .get("interval")
            .is_some_and(|kind| kind.eq_ignore_ascii_case("none"));
        let mut passed = options.clone().retain(|name| {
            let is_shared =
                matches!(name, "level" | "seed") || (name == "interval" && wants_limits);
            let is_among = |settings: &[Setting]| settings.iter().any(|one| one.is_called(name));
            // A key of the generator describes the truth, which the estimators are not told.
            is_shared || (is_among(settings) && !is_among(definition.generator.keys))
        });
        for option in own.split(':').skip(1) {
            let (name, value) = option.split_once('=').unwrap_or((option, "true"));
            passed = passed.set(name.trim(), value);
        }
        let is_recommended = name.eq_ignore_ascii_case(RECOMMENDED);
        let named = if is_recommended {
            passed
        } else {
            passed.set("method", name)
        };
        let mut task = definition.task(&named)?;
        let bootstrap = options.whole("bootstrap", 0..=MAX_BOOTSTRAP)?;
        task.replicates = bootstrap.filter(|&size| size > 0).map(|size| size as usize);
        let is_left_out = |name: &str| {
            let needs_one = |method: &Method| {
                method.name == name && task.interval_for(method) == Some(Interval::Bootstrap)
            };
            bootstrap == Some(0)
                && task.interval != Some(Interval::Bootstrap)
                && (definition.methods)().iter().any(needs_one)
        };
        let methods = if is_recommended {
            vec![RECOMMENDED]
        } else {
            task.methods.clone()
        };
        let variant = |method| {
            Self::new(
                &format!("{method}{own}"),
                method,
                task.clone(),
                wants_limits && !is_left_out(method),
            )
        };
        Ok(methods.into_iter().map(variant).collect())
    }

    /// Whether one call of `analyse` can serve both.
    fn shares_with(&self, other: &Self) -> bool {
        let options = |variant: &Self| variant.label[variant.method.len()..].to_owned();
        ![self.method, other.method].contains(&RECOMMENDED)
            && options(self) == options(other)
            && self.task.wants_limits() == other.task.wants_limits()
    }
}

impl<'a> Comparison<'a> {
    pub fn new(
        definition: &'a Definition,
        mechanism: &'a dyn Mechanism,
        variants: Vec<Variant>,
        seed: u64,
        monitor: &Monitor,
    ) -> Self {
        Self {
            definition,
            mechanism,
            estimands: mechanism.estimands(),
            variants,
            seed,
            monitor: monitor.clone(),
        }
    }

    /// The methods that a scenario names, or else its design's usual ones.
    pub fn of(point: &'a Point, seed: u64) -> Result<Self> {
        let options = point.scenario.options();
        let mut items = options.list("method");
        if items.is_empty() {
            items.push("");
        }
        let mut variants: Vec<Variant> = Vec::new();
        for item in items {
            for variant in Variant::named(point.definition, item, options)? {
                if variants
                    .iter()
                    .all(|earlier| earlier.label != variant.label)
                {
                    variants.push(variant);
                }
            }
        }
        Ok(Self::new(
            point.definition,
            point.mechanism.as_ref(),
            variants,
            seed,
            options.watcher(),
        ))
    }

    /// Roughly how many microseconds one replicate takes.
    pub fn cost(&self) -> f64 {
        let extra = |one: &Variant| self.mechanism.extra_cost(one.method, &one.task);
        self.mechanism.cost() + self.variants.iter().map(extra).sum::<f64>()
    }

    /// The number of answers in a replicate.
    pub fn columns(&self) -> usize {
        self.variants.len() * self.estimands.len()
    }

    /// The variant and the estimand of a column.
    pub fn heading(&self, column: usize) -> (&Variant, &Estimand) {
        let estimands = self.estimands.len();
        (
            &self.variants[column / estimands],
            &self.estimands[column % estimands],
        )
    }

    /// Runs the replicates in parallel. `digest` sees each batch on the thread that made it, and
    /// `gather` sees the digests in order. Batches do not depend on the number of threads, so
    /// neither do sums over them.
    pub fn run<T: Send>(
        &self,
        numbers: Range<u64>,
        digest: impl Fn(Batch) -> T + Sync,
        mut gather: impl FnMut(T),
    ) -> Result<()> {
        let columns = self.columns().max(1);
        let size = ((numbers.end - numbers.start) as usize / 128)
            .min(4_096 / columns)
            .clamp(1, 1_024);
        let at_once = (ANSWERS_AT_ONCE / (size * columns)).max(4 * parallel::threads());
        let mut starts = numbers.clone().step_by(size);
        loop {
            let wave: Vec<u64> = starts.by_ref().take(at_once).collect();
            if wave.is_empty() {
                return Ok(());
            }
            let digests = parallel::map(wave, |start| {
                let numbers = start..numbers.end.min(start + size as u64);
                self.batch(numbers).map(&digest)
            });
            for digest in digests {
                gather(digest?);
            }
        }
    }

    fn batch(&self, numbers: Range<u64>) -> Result<Batch> {
        let (count, estimands, columns) = (
            (numbers.end - numbers.start) as usize,
            self.estimands.len(),
            self.columns(),
        );
        let mut routes = self.routes()?;
        let mut draw = Draw::empty();
        let mut truths = vec![f64::NAN; count * estimands];
        let mut answers = vec![Answer::ABSENT; count * columns];
        for (index, number) in numbers.clone().enumerate() {
            self.monitor.check()?;
            if unless_bad_data(draw_replicate(self.mechanism, self.seed, number, &mut draw))?
                .is_none()
            {
                continue;
            }
            for (kept, truth) in truths[index * estimands..][..estimands]
                .iter_mut()
                .zip(&draw.truths)
            {
                *kept = *truth;
            }
            for route in &mut routes {
                let answers = &mut answers[index * columns..][..columns];
                unless_bad_data(self.follow(route, &draw, answers))?;
            }
        }
        self.monitor.advance(count as u64);
        Ok(Batch {
            numbers,
            truths,
            answers,
            estimands,
            columns,
        })
    }

    fn routes(&self) -> Result<Vec<Route<'a>>> {
        let mut routes = Vec::new();
        for (index, variant) in self.variants.iter().enumerate() {
            if let Some(shortcut) = self.mechanism.shortcut(variant.method, &variant.task)? {
                routes.push(Route::Short(index, shortcut));
                continue;
            }
            let shared = routes.iter_mut().find_map(|route| match route {
                Route::Analysis(served, task) if self.variants[served[0]].shares_with(variant) => {
                    Some((served, task))
                }
                _ => None,
            });
            match shared {
                Some((served, task)) => {
                    served.push(index);
                    task.methods.push(variant.method);
                }
                None => routes.push(Route::Analysis(vec![index], Box::new(variant.task.clone()))),
            }
        }
        Ok(routes)
    }

    fn follow(&self, route: &mut Route, draw: &Draw, answers: &mut [Answer]) -> Result<()> {
        let place = |index: usize| index * self.estimands.len()..(index + 1) * self.estimands.len();
        match route {
            Route::Short(index, shortcut) => shortcut(draw, &mut answers[place(*index)]),
            Route::Analysis(served, task) => {
                task.seed = draw.seed;
                let outcome = (self.definition.analyse)(&draw.study, task)?;
                for &index in served.iter() {
                    let answers = answers[place(index)].iter_mut();
                    for (answer, estimand) in answers.zip(&self.estimands) {
                        *answer = read(&outcome, &self.variants[index], estimand);
                    }
                }
                Ok(())
            }
        }
    }
}

/// Replicate `number`, which depends on nothing but the seed and the model.
pub(super) fn draw_replicate(
    mechanism: &dyn Mechanism,
    seed: u64,
    number: u64,
    draw: &mut Draw,
) -> Result<()> {
    let mut stream = Stream::new(seed, number);
    mechanism.draw(&mut stream, draw)?;
    draw.seed = stream.seed();
    Ok(())
}

/// A study that cannot be analysed is a replicate without an estimate; other errors end the run.
fn unless_bad_data<T>(result: Result<T, Error>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Data => Ok(None),
        other => other.map(Some),
    }
}

fn read(outcome: &Outcome, variant: &Variant, estimand: &Estimand) -> Answer {
    let method = match variant.method {
        RECOMMENDED => &outcome.recommended,
        method => method,
    };
    let row = outcome.estimates.iter().find(|row| {
        row.method == method && row.quantity == estimand.quantity && row.at == estimand.at
    });
    let mut answer = row.map_or(Answer::ABSENT, Answer::from);
    answer.warned = Some(!outcome.warnings.is_empty());
    if !variant.task.wants_limits() {
        answer.limits = Answer::ABSENT.limits;
    }
    answer
}
