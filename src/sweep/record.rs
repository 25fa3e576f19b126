//! Version 1 of the format of a sweep file: one JSON object a line.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::advice;
use crate::error::{Error, Result};
use crate::limits;

pub const VERSION: u32 = 1;

/// Shard K of N takes the seeds whose index is K modulo N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self {
        number: 0,
        count: 1,
    };

    pub fn holds(&self, index: usize) -> bool {
        index % self.count == self.number
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let shard = text.split_once('/').and_then(|(number, count)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        });
        shard
            .filter(|shard| shard.number < shard.count)
            .ok_or_else(|| "a shard is K/N, with K from 0 to N - 1".into())
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        format!("{}/{}", shard.number, shard.count)
    }
}

/// Says which run a line belongs to. Every line has it, so that a line is a seed and nothing else.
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
        if (&other.input, other.seeds) != (&self.input, self.seeds) {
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

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub index: usize,
    pub certificate: Option<Box<RawValue>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub sweep: Stamp,
}

impl Record {
    pub fn line(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings") + "\n"
    }

    fn parse(line: &[u8]) -> Result<Self> {
        let record: Self = serde_json::from_slice(line)
            .map_err(|_| Error::input("this is not a line of a sweep's results"))?;
        if record.sweep.version != VERSION {
            return Err(Error::input(format!(
                "unknown format version {}; this program reads version {VERSION}",
                record.sweep.version
            )));
        }
        if record.index >= record.sweep.seeds || !record.sweep.shard.holds(record.index) {
            return Err(Error::input(format!(
                "the index {} does not belong to this shard",
                record.index
            )));
        }
        Ok(record)
    }
}

/// Says that a fault in a file of results keeps it from being written to.
pub fn refusal(fault: Error) -> Error {
    Error::input(fault).advising(advice::OTHER_OUTPUT)
}

/// Replaces `line` by the next line with its end, which is LF, CR LF or CR, and returns its length.
pub fn read_line(source: &mut impl BufRead, line: &mut Vec<u8>) -> std::io::Result<usize> {
    let mut source = source.take(limits::FILE_BYTES);
    line.clear();
    loop {
        let buffer = source.fill_buf()?;
        let end = buffer.iter().position(|byte| b"\r\n".contains(byte));
        let length = end.map_or(buffer.len(), |end| end + 1);
        line.extend(&buffer[..length]);
        source.consume(length);
        if end.is_some() || length == 0 {
            break;
        }
    }
    if line.ends_with(b"\r") && source.fill_buf()?.starts_with(b"\n") {
        line.push(b'\n');
        source.consume(1);
    }
    Ok(line.len())
}

/// The stamp of the first record, if `path` is a file of results.
pub fn first_stamp(path: &Path) -> Option<Stamp> {
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    let mut first = None;
    // The error only ends the reading.
    let _ = read_all(file, |record| {
        first = Some(record.sweep);
        Err(Error::input("enough"))
    });
    first
}

/// Visits every record of a file, and returns the length of the file without a torn last line.
pub fn read_all(source: impl Read, mut visit: impl FnMut(Record) -> Result<()>) -> Result<u64> {
    let (mut source, mut line, mut whole) = (BufReader::new(source), Vec::new(), 0);
    for number in 1.. {
        let length = read_line(&mut source, &mut line).map_err(Error::input)?;
        let text = line
            .strip_prefix(b"\xEF\xBB\xBF")
            .unwrap_or(&line)
            .trim_ascii();
        // Without a record before it, only the start of a record is taken for a torn line. Anything
        // else is somebody's file.
        let start = b"{\"index\":";
        let is_cut = !matches!(line.last(), Some(b'\n' | b'\r'))
            && (length as u64) < limits::FILE_BYTES
            && serde_json::from_slice::<&RawValue>(text).is_err();
        if length == 0
            || (is_cut && (whole > 0 || text.starts_with(start) || start.starts_with(text)))
        {
            break;
        }
        if !text.is_empty() {
            Record::parse(text)
                .and_then(&mut visit)
                .map_err(|error| error.at(format_args!("line {number}")))?;
        }
        whole += length as u64;
    }
    Ok(whole)
}
