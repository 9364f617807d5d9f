//! Where results go: standard output, files and standard error.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};
use recapture::{Error, Result};
use recapture_io::{Format, Request, Response};

pub(crate) fn arguments() -> impl Iterator<Item = Arg> {
    let named = |name: &'static str, help: &'static str| Arg::new(name).long(name).help(help);
    let file = |name, help| {
        let argument = named(name, help)
            .value_name("FILE")
            .value_hint(ValueHint::FilePath);
        argument
            .value_parser(value_parser!(PathBuf))
            .action(ArgAction::Append)
    };
    [
        named("format", "What goes to standard output")
            .value_name("FORMAT")
            .value_parser(["text", "json", "csv"])
            .default_value("text"),
        named("details", "Print every table and coefficient").action(ArgAction::SetTrue),
        file(
            "output",
            "Also write the results to a .json, .csv, .xlsx or .html file",
        )
        .short('o'),
        file("plot", "Draw the main figure to a .svg or .png file"),
        named("figure", "Draw this figure in place of the main one")
            .value_name("NAME")
            .requires("plot"),
    ]
    .into_iter()
    .map(|argument| argument.help_heading("Output"))
}

/// The outputs asked for, checked before any work is done.
pub(crate) struct Outputs {
    printed: Format,
    files: Vec<(PathBuf, Format)>,
    figure: Option<String>,
}

impl Outputs {
    pub fn new(matches: &ArgMatches, request: &Request) -> Result<Self> {
        let printed = match matches.get_one::<String>("format").map(String::as_str) {
            Some("json") => Format::Json,
            Some("csv") => Format::Csv,
            _ if matches.get_flag("details") => Format::DetailedText,
            _ => Format::Text,
        };
        let mut files = Vec::new();
        for option in ["output", "plot"] {
            for path in matches.get_many::<PathBuf>(option).into_iter().flatten() {
                let format = Format::of_path(path);
                if option == "plot" && !matches!(format, Ok(Format::Svg | Format::Png)) {
                    return Err(
                        Error::usage(format!("--plot cannot write {}", path.display()))
                            .with_remedy("End its name in .svg or .png."),
                    );
                }
                request.check_output(path)?;
                files.push((path.clone(), format?));
            }
        }
        Ok(Self {
            printed,
            files,
            figure: matches.get_one("figure").cloned(),
        })
    }

    pub fn write(&self, request: &Request, response: &Response) -> Result<()> {
        for (path, format) in &self.files {
            let bytes = match format {
                Format::Svg | Format::Png => response.figure(self.figure.as_deref(), *format)?,
                _ => response.render(*format)?,
            };
            request.save(path, &bytes)?;
        }
        match response {
            Response::Data { messages, .. } => {
                messages.iter().for_each(|message| complain(message));
                if !self.files.is_empty() {
                    return Ok(());
                }
            }
            Response::Analysis(analysis) => {
                // CSV has no place for warnings; and a group left out must never go unseen.
                let sums = analysis.subtotals.iter().chain(&analysis.changes);
                for outcome in analysis.results.iter().chain(&analysis.total).chain(sums) {
                    let group = outcome
                        .group
                        .as_ref()
                        .map(|name| format!("{name}: "))
                        .unwrap_or_default();
                    for warning in &outcome.warnings {
                        if self.printed == Format::Csv || warning.code == "impossible-data" {
                            complain(&format!("warning: {group}{}", warning.message));
                        }
                    }
                }
            }
            _ => {}
        }
        print(&response.render(self.printed)?)
    }
}

/// Writes to standard output. A reader that has gone away, such as `head`, is no error.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::data(format!(
            "the results cannot be printed: {cause}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a message to standard error, without any control characters from a user's file.
pub(crate) fn complain(message: &str) {
    let message = message.replace(|letter: char| letter.is_control() && letter != '\n', " ");
    // With standard error closed there is nowhere left to report to.
    let _ = writeln!(io::stderr(), "{message}");
}
