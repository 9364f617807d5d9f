//! The `simulate` command.

mod scenario;
mod tables;
mod view;

use recapture::{Error, Options, Result, Setting, Table, simulate};

use crate::write::csv;
use crate::{Command, Files, Request, Response};
#[doc(hidden)]
pub use scenario::ScenarioFile;
pub(crate) use tables::tables;
pub(crate) use view::{blocks, text};

/// The options that ask for a file in place of the summary.
const WRITERS: [Setting; 2] = [
    Setting::switch(
        "data",
        "Print one simulated data set, which `estimate` reads, in place of the summary",
    ),
    Setting::switch(
        "estimates",
        "Print every replicate's estimates as CSV, in place of the summary",
    ),
];

pub(crate) fn command() -> Command {
    let mut settings = simulate::settings();
    let general = settings
        .iter()
        .position(|setting| setting.name == "threads");
    let after = general.map_or(0, |index| index + 1);
    settings.splice(after..after, WRITERS);
    Command {
        name: "simulate",
        about: "Compare estimators where the truth is known",
        examples: &[
            "recapture simulate --preset goldfish",
            "recapture simulate --design petersen --population 1000 --marked 100 --caught 50,100,200",
            "recapture simulate --design schnabel --population 500 --samples 8 --sample-size 40 --tag-loss 0,0.02",
            "recapture simulate --preset goldfish --data | recapture estimate -",
        ],
        files: Files::Optional,
        settings,
        own: |design| Some(simulate::settings_of(design)),
        positional: None,
        run,
    }
}

fn run(request: &Request) -> Result<Response> {
    let flags =
        (request.options.clone()).retain(|name| WRITERS.iter().all(|writer| writer.name != name));
    let Some(input) = request.inputs.first() else {
        return respond(&request.options, &flags);
    };
    let file = ScenarioFile::read(input)?;
    respond(&request.options, &file.under(&flags)).map_err(|error| file.blame(error, &flags))
}

fn respond(asked: &Options, options: &Options) -> Result<Response> {
    let text = match (asked.is_on("data")?, asked.is_on("estimates")?) {
        (false, false) => return Ok(Response::Simulation(Box::new(simulate::simulate(options)?))),
        (true, false) => csv::write(&simulate::study(options)?.table()),
        (false, true) => estimates(options)?,
        (true, true) => return Err(Error::usage("give --data or --estimates, not both")),
    };
    let messages = Vec::new();
    Ok(Response::Data { text, messages })
}

fn estimates(options: &Options) -> Result<String> {
    let mut text = String::new();
    simulate::estimates(options, |lines: Table| {
        let part = csv::write(&lines);
        let header = part.find('\n').filter(|_| !text.is_empty());
        text += &part[header.map_or(0, |end| end + 1)..];
    })?;
    Ok(text)
}
