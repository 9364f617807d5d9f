//! The `recapture` command as a function, so that the Python package can install it too.

mod arguments;
mod help;
mod output;
mod progress;
mod serve;

use std::ffi::OsString;

use clap::ArgMatches;
use clap_complete::Shell;
use recapture::{ErrorKind, Monitor, Result};
use recapture_io::{Command, Example};

use output::{Outputs, complain, print};

/// Runs the command with these arguments, the first being its own name, and gives its exit
/// status: 0 with a result, 1 for bad data, 2 for a wrong call.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    // The whole grammar is needed only for help on it, and is slow to build.
    let named = (arguments.get(1)).and_then(|name| Command::named(name.to_str()?).ok());
    let commands = named.map_or_else(Command::all, |command| vec![command]);
    let parser = arguments::parser(&commands, arguments::named_design(&arguments));
    let matches = match parser.try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => {
            // Help that cannot be printed, to a closed pipe, is no further fault.
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    match matches
        .subcommand()
        .map_or(Ok(()), |(name, matches)| dispatch(name, matches))
    {
        Ok(()) => 0,
        Err(error) => {
            complain(&format!("error: {error}"));
            if error.kind() == ErrorKind::Usage {
                2
            } else {
                1
            }
        }
    }
}

fn dispatch(name: &str, matches: &ArgMatches) -> Result<()> {
    match name {
        "example" => match matches.get_one::<String>("name") {
            Some(name) => print(Example::named(name)?.csv.as_bytes()),
            None => print(help::example_list().as_bytes()),
        },
        "completions" => {
            let mut script = Vec::new();
            if let Some(&shell) = matches.get_one::<Shell>("shell") {
                let mut parser = arguments::parser(&Command::all(), None);
                clap_complete::generate(shell, &mut parser, "recapture", &mut script);
            }
            print(&script)
        }
        "serve" => serve::run(matches),
        _ => {
            let monitor = Monitor::new();
            let request = arguments::request(&Command::named(name)?, matches).monitor(&monitor);
            let outputs = Outputs::new(matches, &request)?;
            let response = progress::shown(&monitor, || recapture_io::run(&request))?;
            outputs.write(&request, &response)
        }
    }
}
