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
use crate::model::{
    Candidates, DesignData, Formula, Link, Model, Parameter, Patterns, Predictor, Role, Variable,
};
use crate::study::Histories;
use crate::{Error, ErrorKind, ModelFit, Monitor, Quantity, Result};
use likelihood::Huggins;

/// The place of the only parameter.
const CAPTURE: usize = 0;

/// The most products that one step of the fit may take: about five seconds.
const MAX_WORK: f64 = 5e9;
const TOO_LARGE: &str = "the model is too large: round the covariates, or group the occasions";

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

/// The model over the cells that [`likelihood`] describes. `rough` is a guess at p.
fn model(
    histories: &Histories,
    formula: &Formula,
    rough: f64,
    monitor: &Monitor,
) -> Result<Model<Huggins>> {
    let occasions = histories.occasions();
    let has_response = formula.uses("c") || formula.uses("C");
    let cells = occasions * (1 + usize::from(has_response));
    let is_marked = Variable::number("c", (0..cells).map(|cell| f64::from(cell >= occasions)));
    let data = DesignData::new((0..cells).map(|cell| cell % occasions))
        .with_time(0, &vec![1.0; occasions - 1])
        .with(is_marked, Role::Unreported);
    let capture = Parameter::new(Quantity::Capture, "p", Link::Logit, data);
    let (choices, records) = (vec![vec![formula.clone()]], histories.records().len());
    let candidates = Candidates::new(vec![capture], choices, histories.covariates(), records)?;
    let check = |model: &[Predictor]| {
        let (terms, columns) = (model[CAPTURE].terms(), model[CAPTURE].columns.len());
        let each = cells * (20 + terms * terms) + columns * columns;
        match candidates.patterns.count() as f64 * each as f64 > MAX_WORK {
            true => Err(Error::data(TOO_LARGE)),
            false => Ok(()),
        }
    };
    let process = |patterns: &Patterns| Huggins::new(histories, patterns, cells, rough);
    Ok(candidates.models(check, process, monitor)?.remove(0))
}

fn fit_formula(data: &Data, method: &str, formula: &Formula) -> Result<Estimation> {
    let Some(histories) = data.histories else {
        return Ok(Estimation::not_estimable(super::methods::NEEDS_HISTORIES));
    };
    let size = data.fit("m0")?.size.estimate().unwrap_or(data.all.seen) + 1.0;
    let rough = data.all.captures / (size * data.all.trials());
    let model = match model(histories, formula, rough, data.task.monitor()) {
        Err(error) if error.message() == TOO_LARGE => {
            return Ok(Estimation::not_estimable(TOO_LARGE));
        }
        model => model?,
    };
    if data.all.recaptures() == 0.0 {
        return Ok(Estimation::unbounded(NO_RECAPTURES));
    }
    let Some(fit) = model.fit()? else {
        return Ok(Failure::NOT_CONVERGED.into());
    };
    let mut found = Estimation::from(rows::size(&fit, fit.model.all_patterns()).0);
    found.model = Some(ModelFit::new("", fit.parameters, fit.log_likelihood));
    let (mut findings, level) = (fit.betas(), data.task.level);
    if found.size.estimate().is_some() {
        findings.extend(rows::chances(&fit));
        found.classes = rows::classes(&fit);
        found.tables = rows::tables(&fit, level);
    }
    (found.rows).extend(
        findings
            .into_iter()
            .map(|of| of.wald_row(method, None, level)),
    );
    Ok(found)
}
