//! The `simulate` command.

use recapture::Error;

use crate::{Command, Files};

pub(crate) fn command() -> Command {
    Command {
        name: "simulate",
        about: "Compare estimators where the truth is known",
        examples: &[],
        files: Files::Optional,
        settings: Vec::new(),
        positional: None,
        run: |_| Err(Error::usage("simulate is not built yet")),
    }
}

/// The text that the command prints.
pub(crate) fn text(_: &recapture::simulate::Simulation, _details: bool) -> String {
    String::new()
}

/// The results as tidy tables, the main one first; CSV holds the first, a workbook all.
pub(crate) fn tables(_: &recapture::simulate::Simulation) -> Vec<recapture::Table> {
    Vec::new()
}
