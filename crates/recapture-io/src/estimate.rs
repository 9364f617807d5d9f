//! The estimating commands: `estimate`, and one for each design.

use recapture::interface::{Counts, Extent};
use recapture::{Design, Error, Group, Result, Setting};

use crate::read::{self, Reading};
use crate::{Command, Files, Request, Response, evidence};

/// The command for `design`, or `estimate`, which takes the options of them all.
pub(crate) fn command(design: Option<Design>) -> Command {
    Command {
        name: design.map_or("estimate", Design::name),
        about: design.map_or(
            "Recognise the kind of study from its file, and estimate",
            Design::about,
        ),
        examples: design.map_or(
            &["recapture example sunfish | recapture estimate -"],
            |design| design.interface().calls,
        ),
        files: design.map_or(Files::Several, |design| design.interface().files),
        settings: settings(design),
        own: |_| None,
        positional: None,
        run,
    }
}

fn settings(design: Option<Design>) -> Vec<Setting> {
    let Some(design) = design else {
        let own: Vec<Vec<Setting>> = Design::ALL.iter().map(|&design| of_study(design)).collect();
        let is_shared = |name| own.iter().all(|own| own.iter().any(|one| one.name == name));
        let mut settings = Setting::distinct(own.iter().flatten().copied());
        for setting in &mut settings {
            setting.is_listed = is_shared(setting.name);
        }
        return Setting::distinct(read::settings(None).into_iter().chain(settings));
    };
    let counts = design.interface().counts.map(|counts| counts.settings);
    let counts = counts.unwrap_or_default().iter().copied();
    Setting::distinct(
        counts
            .chain(read::settings(Some(design)))
            .chain(of_study(design)),
    )
}

/// A design's further inputs, and the options of its analysis.
fn of_study(design: Design) -> Vec<Setting> {
    [design.interface().inputs, &design.settings()].concat()
}

fn run(request: &Request) -> Result<Response> {
    let options = &request.options;
    let wanted: Option<Design> = request.command.parse().ok();
    let is_typed = |setting: &Setting| options.get(setting.name).is_some();
    let reading = match wanted.and_then(|design| Some((design, design.interface().counts?))) {
        Some((design, counts)) if request.inputs.is_empty() => typed(design, counts, request)?,
        Some((_, counts)) if counts.settings.iter().any(is_typed) => {
            return Err(Error::usage("give a file or the counts, not both")
                .with_remedy("To name a column of the file, use --column ROLE=NAME."));
        }
        _ if wanted.is_none() => evidence::read(request)?,
        _ => read::recognise(request, wanted)?.read()?,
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
    read::question(&mut analysis);
    analysis.reading = reading.lines;
    analysis.options = recapture::recorded(options);
    let further = request.further.iter();
    (analysis.options).extend(further.map(|(role, input)| (role.clone(), input.name.clone())));
    Ok(Response::Analysis(Box::new(analysis)))
}

/// The study that the options hold, in place of a file.
fn typed(design: Design, counts: Counts, request: &Request) -> Result<Reading> {
    let options = &request.options;
    if let Some(name) = ["by", "column", "where", "sheet", "encoding", "date-format"]
        .into_iter()
        .find(|name| options.get(name).is_some())
        .or(read::programme::given(request))
    {
        return Err(Error::usage(format!("--{name} needs a file")));
    }
    let mut group = Group::new(None, Ok((counts.study)(options)?));
    let area = read::programme::typed_area(options, Extent::WANTED)?;
    group.area = area.map(|area| area.amount);
    group.area_unit = area.and_then(|area| area.unit);
    Ok(Reading {
        design,
        groups: vec![group],
        lines: Vec::new(),
        span: None,
        gaps: Vec::new(),
    })
}
