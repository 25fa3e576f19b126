//! Runs, and the choice among them. A *run* is one start and the moves that follow it.
//!
//! A thread's `Memory` lasts for the whole search, and its `Worker` for one round. A search also
//! makes codes for other channels than its target, to build starts from, and searches them in the
//! same way.

mod cores;
mod kinds;
mod memory;
mod race;
mod schedule;
mod shelf;
mod sizes;
mod worker;

pub use memory::Memory;

use self::worker::Worker;
use super::finds::Finds;

/// The work after which a run is given up, unless that is less than `GREATEST_RUN_SHARE` of all work
/// so far. With many users, a single table could otherwise take the whole search.
const LEAST_ALLOWANCE: u64 = 1 << 28;
const GREATEST_RUN_SHARE: f64 = 0.1;

/// Makes runs until the round is over, and returns the steps that they took.
pub fn work(memory: &mut Memory, finds: &Finds) -> u64 {
    let target = memory.target;
    let mut worker = Worker::new(memory, finds);
    worker.report_largest();
    if worker.memory.of(target).schedule.is_empty() {
        return 0;
    }
    while !worker.meter.is_over() {
        let work = worker.total_work();
        worker.memory.restart_if_due(work);
        let share = GREATEST_RUN_SHARE * work as f64;
        worker.meter.allow(LEAST_ALLOWANCE.max(share as u64));
        // A run that is given up has already shelved what it found.
        let _ = worker.make_next_run(target);
    }
    worker.memory.work += worker.meter.work;
    worker.meter.steps
}
