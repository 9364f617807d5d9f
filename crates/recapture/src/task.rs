//! The options that every design shares, checked once.

use std::any::Any;
use std::sync::Arc;

use crate::interval::Level;
use crate::method::Estimator;
use crate::programme::Programme;
use crate::{Design, Error, Interval, Method, Monitor, Options, Result, Setting, parallel, words};

pub(crate) const METHOD: Setting = Setting::new("method", "A,B", "Estimators to run, or `all`")
    .usually("the recommended one and a few to compare it with")
    .repeatable();
pub(crate) const INTERVAL: Setting =
    Setting::new("interval", "KIND", "Kind of interval").usually("each method's best");
pub(crate) const LEVEL: Setting =
    Setting::new("level", "LEVEL", "Confidence level, as 0.95, 95 or 95%").usually("95%");
pub(crate) const SEED: Setting =
    Setting::whole("seed", 0, u64::MAX, "Seed for anything random").or("1");
pub(crate) const REPLICATES: Setting = Setting::whole(
    "replicates",
    1,
    100_000_000,
    "Number of bootstrap or simulation replicates",
);
pub(crate) const THREADS: Setting = Setting::whole(
    "threads",
    1,
    1024,
    "Threads to use; results do not depend on it",
)
.usually("all cores");
pub(crate) const STRESS: Setting = Setting::switch(
    "stress",
    "Also simulate this study with each assumption broken, and say how far the answer moves",
);

/// The options of every estimating command.
pub(crate) const SHARED: &[Setting] = &[METHOD, INTERVAL, LEVEL, STRESS, SEED, REPLICATES, THREADS];

/// A design's own options, checked into a type of its own.
#[derive(Debug, Clone)]
pub(crate) struct Checked(Arc<dyn Any + Send + Sync>);

impl Checked {
    pub fn new(settings: impl Any + Send + Sync) -> Self {
        Self(Arc::new(settings))
    }

    /// The check of a design with no options of its own.
    pub fn none(_: &Options) -> Result<Self> {
        Ok(Self::new(()))
    }
}

/// How much of an outcome is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// All of it, by a user.
    Whole,
    /// A replicate's estimates with their limits, its recommended method, and its warnings.
    Limits,
    /// The same without the limits, under `simulate --interval none`.
    Estimates,
}

/// What was asked of one design.
#[derive(Debug, Clone)]
pub(crate) struct Task {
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
    /// Whether a stress test was asked for; it stays set in that test's replicates.
    pub stress: bool,
    pub detail: Detail,
    pub programme: Programme,
    own: Checked,
    monitor: Monitor,
}

impl Task {
    pub fn new(
        design: Design,
        methods: &[Method],
        check: fn(&Options) -> Result<Checked>,
        options: &Options,
    ) -> Result<Self> {
        let named = options.list("method");
        Ok(Self {
            level: Level::from_options(options)?,
            interval: options.get("interval").map(str::parse).transpose()?,
            methods: choose_methods(design, methods, &named)?,
            methods_chosen: !named.is_empty(),
            seed: seed(options)?,
            replicates: replicates(options)?,
            stress: options.is_on("stress")?,
            detail: Detail::Whole,
            programme: Programme::new(options)?,
            own: check(options)?,
            monitor: options.watcher().clone(),
        })
    }

    /// The design's own options, in the type that its `check` made.
    pub fn own<T: Any>(&self) -> &T {
        let own = self.own.0.downcast_ref();
        own.expect("a design reads the type that its own check made")
    }

    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// Whether the study is a replicate, so that `analyse` may leave out its tables and notes.
    pub fn is_replicate(&self) -> bool {
        self.detail != Detail::Whole
    }

    pub fn wants_limits(&self) -> bool {
        self.detail != Detail::Estimates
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
    Ok(options.whole_of(&SEED)?.unwrap_or_default())
}

pub(crate) fn replicates(options: &Options) -> Result<Option<usize>> {
    Ok(options.whole_of(&REPLICATES)?.map(|count| count as usize))
}

/// Lets `work` divide over as many threads as the options ask for.
pub(crate) fn on_threads<T>(options: &Options, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let threads = options.whole_of(&THREADS)?.unwrap_or(0);
    parallel::with_threads(threads as usize, work)
}

fn choose_methods(design: Design, table: &[Method], named: &[&str]) -> Result<Vec<&'static str>> {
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
