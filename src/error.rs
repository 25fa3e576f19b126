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
#[error("{}", self.explained(|Advice(plain)| plain))]
pub struct Error {
    kind: ErrorKind,
    message: String,
    advice: Vec<Advice>,
}

/// What a caller can do about an error. It is kept apart so that an interface can reword it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Advice(pub &'static str);

/// The result of any fallible operation of the library.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self {
            kind,
            message: message.to_string(),
            advice: Vec::new(),
        }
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
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// Adds what the caller can do about it.
    pub(crate) fn advising(mut self, advice: impl Into<Option<Advice>>) -> Self {
        self.advice.extend(advice.into());
        self
    }

    /// The message, and then each piece of advice in the given words.
    pub(crate) fn explained(&self, words: impl Fn(Advice) -> &'static str) -> String {
        let mut text = self.message.clone();
        for &advice in &self.advice {
            text += "; ";
            text += words(advice);
        }
        text
    }
}
