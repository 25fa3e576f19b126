//! Runs, and the choice among them. A *run* is one start and the moves that follow it.
//!
//! A thread's `Experience` lasts for the whole search, and its `Worker` for one round. The worker asks
//! the `schedule` which kind of run is due, makes it as `kinds` or `core_runs` says, and puts the good codes
//! that it meets on a `shelf`, from which later runs start.
//!
//! A *channel* is a number of users and a dimension, and the *target* is the channel that was asked for.
//! Some starts are built from codes for smaller channels, which are called *ingredients*. Those channels
//! are searched in the same way.

mod core_runs;
mod experience;
mod kinds;
mod race;
mod schedule;
mod shelf;
mod sizes;
mod worker;

pub use experience::Experience;

use self::worker::Worker;
use super::finds::Finds;

/// The work that any run may take before it is given up. With many users, a single table could
/// otherwise take the whole search.
const LEAST_ALLOWANCE: u64 = 1 << 28;
/// A run may also take this share of all work so far, so that a long search can finish long runs.
const GREATEST_RUN_SHARE: f64 = 0.1;

/// Makes runs until the round is over, and returns the steps that they took.
pub fn work(experience: &mut Experience, finds: &Finds) -> u64 {
    let target = experience.target;
    let mut worker = Worker::new(experience, finds);
    worker.report_largest();
    if worker.experience.knowledge_of(target).schedule.is_empty() {
        return 0;
    }
    while !worker.meter.is_over() {
        let work = worker.total_work();
        worker.experience.restart_if_due(work);
        let share = GREATEST_RUN_SHARE * work as f64;
        worker.meter.allow(LEAST_ALLOWANCE.max(share as u64));
        // A run that is given up has already shelved what it found.
        let _ = worker.make_next_run(target);
    }
    worker.experience.work += worker.meter.work;
    worker.meter.steps
}
