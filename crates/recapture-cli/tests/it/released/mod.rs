//! Programs written against release 0.1.0 keep working. The files here were made by that release.

mod api;
mod compare;
mod flags;
mod results;
mod routes;

use std::path::{Path, PathBuf};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/released")
}
