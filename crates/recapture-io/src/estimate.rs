//! The estimating commands: `estimate`, and one for each design.

use recapture::study::{MAX_COUNT, TwoSample};
use recapture::{Design, Error, Group, Options, Result, Setting};

use crate::command::distinct;
use crate::read::{self, Reading};
use crate::{Command, Files, Request, Response};

const COUNTS: [Setting; 3] = [
    Setting::new(
        "marked",
        "M",
        "Animals marked and released, in place of a file",
    ),
    Setting::new("caught", "C", "Animals in the second sample, marked or not"),
    Setting::new("recaptured", "R", "Marked animals in the second sample"),
];

/// The command for `design`, or `estimate`, which takes the options of them all.
pub(crate) fn command(design: Option<Design>) -> Command {
    Command {
        name: design.map_or("estimate", Design::name),
        about: design.map_or(
            "Recognise the kind of study from its file, and estimate",
            Design::about,
        ),
        examples: examples(design),
        files: match design {
            Some(Design::Petersen) => Files::Optional,
            None | Some(Design::Lists) => Files::Several,
            Some(_) => Files::One,
        },
        settings: settings(design),
        positional: None,
        run,
    }
}

fn settings(design: Option<Design>) -> Vec<Setting> {
    let designs = design.as_ref().map_or(Design::ALL, std::slice::from_ref);
    let counts = if design == Some(Design::Petersen) {
        &COUNTS[..]
    } else {
        &[]
    };
    let of_designs = designs.iter().flat_map(|design| design.settings());
    distinct(
        counts
            .iter()
            .copied()
            .chain(read::settings(design))
            .chain(of_designs),
    )
}

fn examples(design: Option<Design>) -> &'static [&'static str] {
    match design {
        Some(Design::Petersen) => &[
            "recapture petersen --marked 50 --caught 41 --recaptured 6",
            "recapture example ponds | recapture petersen - --by pond --area hectares",
        ],
        Some(Design::Schnabel) => {
            &["recapture example sunfish | recapture schnabel - --method all"]
        }
        Some(Design::Stratified) => &["recapture example sockeye | recapture stratified -"],
        Some(Design::Closed) => &["recapture example voles | recapture closed -"],
        Some(Design::Removal) => &["recapture example trout | recapture removal - --by site"],
        Some(Design::Lists) => &["recapture example cases | recapture lists -"],
        Some(Design::Open) => &["recapture example songbirds | recapture open -"],
        _ => &["recapture example sunfish | recapture estimate -"],
    }
}

fn run(request: &Request) -> Result<Response> {
    let options = &request.options;
    let reading = if request.inputs.is_empty() {
        typed_counts(options)?
    } else if COUNTS.iter().any(|count| options.get(count.name).is_some()) {
        return Err(Error::usage("give a file or the three counts, not both")
            .with_remedy("To name a column of the file, use --column ROLE=NAME."));
    } else {
        read::read(&request.inputs, request.command.parse().ok(), options)?
    };
    let design = reading.design;
    let refusal = format!("The data were read as a study for {design}. Leave the option out.");
    (options.check_names(&settings(Some(design)), design.name()))
        .map_err(|error| error.with_remedy(refusal))?;
    let own = design.settings();
    let own = options
        .clone()
        .retain(|name| own.iter().any(|setting| setting.name == name));
    let mut analysis =
        recapture::analyse_groups(design, &reading.groups, &own).map_err(|error| {
            match (&request.inputs[..], error.kind()) {
                ([input], recapture::ErrorKind::Data) => reading.locate(error).in_file(&input.name),
                _ => error,
            }
        })?;
    analysis.reading = reading.lines;
    analysis.options = recapture::recorded(options);
    Ok(Response::Analysis(Box::new(analysis)))
}

fn typed_counts(options: &Options) -> Result<Reading> {
    let count = |name: &str| {
        options.whole(name, 0..=MAX_COUNT)?.ok_or_else(|| {
            Error::usage(format!("--{name} is missing"))
                .with_remedy("Give a file, or all of --marked, --caught and --recaptured.")
        })
    };
    if let Some(name) = ["by", "column", "sheet", "encoding"]
        .into_iter()
        .find(|name| options.get(name).is_some())
    {
        return Err(Error::usage(format!("--{name} needs a file")));
    }
    let study = TwoSample::new(count("marked")?, count("caught")?, count("recaptured")?).map_err(
        |error| Error::data(error.message()).with_remedy(error.remedy().unwrap_or_default()),
    )?;
    let mut group = Group::new(None, Ok(study.into()));
    group.area = options.parse("area", "a number above 0", |text| {
        text.parse()
            .ok()
            .filter(|area: &f64| *area > 0.0 && area.is_finite())
    })?;
    Ok(Reading {
        design: Design::Petersen,
        groups: vec![group],
        lines: Vec::new(),
        gaps: Vec::new(),
    })
}
