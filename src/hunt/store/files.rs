//! The two ways in which runs keep out of each other's way on the disk: a file is replaced in one step,
//! and a lock shows who is writing or who is alive.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter};
use std::path::Path;

use crate::error::{Error, Result};

/// Makes an error of the system into one that names the file.
pub fn error_at(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::input(error).at(path.display())
}

/// Replaces a file in one step. The scratch file has a fixed name, so kills leave at most one.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<()> {
    let scratch = path.with_file_name("partial");
    let attempt = || {
        let mut file = BufWriter::new(File::create(&scratch)?);
        write(&mut file)?;
        file.into_inner()?.sync_all()?;
        fs::rename(&scratch, path)
    };
    attempt().map_err(|error| {
        // Should this fail too, the next replacement overwrites it.
        let _ = fs::remove_file(&scratch);
        error_at(path)(error)
    })
}

/// A file that is there to be locked. Its lock ends when it is dropped, or with the process.
pub struct FileLock {
    file: File,
}

impl FileLock {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options().append(true).create(true).open(path);
        let file = file.map_err(error_at(path))?;
        Ok(Self { file })
    }

    /// Takes the lock and returns true, unless another run holds it. Where there are no locks, none does.
    pub fn try_take(&self) -> bool {
        !matches!(self.file.try_lock(), Err(TryLockError::WouldBlock))
    }

    /// Waits for the lock, and takes it.
    pub fn wait(&self) {
        // Any other failure means that there are no locks here, which the journal warns of.
        while let Err(error) = self.file.lock()
            && error.kind() == io::ErrorKind::Interrupted
        {}
    }
}

impl Drop for FileLock {
    fn drop(&mut self) {
        // Closing alone is not enough while a child process has a copy of the descriptor.
        let _ = self.file.unlock();
    }
}
