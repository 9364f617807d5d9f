//! `shared`: sites borrow their chance of capture from each other.
//!
//! The log odds of capture follow a formula, plus a normal effect of each site. [`site`] has one
//! site's likelihood and [`fit`] the estimates; this file says when the method is used, and with
//! which formula.

mod fit;
mod site;

use super::settings::Settings;
use super::{alone, checks, summary};
use crate::definition::{Joint, JointAnalysis};
use crate::model::mixed::{Mixed, Node};
use crate::model::{DesignData, Formula, Link, Parameter};
use crate::study::group::{Dimension, Trait};
use crate::study::{Covariate, Group, Passes, Study};
use crate::task::{Detail, Task};
use crate::{Error, Estimate, Interval, Method, Outcome, Quantity, Result, parallel, words};
use fit::Sites;
use site::Site;

pub(super) const SHARED: &str = "shared";

pub(super) const METHOD: Method = Method {
    name: SHARED,
    description: "Equal effort, many sites; each borrows its chance of capture from the others",
    citation: "Wyatt (2002)",
    intervals: &[Interval::LogNormal],
    by_default: false,
};

pub(super) const JOINT: Joint = Joint {
    method: SHARED,
    analyse,
};

/// The method is recommended from this many sites, if a quarter are thin or sums are asked for.
const MANY_SITES: usize = 6;
/// A site is thin with a smaller catch than this, with one pass, or with no depletion.
const THIN_CATCH: f64 = 30.0;
/// A column with more values than this is left to the random effect.
const MOST_LEVELS: usize = 30;

/// The warnings on a site alone that still hold when it borrows.
const STILL_TRUE: [&str; 2] = ["no-catch", "changing-catchability"];

type Posterior = (Mixed<Site>, Vec<Node>);

/// The row of a study that has no other sites to borrow from.
pub(super) fn with_no_others() -> Estimate {
    Estimate::not_estimable(
        SHARED,
        Quantity::Size,
        "it needs several sites, analysed together",
    )
}

fn passes_of(group: &Group) -> Option<&Passes> {
    match &group.study {
        Ok(Study::Passes(passes)) => Some(passes),
        _ => None,
    }
}

fn analyse(groups: &[Group], task: &Task) -> Result<Option<JointAnalysis>> {
    let formula = task.own::<Settings>().formula.as_ref();
    let site = |(place, group)| Some((place, Site::new(passes_of(group)?)?));
    let (members, sites): (Vec<usize>, Vec<Site>) =
        groups.iter().enumerate().filter_map(site).unzip();
    let is_asked = task.methods == [SHARED] || (formula.is_some() && !task.methods_chosen);
    let may_lead = task.wants(SHARED) || !task.methods_chosen;
    let suits = may_lead && suits(groups, members.len(), task);
    let has_others = sites.len() > 1 || (formula.is_some() && !sites.is_empty());
    if !has_others || !(is_asked || suits || task.wants(SHARED)) {
        return Ok(None);
    }
    let used: Vec<&Group> = members.iter().map(|&member| &groups[member]).collect();
    let (label, posterior) = match formula {
        Some(formula) => (
            formula.label(),
            fit(formula, &covariates(&used, true), &used, &sites, task)?,
        ),
        None => choose_formula(&used, &sites, task)?,
    };
    let sites = Sites::new(
        posterior,
        formula.is_some(),
        (&members, groups.len()),
        task.monitor(),
    )?;
    let mut rows = sites.rows(task.level);
    let all_bounded = rows.iter().all(|[size, _]| size.upper.is_some());
    let leads = is_asked || (formula.is_some() && may_lead) || (suits && all_bounded);
    if !leads && !task.wants(SHARED) {
        return Ok(None);
    }
    (rows.iter_mut().flatten()).for_each(|row| row.model = Some(label.clone()));

    let mut others = task.clone();
    others.methods.retain(|&method| method != SHARED);
    let is_large = task.programme.is_large(groups.len());
    if is_large {
        others.detail = Detail::Limits;
    }
    let is_only_method = is_large && leads && (!task.methods_chosen || others.methods.is_empty());
    let outcomes = parallel::map(groups.iter().enumerate(), |(place, group)| {
        task.monitor().check()?;
        let mut outcome = match passes_of(group).filter(|_| is_only_method) {
            Some(passes) => Outcome::new(summary(passes), passes.total(), SHARED),
            None => alone(group.study.as_ref().map_err(Error::clone)?, &others)?,
        };
        add_rows(
            &mut outcome,
            sites.place(place).map(|place| &rows[place]),
            leads,
        );
        Ok(outcome)
    });
    Ok(Some(JointAnalysis {
        outcomes,
        common: sites.coefficients(task.level),
        notes: vec![note(&label, &sites, formula.is_some(), leads && !is_asked)],
        errors: leads.then(|| Box::new(sites) as _),
    }))
}

/// Whether the sites are many, all fit the method, and would do worse alone. A stress test is of
/// one site, and so of a method that stands alone.
fn suits(groups: &[Group], fitting: usize, task: &Task) -> bool {
    let sites = || groups.iter().filter_map(passes_of);
    if task.stress || fitting < MANY_SITES || fitting < sites().count() {
        return false;
    }
    let is_thin = |passes: &&Passes| {
        passes.total() < THIN_CATCH || passes.count() < 2.0 || !checks::is_depleted(passes)
    };
    task.programme.sum_option().is_some() || 4 * sites().filter(is_thin).count() >= fitting
}

