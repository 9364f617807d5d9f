//! The options that every design shares, checked once.

use crate::interval::Level;
use crate::method::Estimator;
use crate::{Design, Error, Interval, Method, Monitor, Options, Result, Setting, words};

const DEFAULT_SEED: u64 = 1;
const MAX_REPLICATES: u64 = 100_000_000;
const MAX_THREADS: u64 = 1024;

pub(crate) const METHOD: Setting = Setting::new(
    "method",
    "A,B",
    "Estimators to run, or `all` [default: the recommended one and a few to compare it with]",
);
pub(crate) const INTERVAL: Setting = Setting::new(
    "interval",
    "KIND",
    "Kind of interval [default: each method's best]",
);
pub(crate) const LEVEL: Setting = Setting::new(
    "level",
    "LEVEL",
    "Confidence level, as 0.95, 95 or 95% [default: 95%]",
);
pub(crate) const SEED: Setting = Setting::new("seed", "N", "Seed for anything random [default: 1]");
pub(crate) const REPLICATES: Setting = Setting::new(
    "replicates",
    "N",
    "Number of bootstrap or simulation replicates",
);
pub(crate) const THREADS: Setting = Setting::new(
    "threads",
    "N",
    "Threads to use; results do not depend on it [default: all cores]",
);
pub(crate) const STRESS: Setting = Setting::switch(
    "stress",
    "Also simulate this study with each assumption broken, and say how far the answer moves",
);

/// The options of every estimating command.
pub(crate) const SHARED: &[Setting] = &[METHOD, INTERVAL, LEVEL, STRESS, SEED, REPLICATES, THREADS];

/// What was asked of one design.
#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub design: Design,
    pub level: Level,
    /// The kind of interval asked for, if any.
    pub interval: Option<Interval>,
    /// The methods to run, in the order asked for.
    pub methods: Vec<&'static str>,
    /// Whether the user chose `methods`, by name or as `all`.
    pub methods_chosen: bool,
    pub seed: u64,
    /// The bootstrap size asked for; each method has its own default.
    pub replicates: Option<usize>,
    /// For the design's own settings.
    pub options: Options,
}

impl Task {
    pub fn new(design: Design, options: &Options) -> Result<Self> {
        let named = options.list("method");
        Ok(Self {
            design,
            level: Level::from_options(options)?,
            interval: options.get("interval").map(str::parse).transpose()?,
            methods: choose_methods(design, &named)?,
            methods_chosen: !named.is_empty(),
            seed: seed(options)?,
            replicates: replicates(options)?,
            options: options.clone(),
        })
    }

    pub fn monitor(&self) -> &Monitor {
        self.options.watcher()
    }

    pub fn wants(&self, method: &str) -> bool {
        self.methods.contains(&method)
    }

    /// The lines of a method table that were asked for, in that order.
    pub fn select<Run>(&self, table: &'static [Estimator<Run>]) -> Vec<&'static Estimator<Run>> {
        let line = |name: &&str| table.iter().find(|line| line.method.name == *name);
        self.methods.iter().filter_map(line).collect()
    }

    /// The interval asked for if `method` has it, or else the method's usual one.
    pub fn interval_for(&self, method: &Method) -> Option<Interval> {
        let asked = self.interval.filter(|kind| method.intervals.contains(kind));
        asked.or(method.intervals.first().copied())
    }
}

pub(crate) fn seed(options: &Options) -> Result<u64> {
    Ok(options.whole("seed", 0..=u64::MAX)?.unwrap_or(DEFAULT_SEED))
}

pub(crate) fn replicates(options: &Options) -> Result<Option<usize>> {
    Ok(options
        .whole("replicates", 1..=MAX_REPLICATES)?
        .map(|count| count as usize))
}

/// The number of threads asked for; 0 means one for each core.
pub(crate) fn threads(options: &Options) -> Result<usize> {
    Ok(options.whole("threads", 1..=MAX_THREADS)?.unwrap_or(0) as usize)
}

/// Runs `work` on as many threads as the options ask for.
///
/// The pool is made for the call and never shared, because a global pool hangs in a process that
/// R's or Python's parallel tools have forked.
pub(crate) fn on_threads<T: Send>(
    options: &Options,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads(options)?)
        .build();
    let pool = pool.map_err(|cause| {
        Error::usage(format!("the threads could not be started: {cause}"))
            .with_remedy("Ask for fewer with --threads.")
    })?;
    pool.install(work)
}

fn choose_methods(design: Design, named: &[&str]) -> Result<Vec<&'static str>> {
    let table = design.methods();
    let all = named.iter().any(|name| name.eq_ignore_ascii_case("all"));
    if all || named.is_empty() {
        let methods = table.iter().filter(|method| all || method.by_default);
        return Ok(methods.map(|method| method.name).collect());
    }
    let mut methods = Vec::new();
    for name in named {
        let method = table
            .iter()
            .find(|method| method.name.eq_ignore_ascii_case(name));
        let method = method.ok_or_else(|| {
            Error::usage(format!("{design} has no method \"{name}\""))
                .with_remedy(words::suggest(name, table.iter().map(|method| method.name)))
        })?;
        if !methods.contains(&method.name) {
            methods.push(method.name);
        }
    }
    Ok(methods)
}
