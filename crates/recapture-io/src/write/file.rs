//! Writing files so that nothing is lost.

use std::fs;
use std::path::Path;

use recapture::{Error, Result};

use crate::Request;
use crate::request::Source;

/// Refuses an output that is one of the inputs, a folder, or in a folder that does not exist.
pub(crate) fn check_output(path: &Path, request: &Request) -> Result<()> {
    let refuse = |fault: &str, remedy: &str| {
        Err(Error::usage(format!("{} {fault}", path.display())).with_remedy(remedy))
    };
    let reads_stdin = request
        .inputs
        .iter()
        .any(|input| matches!(input.source, Source::Stdin));
    let mut inputs = request
        .paths()
        .chain(reads_stdin.then_some(Path::new("/dev/stdin")));
    let target = fs::canonicalize(path).ok();
    if target.is_some() && inputs.any(|input| fs::canonicalize(input).ok() == target) {
        refuse(
            "is an input, and would be overwritten",
            "Choose another name for the output.",
        )
    } else if path.is_dir() {
        refuse("is a folder", "Give the name of a file.")
    } else if !folder_of(path).is_dir() {
        refuse(
            "is in a folder that does not exist",
            "Create the folder first.",
        )
    } else {
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Writes beside `path` and renames, so that a failure leaves any old file as it was.
#[cfg(any(not(target_family = "wasm"), feature = "save"))]
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    use std::io::Write;

    let attempt = || -> std::io::Result<()> {
        // Through a link, it is the file linked to that is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut draft = tempfile::Builder::new()
            .prefix(".recapture")
            .make_in(folder_of(&target), |name| fs::File::create_new(name))?;
        if let Ok(old) = fs::metadata(&target) {
            if !old.is_file() || old.permissions().readonly() {
                return Err(std::io::Error::other(
                    "it is read-only, or not an ordinary file",
                ));
            }
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        Ok(())
    };
    attempt().map_err(|cause| {
        Error::data(format!("the file cannot be written: {cause}"))
            .in_file(path.display().to_string())
            .with_remedy("Close any program that has it open, or choose another name or folder.")
    })
}

#[cfg(all(target_family = "wasm", not(feature = "save")))]
pub(crate) fn write_atomically(path: &Path, _bytes: &[u8]) -> Result<()> {
    Err(Error::usage("this build of recapture cannot write files")
        .in_file(path.display().to_string())
        .with_remedy("Save the bytes yourself, or build recapture-io with its feature \"save\"."))
}
