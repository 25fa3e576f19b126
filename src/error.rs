//! The one error type of the library.

use std::fmt::Display;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The question was sound and its answer is no: not uniquely decodable, no gain, a false claim.
    Negative,
    /// The input or the options are malformed, or a file could not be read or written.
    Input,
    /// The job is past a stated limit.
    Limit,
    /// A GPU is missing, failed, or returned a result that the CPU refuted.
    Device,
    /// The work was asked to stop before it had an answer.
    Interrupted,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of any fallible operation of the library.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    pub(crate) fn negative(message: impl Display) -> Self {
        Self::new(ErrorKind::Negative, message)
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn limit(message: impl Display) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn device(message: impl Display) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    pub(crate) fn interrupted(message: impl Display) -> Self {
        Self::new(ErrorKind::Interrupted, message)
    }

    /// As `at`, but only for an answer of no. A limit or a failure is no verdict.
    pub(crate) fn with_verdict(self, verdict: &str) -> Self {
        match self.kind {
            ErrorKind::Negative => self.at(verdict),
            _ => self,
        }
    }

    /// Prefixes the message with where the failure happened.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }
}
