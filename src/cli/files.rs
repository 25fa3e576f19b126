//! Reading the files that commands name, and replacing the ones that they write.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::context::Context;
use super::ignored;
use super::options::Reading;
use crate::certificate::{Base, Certificate};
use crate::code::read;
use crate::code::{Code, Seed};
use crate::encoding;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};
use crate::sweep::LOCKED;

/// Reads a file, or standard input for `-`, and names it in any error of `parse`.
pub fn parse<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    if path == "-" {
        return encoding::read_limited(std::io::stdin())
            .and_then(|bytes| parse(&bytes))
            .map_err(|error| error.at(name(path)));
    }
    let read = || {
        let file = File::open(path).map_err(Error::input)?;
        at_most(
            "the file's size in bytes",
            file.metadata().map_err(Error::input)?.len(),
            limits::FILE_BYTES,
        )?;
        parse(&encoding::read_limited(file)?)
    };
    read().map_err(|error| error.at(name(path)))
}

/// What a message calls an input.
pub fn name(path: &Path) -> String {
    if path == "-" {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// As `parse`, for text that may also be given by a built-in name. A file wins over such a name.
fn parse_seed<T>(path: &Path, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    match path
        .to_str()
        .and_then(|name| name.strip_prefix("paper-")?.parse().ok())
        .filter(|_| !path.exists())
    {
        Some(users) => read(&serde_json::to_string(&Seed::paper(users)?).map_err(Error::input)?),
        None => parse(path, |bytes| read(&read::decode(bytes)?)),
    }
}

/// What a file of seeds to start from holds.
#[derive(Default)]
pub struct Starts {
    /// The codewords of each seed, and of each certificate's seed.
    pub codes: Vec<Code>,
    pub certificates: Vec<Certificate>,
}

impl Starts {
    fn add(&mut self, text: &str, dimension: Option<usize>) -> Result<()> {
        let hints = read::Hints {
            dimension: dimension.filter(|_| !read::is_json_object(text)),
            notation: None,
        };
        // Text that cannot have the given dimension may have a shorter one of its own.
        let read = Base::read(text, &hints).or_else(|_| Base::read(text, &read::Hints::default()));
        let (base, _) = read?;
        self.codes.push(base.seed().expanded()?);
        if let Base::Parent(certificate) = base {
            self.certificates.push(*certificate);
        }
        Ok(())
    }
}

/// A seed or a certificate, or several in JSON, one a line.
pub fn starts(path: &Path, dimension: Option<usize>) -> Result<Starts> {
    parse_seed(path, |text| {
        let mut starts = Starts::default();
        let lines = || {
            (1..)
                .zip(text.lines())
                .filter(|(_, line)| !line.trim().is_empty())
        };
        if lines().all(|(_, line)| read::is_json_object(line)) {
            for (number, line) in lines() {
                let added = starts.add(line, dimension);
                added.map_err(|error| error.at(format_args!("seed on line {number}")))?;
            }
        } else {
            starts.add(text, dimension)?;
        }
        Ok(starts)
    })
}

/// A seed or a certificate.
pub fn base(context: &Context, path: &Path, reading: &Reading) -> Result<Base> {
    let (base, inferred) = parse_seed(path, |text| Base::read(text, &reading.hints()))?;
    if let Base::Parent(_) = base {
        context.note_ignored(ignored::READING, "a certificate states its seed exactly");
    }
    if inferred {
        context.note(&format!(
            "{}: no dimension is stated, so d = {} is inferred from the words; --dimension sets it",
            path.display(),
            base.dimension()
        ));
    }
    Ok(base)
}

/// A seed, or the one that a certificate rests on.
pub fn seed(context: &Context, path: &Path, reading: &Reading) -> Result<Seed> {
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

pub fn certificate(path: &Path) -> Result<Certificate> {
    parse(path, Certificate::from_bytes)
}

/// A file that will be replaced in one step, when its new content is whole.
pub struct Destination(Option<PathBuf>);

impl Destination {
    /// Fails now, before any work, if the file cannot be written or is one of the inputs.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let Some(path) = path else {
            return Ok(Self(None));
        };
        // A link is written through, not replaced.
        let target = fs::canonicalize(path).unwrap_or(path.into());
        let fault = match target.metadata() {
            _ if inputs
                .iter()
                .any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) =>
            {
                Some("the output would overwrite the input".into())
            }
            _ if path == "-" => {
                Some("-o takes a file; leave it out, with --json, for standard output".into())
            }
            Ok(metadata) if metadata.is_dir() => Some("this is a directory".into()),
            Ok(metadata) if !metadata.is_file() => None,
            Ok(metadata) if metadata.permissions().readonly() => {
                Some("the file is read-only".into())
            }
            _ if is_locked(&target) => Some(LOCKED.into()),
            _ => scratch_beside(&target)
                .err()
                .map(|error| match error.kind() {
                    std::io::ErrorKind::NotFound => {
                        "cannot write there: the folder does not exist".into()
                    }
                    kind => format!("cannot write there: {kind}"),
                }),
        };
        fault.map_or(Ok(Self(Some(target))), |fault: String| {
            Err(Error::input(fault).at(path.display()))
        })
    }

    /// Does nothing if no file was asked for.
    pub fn write(&self, content: &str) -> Result<()> {
        let Some(path) = &self.0 else { return Ok(()) };
        let write = || {
            let old = path.metadata().ok();
            if old.as_ref().is_some_and(|metadata| !metadata.is_file()) {
                return fs::write(path, content);
            }
            if is_locked(path) {
                return Err(std::io::Error::other(LOCKED));
            }
            let mut scratch = scratch_beside(path)?;
            scratch.as_file_mut().write_all(content.as_bytes())?;
            old.map_or(Ok(()), |metadata| {
                scratch.as_file().set_permissions(metadata.permissions())
            })?;
            scratch.as_file().sync_all()?;
            scratch
                .persist(path)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        write().map_err(|error| Error::input(error).at(path.display()))
    }

    pub fn write_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write(&(serde_json::to_string(value).map_err(Error::input)? + "\n"))
    }
}

/// Whether a sweep or a search is adding to the file, and would lose its results if it were replaced.
fn is_locked(path: &Path) -> bool {
    File::open(path)
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

/// A temporary file on the same file system, with the permissions of any new file.
fn scratch_beside(path: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    let folder = path
        .parent()
        .filter(|folder| *folder != "")
        .unwrap_or(Path::new("."));
    tempfile::Builder::new()
        .prefix(".cosidon")
        .make_in(folder, |path| File::create_new(path))
}
