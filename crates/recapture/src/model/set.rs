//! A set of models: every combination of some formulas, fitted, ranked and averaged.

use std::sync::Arc;

use super::{Breakdown, Fit, Formula, Model, Parameter, Patterns, Predictor, Process};
use crate::analysis::finite;
use crate::inference::Finding;
use crate::inference::ranking::{self, aicc};
use crate::study::Covariate;
use crate::{Error, ModelFit, Monitor, Result, parallel, words};

/// The most models in one set.
const MAX_MODELS: usize = 256;
/// Models with less weight than this are left out of the average.
const SLIGHT: f64 = 1e-6;

/// The formulas to try for each parameter. All the models share one set of covariate patterns, so
/// that their likelihoods can be compared and their groups averaged.
#[derive(Debug)]
pub(crate) struct Candidates {
    pub parameters: Vec<Parameter>,
    /// By parameter.
    choices: Vec<Vec<Formula>>,
    pub patterns: Arc<Patterns>,
}

impl Candidates {
    /// `choices` has a list for each parameter, and an empty one stands for its default formula.
    /// Each covariate has a value for every one of the study's `records`.
    pub fn new<'a>(
        parameters: Vec<Parameter>,
        mut choices: Vec<Vec<Formula>>,
        covariates: impl Iterator<Item = (&'a str, &'a Covariate)>,
        records: usize,
    ) -> Result<Self> {
        for (parameter, formulas) in parameters.iter().zip(&mut choices) {
            if formulas.is_empty() {
                formulas.push(parameter.default_formula()?);
            }
        }
        let count = (choices.iter()).fold(1, |count: usize, of| count.saturating_mul(of.len()));
        if count > MAX_MODELS {
            let count = words::count(count as u64);
            let message =
                format!("the formulas make {count} models, and the limit is {MAX_MODELS}");
            return Err(Error::usage(message).with_remedy("Give fewer formulas."));
        }
        let uses = (parameters.iter().zip(&choices))
            .flat_map(|(parameter, formulas)| formulas.iter().map(move |of| (parameter, of)));
        let patterns = Patterns::new(covariates, records, uses)?;
        Ok(Self {
            parameters,
            choices,
            patterns: Arc::new(patterns),
        })
    }

    /// Whether a formula holds a covariate that is a measurement, and not a category.
    pub fn use_measurements(&self) -> bool {
        let formulas: Vec<&Formula> = self.choices.iter().flatten().collect();
        (self.patterns.variables().iter()).any(|variable| !variable.is_category(&formulas))
    }

    /// Every model, with the first parameter's formula changing fastest. `process` gathers the data
    /// by pattern, once `check` has found no model too large.
    pub fn models<P: Process>(
        &self,
        check: impl Fn(&[Predictor]) -> Result<()>,
        process: impl FnOnce(&Patterns) -> P,
        monitor: &Monitor,
    ) -> Result<Vec<Model<P>>> {
        let count: usize = self.choices.iter().map(Vec::len).product();
        let of_model = |mut number: usize| {
            let mut predictors: Vec<Predictor> = Vec::new();
            for (place, parameter) in self.parameters.iter().enumerate() {
                let formula = parameter.default.map(|_| {
                    let choices = &self.choices[place];
                    let choice = &choices[number % choices.len()];
                    number /= choices.len();
                    choice
                });
                let start = predictors.last().map_or(0, |last| last.columns.end);
                predictors.push(Predictor::new(parameter, formula, &self.patterns, start)?);
            }
            check(&predictors).map(|()| predictors)
        };
        let all = (0..count).map(of_model).collect::<Result<Vec<_>>>()?;
        let process = Arc::new(process(&self.patterns));
        let model = |predictors| Model {
            process: Arc::clone(&process),
            predictors,
            patterns: Arc::clone(&self.patterns),
            monitor: monitor.clone(),
        };
        Ok(all.into_iter().map(model).collect())
    }
}

