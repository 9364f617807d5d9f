//! The `convert` command.

use recapture::Error;

use crate::{Command, Files};

pub(crate) fn command() -> Command {
    Command {
        name: "convert",
        about: "Write a tag log or histories in another layout",
        examples: &[],
        files: Files::One,
        settings: Vec::new(),
        positional: None,
        run: |_| Err(Error::usage("convert is not built yet")),
    }
}
