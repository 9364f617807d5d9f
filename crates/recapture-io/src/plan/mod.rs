//! The `plan` command.

use recapture::Error;

use crate::{Command, Files};

pub(crate) fn command() -> Command {
    Command {
        name: "plan",
        about: "Work out how many to mark and catch",
        examples: &[],
        files: Files::None,
        settings: Vec::new(),
        positional: None,
        run: |_| Err(Error::usage("plan is not built yet")),
    }
}

/// The text that the command prints.
pub(crate) fn text(_: &recapture::plan::Plan, _details: bool) -> String {
    String::new()
}

/// The results as tidy tables, the main one first; CSV holds the first, a workbook all.
pub(crate) fn tables(_: &recapture::plan::Plan) -> Vec<recapture::Table> {
    Vec::new()
}
