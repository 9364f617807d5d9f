//! The `serve` command.

use recapture::{Error, Result};

/// The command's arguments and help.
pub(crate) fn command() -> clap::Command {
    clap::Command::new("serve").about("Open the same tool in a browser, on this computer")
}

pub(crate) fn run(_: &clap::ArgMatches) -> Result<()> {
    Err(Error::usage("serve is not built yet"))
}
