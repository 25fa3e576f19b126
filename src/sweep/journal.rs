//! A *journal* is a file that only grows, by whole lines. Sweeps, streams of seeds and hunts keep theirs
//! so, because a run that is killed can then damage only the last line.
//!
//! One run at a time writes to it, under a lock that ends with the process.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::limits;

/// Why a file whose lock is held cannot be used.
pub const LOCKED: &str = "another run is writing to this file";

pub struct Journal {
    path: PathBuf,
    file: File,
    length: u64,
    /// Whether the file is empty or ends a line.
    at_line_start: bool,
    /// Says so, if the file could not be locked.
    pub warning: Option<String>,
}

/// Refuses a file that another run holds. Where there are no locks, as on many a cluster, it only warns.
fn judge_lock(attempt: std::result::Result<(), TryLockError>) -> Result<Option<String>> {
    match attempt {
        Ok(()) => Ok(None),
        Err(TryLockError::WouldBlock) => Err(Error::input(LOCKED)),
        Err(TryLockError::Error(error)) => Ok(Some(format!(
            "the file cannot be locked ({error}), so make sure that no other run writes to it"
        ))),
    }
}

/// Whether the byte at `place` would be the first of a line.
fn starts_line(file: &mut File, place: u64) -> io::Result<bool> {
    if place == 0 {
        return Ok(true);
    }
    let mut before = [0];
    file.seek(SeekFrom::Start(place - 1))?;
    file.read_exact(&mut before)?;
    Ok(before == *b"\n")
}

impl Journal {
    /// Opens or creates the file. `inspect` reads it, and either refuses it or says how much of it
    /// to keep. Until then nothing is changed.
    pub fn open(path: &Path, inspect: impl FnOnce(&File) -> Result<u64>) -> Result<Self> {
        Self::open_and_cut(path, inspect).map_err(|error| error.at(path.display()))
    }

    fn open_and_cut(path: &Path, inspect: impl FnOnce(&File) -> Result<u64>) -> Result<Self> {
        if path == "-" || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Error::input(
                "this is not a regular file, so results cannot be kept in it",
            ));
        }
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(Error::input)?;
        let warning = judge_lock(file.try_lock())?;

        let length = inspect(&file)?;
        let at_line_start = starts_line(&mut file, length).map_err(Error::input)?;
        file.set_len(length).map_err(Error::input)?;
        Ok(Self {
            path: path.into(),
            file,
            length,
            at_line_start,
            warning: warning.map(|text| format!("{}: {text}", path.display())),
        })
    }

    /// Appends a line that ends in a line break. If that fails, the file is as it was.
    pub fn append(&mut self, line: &str) -> Result<()> {
        let missing_break = if self.at_line_start { "" } else { "\n" };
        let text = [missing_break, line].concat();
        if let Err(error) = self.write_at_end(&text) {
            // Should this fail too, the next run cuts the torn line off.
            let _ = self.file.set_len(self.length);
            let error = Error::input(format!("{error}; what was written so far is kept"));
            return Err(error.at(self.path.display()));
        }
        self.length += text.len() as u64;
        self.at_line_start = true;
        Ok(())
    }

    fn write_at_end(&mut self, text: &str) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.length))?;
        self.file.write_all(text.as_bytes())
    }

    /// Waits until everything is on the disk.
    pub fn finish(self) -> Result<()> {
        self.file
            .sync_all()
            .map_err(|error| Error::input(error).at(self.path.display()))
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // Closing alone does not end the lock while a child process has a copy of the descriptor.
        let _ = self.file.unlock();
    }
}

/// Replaces `line` by the next line with its end, which is LF, CR LF or CR, and returns its length.
pub fn read_line(source: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<usize> {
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

/// Whether a line that `read_line` gave has its end. Only the last of a file, or one that is past the
/// limit on length, has none.
pub fn ends_line(line: &[u8]) -> bool {
    matches!(line.last(), Some(b'\n' | b'\r'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_lock_refuses_and_a_lack_of_locks_warns() {
        assert_eq!(judge_lock(Ok(())).unwrap(), None);
        assert!(judge_lock(Err(TryLockError::WouldBlock)).is_err());
        let unsupported = TryLockError::Error(std::io::ErrorKind::Unsupported.into());
        let warning = judge_lock(Err(unsupported)).unwrap().unwrap();
        assert!(warning.contains("cannot be locked"));
    }
}
