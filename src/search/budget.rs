//! Decides when a thread must stop. All threads of a round share one `RoundBudget`, and each counts
//! its own effort in a `Meter`.
//!
//! Effort has two units. A *step* is one move, made or only tried, and is what a caller can limit.
//! *Work* is an estimate of the operations done, each of about a nanosecond. The search shares out its
//! effort by work and never by the clock, which is what makes it repeatable. The small factors with
//! which the tables and the moves add to `Meter::work` are such estimates of their inner loops. They
//! need not be accurate, but changing one changes which seeds a given random seed leads to.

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
pub struct RoundBudget {
    limits: SearchLimits,
    deadline: Option<Instant>,
    claimed_steps: AtomicU64,
    ended: AtomicBool,
}

impl RoundBudget {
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

    /// A fresh account for one thread.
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

    /// Ends the round if its time is up or a stop has been requested.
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
    budget: &'a RoundBudget,
    /// The work done in this round.
    pub work: u64,
    /// Moves made or tried.
    pub steps: u64,
    /// The steps that this thread has taken from the shared count, whether it has used them or not.
    claimed_steps: u64,
    out_of_steps: bool,
    /// The work at which the clock and the stop flag are next looked at.
    next_poll: u64,
    /// The work at which the present run is given up.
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
impl RoundBudget {
    pub fn unlimited() -> Self {
        Self::new(&SearchLimits::default())
    }
}
