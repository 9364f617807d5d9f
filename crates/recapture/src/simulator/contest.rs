//! One model and the methods that are tried on it: replicates in, answers out.

use std::ops::Range;

use super::grid::Point;
use crate::definition::{Answer, Definition, Draw, Model, RECOMMENDED, Shortcut, Target};
use crate::numeric::random::Stream;
use crate::task::{Detail, Task};
use crate::{Error, ErrorKind, Interval, Method, Monitor, Options, Outcome, Result, parallel};

/// About how many answers are held at once, unless that would leave threads idle.
const ANSWERS_AT_ONCE: usize = 1 << 18;

const MAX_BOOTSTRAP: u64 = 1_000_000;

/// A method with its options.
pub(super) struct Contender {
    /// What its rows are called: `schnabel-series:terms=3`.
    pub label: String,
    /// A name from the design's table, or [`RECOMMENDED`].
    pub method: &'static str,
    pub task: Task,
}

pub(super) struct Contest<'a> {
    pub definition: &'a Definition,
    pub model: &'a dyn Model,
    pub targets: Vec<Target>,
    pub contenders: Vec<Contender>,
    seed: u64,
    monitor: Monitor,
}

/// The answers of some consecutive replicates.
pub(super) struct Batch {
    /// The replicates' numbers, from 0.
    pub numbers: Range<u64>,
    /// By replicate, then target.
    truths: Vec<f64>,
    /// By replicate, then contender, then target.
    answers: Vec<Answer>,
    targets: usize,
    columns: usize,
}

impl Batch {
    /// Each replicate's truth and answer, for one contender and target.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (f64, &Answer)> + Clone {
        let truths = self.truths[column % self.targets..]
            .iter()
            .step_by(self.targets);
        truths
            .copied()
            .zip(self.answers[column..].iter().step_by(self.columns))
    }
}

/// A way to the answers of one or more contenders, given by their positions.
enum Route<'a> {
    Short(usize, Shortcut<'a>),
    Analysis(Vec<usize>, Box<Task>),
}

impl Contender {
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
            is_shared || settings.iter().any(|setting| setting.name == name)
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
        let contender = |method| {
            Self::new(
                &format!("{method}{own}"),
                method,
                task.clone(),
                wants_limits && !is_left_out(method),
            )
        };
        Ok(methods.into_iter().map(contender).collect())
    }

    /// Whether one call of `analyse` can serve both.
    fn shares_with(&self, other: &Self) -> bool {
        let options = |contender: &Self| contender.label[contender.method.len()..].to_owned();
        ![self.method, other.method].contains(&RECOMMENDED)
            && options(self) == options(other)
            && self.task.wants_limits() == other.task.wants_limits()
    }
}

impl<'a> Contest<'a> {
    pub fn new(
        definition: &'a Definition,
        model: &'a dyn Model,
        contenders: Vec<Contender>,
        seed: u64,
        monitor: &Monitor,
    ) -> Self {
        Self {
            definition,
            model,
            targets: model.targets(),
            contenders,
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
        let mut contenders: Vec<Contender> = Vec::new();
        for item in items {
            for contender in Contender::named(point.definition, item, options)? {
                if contenders
                    .iter()
                    .all(|earlier| earlier.label != contender.label)
                {
                    contenders.push(contender);
                }
            }
        }
        Ok(Self::new(
            point.definition,
            point.model.as_ref(),
            contenders,
            seed,
            options.watcher(),
        ))
    }

    /// Roughly how many microseconds one replicate takes.
    pub fn cost(&self) -> f64 {
        let extra = |one: &Contender| self.model.extra_cost(one.method, &one.task);
        self.model.cost() + self.contenders.iter().map(extra).sum::<f64>()
    }

    /// The number of answers in a replicate.
    pub fn columns(&self) -> usize {
        self.contenders.len() * self.targets.len()
    }

    /// The contender and the target of a column.
    pub fn heading(&self, column: usize) -> (&Contender, &Target) {
        let targets = self.targets.len();
        (
            &self.contenders[column / targets],
            &self.targets[column % targets],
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
        let (count, targets, columns) = (
            (numbers.end - numbers.start) as usize,
            self.targets.len(),
            self.columns(),
        );
        let mut routes = self.routes()?;
        let mut draw = Draw::empty();
        let mut truths = vec![f64::NAN; count * targets];
        let mut answers = vec![Answer::ABSENT; count * columns];
        for (index, number) in numbers.clone().enumerate() {
            self.monitor.check()?;
            if unless_bad_data(draw_replicate(self.model, self.seed, number, &mut draw))?.is_none()
            {
                continue;
            }
            for (kept, truth) in truths[index * targets..][..targets]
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
            targets,
            columns,
        })
    }

    fn routes(&self) -> Result<Vec<Route<'a>>> {
        let mut routes = Vec::new();
        for (index, contender) in self.contenders.iter().enumerate() {
            if let Some(shortcut) = self.model.shortcut(contender.method, &contender.task)? {
                routes.push(Route::Short(index, shortcut));
                continue;
            }
            let shared = routes.iter_mut().find_map(|route| match route {
                Route::Analysis(served, task)
                    if self.contenders[served[0]].shares_with(contender) =>
                {
                    Some((served, task))
                }
                _ => None,
            });
            match shared {
                Some((served, task)) => {
                    served.push(index);
                    task.methods.push(contender.method);
                }
                None => routes.push(Route::Analysis(
                    vec![index],
                    Box::new(contender.task.clone()),
                )),
            }
        }
        Ok(routes)
    }

    fn follow(&self, route: &mut Route, draw: &Draw, answers: &mut [Answer]) -> Result<()> {
        let place = |index: usize| index * self.targets.len()..(index + 1) * self.targets.len();
        match route {
            Route::Short(index, shortcut) => shortcut(draw, &mut answers[place(*index)]),
            Route::Analysis(served, task) => {
                task.seed = draw.seed;
                let outcome = (self.definition.analyse)(&draw.study, task)?;
                for &index in served.iter() {
                    let answers = answers[place(index)].iter_mut();
                    for (answer, target) in answers.zip(&self.targets) {
                        *answer = read(&outcome, &self.contenders[index], target);
                    }
                }
                Ok(())
            }
        }
    }
}

/// Replicate `number`, which depends on nothing but the seed and the model.
pub(super) fn draw_replicate(
    model: &dyn Model,
    seed: u64,
    number: u64,
    draw: &mut Draw,
) -> Result<()> {
    let mut stream = Stream::new(seed, number);
    model.draw(&mut stream, draw)?;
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

fn read(outcome: &Outcome, contender: &Contender, target: &Target) -> Answer {
    let method = match contender.method {
        RECOMMENDED => &outcome.recommended,
        method => method,
    };
    let row = outcome
        .estimates
        .iter()
        .find(|row| row.method == method && row.quantity == target.quantity && row.at == target.at);
    let mut answer = row.map_or(Answer::ABSENT, Answer::from);
    answer.warned = Some(!outcome.warnings.is_empty());
    if !contender.task.wants_limits() {
        answer.limits = Answer::ABSENT.limits;
    }
    answer
}