fn add_rows(outcome: &mut Outcome, rows: Option<&[Estimate; 2]>, leads: bool) {
    let rows = rows.map_or_else(
        || {
            vec![Estimate::not_estimable(
                SHARED,
                Quantity::Size,
                "it needs counts, made with equal effort",
            )]
        },
        |rows| rows.to_vec(),
    );
    if !leads {
        outcome.estimates.extend(rows);
        return;
    }
    (outcome.warnings).retain(|warning| STILL_TRUE.contains(&warning.code.as_str()));
    if rows[0].lower.is_some() && rows[0].upper.is_none() {
        outcome.warn(
            "unknown-catchability",
            "Too few animals were caught on repeated passes at sites like this one, or the catches \
             fell too little, to tell the chance of capture. There is no upper limit.",
        );
    }
    outcome.estimates = [rows, std::mem::take(&mut outcome.estimates)].concat();
    (outcome.recommended, outcome.recommendation) = (SHARED.to_owned(), None);
}

/// The groups' traits as covariates; those that hold numbers stay so if `keeps_numbers`.
fn covariates<'a>(groups: &[&'a Group], keeps_numbers: bool) -> Vec<(&'a str, Covariate)> {
    let covariate = |(column, first): (usize, &'a Trait)| {
        let values = || {
            groups
                .iter()
                .map(|group| group.traits.get(column).filter(|own| !own.value.is_empty()))
        };
        let covariate = match keeps_numbers && values().flatten().all(|own| own.number.is_some()) {
            true => Covariate::Number(values().map(|own| own?.number).collect()),
            false => Covariate::factor(values().map(|own| Some(&*own?.value))),
        };
        (&*first.name, covariate)
    };
    groups[0].traits.iter().enumerate().map(covariate).collect()
}

fn fit(
    formula: &Formula,
    covariates: &[(&str, Covariate)],
    groups: &[&Group],
    sites: &[Site],
    task: &Task,
) -> Result<Posterior> {
    let mut parameter = Parameter::new(Quantity::Capture, "p", Link::Logit, DesignData::new([0]));
    parameter.drops_aliased = true;
    let covariates = covariates.iter().map(|(name, values)| (*name, values));
    let model = Mixed::new(&parameter, formula, covariates, sites).map_err(|error| {
        let Some((record, column)) = error.record().zip(error.column()) else {
            return error;
        };
        let name = groups[record].name.as_deref().unwrap_or("the site");
        Error::data(format!(
            "--p needs \"{column}\", which is missing for {name}"
        ))
        .with_remedy("Fill it in, or leave it out of the formula.")
    })?;
    let nodes = model.posterior(task.monitor())?;
    Ok((model, nodes))
}

/// Adds each column of species or of time whose values differ by more than chance would make them:
/// the deviance falls by more than 1 for each coefficient. Left to the random effect, such a
/// difference would bias sums and ratios, which costs more than a needless term does; AIC, which
/// asks for 2, misses too many.
fn choose_formula(groups: &[&Group], sites: &[Site], task: &Task) -> Result<(String, Posterior)> {
    let covariates = covariates(groups, false);
    let attempt = |terms: &[String]| {
        let text = if terms.is_empty() {
            "~1".to_owned()
        } else {
            format!("~{}", terms.join(" + "))
        };
        let posterior = fit(
            &Formula::parse("p", &text)?,
            &covariates,
            groups,
            sites,
            task,
        )?;
        Ok::<_, Error>((text, posterior))
    };
    let score = |(model, nodes): &Posterior| {
        let fits = nodes.iter().map(|node| node.maximum.log_likelihood);
        model.names().len() as f64 - 2.0 * fits.fold(f64::MIN, f64::max)
    };
    let (mut terms, mut best) = (Vec::new(), attempt(&[])?);
    for (own, (_, values)) in groups[0].traits.iter().zip(&covariates) {
        let Covariate::Factor { levels, codes } = values else {
            continue;
        };
        let is_candidate = matches!(own.key, Some(Dimension::Class | Dimension::Time))
            && (2..=MOST_LEVELS).contains(&levels.len())
            && codes.iter().all(Option::is_some)
            && !own.name.contains('`');
        if !is_candidate {
            continue;
        }
        let is_plain = own.name.starts_with(char::is_alphabetic)
            && own.name.chars().all(char::is_alphanumeric);
        terms.push(if is_plain {
            own.name.to_string()
        } else {
            format!("`{}`", own.name)
        });
        let wider = attempt(&terms)?;
        let (model, nodes) = &wider.1;
        let is_determined =
            |(pattern, ..): &(usize, Site, f64)| fit::is_determined(model, nodes, *pattern);
        if score(&wider.1) < score(&best.1) && model.clusters.iter().all(is_determined) {
            best = wider;
        } else {
            terms.pop();
        }
    }
    Ok(best)
}

fn note(formula: &str, sites: &Sites, is_fixed: bool, was_chosen: bool) -> String {
    let spread = words::number(sites.spread());
    let why = match was_chosen {
        true => {
            "shared is recommended because many sites tell the chance of capture better than each does alone. "
        }
        false => "",
    };
    let usual = match formula {
        "~1" => "one chance of capture".to_owned(),
        formula => format!("a chance of capture that follows {formula}"),
    };
    let part = if is_fixed {
        "The intervals, but not the estimates,"
    } else {
        "The estimates and intervals"
    };
    format!(
        "{why}The sites share {usual}. {part} allow each to differ from it (SD {spread} in log odds)."
    )
}
