//! A file that one run appends whole lines to, under a lock that dies with the process.

use std::fs::{File, TryLockError};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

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

impl Journal {
    /// Opens or creates the file. `inspect` reads it, and either refuses it or says how much of it
    /// to keep. Until then nothing is changed.
    pub fn open(path: &Path, inspect: impl FnOnce(&File) -> Result<u64>) -> Result<Self> {
        let open = || {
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
            let (length, mut last) = (inspect(&file)?, [b'\n']);
            if length > 0 {
                file.seek(SeekFrom::Start(length - 1))
                    .and_then(|_| file.read_exact(&mut last))
                    .map_err(Error::input)?;
            }
            file.set_len(length).map_err(Error::input)?;
            Ok(Self {
                path: path.into(),
                file,
                length,
                at_line_start: last == [b'\n'],
                warning: warning.map(|text| format!("{}: {text}", path.display())),
            })
        };
        open().map_err(|error| error.at(path.display()))
    }

    /// Appends a line that ends in a line break. If that fails, the file is as it was.
    pub fn append(&mut self, line: &str) -> Result<()> {
        let text = [if self.at_line_start { "" } else { "\n" }, line].concat();
        if let Err(error) = self
            .file
            .seek(SeekFrom::Start(self.length))
            .and_then(|_| self.file.write_all(text.as_bytes()))
        {
            // Should this fail too, the next run cuts the torn line off.
            let _ = self.file.set_len(self.length);
            return Err(
                Error::input(format!("{error}; what was written so far is kept"))
                    .at(self.path.display()),
            );
        }
        (self.length, self.at_line_start) = (self.length + text.len() as u64, true);
        Ok(())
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
