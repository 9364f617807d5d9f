//! One call from the page, and its answer.
//!
//! A call travels as one line of JSON, then the bytes of its files, then those of its further inputs.

use std::collections::BTreeMap;
use std::path::Path;

use recapture::{Error, ErrorKind, Monitor, Options, Result};
use serde::Deserialize;
use serde_json::{Value, json};

use super::is_offered;
use crate::{
    Command, Example, Format, Input, Request, Response, command_line, preview, report_body,
};

/// The most bytes in a call's line of JSON.
pub const MAX_CALL: usize = 64 * 1024;
const MAX_REPLICATES: u64 = 1_000_000;

/// A command with its files.
pub struct Call {
    line: Line,
    files: Vec<Input>,
    further: Vec<Input>,
}

/// A command, with the names that the command line uses.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    command: String,
    #[serde(default)]
    options: BTreeMap<String, String>,
    /// Names, which serve only in messages, and sizes.
    #[serde(default)]
    files: Vec<(String, usize)>,
    /// The further inputs: roles, names and sizes.
    #[serde(default)]
    inputs: Vec<(String, String, usize)>,
    /// A built-in data set, in place of files.
    example: Option<String>,
    /// The extension of a file to download, in place of what the page shows.
    format: Option<String>,
    figure: Option<String>,
    /// The room for figures, in pixels.
    width: Option<u32>,
}

/// What a call gets back.
pub enum Answer {
    /// What the page shows, which may be the error in the data.
    View(Value),
    /// The file that was asked for.
    File(Vec<u8>),
    /// Why that file cannot be made.
    Refusal(Error),
}

impl Call {
    /// The call that `body` holds, or a phrase on why it is none.
    pub fn unpack(body: &[u8]) -> Result<Self, String> {
        let mut parts = body.splitn(2, |&byte| byte == b'\n');
        let line = (parts.next().filter(|line| line.len() <= MAX_CALL))
            .ok_or("its first line is too long")?;
        let line: Line = serde_json::from_slice(line).map_err(|cause| cause.to_string())?;
        let mut rest = parts.next().unwrap_or_default();
        let mut next = |name: &String, size: usize| -> Result<Input, String> {
            Ok(Input::bytes(
                name,
                rest.split_off(..size).ok_or("a file is cut short")?,
            ))
        };
        let files =
            (line.files.iter().map(|(name, size)| next(name, *size))).collect::<Result<_, _>>()?;
        let further = (line.inputs.iter().map(|(_, name, size)| next(name, *size)))
            .collect::<Result<_, _>>()?;
        match rest.is_empty() {
            true => Ok(Self {
                line,
                files,
                further,
            }),
            false => Err("it has bytes after its last file".to_owned()),
        }
    }

    /// Does the work. `stopped` is the error to give if `monitor` cancels it.
    pub fn answer(self, monitor: &Monitor, stopped: Error) -> Answer {
        let Self {
            line,
            files,
            further,
        } = self;
        let request = (line.request(files, further)).map(|request| request.monitor(monitor));
        let response = request.as_ref().map_err(Error::clone).and_then(crate::run);
        let response = response.map_err(|error| match error.kind() {
            ErrorKind::Interrupted => stopped,
            _ => error,
        });
        let Some(extension) = &line.format else {
            let mut view = line.view(&response);
            let request = request.ok().filter(|_| monitor.check().is_ok());
            let fault = response.as_ref().err();
            view["preview"] = json!(request.and_then(|request| preview(&request, fault)));
            return Answer::View(view);
        };
        let file =
            response.and_then(|response| download(&response, extension, line.figure.as_deref()));
        file.map_or_else(Answer::Refusal, Answer::File)
    }
}

impl Line {
    fn request(&self, mut files: Vec<Input>, further: Vec<Input>) -> Result<Request> {
        let example = self.example.as_deref().map(Example::named).transpose()?;
        files.extend(example.map(|example| example.input()));
        let options = (self.options.iter()).fold(Options::new(), |options, (name, value)| {
            options.set(name, value)
        });
        options
            .whole("replicates", 1..=MAX_REPLICATES)
            .map_err(|error| error.with_remedy("The command takes more than the page does."))?;
        let mut request = files
            .into_iter()
            .fold(Request::new(&self.command), Request::input);
        for ((role, ..), input) in self.inputs.iter().zip(further) {
            request = request.input_as(role, input);
        }
        let settings = Command::named(&self.command)?.settings;
        for (name, value) in options.iter() {
            if (settings.iter()).any(|setting| setting.name == name && !is_offered(setting)) {
                return Err(Error::usage(format!("the page does not take --{name}"))
                    .with_remedy("Use the command for that."));
            }
            request = request.set(name, value);
        }
        Ok(request)
    }

    /// The same call, as it would be typed.
    fn typed(&self) -> String {
        let mut options = self.options.clone();
        options.extend((self.inputs.iter()).map(|(role, name, _)| (role.clone(), name.clone())));
        match &self.example {
            Some(name) => {
                let command = command_line(&self.command, &["-"], &options);
                format!("recapture example {name} | {command}")
            }
            None => {
                let files: Vec<&str> = self.files.iter().map(|(name, _)| name.as_str()).collect();
                command_line(&self.command, &files, &options)
            }
        }
    }

    /// What the page shows. Bad data are an answer like any other.
    fn view(&self, response: &Result<Response>) -> Value {
        let design = match response {
            Ok(Response::Analysis(analysis)) => Some(analysis.design),
            _ => None,
        };
        let error = |error: &Error| json!({"message": error.headline(), "remedy": error.remedy()});
        let html = |response| report_body(response, self.width.unwrap_or(u32::MAX));
        json!({
            "command": self.typed(),
            "design": design,
            "html": response.as_ref().ok().map(html),
            "error": response.as_ref().err().map(error),
        })
    }
}

fn download(response: &Response, extension: &str, figure: Option<&str>) -> Result<Vec<u8>> {
    match Format::of_path(Path::new(&format!("results.{extension}")))? {
        format @ (Format::Svg | Format::Png) => response.figure(figure, format),
        format => response.render(format),
    }
}
