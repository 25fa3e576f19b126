//! How a caller bounds a check, follows it and ends it early.
//!
//! A callback can only turn the check's outcome into an error that is no verdict. It cannot make
//! the check accept a certificate.

use crate::error::{Error, Result};

/// News of a long check.
#[derive(Clone, Copy)]
pub enum CheckEvent<'a> {
    /// A new stage begins.
    Stage(&'a str),
    /// This further fraction of the stage is done.
    Advanced(f64),
}

/// Two callbacks, which keep the checker ignorant of machines and terminals.
pub struct Watch<'a> {
    /// Is told an estimate in bytes before they are allocated, and may refuse.
    pub memory: Box<dyn Fn(f64) -> Result<()> + Sync + 'a>,
    /// Is told of progress, and may decline to go on. Each thread ends when it is itself
    /// declined, so a callback that has declined once should go on declining.
    pub progress: Box<dyn Fn(CheckEvent) -> Result<()> + Sync + 'a>,
}

impl Watch<'_> {
    pub fn require_memory(&self, bytes: f64) -> Result<()> {
        (self.memory)(bytes)
    }

    /// Announces a new stage.
    pub fn begin(&self, stage: &str) -> Result<()> {
        self.report(CheckEvent::Stage(stage))
    }

    /// Reports that a further fraction of the stage is done.
    pub fn advance(&self, fraction: f64) -> Result<()> {
        self.report(CheckEvent::Advanced(fraction))
    }

    /// Lets the caller decline, where there is no progress to report.
    pub fn ask_to_go_on(&self) -> Result<()> {
        self.advance(0.0)
    }

    /// Any error of the callback becomes an interruption, so that it cannot pass for a verdict.
    fn report(&self, event: CheckEvent) -> Result<()> {
        (self.progress)(event).map_err(Error::interrupted)
    }
}