/// Fitted models of one likelihood.
#[derive(Debug)]
pub(crate) struct ModelSet<P> {
    /// Each with its Akaike weight, in the order of the candidates.
    pub fits: Vec<(Fit<P>, f64)>,
    /// The labels of the models whose maximum was not found.
    pub failures: Vec<String>,
    sample_size: f64,
    /// ĉ, by which overdispersion multiplies every variance.
    c_hat: f64,
}

impl<P: Process> ModelSet<P> {
    /// Weighs the models by AICc, or by QAICc if `c_hat` is above 1.
    pub fn fit(models: Vec<Model<P>>, sample_size: f64, c_hat: f64) -> Result<Self> {
        let mut set = Self {
            fits: Vec::new(),
            failures: Vec::new(),
            sample_size,
            c_hat,
        };
        for (label, fit) in parallel::try_map(models, |model| Ok((model.label(), model.fit()?)))? {
            match fit {
                Some(fit) => set.fits.push((fit, 0.0)),
                None => set.failures.push(label),
            }
        }
        let fits = || set.fits.iter().map(|(fit, _)| fit);
        let mut criteria: Vec<f64> = fits().map(|fit| set.criterion(fit, c_hat)).collect();
        // In the very smallest studies no model has an AICc.
        if !criteria.iter().any(|value| value.is_finite()) {
            let aic = |fit: &Fit<P>| 2.0 * (fit.parameters as f64 - fit.log_likelihood / c_hat);
            criteria = fits().map(aic).collect();
        }
        for ((_, weight), share) in set.fits.iter_mut().zip(ranking::weights(&criteria)) {
            *weight = share;
        }
        Ok(set)
    }

    fn criterion(&self, fit: &Fit<P>, c_hat: f64) -> f64 {
        aicc(fit.log_likelihood / c_hat, fit.parameters, self.sample_size)
    }

    /// The table of models, the best first.
    pub fn table(&self, method: &str) -> Vec<ModelFit> {
        let c_hat = self.c_hat;
        let line = |(fit, weight): &(Fit<P>, f64)| {
            let criterion = self.criterion(fit, c_hat);
            let line = ModelFit {
                model: Some(fit.model.label()),
                aicc: finite(self.criterion(fit, 1.0)),
                qaicc: finite(criterion).filter(|_| c_hat > 1.0),
                weight: (self.fits.len() > 1).then_some(*weight),
                ..ModelFit::new(method, fit.parameters, fit.log_likelihood)
            };
            (line, criterion)
        };
        let ranked = ranking::rank(self.fits.iter().map(line));
        ranked.into_iter().map(|ranked| ranked.model).collect()
    }

    /// The values of a parameter that any of the models tells apart. The set must have a fit.
    pub fn breakdown(&self, parameter: usize) -> Breakdown<'_> {
        let mut all = self.fits[0].0.breakdown(parameter);
        for (fit, _) in &self.fits[1..] {
            let own = fit.breakdown(parameter);
            all.by_occasion |= own.by_occasion;
            all.formulas.extend(own.formulas);
        }
        all
    }

    /// The average of what `read` finds in each model, which must be the same numbers in the same
    /// order. Their variances are multiplied by ĉ.
    pub fn average(
        &self,
        read: impl Fn(&Fit<P>) -> Result<Vec<Finding>> + Sync,
    ) -> Result<Vec<Finding>> {
        let weighty = self.fits.iter().filter(|(_, weight)| *weight > SLIGHT);
        let all = parallel::try_map(weighty, |(fit, weight)| Ok((*weight, read(fit)?)))?;
        let mut findings = all.first().map_or(Vec::new(), |(_, first)| first.clone());
        for (place, finding) in findings.iter_mut().enumerate() {
            let values =
                (all.iter()).map(|(weight, of)| (*weight, of[place].value.inflated(self.c_hat)));
            finding.value = match self.fits.len() {
                1 => finding.value.inflated(self.c_hat),
                _ => ranking::combine(&values.collect::<Vec<_>>()),
            };
        }
        Ok(findings)
    }
}
