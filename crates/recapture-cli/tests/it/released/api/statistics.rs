//! The public items of `recapture`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use recapture::plan::{Plan, plan};
use recapture::simulate::{Histogram, MonteCarloErrors, Performance, Simulation, simulate, study};
use recapture::stratified::Heterogeneity;
use recapture::study::{
    Covariate, Frequencies, Histories, Lists, OpenSummary, Passes, Record, Series, Strata, Study,
    TwoSample,
};
use recapture::{
    Analysis, Cell, Check, Design, Error, ErrorKind, Estimate, Group, Interval, Method, ModelFit,
    Monitor, Options, Outcome, Quantity, Result, Setting, Status, Table, Warning, analyse,
    analyse_groups,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

fields! { Analysis:
    schema: u32,
    version: String,
    design: Design,
    reading: Vec<String>,
    options: BTreeMap<String, String>,
    seed: u64,
    results: Vec<Outcome>,
    total: Option<Outcome>,
}
traits!(Analysis: Clone, Debug, PartialEq, Serialize, DeserializeOwned);

variants! { Cell:
    Empty
}
const _: fn(f64) -> Cell = Cell::Number;
const _: fn(String) -> Cell = Cell::Text;
traits!(Cell: Clone, Debug, PartialEq, Serialize, DeserializeOwned, From<&'static str>, From<String>, From<f64>, From<u64>, From<usize>);
const _: fn(&Cell) -> Option<f64> = Cell::number;
const _: fn(&Cell) -> Option<&str> = Cell::text;
fn cell_from<T: Into<Cell>>(value: Option<T>) -> Cell {
    Cell::from(value)
}

fields! { Check:
    name: String,
    statistic: Option<f64>,
    df: Option<f64>,
    p: Option<f64>,
    message: String,
}
traits!(Check: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);
const _: fn(&Check) -> bool = Check::failed;

variants! { Design:
    Petersen, Schnabel, Stratified, Closed, Removal, Lists, Open
}
traits!(Design: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, FromStr<Err = Error>, Serialize, DeserializeOwned);
const _: &[Design] = Design::ALL;
const _: fn(Design) -> &'static str = Design::name;
const _: fn(Design) -> &'static str = Design::title;
const _: fn(Design) -> &'static str = Design::about;
const _: fn(Design) -> &'static [&'static str] = Design::assumptions;
const _: fn(Design) -> &'static [&'static str] = Design::references;
const _: fn(Design) -> Vec<Method> = Design::methods;
const _: fn(Design) -> Vec<Setting> = Design::settings;

traits!(Error: Clone, Debug, PartialEq, Display, std::error::Error);
const _: fn(&Error) -> ErrorKind = Error::kind;
const _: fn(&Error) -> &str = Error::message;
const _: fn(&Error) -> Option<&str> = Error::remedy;
const _: fn(&Error) -> Option<&str> = Error::file;
const _: fn(&Error) -> Option<usize> = Error::row;
const _: fn(&Error) -> Option<&str> = Error::column;

variants! { ErrorKind:
    Data, Usage, Interrupted
}
traits!(ErrorKind: Clone, Copy, Debug, PartialEq, Eq);

fields! { Estimate:
    method: String,
    model: Option<String>,
    quantity: Quantity,
    at: Option<String>,
    parameter: Option<String>,
    given: BTreeMap<String, String>,
    estimate: Option<f64>,
    se: Option<f64>,
    lower: Option<f64>,
    upper: Option<f64>,
    interval: Option<Interval>,
    level: Option<f64>,
    status: Status,
    reason: Option<String>,
}
traits!(Estimate: Clone, Debug, PartialEq, Serialize, DeserializeOwned);

fields! { Group:
    name: Option<String>,
    study: Result<Study>,
    area: Option<f64>,
    warnings: Vec<Warning>,
}
traits!(Group: Clone, Debug);
const _: fn(Option<String>, Result<Study>) -> Group = Group::new;

variants! { Interval:
    Exact, MidP, Likelihood, Normal, LogNormal, Poisson, PoissonQuantile, Binomial, T, Bootstrap,
    Jackknife, Credible, Logit, Manly, Combined
}
traits!(Interval: Clone, Copy, Debug, PartialEq, Eq, FromStr<Err = Error>, Serialize, DeserializeOwned);
const _: fn(Interval) -> &'static str = Interval::name;

