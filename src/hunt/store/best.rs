//! The best certificate of a hunt, and the file that holds it.

use std::fs::File;
use std::io::{ErrorKind as IoErrorKind, Write};
use std::path::{Path, PathBuf};

use super::class::Rate;
use super::folder::replace;
use crate::advice;
use crate::certificate::{Base, Certificate, Gluing, Watch, rate};
use crate::code::Code;
use crate::encoding::read_limited;
use crate::error::{Error, ErrorKind, Result};

pub const FILE: &str = "best.cert.json";

/// Whether one certificate's code has a higher rate than another's, exactly.
pub fn beats(new: &Certificate, old: &Certificate) -> bool {
    rate::compare(
        (&new.volume(), new.dimension),
        (&old.volume(), old.dimension),
    )
    .is_gt()
}

/// The rate of a certificate's code, to all decimals even if it states fewer.
pub fn rate_of(certificate: &Certificate) -> Result<Rate> {
    let text = rate::rounded_down(&certificate.volume(), certificate.dimension, rate::DECIMALS);
    text.parse().map_err(Error::limit)
}

/// The seed itself as a certificate: one block, with every word kept and an empty high half.
pub fn unglued(code: &Code) -> Certificate {
    let heaviest = code.dimension as i64;
    let mut windows = vec![Some([0, heaviest]); code.users.len()];
    windows[0] = None;
    let gluing = Gluing {
        n: 1,
        score: vec![1; code.dimension],
        glued: 0,
        low_max: heaviest,
        high_min: heaviest * code.users.len() as i64 + 1,
        windows,
        per_word: None,
    };
    let sizes = code.sizes().into_iter().map(Into::into).collect();
    Certificate::new(Base::Seed(code.clone().into()), gluing, sizes)
}

/// A certificate that proves its rate for the users of the hunt.
pub struct Checked(Certificate);

impl Checked {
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

pub struct Best {
    path: PathBuf,
    users: usize,
    certificate: Option<Certificate>,
    /// What the file held when it was last read or written.
    saved: Option<Vec<u8>>,
    /// Whether `certificate` is better than that.
    is_ahead: bool,
}

impl Best {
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
        self.get().is_none_or(|old| beats(new, old))
    }

    pub fn offer(&mut self, Checked(new): Checked) {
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
        if let (true, Some(certificate)) = (self.is_ahead, &self.certificate) {
            let bytes = (certificate.to_json() + "\n").into_bytes();
            replace(&self.path, |file| file.write_all(&bytes))?;
            self.saved = Some(bytes);
            self.is_ahead = false;
        }
        Ok(())
    }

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
            let Checked(found) = Checked::new(Certificate::from_bytes(&bytes)?, self.users, watch)?;
            self.is_ahead = self.get().is_some_and(|own| beats(own, &found));
            if !self.is_ahead {
                self.certificate = Some(found);
            }
            self.saved = Some(bytes);
        }
        Ok(())
    }
}
