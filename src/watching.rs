//! Lets a check share an engine's memory budget and observer, though it never uses the engine.

use crate::certificate::{Step, Watch};
use crate::engine::{Engine, Event};

impl<'a> From<Step<'a>> for Event<'a> {
    fn from(step: Step<'a>) -> Self {
        match step {
            Step::Stage(stage) => Self::Stage(stage),
            Step::Advanced(fraction) => Self::Advanced(fraction),
        }
    }
}

impl Engine {
    pub(crate) fn watch(&self) -> Watch<'_> {
        Watch::new(self.memory, |step| self.report(step.into()))
    }
}
