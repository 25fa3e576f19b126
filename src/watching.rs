//! Lets a check share an engine's memory budget, observer and stop flag, though it never uses the engine.

use crate::certificate::{CheckEvent, Watch};
use crate::engine::{Engine, Event};

impl<'a> From<CheckEvent<'a>> for Event<'a> {
    fn from(event: CheckEvent<'a>) -> Self {
        match event {
            CheckEvent::Stage(stage) => Self::Stage(stage),
            CheckEvent::Advanced(fraction) => Self::Advanced(fraction),
        }
    }
}

impl Engine {
    pub(crate) fn watch(&self) -> Watch<'_> {
        Watch::stoppable(self.memory, |event| {
            self.report(event.into());
            self.stop.check()
        })
    }
}
