//! The memory budget. A job estimates its need, and asks here before it allocates.

mod cgroup;

use std::path::Path;

use indicatif::HumanBytes;

use crate::advice;
use crate::error::{Error, Result};

/// Bytes that are taken to be there, since asking the system takes longer than a job this small.
const SURELY_AVAILABLE: f64 = 16e6;

/// The bytes that one job may need. The default is what is available when the job starts.
#[derive(Clone, Copy, Debug, Default)]
pub struct MemoryBudget {
    given: Option<u64>,
}

impl MemoryBudget {
    /// A budget of so many bytes, or the default.
    pub fn new(given: Option<u64>) -> Self {
        Self { given }
    }

    /// The bytes of the budget. For the default this asks the system.
    pub(crate) fn bytes(&self) -> u64 {
        self.given.unwrap_or_else(available)
    }

    /// Whether a need is known to fit without asking the system.
    pub(crate) fn surely_allows(&self, bytes: f64) -> bool {
        bytes <= self.given.map_or(SURELY_AVAILABLE, |given| given as f64)
    }

    /// Refuses a job whose estimated need is over the budget.
    pub fn require(&self, bytes: f64) -> Result<()> {
        if self.surely_allows(bytes) {
            return Ok(());
        }
        let budget = self.bytes();
        if bytes > budget as f64 {
            return Err(Error::limit(format!(
                "the job needs about {} of memory, and the budget is {}",
                HumanBytes(bytes as u64),
                HumanBytes(budget)
            ))
            .advising(advice::RAISE_MEMORY_LIMIT));
        }
        Ok(())
    }
}

/// The machine's available memory, within the limits of this process's control groups.
fn available() -> u64 {
    let limit = cgroup::limit(Path::new("/")).unwrap_or(u64::MAX);
    let Ok(mut system) = sysinfo::System::new() else {
        return limit;
    };
    system.refresh_memory();
    match system.available_memory() {
        // The system does not say.
        0 => limit,
        available => available.min(limit),
    }
}
