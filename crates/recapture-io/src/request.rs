//! What a front end asks for: a command, its files and its options.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use recapture::interface::Kind;
use recapture::{Error, Monitor, Options, Result, words};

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
    /// The further inputs, each with its role.
    pub(crate) further: Vec<(String, Input)>,
    pub(crate) options: Options,
}

impl Request {
    /// A call of `estimate`, of a design such as `schnabel`, or of `simulate`, `plan` or `convert`.
    pub fn new(command: &str) -> Self {
        Self {
            command: command.to_owned(),
            inputs: Vec::new(),
            further: Vec::new(),
            options: Options::new(),
        }
    }

    /// Adds a file: the study, a scenario, or one of several lists.
    #[must_use]
    pub fn input(mut self, input: Input) -> Self {
        self.inputs.push(input);
        self
    }

    /// Adds a further file in the `role` that the command line has an option for, in place of any
    /// that had this role. In a request it is an input and not a path, so that it may be in memory.
    #[must_use]
    pub fn input_as(mut self, role: &str, input: Input) -> Self {
        let role = role.replace('_', "-");
        self.further.retain(|(earlier, _)| *earlier != role);
        self.further.push((role, input));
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

    /// The further file in `role`.
    pub(crate) fn further_input(&self, role: &str) -> Option<&Input> {
        let found = self.further.iter().find(|(own, _)| own == role);
        found.map(|(_, input)| input)
    }

    /// The files on disk that it reads, which no output may replace.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let further = self.further.iter().map(|(_, input)| input);
        self.inputs
            .iter()
            .chain(further)
            .filter_map(|input| match &input.source {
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
    check_roles(request, &command)?;
    (command.run)(request)
}

/// Refuses a further input in a role that `command` lacks, and a role that was set as text.
fn check_roles(request: &Request, command: &Command) -> Result<()> {
    let files = command
        .settings
        .iter()
        .filter(|setting| setting.kind == Kind::File);
    let roles: Vec<&str> = files.map(|setting| setting.name).collect();
    if let Some(role) = roles
        .iter()
        .find(|role| request.options.get(role).is_some())
    {
        return Err(
            Error::usage(format!("{role} is a file, and was given as an option"))
                .with_remedy("Give it as an input in that role."),
        );
    }
    match (request.further.iter()).find(|(role, _)| !roles.contains(&role.as_str())) {
        Some((role, _)) => {
            let error = Error::usage(format!("{} takes no file as {role}", command.name));
            Err(error.with_remedy(match roles.is_empty() {
                true => "Leave it out.".to_owned(),
                false => words::suggest(role, roles),
            }))
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use recapture::Setting;

    use super::*;

    fn with_traps() -> Command {
        let mut command = Command::named("closed").unwrap();
        command
            .settings
            .push(Setting::file("trap-sites", "The traps"));
        command
    }

    #[test]
    fn a_further_input_needs_a_role_of_its_command() {
        let request = |role| Request::new("closed").input_as(role, Input::path("traps.csv"));
        assert_eq!(check_roles(&request("trap_sites"), &with_traps()), Ok(()));
        let error = check_roles(&request("mask"), &with_traps()).unwrap_err();
        assert_eq!(error.message(), "closed takes no file as mask");
    }

    #[test]
    fn a_further_input_is_never_a_path_in_an_option() {
        let request = Request::new("closed").set("trap-sites", "traps.csv");
        let error = check_roles(&request, &with_traps()).unwrap_err();
        assert_eq!(
            error.message(),
            "trap-sites is a file, and was given as an option"
        );
    }

    #[test]
    fn no_output_may_replace_a_further_input() {
        let request = Request::new("closed").input_as("trap-sites", Input::path("traps.csv"));
        assert_eq!(Vec::from_iter(request.paths()), [Path::new("traps.csv")]);
    }
}
