//! What a front end asks for: a command, its files and its options.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use recapture::{Monitor, Options, Result};

use crate::{Command, Response};

/// A file to read, on disk or in memory.
#[derive(Debug, Clone)]
pub struct Input {
    /// What messages call it. Its extension hints at its format.
    pub(crate) name: String,
    pub(crate) source: Source,
}

#[derive(Debug, Clone)]
pub(crate) enum Source {
    Path(PathBuf),
    Bytes(Vec<u8>),
    Stdin,
}

impl Input {
    /// A file on disk.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        Self {
            name: path.display().to_string(),
            source: Source::Path(path.to_owned()),
        }
    }

    /// The contents of a file, and the name that messages give it.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            source: Source::Bytes(bytes.into()),
        }
    }

    /// This process's standard input.
    pub fn stdin() -> Self {
        Self {
            name: "standard input".to_owned(),
            source: Source::Stdin,
        }
    }
}

/// One call of a command, with the names that the command line uses.
#[derive(Debug, Clone)]
pub struct Request {
    pub(crate) command: String,
    pub(crate) inputs: Vec<Input>,
    pub(crate) options: Options,
}

impl Request {
    /// A call of `estimate`, of a design such as `schnabel`, or of `simulate`, `plan` or `convert`.
    pub fn new(command: &str) -> Self {
        Self {
            command: command.to_owned(),
            inputs: Vec::new(),
            options: Options::new(),
        }
    }

    /// Adds a file: the study, a scenario, or one of several lists.
    #[must_use]
    pub fn input(mut self, input: Input) -> Self {
        self.inputs.push(input);
        self
    }

    /// Sets an option, as [`Options::set`] does.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.options = self.options.set(name, value);
        self
    }

    /// Lets `monitor` watch and stop the work.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.options = self.options.monitor(monitor);
        self
    }

    /// The files on disk that it reads, which no output may replace.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().filter_map(|input| match &input.source {
            Source::Path(path) => Some(path.as_path()),
            _ => None,
        })
    }
}

/// Does what `request` asks. Nothing is printed or written.
///
/// # Errors
///
/// If the call is wrong, the data cannot be read or cannot be true, or the work is stopped.
pub fn run(request: &Request) -> Result<Response> {
    let command = Command::named(&request.command)?;
    request
        .options
        .check_names(&command.settings, command.name)?;
    crate::command::check_files(&command, request.inputs.len())?;
    (command.run)(request)
}
