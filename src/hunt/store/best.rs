//! The best certificate of a hunt, and the file that holds it.
//!
//! Only a certificate that has been checked can become the best, whether this run made it or found it in
//! the file. Another run may replace the file at any time, so the two are compared before each write.

use std::fs::File;
use std::io::{ErrorKind as IoErrorKind, Write};
use std::path::{Path, PathBuf};

use super::files::replace;
use crate::advice;
use crate::certificate::{Certificate, Watch};
use crate::encoding::read_limited;
use crate::error::{Error, ErrorKind, Result};

pub const FILE: &str = "best.cert.json";

/// A certificate that proves its rate for the users of the hunt.
pub struct CheckedCertificate(Certificate);

impl CheckedCertificate {
    pub fn new(certificate: Certificate, users: usize, watch: &Watch) -> Result<Self> {
        if certificate.sizes.len() != users {
            return Err(Error::input(format!(
                "this certificate is for {} users, not {users}",
                certificate.sizes.len()
            )));
        }
        if certificate.is_conditional() {
            return Err(Error::input("this certificate is conditional"));
        }
        certificate.check_within(watch)?;
        Ok(Self(certificate))
    }
}

/// The best certificate that this run knows, and what it knows of the file.
pub struct BestCertificate {
    path: PathBuf,
    users: usize,
    certificate: Option<Certificate>,
    /// What the file held when it was last read or written.
    saved: Option<Vec<u8>>,
    /// Whether `certificate` is better than that.
    is_ahead: bool,
}

impl BestCertificate {
    pub fn new(folder: &Path, users: usize) -> Self {
        Self {
            path: folder.join(FILE),
            users,
            certificate: None,
            saved: None,
            is_ahead: false,
        }
    }

    pub fn get(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    pub fn is_beaten_by(&self, new: &Certificate) -> bool {
        self.get().is_none_or(|old| new.beats(old))
    }

    /// Takes a certificate if it is better. It is saved by the next `reconcile`.
    pub fn offer(&mut self, CheckedCertificate(new): CheckedCertificate) {
        if self.is_beaten_by(&new) {
            self.certificate = Some(new);
            self.is_ahead = true;
        }
    }

    /// Leaves the better of this certificate and the file's in both. The folder must be locked.
    pub fn reconcile(&mut self, watch: &Watch) -> Result<()> {
        self.read(watch).map_err(|error| {
            if error.kind() == ErrorKind::Limit {
                return error.at(self.path.display());
            }
            Error::input(error)
                .at(self.path.display())
                .advising(advice::OTHER_FOLDER)
        })?;
        if self.is_ahead
            && let Some(certificate) = &self.certificate
        {
            let bytes = (certificate.to_json() + "\n").into_bytes();
            replace(&self.path, |file| file.write_all(&bytes))?;
            self.saved = Some(bytes);
            self.is_ahead = false;
        }
        Ok(())
    }

    /// If the file has changed, checks its certificate, and takes that unless its own is better.
    fn read(&mut self, watch: &Watch) -> Result<()> {
        let bytes = match File::open(&self.path) {
            Ok(file) => read_limited(file)?,
            Err(error) if error.kind() == IoErrorKind::NotFound => {
                self.saved = None;
                self.is_ahead = true;
                return Ok(());
            }
            Err(error) => return Err(Error::input(error)),
        };
        if self.saved.as_ref() != Some(&bytes) {
            let CheckedCertificate(found) =
                CheckedCertificate::new(Certificate::from_bytes(&bytes)?, self.users, watch)?;
            self.is_ahead = self.get().is_some_and(|own| own.beats(&found));
            if !self.is_ahead {
                self.certificate = Some(found);
            }
            self.saved = Some(bytes);
        }
        Ok(())
    }
}
