//! Reading the seeds and the certificates that a command names.
//!
//! The name `-` is standard input, and `paper-2` to `paper-8` are the paper's seeds. Every error
//! says which input it is about.

use std::fs::File;
use std::path::Path;

use super::context::Context;
use super::ignored;
use super::options::ReadingArgs;
use crate::certificate::{Base, Certificate};
use crate::code::read::{self, Hints};
use crate::code::{Code, Seed};
use crate::encoding;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// Reads a file, or standard input for `-`, and names it in any error of `parse`.
pub fn parse<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let parsed = bytes(path).and_then(|bytes| parse(&bytes));
    parsed.map_err(|error| error.at(name(path)))
}

fn bytes(path: &Path) -> Result<Vec<u8>> {
    if path == "-" {
        return encoding::read_limited(std::io::stdin());
    }
    let file = File::open(path).map_err(Error::input)?;
    let size = file.metadata().map_err(Error::input)?.len();
    at_most("the file's size in bytes", size, limits::FILE_BYTES)?;
    encoding::read_limited(file)
}

/// What a message calls an input.
pub fn name(path: &Path) -> String {
    if path == "-" {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// As `parse`, for text that may also be one of the paper's seeds.
fn parse_seed<T>(path: &Path, parse_text: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let Some(users) = users_of_paper_seed(path) else {
        return parse(path, |bytes| parse_text(&encoding::decode(bytes)?));
    };
    parse_text(&serde_json::to_string(&Seed::paper(users)?).map_err(Error::input)?)
}

/// The T of a name `paper-T`, unless a file has that name.
fn users_of_paper_seed(path: &Path) -> Option<usize> {
    let users = path.to_str()?.strip_prefix("paper-")?.parse().ok()?;
    (!path.exists()).then_some(users)
}

/// A seed or a certificate.
pub fn base(context: &Context, path: &Path, reading: &ReadingArgs) -> Result<Base> {
    let parsed = parse_seed(path, |text| Base::read(text, &reading.hints()))?;
    let base = parsed.base;
    if let Base::Parent(_) = base {
        context.note_ignored(ignored::READING, "a certificate states its seed exactly");
    }
    if parsed.is_dimension_inferred {
        context.note(&format!(
            "{}: no dimension is stated, so d = {} is inferred from the words; --dimension sets it",
            name(path),
            base.dimension()
        ));
    }
    Ok(base)
}

/// A seed, or the one that a certificate rests on.
pub fn seed(context: &Context, path: &Path, reading: &ReadingArgs) -> Result<Seed> {
    match base(context, path, reading)? {
        Base::Seed(seed) => Ok(seed),
        Base::Parent(certificate) => {
            context.note(&format!(
                "{} is a certificate, so its seed is taken; `cosidon check` verifies the rest",
                name(path)
            ));
            Ok(certificate.seed().clone())
        }
    }
}

/// A certificate, which is not checked yet.
pub fn certificate(path: &Path) -> Result<Certificate> {
    parse(path, Certificate::from_bytes)
}

/// What a file that is given with `--from` holds.
#[derive(Default)]
pub struct Starts {
    /// The codewords of each seed, and of each certificate's seed.
    pub codes: Vec<Code>,
    pub certificates: Vec<Certificate>,
}

/// Reads a seed or a certificate, or several in JSON, one a line.
///
/// A seed that is not in JSON is taken to have the given dimension, if it can.
pub fn starts(path: &Path, dimension: Option<usize>) -> Result<Starts> {
    parse_seed(path, |text| {
        let mut starts = Starts::default();
        let is_blank = |line: &str| line.trim().is_empty();
        let is_json_or_blank = |line| is_blank(line) || read::is_json_object(line);
        if !text.lines().all(is_json_or_blank) {
            starts.add(text, dimension)?;
            return Ok(starts);
        }
        for (number, line) in (1..).zip(text.lines()) {
            if !is_blank(line) {
                let added = starts.add(line, dimension);
                added.map_err(|error| error.at(format_args!("seed on line {number}")))?;
            }
        }
        Ok(starts)
    })
}

impl Starts {
    fn add(&mut self, text: &str, dimension: Option<usize>) -> Result<()> {
        let hints = Hints {
            dimension: dimension.filter(|_| !read::is_json_object(text)),
            notation: None,
        };
        // Text that cannot have the given dimension may have a shorter one of its own.
        let parsed = Base::read(text, &hints).or_else(|_| Base::read(text, &Hints::default()))?;
        let base = parsed.base;
        self.codes.push(base.seed().expanded()?);
        if let Base::Parent(certificate) = base {
            self.certificates.push(*certificate);
        }
        Ok(())
    }
}
