//! Makes a `Watch` that holds a check to a memory budget.
//!
//! A budget asks the machine how much memory it has, so this is kept out of the trusted path.

use super::watch::{CheckEvent, Watch};
use crate::error::Result;
use crate::memory::MemoryBudget;

impl<'a> Watch<'a> {
    /// A watch that follows the work, and always lets it go on.
    pub fn new(budget: MemoryBudget, progress: impl Fn(CheckEvent) + Sync + 'a) -> Self {
        Self::stoppable(budget, move |event| {
            progress(event);
            Ok(())
        })
    }

    /// A watch that ends the work, with the kind `Interrupted`, when `progress` fails.
    pub fn stoppable(
        budget: MemoryBudget,
        progress: impl Fn(CheckEvent) -> Result<()> + Sync + 'a,
    ) -> Self {
        Self {
            memory: Box::new(move |bytes| budget.require(bytes)),
            progress: Box::new(progress),
        }
    }
}

impl Default for Watch<'_> {
    /// The memory that is available, and no reports.
    fn default() -> Self {
        Self::new(MemoryBudget::default(), |_| {})
    }
}
