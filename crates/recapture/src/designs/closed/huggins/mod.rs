//! Huggins's logistic model of the chance of capture, and `mtb`, which is its `~time + c`.
//!
//! ```text
//! logit pᵢⱼ = xᵢⱼβ        N = Σ 1/Pᵢ        var N = Σ (1 − Pᵢ)/Pᵢ² + g′Vg
//! ```
//!
//! Pᵢ is animal i's chance of being caught at all, g is the gradient of N in β, and V is the
//! inverse of the observed information. Source: Huggins (1989, 1991).

mod likelihood;
mod rows;

use super::data::Data;
use super::estimation::{Estimation, NO_RECAPTURES};
use crate::inference::Failure;
use crate::model::{Formula, Matrix, Profiles, Variable};
use crate::numeric::optimise::{Covariance, maximise};
use crate::numeric::special::logit;
use crate::study::Histories;
use crate::{ErrorKind, ModelFit, Result};
use likelihood::{Conditional, Share};

/// The most products that one step of the fit may take: about five seconds.
const MAX_WORK: f64 = 5e9;

pub(super) fn fit(data: &Data) -> Result<Estimation> {
    let constant = Formula::parse("p", "~1")?;
    let formula = data.settings.formula.as_ref().unwrap_or(&constant);
    Ok(fit_formula(data, "huggins", formula)?.labelled(formula.label()))
}

pub(super) fn fit_mtb(data: &Data) -> Result<Estimation> {
    match fit_formula(data, "mtb", &Formula::parse("p", "~time + c")?) {
        Err(error) if error.kind() == ErrorKind::Usage => {
            Ok(Estimation::not_estimable("there are too many occasions"))
        }
        fit => Ok(Estimation {
            profile: super::mtb::fit(data)?.profile,
            ..fit?
        }),
    }
}

/// A formula's design, over the cells that [`Conditional`] describes.
pub(super) struct Design {
    pub profiles: Profiles,
    pub matrix: Matrix,
    pub occasions: usize,
    pub cells: usize,
}

impl Design {
    pub fn new(histories: &Histories, formula: &Formula) -> Result<Self> {
        let profiles = Profiles::new(histories, &[formula], &["time", "Time", "c"])?;
        let occasions = histories.occasions();
        let has_response = formula.uses("c") || formula.uses("C");
        let cells = occasions * (1 + usize::from(has_response));
        let steps = || (0..cells).map(|cell| (cell % occasions) as f64);
        let built_in = [
            Variable::factor("time", steps().map(|step| step + 1.0)),
            Variable::number("Time", steps()),
            Variable::number("c", (0..cells).map(|cell| f64::from(cell >= occasions))),
        ];
        Ok(Self {
            matrix: Matrix::new(formula, &profiles, &built_in)?,
            profiles,
            occasions,
            cells,
        })
    }

    fn work(&self) -> f64 {
        let (terms, columns) = (self.matrix.entries(0, 0).count(), self.matrix.columns());
        self.profiles.count() as f64
            * (self.cells * (20 + terms * terms) + columns * columns) as f64
    }
}

fn fit_formula(data: &Data, method: &str, formula: &Formula) -> Result<Estimation> {
    let Some(histories) = data.histories else {
        return Ok(Estimation::not_estimable(super::methods::NEEDS_HISTORIES));
    };
    let (design, monitor) = (Design::new(histories, formula)?, data.task.monitor());
    if data.all.recaptures() == 0.0 {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    }
    if design.work() > MAX_WORK {
        let reason = "the model is too large: round the covariates, or group the occasions";
        return Ok(Estimation::not_estimable(reason));
    }
    let Design {
        profiles, matrix, ..
    } = &design;
    let likelihood = Conditional::new(histories, profiles, matrix, design.cells, monitor);
    let mut start = vec![0.0; matrix.columns()];
    if formula.has_intercept() {
        let size = data.fit("m0")?.size.estimate().unwrap_or(data.all.seen) + 1.0;
        start[0] = logit(data.all.captures / (size * data.all.trials()));
    }
    let top = maximise(&likelihood, &start, &matrix.basis(), monitor)?;
    if !top.converged {
        return Ok(Failure::NOT_CONVERGED.into());
    }
    let fitted = Fitted {
        design: &design,
        likelihood: &likelihood,
        at: &top.at,
        covariance: top.covariance(),
    };
    let mut everyone = Expansion::new(start.len());
    likelihood.shares(&top.at, |share| everyone.add(&share));
    let mut fit = everyone.fit(&fitted.covariance);
    fit.model = Some(ModelFit::new("", start.len(), top.log_likelihood));
    fit.rows = fitted.coefficients(method, data.task.level);
    if fit.size.estimate().is_some() {
        fit.rows.extend(fitted.chances(method, data.task.level));
        fit.classes = fitted.classes();
        fit.table = fitted.groups(data.task.level);
    }
    Ok(fit)
}

struct Fitted<'a> {
    design: &'a Design,
    likelihood: &'a Conditional<'a>,
    at: &'a [f64],
    covariance: Covariance,
}

/// Horvitz and Thompson's estimate, for any set of the animals.
#[derive(Debug, Clone)]
struct Expansion {
    seen: f64,
    unseen: f64,
    /// The variance if β were known.
    variance: f64,
    gradient: Vec<f64>,
}

impl Expansion {
    fn new(coefficients: usize) -> Self {
        Self {
            seen: 0.0,
            unseen: 0.0,
            variance: 0.0,
            gradient: vec![0.0; coefficients],
        }
    }

    fn add(&mut self, share: &Share) {
        let variance = share.animals * share.missed * (1.0 + share.missed);
        self.seen += share.animals;
        self.unseen += share.animals * share.missed;
        self.variance += variance;
        for (slope, exposure) in self.gradient.iter_mut().zip(share.exposure) {
            *slope -= variance * exposure;
        }
    }

    fn fit(&self, covariance: &Covariance) -> Estimation {
        match covariance.variance(&self.gradient) {
            _ if self.unseen < 1e-6 => Estimation::new(self.seen, f64::NAN),
            Some(variance) if self.unseen.is_finite() => {
                Estimation::new(self.seen + self.unseen, self.variance + variance)
            }
            _ if self.unseen < 1e3 * self.seen => {
                Estimation::not_estimable("the data cannot separate the terms of the model")
            }
            _ => Estimation::unbounded("the chance of first capture of some animals falls to 0"),
        }
    }
}