fields! { Method:
    name: &'static str,
    description: &'static str,
    citation: &'static str,
    intervals: &'static [Interval],
    by_default: bool,
}
traits!(Method: Clone, Copy, Debug);

fields! { ModelFit:
    method: String,
    model: Option<String>,
    parameters: usize,
    log_likelihood: Option<f64>,
    deviance: Option<f64>,
    df: Option<f64>,
    aic: Option<f64>,
    aicc: Option<f64>,
    qaicc: Option<f64>,
    bic: Option<f64>,
    weight: Option<f64>,
    estimate: Option<f64>,
}
traits!(ModelFit: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);

traits!(Monitor: Clone, Debug, Default);
const _: fn() -> Monitor = Monitor::new;
const _: fn(&Monitor) = Monitor::cancel;
const _: fn(&Monitor) -> (u64, u64) = Monitor::progress;

traits!(Options: Clone, Debug, Default);
const _: fn() -> Options = Options::new;
fn options_set(this: Options, name: &str, value: impl Display) -> Options {
    Options::set(this, name, value)
}
const _: fn(Options, &Monitor) -> Options = Options::monitor;
const _: for<'a> fn(&'a Options, &str) -> Option<&'a str> = Options::get;
fn options_iter(this: &Options) -> impl Iterator<Item = (&str, &str)> {
    Options::iter(this)
}

fields! { Outcome:
    group: Option<String>,
    summary: String,
    seen: Option<f64>,
    recommended: String,
    recommendation: Option<String>,
    estimates: Vec<Estimate>,
    models: Vec<ModelFit>,
    checks: Vec<Check>,
    warnings: Vec<Warning>,
    notes: Vec<String>,
    tables: Vec<Table>,
}
traits!(Outcome: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);
const _: fn(&Outcome) -> Option<&Estimate> = Outcome::population;
fn outcome_sizes(this: &Outcome) -> impl Iterator<Item = &Estimate> {
    Outcome::sizes(this)
}
const _: for<'a> fn(&'a Outcome, &str) -> Option<&'a Table> = Outcome::table;

variants! { Quantity:
    Size, Capture, Recapture, Survival, Recruits, Entry, Catchability, SuperPopulation, Coefficient,
    Density
}
traits!(Quantity: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned);
const _: fn(Quantity) -> &'static str = Quantity::name;
const _: fn(Quantity) -> &'static str = Quantity::label;

const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;

fields! { Setting:
    name: &'static str,
    value: Option<&'static str>,
    help: &'static str,
    choices: &'static [&'static str],
}
traits!(Setting: Clone, Copy, Debug);

variants! { Status:
    Ok, Boundary, Unbounded, NotEstimable
}
traits!(Status: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned);
const _: fn(Status) -> &'static str = Status::name;

fields! { Table:
    name: String,
    title: Option<String>,
    detail: bool,
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
}
traits!(Table: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);
fn table_column<'a>(this: &'a Table, name: &str) -> Option<impl Iterator<Item = &'a Cell>> {
    Table::column(this, name)
}

fields! { Warning:
    code: String,
    message: String,
}
traits!(Warning: Clone, Debug, PartialEq, Serialize, DeserializeOwned);

const _: fn(Design, &Study, &Options) -> Result<Analysis> = analyse;

const _: fn(Design, &[Group], &Options) -> Result<Analysis> = analyse_groups;

fields! { Plan:
    schema: u32,
    version: String,
    design: Design,
    options: BTreeMap<String, String>,
    population: u64,
    level: f64,
    wanted_precision: Option<f64>,
    precision: Option<f64>,
    answer: String,
    figures: BTreeMap<String, f64>,
    notes: Vec<String>,
    effort_unit: String,
    effort: f64,
    tables: Vec<Table>,
}
traits!(Plan: Clone, Debug, PartialEq, Serialize, DeserializeOwned);
const _: for<'a> fn(&'a Plan, &str) -> Option<&'a Table> = Plan::table;

