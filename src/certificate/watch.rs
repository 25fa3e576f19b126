//! How a caller bounds a check and follows it. Neither can make it accept a certificate.

use crate::error::Result;

/// News of a long check.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// A new stage begins.
    Stage(&'a str),
    /// This further fraction of the stage is done.
    Advanced(f64),
}

/// Two callbacks, which keep the checker ignorant of machines and terminals.
pub struct Watch<'a> {
    /// Is told an estimate in bytes before they are allocated, and may refuse.
    pub memory: Box<dyn Fn(f64) -> Result<()> + Sync + 'a>,
    pub progress: Box<dyn Fn(Step) + Sync + 'a>,
}

impl Watch<'_> {
    pub fn require_memory(&self, bytes: f64) -> Result<()> {
        (self.memory)(bytes)
    }

    pub fn report(&self, step: Step) {
        (self.progress)(step);
    }

    pub fn advance(&self, fraction: f64) {
        self.report(Step::Advanced(fraction));
    }
}
