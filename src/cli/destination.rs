//! Writing the file that `-o` names.
//!
//! A path that cannot be written is refused before the work starts. The new content then goes to a
//! scratch file, which replaces the old file in one step, so a failure never truncates a result.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};
use crate::sweep::LOCKED;

/// The file that a command was asked to write, if any.
pub struct Destination {
    file: Option<PathBuf>,
}

impl Destination {
    /// Fails if the file cannot be written, or is one of the inputs.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let Some(path) = path else {
            return Ok(Self { file: None });
        };
        // A link is written through, not replaced.
        let file = fs::canonicalize(path).unwrap_or(path.into());
        let is_the_file = |input| fs::canonicalize(input).is_ok_and(|input| input == file);
        let refusal = |reason: &str| Error::input(reason).at(path.display());
        if inputs.iter().any(is_the_file) {
            return Err(refusal("the output would overwrite the input"));
        }
        if path == "-" {
            return Err(Error::input(
                "-o takes a file, and not -; leave it out, with --json, for standard output",
            ));
        }
        if let Some(reason) = why_unwritable(&file) {
            return Err(refusal(&reason));
        }
        Ok(Self { file: Some(file) })
    }

    /// Does nothing if no file was asked for.
    pub fn write(&self, content: &str) -> Result<()> {
        let Some(file) = &self.file else {
            return Ok(());
        };
        replace(file, content).map_err(|error| Error::input(error).at(file.display()))
    }

    /// As `write`, for one line of JSON.
    pub fn write_json(&self, value: &impl Serialize) -> Result<()> {
        if self.file.is_none() {
            return Ok(());
        }
        self.write(&(serde_json::to_string(value).map_err(Error::input)? + "\n"))
    }
}

fn why_unwritable(file: &Path) -> Option<String> {
    if let Ok(metadata) = file.metadata() {
        if metadata.is_dir() {
            return Some("this is a directory".into());
        }
        // A device or a pipe is written in place, and cannot be tried beforehand.
        if !metadata.is_file() {
            return None;
        }
        if metadata.permissions().readonly() {
            return Some("the file is read-only".into());
        }
    }
    if is_locked(file) {
        return Some(LOCKED.into());
    }
    match scratch_beside(file).err()?.kind() {
        io::ErrorKind::NotFound => Some("cannot write there: the folder does not exist".into()),
        kind => Some(format!("cannot write there: {kind}")),
    }
}

fn replace(file: &Path, content: &str) -> io::Result<()> {
    let old = file.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(file, content);
    }
    if is_locked(file) {
        return Err(io::Error::other(LOCKED));
    }

    let mut scratch = scratch_beside(file)?;
    scratch.as_file_mut().write_all(content.as_bytes())?;
    if let Some(old) = old {
        scratch.as_file().set_permissions(old.permissions())?;
    }
    scratch.as_file().sync_all()?;
    scratch.persist(file).map_err(|failure| failure.error)?;
    Ok(())
}

/// Whether a sweep or a search is adding to the file, and would lose its results if it were replaced.
fn is_locked(path: &Path) -> bool {
    let Ok(file) = File::open(path) else {
        return false;
    };
    matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock))
}

/// A temporary file on the same file system, with the permissions of any new file.
fn scratch_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = match path.parent() {
        Some(folder) if folder != "" => folder,
        _ => Path::new("."),
    };
    tempfile::Builder::new()
        .prefix(".cosidon")
        .make_in(folder, |path| File::create_new(path))
}
