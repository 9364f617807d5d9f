//! Programs written against release 0.1.0 keep working. The files here were made by that release.
//!
//! `results` holds its JSON and CSV, `flags` its command line, `routes` its server and `api` its Rust
//! items. Its stored files are in `recapture-io/tests/it/stored`, and each package has its signatures
//! and saved results in a folder `released` among its tests.

mod api;
mod compare;
mod flags;
mod results;
mod routes;

use std::path::{Path, PathBuf};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/released")
}
