//! The first layer: from a file's bytes to grids of text cells.

mod aligned;
mod decode;
mod delimited;
mod grid;
mod inp;
mod markup;
#[cfg(any(not(target_family = "wasm"), feature = "workbook"))]
mod ods;
#[cfg(any(not(target_family = "wasm"), feature = "workbook"))]
mod scan;
#[cfg_attr(
    all(target_family = "wasm", not(feature = "workbook")),
    path = "no_workbook.rs"
)]
mod workbook;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use recapture::{Error, Options, Result};

use crate::Input;
use crate::request::Source;
pub(crate) use grid::{Grid, Origin, Row, within_cell_limit};
pub(crate) use inp::{SETTINGS as INP_SETTINGS, history_fault};
pub(crate) use markup::Merged;

/// The largest file, unpacked workbook and text of all cells, in bytes.
const MAX_BYTES: usize = 500_000_000;

/// The grids of a file: one for each sheet of a workbook that has any cells, or else just one.
/// `spaces_divide` is false where a line with spaces in it may be a person's name.
pub(crate) fn load(input: &Input, options: &Options, spaces_divide: bool) -> Result<Vec<Grid>> {
    let grids = match &input.source {
        Source::Bytes(bytes) => parse(&input.name, bytes, options, spaces_divide),
        Source::Path(path) => {
            read_file(path).and_then(|bytes| parse(&input.name, &bytes, options, spaces_divide))
        }
        Source::Stdin => read_all(io::stdin().lock(), 0)
            .and_then(|bytes| parse(&input.name, &bytes, options, spaces_divide)),
    };
    grids.map_err(|error| error.in_file(&input.name))
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > MAX_BYTES as u64 {
        return Err(too_large("the file"));
    }
    read_all(file, size as usize)
}

fn read_all(reader: impl Read, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    let mut reader = reader.take(MAX_BYTES as u64 + 1);
    reader.read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn unreadable(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::NotFound => Error::data("there is no such file")
            .with_remedy("Check its name, and the folder that you are in."),
        io::ErrorKind::IsADirectory => {
            Error::data("this is a folder").with_remedy("Give the name of a file in it.")
        }
        _ => Error::data(format!("the file cannot be read: {cause}"))
            .with_remedy("Check that you may read it, and close any program that has it open."),
    }
}

fn too_large(what: &str) -> Error {
    let limit = MAX_BYTES / 1_000_000;
    Error::data(format!("{what} is larger than the limit of {limit} MB"))
        .with_remedy("Keep only the columns and the years that you need, and save them as CSV.")
}

fn parse(name: &str, bytes: &[u8], options: &Options, spaces_divide: bool) -> Result<Vec<Grid>> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large("the file"));
    }
    let mut grids = if workbook::is_one(bytes) {
        workbook::read(name, bytes, options)?
    } else {
        let given = options.parse("encoding", "a name such as windows-1250 or gbk", |name| {
            encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
        })?;
        let (text, guessed) = decode::text(bytes, given)?;
        let mut grid = if inp::is_one(name, &text) {
            inp::read(name, &text, options)?
        } else {
            delimited::read(name, &text, options.watcher(), spaces_divide)?
        };
        grid.guessed_encoding = guessed;
        vec![grid]
    };
    grids.retain(|grid| grid.height() > 0);
    if grids.is_empty() {
        return Err(Error::data("the file is empty")
            .with_remedy("`recapture example` lists files that you can use as templates."));
    }
    Ok(grids)
}