const _: fn(Design, &Options) -> Result<Plan> = plan;

const _: fn() -> Vec<Setting> = recapture::plan::settings;

fields! { Histogram:
    start: f64,
    width: f64,
    counts: Vec<u64>,
    below: u64,
    above: u64,
}
traits!(Histogram: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);

fields! { MonteCarloErrors:
    mean: Option<f64>,
    median: Option<f64>,
    sd: Option<f64>,
    relative_bias: Option<f64>,
    rmse: Option<f64>,
    coverage: Option<f64>,
    median_width: Option<f64>,
    undefined: Option<f64>,
}
traits!(MonteCarloErrors: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);

fields! { Performance:
    scenario: String,
    method: String,
    design: Design,
    quantity: Quantity,
    at: Option<String>,
    values: BTreeMap<String, Cell>,
    replicates: usize,
    truth: Option<f64>,
    mean: Option<f64>,
    median: Option<f64>,
    sd: Option<f64>,
    bias: Option<f64>,
    relative_bias: Option<f64>,
    rmse: Option<f64>,
    coverage: Option<f64>,
    median_width: Option<f64>,
    undefined: f64,
    no_interval: Option<f64>,
    warned: Option<f64>,
    unwarned_coverage: Option<f64>,
    mc_se: MonteCarloErrors,
    figures: BTreeMap<String, f64>,
    quantiles: Option<[f64; 5]>,
    histogram: Option<Histogram>,
    estimates: Vec<Option<f64>>,
}
traits!(Performance: Clone, Debug, PartialEq, Serialize, DeserializeOwned);

fields! { Simulation:
    schema: u32,
    version: String,
    title: String,
    options: BTreeMap<String, String>,
    seed: u64,
    replicates: usize,
    first_replicate: u64,
    level: f64,
    axes: Vec<String>,
    results: Vec<Performance>,
    notes: Vec<String>,
    tables: Vec<Table>,
}
traits!(Simulation: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned);

const _: fn() -> Vec<Setting> = recapture::simulate::settings;

const _: fn(&Options) -> Result<Simulation> = simulate;

const _: fn(&Options) -> Result<Study> = study;

traits!(Heterogeneity: Clone, Copy, Debug, PartialEq);
const _: fn((f64, f64), (f64, f64), f64) -> Result<Heterogeneity> = Heterogeneity::new;
const _: fn(&Heterogeneity) -> f64 = Heterogeneity::petersen_bias;
const _: fn(&Heterogeneity) -> f64 = Heterogeneity::schaefer_bias;
const _: fn(&Heterogeneity, f64) -> f64 = Heterogeneity::petersen_cv;
const _: fn(&Heterogeneity, f64) -> f64 = Heterogeneity::schaefer_cv;

const _: fn(Vec<Option<f64>>) -> Covariate = Covariate::Number;
const _: fn(Covariate) -> Option<(Vec<String>, Vec<Option<u32>>)> = |value| match value {
    Covariate::Factor { levels, codes, .. } => Some((levels, codes)),
    _ => None,
};
traits!(Covariate: Clone, Debug, PartialEq);
fn covariate_factor<'a>(labels: impl IntoIterator<Item = Option<&'a str>>) -> Covariate {
    Covariate::factor(labels)
}

traits!(Frequencies: Clone, Debug, PartialEq, Eq);
const _: fn(&[(u64, u64)], Option<usize>) -> Result<Frequencies> = Frequencies::new;
const _: fn(&Frequencies) -> &[u64] = Frequencies::animals;
const _: fn(&Frequencies) -> Option<usize> = Frequencies::occasions;

traits!(Histories: Clone, Debug, PartialEq);
const _: fn(usize) -> Result<Histories> = Histories::new;
fn histories_push(
    this: &mut Histories,
    history: impl IntoIterator<Item = bool>,
    count: f64,
) -> Result<()> {
    Histories::push(this, history, count)
}
const _: fn(&mut Histories, &str, Covariate) -> Result<()> = Histories::add_covariate;
const _: fn(&mut Histories, Vec<f64>) -> Result<()> = Histories::set_intervals;
const _: fn(&Histories) -> usize = Histories::occasions;
const _: fn(&Histories) -> f64 = Histories::animals;
fn histories_records(this: &Histories) -> impl ExactSizeIterator<Item = Record<'_>> + Clone {
    Histories::records(this)
}
fn histories_covariates(this: &Histories) -> impl Iterator<Item = (&str, &Covariate)> {
    Histories::covariates(this)
}
const _: fn(&Histories) -> Option<&[f64]> = Histories::intervals;

