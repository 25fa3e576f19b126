//! A *stream* is a file of seeds, one a line in JSON, that searches add to and sweeps read. It gets no
//! seed that is equivalent to one that it already held.

use std::collections::HashSet;
use std::fs::File;
use std::path::Path;

use parking_lot::Mutex;

use super::journal::{Journal, read_line};
use crate::code::{Code, Seed, read, representative};
use crate::encoding;
use crate::error::{Error, Result};

/// How every line that is written begins.
const LINE_START: &str = "{\"dimension\":";

pub struct SeedStream {
    journal: Mutex<Journal>,
    /// The classes that the file held before this run.
    known: HashSet<Code>,
}

/// Whether this is the part of a line that an interrupted run may have left.
fn is_torn(line: &str) -> bool {
    let is_whole = line.ends_with(['\n', '\r', '}']);
    let is_ours = line.starts_with(LINE_START) || LINE_START.starts_with(line);
    is_ours && !is_whole
}

/// Adds the classes in a file to `known`, and returns its length without a torn last line.
fn read_classes(file: &File, known: &mut HashSet<Code>) -> Result<u64> {
    let bytes = encoding::read_limited(file)?;
    let mut rest = &bytes[..];
    let mut line = Vec::new();
    let mut whole_bytes = 0;
    for number in 1.. {
        if read_line(&mut rest, &mut line).map_err(Error::input)? == 0 {
            break;
        }
        let text = String::from_utf8_lossy(&line);
        if read::is_json_object(&text)
            && let Ok(seed) = Seed::parse(&text)
        {
            known.extend(seed.parts().into_iter().flatten().map(representative));
        } else if is_torn(&text) {
            break;
        } else if !text.trim().is_empty() {
            return Err(Error::input(format!(
                "line {number} is not a seed in JSON, so nothing is added to this file"
            )));
        }
        whole_bytes += line.len() as u64;
    }
    Ok(whole_bytes)
}

impl SeedStream {
    /// Opens or creates the file. One that holds anything but seeds in JSON is refused.
    pub fn open(path: &Path) -> Result<Self> {
        let mut known = HashSet::new();
        let journal = Journal::open(path, |file| read_classes(file, &mut known))?;

        Ok(Self {
            journal: Mutex::new(journal),
            known,
        })
    }

    /// What the user should know about the file, if anything.
    pub fn warning(&self) -> Option<String> {
        self.journal.lock().warning.clone()
    }

    /// Appends a seed, unless the file already held its class.
    pub fn add(&self, code: &Code) -> Result<()> {
        if !self.known.is_empty() && self.known.contains(&representative(code)) {
            return Ok(());
        }
        let line = serde_json::to_string(&Seed::from(code.clone())).map_err(Error::input)? + "\n";
        self.journal.lock().append(&line)
    }
}
