//! A file of seeds, one a line, that searches add to and sweeps read.

use std::collections::HashSet;
use std::path::Path;

use parking_lot::Mutex;

use super::journal::Journal;
use super::record::read_line;
use crate::code::{Code, Seed, canonical_form, read};
use crate::error::{Error, Result};

pub struct SeedStream {
    journal: Mutex<Journal>,
    /// The classes that the file held before this run.
    known: HashSet<Code>,
}

fn class(code: &Code) -> Code {
    canonical_form(code).unwrap_or_else(|| code.clone())
}

/// Whether this is the part of a line that an interrupted run may have left.
fn is_torn(line: &str) -> bool {
    !line.ends_with(['\n', '\r', '}'])
        && line
            .bytes()
            .zip(b"{\"dimension\":")
            .all(|(found, &wanted)| found == wanted)
}

impl SeedStream {
    /// Opens or creates the file. One that holds anything but seeds in JSON is refused.
    pub fn open(path: &Path) -> Result<Self> {
        let mut known = HashSet::new();
        let journal = Journal::open(path, |file| {
            let (bytes, mut whole) = (read::read_limited(file)?, 0);
            let (mut rest, mut line) = (&bytes[..], Vec::new());
            for number in 1.. {
                if read_line(&mut rest, &mut line).map_err(Error::input)? == 0 {
                    break;
                }
                let text = String::from_utf8_lossy(&line);
                match Seed::parse(&text)
                    .ok()
                    .filter(|_| read::is_json_object(&text))
                {
                    Some(seed) => known.extend(seed.parts().into_iter().flatten().map(class)),
                    None if text.trim().is_empty() => {}
                    None if is_torn(&text) => break,
                    None => {
                        return Err(Error::input(format!(
                            "line {number} is not a seed in JSON, so nothing is added to this file"
                        )));
                    }
                }
                whole += line.len() as u64;
            }
            Ok(whole)
        })?;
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
        if !self.known.is_empty() && self.known.contains(&class(code)) {
            return Ok(());
        }
        let line = serde_json::to_string(&Seed::from(code.clone())).map_err(Error::input)? + "\n";
        self.journal.lock().append(&line)
    }
}