traits!(Lists: Clone, Debug, PartialEq, Eq);
fn lists_new(names: impl IntoIterator<Item = impl Into<String>>) -> Result<Lists> {
    Lists::new(names)
}
fn lists_add(this: &mut Lists, pattern: impl IntoIterator<Item = bool>, people: u64) -> Result<()> {
    Lists::add(this, pattern, people)
}
const _: fn(&Lists) -> &[String] = Lists::names;
const _: fn(&Lists) -> u64 = Lists::seen;

traits!(OpenSummary: Clone, Debug, PartialEq);
const _: fn(&[(u64, u64, u64, u64)]) -> Result<OpenSummary> = OpenSummary::new;
const _: fn(&OpenSummary) -> f64 = OpenSummary::animals;

traits!(Passes: Clone, Debug, Default, PartialEq);
const _: fn(&[u64]) -> Result<Passes> = Passes::new;
const _: fn(&[(f64, f64)]) -> Result<Passes> = Passes::with_effort;
const _: fn(&Passes) -> &[f64] = Passes::catches;
const _: fn(&Passes) -> &[f64] = Passes::efforts;
const _: fn(&Passes) -> f64 = Passes::total;

traits!(Record: );
const _: fn(Record<'static>) -> f64 = Record::count;
const _: fn(Record<'static>) -> bool = Record::released;
fn record_captures<'a>(this: Record<'a>) -> impl Iterator<Item = usize> + Clone + 'a {
    Record::captures(this)
}

traits!(Series: Clone, Debug, Default, PartialEq, Eq, From<TwoSample>);
const _: fn(&[(u64, u64)]) -> Result<Series> = Series::new;
const _: fn(&[(u64, u64, u64)]) -> Result<Series> = Series::with_newly_marked;
const _: fn(&[(u64, u64, u64)]) -> Result<Series> = Series::with_released;
const _: fn(&[(u64, u64, u64)]) -> Result<Series> = Series::with_marked;
const _: fn(&Series) -> &[TwoSample] = Series::samples;

traits!(Strata: Clone, Debug, PartialEq);
fn strata_new(
    releases: &[(impl AsRef<str>, u64)],
    recoveries: &[(impl AsRef<str>, u64)],
    recaptured: &[impl AsRef<[u64]>],
) -> Result<Strata> {
    Strata::new(releases, recoveries, recaptured)
}
const _: fn(&Strata) -> &[String] = Strata::release_labels;
const _: fn(&Strata) -> &[String] = Strata::recovery_labels;
const _: fn(&Strata) -> u64 = Strata::seen;

const _: fn(TwoSample) -> Study = Study::TwoSample;
const _: fn(Series) -> Study = Study::Series;
const _: fn(Strata) -> Study = Study::Strata;
const _: fn(Histories) -> Study = Study::Histories;
const _: fn(Frequencies) -> Study = Study::Frequencies;
const _: fn(Passes) -> Study = Study::Passes;
const _: fn(Lists) -> Study = Study::Lists;
const _: fn(OpenSummary) -> Study = Study::OpenSummary;
traits!(Study: Clone, Debug, PartialEq, From<Frequencies>, From<Histories>, From<Lists>, From<OpenSummary>, From<Passes>, From<Series>, From<Strata>, From<TwoSample>);

traits!(TwoSample: Clone, Copy, Debug, PartialEq, Eq);
const _: fn(u64, u64, u64) -> Result<TwoSample> = TwoSample::new;
const _: fn(&TwoSample) -> u64 = TwoSample::marked;
const _: fn(&TwoSample) -> u64 = TwoSample::caught;
const _: fn(&TwoSample) -> u64 = TwoSample::recaptured;
const _: fn(&TwoSample) -> u64 = TwoSample::seen;
