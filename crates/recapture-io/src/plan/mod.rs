//! The `plan` command.

mod view;

use recapture::plan::{self, Plan};
use recapture::{Cell, Error, Result, Setting, Table, words};

use crate::{Command, Files, Request, Response};
pub(crate) use view::{blocks, text};

const DESIGN: Setting = Setting::new("design", "DESIGN", "The kind of study");

pub(crate) fn command() -> Command {
    Command {
        name: "plan",
        about: "Work out how many to mark and catch",
        examples: &[
            "recapture plan petersen --population 2000 --precision 25%",
            "recapture plan petersen --population 2000 --precision 25% --mark-cost 4",
            "recapture plan schnabel --population 2000 --samples 8 --sample-size 50",
            "recapture plan removal --population 200 --precision 15% --capture 40%",
        ],
        files: Files::None,
        settings: [DESIGN].into_iter().chain(plan::settings()).collect(),
        own: plan::settings_of,
        positional: Some(DESIGN.name),
        run,
    }
}

fn run(request: &Request) -> Result<Response> {
    let design = request.options.get(DESIGN.name).ok_or_else(|| {
        let designs = command().designs();
        let names: Vec<&str> = designs.iter().map(|(design, _)| design.name()).collect();
        Error::usage("nothing says which kind of study to plan")
            .with_remedy(format!("Give the design: {}.", words::either(&names)))
    })?;
    let options = request.options.clone().retain(|name| name != DESIGN.name);
    let plan = plan::plan(design.parse()?, &options)?;
    Ok(Response::Plan(Box::new(plan)))
}

/// The results as tidy tables: the plan in one row, then its own tables.
pub(crate) fn tables(plan: &Plan) -> Vec<Table> {
    let fixed: [(&str, Cell); 6] = [
        ("design", plan.design.name().into()),
        ("population", plan.population.into()),
        ("level", plan.level.into()),
        ("wanted_precision", plan.wanted_precision.into()),
        ("precision", plan.precision.into()),
        ("effort", plan.effort.into()),
    ];
    let figures = plan.figures.iter();
    let figures = figures.map(|(name, &value)| (name.as_str(), value.into()));
    let (names, cells): (Vec<&str>, Vec<Cell>) = fixed.into_iter().chain(figures).unzip();
    let mut table = Table::new("plan", names);
    table.push(cells);
    [table].into_iter().chain(plan.tables.clone()).collect()
}
