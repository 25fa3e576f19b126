//! The manual against the program: its examples give the output that they show, and the pages,
//! options and files that it names exist.

#[cfg(unix)]
mod examples;
mod page;
mod references;

use std::path::{Path, PathBuf};

/// The program under test.
const COSIDON: &str = env!("CARGO_BIN_EXE_cosidon");

/// A file or a folder of the project.
fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
