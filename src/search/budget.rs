//! When to stop: the limits that all threads share, and each thread's account of its work.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use super::settings::SearchLimits;

/// Work between looks at the clock.
const POLL_WORK: u64 = 1 << 18;
/// Steps that a thread takes from the shared count at once.
const STEP_BATCH: u64 = 256;

/// The work in hand must be given up: either its run has had its allowance, or the round is over.
#[derive(Debug)]
pub struct Spent;

/// The result of work that may have to be given up.
pub type Metered<T> = Result<T, Spent>;

/// What is left of one round of a search.
pub struct Budget {
    limits: SearchLimits,
    deadline: Option<Instant>,
    claimed_steps: AtomicU64,
    ended: AtomicBool,
}

impl Budget {
    pub fn new(limits: &SearchLimits) -> Self {
        let now = Instant::now();
        Self {
            limits: limits.clone(),
            deadline: limits.time.and_then(|time| now.checked_add(time)),
            claimed_steps: AtomicU64::new(0),
            ended: AtomicBool::new(false),
        }
    }

    /// Makes every meter run out.
    pub fn end(&self) {
        self.ended.store(true, Relaxed);
    }

    pub fn meter(&self) -> Meter<'_> {
        Meter {
            budget: self,
            work: 0,
            steps: 0,
            claimed_steps: 0,
            out_of_steps: false,
            next_poll: 0,
            end_of_run: u64::MAX,
        }
    }

    fn poll(&self) {
        let late = self.deadline.is_some_and(|end| Instant::now() >= end);
        if late || self.limits.stop.is_requested() {
            self.end();
        }
    }

    /// Hands out some of the steps that are left, or 0 if none is.
    fn claim_steps(&self) -> u64 {
        let allowed = self.limits.steps.unwrap_or(u64::MAX);
        let before = self.claimed_steps.fetch_add(STEP_BATCH, Relaxed);
        allowed.saturating_sub(before).min(STEP_BATCH)
    }
}

/// One thread's account.
pub struct Meter<'a> {
    budget: &'a Budget,
    /// Operations of about a nanosecond. Effort is shared out by this count and never by the clock,
    /// which keeps a search repeatable.
    pub work: u64,
    /// Moves made or tried.
    pub steps: u64,
    claimed_steps: u64,
    out_of_steps: bool,
    next_poll: u64,
    end_of_run: u64,
}

impl Meter<'_> {
    /// Begins a run, which is given up after `work`.
    pub fn allow(&mut self, work: u64) {
        self.end_of_run = self.work.saturating_add(work);
    }

    /// Whether this thread's part in the round has ended.
    pub fn is_over(&self) -> bool {
        self.out_of_steps || self.budget.ended.load(Relaxed)
    }

    /// Accounts for some work, and says whether to go on.
    pub fn spend(&mut self, work: u64) -> Metered<()> {
        self.work += work;
        if self.work >= self.next_poll {
            self.next_poll = self.work + POLL_WORK;
            self.budget.poll();
        }
        if self.is_over() || self.work > self.end_of_run {
            return Err(Spent);
        }
        Ok(())
    }

    /// As `spend`, before a move.
    pub fn step(&mut self, work: u64) -> Metered<()> {
        self.spend(work)?;
        if self.steps == self.claimed_steps {
            self.claimed_steps += self.budget.claim_steps();
        }
        if self.steps == self.claimed_steps {
            self.out_of_steps = true;
            return Err(Spent);
        }
        self.steps += 1;
        Ok(())
    }
}

impl Drop for Meter<'_> {
    /// A panic in the caller's callback must not leave the other threads searching for ever.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.budget.end();
        }
    }
}

#[cfg(test)]
impl Budget {
    pub fn unlimited() -> Self {
        Self::new(&SearchLimits::default())
    }
}
