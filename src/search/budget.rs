//! When to stop: the limits that all threads share, and each thread's account of its work.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use crate::stop::Stop;

/// Work between looks at the clock.
const POLL_WORK: u64 = 1 << 18;
/// Steps that a thread takes from the shared count at once.
const STEP_BATCH: u64 = 256;

/// The limits of one search.
pub struct Budget {
    deadline: Option<Instant>,
    allowed: u64,
    claimed: AtomicU64,
    stopped: AtomicBool,
    /// The caller's, which may outlast this search and so is only read.
    stop: Stop,
}

impl Budget {
    pub fn new(time: Option<Duration>, steps: Option<u64>) -> Self {
        Self {
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            allowed: steps.unwrap_or(u64::MAX),
            claimed: AtomicU64::new(0),
            stopped: AtomicBool::new(false),
            stop: Stop::default(),
        }
    }

    /// The same limits, which also run out when a stop is requested.
    pub fn heeding(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    fn is_over(&self) -> bool {
        self.stop.is_requested()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Makes every meter run out.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn meter(&self) -> Meter<'_> {
        Meter {
            budget: self,
            work: 0,
            steps: 0,
            claimed: 0,
            next_poll: 0,
        }
    }
}

/// One thread's account. Its methods return `None` once the search must end.
pub struct Meter<'a> {
    budget: &'a Budget,
    /// Operations of about a nanosecond. Effort is shared out by this count and never by the clock,
    /// which keeps a run repeatable.
    pub work: u64,
    /// Moves made or tried.
    pub steps: u64,
    claimed: u64,
    next_poll: u64,
}

impl Meter<'_> {
    pub fn spend(&mut self, work: u64) -> Option<()> {
        self.work += work;
        if self.work >= self.next_poll {
            self.next_poll = self.work + POLL_WORK;
            if self.budget.is_over() {
                self.budget.stop();
            }
        }
        (!self.budget.stopped.load(Relaxed)).then_some(())
    }

    pub fn step(&mut self, work: u64) -> Option<()> {
        self.spend(work)?;
        if self.steps == self.claimed {
            let before = self.budget.claimed.fetch_add(STEP_BATCH, Relaxed);
            self.claimed += self.budget.allowed.saturating_sub(before).min(STEP_BATCH);
        }
        (self.steps < self.claimed).then(|| self.steps += 1)
    }
}

impl Drop for Meter<'_> {
    /// A panic in the caller's callback must not leave the other threads searching for ever.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.budget.stop();
        }
    }
}
