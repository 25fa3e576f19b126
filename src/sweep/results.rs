//! Version 1 of the format of a sweep's results: one JSON object a line, for one seed each.
//!
//! A run that is killed may leave a *torn* last line, which is one that was only partly written. Reading
//! passes over it, and the next run cuts it off.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::journal::{ends_line, read_line};
use super::shard::Shard;
use crate::advice;
use crate::error::{Error, Result};
use crate::limits;

pub const VERSION: u32 = 1;
/// How every line of results begins.
const LINE_START: &[u8] = b"{\"index\":";
/// What some editors put at the start of a file.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Says which sweep a line belongs to. Every line has it, so the file needs no header, and its lines
/// may be filtered or sorted with other tools.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    pub version: u32,
    /// A hash of the seeds' lines.
    pub input: String,
    /// The number of seeds in all shards together.
    pub seeds: usize,
    /// The options that affect results.
    pub options: String,
    pub shard: Shard,
}

impl Stamp {
    /// Fails unless `other` is from the same seeds and options, whatever its shard.
    pub fn require_same_sweep(&self, other: &Self) -> Result<()> {
        if other.input != self.input || other.seeds != self.seeds {
            return Err(Error::input("these results came from other input"));
        }
        if other.options != self.options {
            return Err(Error::input(format!(
                "these results came from other options: {:?}, not {:?}",
                other.options, self.options
            )));
        }
        Ok(())
    }
}

/// The result for one seed.
#[derive(Serialize, Deserialize)]
pub struct ResultLine {
    /// The place of the seed in the input, counted from 0.
    pub index: usize,
    pub certificate: Option<Box<RawValue>>,
    /// Why there is no certificate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub sweep: Stamp,
}

impl ResultLine {
    /// The line as it is written, with its line end.
    pub fn text(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings") + "\n"
    }

    fn parse(line: &[u8]) -> Result<Self> {
        let result: Self = serde_json::from_slice(line)
            .map_err(|_| Error::input("this is not a line of a sweep's results"))?;
        if result.sweep.version != VERSION {
            return Err(Error::input(format!(
                "unknown format version {}; this program reads version {VERSION}",
                result.sweep.version
            )));
        }
        if result.index >= result.sweep.seeds || !result.sweep.shard.holds(result.index) {
            return Err(Error::input(format!(
                "the index {} does not belong to this shard",
                result.index
            )));
        }
        Ok(result)
    }
}

/// Says that a fault in a file of results keeps it from being written to.
pub fn refusal(fault: Error) -> Error {
    Error::input(fault).advising(advice::OTHER_OUTPUT)
}

/// The stamp of the first line, if `path` is a file of results.
pub fn first_stamp(path: &Path) -> Option<Stamp> {
    // Opening anything else, such as a pipe, could block.
    if !path.is_file() {
        return None;
    }
    let mut reader = ResultReader::new(File::open(path).ok()?);
    let first = reader.next_result().ok()??;
    Some(first.sweep)
}

/// Visits every result in a file, and returns the length of the file without a torn last line.
pub fn read_all(source: impl Read, mut visit: impl FnMut(ResultLine) -> Result<()>) -> Result<u64> {
    let mut reader = ResultReader::new(source);
    while let Some(result) = reader.next_result()? {
        visit(result).map_err(|error| reader.locate(error))?;
    }
    Ok(reader.whole_bytes)
}

struct ResultReader<R> {
    source: BufReader<R>,
    /// The number of whole lines that have been read, and their length.
    whole_lines: usize,
    whole_bytes: u64,
}

impl<R: Read> ResultReader<R> {
    fn new(source: R) -> Self {
        Self {
            source: BufReader::new(source),
            whole_lines: 0,
            whole_bytes: 0,
        }
    }

    /// Passes over blank lines. `None` at the end of the file, or at a torn last line.
    fn next_result(&mut self) -> Result<Option<ResultLine>> {
        let mut line = Vec::new();
        loop {
            let length = read_line(&mut self.source, &mut line).map_err(Error::input)?;
            if length == 0 || is_torn(&line, self.whole_lines == 0) {
                return Ok(None);
            }
            self.whole_lines += 1;
            self.whole_bytes += length as u64;
            let text = content(&line);
            if !text.is_empty() {
                let result = ResultLine::parse(text).map_err(|error| self.locate(error))?;
                return Ok(Some(result));
            }
        }
    }

    /// Blames an error on the line that was read last.
    fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.whole_lines))
    }
}

/// A line without a byte order mark, and without white space at its ends.
fn content(line: &[u8]) -> &[u8] {
    line.strip_prefix(BYTE_ORDER_MARK)
        .unwrap_or(line)
        .trim_ascii()
}

/// Whether a line is what a killed run may have left.
fn is_torn(line: &[u8], is_first: bool) -> bool {
    let text = content(line);
    let is_cut_short = !ends_line(line)
        && (line.len() as u64) < limits::FILE_BYTES
        && serde_json::from_slice::<&RawValue>(text).is_err();
    // A first line must also begin as ours do. Otherwise this is somebody's file, and is not to be cut.
    let is_ours = !is_first || text.starts_with(LINE_START) || LINE_START.starts_with(text);
    is_cut_short && is_ours
}
